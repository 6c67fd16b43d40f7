"""Revenue and its cost by flat rate, by multiple of the law, or by the rate of one band."""

from dataclasses import replace

from housingcli.models.common import laffer_report as shared
from housingcli.models.common.laffer import Curve
from housingcli.models.costing.report import diagnostics, figures
from housingcli.models.costing.report.notes import OTHER_TAXES, response_note
from housingcli.models.costing.report.tables import OF_PRICE, SALES, Units, describe_policy
from housingcli.models.costing.solver.ledger import Ledger
from housingcli.models.costing.solver.rates import Additions, BandRates, FlatRates
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import percent, rounded_money

_IN_BAND = percent("in the band", 2)


def diagnostics_of(market: Additions, change: float) -> Diagnostics:
    warning = (
        "The cut is more than some sales pay, so it is costed as a subsidy to them. To stop at "
        "zero, write the new law as a reform."
    )
    found = diagnostics.of_costing(market.own, market.spec)
    return found + Diagnostics(warnings=[warning] if market.is_subsidy(change) else [])


def _table(curve: Curve[Ledger, None], tax: Axis, units: Units) -> Table:
    states = curve.states
    static = [state.old.revenue + state.static for state in states]
    columns = [
        Column("static_revenue", "Static", units.yearly, static),
        Column("sales", "Sales", SALES, curve.along("sales"), shown=False),
        shared.relative_sales_column(curve),
        Column("mean_price", "Mean price", units.price, [s.new.mean_price for s in states]),
        Column("welfare_cost", "Welfare cost", units.yearly, curve.welfare_cost),
        shared.marginal_cost_column(curve),
        shared.average_cost_column(curve),
    ]
    note = (
        "Static: revenue if sales and prices stayed as in the baseline. Welfare cost: the net loss "
        "against no tax at all. The marginal cost of funds is for the step to the next row, and "
        "undefined once revenue falls."
    )
    return shared.laffer_table(curve, tax, units.yearly, columns, note)


def laffer_findings(market: FlatRates, curve: Curve[Ledger, None]) -> Findings:
    spec, peak = market.spec, curve.peak_search.peak
    units, law = Units.of(spec, market.own), describe_policy(spec.policy)
    rates, tax, at = shared.rate_range(curve), Axis("Tax", OF_PRICE), peak.level if peak else None
    question = f"Puts flat taxes of {rates} on every buyer, in place of {law}."
    if market.by_scale:
        question = f"Multiplies {law} by {rates}."
        tax = Axis("Average tax", OF_PRICE)
    elif isinstance(market, BandRates):
        question = (
            f"Under {law}, sets the rate of the band above {market.threshold:,.10g}, now "
            f"{rate_text(market.own_level)}, to {rates}. Reliefs and surcharges stay as they are."
        )
        tax = Axis("Rate", _IN_BAND)
    table = _table(curve, tax, units)
    key, x = ("scale", Axis("Scale", shared.MULTIPLE)) if market.by_scale else ("tax", tax)
    far = "The responses were measured on changes of a point or two, so a distant peak is a guess."
    yearly = rounded_money(spec.currency, "a year")
    headings = {
        "relative_sales": ("Sales", percent("of today's", 0)),
        "welfare_cost": ("Deadweight loss", yearly),
    }
    brief = shared.laffer_brief(curve, table, yearly, headings)
    if isinstance(market, BandRates):
        start = wording.amount(market.threshold, spec.currency, figures=7)
        now = rate_text(market.own_level)
        plain = f"What would a rate of {rates}, not {now}, raise in the band above {start}?"
        brief = replace(brief, question=plain)
    return Findings(
        question,
        shared.laffer_answer(curve, yearly.phrase, shared.sales_sentence(curve), far),
        shared.peak_quantities(curve, table),
        [table],
        lambda: [figures.laffer_figure(table, key, x, at, units)],
        diagnostics.of_costing(market.own, spec) + shared.curve_diagnostics(curve),
        [response_note(spec), OTHER_TAXES, *diagnostics.kind_notes(spec)],
        brief,
    )
