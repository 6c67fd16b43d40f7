"""Parameters fitted to prices, wealth and the time on the market."""

from housingcli.models.common.moment_fit import MomentFit, fit_moments
from housingcli.models.common.reuse import reused
from housingcli.models.search.solver.refinement import Nearby
from housingcli.models.search.spec import SearchSpec


@reused
def fit(spec: SearchSpec, names: tuple[str, ...]) -> MomentFit[SearchSpec]:
    nearby = Nearby()
    return fit_moments(spec, names, lambda trial: nearby.solve(trial).equilibrium.moments())
