"""A reform of the taxes on a stock, by fiscal year."""

from dataclasses import replace

import numpy as np

from housingcli.models.costing.report.path import YEARS, while_in_force
from housingcli.models.costing.report.stock.diagnostics import LOCK_IN
from housingcli.models.costing.report.stock.figures import path_figure
from housingcli.models.costing.report.stock.tables import short_view
from housingcli.models.costing.report.tables import SALES, Units
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.path import StockPath
from housingcli.models.costing.spec import Calendar, CostingSpec
from housingcli.results.findings import Diagnostics, Effect, Findings
from housingcli.results.table import Column, Table
from housingcli.results.text import in_a_sentence
from housingcli.results.units import PLAIN, percent
from housingcli.results.wording import amount
from housingcli.spec.timing import Timing

_NOTE = (
    "On the path, each year or step of a phase-in is taken at its middle, and sales have no "
    "re-timing or first-year response. Prices capitalise the law in force at each date, so they "
    "move gradually during a phase-in; buyers who looked ahead would move them sooner. The other "
    "tables are for a full year of the new law at the data's values, after the transition."
)


def _year_names(calendar: Calendar, count: int) -> list[str]:
    if calendar.start is None:
        return [f"year {year + 1}" for year in range(count)]
    first = int(calendar.start[:4]) - (int(calendar.start[5:]) < calendar.fiscal_year_starts)
    years = range(first, first + count)
    return [f"{y}-{(y + 1) % 100:02}" if calendar.fiscal_year_starts > 1 else str(y) for y in years]


def _tables(path: StockPath, calendar: Calendar, units: Units) -> list[Table]:
    total = units.total
    year = Column("fiscal_year", "Year", PLAIN, _year_names(calendar, path.start.size))
    rounding = 1e-9 * np.abs(path.baseline_revenue)
    cost = 0 - (path.credit + path.unswitched)
    change, static = (
        np.where(np.abs(amount) > rounding, amount, 0.0)
        for amount in (path.revenue_change, path.static_change + cost)
    )
    changes = [
        year,
        Column("transaction_tax_change", "Duty", total, path.duty_change, signed=True),
        Column("yearly_tax_change", "Yearly taxes", total, path.yearly_tax_change, signed=True),
        Column("transition_cost", "Transition", total, cost, signed=True, shown=bool(cost.any())),
        Column("revenue_change", "Total", total, change, signed=True),
        Column("cumulative_change", "So far", total, change.cumsum(), signed=True),
        Column("credit", "Credit used", total, path.credit, shown=False),
        Column("old_bills_kept", "Forgone on unsold homes", total, path.unswitched, shown=False),
        Column("static_change", "Static", total, static, signed=True, shown=False),
        Column(
            "change_from_responses", "Responses", total, change - static, signed=True, shown=False
        ),
    ]
    duty = path.baseline_duty + path.duty_change
    levels = [
        Column("year", "Time", YEARS, path.start),
        year,
        Column("reform_share", "New law in force", percent(), path.share),
        Column("revenue", "Revenue", units.yearly, path.baseline_revenue + change),
        Column("transaction_tax_revenue", "Duty", units.yearly, duty),
        Column("sales", "Sales", SALES, path.baseline_sales + path.sales_change),
        Column("baseline_revenue", "Baseline", units.yearly, path.baseline_revenue),
        Column("revenue_change", "Change in revenue", units.yearly, change),
    ]
    note = "Transition: the credit for duty, and the tax forgone on homes that keep their old bill."
    return [
        Table(
            "fiscal_years", "Change in revenue by year", changes, note=note if cost.any() else ""
        ),
        Table("path", "By fiscal year", levels, shown=False),
    ]


def path_sentence(years: Table, currency: str) -> str:
    change, names, total = (
        years["revenue_change"],
        years["fiscal_year"],
        years["cumulative_change"][-1],
    )
    if not any(change):
        return f"Revenue stays the same in each of the first {len(years)} years."
    largest = int(np.argmax(np.abs(change)))
    sentence = (
        f"Over {len(years)} years it {'raises' if total > 0 else 'costs'} "
        f"{amount(abs(total), currency)} in all."
    )
    if np.ptp(change) < 1e-6 * abs(change[largest]):
        return sentence
    most, last = (amount(change[year], currency, signed=True) for year in (largest, -1))
    if largest == len(years) - 1:
        return f"{sentence} The change in revenue grows to {last} in {names[-1]}."
    return (
        f"{sentence} The change in revenue is largest in {names[largest]}, at {most}, and is "
        f"{last} in {names[-1]}."
    )


def with_path(
    findings: Findings,
    path: StockPath,
    costing: StockCosting,
    spec: CostingSpec,
    timing: Timing,
    units: Units,
    steady: str,
) -> Findings:
    """The findings of a full year, with the path put first. `steady` describes the full year."""
    years, levels = _tables(path, spec.calendar, units)
    total, label = years["cumulative_change"][-1], f"Change in revenue over {len(years)} years"
    shown = [column.key for column in years.columns[1:] if column.shown]
    rows = sorted({0, 1, 4, 9, len(years) - 1} & set(range(len(years))))
    when, finding = "Once it is fully in force", findings.brief.finding
    if timing.lasts is not None:
        when = while_in_force(timing).capitalize()
        finding = finding and f"{when}, {in_a_sentence(finding)}"
    return replace(
        findings,
        answer=f"{path_sentence(years, spec.currency)} {when}, {in_a_sentence(steady)}",
        quantities=[
            *findings.quantities,
            Effect("path_revenue_change", label, units.total, total),
        ],
        tables=[*findings.tables, years, levels],
        figures=lambda: [*findings.figures(), path_figure(years, units)],
        diagnostics=findings.diagnostics
        + Diagnostics(warnings=[LOCK_IN] if timing.at_next_sale else []),
        notes=[_NOTE, *findings.notes],
        brief=replace(
            findings.brief,
            finding=finding,
            tables=[short_view(years, spec, *shown, rows=rows), *findings.brief.tables[:1]],
            figure=lambda: path_figure(years, units),
        ),
    )
