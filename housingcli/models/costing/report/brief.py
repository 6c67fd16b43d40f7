"""The briefs of a costing of sales: what one screen, and a report's first page, show."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from housingcli.law.schedule import named_levies
from housingcli.models.common.law_report import law_table
from housingcli.models.common.reform_report import describe_reform, transaction_tax_report
from housingcli.models.costing.report.notes import response_sentence
from housingcli.models.costing.report.scorecard import scorecard
from housingcli.models.costing.report.tables import short
from housingcli.models.costing.report.timeline import Timeline
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.spec import CostingSpec
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.figure import Figure
from housingcli.results.findings import Findings
from housingcli.results.table import Table
from housingcli.results.units import percent, rounded_money

_MOST_ROWS = 6


def revenue_views(tables: Sequence[Table], keys: Sequence[str], *specs: CostingSpec) -> list[Table]:
    """Shorten the tables by levy and by segment, where the spec names a few of either."""
    labels = {"segments": "segment"}
    if named_levies(law for spec in specs for law in spec.policy.laws):
        labels["levies"] = "levy"
    return [
        short(table, [labels[table.name], *keys], specs[0].currency, f"{table.title}, a year")
        for table in tables
        if table.name in labels and table.shown and len(table) <= _MOST_ROWS
    ]


def _law_change(appraisal: Appraisal) -> tuple[str, Table]:
    """Return the sentences on a reform, and the table of the changes that they leave out."""
    costing, outlook = appraisal.costing, appraisal.outlook
    comparison = replace(appraisal.comparison, timing=outlook.timing if outlook else None)
    instruments = {}
    if costing.scale is not None:
        levy = comparison.balance_levy
        comparison = replace(comparison, reform=comparison.reform.with_scale(costing.scale, levy))
        tax = comparison.baseline.words.with_article("transaction_tax")
        name = tax if levy is None else f"the levy '{levy}'"
        when = " in a full year" if outlook else ""
        instruments["balance"] = f"The level of {name} keeps revenue unchanged{when}."
    taxes = [transaction_tax_report(comparison, costing.kinds, list(costing.markets))]
    return describe_reform(comparison, instruments, taxes), law_table(taxes)


def _numbers(appraisal: Appraisal, timeline: Timeline | None, sales_key: str) -> list[KeyNumber]:
    costing, currency = appraisal.costing, appraisal.comparison.baseline.currency
    total, yearly = costing.ledger.summed(), rounded_money(currency, "a year")
    claims = ("it raises money", "it costs money")
    revenue = KeyNumber(
        "revenue_change", "Change in revenue", yearly, costing.revenue_change, True, claims
    )
    if timeline is not None and timeline.moves_revenue:
        revenue = timeline.key_number()
    sales = float(total.new.sales / total.old.sales - 1)
    numbers = [
        revenue,
        KeyNumber(sales_key, "All sales", percent(), sales, True, ("sales rise", "sales fall")),
        KeyNumber(
            "price_change",
            "All prices",
            percent("weighted by value"),
            float(total.price_change),
            True,
            ("prices rise", "prices fall"),
        ),
    ]
    # A yearly rate of gain would mislead beside the total cost of a temporary law.
    if timeline is None or not timeline.is_temporary:
        numbers.append(net_gain_number(float(total.net_gain), currency))
    return numbers


def net_gain_number(gain: float, currency: str) -> KeyNumber:
    claims = ("deadweight loss falls", "deadweight loss rises")
    unit = rounded_money(currency, "a year")
    return KeyNumber("net_gain", "Efficiency gain", unit, gain, True, claims)


def _limits(spec: CostingSpec) -> list[str]:
    return [
        f"{response_sentence(spec)} These are inputs, not findings, and there is no equilibrium.",
        "Deadweight loss counts sales lost or gained and bunching, but not rents or construction. "
        "A change in prices is a transfer between buyers and owners.",
    ]


def reform_brief(
    appraisal: Appraisal, timeline: Timeline | None, findings: Findings, finding: str, command: str
) -> Brief:
    """The brief of `counterfactual` or `welfare`, from the tables and figures of a full year."""
    by_name = {table.name: table for table in findings.tables}
    specs = (appraisal.comparison.baseline, appraisal.comparison.reform)
    view = partial(short, currency=specs[0].currency)
    who_pays = ["band", "tax_change", "price_paid_change", "buyers_cost_change"]
    title = "Who pays, a year, on today's sales"
    tables = [view(by_name["bands"], [*who_pays, "sellers_proceeds_change"], title=title)]
    if command == "counterfactual":
        changes = ["band", "static_change", "revenue_change", "sales_change", "price_change"]
        tables.insert(0, view(by_name["bands"], changes, title="Change in revenue, a year"))
        amounts = ["baseline_revenue", "static_change", "revenue_change"]
        tables = [*revenue_views(findings.tables, amounts, *specs), *tables]
    sales_key = "sales_change" if command == "welfare" else "relative_change.sales"

    def figure() -> Figure:
        drawn = findings.figures()[-1]
        return replace(drawn, panels=drawn.panels[:1])

    question, law = _law_change(appraisal)
    return Brief(
        question,
        finding,
        tables,
        _numbers(appraisal, timeline, sales_key),
        figure,
        law,
        scorecard(by_name["levies"], timeline, specs[0]),
        _limits(specs[1]),
    )
