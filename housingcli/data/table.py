"""Some columns of a file, as found there, in any format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from housingcli.data.headers import Row, locate
from housingcli.spec.data import SurveyFile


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

    def places(self, header: Row, hint: str = "") -> dict[str, int]:
        if not self.names:
            return {name.strip(): place for place, name in enumerate(header) if name.strip()}
        file = self.path.name
        return {name: locate(header, name, key, file, hint) for name, key in self.names.items()}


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
