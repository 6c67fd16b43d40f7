"""What `solve`, `counterfactual` and `welfare` say about a stock of homes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from housingcli.law.charges import UNNAMED, VALUE
from housingcli.law.schedule import DUTY
from housingcli.models.common.brief_report import revenue_number
from housingcli.models.costing.report.brief import net_gain_number
from housingcli.models.costing.report.levies import levies_table, tax_column
from housingcli.models.costing.report.scorecard import scorecard
from housingcli.models.costing.report.stock import answer, diagnostics, figures, tables
from housingcli.models.costing.report.stock.law import base_words, describe_law_change
from housingcli.models.costing.report.stock.tables import OF_HOMES, OF_VALUE, Breakdown, short_view
from housingcli.models.costing.report.tables import CHANGE, Units, describe_policy
from housingcli.models.costing.report.timeline import Timeline
from housingcli.models.costing.solver.outlook import Outlook
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.levies import PRESENT, revenue_by_levy
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.findings import Effect, Findings, Quantity, WinnersShare, side_by_side
from housingcli.results.table import Column, Table
from housingcli.results.text import capitalised
from housingcli.results.units import Unit, percent, rounded_money
from housingcli.results.wording import amount, share

_MOST_BRIEF_ROWS = 10
_ON_GAINS = (
    "Change in bill: the yearly tax alone. With duty: that and the change in duty on a sale, times "
    "the home's old turnover. Homes gain and lose by this expected change. Rows are homes, not "
    "people: duty saved on a first purchase goes to a renter, and a landlord may pass a bill on.",
    "The net gain is the worth of the moves that duty no longer deters. The yearly tax is assumed "
    "to change nobody's behaviour.",
)


def _levies(costing: StockCosting, units: Units) -> Table:
    """The table `levies`. It is shown only if a levy has a name of its own."""
    rows = [
        (levy, tax, each.baseline_revenue, each.revenue, each.static_change)
        for (levy, tax), each in revenue_by_levy(costing).items()
    ]
    table = levies_table(rows, units, is_reform=costing.new is not costing.old)
    levy, tax = table.column("levy"), table.column("tax")
    return replace(table, shown=table.shown and levy.shown_values != tax.shown_values)


def solve_findings(spec: CostingSpec, costing: StockCosting) -> Findings:
    year, stock = costing.old, costing.old.stock
    units, (low, high) = tables.units_of(spec, stock), answer.rates_at_the_ends(year)
    found = tables.tables_by(
        tables.breakdowns(spec, stock),
        stock,
        "Homes and taxes",
        lambda sums: tables.level_columns(sums, year, spec, units),
    )
    quantities = [
        *tables.level_quantities(year, spec, units),
        Quantity("effective_rate_cheapest_fifth", "Bills, cheapest fifth", OF_VALUE, low),
        Quantity("effective_rate_dearest_fifth", "Bills, dearest fifth", OF_VALUE, high),
    ]
    if costing.origin.sales.matched is not None:
        implied = costing.origin.sales.implied_duty
        quantities.append(
            Quantity("implied_duty", "Duty that the stock implies", units.yearly, implied)
        )
    laws = ["the present bills"] if year.tax.kept_bill.any() else []
    laws += [spec.words.with_article("property_tax")] if year.new_tax.any() else []
    shown = ("homes", "mean_bill", "effective_rate", "effective_rate_with_duty", "turnover")
    money, by_key = rounded_money(spec.currency, "a year"), {q.key: q for q in quantities}
    return Findings(
        f"The stock of homes under {' and '.join([*laws, describe_policy(spec.policy)])}.",
        answer.solve_answer(costing, spec),
        quantities,
        [*found, _levies(costing, units)],
        lambda: [figures.rates_figure(costing, spec, units)],
        diagnostics.diagnostics_of(costing, spec),
        diagnostics.stock_notes(spec),
        Brief(
            "What are the homes worth, and what do they pay?",
            tables=[short_view(found[0], spec, *shown)],
            numbers=[
                KeyNumber("revenue", "Revenue", money, year.revenue),
                KeyNumber(
                    "transaction_tax_revenue",
                    f"Of it, {spec.words['transaction_tax']}",
                    money,
                    year.duty_revenue,
                ),
                KeyNumber(
                    "effective_rate", "Yearly bills", OF_VALUE, by_key["effective_rate"].value
                ),
            ],
        ),
    )


def _shared_quantities(costing: StockCosting, units: Units) -> list[Quantity]:
    new, scales = costing.new, costing.scales
    rate = tables.new_tax_rate(tables.overall(new.stock), new)[0]
    quantities = [
        Effect("revenue_change", "Change in revenue", units.yearly, costing.revenue_change),
        Quantity("property_tax", "The new yearly tax, on average", OF_VALUE, rate),
        Effect("price_change", "Change in the price of all homes", CHANGE, costing.price_change),
        Effect("net_gain", "Net gain from moves", units.yearly, costing.net_gain),
    ]
    if scales is None or costing.within is not None:
        return quantities
    flat_rate = new.tax.flat_balancing_rate
    factor = Unit("times the reform's tax", decimals=4)
    quantities.append(
        Quantity("scale", "Scale that holds revenue", factor, scales[0], flat_rate is None)
    )
    if flat_rate is not None:
        base = base_words(new.tax.balancing_charges[0])
        is_shown = base != VALUE or not all(new.tax.is_balancing) or len(new.tax.charges) > 1
        unit = percent(f"of {base}", 3)
        rate = scales[0] * flat_rate
        quantities.append(
            Quantity("balancing_rate", "Rate that holds revenue", unit, rate, is_shown)
        )
    return quantities


def _main(parts: list[Breakdown]) -> int:
    """The place of the breakdown that a brief shows: by income, or else by the first column of
    groups that fits a screen, or else by value."""
    fits = (
        n for n, part in enumerate(parts) if n and 1 < len(part.groups.names) <= _MOST_BRIEF_ROWS
    )
    return next(fits, 0)


def _limits(comparison: Comparison[CostingSpec], costing: StockCosting) -> list[str]:
    """The model's limits, without those about a tax that the reform leaves alone."""
    parameters, words = comparison.reform.parameters, comparison.baseline.words
    limits = []
    if not np.array_equal(costing.bill_change, costing.expected_change):
        limits.append(
            f"Who gains or loses from {words.with_article('transaction_tax')} depends on who "
            "moves, which the data show only in part. The response of sales is an input."
        )
    if costing.bill_change.any():
        capitalised_share = share(parameters.capitalisation)
        in_prices = f", and {capitalised_share} of it to pass into prices"
        limits.append(
            "A yearly tax is assumed to change nobody's behaviour"
            f"{in_prices if parameters.capitalisation else ''}."
        )
    limits.append(
        "The results are for homes, not people. Renters, other taxes, benefits, grants, lags in "
        "assessment and construction are left out."
    )
    return limits


def _finished(
    findings: Findings,
    comparison: Comparison[CostingSpec],
    costing: StockCosting,
    timeline: Timeline | None,
) -> Findings:
    """The findings with the law, scorecard, warnings, notes and path that both commands have."""
    spec = comparison.baseline
    units = tables.units_of(spec, costing.old.stock)
    timed = replace(comparison, timing=timeline.outlook.timing if timeline else None)
    question, law = describe_law_change(timed, costing)
    levies = _levies(costing, units)
    findings = replace(
        findings,
        question=question,
        tables=[*findings.tables, *tables.balancing_table(costing, units), levies],
        diagnostics=diagnostics.diagnostics_of(costing, spec, comparison.reform),
        notes=[*findings.notes, *diagnostics.reform_notes(comparison, costing)],
        brief=replace(
            findings.brief,
            question=question,
            numbers=_key_numbers(costing, spec, findings.quantities, timeline),
            law=law,
            scorecard=scorecard(levies, timeline, spec),
            limits=_limits(comparison, costing),
        ),
    )
    return findings if timeline is None else timeline.added_to(findings, units)


def _revenue_table(costing: StockCosting, units: Units) -> Table:
    before, after = (
        np.array(
            [
                year.stock.total(year.tax.kept_bill),
                year.stock.total(year.tax.collected * year.new_tax),
                year.duty_revenue,
                year.revenue,
            ]
        )
        for year in (costing.old, costing.new)
    )
    change = np.append((after - before)[:-1], costing.revenue_change)
    columns = [
        tax_column("tax", "Tax", [PRESENT, UNNAMED, DUTY, "all"], units),
        Column("baseline_revenue", "Before", units.yearly, before),
        Column("revenue", "After", units.yearly, after),
        Column("revenue_change", "Change", units.yearly, change, signed=True),
    ]
    return Table("taxes", "Revenue a year, by tax", columns, shown=False)


def counterfactual_findings(
    comparison: Comparison[CostingSpec], costing: StockCosting, outlook: Outlook | None
) -> Findings:
    spec, old, new, stock = comparison.baseline, costing.old, costing.new, costing.old.stock
    units, parts = tables.units_of(spec, stock), tables.breakdowns(spec, stock)
    found = tables.tables_by(
        parts,
        stock,
        "Change in revenue",
        lambda own: tables.change_columns(own, costing, spec, units),
    )
    by_tax = _revenue_table(costing, units)
    quantities = [
        *side_by_side(*(tables.level_quantities(year, spec, units) for year in (old, new))),
        Effect("static_change", "Static change in revenue", units.yearly, costing.static_change),
        *_shared_quantities(costing, units),
    ]
    in_use = [row for row in range(4) if by_tax["baseline_revenue"][row] or by_tax["revenue"][row]]
    short = [
        short_view(
            by_tax, spec, "baseline_revenue", "revenue", "revenue_change", rows=in_use or [3]
        ),
        short_view(found[0], spec, "baseline_effective_rate", "effective_rate", "revenue_change"),
    ]
    if (levies := _levies(costing, units)).shown:
        short[0] = short_view(levies, spec, "baseline_revenue", "revenue", "revenue_change")
    timeline = Timeline.of(outlook, comparison.reform, units, costing.scales is not None)
    findings = Findings(
        "",
        answer.StockAnswer(costing, spec, timeline).counterfactual(parts[0]),
        quantities,
        [by_tax, *found],
        lambda: [
            figures.rates_figure(costing, spec, units),
            figures.change_figure(costing, spec, parts),
        ],
        notes=["Static: the same sales at the same prices."],
        brief=Brief(tables=short),
    )
    return _finished(findings, comparison, costing, timeline)


def _key_numbers(
    costing: StockCosting,
    spec: CostingSpec,
    quantities: Sequence[Quantity],
    timeline: Timeline | None,
) -> list[KeyNumber]:
    """First comes what the reform leaves open: revenue, or the rate that holds it, or both."""
    values = {q.key: q.value for q in quantities if q.group is None}
    numbers = []
    if timeline is not None and timeline.moves_revenue:
        numbers.append(timeline.key_number())
    elif costing.scales is None:
        unit = rounded_money(spec.currency, "a year")
        numbers.append(revenue_number("revenue_change", unit, values["revenue_change"]))
    if costing.scales is not None:
        label = f"{capitalised(spec.words['property_tax'])}, on average"
        numbers.append(KeyNumber("property_tax", label, OF_VALUE, values["property_tax"]))
    if "clear_winners_share" in values:
        margin = f"over {amount(spec.tables.margin, spec.currency, figures=6)} a year"
        claims = (f"most homes gain {margin}", f"fewer than half of homes gain {margin}")
        winners, losers = values["clear_winners_share"], values["clear_losers_share"]
        numbers += [
            KeyNumber("clear_winners_share", f"Gain {margin}", OF_HOMES, winners, claims=claims),
            KeyNumber("clear_losers_share", f"Lose {margin}", OF_HOMES, losers),
        ]
    if costing.old.moves.sales and not (timeline and timeline.is_temporary):
        numbers.append(net_gain_number(values["net_gain"], spec.currency))
    return numbers


def _welfare_quantities(costing: StockCosting, spec: CostingSpec, units: Units) -> list[Quantity]:
    old, new, stock, margin = costing.old, costing.new, costing.old.stock, spec.tables.margin
    sums, flow, each = tables.overall(stock), units.yearly, tables.per_home(spec)
    labels = {
        "clear_winners_share": f"Gain more than {margin:,.10g} a year",
        "clear_losers_share": f"Lose more than {margin:,.10g} a year",
        "lower_bill_share": "Have a lower yearly bill",
        "winners_share": "Gain anything",
        "losers_share": "Lose anything",
    }
    shares = tables.shares_of_homes(sums, costing, margin)
    kinds = dict.fromkeys(("clear_winners_share", "winners_share"), WinnersShare)
    sales = new.moves.sales / old.moves.sales - 1 if old.moves.sales else 0.0
    expected = stock.mean(costing.expected_change)
    expected = expected if abs(expected) > 1e-10 * stock.mean(stock.value) else 0.0
    bill = stock.mean(costing.bill_change)
    bill = bill if abs(bill) > 1e-10 * stock.mean(stock.value) else 0.0
    quantities = [
        *(
            kinds.get(key, Quantity)(key, label, OF_HOMES, shares[key][0])
            for key, label in labels.items()
        ),
        Effect("mean_bill_change", "Mean change in the yearly bill", each, bill),
        Effect("mean_expected_change", "Mean change, with duty", each, expected),
        Effect(
            "welfare_gain", "Gain to households", flow, costing.net_gain - costing.revenue_change
        ),
        Effect("sales_change", "Change in sales", CHANGE, sales),
        Quantity("revenue", "Revenue, all taxes", flow, new.revenue, False),
        Quantity("baseline_revenue", "Revenue in the baseline", flow, old.revenue, False),
    ]
    if stock.has_incomes:
        before, after, label = (
            sums.heavy_bills(old),
            sums.heavy_bills(new),
            "Bill over a tenth of income",
        )
        quantities += [
            Quantity("baseline_heavy_bill_share", f"{label}, before", OF_HOMES, before[0]),
            Quantity("heavy_bill_share", f"{label}, after", OF_HOMES, after[0]),
        ]
    return quantities


def welfare_findings(
    comparison: Comparison[CostingSpec], costing: StockCosting, outlook: Outlook | None
) -> Findings:
    spec, stock = comparison.baseline, costing.old.stock
    units, parts = tables.units_of(spec, stock), tables.breakdowns(spec, stock)
    found = tables.tables_by(
        parts,
        stock,
        "Yearly change in tax per home",
        lambda own: tables.gain_columns(own, costing, spec),
    )
    quantities = [
        *_welfare_quantities(costing, spec, units),
        *_shared_quantities(costing, units),
    ]
    main = _main(parts)
    shown = ["bill_change", "expected_change", "clear_winners_share", "clear_losers_share"]
    if np.array_equal(costing.bill_change, costing.expected_change):
        shown.remove("expected_change")
    elif not costing.bill_change.any():
        shown.remove("bill_change")
    timeline = Timeline.of(outlook, comparison.reform, units, costing.scales is not None)
    said = answer.StockAnswer(costing, spec, timeline)
    findings = Findings(
        "",
        said.welfare(parts[0], parts[main]),
        quantities,
        found,
        lambda: [
            figures.change_figure(costing, spec, parts),
            figures.rates_figure(costing, spec, units),
        ],
        notes=_ON_GAINS,
        brief=Brief(
            finding=said.finding(),
            tables=[short_view(found[place], spec, *shown) for place in dict.fromkeys([main, 0])],
            figure=lambda: figures.change_figure(costing, spec, [parts[main]]),
        ),
    )
    return _finished(findings, comparison, costing, timeline)
