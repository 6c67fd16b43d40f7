"""Parameters fitted to prices, wealth and the time on the market."""

from housingcli.errors import SolverError
from housingcli.models.common.moment_fit import MomentFit, Moments, fit_moments
from housingcli.models.common.reuse import reused
from housingcli.models.search.solver.freeze import freeze_error
from housingcli.models.search.solver.refinement import Nearby
from housingcli.models.search.spec import SearchSpec


@reused
def fit(spec: SearchSpec, names: tuple[str, ...]) -> MomentFit[SearchSpec]:
    nearby = Nearby()
    goals = [name for name, target in spec.calibration.targets.items() if target.weight]
    freezes: list[SolverError] = []
    has_traded = False

    def moments_at(trial: SearchSpec) -> Moments:
        nonlocal has_traded
        equilibrium = nearby.solve(trial).equilibrium
        moments = equilibrium.moments()
        if names and any(moments[name] is None for name in goals):
            freezes.append(freeze_error(equilibrium))
            raise SolverError(f"the market freezes. {freezes[-1]}")
        has_traded = True
        return moments

    try:
        return fit_moments(spec, names, moments_at)
    except SolverError:
        if has_traded or not freezes:
            raise
        # The general advice, to start elsewhere, seldom helps: the stated parameters are the cause.
        raise SolverError(
            f"The calibration cannot start, because the market is frozen. {freezes[0]}"
        ) from None
