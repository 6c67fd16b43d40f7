"""The first page of a report, which can be sent alone."""

import base64
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from housingcli.results.brief import MOST_LAW_ROWS, KeyNumber
from housingcli.results.figure import Figure
from housingcli.results.html import bullets, escape, table_html, tag
from housingcli.results.record import Record
from housingcli.results.text import first_sentence

_LIMITS, _MOST_NUMBERS = 3, 4
_FIGURE_WIDTH = 5.8
_COSTING_WIDTH, _COSTING_HEIGHT = 7.5, 1.8
"""In inches. A costing's tables leave room only for a low figure."""


def image(figure: Figure, subject: str, basis: Sequence[str]) -> str:
    from housingcli.results.plot import render

    drawn = base64.b64encode(render(figure, subject, basis, ["svg"])["svg"]).decode()
    return f'<img alt="{escape(figure.title)}" src="data:image/svg+xml;base64,{drawn}">'


def _range_html(number: KeyNumber, variants: Record | None) -> str:
    ends = [variants.results.get(end, {}).get(number.key) for end in ("low", "high") if variants]
    if not ends or None in ends:
        return ""
    low, high = (tag("span", number.text(end), "amount") for end in ends)
    return f'<div class="note">{"In every variant" if low == high else f"{low} to {high}"}</div>'


def _numbers(numbers: Sequence[KeyNumber], variants: Record | None) -> Iterator[str]:
    if variants and variants.results["failed"] == variants.results["variants"]:
        variants = None
    ranges = [_range_html(number, variants) for number in numbers]
    cards = (
        f"<div>{tag('div', number.label)}{tag('strong', number.text(number.value))}"
        f"{tag('div', number.unit.text)}{span}</div>"
        for number, span in zip(numbers, ranges, strict=True)
    )
    yield f'<div class="numbers">{"".join(cards)}</div>'
    if variants and any(ranges):
        tried = variants.results["variants"] - variants.results["failed"]
        method = f"The ranges are over {tried} other defensible assumptions, changed one at a time."
        if failed := variants.results["failed"]:
            method += f" They leave out {failed} more that gave no result."
        yield tag("p", f"{method} They are not confidence intervals.", "note")


def _figure(result: Record) -> Figure | None:
    if (draw := result.findings.brief.figure) is not None:
        figure = replace(draw(), width=_FIGURE_WIDTH)
        if result.findings.brief.scorecard:
            return replace(figure, width=_COSTING_WIDTH, lone_panel_height=_COSTING_HEIGHT)
        return figure
    first = next(iter(result.figures), None)
    return first and replace(first, panels=first.panels[:1], width=_FIGURE_WIDTH)


def _main_limits(result: Record, limits: Sequence[str]) -> list[str]:
    """What most limits this answer: its warnings, what it assumes, and what the model omits."""
    assert result.spec is not None
    assumed = [f"Assumed: {assumption}" for assumption in result.assumptions[:1]]
    found = [first_sentence(warning) for warning in result.warnings]
    return [*found, *[*assumed, *limits][: max(_LIMITS - len(found), 1)]]


def _as_a_study(result: Record, variants: Record | None, limits: Sequence[str]) -> list[str]:
    brief, figure = result.findings.brief, _figure(result)
    return [
        *(_numbers(brief.numbers, variants) if brief.numbers else ()),
        tag("h2", "What it does" if result.command == "welfare" else "The answer"),
        tag("p", result.findings.answer),
        image(figure, "", result.short_marks) if figure else "",
        tag("h2", "What most limits this answer"),
        bullets(_main_limits(result, limits)),
    ]


def _with_signs_kept(text: str) -> str:
    """A paragraph in which no line can break between an amount and its sign."""
    return re.sub(r"(?<= )[-+][^\s<]+", r'<span class="amount">\g<0></span>', tag("p", text))


def _as_a_costing(result: Record, variants: Record | None) -> list[str]:
    """The scorecard, who pays, and then every assumption, as in a treasury's policy costing."""
    brief, figure = result.findings.brief, _figure(result)
    revenue, _, who_pays = result.findings.answer.partition("\n")
    assumed = [f"Assumed: {assumption}" for assumption in result.assumptions]
    warnings = [first_sentence(warning) for warning in result.warnings]
    return [
        tag("h2", "What it raises or costs"),
        _with_signs_kept(revenue),
        *map(table_html, brief.scorecard),
        tag("h2", "Who pays"),
        _with_signs_kept(who_pays),
        image(figure, "", result.short_marks) if figure else "",
        *_numbers(brief.numbers[:_MOST_NUMBERS], variants),
        tag("h2", "Assumptions and limits"),
        bullets([*warnings, *assumed, *brief.limits]),
    ]


def brief_html(
    result: Record, variants: Record | None, limits: Sequence[str], model: str, remark: str = ""
) -> str:
    """`result` is the reform's, or the baseline's if there is none. `variants` is its `robustness`,
    `model` the model's title, and `remark` a warning that goes under the page's title."""
    assert result.spec is not None
    brief, spec = result.findings.brief, result.spec
    source = f" Source: {spec.source}" if spec.source else ""
    subject = (spec.name, result.options.get("reform"), first_sentence(spec.description))
    is_costing = bool(brief.scorecard)
    parts = [
        tag("p", " · ".join(filter(None, subject)), "note"),
        tag("h1", brief.finding or first_sentence(result.findings.answer).rstrip(".")),
        *(tag("p", mark, "warning") for mark in filter(None, [*result.marks, remark])),
        tag("h2", "The reform" if result.command == "welfare" else "The question"),
        tag("p", result.plain_question),
        table_html(law) if (law := brief.law_rows(MOST_LAW_ROWS, "under 'What changes'")) else "",
        *(_as_a_costing(result, variants) if is_costing else _as_a_study(result, variants, limits)),
        tag("p", f"Model: {model}.{source}", "note"),
    ]
    kind = "brief costing" if is_costing else "brief"
    return f'<section class="{kind}">{"".join(parts)}</section>'
