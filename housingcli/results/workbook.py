"""A result as one Excel workbook: a sheet for the answer, then a sheet for each table.

Cells hold the same numbers as the CSV files, and their formats round them as the screen does.
Text is always written as a string, so Excel never reads it as a formula, a link or a date.
"""

import io
import json
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import xlsxwriter

from housingcli.results.record import Record
from housingcli.results.table import Column, Table, Value, plain_value
from housingcli.results.text import printable
from housingcli.results.units import PLAIN, Unit
from housingcli.runtime import progress
from housingcli.version import __version__

_ANSWER_SHEET = "Answer"
_RESERVED_SHEET = "History"
"""Excel keeps this name for itself."""
_LONGEST_NAME = 31
_LABEL_ROW, _UNIT_ROW, _FIRST_ROW = 3, 4, 5
"""Counted from zero. Above them are a table's title, its note and any mark of made-up data."""
_MOST_ROWS = 1_048_576 - _FIRST_ROW
_MOST_COLUMNS = 16_384
_NARROWEST, _WIDEST, _PROSE_WIDTH = 14, 60, 110
"""Widths of columns, in characters."""
_CREATED = datetime(2000, 1, 1)
"""A fixed date, so that the same result gives the same bytes."""
_GREY, _ORANGE, _BLUE = "#555555", "#B34700", "#005A8C"


class _Book:
    """A workbook in memory, in which cells that look alike share one format."""

    def __init__(self, buffer: io.BytesIO) -> None:
        self.file = xlsxwriter.Workbook(buffer, {"in_memory": True})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.file.add_format(properties)
        return self._formats[key]

    def write_text(self, sheet: Any, row: int, column: int, text: str, **properties: Any) -> None:
        style = self.style(**properties)
        if text:
            sheet.write_string(row, column, printable(text), style)
        else:
            sheet.write_blank(row, column, None, style)


@dataclass(frozen=True)
class _SheetColumn:
    label: str
    unit_text: str
    values: Sequence[Value]
    units: Sequence[Unit]
    """One for each value."""
    signed: bool = False
    in_points: bool = False
    """Whether a percentage in this column is the difference between two others."""


def sheet_name(wanted: str, taken: Collection[str]) -> str:
    """The nearest name to `wanted` that Excel allows, and that is not `taken` in any case."""
    allowed = re.sub(r"[\[\]:*?/\\\n]", "_", printable(wanted))
    unavailable = {name.casefold() for name in (*taken, _RESERVED_SHEET)}
    copies = 1
    while True:
        ending = f" ({copies})" if copies > 1 else ""
        # Excel counts UTF-16 units, of which some characters take two.
        encoded = allowed.encode("utf-16-le")[: 2 * (_LONGEST_NAME - len(ending))]
        stem = encoded.decode("utf-16-le", errors="ignore").strip("' ") or "table"
        if (stem + ending).casefold() not in unavailable:
            return stem + ending
        copies += 1


def _as_stored(unit: Unit) -> Unit:
    """The unit of the number in a cell, which is never in millions or worded as '£3bn'."""
    if unit.millions_of is not None:
        return replace(unit, text=unit.millions_of, decimals=0, millions_of=None)
    if unit.currency is not None:
        return replace(unit, text=f"{unit.currency} {unit.text}".strip(), currency=None)
    return unit


def _number_format(value: float, unit: Unit, column: _SheetColumn) -> str:
    """Excel's format for a number, with as many decimals as the screen gives it."""
    mantissa, _, exponent = unit.format(value).removesuffix("%").partition("e")
    decimals = len(mantissa.partition(".")[2])
    # A bare whole number may be a year, which takes no comma.
    pattern = "0" if exponent or (unit == PLAIN and isinstance(value, int)) else "#,##0"
    if decimals:
        pattern += "." + "0" * decimals
    if exponent:
        pattern += "E+00"
    if unit.percent:
        pattern += '%" pts"' if column.in_points else "%"
    return f"+{pattern};-{pattern};{pattern}" if column.signed else pattern


def _with_intervals(column: Column, row_units: Sequence[Unit]) -> Iterator[_SheetColumn]:
    """A table's column, followed by the two ends of its intervals if it has any."""
    label = column.label or column.key.replace("_", " ").capitalize()
    has_numbers = any(isinstance(value, int | float) for value in column.values)
    cells = column.values if has_numbers else column.shown_values
    if column.unit is None:
        values = _SheetColumn(label, "", cells, row_units, column.signed, in_points=column.signed)
    else:
        unit = _as_stored(column.unit)
        units = [unit] * len(cells)
        values = _SheetColumn(label, unit.shown, cells, units, column.signed)
    yield values
    if column.intervals is not None:
        for place, end in enumerate(("low", "high")):
            ends = [plain_value(pair[place]) if pair else None for pair in column.intervals]
            yield replace(values, label=f"{label} ({end})", values=ends)


def _sheet_columns(table: Table) -> list[_SheetColumn]:
    row_units = [_as_stored(unit) for unit in table.row_units]
    columns = [part for column in table.columns for part in _with_intervals(column, row_units)]
    if row_units:
        names = [unit.shown for unit in row_units]
        columns.append(_SheetColumn("Unit", "", names, [PLAIN] * len(table)))
    return columns


def _write_column(book: _Book, sheet: Any, place: int, column: _SheetColumn) -> None:
    is_text = all(isinstance(value, str | None) for value in column.values)
    heading = {"align": "left" if is_text else "right", "text_wrap": True}
    book.write_text(sheet, _LABEL_ROW, place, column.label, bold=True, **heading)
    book.write_text(
        sheet, _UNIT_ROW, place, column.unit_text, font_color=_GREY, bottom=1, **heading
    )
    width = _NARROWEST
    cells = zip(column.values[:_MOST_ROWS], column.units, strict=False)
    for row, (value, unit) in enumerate(cells, _FIRST_ROW):
        if value is None:
            continue
        if isinstance(value, bool):
            sheet.write_boolean(row, place, value)
        elif isinstance(value, int | float):
            style = book.style(num_format=_number_format(value, unit, column))
            sheet.write_number(row, place, value, style)
        else:
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            # The text format keeps a cell from becoming a formula when someone edits it.
            book.write_text(sheet, row, place, text, num_format="@")
        # Excel shows a number that is wider than its column as ####.
        width = max(width, len(unit.format(value, column.signed)) + 2)
    sheet.set_column(place, place, min(width, _WIDEST))


def _write_table(book: _Book, name: str, table: Table, marks: Sequence[str]) -> None:
    sheet = book.file.add_worksheet(name)
    columns = _sheet_columns(table)
    cautions = list(marks)
    if len(table) > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        cut = f"This table is too large for Excel and is cut short; {table.name}.csv has it all."
        cautions.append(cut)
        progress.notice(f"Sheet '{name}': {cut}")
    book.write_text(sheet, 0, 0, table.title or name, bold=True, font_size=13)
    book.write_text(sheet, 1, 0, table.note, font_color=_GREY)
    book.write_text(sheet, 2, 0, " ".join(cautions), bold=True, font_color=_ORANGE)
    for place, column in enumerate(columns[:_MOST_COLUMNS]):
        _write_column(book, sheet, place, column)
    sheet.freeze_panes(_FIRST_ROW, 0)


def _statements(result: Record) -> dict[str, Sequence[str]]:
    """The paragraphs of the first sheet, under their headings."""
    findings = result.findings
    notes = [note for note in (findings.question, *result.notes) if note != result.plain_question]
    if result.bootstrap:
        level = result.bootstrap["level"]
        notes.append(f"Columns marked (low) and (high) give {level:.0%} bootstrap intervals.")
    return {
        "Data": result.marks,
        "Question": result.plain_question.splitlines(),
        "Answer": findings.answer.splitlines(),
        "Warnings": result.warnings,
        "Assumptions": result.assumptions,
        "Limits": findings.brief.limits,
        "Notes": notes,
        "Source": [result.spec.source] if result.spec and result.spec.source else [],
        "Made by": [f"housing {__version__}"],
    }


def _write_answer(book: _Book, result: Record, tables: dict[str, Table]) -> None:
    """Write the first sheet, which ends with a link to each of the `tables`, by sheet name."""
    sheet = book.file.add_worksheet(_ANSWER_SHEET)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _NARROWEST)
    sheet.set_column(1, 1, _PROSE_WIDTH)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    book.write_text(sheet, 0, 0, result.title, bold=True, font_size=13)
    row = 2
    for heading, paragraphs in _statements(result).items():
        if not paragraphs:
            continue
        book.write_text(sheet, row, 0, heading, bold=True, valign="top")
        for paragraph in paragraphs:
            book.write_text(sheet, row, 1, paragraph, text_wrap=True, valign="top")
            row += 1
        row += 1
    book.write_text(sheet, row, 0, "Tables", bold=True)
    for link_row, (name, table) in enumerate(tables.items(), row):
        quoted = name.replace("'", "''")
        sheet.write_url(link_row, 1, f"internal:'{quoted}'!A1")
        caption = f"{name}: {table.title}" if table.title else name
        book.write_text(sheet, link_row, 1, caption, font_color=_BLUE, underline=1)


def _every_table(result: Record) -> list[Table]:
    """The law and the scorecard, the tables that have a CSV file, and those only on the screen."""
    brief = result.findings.brief
    opening = [table for table in (brief.law, *brief.scorecard) if table]
    screen_only = [table for table in result.shown_tables if table.name not in result.tables]
    return [*opening, *result.tables.values(), *screen_only]


def to_xlsx(result: Record) -> bytes:
    """The workbook of a result, as the bytes of an .xlsx file."""
    tables: dict[str, Table] = {}
    for table in _every_table(result):
        # A table that has a CSV file keeps its name, even if a shorter view of it comes first.
        reserved = [] if table.saved else list(result.tables)
        tables[sheet_name(table.name, [_ANSWER_SHEET, *tables, *reserved])] = table
    buffer = io.BytesIO()
    book = _Book(buffer)
    book.file.set_properties({"created": _CREATED})
    _write_answer(book, result, tables)
    for name, table in progress.track(tables.items(), "Writing the workbook"):
        _write_table(book, name, table, result.marks)
    book.file.close()
    return buffer.getvalue()
