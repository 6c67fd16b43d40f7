"""The price index that brings a register of several years to the prices of one."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from housingcli.errors import InputError
from housingcli.numerics import Array
from housingcli.parsing.rates import parse_number, parse_rate

_PERIOD = re.compile(r"([12]\d{3})(?:[-/ ]?q([1-4])|[-/m]?(0?[1-9]|1[0-2])(?:-01)?)?", re.I | re.A)
_MOST_GROWTH = 1.0


def month_number(year: int, month: int) -> int:
    """Months are counted from January of the year 0."""
    return 12 * year + month - 1


def months_of(period: str) -> range:
    """The months of a year (2024), a quarter (2024-Q2) or a month (2024-04)."""
    found = _PERIOD.fullmatch(period.strip())
    if not found:
        raise InputError(f"'{period}' is no year, quarter or month, such as 2024, 2024-Q2, 2024-04")
    year, quarter, month = (int(part or 0) for part in found.groups())
    first, length = (3 * quarter - 2, 3) if quarter else (month, 1) if month else (1, 12)
    return range(month_number(year, first), month_number(year, first) + length)


def _checked_levels(given: Mapping[object, object]) -> dict[str, float]:
    levels = {str(period): parse_number(level) for period, level in given.items()}
    if not levels or min(levels.values()) <= 0:
        raise InputError("must give a level above zero for each period: {2023: 100, 2024: 104}")
    months = [month for period in levels for month in months_of(period)]
    if len(set(months)) < len(months):
        raise InputError("has periods that overlap. Give years, or quarters, or months")
    return levels


def _as_index(given: object) -> dict[str, float] | float | str:
    if isinstance(given, Mapping):
        return _checked_levels(given)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError("must be levels by year or month, a column's name, or a rate such as 5%")
    if isinstance(given, int) and given > 0:
        return str(given)  # In a file with no header, columns go by number.
    if isinstance(given, str) and not re.fullmatch(r"[-+]?(\d*\.\d+|[\d.]+ ?%)", given.strip()):
        return given
    growth = parse_rate(given)
    if not -0.5 <= growth <= _MOST_GROWTH:
        raise InputError("as a rate of growth, must be from -50% to 100% a year")
    return growth


PriceIndex = Annotated[
    dict[str, float] | float | str,
    BeforeValidator(_as_index, json_schema_input_type=dict[str, float] | float | str),
]
"""Levels by period, a yearly rate of growth, or the name of a column of levels."""


def _levels_by_month(index: Mapping[str, float]) -> dict[int, float]:
    return {month: level for period, level in index.items() for month in months_of(period)}


def _mean_level(levels: Mapping[int, float], first: int, span: int) -> float | None:
    """The mean level over those of the `span` months from `first` that have one."""
    known = [levels[month] for month in range(first, first + span) if month in levels]
    return float(np.mean(known)) if known else None


def base_level(levels: Mapping[int, float], base_year: int) -> float:
    """The index's level in the base year, from its levels by month."""
    level = _mean_level(levels, month_number(base_year, 1), 12)
    if level is None:
        raise InputError(
            f"the price index has no level for {base_year}. It runs from {min(levels) // 12} to "
            f"{max(levels) // 12}.",
            "data.base_year",
        )
    return level


def relative_levels(
    index: Mapping[str, float] | float, months: Sequence[int], base_year: int, span: int
) -> Array:
    """The index in the periods of `span` months that start in `months`, over the base year's."""
    if not isinstance(index, Mapping):
        years = (np.array(months) + span / 2) / 12 - (base_year + 0.5)
        return np.asarray((1 + index) ** years, dtype=float)
    levels = _levels_by_month(index)
    found = [_mean_level(levels, month, span) for month in months]
    if absent := [month for month, level in zip(months, found, strict=True) if level is None]:
        first, last = (
            f"{month // 12}" if span == 12 else f"{month // 12}-{month % 12 + 1:02}"
            for month in (min(absent), max(absent))
        )
        when = f"in {first}" if first == last else f"from {first} to {last}"
        raise InputError(
            f"has no level for sales {when}. Extend the index, or leave those sales out with "
            "data.since and data.until.",
            "data.price_index",
        )
    return np.asarray(np.array(found, dtype=float) / base_level(levels, base_year))
