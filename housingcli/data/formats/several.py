"""Several files with the same columns, read as one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from housingcli.data.formats.table import Query, RawTable
from housingcli.data.text.numbers import unmistakable


def _as_text(column: pl.Series) -> pl.Series:
    """A column may be text in one file and numbers in the next, so all are made text."""
    if not column.dtype.is_float():
        return column.cast(pl.String)
    if ((column % 1 == 0) & (column.abs() < 1e18)).all():
        return column.cast(pl.Int64).cast(pl.String)
    return unmistakable(column)


class _Sequence:
    """Numbers the rows of each file on from those of the one before."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.starts: tuple[tuple[int, str], ...] = ()
        self.last_line = 0

    def begin(self, file: str) -> None:
        self.starts = (*self.starts, (self.last_line, file))

    def renumbered(self, table: RawTable) -> RawTable:
        lines = table.lines.cast(pl.Int64) + self.starts[-1][0]
        if lines.len():
            self.last_line = max(self.last_line, int(lines.to_numpy().max()))
        self.query.check_rows(self.last_line)
        # Value labels belong to numbers, which must then stay numbers.
        columns = {n: c if table.labels.get(n) else _as_text(c) for n, c in table.columns.items()}
        return replace(table, columns=columns, lines=lines, file_starts=self.starts)

    def pass_on(self, block: RawTable) -> None:
        assert self.query.consume is not None
        self.query.consume(self.renumbered(block))


def _joined(tables: list[RawTable]) -> RawTable:
    shared = [name for name in tables[0].columns if all(name in t.columns for t in tables)]
    frames = [pl.DataFrame({name: table.columns[name] for name in shared}) for table in tables]
    files = [file for _, file in tables[-1].file_starts]
    return replace(
        tables[0],
        columns=pl.concat(frames, how="vertical_relaxed").to_dict(),
        lines=pl.concat([table.lines for table in tables]),
        labels={name: labels for table in tables for name, labels in table.labels.items()},
        skipped=dict(sum((Counter(table.skipped) for table in tables), Counter[str]())),
        notes=[f"Read as one: {', '.join(files)}.", *(n for table in tables for n in table.notes)],
        warnings=[warning for table in tables for warning in table.warnings],
        file_starts=tables[-1].file_starts,
    )


def read_as_one(query: Query, read_file: Callable[[Query], RawTable]) -> RawTable:
    """Read the query's files in turn. Each has its own format, header and order of columns."""
    if len(query.paths) == 1:
        return read_file(query)
    sequence = _Sequence(query)
    tables = []
    for path in query.paths:
        sequence.begin(path.name)
        consume = sequence.pass_on if query.consume else None
        table = sequence.renumbered(read_file(replace(query, files=path, consume=consume)))
        if query.consume:
            for block in table.blocks(query.context_rows):
                query.consume(block)
            table.lines = table.lines.clear()
        tables.append(table)
    return _joined(tables)
