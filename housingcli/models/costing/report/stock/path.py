"""A reform of the taxes on a stock, by fiscal year."""

import numpy as np

from housingcli.models.costing.report.path import PathFindings
from housingcli.models.costing.report.stock.diagnostics import LOCK_IN
from housingcli.models.costing.report.stock.figures import path_figure
from housingcli.models.costing.report.stock.tables import short_view
from housingcli.models.costing.report.tables import SALES, YEARS, Units
from housingcli.models.costing.solver.stock.path import StockPath
from housingcli.models.costing.spec import Calendar, CostingSpec
from housingcli.results.findings import Diagnostics
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent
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
        Column("transaction_tax_change", units.duty, total, path.duty_change, signed=True),
        Column("yearly_tax_change", "Yearly taxes", total, path.yearly_tax_change, signed=True),
        Column("transition_cost", "Transition", total, cost, signed=True, shown=bool(cost.any())),
        Column("revenue_change", "Total", total, change, signed=True),
        Column("cumulative_change", "So far", total, change.cumsum(), signed=True),
        Column("credit", "Credit used", total, path.credit, shown=False),
        Column("old_bills_kept", "Forgone on unsold homes", total, path.unswitched, shown=False),
        # These two were released for sales only, so a family of their own puts them last here.
        *(
            Column(key, label, total, amounts, signed=True, shown=False, family=f"stock_{key}")
            for key, label, amounts in (
                ("static_change", "Static", static),
                ("change_from_responses", "Responses", change - static),
            )
        ),
    ]
    duty = path.baseline_duty + path.duty_change
    levels = [
        Column("year", "Time", YEARS, path.start),
        year,
        Column("reform_share", "New law in force", percent(), path.share),
        Column("revenue", "Revenue", units.yearly, path.baseline_revenue + change),
        Column("transaction_tax_revenue", units.duty, units.yearly, duty),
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


def stock_path_findings(
    path: StockPath, spec: CostingSpec, timing: Timing, units: Units
) -> PathFindings:
    years, levels = _tables(path, spec.calendar, units)
    shown = [column.key for column in years.columns[1:] if column.shown]
    if not path.duty_change.any():
        shown.remove("transaction_tax_change")
    last = len(years) - 1
    if timing.lasts is not None:
        last = int(max(np.flatnonzero(path.share), default=last))
    rows = sorted({last, *(year for year in (0, 1, 4, 9) if year < last)})
    return PathFindings(
        years,
        levels,
        short_view(years, spec, *shown, rows=rows),
        years["cumulative_change"][-1],
        max(*levels["baseline_revenue"], *levels["revenue"]),
        lambda: path_figure(years, units),
        _NOTE,
        Diagnostics(warnings=[LOCK_IN] if timing.at_next_sale else []),
    )
