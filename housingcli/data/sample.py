"""The rows of a data file that a model may use, and the account of those it may not."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import NDArray

from housingcli.formulas.columns import Codes
from housingcli.numerics import Array, IntArray

NO_GROUP = "(blank)"
"""The name of the group of rows that are blank in a column."""


@dataclass(frozen=True)
class DataReport:
    file: str
    sha256: str
    rows_read: int
    rows_used: int
    dropped: Mapping[str, int] = field(default_factory=dict)
    """The number of rows dropped, under the first reason that applied to each."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    imputations: int = 1
    """How many times each household appears."""
    files: tuple[str, ...] = ()
    """The name of each file that was read."""
    audit: tuple[str, ...] = ()
    """The totals, and where they come from, for `check` and `init` to show."""

    def sentence(self) -> str:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items())
        dropped = f"Dropped: {reasons}." if reasons else "None dropped."
        return f"{self.file}: {self.rows_read:,} rows read, {self.rows_used:,} used. {dropped}"


@dataclass(frozen=True)
class Groups:
    """The group to which each row belongs."""

    names: tuple[str, ...]
    """The groups that have rows, in rising order, under their value labels if they have any."""
    codes: NDArray[np.int32]
    """Each row's place in `names`, or -1 for a blank."""
    values: tuple[str, ...] = ()
    """The file's own code for each group, if the names are value labels."""

    def with_blanks_named(self) -> "Groups":
        """The same groups, with the blank rows as a group of their own. `codes` is changed too."""
        if not (is_blank := self.codes < 0).any():
            return self
        self.codes[is_blank] = len(self.names)
        values = (*self.values, NO_GROUP) if self.values else ()
        return Groups((*self.names, NO_GROUP), self.codes, values)

    def without_empty_groups(self) -> "Groups":
        present, codes = np.unique(self.codes, return_inverse=True)
        names = tuple(self.names[place] for place in present)
        values = tuple(self.values[place] for place in present) if self.values else ()
        return Groups(names, codes.astype(np.int32), values)

    @property
    def as_codes(self) -> Codes:
        """The groups as a formula sees them."""
        places = self.codes
        names, values = list(self.names), list(self.values or self.names)
        if NO_GROUP in names:
            blank = names.index(NO_GROUP)
            del names[blank], values[blank]
            places = np.where(places == blank, -1, places - (places > blank))
        return Codes(values, places, names)


@dataclass(frozen=True)
class Sample:
    """The usable rows of a file. They are sorted, so that no result depends on the file's order."""

    columns: Mapping[str, Array]
    """The columns by role. They are finite, except for NaN in an optional column."""
    weights: Array
    """How many households or sales each row stands for, which is always above zero."""
    report: DataReport
    clusters: IntArray | None = None
    """Groups of rows that were sampled together, numbered from 0."""
    repeats: IntArray | None = None
    """In a register: how many equal rows each one stands for. Its weight is their sum."""
    buyers: tuple[str, ...] = ()
    """In a file of sales: the kinds that the column `buyer` numbers."""
    first_sale: date | None = None
    """In a register with dates: the day of the first sale. A month or year is its first day."""
    last_sale: date | None = None
    base_year: int | None = None
    """In a register with a price index: the year in which the column `price_index` is 1."""
    segments: tuple[str, ...] = ()
    """In a file of sales in separate markets: the segments that the column `segment` numbers."""
    section: str = "data"
    """The section of the spec that names the file."""
    others: tuple["Sample", ...] = ()
    """The samples of the spec's further files. This one's report covers them too."""

    @property
    def parts(self) -> dict[str, "Sample"]:
        """The sample of each file, by its section."""
        return {sample.section: sample for sample in (self, *self.others)}

    @property
    def has_sampling_error(self) -> bool:
        """Whether drawing these rows again would measure the file's sampling error."""
        return True

    def reweighted(self, rows: IntArray, weights: Array) -> Self:
        """Some of the rows, with new weights."""
        clusters = self.clusters
        if clusters is not None:
            clusters = np.unique(clusters[rows], return_inverse=True)[1]
        columns = {role: values[rows] for role, values in self.columns.items()}
        return replace(self, columns=columns, weights=weights, clusters=clusters)
