"""Tables as LaTeX that fits an A4 page and needs only booktabs.

A table that is too wide or too long is cut into parts, each a `table` of its own.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from housingcli.results.latex_text import escape, width
from housingcli.results.table import DisplayColumn, Table, display_columns

# In digits and lines of \footnotesize, for the `article` class at 10 to 12 points.
_PAGE_WIDTH, _PAGE_LINES, _GAP = 77.0, 43, 1.6
_NARROWEST_TEXT, _WIDEST_TEXT = 18.0, 50.0


@dataclass
class _Column:
    heading: list[str]
    cells: list[str]
    is_text: bool
    width: float
    wraps: bool = False

    @classmethod
    def of(cls, column: DisplayColumn) -> "_Column":
        texts = column.label, f"({column.unit})" if column.unit else ""
        heading = [
            piece
            for text in texts
            for line in textwrap.wrap(text, 12, break_long_words=False)
            for piece in textwrap.wrap(line, 20)
        ]
        widest = max(map(width, (*heading, *column.cells)), default=0)
        return cls(heading, column.cells, column.is_text, widest)

    def narrow_to(self, most: float) -> None:
        most = max([most, *map(width, self.heading)])
        if self.is_text and self.width > most:
            self.width, self.wraps = most, True

    def lines(self, row: int) -> int:
        size = width(self.cells[row])
        return math.ceil(1.2 * size / self.width) if self.wraps and size > self.width else 1

    def cell(self, row: int) -> str:
        text = escape(self.cells[row], self.wraps)
        if self.wraps:
            return rf"\parbox[t]{{{self.width / 2:.1f}em}}{{\raggedright\strut {text}\strut}}"
        return text if self.is_text else escape(self.cells[row].replace("-", "\u2212"))


def _span(columns: Sequence[_Column]) -> float:
    return sum(column.width + _GAP for column in columns)


def _side_by_side(columns: list[_Column]) -> list[list[_Column]]:
    """Text is wrapped as far as that helps. Further parts repeat the first column."""
    for most in range(int(_WIDEST_TEXT), int(_NARROWEST_TEXT) - 1, -2):
        if _span(columns) > _PAGE_WIDTH:
            for column in columns:
                column.narrow_to(most)
    parts = [columns[:2]]
    for column in columns[2:]:
        if _span([*parts[-1], column]) > _PAGE_WIDTH:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _pages(columns: Sequence[_Column], room: int) -> Iterator[range]:
    start, used, rows = 0, 0, len(columns[0].cells)
    for row in range(rows):
        lines = max(column.lines(row) for column in columns)
        # An interval, which has no entry in the first column, stays under its value.
        if used and used + lines > room and (columns[0].cells[row] or used > room):
            yield range(start, row)
            start, used = row, 0
        used += lines
    yield range(start, rows)


def _part(columns: Sequence[_Column], rows: range, caption: str, footnote: str) -> list[str]:
    sides = ["l" if column.is_text else "r" for column in columns]
    headings = (
        rf"\shortstack[{side}]{{" + r"\\".join(map(escape, column.heading)) + "}"
        for side, column in zip(sides, columns, strict=True)
    )
    return [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize\setlength{\tabcolsep}{0.4em}",
        caption,
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        r"\midrule",
        *(" & ".join(column.cell(row) for column in columns) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip\raggedright {escape(footnote, breakable=True)}",
        r"\end{table}",
    ]


def to_latex(table: Table, subject: str, notes: Sequence[str]) -> str:
    title, footnote = f"{subject}: {table.title}", " ".join(filter(None, (table.note, *notes)))
    around = math.ceil(width(title) / 45) + 1 + math.ceil(width(footnote) / _PAGE_WIDTH)
    lines, parts = [r"% Needs \usepackage{booktabs}"], 0
    for columns in _side_by_side([_Column.of(column) for column in display_columns(table)]):
        room = _PAGE_LINES - around - max(len(column.heading) for column in columns)
        for rows in _pages(columns, max(room, 5)):
            caption = rf"\caption{{{escape(title, breakable=True)}}}"
            if parts:
                caption = rf"\addtocounter{{table}}{{-1}}{caption[:-1]} (continued)}}"
            parts += 1
            lines += _part(columns, rows, caption, footnote)
            lines += (
                [r"\clearpage"] if parts % 10 == 0 else []
            )  # LaTeX holds only so many waiting tables
    return "\n".join([*lines, ""])
