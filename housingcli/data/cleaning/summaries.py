"""Rows that describe the table and are no part of it: labels, totals and means."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.data.formats.table import RawTable
from housingcli.data.text.band_labels import amount_band
from housingcli.data.text.numbers import NumberText, trimmed
from housingcli.numerics import Array

Mask = NDArray[np.bool_]
_TOTAL = (
    r"(grand |sub-? ?)?total[ei]?s?|sum|summe|gesamt(summe|ergebnis)?|insgesamt|ergebnis|totaal|"
    r"ensemble|suma|summa|razem|ogółem|yhteensä|totalt|i alt|合計|合计|итого"
)
_MEAN = r"mean|average|avg|median|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|keskiarvo"
_STATISTIC = r"all|overall|media|średnia|min(imum)?|max(imum)?|count|std|sd|stdev|n"
_ANY_LABEL = rf"(?i)\b({_TOTAL}|{_MEAN})\b|^({_STATISTIC})[.:]?( \(.*\))?$"
_SUMMED = r"of|all|for|sales?|prices?|values?|homes|transactions|amount|paid|général|[-\d/]+|\(.*\)"
_BARE_LABEL = rf"(?i)^({_TOTAL}|{_MEAN}|{_STATISTIC})( ({_SUMMED}))*[.:]?$"
_GROUP_LABEL = r"(?i) ((sub-?)?total|average|ergebnis):?$"
_MOST_LABEL_ROWS, _MOST_ROWS_IN_GROUPS = 3, 200_000


def _is_mostly_digits(cell: str) -> bool:
    """Whether a cell is an amount that cannot be read, and no label such as '2019=100'."""
    is_unit = re.search(r"=|\b1?[,' ]?000s?\b(?<!\d[,. ]000)|^\W*(19|20)\d\d\b", cell)
    return not is_unit and sum(map(str.isdigit, cell)) > max(sum(map(str.isalpha, cell)), 2)


def _is_amount(cells: pl.Series) -> pl.Series:
    text = NumberText(cells)
    labels = [cell for cell in text.words if not (amount_band(cell) or _is_mostly_digits(cell))]
    return ~cells.is_in(pl.Series(labels, dtype=pl.String).implode())


def take_label_rows(table: RawTable, names: Iterable[str]) -> None:
    """Move rows under the header that have words above each column of numbers into the titles."""
    tops = {name: table.columns[name].head(200) for name in names}
    tests = [_is_amount(trimmed(top.cast(pl.String))) for top in tops.values()]
    numeric = [t for t in tests if t[_MOST_LABEL_ROWS:].sum() >= t[_MOST_LABEL_ROWS:].count() / 2]
    count = 0
    for row in range(min(_MOST_LABEL_ROWS, table.lines.len() - 1)):
        cells = [test[row] for test in numeric]
        if any(cells) or cells.count(False) < max(min(2, len(numeric)), 1):
            break
        count += 1
    if count:
        table.titles |= {name: str(column[0] or "") for name, column in table.columns.items()}
        table.columns = {name: column[count:] for name, column in table.columns.items()}
        table.lines, table.skipped["holding labels"] = table.lines[count:], count


def may_label(text: pl.Series) -> bool:
    """Whether any of this text has a word for a total or a mean."""
    return bool(text.str.contains(_ANY_LABEL).any())


def labelled_summaries(column: pl.Series, only_bare: bool = False) -> list[str]:
    """The cells that call their row a total or a mean, and are no category such as 'Average'.

    With `only_bare`, a cell must say little else: 'Total sales' counts, but not 'Total Homes Ltd'.
    """
    if column.dtype != pl.String:
        return []
    words = (
        column.filter(column.cast(pl.Float64, strict=False).is_null()).drop_nulls().alias("cell")
    )
    is_mostly_numbers = words.len() < 0.3 * column.count()
    if only_bare:
        words = words.filter(words.str.contains(_BARE_LABEL) | words.str.contains(_GROUP_LABEL))
    if is_mostly_numbers:
        return words.filter(words.str.contains(_ANY_LABEL)).unique(maintain_order=True).to_list()
    either = f"({_TOTAL}|{_MEAN})"
    named = words.filter(words.str.contains(rf"(?i)^{either}\b.{{0,30}}$|^.{{0,30}}\b{either}:?$"))
    is_total = named.str.contains(r"(?i)^(sub-? ?)?total:?$") & (named.len() < column.len() / 4)
    return named.filter(named.is_unique() | is_total).unique(maintain_order=True).to_list()


def _half_unit(cell: float) -> float:
    """How far a figure may have been rounded, going by its last digit."""
    digits = next((n for n in range(7) if abs(cell - round(cell, n)) < 1e-9), 7)
    return 0.5 * 10.0**-digits + 1e-9 * abs(cell)


def _grand_totals(column: Array) -> Mask:
    """The rows that are the sum of the rest, even if that has means, subtotals or a copy of it."""
    top, rows = np.nanmax(column, initial=0), np.count_nonzero(column > 0)
    at_top = np.asarray(column == top)
    rest = np.nansum(column) - top * at_top.sum()
    others = np.count_nonzero(~np.isnan(column)) - at_top.sum()
    if top <= 0 or rows < 6 or others < 5 or at_top.sum() > 2:
        return np.zeros_like(at_top)
    sums = (rest, rest * (others - 1) / others, rest / 2) if others > 20 else (rest,)
    tolerance = 1e-3 if others > 20 else 1e-6  # a total may be rounded
    return np.asarray(at_top & any(abs(total / top - 1) < tolerance for total in sums))


def _subtotals(columns: Array) -> Mask:
    """Rows that are each the sum of those since the last, if that goes on through the table."""
    size, filled = columns.shape[1], np.nan_to_num(columns)
    found, start = np.zeros(size, dtype=bool), 0
    so_far = np.cumsum(filled, axis=1) - filled
    rising = np.maximum.accumulate(so_far[0])
    highest = filled[0].max(initial=0)
    while start < size - 1:
        stop = int(np.searchsorted(rising, rising[start] + 1.001 * highest, "right"))
        cells = columns[:, start + 1 : stop]
        sums = so_far[:, start + 1 : stop] - so_far[:, [start]]
        agrees = np.abs(cells - sums) <= 1e-6 * np.abs(sums)
        is_sum = agrees[0] & (cells[0] > 0) & (agrees[1:].any(axis=0) | (len(columns) == 1))
        is_sum[:1] &= start > 0  # equal neighbours at the top are no group and its sum
        if not is_sum.any():
            break
        start += int(is_sum.argmax()) + 2
        found[start - 1] = True
    is_throughout = start >= size - 2 and size >= 20 and 2 <= found.sum() < size / 3
    return found if is_throughout else np.zeros_like(found)


def _means(columns: Array) -> Mask:
    """A row that is the mean of the others in two columns or more, closer than chance allows."""
    size = columns.shape[1]
    varied = [c for c in columns if np.count_nonzero(~np.isnan(c)) > 10 and np.nanstd(c) > 0]
    means = [float(np.nanmean(column)) for column in varied]  # which such a row leaves unchanged
    near = [np.abs(column - mean) <= 0.51 for column, mean in zip(varied, means, strict=True)]
    found = np.zeros(size, dtype=bool)
    for row in np.flatnonzero(np.sum(near, axis=0) >= 2)[:100] if near else ():
        cells = [(c[row], c, m) for c, m in zip(varied, means, strict=True) if not np.isnan(c[row])]
        odds = [
            2 * _half_unit(x) / np.nanstd(c)
            for x, c, m in cells
            if abs(x - m) <= 1.02 * _half_unit(x)
        ]
        # The middle row of an evenly spaced table is its mean too.
        is_middle = 2 < row < size - 3 and all(x == np.nanmedian(c) for x, c, _ in cells)
        found[row] = len(odds) >= 2 and size * np.prod(odds) < 1e-4 and not is_middle
    return found


def _mean_beside_total(column: Array, totals: Mask) -> Mask:
    """In a single column, only its place next to the total tells a mean from an ordinary row."""
    found = np.zeros_like(totals)
    if 0 < totals.sum() <= 2:
        mean = np.nanmean(column[~totals])
        beside = np.convolve(totals, [1, 0, 1], "same").astype(bool) & ~totals
        found = beside & (np.abs(column - mean) <= 0.51) & (np.nanstd(column[~totals]) > 100)
    return found


def has_giant(column: pl.Series) -> bool:
    """Whether one figure is a fifth of the column's sum, or more."""
    top = column.max()
    return isinstance(top, int | float) and top >= 0.2 * float(column.sum())


def unlabelled_summaries(amounts: Sequence[pl.Series], in_groups: bool) -> tuple[Mask, Mask]:
    """The rows of totals, and those of means. Without `in_groups`, only grand totals are sought."""
    totals, means = np.zeros((2, amounts[0].len()), dtype=bool)
    for column in amounts:
        if has_giant(column):  # No smaller figure can be the total.
            totals |= _grand_totals(column.to_numpy())
    if in_groups and 0 < totals.size <= _MOST_ROWS_IN_GROUPS:
        arrays = [column.to_numpy() for column in amounts]
        means = _mean_beside_total(arrays[0], totals)
        rest = np.stack(arrays)[:, ~totals]
        totals[~totals] = _subtotals(rest) | _subtotals(rest[:, ::-1])[::-1]
        means[~totals] |= _means(np.stack(arrays)[:, ~totals])
    return totals, means
