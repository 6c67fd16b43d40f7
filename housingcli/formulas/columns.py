"""What a formula asks of the columns that it names."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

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

    @cached_property
    def _keys(self) -> list[tuple[float | str, float | str]]:
        pairs = zip(self.values, self.labels or self.values, strict=True)
        return [(code_key(value), code_key(label)) for value, label in pairs]

    def of_rows(self, rows: slice) -> "Codes":
        """The same column for some of its rows."""
        part = replace(self, places=self.places[rows])
        part.__dict__["_keys"] = self._keys  # They are slow to work out, and do not change.
        return part

    def as_numbers(self) -> Array:
        """The codes as numbers. A ValueError has the first that is none."""
        for (key, _), value in zip(self._keys, self.values, strict=True):
            if isinstance(key, str):
                raise ValueError(f"'{value}'")
        return np.asarray(np.array([*(key for key, _ in self._keys), np.nan])[self.places])

    def _rows_where(self, holds: Sequence[bool]) -> Mask:
        return np.asarray(np.array([*holds, False])[self.places])

    def test(self, holds: Callable[[str], bool]) -> Mask:
        """The rows whose value passes a test. A blank passes none."""
        return self._rows_where([holds(value) for value in self.values])

    def one_of(self, codes: Sequence[float | str]) -> Mask:
        """The rows whose value, or its label, is one of these codes."""
        wanted = set(map(code_key, codes))
        return self._rows_where([not wanted.isdisjoint(keys) for keys in self._keys])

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
