"""Tables as CSV and LaTeX, and the summary as JSON."""

import csv
import io
import json
from collections.abc import Sequence

from housingcli.results.table import Table, display_columns
from housingcli.results.text import printable

_LATEX = {
    **{ord(character): f"\\{character}" for character in "&%$#_{}"},
    ord("\\"): r"\textbackslash{}",
    ord("~"): r"\textasciitilde{}",
    ord("^"): r"\textasciicircum{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
    ord("["): "{[}",  # after a line break, a bracket or a star would be read as its argument
    ord("]"): "{]}",
    ord("*"): "{*}",
    ord("\n"): " ",
}


def to_json(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _csv_cell(value: object) -> object:
    if isinstance(value, bool | list):
        return json.dumps(value)
    if not isinstance(value, str):
        return value
    text = printable(value)
    # A spreadsheet would run such text as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(table: Table, synthetic: bool = False) -> str:
    columns = table.to_dict()
    if synthetic:
        columns["data"] = ["synthetic"] * len(table)
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in zip(*columns.values(), strict=True))
    return buffer.getvalue()


def _escape(text: str) -> str:
    return printable(text).translate(_LATEX)


def to_latex(table: Table, subject: str, notes: Sequence[str]) -> str:
    """A `table` environment; the document needs the booktabs package."""
    import textwrap

    columns = display_columns(table)
    headings = []
    for column in columns:
        lines = textwrap.wrap(column.label, 12, break_long_words=False)
        lines += textwrap.wrap(
            f"({column.unit})" if column.unit else "", 12, break_long_words=False
        )
        side = "l" if column.is_text else "r"
        headings.append(rf"\shortstack[{side}]{{" + r"\\".join(map(_escape, lines)) + "}")
    cells = [
        [_escape(cell) if c.is_text else _escape(cell).replace("-", "$-$") for cell in c.cells]
        for c in columns
    ]
    footnote = " ".join(filter(None, (table.note, *notes)))
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}",
            r"\begin{table}[htbp]",
            r"\centering\footnotesize",
            rf"\caption{{{_escape(subject)}: {_escape(table.title)}}}",
            rf"\begin{{tabular}}{{{''.join('l' if c.is_text else 'r' for c in columns)}}}",
            r"\toprule",
            " & ".join(headings) + r" \\",
            r"\midrule",
            *(" & ".join(row) + r" \\" for row in zip(*cells, strict=True)),
            r"\bottomrule",
            r"\end{tabular}",
            rf"\par\smallskip\raggedright {_escape(footnote)}",
            r"\end{table}",
            "",
        ]
    )
