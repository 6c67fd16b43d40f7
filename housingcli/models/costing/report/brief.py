"""The briefs of a costing of sales: what one screen, and a report's first page, show."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from housingcli.law.schedule import named_levies
from housingcli.models.common.law_report import law_table
from housingcli.models.common.reform_report import describe_reform, transaction_tax_report
from housingcli.models.costing.report.path import while_in_force
from housingcli.models.costing.solver.appraisal import Appraisal
from housingcli.models.costing.spec import CostingSpec
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.figure import Figure
from housingcli.results.findings import Findings
from housingcli.results.table import Table
from housingcli.results.units import percent, rounded_money

_MOST_ROWS = 6


def short(table: Table, keys: Sequence[str], currency: str, title: str = "") -> Table:
    """Some columns of a table, with its amounts rounded as a sentence gives them."""
    view = table.view(*keys, title=title or table.title)
    for column in view.columns:
        if column.unit is not None and column.unit.is_money:
            column.unit = rounded_money(currency)
    return view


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
    comparison, costing = appraisal.comparison, appraisal.costing
    instruments = {}
    if costing.scale is not None:
        levy = comparison.balance_levy
        comparison = replace(comparison, reform=comparison.reform.with_scale(costing.scale, levy))
        tax = comparison.baseline.words.with_article("transaction_tax")
        name = tax if levy is None else f"the levy '{levy}'"
        instruments["balance"] = f"The level of {name} is set to hold revenue."
    taxes = [transaction_tax_report(comparison, costing.kinds, list(costing.markets))]
    return describe_reform(comparison, instruments, taxes), law_table(taxes)


def _numbers(appraisal: Appraisal, sales_key: str) -> list[KeyNumber]:
    costing, currency = appraisal.costing, appraisal.comparison.baseline.currency
    total, yearly = costing.ledger.summed(), rounded_money(currency, "a year")
    claims, change = ("it raises money", "it costs money"), percent()
    revenue = KeyNumber("revenue_change", "Revenue", yearly, costing.revenue_change, True, claims)
    timing, path = appraisal.comparison.timing, appraisal.path
    if appraisal.is_temporary and timing is not None and path is not None:
        in_all = float((path.new.revenue - path.old.revenue).sum())
        unit = rounded_money(currency, "in all")
        revenue = replace(
            revenue, key="path_revenue_change", unit=unit, value=in_all, stands_for=revenue.key
        )
        yearly = rounded_money(currency, f"a year {while_in_force(timing)}")
    sales, prices = float(total.new.sales / total.old.sales - 1), float(total.price_change)
    net_claims = ("there is a net gain", "there is a net loss")
    return [
        revenue,
        KeyNumber(sales_key, "Sales", change, sales, True, ("sales rise", "sales fall")),
        KeyNumber("price_change", "Prices", change, prices, True, ("prices rise", "prices fall")),
        KeyNumber("net_gain", "Net gain", yearly, float(total.net_gain), True, net_claims),
    ]


def _finding(appraisal: Appraisal, revenue: KeyNumber, sales: KeyNumber) -> str:
    rounded = partial(wording.amount, currency=appraisal.comparison.baseline.currency, figures=2)
    (low, high), moves = appraisal.sensitivity.span, wording.change(sales.value or 0.0)
    if not revenue.value:
        return f"Revenue stays the same, and sales {moves}"
    if appraisal.sensitivity.decisive and low * high <= 0:
        return "The reform may raise money or lose it: assumptions decide which"
    verb, size = "raises" if revenue.value > 0 else "costs", rounded(abs(revenue.value))
    return f"The reform {verb} about {size} {revenue.unit.text}, and sales {moves}"


def reform_brief(appraisal: Appraisal, findings: Findings, command: str) -> Brief:
    """The brief of `counterfactual` or `welfare`, from the tables and figures of its findings."""
    by_name = {table.name: table for table in findings.tables}
    view = partial(short, currency=appraisal.comparison.baseline.currency)
    who_pays = ["band", "tax_change", "price_paid_change", "buyers_cost_change"]
    title = "Who pays, a year, on today's sales"
    tables = [view(by_name["bands"], [*who_pays, "sellers_proceeds_change"], title=title)]
    if command == "counterfactual":
        changes = ["band", "static_change", "revenue_change", "sales_change", "price_change"]
        tables.insert(0, view(by_name["bands"], changes, title="Change in revenue, a year"))
        amounts = ["baseline_revenue", "static_change", "revenue_change"]
        specs = (appraisal.comparison.baseline, appraisal.comparison.reform)
        tables = [*revenue_views(findings.tables, amounts, *specs), *tables]
    if years := by_name.get("fiscal_years"):
        changes = ["static_change", "change_from_responses", "change_from_retiming"]
        by_year = view(years, ["fiscal_year", *changes, "revenue_change"])
        changed = [row for row, change in enumerate(years["revenue_change"]) if abs(change) >= 1]
        tables.insert(0, by_year.view(rows=changed[:_MOST_ROWS] or [0]))
    numbers = _numbers(
        appraisal, "sales_change" if command == "welfare" else "relative_change.sales"
    )

    def figure() -> Figure:
        drawn = findings.figures()[-1]
        return replace(drawn, panels=[drawn.panels[-1 if years else 0]])

    question, law = _law_change(appraisal)
    return Brief(question, _finding(appraisal, *numbers[:2]), tables, numbers, figure, law)
