"""Revenue and welfare cost along a range of tax rates, or of multiples of a schedule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from housingcli import progress
from housingcli.errors import SolverError
from housingcli.models.assignment.equilibrium import Equilibrium, solve_equilibrium
from housingcli.models.assignment.setup import build_economy, build_taxes
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.assignment.tables import HOUSEHOLDS, OF_PRICE, Units
from housingcli.models.assignment.welfare import Gains, gains_from_property_tax
from housingcli.numerics.laffer import average_cost_of_funds, marginal_cost_of_funds, refine_peak
from housingcli.results.findings import Diagnostics
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.spec.rates import rate_text

MULTIPLE = Unit("times the spec's tax", decimals=2)
_COST = Unit("per unit raised", decimals=2)


@dataclass(frozen=True)
class LafferCurve:
    table: Table
    peak_at: float | None
    peak: Equilibrium | None
    diagnostics: Diagnostics


def _table(
    spec: AssignmentSpec,
    grid: Sequence[float],
    by_scale: bool,
    points: list[Equilibrium],
    switches: list[Gains | None],
) -> Table:
    units = Units.of(spec)

    def of_switch(measure: Callable[[Gains], float]) -> list[float]:
        return [np.nan if gains is None else measure(gains) for gains in switches]

    revenue = np.array([point.revenue for point in points])
    on_sales = np.array([point.transaction_tax_paid.mean() for point in points])
    trade = np.array([point.trade_share for point in points])
    cost = np.array(of_switch(lambda gains: gains.mean.mean()))
    price_change = of_switch(lambda gains: gains.reform.mean_price / gains.baseline.mean_price - 1)
    needed = of_switch(lambda gains: gains.reform.taxes.property_rate)
    bunched = [point.bunching_share for point in points]
    notched = any(point.taxes.statute.jumps.any() for point in points)
    rates = [point.average_rate for point in points] if by_scale else grid
    columns = [
        *([Column("scale", "Scale", MULTIPLE, grid)] if by_scale else []),
        Column("tax", "Average tax" if by_scale else "Tax", OF_PRICE, rates),
        Column("revenue", "Revenue", units.flow, revenue),
        Column("trade_share", "Moving", units.trade, trade),
        Column("mean_price", "Mean price", units.price, [point.mean_price for point in points]),
        Column("welfare_cost", "Welfare cost", units.flow, cost),
        Column(
            "marginal_cost_of_funds", "Marginal cost", _COST, marginal_cost_of_funds(revenue, cost)
        ),
        Column(
            "average_cost_of_funds", "Average cost", _COST, average_cost_of_funds(on_sales, cost)
        ),
        Column("bunching_share", "Bunched", percent("of sales"), bunched, shown=notched),
    ]
    winners = np.where(on_sales > 0, of_switch(lambda gains: gains.winners.mean()), np.nan)
    for_files = [
        ("transaction_tax_revenue", "Revenue from sales", units.flow, on_sales),
        ("tax_per_sale", "Tax", units.price, on_sales * points[0].economy.annuity / trade),
        ("queuing_cost", "Lost in queuing", units.flow, [point.queuing_cost for point in points]),
        ("winners_share", "Winners", HOUSEHOLDS, winners),
        ("replacement_property_tax", "Rate", percent("of value a year", 4), needed),
        ("replacement_price_change", "Change", percent("", 2), price_change),
    ]
    columns += [Column(*column, shown=False) for column in for_files]
    note = (
        "Welfare cost: the mean gain from raising the same revenue by a property tax. Cost of "
        "funds: what households lose for each unit raised; the marginal cost is for the step to "
        "the next row, and undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


def trace_curve(spec: AssignmentSpec, grid: Sequence[float], by_scale: bool) -> LafferCurve:
    economy = build_economy(spec)

    def name(level: float) -> str:
        return f"a scale of {level:g}" if by_scale else f"a tax of {rate_text(level)}"

    def solve_at(level: float, start: Equilibrium | None) -> Equilibrium:
        taxes = build_taxes(spec.with_scale(level) if by_scale else spec.with_tax(level))
        try:
            return solve_equilibrium(economy, taxes, start)
        except SolverError as error:
            raise SolverError(f"At {name(level)}: {error}") from None

    points: list[Equilibrium] = []
    switches: list[Gains | None] = []
    diagnostics = Diagnostics()
    for level in progress.track(grid, "Tax rates"):
        try:
            points.append(solve_at(level, points[-1] if points else None))
        except SolverError as error:
            if not points:
                raise
            diagnostics += Diagnostics(warnings=[f"The table stops short. {error}"])
            break
        diagnostics += points[-1].diagnostics
        try:
            switches.append(gains := gains_from_property_tax(points[-1]))
            diagnostics += gains.diagnostics
        except SolverError as error:
            switches.append(None)
            warning = f"There is no welfare cost for {name(level)}. {error}"
            diagnostics += Diagnostics(warnings=[warning])
    grid, revenue = grid[: len(points)], [point.revenue for point in points]
    highest = points[int(np.argmax(revenue))]
    peak = refine_peak(lambda level: solve_at(level, highest).revenue, grid, revenue)
    table = _table(spec, grid, by_scale, points, switches)
    if peak is None:
        return LafferCurve(table, None, None, diagnostics)
    return LafferCurve(table, peak.at, solve_at(peak.at, highest), diagnostics)
