"""A result on one screen: the question, the answer, a table or two, and what it rests on."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from housingcli.results.record import Record
from housingcli.results.table import Table
from housingcli.results.terminal import PROSE_WIDTH, Printer

SCREEN_LINES = 26
"""A screen has 30 lines. The rest are left for notices, such as the one on compiling."""
_FEWEST_ROWS = 3


def _lines(texts: Iterable[str]) -> int:
    return sum(len(Printer.wrapped(text, PROSE_WIDTH)) for text in texts)


def _rests_on(result: Record, lines: int) -> list[str]:
    """As many of the assumptions as fit in so many lines; or, if there are none, the source."""
    assumptions = result.spec.assumptions if result.spec else []
    source = [f"Source: {result.spec.source}"] if result.spec and result.spec.source else []
    texts = [f"Assumed: {assumption}" for assumption in assumptions] or source
    for count in range(len(texts), 0, -1):
        more = f" ({len(texts) - count} more with --full.)" if count < len(texts) else ""
        if _lines(shown := [*texts[: count - 1], texts[count - 1] + more]) <= lines:
            return shown
    return [textwrap.shorten(t, 2 * PROSE_WIDTH - 50, placeholder=" ...") + more for t in texts[:1]]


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
    """The answer and the marks of made-up data are never cut. The rest gets what is left."""
    printer = Printer(file)
    opening = [
        (result.title, "bold"),
        *((mark, "yellow") for mark in result.marks),
        (result.plain_question, ""),
    ]
    last = f"Everything else: --full, or {folder}"
    texts = [*(text for text, _ in opening), *result.findings.answer.splitlines(), last]
    # A narrow terminal still gets the tables, since nothing would fit its screen anyway.
    spare = SCREEN_LINES - 2 - _lines(texts)
    # A model's short tables are made before a bootstrap adds its intervals.
    tables = () if result.bootstrap else result.findings.brief.tables
    tables = tables or result.shown_tables
    # The first table matters more than the later assumptions, and they more than a second table.
    first = _fitted(tables[:1], spare - _lines(_rests_on(result, 2)), PROSE_WIDTH)
    rests_on = _rests_on(result, max(spare - sum(_extent(t, PROSE_WIDTH)[0] for t in first), 2))
    for text, style in opening:
        printer.prose(text, style)
    printer.blank()
    printer.answer(result.findings.answer)
    printer.blank()
    for table in _fitted(tables, spare - _lines(rests_on), PROSE_WIDTH):
        printer.table(table, min(printer.width, PROSE_WIDTH))
    for text in (*rests_on, last):
        printer.prose(text, "dim")
