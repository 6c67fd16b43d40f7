"""A result on one screen: the question, the answer, a table or two, and what it rests on."""

import io
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from housingcli.results.brief import MOST_LAW_ROWS, Brief
from housingcli.results.record import Record
from housingcli.results.table import Table
from housingcli.results.terminal import PROSE_WIDTH, Printer

SCREEN_LINES = 26
"""A screen has 30 lines. The rest are left for notices, such as the one on compiling."""
_FEWEST_ROWS, _MOST_COLUMNS = 3, 12


def _lines(texts: Iterable[str]) -> int:
    return sum(len(Printer.wrapped(text, PROSE_WIDTH)) for text in texts)


def _rests_on(result: Record, lines: int) -> list[str]:
    """As many of the assumptions as fit in so many lines; or, if there are none, the source."""
    assumptions = result.assumptions
    source = [f"Source: {result.spec.source}"] if result.spec and result.spec.source else []
    texts = [f"Assumed: {assumption}" for assumption in assumptions] or source
    for count in range(len(texts), 0, -1):
        more = f" ({len(texts) - count} more with --full.)" if count < len(texts) else ""
        if _lines(shown := [*texts[: count - 1], texts[count - 1] + more]) <= lines:
            return shown
    return [textwrap.shorten(t, 2 * PROSE_WIDTH - 50, placeholder=" ...") + more for t in texts[:1]]


def _extent(table: Table) -> tuple[int, int]:
    """The lines and the columns that a table takes."""
    Printer(buffer := io.StringIO(), PROSE_WIDTH).table(table, PROSE_WIDTH)
    lines = buffer.getvalue().splitlines()
    return len(lines), max(len(line.rstrip()) for line in lines)


def _fitted(whole: Table, lines: int, may_cut: bool) -> tuple[Table, int] | None:
    """The table and its height, if it fits. Columns that do not fit the width are left out, and
    with `may_cut` so are the last rows."""
    rows = min(len(whole), max(lines, 1))
    keys = [column.key for column in whole.columns if column.shown][:_MOST_COLUMNS]
    while may_cut or rows == len(whole):
        note = f"... and {len(whole) - rows:,} more rows." if rows < len(whole) else whole.note
        table = whole.view(*keys, rows=range(rows), note=note)
        height, width = _extent(table)
        if width > PROSE_WIDTH and len(keys) > 2:
            keys.pop()
        elif height <= lines:
            return table, height
        elif (rows := rows - max((height - lines) // 2, 1)) < _FEWEST_ROWS:
            break
    return None


def _fitted_law(brief: Brief, lines: int) -> tuple[Table, int] | None:
    """As many of the changes in law as fit in so many lines, and their height. One always shows."""
    for rows in range(min(len(brief.law or ()), MOST_LAW_ROWS), 0, -1):
        table = brief.law_rows(rows, "with --full")
        assert table is not None
        height, _ = _extent(table)
        if height <= lines or rows == 1:
            return table, height
    return None


def print_screen(result: Record, file: TextIO, folder: Path) -> None:
    """The answer and the marks of made-up data are never cut. The changes in law come next, and the
    rest gets what is left."""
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
    law = _fitted_law(result.findings.brief, spare - _lines(_rests_on(result, 2)))
    spare -= law[1] if law else 0
    # A model's short tables are made before a bootstrap adds its intervals.
    tables = () if result.bootstrap else result.findings.brief.tables
    tables = tables or result.shown_tables
    # The first table matters more than the later assumptions, and they more than a second table.
    # A reform's answer gives the extremes, and a few first rows of its groups would mislead.
    may_cut = result.findings.brief.law is None or bool(result.bootstrap)
    first = _fitted(tables[0], spare - _lines(_rests_on(result, 2)), may_cut) if tables else None
    spare -= first[1] if first else 0
    rests_on = _rests_on(result, max(spare, 2))
    second = _fitted(tables[1], spare - _lines(rests_on), False) if len(tables) > 1 else None
    for text, style in opening:
        printer.prose(text, style)
    printer.blank()
    if law:
        printer.table(law[0], min(printer.width, PROSE_WIDTH))
    printer.answer(result.findings.answer)
    printer.blank()
    for table, _ in filter(None, (first, second)):
        printer.table(table, min(printer.width, PROSE_WIDTH))
    for text in (*rests_on, last):
        printer.prose(text, "dim")
