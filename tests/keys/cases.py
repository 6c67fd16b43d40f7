"""The terms in which the tables of keys are written.

A `Run` is a command on a small spec. Calling it with a key and a value gives a `Case`, which
says what setting that key must do to the run's result:

    economy("parameters.other_costs", 0.08, falls="trade_share")

A measure is the dotted name of a result, or a table's cell as "TABLE/COLUMN/ROW".
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, reduce

import numpy as np
import pytest

import housingcli
from housingcli.errors import HousingError

LEAST_CHANGE = 1e-4
"""A smaller relative change may be a solver's error: `lifecycle` finds prices to 1e-5."""


@dataclass(frozen=True)
class Run:
    spec: Callable[[], object]
    """Returns the spec. It is called only when a test needs it, as it may have to calibrate."""
    command: str = "solve"
    options: Mapping = field(default_factory=dict)
    edits: Mapping = field(default_factory=dict)

    def given(self, edits):
        """The same run, with these dotted keys set."""
        return replace(self, edits={**self.edits, **edits})

    def running(self, command, **options):
        return replace(self, command=command, options=options)

    def result(self):
        return _result(self.spec, self.command, json.dumps([self.options, self.edits]))

    def __call__(self, key, value, **expected):
        return Case(self, key, value, **expected)


@cache
def _result(spec, command, arguments):
    options, edits = json.loads(arguments)
    return getattr(housingcli, command)(spec(), **options, overrides=edits)


def measure(result, name):
    if "/" in name:
        table, column, row = name.split("/")
        return result.tables[table][column][int(row)]
    return reduce(lambda results, part: results[part], name.split("."), result.results)


def _drawn(result):
    panels = [panel for figure in result.figures for panel in figure.panels]
    return [np.nansum(series.y) for panel in panels for series in panel.series]


def _text(result):
    return " ".join([*result.caption, result.findings.answer, *result.notes, *result.warnings])


@dataclass(frozen=True)
class Case:
    """What must happen to a run when one key is set. Every expectation that is given must hold."""

    run: Run
    key: str
    value: object
    rises: str | None = None
    falls: str | None = None
    changes: str | None = None
    """For a key to which theory gives no direction."""
    gives: Mapping[str, float] | None = None
    """Measures that take a value known in advance, and had another before."""
    multiplies: Mapping[str, float] | None = None
    keeps: str | None = None
    within: float = 1e-9
    """The relative tolerance of `gives`, `multiplies` and `keeps`."""
    redraws: bool = False
    """Whether the data in the figures change."""
    says: str | None = None
    """A pattern that the result's words have now, and did not have before."""
    silences: str | None = None
    """A pattern that the result's words had before, and do not have now."""
    refused: str | None = None
    """A pattern in the error. The spec must be valid without the key."""
    allows: Mapping[str, float] | None = None
    """As `gives`, where without the key the run is refused or lacks these measures."""

    def check(self):
        edited = self.run.given({self.key: self.value})
        if self.allows:
            for name, value in self.allows.items():
                assert measure(edited.result(), name) == pytest.approx(value, rel=self.within)
                with pytest.raises((HousingError, KeyError)):
                    measure(self.run.result(), name)
            return
        if self.refused:
            housingcli.check(self.run.spec(), overrides=self.run.edits)
            with pytest.raises(HousingError, match=self.refused):
                edited.result()
            return
        before, after = self.run.result(), edited.result()
        numbers = (self.rises, self.falls, self.changes, self.gives, self.multiplies, self.keeps)
        assert any((*numbers, self.redraws, self.says, self.silences)), "The case expects nothing."
        for name, signs in ((self.rises, [1]), (self.falls, [-1]), (self.changes, [1, -1])):
            if name:
                old, new = measure(before, name), measure(after, name)
                least = LEAST_CHANGE * max(abs(old), abs(new))
                assert any(sign * (new - old) > least for sign in signs), f"{name}: {old} to {new}"
        for name, value in (self.gives or {}).items():
            known = pytest.approx(value, rel=self.within)
            assert measure(after, name) == known, f"{name} is {measure(after, name)}"
            assert measure(before, name) != known, f"{name} had this value without the key."
        factors = {**(self.multiplies or {}), **({self.keeps: 1} if self.keeps else {})}
        for name, factor in factors.items():
            old, new = measure(before, name), measure(after, name)
            assert old != 0, f"{name} is zero, which shows nothing."
            assert new == pytest.approx(factor * old, rel=self.within), f"{name}: {old} to {new}"
        if self.redraws:
            assert _drawn(after) != _drawn(before)
        for pattern, having, lacking in (
            (self.says, after, before),
            (self.silences, before, after),
        ):
            if pattern:
                assert re.search(pattern, _text(having)), _text(having)
                assert not re.search(pattern, _text(lacking)), _text(lacking)


def stacked(text):
    """The same file with each row twice, as two imputations that the column `copy` numbers."""
    header, *rows = text.splitlines()
    return "\n".join([f"{header},copy", *(f"{row},{copy}" for copy in (1, 2) for row in rows)])


def csv_text(columns):
    """A file with these columns."""
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
