"""A baseline and a reform, with the reform's revenue restored if it asks for that."""

from dataclasses import dataclass

from housingcli.errors import InputError, SolverError
from housingcli.models.common.reuse import reused
from housingcli.models.protocol import Comparison
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.refinement import (
    Checks,
    Nearby,
    Solved,
    solve_baseline,
    solve_spec,
)
from housingcli.models.search.spec import SearchSpec
from housingcli.numerics.evidence import Evidence

REVENUE_TOLERANCE = 1e-8
_MOST_STEPS = 20


@dataclass(frozen=True)
class Pair:
    baseline: Equilibrium
    reform: Equilibrium
    checks: tuple[Checks, Checks]
    balance: Evidence


def on_one_grid(first: Solved, second: Solved) -> tuple[Solved, Solved]:
    """Put both economies on one grid of saving. Gains are small differences, in which the grid's
    errors cancel only if it is shared."""
    while first.equilibrium.economy.top != second.equilibrium.economy.top:
        top = max(solved.equilibrium.economy.top for solved in (first, second))
        first, second = (
            solved if found.economy.top == top else solve_spec(found.spec, top)
            for solved in (first, second)
            for found in [solved.equilibrium]
        )
    return first, second


def _balanced(spec: SearchSpec, instrument: str, baseline: Equilibrium) -> SearchSpec:
    """`spec` with the level of `instrument` that raises the baseline's revenue, by secants."""
    payers = spec.parameters.owner_share if instrument == "owner_tax" else 1.0
    words, nearby = instrument.replace("_", " "), Nearby([baseline.solution])
    level, slope = getattr(spec.policy, instrument), payers
    shortfall = baseline.revenue - nearby.solve(spec).equilibrium.revenue
    for _ in range(_MOST_STEPS):
        if abs(shortfall) < REVENUE_TOLERANCE:
            return spec
        step = shortfall / slope
        try:
            spec = spec.changed(policy={instrument: level + step})
        except InputError as error:
            raise SolverError(
                f"To hold revenue the {words} would be about {level + step:.4g}, which cannot be "
                f"levied: {error} Replace less revenue, or use the other instrument."
            ) from None
        before, shortfall = shortfall, baseline.revenue - nearby.solve(spec).equilibrium.revenue
        # Near the solver's own noise a secant can be nil or of the wrong sign.
        level, slope = level + step, max((before - shortfall) / step, 0.1 * payers)
    raise SolverError(
        f"No {words} was found that holds revenue: at {level:.4g} it is off by {shortfall:.1e} "
        f"(tolerance {REVENUE_TOLERANCE:g}). Try the other instrument, or no `balance`."
    )


@reused
def solve_pair(comparison: Comparison[SearchSpec]) -> Pair:
    baseline, spec = solve_baseline(comparison.baseline), comparison.reform
    try:
        if comparison.balance is not None:
            spec = _balanced(spec, comparison.balance, baseline.equilibrium)
        baseline, reform = on_one_grid(baseline, solve_spec(spec))
    except SolverError as error:
        raise SolverError(f"Under the reform '{comparison.name}': {error}") from None
    balance = Evidence()
    if comparison.balance is not None:
        gap = abs(reform.equilibrium.revenue - baseline.equilibrium.revenue)
        if gap > 1e3 * REVENUE_TOLERANCE:
            raise SolverError(
                f"The reform '{comparison.name}' misses the baseline's revenue by {gap:.1e} when "
                "solved afresh, so it may have several equilibria. Try more solver.points."
            )
        balance = Evidence({"revenue_balance": gap})
    return Pair(baseline.equilibrium, reform.equilibrium, (baseline.checks, reform.checks), balance)
