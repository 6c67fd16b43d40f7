"""Excel and OpenDocument workbooks. Cells that are numbers are kept apart from cells of text."""

import logging
import zipfile
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from housingcli.data.formats.detection import not_read
from housingcli.data.formats.ods_scan import scan_ods
from housingcli.data.formats.packing import Source
from housingcli.data.formats.sheet_scan import (
    MAX_CELLS,
    MAX_CHARACTERS,
    MAX_SPARSE_CELLS,
    Scan,
    scan_sheet,
)
from housingcli.data.formats.table import AUDITED, Query, RawTable, typed_table
from housingcli.data.text.headers import MAX_HEADER_ROW, count_matches, find_header, numbered
from housingcli.data.text.numbers import unmistakable
from housingcli.errors import InputError, suggest

MAX_BYTES = 1_000_000_000


@dataclass(frozen=True)
class _Sheet:
    name: str
    header_index: int
    header: list[str]
    first_column: int
    size: int
    scan: Scan
    heading: str
    column_ids: list[str]
    """What the library calls each column."""


def _too_large(query: Query, sheet: str, scan: Scan) -> InputError:
    if scan.characters > MAX_CHARACTERS:
        return InputError(
            f"the cells of the sheet '{sheet}' of {query.path.name} hold {scan.characters:,} "
            f"characters of text; the limit is {MAX_CHARACTERS:,}. Delete the columns of long text "
            "that you do not need, or save the table as CSV."
        )
    if not scan.is_sparse:
        return InputError(
            f"the sheet '{sheet}' of {query.path.name} spans {scan.area:,} cells; the limit is "
            f"{MAX_CELLS:,}. Save the table as CSV."
        )
    cells = " and ".join(dict.fromkeys((scan.last_row[1], scan.last_column[1])))
    return InputError(
        f"the sheet '{sheet}' of {query.path.name} reaches to {cells}, so it spans {scan.area:,} "
        f"cells, nearly all empty; the limit for that is {MAX_SPARSE_CELLS:,}. Delete the stray "
        "cell, or save the table as CSV."
    )


def _candidates(query: Query, sheets: list[str]) -> list[str]:
    if (stated := query.options.sheet) is None:
        return sheets
    if found := [name for name in sheets if name.strip().casefold() == stated.strip().casefold()]:
        return found
    hint = suggest(stated, sheets, "sheets")
    raise InputError(f"{query.path.name} has no sheet '{stated}'. {hint}", "data.sheet")


def _choose_sheet(query: Query, book: Any, archive: zipfile.ZipFile | None) -> _Sheet:
    found, refusals = [], []
    for name in _candidates(query, book.sheet_names):
        if (scan := scan_sheet(archive, name)).is_too_large:
            refusals.append(_too_large(query, name, scan))
            continue
        top = book.load_sheet(
            name, header_row=None, skip_rows=0, n_rows=MAX_HEADER_ROW, dtypes="string"
        )
        rows = [[cell or "" for cell in row] for row in top.to_polars().rows()]
        index = find_header(rows, query.header_names, query.options.header_row)
        if index < len(rows):
            first = top.selected_columns[0].absolute_index
            heading = " ".join(cell for row in rows[:index] for cell in row if cell)
            size = top.total_height * top.width
            ids = [column.name for column in top.selected_columns]
            found.append(_Sheet(name, index, rows[index], first, size, scan, heading, ids))
    wanted = query.header_names
    complete = [
        s.name for s in found if query.names and count_matches(s.header, wanted) == len(wanted)
    ]
    if refusals and not complete:
        raise refusals[0]
    if not found:
        raise InputError(f"{query.path.name} holds no data.")
    if len(complete) > 1:
        raise InputError(
            f"the sheets {', '.join(complete)} all have the columns. Name one.", "data.sheet"
        )
    return max(found, key=lambda sheet: (count_matches(sheet.header, query.names), sheet.size))


def _columns(query: Query, book: Any, sheet: _Sheet, named: dict[str, int]) -> dict[int, pl.Series]:
    import fastexcel

    places = sorted(set(named.values()))
    typed = {place for name, place in named.items() if not name.startswith(AUDITED)}
    # One column of mixed cells would have the whole sheet loaded three more times.
    as_text = {sheet.column_ids[place]: "string" for place in places if place not in typed}

    def load(**options: object) -> list[pl.Series]:
        body = book.load_sheet(
            sheet.name,
            header_row=None,
            skip_rows=sheet.header_index + 1,
            n_rows=query.most_rows,
            use_columns=lambda column: column.index in places,
            **options,
        )
        return list(body.to_polars())

    try:
        strict = load(schema_sample_rows=None, dtype_coercion="strict", dtypes=as_text or None)
        return dict(zip(places, strict, strict=True))
    except fastexcel.UnsupportedColumnTypeCombinationError:
        views = [load(dtypes=kind) for kind in ("string", "float", "boolean")]
    columns = {}
    for place, text, number, truth in zip(places, *views, strict=True):
        # Text of digits can be had as a number too, but only a true number as a truth value.
        is_number = truth.is_not_null() & number.is_not_null() & ~text.is_in(["true", "false"])
        is_number = is_number.fill_null(False)
        is_pure = is_number.sum() == text.count()
        columns[place] = number if is_pure else unmistakable(number).zip_with(is_number, text)
    return columns


def _archive(query: Query, source: Source, content: bytes) -> zipfile.ZipFile | None:
    if not content.startswith(b"PK"):  # an xls file may hold a zipped theme, further in
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise not_read(query.path.name, "a workbook with a password", "Save it without one.")
        return None
    archive = source.stack.enter_context(zipfile.ZipFile(source.on_disk()))
    _require_within_limit(query, sum(member.file_size for member in archive.infolist()))
    return archive


def _require_within_limit(query: Query, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{query.path.name} unpacks to more than {MAX_BYTES:,} bytes, the limit for a "
            "workbook. Save it as CSV."
        )


def _require_ods_to_fit(query: Query, archive: zipfile.ZipFile | None) -> None:
    """All sheets of an OpenDocument workbook are loaded together, whichever of them is wanted."""
    scans = scan_ods(archive)
    for name, scan in scans.items():
        if scan.is_too_large:
            raise _too_large(query, name, scan)
    area = sum(scan.area for scan in scans.values())
    characters = sum(scan.characters for scan in scans.values())
    if area > MAX_CELLS or characters > MAX_CHARACTERS:
        raise InputError(
            f"the sheets of {query.path.name} together pass the limit of {MAX_CELLS:,} cells or "
            f"{MAX_CHARACTERS:,} characters of text. Save the table as CSV."
        )


def read_workbook(query: Query, source: Source) -> RawTable:
    logging.getLogger("fastexcel").setLevel(logging.ERROR)  # it remarks on every empty column
    import fastexcel

    path = source.on_disk()
    _require_within_limit(query, path.stat().st_size)
    content = path.read_bytes()
    archive = _archive(query, source, content)
    _require_ods_to_fit(query, archive)
    book = fastexcel.read_excel(content)
    sheet = _choose_sheet(query, book, archive)
    if query.starts_with_data(sheet.header):
        query = replace(query, by_number=True)
    if query.by_number:
        sheet = replace(sheet, header_index=-1, header=numbered(sheet.header))
    hint = f" That is the sheet '{sheet.name}'; data.sheet chooses another."
    places = query.places(sheet.header, hint)
    for name in query.names:
        if sheet.scan.lacks_values(sheet.first_column + places[name]):
            raise InputError(
                f"the formulas in the column {name} of {query.path.name} have no stored values. "
                "Open the workbook in Excel or LibreOffice, recalculate, and save it.",
                query.names[name],
            )
    columns = _columns(query, book, sheet, places)
    table = typed_table({n: columns[place] for n, place in places.items()}, sheet.header_index + 2)
    table.has_mixed_cells, table.heading = True, sheet.heading
    table.sheets = tuple(book.sheet_names)
    names = "" if query.by_number else f", with column names in row {sheet.header_index + 1}"
    table.notes.append(f"Read the sheet '{sheet.name}'{names}.")
    return table
