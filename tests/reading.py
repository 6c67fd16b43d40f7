"""Reads numbers back out of an answer's sentences, with no code from the package's wording."""

import io
import re

from pytest import approx

from housingcli.batch.variant_runs import measures_of
from housingcli.results.table import plain_value
from housingcli.results.terminal import Printer

_NUMBER = r"[A-Z]?[£€$]?(\d[\d,]*(?:\.\d+)?)(%|bn|m\b)?"
_SCALES = {None: 1, "%": 0.01, "bn": 1e9, "m": 1e6}
_UP, _DOWN = "rises?|grow|gain", "falls?|shrink|lose|loss"


def number_at(text, pattern):
    """The number that stands where `pattern` has a #."""
    found = re.search(pattern.replace("#", _NUMBER), text)
    assert found, f"'{pattern}' is not in: {text}"
    digits, scale = found.groups()[-2:]
    return float(digits.replace(",", "")) * _SCALES[scale]


def change_in(text, subject):
    """The signed size of what follows `subject`, such as 'fall by 2%' or 'gain €30'."""
    found = re.search(
        f"{subject} (?:({_UP})|{_DOWN}) (?:by |of |a total of |as much as from )?{_NUMBER}", text
    )
    assert found, f"No change in '{subject}' is in: {text}"
    return (1 if found[1] else -1) * number_at(found[0], "#$")


def rounded(value):
    """Equal to `value`, to the two figures that a sentence gives at least."""
    return approx(value, rel=0.05)


def widest_line(result):
    """The width of the result's tables in a terminal of 100 columns."""
    printer = Printer(buffer := io.StringIO(), 100)
    for table in result.shown_tables:
        printer.table(table)
    return max(map(len, buffer.getvalue().splitlines()))


def assert_sound_brief(result):
    """The brief is plain and short, and its numbers are those that `robustness` ranges."""
    brief, measures = result.findings.brief, measures_of(result.findings)
    assert brief.question and "The setting" not in brief.question
    assert brief.tables and len(result.findings.answer) < 700
    for number in brief.numbers:
        measure = measures[number.key]
        assert plain_value(number.value) == (measure.value and approx(measure.value, abs=1e-7))
        assert measure.shown or not measure.value
    if result.command == "welfare":
        assert brief.finding and 3 <= len(brief.numbers) <= 4
        assert all(number.claims for number in brief.numbers)
        assert len(brief.figure().panels) == 1
