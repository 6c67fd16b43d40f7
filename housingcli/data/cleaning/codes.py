"""Matching a column against codes: as numbers, as text, by value label, or by range."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from housingcli.data.request import Code, Interval
from housingcli.data.text.headers import tidy


def _as_number(code: object) -> float | None:
    text = tidy(str(code))
    try:
        return float({"true": "1", "false": "0"}.get(text, text))
    except ValueError:
        return None


def _as_stored(number: float) -> tuple[float, float]:
    """Stata's `float` holds 1.1 as 1.10000002, and so does any file converted from it."""
    return number, number if number % 1 == 0 or abs(number) > 1e7 else float(np.float32(number))


def lenient_numbers(column: pl.Series) -> pl.Series:
    """Codes as numbers, null where they are not: `01`, `1.0` and `1,0` are all one."""
    if column.dtype == pl.String:
        column = column.replace({"true": "1", "false": "0"}).str.replace(r",(\d\d?)$", ".${1}")
    return column.cast(pl.Float64, strict=False)


def match_each(
    column: pl.Series,
    numbers: pl.Series,
    codes: Sequence[Code | Interval],
    labels: Mapping[object, str],
) -> list[pl.Series]:
    """For each code, the rows that have it."""
    found = []
    for code in codes:
        if isinstance(code, Interval):
            low = -float("inf") if code.min is None else min(_as_stored(code.min))
            high = float("inf") if code.max is None else max(_as_stored(code.max))
            rows = numbers.is_between(low, high)
        else:
            word = tidy(str(code))
            same = [code, *(value for value, label in labels.items() if tidy(label) == word)]
            given = [x for x in map(_as_number, same) if x is not None]
            rows = numbers.is_in([x for number in given for x in _as_stored(number)] or [np.inf])
            if column.dtype == pl.String:
                words = {tidy(str(value)) for value in same}
                texts = column.filter(numbers.is_null()).drop_nulls().unique()
                rows = rows.fill_null(False) | column.is_in(
                    pl.Series([t for t in texts if tidy(t) in words], dtype=pl.String).implode()
                )
        found.append(rows.fill_null(False))
    return found


def any_of(masks: Sequence[pl.Series]) -> pl.Series:
    return pl.select(pl.any_horizontal(*masks)).to_series()


def shown(cell: object) -> str:
    """A cell as text, with no decimals on a whole number."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def describe_values(column: pl.Series, labels: Mapping[object, str]) -> str:
    """The commonest values, for a message about a code that matched nothing."""
    counts = (
        column.drop_nulls()
        .alias("value")
        .value_counts()
        .sort("count", "value", descending=[True, False])
    )
    shown = [
        f"{f'{value:.7g}' if isinstance(value, float) else str(value)[:30]}"
        + (f" ({labels[value]})" if value in labels else "")
        for value in counts["value"][:8]
    ]
    return ", ".join(shown) + (", ..." if counts.height > 8 else "") or "blank throughout"
