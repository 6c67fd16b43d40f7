"""A register of sales, as a sample in which equal rows are counted once."""

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.data.cleaning.cleaner import CleanRows
from housingcli.data.formats.table import RawTable
from housingcli.data.request import Files
from housingcli.data.sales import buyers, segments
from housingcli.data.sales.dates import (
    MONTHS_IN,
    MOST_MONTHS_AT_ONE_LEVEL,
    months_touched,
    years_covered,
)
from housingcli.data.sales.price_index import base_level, month_number, relative_levels
from housingcli.data.sales.register_rows import DAY, ORDINAL_OF_1970, RegisterCleaner
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import DataReport, Groups, Sample
from housingcli.errors import InputError
from housingcli.numerics import Array, IntArray


def _sorted(columns: list[Array]) -> list[Array]:
    if len(columns) == 1:
        columns[0].sort()
        return columns
    if len(columns) == 2:  # Complex numbers sort by both parts, and in place.
        pairs = np.empty(columns[0].size, dtype=complex)
        pairs.real, pairs.imag = columns
        columns.clear()
        pairs.sort()
        return [pairs.real, pairs.imag]
    order = np.lexsort(columns[::-1])
    return [column[order] for column in columns]


def _counted(columns: list[Array]) -> tuple[IntArray, list[Array]]:
    """How often each different row comes, and those rows in rising order."""
    columns = _sorted(columns)
    differs = np.logical_or.reduce([column[1:] != column[:-1] for column in columns])
    starts = np.flatnonzero(np.append(True, differs))
    return np.diff(starts, append=columns[0].size), [column[starts] for column in columns]


def _kinds(
    groups: Groups | None, options: SalesFile, remarks: RawTable
) -> tuple[list[str], NDArray[np.int8] | None]:
    """The kinds of buyer in order, and each row's place among them if the file names them."""
    if groups is None:
        return [buyers.kind_of(None, options)], None
    labels: list[str | None] = list(groups.names)
    if groups.codes.min() < 0:  # The code of a blank, -1, picks the last label.
        labels.append(None)
        remarks.notes.append(f"A blank {options.buyer} is a standard buyer.")
    remarks.warnings += buyers.unmatched_kinds(labels, options)
    own = [buyers.kind_of(label, options) for label in labels]
    kinds = sorted(set(own))
    buyers.check_kinds(kinds, options)
    return kinds, np.array([kinds.index(kind) for kind in own], dtype=np.int8)[groups.codes]


def _segments(groups: Groups, column: str) -> tuple[list[str], NDArray[np.int16]]:
    """Return the segments in order, and each row's place among them."""
    labels: list[str | None] = list(groups.names)
    if groups.codes.min() < 0:  # The code of a blank, -1, picks the last label.
        labels.append(None)
    name_of = segments.segment_names(labels, column)
    names = segments.in_order(name_of.values())
    places = np.array([names.index(name_of[label]) for label in labels], dtype=np.int16)
    return names, places[groups.codes]


def _relative_index(cleaner: RegisterCleaner, clean: CleanRows, base_year: int) -> Array:
    """Each row's level of the price index, over the level in the base year."""
    index, days = cleaner.sales.price_index, cleaner.rows.cells[DAY]
    assert index is not None
    dates = (days - ORDINAL_OF_1970).cast(pl.Date)
    months = 12 * dates.dt.year() + dates.dt.month().cast(pl.Int32) + month_number(0, 0)
    if isinstance(index, str):
        levels = clean.amounts.pop("price_index")
        pairs = pl.DataFrame({"month": months, "level": levels}).drop_nulls().unique()
        by_month = pairs.sort("level").group_by("month").mean()
        return levels / base_level(dict(by_month.rows()), base_year)
    distinct, span = months.unique().sort(), max(MONTHS_IN[cleaner.precision], 1)
    relative = relative_levels(index, distinct.to_list(), base_year, span)
    return months.replace_strict(distinct, pl.Series(relative)).to_numpy(writable=True)


def _days_with_sales(cleaner: RegisterCleaner) -> list[int]:
    days = cleaner.rows.cells.get(DAY)
    found: set[int] = set()
    for chunk in [] if days is None else days.drop_nulls().get_chunks():
        if (ordinals := chunk.to_numpy()).size:
            first = ordinals.min()
            found.update((np.flatnonzero(np.bincount(ordinals - first)) + first).tolist())
    return sorted(found)


def _with_remarks(report: DataReport, remarks: RawTable, options: SalesFile) -> DataReport:
    lost = sum(report.dropped.get(reason, 0) for reason in ("with no price", "with no date"))
    if not options.nominal_up_to:  # With that key, the user has said that such prices are no sales.
        lost += report.dropped.get("with a price of zero or less", 0)
    if lost > 0.01 * report.rows_read:
        lacking = "price or date" if "with no date" in report.dropped else "price"
        remarks.warnings.append(
            f"{lost:,} rows have no usable {lacking}, and are missing from every total. If they "
            "paid tax, anchor to total receipts with calibration.receipts."
        )
    return replace(
        report,
        notes=(*report.notes, *remarks.notes),
        warnings=(*report.warnings, *remarks.warnings),
    )


def read_register(files: Files, options: SalesFile) -> Sample:
    cleaner = RegisterCleaner(files, options)
    clean, remarks = cleaner.read(), RawTable({}, pl.Series())
    days, precision = _days_with_sales(cleaner), cleaner.precision
    years = options.years or years_covered(days, clean.report.rows_used, precision, remarks)
    first, last = (date.fromordinal(days[end]) if days else None for end in (0, -1))
    base_year = None
    if options.price_index is not None:
        if last is None:
            raise InputError(f"{options.date} is blank in every row used.", "data.date")
        base_year = options.base_year or last.year
        clean.amounts["price_index"] = _relative_index(cleaner, clean, base_year)
        remarks.notes.append(f"Prices are brought to those of {base_year} (data.price_index).")
    elif (
        first
        and last
        and (months := months_touched(first, last, precision)) > MOST_MONTHS_AT_ONE_LEVEL
    ):
        remarks.warnings.append(
            f"The prices of {months} months are pooled as they are, which understates revenue if "
            "prices rose. Give data.price_index, or choose a period with data.since and data.until."
        )
    cleaner.rows.cells.clear()
    kinds, kind_of_row = _kinds(clean.groups.pop("buyer", None), options, remarks)
    roles: list[str] = [
        role for role in ("price", "weight", "price_index") if role in clean.amounts
    ]
    # A cell holds the sales to one kind of buyer in one segment.
    cell_of_row: NDArray[np.integer] | None = kind_of_row
    segment_names: list[str] = []
    if options.segment:
        segment_names, segment_of_row = _segments(clean.groups.pop("segment"), options.segment)
        cell_of_row = segment_of_row * len(kinds) + (0 if kind_of_row is None else kind_of_row)
    if cell_of_row is None:
        cells = [0]
        parts = [_counted([clean.amounts.pop(role) for role in roles])]
    else:
        cells = np.unique(cell_of_row).tolist() if options.segment else list(range(len(kinds)))
        masks = (cell_of_row == cell for cell in cells)
        parts = [_counted([clean.amounts[role].compress(rows) for role in roles]) for rows in masks]
        clean.amounts.clear()
    repeats = np.concatenate([counts for counts, _ in parts])
    columns = {role: np.concatenate([part[n] for _, part in parts]) for n, role in enumerate(roles)}
    sizes = [counts.size for counts, _ in parts]
    columns["buyer"] = np.repeat([float(cell % len(kinds)) for cell in cells], sizes)
    if options.segment:
        columns["segment"] = np.repeat([float(cell // len(kinds)) for cell in cells], sizes)
    weights = repeats * columns.pop("weight", 1.0) / years
    report = _with_remarks(clean.report, remarks, options)
    sample = Sample(columns, weights, report, None, repeats, tuple(kinds), first, last, base_year)
    return replace(sample, segments=tuple(segment_names))
