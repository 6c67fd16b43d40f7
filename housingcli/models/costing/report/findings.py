"""What `solve`, `counterfactual` and `welfare` say."""

from dataclasses import replace

from housingcli.law.schedule import describe_law
from housingcli.models.common.laffer_report import COST_OF_FUNDS
from housingcli.models.costing.report import diagnostics, figures, tables
from housingcli.models.costing.report.path import (
    path_note,
    path_quantities,
    path_sentence,
    path_tables,
)
from housingcli.models.costing.report.tables import CHANGE, SALES, Units, describe_policy
from housingcli.models.costing.solver.comparison import Costing
from housingcli.models.costing.solver.ledger import Ledger
from housingcli.models.costing.solver.path import Path
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.units import Unit, percent

_OF_SALES = percent("of sales")


def response_note(spec: CostingSpec) -> str:
    parameters = spec.parameters
    sales, prices = (
        f"{response:.3g}%" if isinstance(response, float) else "what the spec states for each"
        for response in (parameters.sales_response, parameters.price_response)
    )
    return (
        f"For each point on the average rate, sales fall by {sales} and prices by {prices}. These "
        "are inputs; `housing robustness` spans the published range."
    )


def _base_notes(spec: CostingSpec) -> list[str]:
    if (law := spec.stated_base.law) in (None, spec.policy):
        return []
    assert law is not None
    return [f"The data's sales took place under {describe_policy(law)}, and have responded since."]


def solve_findings(spec: CostingSpec, costing: Costing) -> Findings:
    units, total = Units.of(spec, costing), costing.ledger.summed().old
    found = tables.breakdowns(costing, units, "Sales", lambda own: tables.level_columns(own, units))
    return Findings(
        f"A year's sales and revenue under {describe_policy(spec.policy)}.",
        f"{total.sales:,.0f} sales at a mean price of "
        f"{units.price.phrase(float(total.mean_price))} raise "
        f"{units.yearly.phrase(total.revenue)}, which is {total.average_rate:.2%} of their value.",
        tables.level_quantities(total, units, costing),
        found,
        lambda: [
            figures.rates_figure(costing, units),
            figures.breakdown_figure("revenue", "Revenue", found, {"revenue": ""}, units),
        ],
        diagnostics.of_costing(costing, spec),
        [*_base_notes(spec), *diagnostics.kind_notes(spec)],
    )


def _balancing_rate(costing: Costing) -> float | None:
    """The rate that `balance` found, if it is one rate for every buyer and price."""
    taxes = costing.new.statute.taxes.values()
    is_flat = all(tax.is_flat for tax in taxes) and len({tax.rates[0] for tax in taxes}) == 1
    return costing.new.statute.top_rate if is_flat and costing.scale is not None else None


def _question(comparison: Comparison[CostingSpec], costing: Costing) -> str:
    old, new = (describe_policy(spec.policy) for spec in (comparison.baseline, comparison.reform))
    scaled = "" if costing.scale is None else f", multiplied by {costing.scale:.4g} to hold revenue"
    if (rate := _balancing_rate(costing)) is not None:
        new, scaled = describe_law(rate), ", the rate that holds revenue"
    timing = f", {comparison.timing.describe()}" if comparison.timing else ""
    return f"Replaces {old} by {new}{scaled}{timing}{comparison.changes_text}."


def _shared_quantities(total: Ledger, costing: Costing) -> list[Quantity]:
    scale, rate = Unit("times the reform's tax", decimals=4), _balancing_rate(costing)
    quantities = [
        Quantity("pay_more", "Sales that pay more", SALES, total.pay_more),
        Quantity("pay_less", "Sales that pay less", SALES, total.pay_less),
        Quantity("scale", "Scale that holds revenue", scale, costing.scale, rate is None),
        Quantity("balancing_rate", "Rate that holds revenue", percent("of the price", 3), rate),
    ]
    return [quantity for quantity in quantities if quantity.value is not None]


def _finished(
    findings: Findings, comparison: Comparison[CostingSpec], costing: Costing, path: Path | None
) -> Findings:
    """With the doubts, the notes and the path that both commands have."""
    specs, units = (comparison.baseline, comparison.reform), Units.of(comparison.baseline, costing)
    notes = [*findings.notes, response_note(comparison.reform), *_base_notes(comparison.baseline)]
    if costing.old.statute.notches != costing.new.statute.notches:
        notes.append(
            "The reform changes a jump in the tax. Sales that bunch below it are left out."
        )
    if costing.old.statute.has_sellers_part or costing.new.statute.has_sellers_part:
        notes.append(
            "Published price responses are for a tax on the buyer. If the seller hands the tax "
            "over, the same burden shows as a price_response that is lower by one."
        )
    of_costing = diagnostics.of_costing(costing, *specs)
    findings = replace(
        findings, diagnostics=of_costing, notes=notes + diagnostics.kind_notes(*specs)
    )
    if path is None:
        return findings
    months, years = path_tables(path, comparison.reform.calendar, units)
    return replace(
        findings,
        answer=f"{findings.answer} {path_sentence(years, units)}",
        quantities=[*findings.quantities, *path_quantities(path, units)],
        tables=[*findings.tables, years, months],
        figures=lambda: [*findings.figures(), figures.path_figure(months, years, units)],
        diagnostics=of_costing + Diagnostics.of(path.evidence),
        notes=[path_note(path, comparison.reform), *findings.notes],
    )


def _opening(comparison: Comparison[CostingSpec]) -> str:
    is_temporary = comparison.timing is not None and comparison.timing.lasts is not None
    return "At a yearly rate while it lasts" if is_temporary else "In a full year"


def _revenue_change(total: Ledger) -> float:
    """What `balance` leaves is rounding."""
    return float(total.change) * bool(abs(total.change) > 1e-10 * total.old.revenue)


def counterfactual_findings(
    comparison: Comparison[CostingSpec], costing: Costing, path: Path | None
) -> Findings:
    units, total = Units.of(comparison.baseline, costing), costing.ledger.summed()
    flow, change = units.yearly, _revenue_change(total)
    sales, prices = total.new.sales / total.old.sales - 1, total.repriced / total.old.value - 1
    quantities = [
        *side_by_side(
            *(tables.level_quantities(t, units, costing) for t in (total.old, total.new))
        ),
        Quantity("static_change", "Static change in revenue", flow, total.static),
        Quantity("change_from_sales", "From the change in sales", flow, total.by_sales),
        Quantity("change_from_prices", "From the change in prices", flow, total.by_prices),
        Quantity("revenue_change", "Total change in revenue", flow, change),
        Quantity("price_change", "Change in the price of the same homes", CHANGE, prices),
        *_shared_quantities(total, costing),
    ]
    note = (
        "Static: the same sales at the same prices. A sale stays in the band of its price in the "
        "data. Those who pay more and less are the baseline's sales, at unchanged prices."
    )
    found = tables.breakdowns(
        costing, units, "Change in revenue", lambda own: tables.change_columns(own, units), note
    )
    bars = {"static_change": "Static", "revenue_change": "With responses"}
    findings = Findings(
        _question(comparison, costing),
        f"{_opening(comparison)}, revenue changes by {units.total.phrase(change, True)}: "
        f"{flow.format(total.static, True)} on unchanged sales, "
        f"{flow.format(total.by_sales, True)} as sales change by {sales:+z.1%}, and "
        f"{flow.format(total.by_prices, True)} as prices change by {prices:+z.1%}. Of "
        f"{total.old.sales:,.0f} sales, {total.pay_more:,.0f} pay more "
        f"and {total.pay_less:,.0f} pay less.",
        quantities,
        [*found, tables.examples_table(comparison.baseline, costing, units)],
        lambda: [
            figures.rates_figure(costing, units),
            figures.breakdown_figure("change", "The change in revenue", found, bars, units),
        ],
    )
    return _finished(findings, comparison, costing, path)


def welfare_findings(
    comparison: Comparison[CostingSpec], costing: Costing, path: Path | None
) -> Findings:
    units, total = Units.of(comparison.baseline, costing), costing.ledger.summed()
    flow, change, at_old_prices = (
        units.yearly,
        _revenue_change(total),
        total.static + total.by_sales,
    )
    # Funds have a cost only where the tax and its yield move the same way.
    cost = 1 - total.net_gain / change if change * total.private_gain < 0 else None
    quantities = [
        Quantity("welfare_gain", "Gain to buyers and sellers", flow, total.private_gain),
        Quantity(
            "revenue_change_at_old_prices",
            "Change in revenue at the old prices",
            flow,
            at_old_prices,
        ),
        Quantity("net_gain", "Net gain", flow, total.net_gain),
        Quantity("revenue_change", "Change in revenue", flow, change),
        Quantity("cost_of_funds", "Cost of funds", COST_OF_FUNDS, cost, cost is not None),
        Quantity("winners_share", "Winners", _OF_SALES, total.pay_less / total.old.sales),
        Quantity("losers_share", "Losers", _OF_SALES, total.pay_more / total.old.sales),
        Quantity("baseline_revenue", "Revenue in the baseline", flow, total.old.revenue, False),
        *_shared_quantities(total, costing),
    ]
    found = tables.breakdowns(costing, units, "Gains", lambda own: tables.gain_columns(own, units))
    answer = (
        f"{_opening(comparison)}, buyers and sellers together "
        f"{'lose' if total.private_gain < 0 else 'gain'} "
        f"{units.total.phrase(abs(total.private_gain))}, and revenue at the old prices changes by "
        f"{flow.format(at_old_prices, True)}: a net {'loss' if total.net_gain < 0 else 'gain'} of "
        f"{flow.format(abs(total.net_gain))}."
    )
    if cost is not None:
        verb = "raised costs" if change > 0 else "given up is worth"
        answer += f" Each unit of revenue {verb} {cost:.2f} to them."
    bars = {"welfare_gain": "Buyers and sellers", "net_gain": "Net of revenue"}
    findings = Findings(
        _question(comparison, costing),
        answer,
        quantities,
        found,
        lambda: [figures.breakdown_figure("gains", "The gain from the reform", found, bars, units)],
        notes=[
            "The net gain is the worth of the sales that are gained or lost. A change in prices, "
            "and in the tax due on them, is a transfer. The cost of funds is one plus the net loss "
            "for each unit of revenue."
        ],
    )
    return _finished(findings, comparison, costing, path)
