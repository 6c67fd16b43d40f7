"""Results as one HTML page that needs no network. Every piece of text goes through `_tag`."""

import base64
import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from housingcli.models.about import About
from housingcli.results.folder import write_files
from housingcli.results.record import Record
from housingcli.results.table import Table, display_columns
from housingcli.results.text import printable
from housingcli.version import __version__

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 56rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { margin-bottom: .2rem } h2 { border-bottom: 1px solid #bbb; margin-top: 2.2rem }
table { border-collapse: collapse; margin: 1.2rem 0 .4rem; font-size: .85em; min-width: 50% }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem }
th, td { padding: .15rem .55rem; text-align: right; font-variant-numeric: tabular-nums }
th { vertical-align: bottom; border-bottom: 1px solid #444 } td { white-space: nowrap }
th small { display: block; font-weight: 400; color: #555 }
tbody tr:nth-child(even) { background: #f4f4f4 } .text { text-align: left; white-space: pre-wrap }
img { max-width: 100%; display: block; margin: 1.2rem 0 } .table { overflow-x: auto }
pre { font-size: .72em; white-space: pre-wrap; background: #f4f4f4; padding: .7rem }
.note { color: #555; font-size: .85em } .answer { font-weight: 600 }
.warning { border-left: 4px solid #D55E00; padding: .3rem .7rem; background: #fdf3ec }
@page { margin: 16mm }
@media print {
  body { font-size: 10pt; margin: 0; max-width: none } h2, caption { break-after: avoid }
  img, .table, .warning { break-inside: avoid }
  img { max-height: 118mm; margin: 3mm auto } pre { font-size: 6pt } .table { overflow: visible }
}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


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


def _escape(text: str) -> str:
    return html.escape(printable(text))


def _tag(name: str, text: str, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{_escape(text)}</{name}>" if text or name == "td" else ""


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(_tag('li', item) for item in items)}</ul>"


def _table(table: Table) -> str:
    columns = display_columns(table)
    kinds = [("text" if column.is_text else "") for column in columns]
    head = "".join(
        f'<th class="{kind}">{_escape(column.label)}{_tag("small", column.unit)}</th>'
        for column, kind in zip(columns, kinds, strict=True)
    )
    body = "\n".join(
        f"<tr>{''.join(_tag('td', cell, kind) for cell, kind in zip(row, kinds, strict=True))}</tr>"
        for row in zip(*(column.cells for column in columns), strict=True)
    )
    return (
        f'<div class="table"><table>{_tag("caption", table.title)}<thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table>{_tag('p', table.note, 'note')}</div>"
    )


def _section(section: Section, subject: str, said: set[str]) -> Iterable[str]:
    from housingcli.results.plot import render

    yield _tag("h2", section.title)
    if (result := section.result) is not None:
        yield _tag("p", result.findings.question)
        yield _tag("p", result.findings.answer, "answer")
    yield _tag("p", section.remark, "warning")
    if result is not None:
        yield from map(_table, result.shown_tables)
        yield from (_tag("p", note, "note") for note in result.notes if note not in said)
        said.update(result.notes)
        for figure in result.figures:
            image = base64.b64encode(
                render(figure, subject, result.caption, ["svg"])["svg"]
            ).decode()
            yield f'<img alt="{_escape(figure.title)}" src="data:image/svg+xml;base64,{image}">'


def render_page(
    baseline: Record, about: About, sections: Sequence[Section], spec_text: str, commands: str
) -> Page:
    spec = baseline.spec
    assert spec is not None
    results = [section.result for section in sections if section.result]
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    warnings += [f"{s.title}: {s.remark}" for s in sections if s.result is None]
    answers = [r for r in results if r.command not in ("calibrate", "solve")] or [baseline]
    reforms = [r.findings.question for r in results if r.command == "counterfactual"]
    said: set[str] = set()
    data = f" from data with SHA-256 {baseline.data.sha256}" if baseline.data else ""
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{_tag('title', spec.name)}<style>{_STYLE}</style></head><body>",
        _tag("h1", spec.name),
        _tag("p", spec.description),
        *(_tag("p", b, "warning" if b.startswith("SYNTHETIC") else "note") for b in baseline.basis),
        _tag("h2", "The question"),
        *(_tag("p", question) for question in (about.question, *reforms)),
        _tag("h2", "The answer"),
        _list(result.findings.answer for result in answers),
        _tag("h2", "Warnings"),
        *([_tag("p", warning, "warning") for warning in warnings] or [_tag("p", "None.")]),
        *(part for section in sections for part in _section(section, spec.name, said)),
        _tag("h2", "What this model cannot tell you"),
        _list(about.limits),
        _tag("h2", "Citations"),
        _list(filter(None, (f"{about.title}: {about.citation}", spec.source))),
        _tag("h2", "To reproduce this"),
        _tag("p", f"Made by housing {__version__}{data}. Save the spec below as calibrated.yaml."),
        _tag("pre", commands),
        _tag("pre", spec_text, "spec"),
        "</body></html>\n",
    ]
    return Page("\n".join(filter(None, parts)), warnings)
