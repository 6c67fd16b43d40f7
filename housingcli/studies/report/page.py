"""A report as one HTML page that needs no network: the brief, the contents, then the rest."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from housingcli.models.about import About
from housingcli.results.brief import MOST_LAW_ROWS
from housingcli.results.figure import Figure
from housingcli.results.folder import write_files
from housingcli.results.html import bullets, escape, table_html, tag
from housingcli.results.record import Record
from housingcli.results.table import Table
from housingcli.studies.report.brief import image
from housingcli.version import __version__

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_MOST_OPEN_ROWS = 10


@dataclass(frozen=True)
class Section:
    title: str
    result: Record | None
    remark: str = ""


@dataclass(frozen=True)
class Page:
    html: str
    warnings: Sequence[str]

    def save(self, path: str | Path) -> Path:
        return write_files(Path(path).parent, {Path(path).name: self.html})[0]


def _folded(title: str, content: str) -> str:
    return f'<details>{tag("summary", title)}</details><div class="folded">{content}</div>'


def _fingerprint(figure: Figure) -> str:
    """All of a figure's text and numbers, by which a repeat is known before it is drawn."""
    return json.dumps(asdict(figure), default=lambda values: np.asarray(values).tolist())


def _section(section: Section, subject: str, said: set[str]) -> Iterator[str]:
    """A command's result. `said` has what the page already holds, which is not repeated."""

    def once(*pieces: str) -> list[str]:
        new = [piece for piece in dict.fromkeys(pieces) if piece not in said]
        said.update(new)
        return new

    yield tag("p", section.remark, "warning")
    if (result := section.result) is None:
        return
    yield from (tag("p", text) for text in once(result.plain_question))
    law = result.findings.brief.law
    if law and len(law) > MOST_LAW_ROWS:  # The first page has a shorter one in full.
        yield from once(table_html(law))
    yield tag("p", "\n".join(once(*result.findings.answer.splitlines())), "answer")
    for figure in result.figures:
        if once(_fingerprint(figure)):
            yield f'<div class="figure">{image(figure, subject, result.short_marks)}</div>'
    for place, table in enumerate(result.shown_tables):
        is_open = place == 0 and len(table) <= _MOST_OPEN_ROWS
        if once(table_html(table)):
            yield table_html(table) if is_open else _folded(table.title, table_html(table, False))
    if notes := once(result.findings.question, *result.notes):
        yield _folded("Notes", bullets(notes))


def _reproduction(baseline: Record, spec_text: str, commands: str) -> list[str]:
    data = f" from data with SHA-256 {baseline.data.sha256}" if baseline.data else ""
    is_long = len(spec_text) > 50_000  # A spec that holds a file's rows would print as many pages.
    return [
        tag("p", f"Made by housing {__version__}{data}. Save the spec below as calibrated.yaml."),
        tag("pre", commands),
        _folded("The spec", tag("pre", spec_text, "spec long" if is_long else "spec")),
    ]


def render_page(
    baseline: Record,
    about: About,
    brief: str,
    reforms: Table | None,
    sections: Sequence[Section],
    recipe: tuple[str, str],
) -> Page:
    """`brief` is the first page, as HTML. `recipe` is the complete spec and its commands."""
    spec = baseline.spec
    assert spec is not None
    results = [section.result for section in sections if section.result]
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    texts = (text for r in results for text in (r.plain_question, *r.findings.answer.splitlines()))
    first_page = re.sub("</?span[^>]*>", "", brief)
    said = {text for text in texts if text and escape(text) in first_page}
    chapters = {
        "The reforms side by side": [table_html(reforms, False)] if reforms else [],
        "Warnings": [tag("p", warning, "warning") for warning in warnings],
        **{section.title: list(_section(section, spec.name, said)) for section in sections},
        "What it rests on": [
            tag("p", spec.description),
            bullets([*baseline.basis, f"{about.title}: {about.citation}"]),
        ],
        "What this model cannot tell you": [bullets(about.limits)],
        "To reproduce this": _reproduction(baseline, *recipe),
    }
    filled = list(enumerate(((title, body) for title, body in chapters.items() if any(body)), 1))
    links = (f'<li><a href="#part-{n}">{escape(title)}</a></li>' for n, (title, _) in filled)
    style = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{tag('title', spec.name)}<style>{style}</style></head><body>",
        brief,
        f"<nav><h2>Contents</h2><ol>{''.join(links)}</ol></nav>",
        *(f'<h2 id="part-{n}">{escape(title)}</h2>{"".join(body)}' for n, (title, body) in filled),
        "</body></html>\n",
    ]
    failures = [f"{s.title}: {s.remark}" for s in sections if s.result is None]
    return Page("\n".join(parts), [*warnings, *failures])
