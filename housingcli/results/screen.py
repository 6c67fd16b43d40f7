"""A result on one screen: the question, the answer, a table or two, and what it rests on."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from housingcli.results.record import Record
from housingcli.results.table import Table
from housingcli.results.terminal import PROSE_WIDTH, Printer

SCREEN_LINES = 26
"""A screen has 30 lines. The rest are left for notices, such as the one on compiling."""
_FEWEST_ROWS = 3


def _rests_on(result: Record) -> str:
    """The first assumption, and how many more there are; or else the source of the data."""
    assumptions = result.spec.assumptions if result.spec else []
    source = result.spec.source if result.spec else ""
    text = f"Source: {source}" if source else ""
    if assumptions:
        count = f" (1 of {len(assumptions)})" if len(assumptions) > 1 else ""
        text = f"Assumed{count}: {assumptions[0]}"
    return textwrap.shorten(text, 2 * PROSE_WIDTH - 20, placeholder=" ...")


def _extent(table: Table, width: int) -> tuple[int, int]:
    """The lines and the columns that a table takes."""
    Printer(buffer := io.StringIO(), width).table(table, width)
    lines = buffer.getvalue().splitlines()
    return len(lines), max(len(line.rstrip()) for line in lines)


def _fitted(tables: Sequence[Table], lines: int, width: int) -> list[Table]:
    """The tables that fit. The first gives up its last columns and rows if it must."""
    fitted: list[Table] = []
    for whole in tables[:2]:
        table = replace(whole, columns=[column for column in whole.columns if column.shown])
        while _extent(table, width)[1] > width and len(table.columns) > 2:
            table = replace(table, columns=table.columns[:-1])
        rows = min(len(table), lines)
        shown = table
        while not fitted and _extent(shown, width)[0] > lines and rows > _FEWEST_ROWS:
            rows -= 1
            more = f"... and {len(table) - rows:,} more rows."
            shown = replace(table.view(rows=range(rows)), note=more)
        if (height := _extent(shown, width)[0]) <= lines:
            fitted.append(shown)
            lines -= height
    return fitted


def print_screen(result: Record, file: TextIO, folder: Path) -> None:
    """The answer and the marks of made-up data are never cut. Tables get the lines left over."""
    printer = Printer(file)
    opening = [
        (result.title, "bold"),
        *((mark, "yellow") for mark in result.marks),
        (result.plain_question, ""),
    ]
    closing = [(_rests_on(result), "dim"), (f"Everything else: --full, or {folder}", "dim")]
    texts = [text for text, _ in (*opening, *closing)] + result.findings.answer.splitlines()
    # A narrow terminal still gets the tables, since nothing would fit its screen anyway.
    spare = SCREEN_LINES - 2 - sum(len(Printer.wrapped(text, PROSE_WIDTH)) for text in texts)
    # A model's short tables are made before a bootstrap adds its intervals.
    tables = () if result.bootstrap else result.findings.brief.tables
    for text, style in opening:
        printer.prose(text, style)
    printer.blank()
    printer.answer(result.findings.answer)
    printer.blank()
    for table in _fitted(tables or result.shown_tables, spare, PROSE_WIDTH):
        printer.table(table, min(printer.width, PROSE_WIDTH))
    for text, style in closing:
        printer.prose(text, style)
