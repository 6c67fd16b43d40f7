"""Revenue, the market and the welfare cost along a range of transaction taxes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from housingcli import progress
from housingcli.errors import HousingError, SolverError
from housingcli.models.search import tables
from housingcli.models.search.comparison import on_one_grid
from housingcli.models.search.iteration import Iterate
from housingcli.models.search.solver import Nearby, Solved, solve_spec
from housingcli.models.search.spec import SearchSpec
from housingcli.models.search.welfare import Gains
from housingcli.numerics.laffer import (
    Peak,
    average_cost_of_funds,
    marginal_cost_of_funds,
    refine_peak,
)
from housingcli.results.findings import Diagnostics
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit
from housingcli.spec.rates import rate_text

_COST = Unit("per unit raised", decimals=2)
_SHOWN = {
    "revenue": "Revenue",
    "mean_price": "Mean price",
    "time_on_market": "Time to sell",
    "match_success": "Trading",
}


@dataclass(frozen=True)
class TaxPoint:
    """What is kept of an equilibrium on the curve. NaN marks a cost that is not defined."""

    results: dict[str, float | None]
    cost: float
    steady_state_cost: float
    diagnostics: Diagnostics
    solution: Iterate


@dataclass(frozen=True)
class LafferCurve:
    table: Table
    peak: Peak | None
    diagnostics: Diagnostics


def _costs(taxed: Solved, untaxed: Nearby) -> tuple[float, float, Diagnostics]:
    """The gain, in money, from raising the transaction tax's revenue by a lump sum instead."""
    found = taxed.equilibrium
    policy = found.spec.policy
    if policy.transaction_tax == 0:
        return 0.0, 0.0, Diagnostics()
    lump_sum = policy.lump_sum_tax + found.transaction_tax_revenue
    try:
        spec = found.spec.changed(policy={"transaction_tax": 0, "lump_sum_tax": lump_sum})
        old, new = on_one_grid(taxed, untaxed.solve(spec))
    except HousingError as error:
        warning = (
            f"There is no welfare cost for a tax of {rate_text(policy.transaction_tax)}, because "
            f"a lump sum cannot replace it: {error}"
        )
        return np.nan, np.nan, Diagnostics(warnings=[warning])
    gain = Gains(old.equilibrium, new.equilibrium).overall
    consumption = found.consumption
    return gain.inherited * consumption, gain.steady_state * consumption, new.diagnostics


def tax_point(spec: SearchSpec, tax: float, untaxed: Nearby) -> TaxPoint:
    """`untaxed` solves the economies in which a lump sum replaces the tax."""
    try:
        solved = solve_spec(spec.with_tax(tax))
    except SolverError as error:
        raise SolverError(f"At a tax of {rate_text(tax)}: {error}") from None
    results = {q.key: q.value for q in tables.moments(solved.equilibrium)}
    cost, steady_state_cost, diagnostics = _costs(solved, untaxed)
    diagnostics = solved.diagnostics + diagnostics
    return TaxPoint(results, cost, steady_state_cost, diagnostics, solved.equilibrium.solution)


def _table(taxes: Sequence[float], points: Sequence[TaxPoint]) -> Table:
    def column(key: str) -> Column:
        label, unit = tables.MOMENTS[key]
        values = [point.results[key] for point in points]
        return Column(key, _SHOWN.get(key, label), unit, values, shown=key in _SHOWN)

    revenue = np.array(column("transaction_tax_revenue").values)
    cost = np.array([point.cost for point in points])
    is_frozen = np.array([point.results["mean_price"] is None for point in points])
    meaningful = np.where(is_frozen, np.nan, revenue)
    steady_state_cost = [point.steady_state_cost for point in points]
    marginal, average = (
        f(meaningful, cost) for f in (marginal_cost_of_funds, average_cost_of_funds)
    )
    columns = [
        Column("tax", "Tax", tables.OF_PRICE, taxes),
        *(column(key) for key in _SHOWN),
        Column("welfare_cost", "Cost, today", tables.FLOW, cost),
        Column("steady_state_cost", "Cost, steady", tables.FLOW, steady_state_cost),
        Column("marginal_cost_of_funds", "Marginal", _COST, marginal),
        Column("market", "Market", PLAIN, np.where(is_frozen, "frozen", "open")),
        Column("average_cost_of_funds", "Average cost", _COST, average, shown=False),
        *(column(key) for key in tables.MOMENTS if key not in _SHOWN),
    ]
    note = (
        "Cost: the gain from raising the same revenue by a lump sum, for today's households or "
        "between steady states; at low rates it is tiny, and its sign depends on the measure. "
        "Marginal: what today's households lose for each unit raised in the step to the next row; "
        "undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


def trace_curve(spec: SearchSpec, taxes: Sequence[float]) -> LafferCurve:
    untaxed = Nearby()
    points = [tax_point(spec, tax, untaxed) for tax in progress.track(taxes, "Tax rates")]
    table = _table(taxes, points)
    nearby = Nearby(points[int(np.argmax(table["revenue"]))].solution)
    diagnostics = sum((point.diagnostics for point in points), Diagnostics())
    trading = [row for row, market in enumerate(table["market"]) if market == "open"]
    peak = None
    if trading:
        # Revenue is flat once the market is frozen, which would mislead the search.
        rows = slice(trading[-1] + 2)
        peak = refine_peak(
            lambda tax: nearby.solve(spec.with_tax(tax)).equilibrium.revenue,
            taxes[rows],
            table["revenue"][rows],
            tolerance=1e-4,
        )
    return LafferCurve(table, peak, diagnostics)
