"""Revenue and its cost by flat rate, by multiple of the law, or by the rate of one band."""

from housingcli.models.common.laffer import Curve
from housingcli.models.common.laffer_report import (
    average_cost_column,
    curve_diagnostics,
    marginal_cost_column,
    peak_sentence,
    relative_sales_column,
    sawtooth_quantity,
)
from housingcli.models.costing.report import doubts, figures
from housingcli.models.costing.report.findings import response_note
from housingcli.models.costing.report.tables import OF_PRICE, SALES, Units, describe_policy
from housingcli.models.costing.solver.ledger import Ledger
from housingcli.models.costing.solver.rates import Additions, BandRates, FlatRates
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.spec.rates import rate_text

_MULTIPLE = Unit("times the spec's tax", decimals=2)
_IN_BAND = percent("in the band", 2)


def diagnostics_of(market: Additions, change: float) -> Diagnostics:
    warning = (
        "The cut is more than some sales pay, so it is costed as a subsidy to them. To stop at "
        "zero, write the new law as a reform."
    )
    found = doubts.of_costing(market.own, market.spec)
    return found + Diagnostics(warnings=[warning] * market.is_subsidy(change))


def _table(curve: Curve[Ledger, None], tax: Axis, units: Units) -> Table:
    states = curve.states
    static = [state.old.revenue + state.static for state in states]
    scale = Column("scale", "Scale", _MULTIPLE, curve.along("level"))
    columns = [
        *([scale] if curve.market.by_scale else []),
        Column("tax", tax.label, tax.unit, curve.along("tax")),
        Column("revenue", "Revenue", units.yearly, curve.along("revenue")),
        Column("static_revenue", "Static", units.yearly, static),
        Column("sales", "Sales", SALES, curve.along("sales"), shown=False),
        relative_sales_column(curve),
        Column("mean_price", "Mean price", units.price, [s.new.mean_price for s in states]),
        Column("welfare_cost", "Welfare cost", units.yearly, curve.welfare_cost),
        marginal_cost_column(curve),
        average_cost_column(curve),
    ]
    note = (
        "Static: revenue if sales and prices stayed as in the baseline. Welfare cost: the net loss "
        "against no tax at all. The marginal cost of funds is for the step to the next row, and "
        "undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


def laffer_findings(market: FlatRates, curve: Curve[Ledger, None]) -> Findings:
    spec, peak, levels = market.spec, curve.summit.peak, curve.along("level")
    units, law, at = (
        Units.of(spec, market.own),
        describe_policy(spec.policy),
        peak.level if peak else None,
    )
    rates, tax = f"{rate_text(levels[0])} to {rate_text(levels[-1])}", Axis("Tax", OF_PRICE)
    question = f"Puts flat taxes of {rates} on every buyer, in place of {law}."
    if market.by_scale:
        question = f"Multiplies {law} by {levels[0]:g} to {levels[-1]:g}."
        tax = Axis("Average tax", OF_PRICE)
    elif isinstance(market, BandRates):
        question = (
            f"Under {law}, sets the rate of the band above {market.threshold:,.10g}, now "
            f"{rate_text(market.own_level)}, to {rates}. Reliefs and surcharges stay as they are."
        )
        tax = Axis("Rate", _IN_BAND)
    table, label = _table(curve, tax, units), "Revenue peaks at"
    quantities = [
        *([Quantity("peak_scale", label, _MULTIPLE, at)] if market.by_scale else []),
        Quantity(
            "peak_tax",
            "Average tax there" if market.by_scale else label,
            tax.unit,
            peak and peak.tax,
        ),
        Quantity("peak_revenue", "Revenue at the peak", units.yearly, peak and peak.revenue),
        sawtooth_quantity(curve),
    ]
    key, x = ("scale", Axis("Scale", _MULTIPLE)) if market.by_scale else ("tax", tax)
    far = "The responses were measured on changes of a point or two, so a distant peak is a guess."
    return Findings(
        question,
        peak_sentence(curve, units.yearly.phrase),
        quantities,
        [table],
        lambda: [figures.laffer_figure(table, key, x, at, units)],
        doubts.of_costing(market.own, spec)
        + curve_diagnostics(curve, lambda _: Diagnostics(), lambda _: Diagnostics()),
        [response_note(spec), far, *doubts.kind_notes(spec)],
    )
