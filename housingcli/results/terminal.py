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

PROSE_WIDTH, _PIPE_WIDTH = 100, 120
MOST_ROWS = 64


def _least_width(column: DisplayColumn) -> int:
    """Numbers never wrap; headings and text wrap between words."""
    words = f"{column.label} {column.unit}".split()
    words += " ".join(column.cells).split() if column.is_text else column.cells
    return max(map(cell_len, words), default=1)


def _widths(columns: list[DisplayColumn], available: int, saves_lines: bool) -> list[int]:
    """Headings wrap to keep a table narrow, unless it `saves_lines`."""
    least = [_least_width(column) for column in columns]
    widths = [
        max(
            low,
            min(len(column.label), 14),
            min(len(column.unit), 16) if saves_lines else 0,
            *map(cell_len, column.cells),
        )
        for low, column in zip(least, columns, strict=True)
    ]
    while sum(widths) + 2 * (len(widths) - 1) > available:
        spare = [width - low for width, low in zip(widths, least, strict=True)]
        if max(spare) == 0:
            break
        widths[spare.index(max(spare))] -= 1
    return widths


class Printer:
    """Writes prose and tables. Its console is too wide ever to cut a number short."""

    def __init__(self, file: TextIO, width: int | None = None) -> None:
        is_terminal = file.isatty()
        self.width = width or (Console(file=file).width if is_terminal else _PIPE_WIDTH)
        self._console = Console(
            file=file, width=10_000, force_terminal=is_terminal, force_jupyter=False
        )

    @staticmethod
    def wrapped(text: str, width: int) -> list[str]:
        return textwrap.wrap(printable(text), min(width, PROSE_WIDTH), break_on_hyphens=False)

    def blank(self) -> None:
        self._console.print()

    def prose(self, text: str, style: str = "") -> None:
        for line in self.wrapped(text, self.width):
            self._console.print(Text(line, style=style))

    def answer(self, text: str) -> None:
        """An answer's first paragraph has the main result, and stands out."""
        for place, paragraph in enumerate(text.splitlines()):
            self.prose(paragraph, "" if place else "bold")

    def table(self, table: Table, width: int | None = None, most_rows: int | None = None) -> None:
        """With a `width`, the table is for one screen, and takes as few lines as it can."""
        columns = display_columns(table)
        grid = RichTable(
            box=box.SIMPLE_HEAD,
            show_header=any(column.label for column in columns),
            show_edge=False,
            pad_edge=False,
            padding=(0, 1, 0, 0),
            header_style="",
        )
        for column, size in zip(
            columns, _widths(columns, width or self.width, width is not None), strict=True
        ):
            heading = Text(printable(column.label), style="bold")
            if column.unit:
                heading.append("\n" + printable(column.unit), style="not bold dim")
            grid.add_column(heading, justify="left" if column.is_text else "right", width=size)
        rows = list(zip(*(column.cells for column in columns), strict=True))
        for row in rows[:most_rows]:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        self.prose(table.title, "bold")
        self._console.print(grid)
        if len(rows) > grid.row_count:
            self.prose(f"... {table.name}.csv has all {len(table):,} rows.")
        self.prose(table.note, "dim")
        self.blank()


def print_table(table: Table, file: TextIO) -> None:
    Printer(file).table(table)


def print_result(result: Record, file: TextIO, most_rows: int | None = MOST_ROWS) -> None:
    """Everything: the answer first, then the tables, the notes and what it all rests on."""
    printer, findings = Printer(file), result.findings
    printer.prose(result.title, "bold")
    for mark in result.marks:
        printer.prose(mark, "yellow")
    printer.prose(result.plain_question)
    printer.blank()
    if law := findings.brief.law_rows():
        printer.table(law)
    printer.answer(findings.answer)
    printer.blank()
    for table in result.shown_tables:
        printer.table(table, most_rows=most_rows)
    for note in (findings.question, *result.notes, *result.basis):
        if note not in (result.plain_question, *result.marks):
            printer.prose(note, "dim")


def as_text(result: Record) -> str:
    buffer = io.StringIO()
    print_result(result, buffer)
    return buffer.getvalue() + "".join(f"Warning: {printable(w)}\n" for w in result.warnings)
