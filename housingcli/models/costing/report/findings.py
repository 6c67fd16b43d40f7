"""What `solve`, `counterfactual` and `welfare` say."""

from dataclasses import replace

from housingcli.law.schedule import describe_law, named_levies
from housingcli.models.common.laffer_report import COST_OF_FUNDS
from housingcli.models.costing.report import diagnostics, figures, notes, tables
from housingcli.models.costing.report.answer import SalesAnswer, assumption_words
from housingcli.models.costing.report.brief import reform_brief, revenue_views
from housingcli.models.costing.report.revenue import revenue_tables
from housingcli.models.costing.report.tables import CHANGE, SALES, Units, describe_policy, short
from housingcli.models.costing.report.timeline import Timeline
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.solver.ledger import Ledger
from housingcli.models.costing.solver.sensitivity import Sensitivity
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.findings import (
    Effect,
    Findings,
    Quantity,
    WinnersShare,
    side_by_side,
)
from housingcli.results.table import Column, Table
from housingcli.results.text import capitalised
from housingcli.results.units import PLAIN, Unit, percent

_OF_SALES = percent("of sales")


def solve_findings(spec: CostingSpec, costing: SalesCosting) -> Findings:
    units, total = Units.of(spec, costing), costing.ledger.summed().old
    found = tables.breakdowns(costing, units, "Sales", lambda own: tables.level_columns(own, units))
    divided = revenue_tables(costing, units, is_reform=False)
    tax = capitalised(spec.words.with_article("transaction_tax"))
    return Findings(
        f"A year's sales and revenue under {describe_policy(spec.policy)}.",
        f"{tax} raises {wording.amount(float(total.revenue), spec.currency)} a year, on "
        f"{wording.number(float(total.sales))} sales at a mean price of "
        f"{wording.amount(float(total.mean_price), spec.currency)}. That is "
        f"{wording.share(float(total.average_rate))} of their value.",
        tables.level_quantities(total, units, costing),
        [*found, *divided],
        lambda: [
            figures.rates_figure(costing, units),
            figures.breakdown_figure("revenue", "Revenue", found, {"revenue": ""}, units),
        ],
        diagnostics.of_costing(costing, spec),
        [*notes.base_notes(spec, costing), *diagnostics.kind_notes(spec)],
        Brief(
            "A year's sales, and the tax on them, under the present law.",
            tables=[
                *revenue_views(divided, ["revenue"], spec),
                *(
                    short(table, [name, "sales", "mean_price", "revenue"], spec.currency)
                    for table, name in zip(found, ("band", "buyer"), strict=False)
                    if table.shown
                ),
            ],
        ),
    )


def _balancing_rate(costing: SalesCosting, levy: str | None) -> float | None:
    """The rate that `balance` found, if it is one rate for every buyer and price."""
    statutes = [market.new.statute for market in costing.markets.values()]
    if levy is not None:
        statutes = [statute.by_levy().get(levy, statute.scaled(0)) for statute in statutes]
    taxes = [tax for statute in statutes for tax in statute.taxes.values()]
    is_flat = all(tax.is_flat for tax in taxes) and len({tax.rates[0] for tax in taxes}) == 1
    return statutes[0].top_rate if is_flat and costing.scale is not None else None


def _question(comparison: Comparison[CostingSpec], costing: SalesCosting) -> str:
    old, new = (describe_policy(spec.policy) for spec in (comparison.baseline, comparison.reform))
    laws = (comparison.baseline.policy.on_sales, comparison.reform.policy.on_sales)
    if old == new and laws[0] != laws[1] and named_levies(laws[0].laws):
        new = "the same levies on other terms"
    scaled = "" if costing.scale is None else f", multiplied by {costing.scale:.4g} to hold revenue"
    if comparison.balance_levy is not None:
        scaled = f", with the levy '{comparison.balance_levy}'{scaled.removeprefix(',')}"
    elif (rate := _balancing_rate(costing, None)) is not None:
        new, scaled = describe_law(rate), ", the rate that holds revenue"
    timing = f", {comparison.timing.describe()}" if comparison.timing else ""
    return f"Replaces {old} by {new}{scaled}{timing}{comparison.changes_text}."


def _shared_quantities(appraisal: Appraisal, total: Ledger, units: Units) -> list[Quantity]:
    """The results that both commands give: who pays, the range, and what holds revenue."""
    costing, flow = appraisal.costing, units.yearly
    levy = appraisal.comparison.balance_levy
    scale = Unit("times the reform's tax" if levy is None else "times the levy", decimals=4)
    rate = _balancing_rate(costing, levy)
    low, high = appraisal.sensitivity.span
    quantities = [
        Effect("lowest_revenue_change", "Lowest, by other assumptions", flow, low, False),
        Effect("highest_revenue_change", "Highest, by other assumptions", flow, high, False),
        Quantity("pay_more", "Sales that pay more tax", SALES, total.pay_more),
        Quantity("pay_less", "Sales that pay less tax", SALES, total.pay_less),
        Quantity("bunched_sales", "Sales that bunch", SALES, total.new.bunched, False),
        Effect("buyers_cost_change", "Buyers' whole cost", flow, total.buyers_cost_change, False),
        Effect(
            "sellers_proceeds_change",
            "Sellers' proceeds",
            flow,
            total.sellers_proceeds_change,
            False,
        ),
        Quantity("buyers_cost_more", "Purchases that cost more", SALES, total.cost_more, False),
        Quantity("buyers_cost_less", "Purchases that cost less", SALES, total.cost_less, False),
        Quantity("scale", "Scale that holds revenue", scale, costing.scale, rate is None),
        Quantity("balancing_rate", "Rate that holds revenue", percent("of the price", 3), rate),
    ]
    return [quantity for quantity in quantities if quantity.value is not None]


def _price_change(total: Ledger) -> Quantity:
    return Effect(
        "price_change", "Change in the price of the same homes", CHANGE, total.price_change
    )


def _sensitivity_table(sensitivity: Sensitivity, units: Units) -> Table:
    rows, flow = [sensitivity.stated, *sensitivity.others], units.yearly
    columns = [
        Column("assumption", "Assumption", PLAIN, [row.assumption for row in rows], shown=False),
        Column(
            "description",
            "Assumption",
            PLAIN,
            [assumption_words(row.assumption) for row in rows],
            texts=[assumption_words(row.assumption, units.words) for row in rows],
        ),
        Column("static_change", "Static", flow, [row.static for row in rows], signed=True),
        Column("revenue_change", "Total", flow, [row.total for row in rows], signed=True),
    ]
    shown = bool(sensitivity.decisive or sensitivity.other_anchoring)
    return Table("sensitivity", "Change in revenue under other assumptions", columns, shown)


def _finished(findings: Findings, appraisal: Appraisal, units: Units, command: str) -> Findings:
    """The findings with the answer, tables, warnings, notes, brief and path of either command."""
    comparison, costing = appraisal.comparison, appraisal.costing
    specs = (comparison.baseline, comparison.reform)
    timeline = Timeline.of(appraisal.outlook, comparison.reform, units, costing.scale is not None)
    levies, *segments = revenue_tables(costing, units, is_reform=True)
    answer = SalesAnswer(appraisal, timeline, levies)
    findings = replace(
        findings,
        answer=answer.text(is_welfare=command == "welfare"),
        tables=[
            *findings.tables,
            *tables.incidence_tables(costing, units),
            _sensitivity_table(appraisal.sensitivity, units),
            levies,
            *segments,
        ],
        diagnostics=diagnostics.of_costing(costing, *specs),
        notes=[*findings.notes, *notes.reform_notes(appraisal), *diagnostics.kind_notes(*specs)],
    )
    brief = reform_brief(appraisal, timeline, findings, answer.finding(), command)
    findings = replace(findings, brief=brief)
    return findings if timeline is None else timeline.added_to(findings, units)


def counterfactual_findings(appraisal: Appraisal) -> Findings:
    comparison, costing = appraisal.comparison, appraisal.costing
    units, total = Units.of(comparison.baseline, costing), costing.ledger.summed()
    flow, bunches = units.yearly, bool(total.old.bunched or total.new.bunched)
    levels = (
        tables.level_quantities(totals, units, costing, same_homes=value / total.old.sales)
        for totals, value in ((total.old, total.market_value), (total.new, total.repriced))
    )
    quantities = [
        *side_by_side(*levels),
        Effect("static_change", "Static change in revenue", flow, total.static),
        Effect("change_from_sales", "From the change in sales", flow, total.by_sales),
        Effect("change_from_prices", "From the change in prices", flow, total.by_prices),
        Effect("change_from_bunching", "From bunching", flow, total.by_bunching, bunches),
        Effect("revenue_change", "Total change in revenue", flow, costing.revenue_change),
        _price_change(total),
        *_shared_quantities(appraisal, total, units),
    ]
    note = (
        "Static: the same sales at the same prices. A sale stays in the band of its price in the "
        "data. The total includes any change from bunching."
    )
    found = tables.breakdowns(
        costing, units, "Change in revenue", lambda own: tables.change_columns(own, units), note
    )
    bars = {"static_change": "Static", "revenue_change": "With responses"}
    findings = Findings(
        _question(comparison, costing),
        "",
        quantities,
        [*found, tables.examples_table(appraisal.examples, costing, units)],
        lambda: [
            figures.rates_figure(costing, units),
            figures.breakdown_figure("change", "The change in revenue", found, bars, units),
        ],
    )
    return _finished(findings, appraisal, units, "counterfactual")


def _cost_of_funds(appraisal: Appraisal, total: Ledger) -> float | None:
    """Funds have a cost only where the tax and its yield move the same way, and where no assumed
    response decides that yield."""
    change = appraisal.costing.revenue_change
    deciding = {estimate.assumption for estimate in appraisal.sensitivity.decisive}
    if change * total.private_gain >= 0 or deciding & {"no_switching", "no_price_response"}:
        return None
    return float(1 - total.net_gain / change)


def welfare_findings(appraisal: Appraisal) -> Findings:
    comparison, costing = appraisal.comparison, appraisal.costing
    units, total = Units.of(comparison.baseline, costing), costing.ledger.summed()
    flow, cost = units.yearly, _cost_of_funds(appraisal, total)
    cost_to_show = None if appraisal.sensitivity.decisive else cost
    winners, losers = total.winners / total.old.sales, total.losers / total.old.sales
    quantities = [
        Effect("welfare_gain", "Gain to buyers and sellers", flow, total.private_gain),
        Effect(
            "revenue_change_at_old_prices",
            "Change in revenue at the data's prices",
            flow,
            total.revenue_at_old_prices,
        ),
        Effect("net_gain", "Net gain", flow, total.net_gain),
        Effect("revenue_change", "Change in revenue", flow, costing.revenue_change),
        Quantity("cost_of_funds", "Cost of funds", COST_OF_FUNDS, cost, cost_to_show is not None),
        _price_change(total),
        WinnersShare("winners_share", "Buyer and seller together gain", _OF_SALES, winners),
        Quantity("losers_share", "Buyer and seller together lose", _OF_SALES, losers),
        Quantity("baseline_revenue", "Revenue in the baseline", flow, total.old.revenue, False),
        *_shared_quantities(appraisal, total, units),
        Effect("sales_change", "Change in sales", CHANGE, total.new.sales / total.old.sales - 1),
    ]
    found = tables.breakdowns(costing, units, "Gains", lambda own: tables.gain_columns(own, units))
    bars = {"welfare_gain": "Buyers and sellers", "net_gain": "Net of revenue"}
    findings = Findings(
        _question(comparison, costing),
        "",
        quantities,
        found,
        lambda: [
            figures.breakdown_figure(
                "gains", "The gain or loss from the reform", found, bars, units
            )
        ],
        notes=[
            "The net gain is the fall in deadweight loss: "
            "the worth of the sales that are gained or lost, less the cost of "
            "bunching, at the data's prices. A change in prices, and in the tax due on them, is a "
            "transfer. The cost of funds is one plus the net loss for each unit of revenue."
        ],
    )
    return _finished(findings, appraisal, units, "welfare")
