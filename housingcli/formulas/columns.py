"""What a formula asks of the columns that it names."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from housingcli.formulas.tree import Name
from housingcli.numerics import Array
from housingcli.parsing.names import code_key, tidy

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Codes:
    """A column of text or codes, as its different values and each row's place among them."""

    values: Sequence[str]
    """As the file has them."""
    places: NDArray[np.integer]
    """A blank has the place -1."""
    labels: Sequence[str] = ()
    """A value label for each value, if the file has any."""

    @staticmethod
    def of_numbers(numbers: Array) -> "Codes":
        distinct, places = np.unique(numbers, return_inverse=True)
        values = [f"{number:.15g}" for number in distinct]
        return Codes(values, np.where(np.isnan(numbers), -1, places))

    def _rows_where(self, holds: Sequence[bool]) -> Mask:
        return np.asarray(np.array([*holds, False])[self.places])

    def test(self, holds: Callable[[str], bool]) -> Mask:
        """The rows whose value passes a test. A blank passes none."""
        return self._rows_where([holds(value) for value in self.values])

    def one_of(self, codes: Sequence[float | str]) -> Mask:
        """The rows whose value, or its label, is one of these codes."""
        wanted = set(map(code_key, codes))
        labels = self.labels or self.values
        pairs = zip(self.values, labels, strict=True)
        return self._rows_where([not wanted.isdisjoint(map(code_key, pair)) for pair in pairs])

    def starts_with(self, prefix: str) -> Mask:
        return self.test(lambda value: tidy(value).startswith(tidy(prefix)))


class Columns(ABC):
    """The rows on which a formula is worked out. A subclass may override the tests for speed."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of rows."""

    @abstractmethod
    def numbers(self, name: Name) -> Array:
        """A column as numbers, with NaN for a blank."""

    @abstractmethod
    def codes(self, name: Name) -> Codes:
        """A column as text."""

    def one_of(self, name: Name, codes: Sequence[float | str]) -> Mask:
        return self.codes(name).one_of(codes)

    def starts_with(self, name: Name, prefix: str) -> Mask:
        return self.codes(name).starts_with(prefix)

    def is_blank(self, name: Name) -> Mask:
        return np.asarray(self.codes(name).places < 0)
