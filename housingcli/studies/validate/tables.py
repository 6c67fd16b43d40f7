"""The tables and the figure of `validate`."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from housingcli.models.about import Margin
from housingcli.models.common.observed import Observation, catalogue, observations
from housingcli.parsing.rates import rate_text
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.studies.validate.runs import Prediction, verdict_on

MARGINS: dict[Margin, str] = {
    "sales": "Lasting effect on sales",
    "prices": "Lasting effect on prices",
    "timing": "Timing of sales",
}
_WHEN = {"month_before": "month before", "month_after": "month after", "during": "while it lasts"}
_KINDS = {"model": "not a reform", "assumption": "an assumption"}
_CHANGE, _RATE = percent(), percent("of the price", 2)
_OBSERVED_STYLE, _STYLES = 3, (0, 1, 2, 4, 5, 6)
Grid = dict[str, list[Prediction]]


def _by_example(
    margin: Margin, predictions: Sequence[Prediction]
) -> tuple[list[Observation], Grid]:
    """The margin's observations, and each example's predictions in the same order."""
    seen = [each for each in observations() if each.margin == margin and each.reform]
    grid: Grid = {}
    for observation in seen:
        for each in predictions:
            if each.observation == observation:
                grid.setdefault(each.example, []).append(each)
    return seen, grid


def _setting(each: Observation) -> str:
    assert each.reform is not None
    when = _WHEN.get(each.finding.outcome)
    return f"{each.reform.name}, {when}" if when else each.reform.name


def _marks(row: Sequence[Prediction]) -> str:
    study, finding = row[0].observation.study, row[0].observation.finding
    has_twin = sum(other.outcome == finding.outcome for other in study.findings) > 1
    marks = [_KINDS.get(study.kind, ""), finding.remark.partition(";")[0] * has_twin]
    for label, names in (
        ("own setting of", [each.example for each in row if each.is_own_setting]),
        ("fitted in", [e.example for e in row if e.example in e.observation.finding.chosen_for]),
    ):
        marks += [f"{label} {', '.join(names)}"] if names else []
    return "; ".join(filter(None, marks))


def margin_table(margin: Margin, predictions: Sequence[Prediction]) -> Table:
    seen, grid = _by_example(margin, predictions)
    unit = _CHANGE.with_decimals({"sales": 1, "prices": 2, "timing": 0}[margin])
    observed = [e.finding.effect for e in seen]
    columns = [
        Column("study", "Study", PLAIN, [each.short_authors for each in seen]),
        Column("reform", "Reform", PLAIN, map(_setting, seen)),
        Column("observed", "Observed", unit, [x or "none" for x in observed], signed=True),
    ]
    notes = ["none: no significant effect was found."] if None in observed else []
    for name, found in grid.items():
        keys = catalogue().examples[name]
        labelled = Unit(found[0].spec.model, True, unit.decimals)
        columns.append(Column(name, name, labelled, [each.effect for each in found], signed=True))
        if keys.ranges:
            columns[-1].intervals = [each.span for each in found]
            notes.append(f"In brackets, {name} with {' or '.join(keys.ranges)} halved or doubled.")
        notes += (
            [f"{name} assumes its response, so it is no evidence."] if keys.assumes_response else []
        )
    marks = [_marks(row) for row in zip(*grid.values(), strict=True)]
    columns.append(Column("marks", "Note", PLAIN, marks, shown=any(marks)))
    return Table(margin, MARGINS[margin], columns, note=" ".join(notes), saved=False)


def assumptions_table(predictions: Sequence[Prediction]) -> Table:
    reforms = list(dict.fromkeys(each.reform for each in predictions))
    rates = [f"{rate_text(reform.before)} to {rate_text(reform.after)}" for reform in reforms]
    columns = [
        Column("reform", "Reform", PLAIN, [reform.name for reform in reforms]),
        Column("rates", "Tax", PLAIN, rates),
        Column("assumed", "Assumed", PLAIN, [reform.assumed for reform in reforms]),
    ]
    return Table("reforms", "How each reform is put to the models", columns, saved=False)


def _verdict(each: Prediction) -> str:
    if each.effect is None:
        return "no solution"
    if each.is_fitted:
        return "no evidence"
    return "study found no effect" if each.ratio is None else verdict_on(each.ratio)


def every_prediction(predictions: Sequence[Prediction]) -> Table:
    fields: dict[str, tuple[Unit, Callable[[Prediction], object]]] = {
        "model": (PLAIN, lambda p: p.spec.model),
        "example": (PLAIN, lambda p: p.example),
        "margin": (PLAIN, lambda p: p.observation.margin),
        "outcome": (PLAIN, lambda p: p.observation.finding.outcome),
        "reform": (PLAIN, lambda p: p.reform.name),
        "tax_before": (_RATE, lambda p: p.reform.before),
        "tax_after": (_RATE, lambda p: p.reform.after),
        "study": (PLAIN, lambda p: p.observation.study.authors),
        "kind": (PLAIN, lambda p: p.observation.study.kind),
        "observed": (_CHANGE, lambda p: p.observation.finding.effect),
        "observed_low": (_CHANGE, lambda p: (ends := p.observation.finding.range) and ends[0]),
        "observed_high": (_CHANGE, lambda p: (ends := p.observation.finding.range) and ends[1]),
        "predicted": (_CHANGE, lambda p: p.effect),
        "predicted_low": (_CHANGE, lambda p: p.span and p.span[0]),
        "predicted_high": (_CHANGE, lambda p: p.span and p.span[1]),
        "ratio": (PLAIN, lambda p: p.ratio),
        "verdict": (PLAIN, _verdict),
        "own_setting": (PLAIN, lambda p: p.is_own_setting),
        "fitted": (PLAIN, lambda p: p.is_fitted),
        "synthetic": (PLAIN, lambda p: p.spec.synthetic),
        "assumed": (PLAIN, lambda p: p.reform.assumed),
        "remark": (PLAIN, lambda p: p.observation.finding.remark),
        "source": (PLAIN, lambda p: p.observation.study.source),
        "refitted": (PLAIN, lambda p: " ".join(p.refitted)),
    }
    columns = [Column(key, key, unit, map(of, predictions)) for key, (unit, of) in fields.items()]
    return Table("validation", "Every prediction", columns, shown=False)


def _dots(
    label: str,
    rows: np.ndarray,
    effects: Sequence[float | None],
    spans: Sequence[tuple[float, float] | None],
    style: int,
) -> list[Series]:
    ends = np.array([(*(span or (None, None)), None) for span in spans], dtype=float)
    return [
        Series("", ends.ravel(), np.repeat(rows, 3), style=style),
        Series(label, np.array(effects, dtype=float), rows, "points", style),
    ]


def _first_author(each: Observation) -> str:
    name = re.split(r",| and | \(| brief", each.study.authors)[0]
    return f"{name}: none" if each.finding.effect is None else name


def _panel(margin: Margin, predictions: Sequence[Prediction]) -> Panel:
    seen, grid = _by_example(margin, predictions)
    order, rows = list(dict.fromkeys(p.example for p in predictions)), np.arange(len(seen))
    offsets = np.linspace(-0.3, 0.3, len(grid) + 1)
    effects, spans = [e.finding.effect or 0.0 for e in seen], [e.finding.range for e in seen]
    series = _dots("Observed", rows + offsets[0], effects, spans, _OBSERVED_STYLE)
    for offset, (name, found) in zip(offsets[1:], grid.items(), strict=True):
        label = name + (" (synthetic)" if found[0].spec.synthetic else "")
        fitted = [each.is_fitted for each in found]
        label += " (assumed)" if all(fitted) else (" (part fitted)" if any(fitted) else "")
        style = _STYLES[order.index(name) % len(_STYLES)]
        series += _dots(
            label, rows + offset, [p.effect for p in found], [p.span for p in found], style
        )
    names = ["\n".join([_setting(each).replace(", ", "\n"), _first_author(each)]) for each in seen]
    y = Axis("", categories=names, limits=(len(names) - 0.5, -0.5 - 0.2 * len(names)))
    guides = [Guide("x", 0.0), *(Guide("y", row - 0.5, "", row + 0.5) for row in rows[::2])]
    return Panel(MARGINS[margin], Axis("Change", _CHANGE), y, series, guides)


def figure(margins: Sequence[Margin], predictions: Sequence[Prediction]) -> Figure:
    note = (
        "Lines: how far an estimate moves between drafts or groups, and a prediction with other "
        "costs, the cost of staying or the period halved or doubled. "
        "none: the study found no significant effect."
    )
    panels = [_panel(margin, predictions) for margin in margins]
    return Figure("validation", "predicted and observed", panels, note, 3, panel_height=8.0)
