"""A sample of homes as the formulas of levies see it, and what those levies raise on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from housingcli.data.stock.request import COLUMN
from housingcli.data.stock.sample import StockSample
from housingcli.formulas.columns import Mask
from housingcli.formulas.evaluation import evaluate_condition
from housingcli.law.charges import INCOME, PRESENT_TAX, VALUE, HomeColumns, YearlyStatute
from housingcli.numerics import Array
from housingcli.parsing.names import name_key

_BLOCK = 1 << 16
"""Working on this many rows at a time keeps temporary arrays in the processor's cache."""


def _blocks(sample: StockSample) -> Iterator[tuple[slice, HomeColumns]]:
    columns = sample.columns
    groups = {**sample.groups, **sample.coded}
    coded = {name_key(name): own.as_codes for name, own in groups.items()}
    numbers = {
        name_key(role.partition(" ")[2]): amounts
        for role, amounts in columns.items()
        if role.startswith((COLUMN, "base "))
    }
    if sample.base is not None:
        numbers[name_key(sample.base)] = columns["base"]
    for start in range(0, sample.weights.size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        value = columns["value"][rows]
        by_role = {
            VALUE: value,
            INCOME: columns["income"][rows] if "income" in columns else np.full(value.size, np.nan),
            PRESENT_TAX: columns["tax"][rows] if "tax" in columns else np.zeros(value.size),
        }
        amounts = {name: column[rows] for name, column in numbers.items()}
        codes = {name: own.of_rows(rows) for name, own in coded.items()}
        yield rows, HomeColumns(by_role, amounts, codes)


def _levies(statutes: Sequence[YearlyStatute], homes: HomeColumns) -> dict[tuple[int, str], Array]:
    """What each home owes, by the statute's place and the levy's name."""
    levies: dict[tuple[int, str], Array] = {}
    for place, statute in enumerate(statutes):
        for levy, amount in statute.static_amounts(homes):
            levies[place, levy] = (
                levies[place, levy] + amount if (place, levy) in levies else amount
            )
    return levies


def levy_amounts(sample: StockSample) -> Array:
    """What each home owes at the data's values, by [levy, home]. It is for a short sample."""
    blocks = [list(_levies(sample.statutes, homes).values()) for _, homes in _blocks(sample)]
    return np.hstack(blocks)


def levy_totals(sample: StockSample) -> dict[tuple[int, str], float]:
    """What each levy of each statute raises at the data's values, in the order of
    `levy_amounts`."""
    totals: dict[tuple[int, str], float] = {}
    for rows, homes in _blocks(sample) if sample.statutes else ():
        weights = np.ascontiguousarray(sample.weights[rows])
        for key, amounts in _levies(sample.statutes, homes).items():
            totals[key] = totals.get(key, 0.0) + float((weights * amounts).sum())
    return totals


def homes_meeting_conditions(sample: StockSample) -> list[Mask]:
    """For each different `where` of a levy that does not depend on the bill, who meets it."""
    charges = (charge for statute in sample.statutes for charge in statute.charges)
    conditions = list(
        dict.fromkeys(c.where for c in charges if c.where is not None and not c.condition_uses_bill)
    )
    masks = [np.empty(sample.weights.size, bool) for _ in conditions]
    for rows, homes in _blocks(sample) if conditions else ():
        for mask, condition in zip(masks, conditions, strict=True):
            mask[rows] = evaluate_condition(condition, homes).holds
    return masks
