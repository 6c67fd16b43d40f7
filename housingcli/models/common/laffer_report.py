"""The columns, sentences and warnings that every model's Laffer curve has."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from housingcli import progress
from housingcli.models.common.laffer import Curve, level_text
from housingcli.models.common.market import C, E
from housingcli.models.protocol import TaxResponse
from housingcli.results.findings import Diagnostics, Quantity
from housingcli.results.table import Column
from housingcli.results.units import PLAIN, Unit, percent

COST_OF_FUNDS = Unit("per unit raised", decimals=2)
_SAWTOOTH = (
    "Revenue is a sawtooth: it falls and then rises again as the tax goes up, so a fall from one "
    "row to the next does not mean that the peak is past."
)


def marginal_cost_column(curve: Curve[Any, Any], label: str = "Marginal cost") -> Column:
    return Column("marginal_cost_of_funds", label, COST_OF_FUNDS, curve.marginal_cost_of_funds)


def average_cost_column(curve: Curve[Any, Any], shown: bool = True) -> Column:
    costs = curve.average_cost_of_funds
    return Column("average_cost_of_funds", "Average cost", COST_OF_FUNDS, costs, shown=shown)


def relative_sales_column(curve: Curve[Any, Any]) -> Column:
    return Column("relative_sales", "Sales", percent("of baseline"), curve.relative_sales)


def sawtooth_quantity(curve: Curve[Any, Any]) -> Quantity:
    is_sawtooth = curve.summit.is_sawtooth
    return Quantity("sawtooth", "Revenue is a sawtooth", PLAIN, is_sawtooth, is_sawtooth)


def _no_peak(curve: Curve[Any, Any], amount: Callable[[float], str]) -> str:
    summit, revenue = curve.summit, curve.along("revenue")
    if summit.failure is not None:
        return "No revenue peak is claimed, since the model has no solution near the highest row."
    if (rival := summit.beaten_by) is not None:
        return (
            f"This range holds no revenue peak: {level_text(rival.level, curve.market.by_scale)} "
            f"raises {amount(rival.revenue)}, more than any point in it."
        )
    if revenue.size < 2 or not curve.along("is_open").any():
        return "This range holds no revenue peak."
    end = "end" if np.argmax(revenue) else "start"
    if curve.failures:
        return f"The rows that were solved hold no revenue peak: it is highest at their {end}."
    return f"This range holds no revenue peak: revenue is highest at its {end}."


def peak_sentence(curve: Curve[Any, Any], amount: Callable[[float], str]) -> str:
    """`amount` puts a revenue in words."""
    if (peak := curve.summit.peak) is None:
        progress.notice(answer := _no_peak(curve, amount))
    else:
        where = "a tax of"
        if curve.market.by_scale:
            where = f"{peak.level:.2f} times the spec's tax, an average rate of"
        answer = f"Revenue peaks at {where} {peak.tax:.1%}, where it is {amount(peak.revenue)}."
    return f"{answer} {_SAWTOOTH}" if curve.summit.is_sawtooth else answer


def curve_diagnostics(
    curve: Curve[E, C],
    of_state: Callable[[E], Diagnostics],
    of_replacement: Callable[[C], Diagnostics],
) -> Diagnostics:
    found, warnings, by_scale = Diagnostics(), [], curve.market.by_scale
    if curve.failures:
        left_out = ", ".join(level_text(level, by_scale) for level in list(curve.failures)[:5])
        more = f" and {len(curve.failures) - 5:,} more" if len(curve.failures) > 5 else ""
        first = next(iter(curve.failures.values()))
        warnings.append(f"The table has no row for {left_out}{more}. {first}")
    if curve.summit.failure is not None:
        warnings.append(f"The search for the revenue peak failed. {curve.summit.failure}")
    for row in curve.rows:
        found += of_state(row.outcome.state)
        if row.replacement is not None:
            found += of_replacement(row.replacement)
        if row.cost_failure is not None:
            level = level_text(row.outcome.level, by_scale)
            warnings.append(f"There is no welfare cost for {level}. {row.cost_failure}")
    return found + Diagnostics(warnings=warnings)


def tax_response_of(step: Curve[Any, Any], diagnostics: Diagnostics, **why: str) -> TaxResponse:
    """From `step_from_baseline`. `why` says, by field, why the model may leave it undefined."""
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
