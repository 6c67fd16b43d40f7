"""Some columns of a file, as found there, in any format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from housingcli.data.request import SurveyFile
from housingcli.data.text.headers import Row, locate
from housingcli.data.text.names import context_columns
from housingcli.errors import InputError

MAX_ROWS = 50_000_000
NOT_PLAIN = "(not a plain value)"
NOT_UTF8 = "The file is not UTF-8, and was read as Windows-1252 (data.encoding)."


@dataclass(frozen=True)
class Query:
    path: Path
    options: SurveyFile
    names: Mapping[str, str]
    """Each column to read, and the spec key that asks for it. Empty for all columns."""
    most_rows: int | None = None
    by_number: bool = False
    """The file has no header, and its columns are called 1, 2, 3 and so on."""
    consume: "Callable[[RawTable], None] | None" = None
    """Takes each block of a text file as it is read. Those rows are then not kept."""
    with_context: bool = False
    """Also read, under their own names, the columns that tell what a row is."""

    def places(self, header: Row, hint: str = "", titles: Row = ()) -> dict[str, int]:
        if not self.names:
            return {name.strip(): place for place, name in enumerate(header) if name.strip()}
        file = self.path.name
        places = {name: locate(header, name, key, file, hint) for name, key in self.names.items()}
        context = context_columns(header, titles) if self.with_context else {}
        return {n: place for n, place in context.items() if place not in places.values()} | places

    def check_rows(self, rows: int | None) -> None:
        if rows is not None and rows > MAX_ROWS:
            raise InputError(f"{self.path.name} has {rows:,} rows; the limit is {MAX_ROWS:,}.")


@dataclass
class RawTable:
    columns: dict[str, pl.Series]
    """Text or numbers, under the names that were asked for."""
    lines: pl.Series
    """Each row's number in the file, for messages."""
    row_word: str = "row"
    labels: dict[str, Mapping[object, str]] = field(default_factory=dict)
    """Value labels by column."""
    comma_separated: bool = False
    skipped: dict[str, int] = field(default_factory=dict)
    """Lines below the header that are no rows of data, by reason."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    """Variable labels by column."""
    has_mixed_cells: bool = False
    """Whether a column of text may hold cells that the file stores as numbers."""


def _plain(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return pl.repeat(NOT_PLAIN, column.len(), eager=True)
    if column.dtype == pl.Duration:
        return column.dt.to_string("iso")
    return column if column.dtype.is_numeric() else column.cast(pl.String)


def typed_table(columns: Mapping[str, pl.Series], first_row: int = 1) -> RawTable:
    """From a format that has types of its own."""
    rows = max((column.len() for column in columns.values()), default=0)
    lines = pl.int_range(first_row, first_row + rows, eager=True)
    return RawTable({name: _plain(column) for name, column in columns.items()}, lines)
