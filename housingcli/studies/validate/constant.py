"""A yardstick for the models' lasting effects on sales: one constant response, with no model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from housingcli.models.common.observed import Observation, observations
from housingcli.results.table import Column, Table
from housingcli.results.text import listed
from housingcli.results.units import PLAIN, Unit
from housingcli.studies.validate.runs import Prediction, verdict_on

CONSTANT = 10.0
"""The fall in the log of sales for each unit of tax, which is 10% for each point."""
_LARGE_CONSTANT = 30.0


def _measured() -> list[Observation]:
    """The lasting effects on sales that were measured at a reform whose rates are known."""
    return [
        each
        for each in observations("sales")
        if each.reform and each.finding.effect and each.study.kind == "reform"
    ]


def constant_ratio(observation: Observation, constant: float = CONSTANT) -> float:
    """What the constant predicts for a reform, over what was measured."""
    reform, effect = observation.reform, observation.finding.effect
    assert reform is not None and effect is not None
    return math.expm1(-constant * (reform.after - reform.before)) / effect


def error_of(ratio: float) -> float:
    """The factor by which a prediction misses, in either direction. A wrong sign is infinite."""
    return max(ratio, 1 / ratio) if ratio > 0 else math.inf


@dataclass(frozen=True)
class Contest:
    """One example against the constant, on the tests that the example has."""

    name: str
    ratios: dict[Observation, float]

    @property
    def near(self) -> int:
        return sum(verdict_on(ratio) == "near" for ratio in self.ratios.values())

    @property
    def median_error(self) -> float:
        return median(map(error_of, self.ratios.values()))

    @property
    def closer(self) -> int:
        """The number of tests in which it misses by less than the constant does."""
        return sum(
            error_of(ratio) < error_of(constant_ratio(each)) for each, ratio in self.ratios.items()
        )

    @property
    def verdict(self) -> str:
        """Whether it beats the constant: by its median error, and in most tests."""
        theirs = median(error_of(constant_ratio(each)) for each in self.ratios)
        wins = (self.median_error < theirs) + (2 * self.closer > len(self.ratios))
        return ("no", "not clearly", "yes")[wins]


def _of_constant(constant: float) -> Contest:
    ratios = {each: constant_ratio(each, constant) for each in _measured()}
    return Contest(f"a constant {constant:g}% a point", ratios)


def contests_of(predictions: Sequence[Prediction]) -> list[Contest]:
    ratios: dict[str, dict[Observation, float]] = {}
    for each in predictions:
        if each.observation.margin == "sales" and each.is_a_test and each.ratio is not None:
            ratios.setdefault(each.example, {})[each.observation] = each.ratio
    return [Contest(name, found) for name, found in ratios.items()]


def constant_table(contests: Sequence[Contest]) -> Table:
    rows, large = [_of_constant(CONSTANT), *contests], _of_constant(_LARGE_CONSTANT)
    factor = Unit("factor", decimals=2)
    columns = [
        Column("example", "Example", PLAIN, [row.name for row in rows]),
        Column("tests", "Tests", PLAIN, [len(row.ratios) for row in rows]),
        Column("near", "Near", PLAIN, [row.near for row in rows]),
        Column("median_error", "Median error", factor, [row.median_error for row in rows]),
        Column("closer", "Closer", Unit("tests"), [None, *(row.closer for row in contests)]),
        Column("beats_constant", "Beats it", PLAIN, ["", *(row.verdict for row in contests)]),
    ]
    note = (
        "The constant uses no model, and is a round number chosen with these studies in view. An "
        "error of 1 is exact. An example beats the constant if its median error is smaller and it "
        "is closer in most tests; not clearly, if only one of the two holds. 'Near' is a weak "
        f"test: even {large.name} is near in {large.near} of {len(large.ratios)}."
    )
    return Table("against_constant", "Lasting sales, against a bare constant", columns, note=note)


def constant_sentence(contests: Sequence[Contest]) -> str:
    constant = _of_constant(CONSTANT)
    winners = [f"{c.name} ({c.median_error:.2f})" for c in contests if c.verdict == "yes"]
    outcome = "No example here clearly beats it"
    if winners:
        outcome = (
            f"It is beaten {'only ' if len(winners) < len(contests) else ''}by {listed(winners)}"
        )
    return (
        f"With no model, {constant.name} is near in {constant.near} of {len(constant.ratios)} "
        f"tests of sales, with a median error of a factor of {constant.median_error:.2f}. "
        f"{outcome}."
    )


def evidence_sentence() -> str:
    """Say how little the tests of sales rest on, and what is not tested at all."""
    measured = _measured()
    settings = {each.reform.name for each in measured if each.reform}
    found_nothing = {each.study for each in observations("sales") if each.finding.effect is None}
    return (
        f"The {len(measured)} tests of sales come from {len(settings)} distinct settings, and "
        f"leave out {len(found_nothing)} studies that found no lasting effect. Nothing here "
        "tests rents, ownership or welfare."
    )
