"""Revenue and welfare cost along a range of tax rates, or of multiples of a schedule."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from housingcli.errors import HousingError
from housingcli.models.assignment.report import doubts, figures
from housingcli.models.assignment.report.fit import by_elasticity
from housingcli.models.assignment.report.tables import HOUSEHOLDS, OF_PRICE, Units
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.laffer import Curve
from housingcli.models.common.laffer_report import (
    average_cost_column,
    curve_diagnostics,
    marginal_cost_column,
    peak_sentence,
    relative_sales_column,
    sawtooth_quantity,
)
from housingcli.results.figure import Figure
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.spec.rates import rate_text
from housingcli.spec.schedule import describe_law

AssignmentCurve = Curve[Equilibrium, Gains]
MULTIPLE = Unit("times the spec's tax", decimals=2)


def _table(spec: AssignmentSpec, curve: AssignmentCurve) -> Table:
    by_scale, points = curve.market.by_scale, curve.states
    switches = [row.replacement for row in curve.rows]
    units = Units.of(spec)

    def of_switch(measure: Callable[[Gains], float]) -> list[float]:
        return [np.nan if gains is None else measure(gains) for gains in switches]

    on_sales, trade = curve.along("duty"), curve.along("sales")
    price_change = of_switch(lambda gains: gains.reform.mean_price / gains.baseline.mean_price - 1)
    needed = of_switch(lambda gains: gains.reform.taxes.property_rate)
    bunched = [point.bunching_share for point in points]
    notched = any(point.taxes.statute.jumps.any() for point in points)
    columns = [
        *([Column("scale", "Scale", MULTIPLE, curve.along("level"))] if by_scale else []),
        Column("tax", "Average tax" if by_scale else "Tax", OF_PRICE, curve.along("tax")),
        Column("revenue", "Revenue", units.flow, curve.along("revenue")),
        Column("trade_share", "Moving", units.trade, trade),
        Column("mean_price", "Mean price", units.price, curve.along("price")),
        Column("welfare_cost", "Welfare cost", units.flow, curve.welfare_cost),
        marginal_cost_column(curve),
        average_cost_column(curve),
        Column("bunching_share", "Bunched", percent("of sales"), bunched, shown=notched),
    ]
    winners = np.where(on_sales > 0, of_switch(lambda gains: gains.winners.mean()), np.nan)
    for_files: list[tuple[str, str, Unit, Iterable[float]]] = [
        ("transaction_tax_revenue", "Revenue from sales", units.flow, on_sales),
        ("tax_per_sale", "Tax", units.price, on_sales * points[0].economy.annuity / trade),
        ("queuing_cost", "Lost in queuing", units.flow, [point.queuing_cost for point in points]),
        ("winners_share", "Winners", HOUSEHOLDS, winners),
        ("replacement_property_tax", "Rate", percent("of value a year", 4), needed),
        ("replacement_price_change", "Change", percent("", 2), price_change),
    ]
    columns += [Column(*column, shown=False) for column in for_files]
    columns.append(relative_sales_column(curve))
    note = (
        "Welfare cost: the mean gain from raising the same revenue by a property tax. Cost of "
        "funds: what households lose for each unit raised; the marginal cost is for the step to "
        "the next row, and undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


def diagnostics_of(curve: AssignmentCurve) -> Diagnostics:
    def of_switch(gains: Gains) -> Diagnostics:
        is_switch = gains.reform is not gains.baseline
        return (
            doubts.of_equilibrium(gains.reform) if is_switch else Diagnostics()
        ) + doubts.of_gains(gains)

    return curve_diagnostics(curve, doubts.of_equilibrium, of_switch)


def laffer_findings(
    spec: AssignmentSpec,
    curve: AssignmentCurve,
    others: Callable[[], Mapping[float, AssignmentCurve | HousingError]],
) -> Findings:
    units, table, by_scale = Units.of(spec), _table(spec, curve), curve.market.by_scale
    peak, levels, law = (
        curve.summit.peak,
        curve.along("level"),
        describe_law(spec.policy.transaction_tax),
    )
    at = peak.level if peak else None
    label = "Average tax there" if by_scale else "Revenue peaks at"
    quantities = [
        *([Quantity("peak_scale", "Revenue peaks at", MULTIPLE, at)] if by_scale else []),
        Quantity("peak_tax", label, OF_PRICE, peak and peak.tax),
        Quantity("peak_revenue", "Revenue at the peak", units.flow, peak and peak.revenue),
        sawtooth_quantity(curve),
    ]
    varied = f"Multiplies {law} by {levels[0]:g} to {levels[-1]:g}"
    if not by_scale:
        rates = f"{rate_text(levels[0])} to {rate_text(levels[-1])}"
        varied = f"Puts flat transaction taxes of {rates} in place of {law}"

    def draw() -> list[Figure]:
        lines = by_elasticity(spec, table, others(), lambda other: _table(spec, other))
        return figures.laffer_figures(lines, "scale" if by_scale else "tax", at)

    return Findings(
        f"{varied}, and compares each with a property tax of equal revenue. "
        "Nothing is recalibrated.",
        peak_sentence(curve, units.flow.phrase),
        quantities,
        [table],
        draw,
        diagnostics_of(curve),
    )
