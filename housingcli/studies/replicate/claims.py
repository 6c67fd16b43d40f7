"""A paper's conclusions, the tests of them, and the verdict that follows from a test."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum
from itertools import pairwise
from typing import Any, Generic, TypeVar

Runs = TypeVar("Runs")

CRITERIA = (
    "The claims are paraphrased from each paper's abstract, introduction and conclusion. Their "
    "criteria were fixed before the tests were run, but with the comparison of cells known, so the "
    "tests were not blind. 'About' and 'similar' mean within 20%, 'substantially' at least 20%, "
    "and 'most' over half. A range is met after rounding, and a direction needs only its sign. "
    "'Partly' means that some of a claim's conditions hold and others fail."
)


class Verdict(StrEnum):
    HOLDS = "holds"
    PARTLY = "partly"
    FAILS = "fails"


class Caveat(Enum):
    """What a reader must know beside a verdict."""

    CONTRADICTION = "the paper contradicts itself"
    READ_AFTERWARDS = "the other reading was chosen after seeing the numbers"
    MEASURE_AFTERWARDS = (
        "the criterion named no measure of welfare; the paper's own was chosen after seeing the "
        "numbers and the other reading uses the model's"
    )
    PROXY = "the share of quarters at the borrowing limit stands in for how often fire sales occur"
    TARGET = "this was a target of the paper's calibration and so is no evidence"


@dataclass(frozen=True)
class Outcome:
    result: str
    """Our numbers, in a few words that fit a column of the screen."""
    conditions: Sequence[bool]
    """Whether each condition of the criterion is met."""
    alternative: "Outcome | None" = None
    """The same test on another reading or specification. It never changes the verdict."""

    @property
    def verdict(self) -> Verdict:
        if all(self.conditions):
            return Verdict.HOLDS
        return Verdict.PARTLY if any(self.conditions) else Verdict.FAILS


@dataclass(frozen=True)
class Claim(Generic[Runs]):
    """One conclusion. Its texts go to a CSV file, and so have no comma."""

    key: str
    summary: str
    """The claim in a few words, for the screen."""
    statement: str
    sections: str
    """Where the paper makes it."""
    criterion: str
    test: Callable[[Runs], Outcome]
    documented: Verdict
    """The verdict that the manual gives. No run reads it; a test keeps it true."""
    documented_alternative: Verdict | None = None
    caveat: Caveat | None = None
    remark: str = ""


class Claims(list[Claim[Runs]]):
    """A paper's claims, in the order in which their tests are defined."""

    def add(
        self, key: str, summary: str, **fields: Any
    ) -> Callable[[Callable[[Runs], Outcome]], None]:
        """Make a decorator that adds a claim, whose test is the decorated function."""
        return lambda test: self.append(Claim(key, summary, test=test, **fields))


def in_range(value: float, low: float, high: float, decimals: int = 0) -> bool:
    """Whether a value lies in a range once it is rounded as the range is printed."""
    return low <= round(value, decimals) <= high


def is_similar(value: float, reference: float) -> bool:
    return abs(value - reference) <= 0.2 * abs(reference)


def is_substantial(relative_change: float) -> bool:
    return relative_change >= 0.2


def is_rising(values: Iterable[float]) -> bool:
    return all(earlier < later for earlier, later in pairwise(values))


def listed(values: Iterable[float], style: str) -> str:
    """Write several numbers in one format, with no comma between them."""
    return "; ".join(format(value, style) for value in values)
