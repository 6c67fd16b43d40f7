"""Revenue and welfare cost along a range of tax rates, or of multiples of a schedule."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from housingcli.errors import HousingError
from housingcli.law.schedule import describe_law
from housingcli.models.assignment.report import answers, diagnostics, figures
from housingcli.models.assignment.report.fit import by_elasticity
from housingcli.models.assignment.report.tables import HOUSEHOLDS, OF_PRICE, Units
from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.models.assignment.solver.welfare import Gains
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common import laffer_report as shared
from housingcli.models.common.laffer import Curve
from housingcli.results import wording
from housingcli.results.figure import Axis, Figure
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent, rounded_money

AssignmentCurve = Curve[Equilibrium, Gains]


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
        Column("trade_share", "Moving", units.trade, trade),
        Column("mean_price", "Mean price", units.price, curve.along("price")),
        Column("welfare_cost", "Welfare cost", units.flow, curve.welfare_cost),
        shared.marginal_cost_column(curve),
        shared.average_cost_column(curve),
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
    columns.append(shared.relative_sales_column(curve))
    note = (
        "Welfare cost: the mean gain from raising the same revenue by a property tax. Cost of "
        "funds: what households lose for each unit raised; the marginal cost is for the step to "
        "the next row, and undefined once revenue falls."
    )
    tax = Axis("Average tax" if by_scale else "Tax", OF_PRICE)
    return shared.laffer_table(curve, tax, units.flow, columns, note)


def diagnostics_of(curve: AssignmentCurve) -> Diagnostics:
    def of_switch(gains: Gains) -> Diagnostics:
        is_switch = gains.reform is not gains.baseline
        return (
            diagnostics.of_equilibrium(gains.reform) if is_switch else Diagnostics()
        ) + diagnostics.of_gains(gains)

    return shared.curve_diagnostics(curve, diagnostics.of_equilibrium, of_switch)


def laffer_findings(
    spec: AssignmentSpec,
    curve: AssignmentCurve,
    others: Callable[[], Mapping[float, AssignmentCurve | HousingError]],
) -> Findings:
    table, by_scale = _table(spec, curve), curve.market.by_scale
    peak, law = curve.peak_search.peak, describe_law(spec.policy.transaction_tax)
    at = peak.level if peak else None
    varied = f"Puts flat transaction taxes of {shared.rate_range(curve)} in place of {law}"
    if by_scale:
        varied = f"Multiplies {law} by {shared.rate_range(curve)}"

    def draw() -> list[Figure]:
        lines = by_elasticity(spec, table, others(), lambda other: _table(spec, other))
        return figures.laffer_figures(lines, "scale" if by_scale else "tax", at)

    each_year = answers.each_year(spec)
    headings = {
        "trade_share": ("Owners who move", answers.moving_unit(spec)),
        "mean_price": ("Average price", rounded_money(spec.currency)),
        "welfare_cost": (shared.DEADWEIGHT_LOSS, each_year),
    }
    answer = shared.laffer_answer(
        curve,
        lambda revenue: (
            f"{wording.amount(revenue, spec.currency)} {answers.EACH} {answers.ANNUITY}"
        ),
        shared.sales_sentence(curve, "moves"),
        shared.cost_sentence(curve, spec.currency),
    )
    return Findings(
        f"{varied}, and compares each with a property tax of equal revenue. "
        "Nothing is recalibrated.",
        answer,
        shared.peak_quantities(curve, table),
        [table],
        draw,
        diagnostics_of(curve),
        brief=shared.laffer_brief(curve, table, each_year, headings, spec.words["transaction_tax"]),
    )
