"""Columns of text with few different values, which are cleaned once for each value."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.data.cleaning.codes import lenient_numbers, shown
from housingcli.data.cleaning.summaries import may_label
from housingcli.data.formats.table import ValueLabels
from housingcli.data.sample import Groups
from housingcli.data.text.numbers import trimmed

_MOST_REMEMBERED = 50_000


class Categories:
    """Turns each block of one column into a polars Enum of trimmed text.

    The categories only grow, so that the blocks can be joined. A column that is not kept after
    its block has no such need, and starts afresh when it has too many.
    """

    def __init__(self, meaningful: Sequence[str], is_kept: bool) -> None:
        self._meaningful, self._is_kept = meaningful, is_kept
        self._learn(pl.Series(dtype=pl.String), pl.Series(dtype=pl.String))

    def _learn(self, written: pl.Series, clean: pl.Series) -> None:
        self._written, self._written_type = written, pl.Enum(written)
        self._type = pl.Enum(clean.drop_nulls().unique(maintain_order=True))
        self._clean = clean.cast(self._type)
        self._is_clean = clean.equals(written)
        self.may_label_summary = may_label(clean)
        """Whether any text so far has a word for a total or a mean."""

    def encode(self, column: pl.Series) -> pl.Series:
        if not self._is_kept and self._written.len() > _MOST_REMEMBERED:
            self._learn(self._written.clear(), self._written.clear())
        codes = column.cast(self._written_type, strict=False)
        if codes.null_count() > column.null_count():
            new = column.filter(codes.is_null()).drop_nulls().unique(maintain_order=True)
            clean = pl.concat([self._clean.cast(pl.String), trimmed(new, self._meaningful)])
            self._learn(pl.concat([self._written, new]), clean)
            codes = column.cast(self._written_type)
        return codes if self._is_clean else self._clean.gather(codes.to_physical())

    def join(self, blocks: Sequence[pl.Series]) -> pl.Series:
        every = self._type.categories.cast(self._type)
        return pl.concat(
            [b if b.dtype == self._type else every.gather(b.to_physical()) for b in blocks]
        )


def _numbered(column: pl.Series) -> tuple[pl.Series, list[NDArray[np.integer]]]:
    """The values that a column may hold, and for each chunk its rows' places among them.

    A blank has the place after the last.
    """
    if isinstance(column.dtype, pl.Enum):
        values, places = column.dtype.categories, column.to_physical()
    else:
        values = column.drop_nulls().unique()
        places = column.replace_strict(
            values, pl.int_range(values.len(), eager=True), default=None, return_dtype=pl.UInt32
        )
    if places.has_nulls():
        places = places.cast(pl.UInt32).fill_null(values.len())
    return values, [chunk.to_numpy() for chunk in places.get_chunks()]


def groups_of(column: pl.Series, labels: ValueLabels) -> Groups:
    """The groups are in the same order whether the file holds them as text or as numbers."""
    values, chunks = _numbered(column)
    counts = np.sum([np.bincount(chunk, minlength=values.len() + 1) for chunk in chunks], axis=0)
    code_of = np.full(values.len() + 1, -1, dtype=np.int32)
    present = np.flatnonzero(counts[:-1])
    values = values.gather(present)
    numbers = lenient_numbers(values)
    is_numeric = not numbers.null_count() and numbers.n_unique() == values.len()
    order = (numbers if is_numeric else values).arg_sort().to_numpy()
    code_of[present[order]] = np.arange(order.size)
    pairs = zip(values.gather(order), numbers.gather(order), strict=True)
    names = tuple(labels.get(number, labels.get(value, shown(value))) for value, number in pairs)
    written = tuple(map(shown, values.gather(order))) if labels else ()
    return Groups(names, np.concatenate([code_of.take(chunk) for chunk in chunks]), written)
