"""The homes in a file, as a sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from housingcli.data.sample import Groups, Sample
from housingcli.law.charges import YearlyStatute
from housingcli.numerics import Array, IntArray


@dataclass(frozen=True)
class StockSample(Sample):
    """The weights are homes.

    Rows have the columns `value` and, where named, `tax`, `income`, `years_at_address`, `base`,
    and `base COLUMN` for each further base. Years in classes are the start of their class. A table
    has `above`, `up_to`, `value` and `tax`, with NaN for an open limit and an unknown mean. Both
    have `column COLUMN` for each column of numbers that a levy's formula uses.
    """

    groups: Mapping[str, Groups] = field(default_factory=dict)
    """By column. Rows with a blank there form a group of their own."""
    value_limits: tuple[float, ...] = ()
    """Round values that part the homes into the rows of tables. A bootstrap draw keeps them."""
    top_code: float | None = None
    shortened_from: int | None = None
    """The rows of the whole roll, if these are a selection that stands for them."""
    coded: Mapping[str, Groups] = field(default_factory=dict)
    """Further columns of codes, which only formulas use."""
    base: str | None = None
    """The name of the column `base`."""
    statutes: tuple[YearlyStatute, ...] = ()
    """The yearly taxes with formulas, whose totals a selection of the rows must keep."""
    whole_levies: Mapping[tuple[int, str], float] = field(default_factory=dict)
    """In a selection: what each statute's levies raise on the whole roll."""
    band_sets: IntArray | None = None
    """In a table: the set of bands, such as an area's, to which each row belongs."""

    @property
    def column_names(self) -> list[str]:
        """The columns that a levy can use, besides those with a role."""
        named = [role.partition(" ")[2] for role in self.columns if " " in role]
        return [*filter(None, [self.base]), *named, *self.groups, *self.coded]

    def reweighted(self, rows: IntArray, weights: Array) -> Self:
        def selected(columns: Mapping[str, Groups]) -> dict[str, Groups]:
            return {name: replace(own, codes=own.codes[rows]) for name, own in columns.items()}

        sample = super().reweighted(rows, weights)
        return replace(sample, groups=selected(self.groups), coded=selected(self.coded))

    @property
    def has_sampling_error(self) -> bool:
        return self.shortened_from is None
