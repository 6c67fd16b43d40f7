"""What the models predict for real reforms, beside what was measured."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from housingcli.errors import InputError, suggest
from housingcli.models.about import Margin
from housingcli.models.common.observed import catalogue, observations
from housingcli.models.registry import model_names
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.text import listed
from housingcli.results.units import PLAIN, Unit
from housingcli.run.examples import example_path
from housingcli.run.loader import load_spec
from housingcli.studies.validate import constant
from housingcli.studies.validate.costing_record import with_costing_record
from housingcli.studies.validate.elsewhere import with_record_elsewhere
from housingcli.studies.validate.runs import NEAR, Prediction, predict, verdict_on
from housingcli.studies.validate.stock_record import with_stock_record
from housingcli.studies.validate.tables import (
    MARGINS,
    assumptions_table,
    every_prediction,
    figure,
    margin_table,
)

_RATIO = Unit("predicted over observed", decimals=2)


@dataclass(frozen=True)
class _Score:
    example: str
    model: str
    margin: Margin
    ratios: list[float]

    @property
    def ratio(self) -> float | None:
        return median(self.ratios) if self.ratios else None

    @property
    def verdict(self) -> str:
        if self.ratio is None:
            return "no evidence"
        if 2 * self.near > len(self.ratios):
            return "near"
        return "mixed" if self.near else verdict_on(self.ratio)

    @property
    def near(self) -> int:
        return sum(verdict_on(ratio) == "near" for ratio in self.ratios)


def _scores(predictions: Sequence[Prediction]) -> list[_Score]:
    ratios: dict[tuple[str, str, Margin], list[float]] = {}
    for margin in MARGINS:
        for each in predictions:
            if each.observation.margin == margin:
                found = ratios.setdefault((each.example, each.spec.model, margin), [])
                found += [each.ratio] if each.is_a_test and each.ratio is not None else []
    return [_Score(*key, found) for key, found in ratios.items()]


def _score_table(scores: Sequence[_Score]) -> Table:
    columns = [
        Column("margin", "Outcome", PLAIN, [score.margin for score in scores]),
        Column("example", "Example", PLAIN, [score.example for score in scores]),
        Column("model", "Model", PLAIN, [score.model for score in scores]),
        Column("tests", "Tests", PLAIN, [len(score.ratios) for score in scores]),
        Column("near", "Near", PLAIN, [score.near for score in scores]),
        Column("median_ratio", "Median", _RATIO, [score.ratio for score in scores]),
        Column("verdict", "Verdict", PLAIN, [score.verdict for score in scores]),
    ]
    note = (
        f"Near: within a factor of {NEAR:g}, and as a verdict, in most tests. Mixed: in some. "
        "A test is an effect measured at a real reform that no "
        "parameter was chosen to match. A study that found nothing gives no ratio, so it is not "
        "counted; if it is right, every model overstates the effect."
    )
    return Table("verdicts", "Verdicts", columns, note=note)


def _answer(scores: Sequence[_Score]) -> str:
    sentences = []
    for margin, title in MARGINS.items():
        names: dict[str, list[str]] = {}
        for score in scores:
            if score.margin == margin:
                names.setdefault(score.verdict, []).append(score.example)
        parts = [f"{verdict} in {', '.join(examples)}" for verdict, examples in names.items()]
        sentences += [f"{title}: {'; '.join(parts)}."] if parts else []
    return " ".join(sentences)


def _calibration_note(predictions: Sequence[Prediction]) -> str:
    """Say what was fitted again under each reform's old tax, and in which examples nothing was."""
    refitted = {each.example: each.refitted for each in predictions if each.effect is not None}
    fits = [f"{listed(names)} in {example}" for example, names in refitted.items() if names]
    note = f"Fitted again under each reform's old tax: {'; '.join(fits)}. " if fits else ""
    if kept := [example for example, names in refitted.items() if not names]:
        note += f"Nothing is refitted in {listed(kept)}: the stated parameters are kept. "
    return note


def _notes(predictions: Sequence[Prediction]) -> list[str]:
    unrun = [f"{e.study.authors}: {e.finding.remark}" for e in observations() if e.reform is None]
    notes = [
        f"{_calibration_note(predictions)}Each example keeps its "
        "own country's other inputs, so a prediction tests a mechanism, not a forecast for that "
        "place. The studies' figures are from abstracts and summaries, without standard errors.",
        f"Not run, since their rates are not known. {'. '.join(unrun)}.",
    ]
    for name, spec in {each.example: each.spec for each in predictions}.items():
        notes += [f"{name} rests on SYNTHETIC data."] if spec.synthetic else []
        notes += (
            [f"{name}, assumed: {'; '.join(a.rstrip('.') for a in spec.assumptions)}."]
            if spec.assumptions
            else []
        )
    return notes


def _warnings(predictions: Sequence[Prediction]) -> list[str]:
    """One of each kind: most recur at every reform with other numbers."""
    kinds: dict[str, str] = {}
    for each in predictions:
        for warning in each.warnings:
            kind = each.example + re.sub(r"[-+\d.,]", "", warning)
            kinds.setdefault(kind, f"{each.example}, {each.reform.name}: {warning}")
    return list(kinds.values())


def validate(model: str | None = None) -> Result:
    """Run real reforms through one model, or through all. A miss is a finding, not an error."""
    if model is not None and model not in (known := model_names()):
        raise InputError(f"There is no model called '{model}'. {suggest(model, known, 'models')}")
    models = {name: load_spec(example_path(name)).spec.model for name in catalogue().examples}
    examples = [name for name, its_model in models.items() if model in (None, its_model)]
    if not examples:
        raise InputError(
            f"The {model} model predicts nothing here: it has no transaction tax, or takes its "
            f"responses as inputs. These do: {', '.join(dict.fromkeys(models.values()))}."
        )
    predictions = [each for name in examples for each in predict(name)]
    scores = _scores(predictions)
    margins = dict.fromkeys(score.margin for score in scores)
    answer, yardstick = _answer(scores), []
    if contests := constant.contests_of(predictions):
        answer += f"\n{constant.constant_sentence(contests)} {constant.evidence_sentence()}"
        yardstick.append(constant.constant_table(contests))
    findings = Findings(
        "Puts real changes in transaction taxes to the models, beside their measured effects.",
        answer,
        [
            Quantity(f"{s.margin}_ratio", MARGINS[s.margin], _RATIO, s.ratio, False, s.example)
            for s in scores
        ],
        [
            *(margin_table(margin, predictions) for margin in margins),
            assumptions_table(predictions),
            every_prediction(predictions),
            _score_table(scores),
            *yardstick,
        ],
        lambda: [figure(list(margins), predictions)],
        Diagnostics(warnings=_warnings(predictions)),
        _notes(predictions),
    )
    if any(models[name] == "costing" for name in examples):
        findings = with_record_elsewhere(with_stock_record(with_costing_record(findings)))
    return Result("validate", findings, options={"examples": examples})
