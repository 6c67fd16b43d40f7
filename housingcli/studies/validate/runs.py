"""Puts real reforms to the examples, and judges each prediction."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from housingcli import api
from housingcli.errors import SolverError
from housingcli.models.common.observed import (
    Observation,
    Outcome,
    RealReform,
    catalogue,
    observations,
)
from housingcli.results.result import Result
from housingcli.run.examples import example_path
from housingcli.run.loader import load_spec
from housingcli.runtime import progress
from housingcli.spec.base import Spec

NEAR = 2.0
"""A prediction is near if it is within this factor. Studies of one reform differ by half."""


@dataclass(frozen=True)
class Prediction:
    example: str
    spec: Spec
    observation: Observation
    reform: RealReform
    effect: float | None
    """None if the model has no solution; `warnings` then says why."""
    span: tuple[float, float] | None
    """Over the example's own setting and those of its `ranges`."""
    warnings: tuple[str, ...]
    refitted: tuple[str, ...] = ()
    """The parameters that were fitted again under the reform's old tax."""

    @property
    def is_own_setting(self) -> bool:
        return self.example in self.reform.home_of

    @property
    def is_fitted(self) -> bool:
        chosen = self.example in self.observation.finding.chosen_for
        return chosen or catalogue().examples[self.example].assumes_response

    @property
    def ratio(self) -> float | None:
        observed = self.observation.finding.effect
        return None if self.effect is None or observed is None else self.effect / observed

    @property
    def is_a_test(self) -> bool:
        is_measured = self.observation.study.kind == "reform" and self.ratio is not None
        return is_measured and not self.is_fitted


def verdict_on(ratio: float) -> str:
    if ratio < 0:
        return "wrong sign"
    return "too small" if ratio < 1 / NEAR else "too large" if ratio > NEAR else "near"


def run_reform(example: str, reform: RealReform, edits: Mapping[str, object]) -> Result:
    """The example is put under the old tax, and what it leaves out is calibrated there. Parameters
    that it states are kept."""
    real = {"policy": {"transaction_tax": reform.after}, "timing": reform.timing.model_dump()}
    edits = {**catalogue().examples[example].edits, **edits}
    edits |= {"policy.transaction_tax": reform.before, "reforms": {"real": real}}
    with progress.reporting_to(progress.Reporter()):
        path = not reform.timing.is_immediate
        return api.counterfactual(example_path(example), "real", path=path, overrides=edits)


def effect_in(result: Result, example: str, reform: RealReform, outcome: Outcome) -> float | None:
    keys, found = catalogue().examples[example], result.results
    key = keys.prices if outcome == "prices" else keys.sales
    old, timing = found["baseline"][key], reform.timing
    if outcome in ("sales", "prices"):
        new = found["reform"][key]
        if outcome == "sales" and (base := keys.sales_base):
            new *= found["reform"][base] / found["baseline"][base]
    else:
        path = result.tables["path"]
        years, sales = np.array(path["year"]) + 1e-6, np.array(path[keys.sales])
        first = np.searchsorted(years, timing.announced)
        new = {
            "month_before": sales[first - 1],
            "month_after": sales[first],
            "during": sales[timing.share(years) > 0].mean(),
        }[outcome]
    return None if new is None or not old else float(new / old - 1)


def _refitted(result: Result) -> tuple[str, ...]:
    """The parameters that the example leaves out, and that this run filled in by calibrating."""
    assert result.spec is not None and result.calibrated is not None
    given, used = (dict(dict(spec)["parameters"]) for spec in (result.spec, result.calibrated))
    filled = (name for name in given if given[name] is None and used[name])
    return tuple(filled) if result.fitted else ()


def predict(example: str) -> list[Prediction]:
    keys, spec = catalogue().examples[example], load_spec(example_path(example)).spec
    settings = [
        {},
        *(variant.edits for variant in spec.variants() if variant.choice in keys.ranges),
    ]
    by_reform: dict[RealReform, list[Observation]] = {}
    for each in observations():
        if each.reform is not None and each.margin in keys.margins:
            by_reform.setdefault(each.reform, []).append(each)
    found = []
    for reform, seen in progress.track(by_reform.items(), example):
        try:
            results = [run_reform(example, reform, edits) for edits in settings]
        except SolverError as error:
            failure = (f"There is no prediction for {reform.name}. {error}",)
            found += [Prediction(example, spec, each, reform, None, None, failure) for each in seen]
            continue
        for each in seen:
            effects = [effect_in(run, example, reform, each.finding.outcome) for run in results]
            known = [effect for effect in effects if effect is not None]
            span = (min(known), max(known)) if len(known) > 1 else None
            warnings, refitted = tuple(results[0].warnings), _refitted(results[0])
            found.append(
                Prediction(example, spec, each, reform, effects[0], span, warnings, refitted)
            )
    return found
