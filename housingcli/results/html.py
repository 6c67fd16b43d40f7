"""Pieces of HTML for reports and notebooks. Every piece of text goes through `escape`."""

import html
from collections.abc import Iterable

from housingcli.results.record import Record
from housingcli.results.table import Table, display_columns
from housingcli.results.text import printable


def escape(text: str) -> str:
    return html.escape(printable(text))


def tag(name: str, text: str, kind: str = "") -> str:
    """An element of the class `kind` that holds `text`; nothing if there is no text."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>" if text or name == "td" else ""


def bullets(items: Iterable[str]) -> str:
    return f"<ul>{''.join(tag('li', item) for item in items)}</ul>"


def table_html(table: Table, has_caption: bool = True) -> str:
    columns = display_columns(table)
    kinds = ["text" if column.is_text else "" for column in columns]
    head = "".join(
        f'<th class="{kind}">{escape(column.label)} {tag("small", column.unit)}</th>'
        for column, kind in zip(columns, kinds, strict=True)
    )
    body = "\n".join(
        f"<tr>{''.join(tag('td', cell, kind) for cell, kind in zip(row, kinds, strict=True))}</tr>"
        for row in zip(*(column.cells for column in columns), strict=True)
    )
    caption = tag("caption", table.title) if has_caption else ""
    return (
        f'<div class="table"><table>{caption}<thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>{tag('p', table.note, 'note')}"
    )


def notebook_html(result: Record) -> str:
    """A result as a notebook shows it: the answer, then its tables, with the long ones folded."""

    def folded(title: str, content: str) -> str:
        return f"<details>{tag('summary', title)}{content}</details>"

    parts = [
        tag("h4", result.title),
        *(f"<p>{tag('strong', mark)}</p>" for mark in result.marks),
        tag("p", result.plain_question),
        table_html(law) if (law := result.findings.brief.law_rows()) else "",
        f"<p>{tag('strong', result.findings.answer)}</p>",
        *(tag("p", f"Warning: {warning}") for warning in result.warnings),
        *(
            table_html(table) if len(table) <= 12 else folded(table.title, table_html(table, False))
            for table in result.shown_tables
        ),
        folded("What this rests on", bullets([*result.basis, *result.notes])),
    ]
    # These classes stop a notebook from reading the text between two dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
