"""Lifetime utility under a rule, from the baseline's risky steady state.

Both rules start from the same housing, debt and capital. The house price, and with it net worth,
jumps when the new rule is announced. Arrays are indexed [start, group].
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.credit.chain import (
    UNSTABLE,
    expected_next,
    node_variables,
    present_values,
    weights_ahead,
)
from housingcli.models.credit.paths import Paths, Rest, find_rest, shock_of, trace
from housingcli.models.credit.solver import Solution, solve_spec
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array
from housingcli.results.findings import Diagnostics

STARTS = {"normal": "Normal times", "boom": "Boom", "slump": "Slump"}
GROUPS = ("borrower", "saver")
NO_GAIN = 1e-5
"""Gains below this are within the solver's tolerance of zero."""
_LONGEST_HORIZON = 3000
_SETTLED = 1e-9
"""A discounted change in a quarter's expectations below which later quarters add nothing."""
_GRID_ERROR, _RELATIVE_GRID_ERROR = 1e-4, 0.05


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
    """From normal times: the constant share of steady-state GDP with the same present value."""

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
    total = flows(opening.series) + discounts * expected_next(solution, values, opening.ahead)
    level = (1 - discounts) * total
    if np.abs(level[:, :2]).max() > 10:
        raise SolverError(f"Lifetime utility is far from any the economy can give: {UNSTABLE}")
    return Prospects(solution, opening, values, level[:, :2] + np.log(usual), float(level[0, 2]))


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
            raise SolverError(f"Expected consumption explodes: {UNSTABLE}")
        if t > short_run and change * e.beta_saver**t < _SETTLED:
            break
        mass = forward @ mass
    log_c, mean, square = np.split(np.array(history), 3, axis=2)
    if not (mean > 0).all():
        raise SolverError(f"Expected consumption turns negative: {UNSTABLE}")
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


def check_grid(baseline: CreditSpec, reform: CreditSpec, gains: Array) -> Diagnostics:
    """Small Euler errors do not vouch for a gain, so it is computed again on a coarser grid."""
    solver = baseline.solver
    fewer = {
        "wealth_points": 3 * solver.wealth_points // 4,
        "productivity_step": min(1.5 * solver.productivity_step, 1.5),
    }
    coarser = {"solver": solver.model_copy(update=fewer)}
    advice = "Raise solver.wealth_points until the gains stop changing."
    try:
        old, new = (solve_spec(spec.model_copy(update=coarser)) for spec in (baseline, reform))
        rest, shock = find_rest(old), shock_of(old)
        gaps = np.abs(evaluate(new, rest, shock).gains_over(evaluate(old, rest, shock)) - gains)
    except SolverError:
        unchecked = "The gains could not be checked, since a coarser grid has no solution."
        return Diagnostics(warnings=[f"{unchecked} {advice}"])
    warnings = []
    if (gaps > np.maximum(_GRID_ERROR, _RELATIVE_GRID_ERROR * np.abs(gains))).any():
        warnings.append(
            "The grid may be too coarse: with a quarter fewer points a gain moves by "
            f"{100 * gaps.max():.3f} percentage points. {advice}"
        )
    return Diagnostics({"gain_change_on_coarser_grid": float(gaps.max())}, warnings=warnings)
