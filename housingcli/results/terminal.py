"""Results for the terminal. Everything is passed as `Text`, so brackets are never markup."""

import io
import textwrap
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from housingcli.results.record import Record
from housingcli.results.table import DisplayColumn, Table, display_columns
from housingcli.results.text import printable

PROSE_WIDTH = 100
MOST_ROWS = 64


def _least_width(column: DisplayColumn) -> int:
    """Numbers never wrap; headings and text wrap between words."""
    words = f"{column.label} {column.unit}".split()
    words += " ".join(column.cells).split() if column.is_text else column.cells
    return max(map(cell_len, words), default=1)


def _widths(columns: list[DisplayColumn], available: int) -> list[int]:
    least = [_least_width(column) for column in columns]
    widths = [
        max(low, min(len(column.label), 14), *map(cell_len, column.cells))
        for low, column in zip(least, columns, strict=True)
    ]
    while sum(widths) + 2 * (len(widths) - 1) > available:
        spare = [width - low for width, low in zip(widths, least, strict=True)]
        if max(spare) == 0:
            break
        widths[spare.index(max(spare))] -= 1
    return widths


def _print_table(console: Console, table: Table, width: int, most_rows: int | None) -> None:
    columns = display_columns(table)
    widths = _widths(columns, width if console.is_terminal else 120)
    grid = RichTable(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), header_style=""
    )
    for column, column_width in zip(columns, widths, strict=True):
        heading = Text(printable(column.label), style="bold")
        if column.unit:
            heading.append("\n" + printable(column.unit), style="not bold dim")
        grid.add_column(heading, justify="left" if column.is_text else "right", width=column_width)
    rows = list(zip(*(column.cells for column in columns), strict=True))
    for row in rows[:most_rows]:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    _print_prose(console, table.title, width, "bold")
    console.print(grid)
    if len(rows) > grid.row_count:
        _print_prose(console, f"... {table.name}.csv has all {len(table):,} rows.", width)
    _print_prose(console, table.note, width, "dim")
    console.print()


def _print_prose(console: Console, text: str, width: int, style: str = "") -> None:
    for line in textwrap.wrap(printable(text), min(width, PROSE_WIDTH), break_on_hyphens=False):
        console.print(Text(line, style=style))


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with an error code


def _console(file: TextIO) -> tuple[Console, int]:
    """A console too wide ever to cut a number short, and the width to aim for."""
    is_terminal = file.isatty()
    width = Console(file=file).width if is_terminal else PROSE_WIDTH
    return _Console(file=file, width=10_000, force_terminal=is_terminal, force_jupyter=False), width


def print_table(table: Table, file: TextIO) -> None:
    console, width = _console(file)
    _print_table(console, table, width, None)


def print_result(result: Record, file: TextIO, most_rows: int | None = MOST_ROWS) -> None:
    console, width = _console(file)
    _print_prose(console, result.title, width, "bold")
    for line in result.basis:
        _print_prose(console, line, width, "yellow" if line.startswith("SYNTHETIC") else "dim")
    console.print()
    _print_prose(console, result.findings.question, width)
    console.print()
    for table in result.shown_tables:
        _print_table(console, table, width, most_rows)
    _print_prose(console, result.findings.answer, width, "bold")
    if result.notes:
        console.print()
    for note in result.notes:
        _print_prose(console, note, width, "dim")


def as_text(result: Record) -> str:
    buffer = io.StringIO()
    print_result(result, buffer)
    return buffer.getvalue() + "".join(f"Warning: {printable(w)}\n" for w in result.warnings)
