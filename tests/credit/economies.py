"""Specs and solutions that the tests share."""

from functools import cache

from housingcli.models.credit.solver.equilibrium import solve_spec
from housingcli.models.credit.solver.paths import find_rest, shock_of
from housingcli.models.credit.solver.welfare import evaluate
from housingcli.run.loader import load_spec

QUICK = {
    "solver.wealth_points": 30,
    "solver.resource_points": 3,
    "solver.productivity_step": 1.5,
    "solver.simulated_quarters": 8000,
}
"""Gains on this grid are within 0.002 percentage points of those on the default."""


@cache
def solved(quick=True, **values):
    spec = load_spec("us-credit", QUICK if quick else {}).spec
    sections = {
        name: {key: value for key, value in values.items() if key in dict(getattr(spec, name))}
        for name in ("parameters", "policy", "solver")
    }
    assert sum(map(len, sections.values())) == len(values)
    return solve_spec(spec.changed(**sections))


@cache
def prospects(quick=True, **policy):
    baseline = solved(quick)
    solution = solved(quick, **policy) if policy else baseline
    return evaluate(solution, find_rest(baseline), shock_of(baseline))


def gains(quick=True, **policy):
    """In percent, by [start, group]."""
    return 100 * prospects(quick, **policy).gains_over(prospects(quick))
