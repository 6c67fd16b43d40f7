"""The replication as one HTML page that needs no network: each paper's claims, then its figures
and tables in its own order."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any

from housingcli.models.registry import about
from housingcli.results.findings import Findings
from housingcli.results.html import bullets, escape, table_html, tag
from housingcli.studies.replicate.cell_tables import paper_tables
from housingcli.studies.replicate.claim_tables import overview_table, reading_table
from housingcli.studies.replicate.paper import Replicated
from housingcli.version import __version__

Files = Mapping[str, str | bytes]
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _figure(title: str, image: str | bytes | None) -> str:
    if not isinstance(image, bytes):
        return tag("p", "Not drawn in this run: add --plot.", "note")
    source = f"data:image/png;base64,{base64.b64encode(image).decode()}"
    return f'<div class="figure"><img alt="{escape(title)}" src="{source}"></div>'


def _chapter(replicated: Replicated[Any], written: Files) -> Iterator[str]:
    paper = replicated.paper
    tables = {table.name: table for table in paper_tables(replicated)}
    yield f'<h2 id="{paper.model}">{escape(f"{paper.authors}: {paper.model}")}</h2>'
    yield tag("p", about(paper.model).citation)
    yield tag("p", paper.synthetic, "warning")
    yield table_html(reading_table([replicated]))
    for exhibit in paper.exhibits:
        name = paper.file_name(exhibit.label)
        heading = f"{exhibit.label}: {exhibit.title}"
        yield f'<h3 id="{name}">{escape(heading)}</h3>'
        if exhibit.is_missing:
            yield tag("p", f"Not reproduced. {exhibit.remark}", "note")
        elif exhibit.kind == "Figure":
            yield _figure(heading, written.get(f"{name}.png"))
        else:
            yield table_html(tables.pop(name), has_caption=False)
    yield tag("h3", "Numbers outside the paper's tables")
    yield from map(table_html, tables.values())


def render_page(findings: Findings, papers: Sequence[Replicated[Any]], written: Files) -> str:
    """Write the page. Its figures are the PNG files among those `written`."""
    style = (files("housingcli.studies.report") / "style.css").read_text(encoding="utf-8")
    models = [replicated.paper.model for replicated in papers]
    title = f"Replication: {', '.join(models)}"
    links = "".join(f'<li><a href="#{model}">{model}</a></li>' for model in models)
    overview = [table_html(overview_table(papers)), f"<nav><ol>{links}</ol></nav>"]
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{tag('title', title)}<style>{style}</style></head><body>",
        tag("h1", title),
        tag("p", findings.answer, "answer"),
        *(overview if len(papers) > 1 else []),
        *(part for replicated in papers for part in _chapter(replicated, written)),
        tag("h2", "How to read this"),
        bullets([*findings.notes, f"Made by housing {__version__}."]),
        "</body></html>\n",
    ]
    return "\n".join(parts)
