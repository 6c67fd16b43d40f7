"""A reform by month and by fiscal year."""

from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np

from housingcli.models.costing.report.figures import path_figure
from housingcli.models.costing.report.tables import CHANGE, OF_PRICE, SALES, YEARS, Units, short
from housingcli.models.costing.solver.ledger import Totals, ratio
from housingcli.models.costing.solver.path import Path
from housingcli.models.costing.spec import Calendar, CostingSpec
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results.figure import Figure
from housingcli.results.findings import Diagnostics
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

_COUNT = Unit("", decimals=0)
_MOST_BRIEF_ROWS = 6


@dataclass(frozen=True)
class PathFindings:
    """What a path adds to the findings of a full year."""

    years: Table
    """The table `fiscal_years`, with `fiscal_year`, `static_change` and `revenue_change`."""
    levels: Table
    brief_table: Table
    total: float
    highest_revenue: float
    """Either side's revenue in its best year, against which a change may be a rounding error."""
    figure: Callable[[], Figure]
    note: str
    diagnostics: Diagnostics


def _month_names(path: Path, calendar: Calendar) -> list[str]:
    if calendar.start is None:
        return [f"month {month + 1}" for month in path.month]
    return [str(month) for month in np.datetime64(calendar.start) + path.month]


def _year_names(path: Path, calendar: Calendar) -> list[str]:
    if calendar.start is None:
        return [f"year {year + 1}" for year in range(path.month.size // 12)]
    first = [int(month[:4]) for month in _month_names(path, calendar)[::12]]
    spans_two = calendar.fiscal_year_starts > 1
    return [f"{year}-{(year + 1) % 100:02}" if spans_two else str(year) for year in first]


def _by_year(amounts: Array) -> Array:
    return np.asarray(amounts.reshape(-1, 12).sum(axis=1))


def _months_table(path: Path, calendar: Calendar, units: Units) -> Table:
    own = path.month >= 0
    old, new = (Totals(*(12 * x[own] for x in astuple(side))) for side in (path.old, path.new))
    years = np.repeat(_year_names(path, calendar), 12)
    columns = [
        Column("year", "Time", YEARS, path.month[own] / 12),
        Column("month", "Month", PLAIN, np.array(_month_names(path, calendar))[own]),
        Column("fiscal_year", "Fiscal year", PLAIN, years[own]),
        Column("reform_share", "New law in force", percent(), path.share[own]),
        Column("revenue", "Revenue", units.yearly, new.revenue),
        Column("sales", "Sales", SALES, new.sales),
        Column("mean_price", "Mean price", units.price, new.mean_price),
        Column("value", "Value", units.yearly, new.value),
        Column("average_rate", "Average tax", OF_PRICE, new.average_rate),
        Column("baseline_revenue", "Baseline revenue", units.yearly, old.revenue),
        Column("baseline_sales", "Baseline sales", SALES, old.sales),
        Column("baseline_mean_price", "Baseline mean price", units.price, old.mean_price),
        Column("revenue_in_month", "Revenue in the month", units.total, path.new.revenue[own]),
        Column("sales_in_month", "Sales in the month", _COUNT, path.new.sales[own]),
        Column("retimed_sales", "Of them, re-timed", _COUNT, path.retimed_sales[own]),
    ]
    return Table("path", "By month, at yearly rates", columns, shown=False)


def _years_table(path: Path, calendar: Calendar, units: Units) -> Table:
    old, new = (Totals(*map(_by_year, astuple(side))) for side in (path.old, path.new))
    static, retiming, change = (
        _by_year(path.static),
        _by_year(path.by_retiming),
        new.revenue - old.revenue,
    )
    responses = change - static - retiming
    columns = [
        Column("fiscal_year", "Year", PLAIN, _year_names(path, calendar)),
        Column("baseline_revenue", "Baseline", units.total, old.revenue),
        Column("static_change", "Static", units.total, static, signed=True),
        Column("change_from_responses", "Responses", units.total, responses, signed=True),
        Column("change_from_retiming", "Re-timing", units.total, retiming, signed=True),
        Column("revenue_change", "Total", units.total, change, signed=True),
        Column("sales_change", "Sales", CHANGE, ratio(new.sales, old.sales) - 1, signed=True),
        Column("revenue", "Revenue", units.total, new.revenue, shown=False),
        Column("sales", "Sales", _COUNT, new.sales, shown=False),
        Column("baseline_sales", "Baseline sales", _COUNT, old.sales, shown=False),
    ]
    note = "Whole years, with the stated growth. path.csv has the months."
    return Table("fiscal_years", "Change in revenue by year", columns, note=note)


def _note(path: Path, spec: CostingSpec) -> str:
    calendar, parameters = spec.calendar, spec.parameters
    thresholds = "thresholds stay fixed"
    if path.is_indexed:
        thresholds += " unless they are `indexed`, which counts from the announcement"
    note = (
        f"On the path, prices grow by {rate_text(calendar.price_growth)} a year and sales by "
        f"{rate_text(calendar.sales_growth)}, and {thresholds}. The other tables are for "
        "a full year of the new law, at the data's prices and with no re-timing."
    )
    if path.retimed_sales.any():
        months = parameters.retiming_months
        span = "a month" if months == 1 else f"{months:g} months"
        note += (
            f" Within {span} of a known change, or less if the notice or the law is shorter, "
            f"about {-np.expm1(-parameters.retiming / 100):.0%} of sales cross "
            "the date to save one point of tax: an assumption (parameters.retiming)."
        )
    return note


def sales_path_findings(path: Path, spec: CostingSpec, units: Units) -> PathFindings:
    months = _months_table(path, spec.calendar, units)
    years = _years_table(path, spec.calendar, units)
    parts = ["static_change", "change_from_responses", "change_from_retiming", "revenue_change"]
    changed = [row for row, change in enumerate(years["revenue_change"]) if abs(change) >= 1]
    rows = changed[: _MOST_BRIEF_ROWS - 1] + changed[_MOST_BRIEF_ROWS - 1 :][-1:]
    return PathFindings(
        years,
        months,
        short(years, ["fiscal_year", *parts], spec.currency).view(rows=rows or [0]),
        float((path.new.revenue - path.old.revenue).sum()),
        max(*years["baseline_revenue"], *years["revenue"]),
        lambda: path_figure(months, years, units),
        _note(path, spec),
        Diagnostics.of(path.evidence),
    )
