"""The ways a run can fail, each with its exit code."""

from collections.abc import Iterable
from enum import Enum, auto


class Feature(Enum):
    """Something that only some models have."""

    KEY = auto()
    TRANSACTION_TAX = auto()
    SCHEDULES = auto()
    ANCHORING = auto()
    GROUP_BALANCE = auto()
    LEVIES = auto()


class HousingError(Exception):
    """A failure whose message is written for the user.

    `key` is the dotted spec key at fault, if there is one; the message then gains the
    file and line on its way out. If the model is `lacking` a feature, the message also gains the
    names of the models that have it.
    """

    exit_code = 2
    status = "bad input"
    """What a table says of a row that failed in this way."""

    def __init__(
        self, message: str, key: str | None = None, lacking: Feature | None = None
    ) -> None:
        super().__init__(message)
        self.key = key
        self.lacking = lacking

    @property
    def with_key(self) -> str:
        """The message, where there is no file and line to give."""
        return f"{self.key}: {self}" if self.key else str(self)


class InputError(HousingError, ValueError):
    """A spec, option or data file that cannot be used as it stands."""


class SolverError(HousingError):
    """Valid input for which no solution was found."""

    exit_code = 3
    status = "no solution"


def suggest(name: str, known: Iterable[str], noun: str, most: int = 25) -> str:
    """A sentence that offers the nearest known name, or lists them."""
    import difflib

    names = {candidate.lower(): candidate for candidate in known}
    near = difflib.get_close_matches(name.lower()[:100], names, n=1)
    if near:
        return f"Did you mean '{names[near[0]]}'?"
    listed = ", ".join(list(names.values())[:most]) + (", ..." if len(names) > most else "")
    return f"The {noun} are: {listed}." if names else f"There are no {noun}."
