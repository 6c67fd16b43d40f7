"""The table, quantities, sentences and warnings that every model's Laffer curve has."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.common.brief_report import Headings, short_table
from housingcli.models.common.laffer import Curve, level_text
from housingcli.models.common.market import C, E
from housingcli.models.protocol import TaxResponse
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

DEADWEIGHT_LOSS = "Deadweight loss"
COST_OF_FUNDS = Unit("per unit raised", decimals=2)
MULTIPLE = Unit("times the spec's tax", decimals=2)
_BRIEF_ROWS = 9
_SAWTOOTH = (
    "Revenue is a sawtooth, with several local peaks, so a fall from one row to the next does not "
    "mean that the highest peak is past."
)


def marginal_cost_column(curve: Curve[Any, Any], label: str = "Marginal cost") -> Column:
    return Column("marginal_cost_of_funds", label, COST_OF_FUNDS, curve.marginal_cost_of_funds)


def average_cost_column(curve: Curve[Any, Any], shown: bool = True) -> Column:
    costs = curve.average_cost_of_funds
    return Column("average_cost_of_funds", "Average cost", COST_OF_FUNDS, costs, shown=shown)


def relative_sales_column(curve: Curve[Any, Any]) -> Column:
    return Column("relative_sales", "Sales", percent("of baseline"), curve.relative_sales)


def rate_range(curve: Curve[Any, Any]) -> str:
    """The curve's levels for a sentence: '0% to 12%', or '0.5 to 2' for multiples of a tax."""
    first, last = curve.along("level")[[0, -1]]
    if curve.market.by_scale:
        return f"{first:g} to {last:g}"
    return f"{rate_text(first)} to {rate_text(last)}"


def laffer_table(
    curve: Curve[Any, Any], tax: Axis, revenue: Unit, columns: Iterable[Column], note: str
) -> Table:
    """The table of a curve: the level of the tax and its revenue, then the model's own columns."""
    scale = [Column("scale", "Scale", MULTIPLE, curve.along("level"))]
    leading = [
        *(scale if curve.market.by_scale else []),
        Column("tax", tax.label, tax.unit, curve.along("tax")),
        Column("revenue", "Revenue", revenue, curve.along("revenue")),
    ]
    return Table("laffer", "Revenue and its cost", [*leading, *columns], note=note)


def peak_quantities(
    curve: Curve[Any, Any], table: Table, *own: Quantity, shown: bool = True
) -> list[Quantity]:
    """Where revenue peaks and how high, in the units of the curve's table, then the model's own."""
    peak, is_sawtooth = curve.peak_search.peak, curve.peak_search.is_sawtooth
    units = {column.key: column.unit or PLAIN for column in table.columns}
    label, quantities = "Revenue peaks at", []
    if curve.market.by_scale:
        quantities.append(Quantity("peak_scale", label, MULTIPLE, peak and peak.level))
        label = "Average tax there"
    return [
        *quantities,
        Quantity("peak_tax", label, units["tax"], peak and peak.tax, shown),
        Quantity(
            "peak_revenue", "Revenue at the peak", units["revenue"], peak and peak.revenue, shown
        ),
        *own,
        Quantity("sawtooth", "Revenue is a sawtooth", PLAIN, is_sawtooth, is_sawtooth),
    ]


def _level(curve: Curve[Any, Any], level: float) -> str:
    """A level of the tax for a sentence: '18%', or "1.5 times today's tax"."""
    return (
        f"{wording.number(level)} times today's tax" if curve.market.by_scale else rate_text(level)
    )


def _no_peak(curve: Curve[Any, Any], amount: Callable[[float], str]) -> str:
    peak_search, revenue = curve.peak_search, curve.along("revenue")
    if peak_search.failure is not None:
        return "No revenue peak is claimed, since the model has no solution near the highest row."
    if (rival := peak_search.beaten_by) is not None:
        return (
            f"Revenue is higher outside this range: at {_level(curve, rival.level)} it is "
            f"{amount(rival.revenue)}."
        )
    if revenue.size < 2 or not curve.along("is_open").any():
        return "Revenue has no peak in this range."
    highest = int(np.argmax(revenue))
    level = _level(curve, curve.along("level")[highest])
    if curve.failures:
        return f"Of the rates that could be solved, {level} raises most. No peak is claimed."
    if np.ptp(revenue) == 0:
        return "Revenue is the same throughout this range."
    if highest == revenue.size - 1:
        return f"Revenue is still rising at {level}, so any peak lies beyond this range."
    return f"Revenue has no peak within this range, and is highest at {level}."


def peak_sentence(curve: Curve[Any, Any], amount: Callable[[float], str]) -> str:
    """Say where revenue peaks, or why no peak is claimed. `amount` puts a revenue in words."""
    if (peak := curve.peak_search.peak) is None:
        answer = _no_peak(curve, amount)
    else:
        where = "a tax of"
        if curve.market.by_scale:
            where = f"{peak.level:.2f} times today's tax, an average rate of"
        answer = f"Revenue peaks at {where} {peak.tax:.1%}, where it is {amount(peak.revenue)}."
    return f"{answer} {_SAWTOOTH}" if curve.peak_search.is_sawtooth else answer


def _between(curve: Curve[Any, Any], start: int, end: int) -> str:
    """Two rows' levels, to open a sentence: 'As the tax goes from 2% to 3%'."""
    low, high = curve.along("level")[[start, end]]
    if curve.market.by_scale:
        return f"As the tax goes from {low:g} to {high:g} times today's"
    return f"As the tax goes from {rate_text(low)} to {rate_text(high)}"


def sales_sentence(curve: Curve[Any, Any], noun: str = "sales") -> str:
    """Say how sales change between the first and the last row that have any, or say nothing."""
    sales = curve.along("sales")
    rows = np.flatnonzero(np.isfinite(sales) & (sales > 0) & (curve.along("is_open") > 0))
    if rows.size < 2:
        return ""
    change = wording.change(sales[rows[-1]] / sales[rows[0]] - 1)
    return f"{_between(curve, rows[0], rows[-1])}, {noun} {change}."


def cost_sentence(curve: Curve[Any, Any], currency: str) -> str:
    """Say what extra revenue costs households, in the step up from the row nearest to today's tax.
    It says nothing if revenue does not rise in that step."""
    row = int(np.argmin(np.nan_to_num(np.abs(curve.along("level") - curve.market.own_level))))
    if not np.isfinite(cost := curve.marginal_cost_of_funds[row]):
        return ""
    raised, lost = (wording.amount(100 * value, currency) for value in (1.0, cost))
    return f"{_between(curve, row, row + 1)}, each extra {raised} raised costs households {lost}."


def laffer_answer(curve: Curve[Any, Any], amount: Callable[[float], str], *more: str) -> str:
    """The sentence on the peak, followed by those of `more` that are not empty."""
    return " ".join(filter(None, [peak_sentence(curve, amount), *more]))


def laffer_brief(
    curve: Curve[Any, Any],
    table: Table,
    revenue: Unit,
    headings: Headings,
    name: str = "transaction tax",
) -> Brief:
    """The brief of a curve. Its table has a few rows of `table`: the tax, its revenue in the unit
    `revenue`, and then the columns under `headings`. `name` is what the tax is called."""
    peak, rate = curve.peak_search.peak, percent("", 1)
    level, tax, most = (peak.level, peak.tax, peak.revenue) if peak else (None, None, None)
    question = f"What would a {name} of {rate_range(curve)} of the price raise, and at what cost?"
    leading = {"tax": ("Tax", rate), "revenue": ("Revenue", revenue)}
    numbers = [
        KeyNumber("peak_tax", "Tax that raises most", percent("of the price"), tax),
        KeyNumber("peak_revenue", "The most it can raise", revenue, most),
    ]
    if curve.market.by_scale:
        question = f"What would {rate_range(curve)} times today's {name} raise, and at what cost?"
        multiple = Unit("times today's", decimals=2)
        leading = {"scale": ("Tax", multiple), **leading, "tax": ("Average rate", rate)}
        numbers[0] = KeyNumber("peak_scale", numbers[0].label, multiple, level)
    if not np.allclose(curve.along("revenue"), curve.along("duty"), atol=1e-9, equal_nan=True):
        question += " Revenue includes the other taxes, less any subsidies."
    short = short_table(table, "", {**leading, **headings}, table.spaced_rows(_BRIEF_ROWS))
    return Brief(question, tables=[short], numbers=numbers)


def missing_row_warnings(
    failures: Mapping[float, SolverError], describe: Callable[[float], str]
) -> list[str]:
    """Say which levels have no solution, and why the first has none."""
    if not failures:
        return []
    left_out = ", ".join(map(describe, list(failures)[:5]))
    more = f" and {len(failures) - 5:,} more" if len(failures) > 5 else ""
    return [f"The table has no row for {left_out}{more}. {next(iter(failures.values()))}"]


def curve_diagnostics(
    curve: Curve[E, C],
    of_state: Callable[[E], Diagnostics] = lambda _: Diagnostics(),
    of_replacement: Callable[[C], Diagnostics] = lambda _: Diagnostics(),
) -> Diagnostics:
    found, by_scale = Diagnostics(), curve.market.by_scale
    warnings = missing_row_warnings(curve.failures, lambda level: level_text(level, by_scale))
    if curve.peak_search.failure is not None:
        warnings.append(f"The search for the revenue peak failed. {curve.peak_search.failure}")
    for row in curve.rows:
        found += of_state(row.outcome.state)
        if row.replacement is not None:
            found += of_replacement(row.replacement)
        if row.cost_failure is not None:
            level = level_text(row.outcome.level, by_scale)
            warnings.append(f"There is no welfare cost for {level}. {row.cost_failure}")
    return found + Diagnostics(warnings=warnings)


def tax_response_of(step: Curve[Any, Any], diagnostics: Diagnostics, **why: str) -> TaxResponse:
    """The response between the two rows of `step_from_baseline`. `why` says, by field, why the
    model may leave it undefined."""
    before, after = step.rows
    old, new = before.outcome, after.outcome
    extra, absent = new.revenue - old.revenue, {}

    def relative(measure: str) -> float:
        base = getattr(old, measure)
        return getattr(new, measure) / base - 1 if base > 0 else math.nan

    values = {
        "volume_change": relative("sales"),
        "price_change": relative("price"),
        "revenue_change": relative("duty"),
        "cost_per_revenue": (after.burden - before.burden) / (extra or math.nan),
    }
    for name, value in values.items():
        if not math.isfinite(value):
            absent[name] = why.get(name, "it is not defined at one of the two rates")
    if old.duty <= 0:
        absent["revenue_change"] = "the tax raises nothing in the baseline"
    if extra * (new.level - old.level) <= 0:
        absent["cost_per_revenue"] = why.get("falling", "past the revenue peak")
    if not old.is_open:
        absent = dict.fromkeys(values, "the baseline market is frozen")
    volume, price, revenue, cost = (None if key in absent else x for key, x in values.items())
    return TaxResponse(old.tax, volume, price, revenue, cost, absent, diagnostics.warnings)
