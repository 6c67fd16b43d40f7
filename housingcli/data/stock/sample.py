"""The homes in a file, as a sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from housingcli.data.sample import Groups, Sample
from housingcli.numerics import Array, IntArray


@dataclass(frozen=True)
class StockSample(Sample):
    """The weights are homes.

    Rows have the columns `value` and, where named, `tax`, `income`, `years_at_address`, `base`,
    and `base COLUMN` for each further base. Years in classes are the start of their class. A table
    has `above`, `up_to`, `value` and `tax`, with NaN for an open limit and an unknown mean.
    """

    groups: Mapping[str, Groups] = field(default_factory=dict)
    """By column. Rows with a blank there form a group of their own."""
    value_limits: tuple[float, ...] = ()
    """Round values that part the homes into the rows of tables. A bootstrap draw keeps them."""
    top_code: float | None = None
    shortened_from: int | None = None
    """The rows of the whole roll, if these are a selection that stands for them."""

    def reweighted(self, rows: IntArray, weights: Array) -> Self:
        groups = {name: replace(own, codes=own.codes[rows]) for name, own in self.groups.items()}
        return replace(super().reweighted(rows, weights), groups=groups)

    @property
    def has_sampling_error(self) -> bool:
        return self.shortened_from is None
