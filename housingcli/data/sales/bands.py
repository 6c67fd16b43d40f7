"""A table of sales by price band, as it is published."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import polars as pl

from housingcli.data.formats.dispatch import file_hash, read_table
from housingcli.data.formats.table import Query
from housingcli.data.reader import Rows
from housingcli.data.sales import labels
from housingcli.data.sales.request import MAX_BANDS, SalesFile
from housingcli.data.sales.rounding import mean_inside, rounding_unit
from housingcli.data.sample import DataReport, Sample
from housingcli.data.text.band_labels import band_of, limit_of
from housingcli.errors import InputError

_AMOUNTS = ("sales", "value", "receipts")
_COARSEST_COUNT = 100
"""Counts that all end in more zeros than this are taken to be round by chance."""


@dataclass(frozen=True)
class BandRow:
    place: str
    label: object
    """The buyer, as the file has it."""
    above: float
    up_to: float
    sales: float
    value: float = math.nan
    receipts: float = math.nan

    @property
    def text(self) -> str:
        top = f"to {self.up_to:,.10g}" if math.isfinite(self.up_to) else "and over"
        return f"{self.above:,.10g} {top}"


def short_table(query: Query, options: SalesFile) -> Rows:
    """The selected rows of a table that is short enough to be a published one."""
    table = read_table(query)
    rows = Rows(table, options.request(), query.path.name)
    rows.drop_clutter()
    if options.buyer:  # a merged cell names its buyer once
        rows.cells[options.buyer] = rows.cells[options.buyer].forward_fill()
    rows.blank_out_missing()
    rows.select()
    if rows.lines.len() > MAX_BANDS:
        raise InputError(
            f"{rows.file} has more than {MAX_BANDS} rows, the limit for a table. Select some with "
            "data.where; if each row is one sale, name data.price in place of the bands."
        )
    return rows


def _limits_in_columns(rows: Rows, options: SalesFile) -> list[tuple[float, float] | None]:
    def column(role: str) -> list[float | None]:
        name = options.columns[role]
        cells = rows.cells[name]
        if cells.dtype == pl.String:
            worded = cells.str.contains(r"^\D*$|\d\s*[kKmMbB]|[<>+]").fill_null(False)
            rows.cells[name] = cells.set(worded, None)
        pairs = zip(rows.numbers([name])[name], cells, strict=True)
        rows.cells[name], scale = cells, options.scale.get(role, 1)
        return [
            x * scale if x is not None else limit_of(cell) if isinstance(cell, str) else None
            for x, cell in pairs
        ]

    lows = column("above")
    if options.up_to:
        highs = column("up_to")
    else:  # each band ends where the buyer's next begins
        buyers = rows.cells[options.buyer].to_list() if options.buyer else [None] * len(lows)
        starts = [(buyer, low) for buyer, low in zip(buyers, lows, strict=True) if low is not None]
        highs = [
            min((x for b, x in starts if b == buyer and low is not None and x > low), default=None)
            for buyer, low in zip(buyers, lows, strict=True)
        ]
    return [
        None if low is None and high is None else (low or 0.0, math.inf if high is None else high)
        for low, high in zip(lows, highs, strict=True)
    ]


def _limits(rows: Rows, options: SalesFile) -> list[tuple[float, float] | None]:
    role = "band" if options.band else "above"
    cells = rows.cells[options.columns[role]].cast(pl.String).to_list()
    found = [band_of(cell) if cell else None for cell in cells]
    if not options.band and (options.up_to not in (None, options.above) or not any(found)):
        return _limits_in_columns(rows, options)
    for cell, band in zip(cells, found, strict=True):
        if band is None and cell and any(map(str.isdigit, cell)):
            raise InputError(
                f"{rows.place(options.columns[role], cell)}: '{cell[:60]}' is no band. Write "
                "'250,001 to 500,000', 'under 125k' or 'over 2m', or leave it out with data.where."
            )
    scale = options.scale.get(role, 1)
    return [band and (band[0] * scale, band[1] * scale) for band in found]


def _set_aside_totals(rows: Rows, options: SalesFile) -> list[float]:
    """Drops remarks and labelled totals, and gives the sales that those totals state."""
    columns = options.columns
    figures = [rows.cells[columns[role]] for role in _AMOUNTS if role in columns]
    is_blank = pl.select(pl.all_horizontal(*(cells.is_null() for cells in figures))).to_series()
    if options.up_to is None:
        first = rows.cells[options.band or options.above or ""].cast(pl.String)
        is_band = pl.Series(
            [bool(c and len(c) < 50 and band_of(c)) for c in first], dtype=pl.Boolean
        )
        is_blank &= ~is_band
    else:
        is_blank &= rows.cells[options.up_to].is_null()
    rows.drop(is_blank, "holding only a remark", harmless=True)
    rows.cells |= rows.numbers([columns[role] for role in _AMOUNTS if role in columns])
    total = np.zeros(rows.lines.len(), dtype=bool)
    for role in columns.keys() - _AMOUNTS:
        marked = np.array([labels.is_total(cell) for cell in rows.cells[columns[role]]], dtype=bool)
        total |= marked & ~marked.all()
    sales, of_everyone = rows.cells[columns["sales"]].filter(total), total.sum() == 1
    rows.drop(pl.Series(total), "holding totals", harmless=True)
    return sales.drop_nulls().to_list() if of_everyone else []


def _matches(total: float, parts: Sequence[float], unit: float) -> bool:
    return abs(total - sum(parts)) <= unit * (len(parts) + 1) / 2 + 1e-3 * total


def _band_rows(rows: Rows, options: SalesFile) -> tuple[list[BandRow], float]:
    """Also the unit to which sales are rounded."""
    totals, size = _set_aside_totals(rows, options), rows.lines.len()
    cells = {role: rows.cells[name].to_list() for role, name in options.columns.items()}
    buyers = [
        rows.table.labels.get(options.buyer or "", {}).get(b, b)
        for b in cells.get("buyer", [None] * size)
    ]
    bands, unbanded = list[BandRow](), list[BandRow]()
    for index, limits in enumerate(_limits(rows, options)):
        place, amounts = f"{rows.file}, {rows.table.row_word} {rows.lines[index]}", []
        for role in _AMOUNTS:
            amount = cells[role][index] if role in cells else math.nan
            if (amount is None and limits) or (amount or 0) < 0:
                found = "blank" if amount is None else "negative"
                raise InputError(f"{place}: {options.columns[role]} is {found}; give a figure.")
            amounts.append(amount or 0.0)
        row = BandRow(place, buyers[index], *(limits or (0, math.inf)), *amounts)
        (bands if limits else unbanded).append(row)
    if not bands:
        raise InputError(f"no row of {rows.file} names a price band.")
    unit = rounding_unit((band.sales for band in bands), _COARSEST_COUNT)
    every = [band.sales for band in bands]
    for row in unbanded:
        own = [band.sales for band in bands if band.label == row.label]
        others = [other.sales for other in unbanded if other is not row]
        if any(
            parts and _matches(row.sales, parts, unit) for parts in (own, every, every + others)
        ):
            rows.dropped["holding totals"] += 1
            continue
        rows.dropped["with no price band"] += 1
        totals = [total - row.sales for total in totals]
        rows.table.warnings.append(
            f"{row.place}: {row.sales:,.10g} sales have no price band, and are left out, with any "
            "receipts on them. Give them limits, or select the other rows with data.where."
        )
    rows.table.warnings += [
        f"The bands of {rows.file} add up to {sum(every):,.10g} sales, but its row of totals has "
        f"{total:,.10g}. Is a band missing?"
        for total in totals
        if not _matches(total, every, unit)
    ]
    return bands, unit


def _joined(bands: list[BandRow], slack: float) -> list[BandRow]:
    """One buyer's bands in order. Of limits one unit apart, as 250,000 and 250,001, the rounder."""
    ordered = sorted(bands, key=lambda band: (band.above, band.up_to))
    for band in ordered:
        if not 0 <= band.above < band.up_to or (band.above == 0 and math.isinf(band.up_to)):
            raise InputError(f"{band.place}: {band.text} is no band: it needs two rising limits.")
    for index in range(len(ordered) - 1):
        lower, upper = ordered[index : index + 2]
        both = f"{lower.text} ({lower.place.rpartition(', ')[2]}) and {upper.text}"
        if upper.above < lower.up_to:
            advice = "Leave out subtotals with data.where."
            if (upper.above, upper.up_to) == (lower.above, lower.up_to):
                advice = "Name the column that tells them apart in data.buyer or data.where."
            raise InputError(f"{upper.place}: the bands {both} overlap. {advice}")
        if upper.above - lower.up_to > slack:
            raise InputError(
                f"{upper.place}: the bands {both} leave a gap. If nothing sold there, add a band "
                "with 0 sales."
            )
        limit = max(lower.up_to, upper.above, key=lambda x: rounding_unit([x], x))
        ordered[index : index + 2] = replace(lower, up_to=limit), replace(upper, above=limit)
    return ordered


def unit_factor(bands: Sequence[BandRow]) -> float:
    """The power of ten by which values must be multiplied for their means to be in their bands."""
    closed = [b for b in bands if b.sales > 0 and b.value > 0 and math.isfinite(b.up_to)]
    ratios = [(b.above + b.up_to) / 2 / (b.value / b.sales) for b in closed]
    return 10.0 ** round(math.log10(np.median(ratios))) if ratios else 1.0


def _with_means_inside(
    bands: list[BandRow], sales_unit: float, options: SalesFile, notes: list[str]
) -> list[BandRow]:
    scale = options.scale.get("value", 1)
    if (factor := unit_factor(bands)) != 1:
        band = max(bands, key=lambda band: band.sales)
        raise InputError(
            f"{band.place}: the mean price comes to {band.value / band.sales:,.4g} in the band "
            f"{band.text}, so the columns are in different units. If the limits and the sales are "
            f"whole, write data.scale: {{value: {scale * factor:.0e}}}, and likewise for receipts.",
            "data.value",
        )
    figures = [band.value / scale for band in bands]
    value_unit, inside = scale * rounding_unit(figures, max(figures) / 50), []
    for band in bands:
        mean = mean_inside((band.above, band.up_to), band.sales, band.value, sales_unit, value_unit)
        found = (
            f"{band.place}: {band.sales:,.10g} sales worth {band.value:,.0f} have a mean of "
            f"{band.value / band.sales:,.0f}"
        )
        if mean is None:
            raise InputError(
                f"{found}, outside the band {band.text}. Rounding sales to {sales_unit:,.10g} and "
                f"values to {value_unit:,.10g} cannot explain that; check the row."
            )
        if mean != band.value / band.sales:
            notes.append(
                f"{found}, not inside the band {band.text}. Rounding can explain that, so "
                f"{mean:,.0f} is used."
            )
        inside.append(replace(band, value=mean * band.sales))
    return inside


def as_sample(bands: Sequence[BandRow], rows: Rows, query: Query, options: SalesFile) -> Sample:
    """Equal bands are added up where `data.kinds` pools their buyers."""
    pooled: dict[tuple[str, float, float], list[BandRow]] = {}
    for band in bands:
        key = labels.kind_of(band.label, options), band.above, band.up_to
        pooled.setdefault(key, []).append(band)
    keys = sorted(pooled)
    for lower, upper in pairwise(keys):
        if lower[0] == upper[0] and upper[1] < lower[2]:
            raise InputError(f"pools buyers with different bands as {lower[0]}.", "data.kinds")
    kinds = sorted({key[0] for key in keys})
    labels.check_kinds(kinds, options)
    rows.table.warnings += labels.unmatched_kinds({band.label for band in bands}, options)
    sales, value, receipts = (
        np.array([sum(getattr(band, role) for band in pooled[key]) for key in keys])
        / (options.years or 1)
        for role in _AMOUNTS
    )
    columns = {
        "buyer": np.array([kinds.index(key[0]) for key in keys], dtype=float),
        "above": np.array([key[1] for key in keys]),
        "up_to": np.array([key[2] if math.isfinite(key[2]) else math.nan for key in keys]),
        "mean_price": value / sales,
        "receipts": receipts,
    }
    remarks = tuple(rows.table.notes), tuple(rows.table.warnings)
    used, dropped = rows.read - rows.dropped.total(), dict(rows.dropped)
    report = DataReport(rows.file, file_hash(query), rows.read, used, dropped, *remarks)
    return Sample(columns, sales, report, buyers=tuple(kinds))


def published_bands(query: Query, options: SalesFile) -> tuple[list[BandRow], float, Rows]:
    """The bands that have sales, scaled, and the unit to which those are rounded."""
    rows = short_table(query, options)
    found, sales_unit = _band_rows(rows, options)
    scale = {role: options.scale.get(role, 1.0) for role in _AMOUNTS}
    slack = max(options.scale.get(role, 1.0) for role in ("band", "above", "up_to"))
    bands = []
    for label in dict.fromkeys(band.label for band in found):
        for band in _joined([band for band in found if band.label == label], slack):
            scaled = [getattr(band, role) * scale[role] for role in _AMOUNTS]
            if band.sales > 0:
                bands.append(BandRow(band.place, label, band.above, band.up_to, *scaled))
            elif band.value > 0 or band.receipts > 0:
                rows.table.warnings.append(
                    f"{band.place}: the band {band.text} has money but no sales, and is left out. "
                    "If its sales were rounded to 0, put in an estimate."
                )
    if not bands:
        raise InputError(f"{rows.file} holds no sales.")
    return bands, sales_unit * scale["sales"], rows


def read_bands(query: Query, options: SalesFile) -> Sample:
    bands, sales_unit, rows = published_bands(query, options)
    if options.value:
        bands = _with_means_inside(bands, sales_unit, options, rows.table.notes)
    return as_sample(bands, rows, query, options)
