"""Lifetime utility under a rule, from the baseline's risky steady state.

Both rules start from the same housing, debt and capital. The house price, and with it net worth,
jumps when the new rule is announced. Arrays are indexed [start, group].
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.credit.solver.chain import (
    UNSTABLE_REASON,
    node_variables,
    present_values,
    weights_ahead,
)
from housingcli.models.credit.solver.correction import expected
from housingcli.models.credit.solver.equilibrium import Solution, solve_spec
from housingcli.models.credit.solver.paths import Paths, Rest, find_rest, shock_of, trace
from housingcli.models.credit.solver.simulation import Fault, Simulation, check_briefly, grid_faults
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence
from housingcli.runtime.threads import alone

STARTS = {"normal": "Normal times", "boom": "Boom", "slump": "Slump"}
GROUPS = ("borrower", "saver")
NO_GAIN = 1e-5
"""Gains below this are within the solver's tolerance of zero."""
_LONGEST_HORIZON = 3000
_SETTLED = 1e-9
"""A discounted change in a quarter's expectations below which later quarters add nothing."""


@dataclass(frozen=True)
class Prospects:
    solution: Solution
    opening: Paths
    """The first quarter, from each start."""
    values: Array
    """At each node: both groups' lifetime utility, and the present value of revenue."""
    utility: Array
    """Lifetime utility times 1 - beta: the log of the constant consumption that is as good."""
    revenue: float
    """The constant share of steady-state GDP that has the revenue's present value, from normal
    times."""

    def gains_over(self, baseline: "Prospects") -> Array:
        return np.asarray(np.expm1(self.utility - baseline.utility))


def _consumption(series: Mapping[str, Array]) -> Array:
    return np.column_stack([series[f"{group}_consumption"] for group in GROUPS])


def evaluate(solution: Solution, rest: Rest, shock: float, guess: Array | None = None) -> Prospects:
    """A boom and a slump are productivity `shock` above and below 1."""
    e, steady = solution.economy, solution.steady
    # Measuring consumption from its steady state keeps values small, and so quick to converge.
    usual = np.array([steady.borrower_consumption, steady.saver_consumption])
    discounts = np.array([e.beta, e.beta_saver, e.beta_saver])

    def flows(series: Mapping[str, Array]) -> Array:
        revenue = series["revenue"] / steady.gdp
        return np.column_stack([np.log(_consumption(series) / usual), revenue])

    values = present_values(solution, flows(node_variables(solution)), discounts, guess)
    opening = trace(solution, rest.position, 1 + shock * np.array([[0.0], [1.0], [-1.0]]))
    later = expected(alone, solution.grid, opening.ahead, values)
    total = flows(opening.series) + discounts * later
    level = (1 - discounts) * total
    if np.abs(level[:, :2]).max() > 10:
        raise SolverError(
            f"Lifetime utility is far from any the economy can give: {UNSTABLE_REASON}"
        )
    return Prospects(solution, opening, values, level[:, :2] + np.log(usual), float(level[0, 2]))


def lifetime_utilities(solution: Solution) -> Array:
    """The expected sum of discounted log consumption, by node and group."""
    economy, steady = solution.economy, solution.steady
    usual = np.array([steady.borrower_consumption, steady.saver_consumption])
    discounts = np.array([economy.beta, economy.beta_saver])
    above_usual = evaluate(solution, find_rest(solution), shock=0.0).values[:, : len(GROUPS)]
    return np.asarray(above_usual + np.log(usual) / (1 - discounts))


def split_utility(prospects: Prospects, short_run: int) -> dict[str, Array]:
    """The terms of equations (23) to (25), times 1 - beta, and the `total` by this other route.

    Weights on nodes are pushed forward a quarter at a time; the last quarter stands for the rest.
    """
    solution, e = prospects.solution, prospects.solution.economy
    forward = weights_ahead(solution, solution.ahead).T.tocsr()
    mass = weights_ahead(solution, prospects.opening.ahead).T.toarray(order="C")

    def powers(series: Mapping[str, Array]) -> Array:
        c = _consumption(series)
        return np.hstack([np.log(c), c, c * c])

    at_nodes, history = powers(node_variables(solution)), [powers(prospects.opening.series)]
    for t in range(1, _LONGEST_HORIZON):
        history.append(mass.T @ at_nodes)
        change = np.abs(history[-1] - history[-2])[:, : len(GROUPS)].max()
        if not change < 10:
            raise SolverError(f"Expected consumption explodes: {UNSTABLE_REASON}")
        if t > short_run and change * e.beta_saver**t < _SETTLED:
            break
        mass = forward @ mass
    log_c, mean, square = np.split(np.array(history), 3, axis=2)
    if not (mean > 0).all():
        raise SolverError(f"Expected consumption turns negative: {UNSTABLE_REASON}")
    beta = np.array([e.beta, e.beta_saver])
    weights = beta ** np.arange(len(history))[:, None, None]
    weights[:-1] *= 1 - beta
    levels = weights * np.log(mean)
    return {
        "short_run": levels[: short_run + 1].sum(axis=0),
        "long_run": levels[short_run + 1 :].sum(axis=0),
        "variance": -0.5 * (weights * (square / mean**2 - 1)).sum(axis=0),
        "total": (weights * log_c).sum(axis=0),
    }


def gains_on_coarser_grid(baseline: CreditSpec, reform: CreditSpec) -> Array | None:
    """Small Euler errors do not vouch for a gain, so it is computed again. None if that fails."""
    solver = baseline.solver
    fewer = {
        "wealth_points": 3 * solver.wealth_points // 4,
        "productivity_step": min(1.5 * solver.productivity_step, 1.5),
    }
    coarser = {"solver": solver.model_copy(update=fewer)}
    try:
        old, new = (solve_spec(spec.model_copy(update=coarser)) for spec in (baseline, reform))
        rest, shock = find_rest(old), shock_of(old)
        return evaluate(new, rest, shock).gains_over(evaluate(old, rest, shock))
    except SolverError:
        return None


@dataclass(frozen=True)
class GainChecks:
    gains: Array
    on_coarser_grid: Array | None
    simulations: Sequence[Simulation]
    faults: frozenset[Fault]
    """The ways in which any rule leaves the grid in its first quarter."""
    evidence: Evidence
    """The residuals of the rules that were not simulated."""


def opening_faults(rules: Iterable[Prospects]) -> frozenset[Fault]:
    return frozenset(fault for rule in rules for fault in grid_faults(rule.solution, rule.opening))


@dataclass(frozen=True)
class Gains:
    total: Array
    parts: Mapping[str, Array]
    shock: float
    checks: GainChecks


def compare_welfare(baseline: CreditSpec, reform: CreditSpec) -> Gains:
    solution = solve_spec(baseline)
    rest, shock = find_rest(solution), shock_of(solution)
    old, new = (evaluate(side, rest, shock) for side in (solution, solve_spec(reform)))
    gains, short_run = new.gains_over(old), baseline.experiments.short_run
    before, after = split_utility(old, short_run), split_utility(new, short_run)
    parts = {key: after[key] - before[key] for key in before}
    gap = float(np.abs(np.expm1(parts["total"]) - gains).max())
    checks = GainChecks(
        gains,
        gains_on_coarser_grid(baseline, reform),
        [check_briefly(side.solution, rest) for side in (old, new)],
        opening_faults((old, new)),
        Evidence({"gain_forward_less_backward": gap}),
    )
    return Gains(gains, parts, shock, checks)
