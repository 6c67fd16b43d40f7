"""Telling a file's format from its content, and reading the formats that carry their own types."""

import hashlib
import zipfile
from typing import Any

import polars as pl

from housingcli.data.delimited import MAX_BYTES, read_delimited
from housingcli.data.headers import MAX_HEADER_ROW, count_matches, find_header, numbered
from housingcli.data.table import Query, RawTable
from housingcli.errors import InputError, suggest

MAX_ROWS = 50_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000


def _check_rows(query: Query, rows: int | None) -> None:
    if rows is not None and rows > MAX_ROWS:
        raise InputError(f"{query.path.name} has {rows:,} rows; the limit is {MAX_ROWS:,}.")


def _typed(frame: pl.DataFrame, names: dict[str, str], first_row: int = 1) -> RawTable:
    columns = {}
    for name, own_name in names.items():
        column = frame[own_name]
        if column.dtype.is_nested() or column.dtype == pl.Binary:
            column = pl.repeat("(not a plain value)", frame.height, eager=True)
        columns[name] = column if column.dtype.is_numeric() else column.cast(pl.String)
    return RawTable(columns, pl.int_range(first_row, first_row + frame.height, eager=True))


def _own_names(query: Query, header: list[str]) -> dict[str, str]:
    return {name: header[place] for name, place in query.places(header).items()}


def _read_parquet(query: Query) -> RawTable:
    scan = pl.scan_parquet(query.path.resolve(), glob=False)
    _check_rows(query, scan.select(pl.len()).collect().item())
    names = _own_names(query, scan.collect_schema().names())
    wanted = scan.select(
        pl.nth(i) for i, own in enumerate(scan.collect_schema()) if own in names.values()
    )
    return _typed(wanted.head(query.most_rows or MAX_ROWS).collect(), names)


def _read_labelled(query: Query, kind: str) -> RawTable:
    import pyreadstat

    def read(**options: Any) -> Any:
        reader = pyreadstat.read_dta if kind == "Stata" else pyreadstat.read_sav
        with query.path.open("rb") as file:
            return reader(file, output_format="polars", encoding=query.options.encoding, **options)

    about = read(metadataonly=True)[1]
    _check_rows(query, about.number_rows)
    names = _own_names(query, about.column_names)
    frame, about = read(usecols=list(set(names.values())), row_limit=query.most_rows or 0)
    table = _typed(frame, names)
    table.labels = {name: about.variable_value_labels.get(own, {}) for name, own in names.items()}
    return table


def _choose_sheet(query: Query, book: Any) -> tuple[str, int, list[str]]:
    """The sheet's name, the index of its header row, and that row."""
    sheets, stated = book.sheet_names, query.options.sheet
    if stated is not None:
        sheets = [
            sheet for sheet in sheets if sheet.strip().casefold() == stated.strip().casefold()
        ]
        if not sheets:
            hint = suggest(stated, book.sheet_names, "sheets")
            raise InputError(f"{query.path.name} has no sheet '{stated}'. {hint}", "data.sheet")
    found = []
    for sheet in sheets:
        top = book.load_sheet(
            sheet, header_row=None, skip_rows=0, n_rows=MAX_HEADER_ROW, dtypes="string"
        )
        rows = [[cell or "" for cell in row] for row in top.to_polars().rows()]
        index = find_header(rows, query.names, query.options.header_row)
        if index < len(rows):
            size = top.total_height * top.width
            found.append((count_matches(rows[index], query.names), size, sheet, index, rows[index]))
    if not found:
        raise InputError(f"{query.path.name} holds no data.")
    complete = [sheet for matches, _, sheet, *_ in found if matches == len(query.names) > 0]
    if len(complete) > 1:
        raise InputError(
            f"the sheets {', '.join(complete)} all have the columns. Name one.", "data.sheet"
        )
    return max(found)[2:]


def _read_workbook(query: Query) -> RawTable:
    import fastexcel

    if zipfile.is_zipfile(query.path):
        with zipfile.ZipFile(query.path) as archive:
            members = archive.infolist()
        if not any(m.filename.startswith(("xl/", "content.xml")) for m in members):
            raise InputError(
                f"{query.path.name} is a zip archive. Unpack it, and name the file in it."
            )
        if sum(member.file_size for member in members) > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"{query.path.name} unpacks to more than {MAX_WORKBOOK_BYTES:,} bytes, the limit "
                "for a workbook. Save it as CSV."
            )
    book = fastexcel.read_excel(query.path.read_bytes())
    sheet, index, header = _choose_sheet(query, book)
    if query.by_number:
        index, header = -1, numbered(header)
    places = query.places(header, f" That is the sheet '{sheet}'; data.sheet chooses another.")
    body = book.load_sheet(
        sheet, header_row=None, skip_rows=index + 1, n_rows=query.most_rows, schema_sample_rows=None
    ).to_polars()
    table = _typed(body, {name: body.columns[place] for name, place in places.items()}, index + 2)
    names = "" if query.by_number else f", with column names in row {index + 1}"
    table.notes.append(f"Read the sheet '{sheet}'{names}.")
    return table


def _kind(query: Query) -> str:
    with query.path.open("rb") as file:
        start = file.read(16)
    marks = {
        b"PAR1": "Parquet",
        b"PK\x03\x04": "workbook",
        b"\xd0\xcf\x11\xe0": "workbook",
        b"<stata_dta>": "Stata",
        b"$FL2": "SPSS",
        b"$FL3": "SPSS",
    }
    # Old Stata files have no mark but a version number and a byte order.
    is_old_stata = len(start) > 3 and 102 <= start[0] <= 115 and start[1:3] in (b"\1\1", b"\2\1")
    marked = (kind for mark, kind in marks.items() if start.startswith(mark))
    return next(marked, "Stata" if is_old_stata else "text")


def read_table(query: Query) -> RawTable:
    path = query.path
    if not path.is_file():
        raise InputError(f"{path} is a folder." if path.is_dir() else f"there is no file {path}.")
    kind = "data"
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path.name} is larger than {MAX_BYTES:,} bytes, the limit.")
        kind = _kind(query)
        if kind == "text":
            return read_delimited(query, MAX_ROWS)
        if kind == "workbook":
            return _read_workbook(query)
        return _read_parquet(query) if kind == "Parquet" else _read_labelled(query, kind)
    except InputError:
        raise
    # Each library has errors of its own for a damaged file.
    except (Exception, pl.exceptions.PanicException) as error:
        reason = (str(error).splitlines() or [type(error).__name__])[0]
        raise InputError(f"{path.name} cannot be read as a {kind} file ({reason}).") from error


def file_hash(query: Query) -> str:
    with query.path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
