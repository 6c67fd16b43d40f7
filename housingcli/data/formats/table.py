"""Some columns of a file, as found there, in any format."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from housingcli.data.request import Files, SurveyFile
from housingcli.data.text.headers import (
    FIRST_COLUMN,
    Row,
    count_matches,
    is_amount,
    locate,
    name_at,
    position_in,
)
from housingcli.errors import InputError

MAX_ROWS = 50_000_000
ValueLabels = Mapping[object, str]
NOT_PLAIN = "(not a plain value)"
AUDITED = "(audit) "
"""What starts the name of a column that is read only for the audit, and may be read as text."""
NOT_UTF8 = "The file is not UTF-8, and was read as Windows-1252 (data.encoding)."


@dataclass(frozen=True)
class Query:
    """Which columns to read from which file, and how."""

    files: Files
    options: SurveyFile
    names: Mapping[str, str]
    """Each column to read, and the spec key that asks for it. Empty for all columns."""
    most_rows: int | None = None
    by_number: bool = False
    """The file has no header, and its columns are called 1, 2, 3 and so on."""
    consume: "Callable[[RawTable], None] | None" = None
    """Takes each block of a text file as it is read. Those rows are then not kept."""
    context: Callable[[Row, Row], dict[str, int]] | None = None
    """From the header and the variable labels, the names and places of further columns to read."""
    context_rows: int | None = None
    """If set, those further columns may be left out after this many rows."""
    dates: Collection[str] = ()
    """The columns to give as dates, if a statistics package stores them as numbers."""
    derived: Collection[str] = ()
    """The columns asked for that `options.columns` derives. `names` has their inputs instead."""

    follow: Callable[[Mapping[str, pl.Series]], Collection[str]] | None = None
    """From the first rows, those of the further columns that are needed to the end."""

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.files if isinstance(self.files, tuple) else (self.files,)

    @property
    def path(self) -> Path:
        return self.paths[0]

    @property
    def header_names(self) -> list[str]:
        """The names that the header must have: all but those of columns given by position."""
        return [name for name in self.names if position_in(name) is None]

    def starts_with_data(self, header: Row) -> bool:
        """Whether all columns are given by position, and the supposed header has amounts there."""
        if self.header_names or self.options.header_row:
            return False
        positions = filter(None, map(position_in, self.names))
        return any(is_amount(header[at - 1]) for at in positions if at <= len(header))

    def with_formula_inputs(self) -> "Query":
        """The query for the file's own columns, which the derived ones and `where` need."""
        derivations = self.options.derivations
        derived = [name for name in self.names if derivations.defined_as(name)]
        return replace(self, names=derivations.in_file(self.names), derived=derived)

    def _refuse_clashes(self, header: Row) -> None:
        for name in self.options.columns:
            if count_matches(header, [name]):
                raise InputError(
                    f"{self.path.name} already has a column '{name}'. Choose another name.",
                    f"data.columns.{name}",
                )

    def places(self, header: Row, hint: str = "", titles: Row = ()) -> dict[str, int]:
        """The place in the header of each column to read. `hint` ends a message about one."""
        if not (self.names or self.context):
            return {name.strip(): place for place, name in enumerate(header) if name.strip()}
        file = self.path.name
        self._refuse_clashes(header)
        places = {name: locate(header, name, key, file, hint) for name, key in self.names.items()}
        context = self.context(header, titles) if self.context else {}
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
    labels: dict[str, ValueLabels] = field(default_factory=dict)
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
    heading: str = ""
    """The text above the column names."""
    sheets: tuple[str, ...] = ()
    """In a workbook: the names of all its sheets."""
    file_starts: tuple[tuple[int, str], ...] = ()
    """Of several files: what was added to the row numbers of each, and its name."""

    def describe_as(self, other: "RawTable") -> None:
        """Takes over what `other` knows of its columns."""
        self.row_word, self.comma_separated = other.row_word, other.comma_separated
        self.has_mixed_cells = other.has_mixed_cells
        self.file_starts = other.file_starts
        self.labels |= other.labels
        self.titles |= other.titles

    def blocks(self, size: int | None) -> Iterator["RawTable"]:
        """Hands over the rows, `size` at a time. A column that stops short is then left out."""
        columns, self.columns, rows = self.columns, {}, self.lines.len()
        if size is None or rows <= size:
            yield replace(self, columns=columns)
            return
        for start in range(0, rows, size):
            cells = {n: c.slice(start, size) for n, c in columns.items() if c.len() > start}
            yield replace(self, columns=cells, lines=self.lines.slice(start, size))


def every_column(header: Row, titles: Row) -> dict[str, int]:
    """As a query's `context`, asks for all the columns that have a name, and for the first."""
    places: dict[str, int] = {}
    for place, name in enumerate(header):
        if name.strip() or place == 0:
            places.setdefault(name.strip() or FIRST_COLUMN, place)
    return places


def every_column_apart(header: Row, titles: Row) -> dict[str, int]:
    """As `every_column`, but columns that share a name all come, each called by its position."""
    counts = Counter(name.strip() for name in header)
    return {
        name_at(place + 1) if name and counts[name] > 1 else name or FIRST_COLUMN: place
        for place, name in enumerate(map(str.strip, header))
        if name or place == 0
    }


def _plain(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return pl.repeat(NOT_PLAIN, column.len(), eager=True)
    if column.dtype == pl.Duration:
        return column.dt.to_string("iso")
    return column if column.dtype.is_numeric() else column.cast(pl.String)


def typed_table(columns: Mapping[str, pl.Series], first_row: int = 1) -> RawTable:
    """A table from a format whose columns have types. All but numbers become text."""
    rows = max((column.len() for column in columns.values()), default=0)
    lines = pl.int_range(first_row, first_row + rows, eager=True)
    return RawTable({name: _plain(column) for name, column in columns.items()}, lines)
