"""The limits of each row's band, from labels or from columns of limits."""

import math
import re
from collections.abc import Sequence

import polars as pl

from housingcli.data.cleaning.codes import shown
from housingcli.data.cleaning.rows import Rows, blanked
from housingcli.data.tables.letters import lettered_bands
from housingcli.data.tables.request import TableFile
from housingcli.data.text.band_labels import band_of, limit_of, without_footnotes
from housingcli.errors import InputError

Limits = tuple[float, float]
ZERO: Limits = (0.0, 0.0)
"""The band of things that changed hands for nothing."""


def _column_of_limits(rows: Rows, name: str, scale: float) -> list[float | None]:
    cells = rows.cells[name]
    if cells.dtype == pl.String:
        rows.cells[name] = blanked(cells, cells.str.contains(r"^\D*$|\d\s*[kKmMbB]|[<>+]"))
    pairs = zip(rows.numbers(name), cells, strict=True)
    rows.cells[name] = cells
    return [
        x * scale if x is not None else limit_of(cell) if isinstance(cell, str) else None
        for x, cell in pairs
    ]


def _from_columns(rows: Rows, options: TableFile, sets: Sequence[object]) -> list[Limits | None]:
    lows = _column_of_limits(rows, options.above or "", options.scale.get("above", 1))
    if options.up_to:
        highs = _column_of_limits(rows, options.up_to, options.scale.get("up_to", 1))
    else:  # Each band ends where the next of its set begins.
        starts: dict[object, list[float]] = {own: [] for own in sets}
        for own, low in zip(sets, lows, strict=True):
            starts[own] += [] if low is None else [low]
        highs = [
            min((x for x in starts[own] if low is not None and x > low), default=None)
            for own, low in zip(sets, lows, strict=True)
        ]
    return [
        None if low is None and high is None else (low or 0.0, math.inf if high is None else high)
        for low, high in zip(lows, highs, strict=True)
    ]


def _is_zero(label: str) -> bool:
    words = (
        r"(exactly )?\W*(0+([.,]0+)?|nil|zero|no)\W*( ?(consideration|value|price|eur|gbp|usd))?"
    )
    return bool(re.fullmatch(words, without_footnotes(label)))


def _from_letters(rows: Rows, options: TableFile, label: str) -> list[Limits | None]:
    cells = [None if cell is None else shown(cell) for cell in rows.values(label)]
    bands = lettered_bands(filter(None, cells), options.band_limits)
    counts = rows.cells[next(iter(rows.amounts))]
    for row, (cell, count) in enumerate(zip(cells, counts, strict=True)):
        if cell in bands and bands[cell] is None and count:
            reason = f"has no limit for '{cell}', which is not empty ({rows.place_of_row(row)})."
            raise InputError(reason, "data.band_limits")
    limits = [bands.get(cell or "") for cell in cells]
    scale = options.scale.get("band", 1)
    return [band and (band[0] * scale, band[1] * scale) for band in limits]


def limits_of(
    rows: Rows, options: TableFile, label: str, sets: Sequence[object]
) -> list[Limits | None]:
    """None for a row that names no band. `sets` says to which set of bands each row belongs."""
    cells = rows.text(label).to_list()
    if options.band_limits:
        return _from_letters(rows, options, label)
    found = [band_of(cell) if cell else None for cell in cells]
    if options.above and (options.up_to not in (None, options.above) or not any(found)):
        return _from_columns(rows, options, sets)
    found = [
        band or (ZERO if c and _is_zero(c) else None) for c, band in zip(cells, found, strict=True)
    ]
    for cell, band in zip(cells, found, strict=True):
        if band is None and cell and any(map(str.isdigit, without_footnotes(cell))):
            raise InputError(
                f"{rows.place(label, cell)}: '{cell[:60]}' is no band. Write "
                "'250,001 to 500,000', 'under 125k' or 'over 2m', or leave it out with data.where. "
                "For lettered or numbered bands, give data.band_limits."
            )
    scale = options.scale.get("above" if options.above else "band", 1)
    return [band and (band[0] * scale, band[1] * scale) for band in found]
