"""Parameters fitted to the volatilities and the steady state's ratios."""

from housingcli.models.common.moment_fit import MomentFit, Moments, fit_moments
from housingcli.models.common.reuse import reused
from housingcli.models.credit.solver.equilibrium import Solution, solve_near
from housingcli.models.credit.solver.regime import moments
from housingcli.models.credit.spec import CreditSpec


@reused
def fit(spec: CreditSpec, names: tuple[str, ...]) -> MomentFit[CreditSpec]:
    last: Solution | None = None

    def from_last(trial: CreditSpec) -> Moments:
        nonlocal last
        last = solve_near(trial, last)
        return moments(last)

    return fit_moments(spec, names, from_last)
