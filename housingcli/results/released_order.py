"""Keeps the columns and rows of CSV files where a release put them, for scripts that count them.

`released_order.json` records, for each model and command, the keys that each release added to each
file. A key that it does not hold is new, and goes after all that it does. The terminal and the
report show results where they read best, whatever their age.

The record is written by the test suite at each release, and never by hand.
"""

import json
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from housingcli.results.table import Column, Table

RECORD = Path(__file__).with_name("released_order.json")
RANGED = "robustness"
"""The entry for the results that `robustness` ranges. The other entries are named after tables."""

KeysByRelease = Sequence[Sequence[str]]


@cache
def _record() -> dict[str, dict[str, KeysByRelease]]:
    return json.loads(RECORD.read_text(encoding="utf-8"))  # type: ignore[no-any-return]


@dataclass(frozen=True)
class ReleasedOrder:
    """The record for one command of one model."""

    entries: Mapping[str, KeysByRelease]

    @staticmethod
    def of(model: str | None, command: str) -> "ReleasedOrder":
        return ReleasedOrder(_record().get(f"{model} {command}", {}))

    def rank(self, entry: str, key: str) -> int:
        """Zero for a key that the file has always had, and higher for each later release."""
        releases = self.entries.get(entry, ())
        for rank, keys in enumerate(releases):
            if key in keys:
                return rank
        return len(releases)

    def arranged(self, table: Table) -> Table:
        """The table with its columns, or its keyed rows, in the order of their release."""
        ranks = [self.rank(table.family or table.name, key) for key in table.ordered_keys]
        if not any(ranks):
            return table
        if table.row_families:
            return _with_rows_ranked(table, ranks)
        return with_columns_ranked(table, ranks)


def with_columns_ranked(table: Table, ranks: Sequence[int]) -> Table:
    """The table with its columns sorted by rank. Columns of equal rank keep their order."""
    ranked = sorted(zip(ranks, table.columns, strict=True), key=lambda pair: pair[0])
    columns = [column for _, column in ranked]
    added = [column.key for rank, column in ranked if rank > 0]
    return replace(table, columns=columns, added=added)


def _with_rows_ranked(table: Table, ranks: Sequence[int]) -> Table:
    rows = sorted(range(len(table)), key=lambda row: ranks[row])

    def reordered(column: Column) -> Column:
        column = copy(column)
        column.values = [column.values[row] for row in rows]
        column.texts = column.texts and [column.texts[row] for row in rows]
        if column.intervals is not None:
            column.intervals = [column.intervals[row] for row in rows]
        return column

    return replace(
        table,
        columns=[reordered(column) for column in table.columns],
        row_units=[table.row_units[row] for row in rows],
        row_families=[table.row_families[row] for row in rows],
    )
