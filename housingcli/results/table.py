"""The one table type that every renderer reads."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from housingcli.results.units import PLAIN, Unit

if TYPE_CHECKING:
    import pandas
    import polars

Value = float | int | str | bool | list[Any] | None


def plain_value(value: Any) -> Value:
    """A Python value that strict JSON can hold: None for NaN and infinity."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and np.isfinite(value).all():
        return value.tolist()  # type: ignore[no-any-return]
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain_value(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value  # type: ignore[no-any-return]


@dataclass(init=False)
class Column:
    """`unit=None` takes each row's unit. `shown=False` keeps a column to the CSV file. A column
    whose key comes from the user's spec names a `family`, which `released_order` knows it by.
    `texts` are what people read in place of the values, which files keep."""

    key: str
    label: str
    unit: Unit | None
    values: list[Value]
    shown: bool
    signed: bool
    family: str | None
    intervals: list[tuple[float, float] | None] | None
    texts: list[str] | None

    def __init__(
        self,
        key: str,
        label: str,
        unit: Unit | None,
        values: Iterable[Any],
        *,
        shown: bool = True,
        signed: bool = False,
        family: str | None = None,
        texts: Iterable[str] | None = None,
    ) -> None:
        self.texts = None if texts is None else list(texts)
        self.family = family
        self.key, self.label, self.unit, self.shown, self.signed = key, label, unit, shown, signed
        gathered = values if isinstance(values, np.ndarray) else list(values)
        self.values = cast(list[Value], plain_value(gathered))
        self.intervals = None

    @property
    def shown_values(self) -> list[Any]:
        return self.values if self.texts is None else self.texts


@dataclass(frozen=True)
class GroupEffects:
    """Marks a table whose rows are groups, so that `robustness` can range the effect on each."""

    column: str
    """The key of the column that holds the effect."""
    names: tuple[str, ...]
    """The keys of the columns that together identify a group."""
    grouping: str
    """What divides the groups, in words that can follow 'by': 'price', 'kind of buyer'."""
    is_gain: bool = True
    """Whether a positive effect is a gain to the group, or merely a rise, as in revenue."""


@dataclass(frozen=True)
class Table:
    name: str
    """The file's name, without its ending."""
    title: str
    columns: Sequence[Column]
    shown: bool = True
    """Whether the terminal and the report print it. Long tables go to files only."""
    row_units: Sequence[Unit] = ()
    """For a table whose rows are different quantities."""
    note: str = ""
    saved: bool = True
    """False for a view of another table, which needs no file of its own."""
    effects: GroupEffects | None = None
    family: str | None = None
    """If the name comes from the user's data: the name that `released_order` knows it by."""
    row_families: Sequence[str] = ()
    """If each row is a result: the key that `released_order` knows each row by."""
    added: Sequence[str] = ()
    """Columns that are newer than the table, which a CSV file puts even after its column `data`."""

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f"the columns of table {self.name} differ in length")

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, key: str) -> list[Any]:
        return self.column(key).values

    def column(self, key: str) -> Column:
        return {column.key: column for column in self.columns}[key]

    @property
    def ordered_keys(self) -> Sequence[str]:
        """The keys whose order is part of the interface: those of the rows, or of the columns."""
        return self.row_families or [column.family or column.key for column in self.columns]

    def to_dict(self) -> dict[str, list[Any]]:
        """Raw values by column, as in the CSV file; `pandas.DataFrame` takes this."""
        raw: dict[str, list[Any]] = {}
        for column in self.columns:
            raw[column.key] = column.values
            if column.intervals is not None:
                raw[f"{column.key}_low"] = [pair and pair[0] for pair in column.intervals]
                raw[f"{column.key}_high"] = [pair and pair[1] for pair in column.intervals]
        if self.row_units:
            raw["unit"] = [unit.stored for unit in self.row_units]
        return raw

    def view(self, *keys: str, rows: Iterable[int] | None = None, **changes: Any) -> "Table":
        """Some of the columns and rows, for a brief. By default it has the shown columns and all
        the rows, and no note. `changes` are new values for its fields, such as `title`."""
        places = range(len(self)) if rows is None else list(rows)
        by_key = {column.key: column for column in self.columns}
        columns = [copy(by_key[key]) for key in keys or [k for k in by_key if by_key[k].shown]]
        for column in columns:
            column.values, column.shown = [column.values[row] for row in places], True
            column.intervals = column.intervals and [column.intervals[row] for row in places]
            column.texts = column.texts and [column.texts[row] for row in places]
        units = [self.row_units[row] for row in places] if self.row_units else ()
        fields: dict[str, Any] = {
            "columns": columns,
            "row_units": units,
            "row_families": (),
            "note": "",
            "saved": False,
        }
        return replace(self, **fields | changes)

    def spaced_rows(self, most: int) -> list[int]:
        """Evenly spaced rows, the first and the last among them, for a view of a long table."""
        last = len(self) - 1
        return sorted({*range(0, last, max(math.ceil(last / (most - 1)), 1)), last})

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame(self.to_dict())

    def to_polars(self) -> "polars.DataFrame":
        import polars

        return polars.DataFrame(self.to_dict(), strict=False)


@dataclass(frozen=True)
class DisplayColumn:
    label: str
    unit: str
    cells: list[str]
    is_text: bool


def _cells(column: Column, units: Sequence[Unit]) -> tuple[list[str], list[str]]:
    """The text of each value, and of each interval that has any width."""
    values, intervals = [], []
    for row, unit in enumerate(units):
        text = unit.format(column.shown_values[row], column.signed)
        is_difference = column.unit is None and column.signed and unit.percent
        values.append(text.replace("%", " pts") if is_difference else text)
        pair = column.intervals[row] if column.intervals else None
        low, high = (unit.format(end).removesuffix("%") for end in pair or (0, 0))
        intervals.append(f"[{low}; {high}]" if low != high else "")
    return values, intervals


def display_columns(table: Table) -> list[DisplayColumn]:
    """The table as people read it: the same text in the terminal, LaTeX and HTML."""
    columns = [column for column in table.columns if column.shown]
    if any(unit.text for unit in table.row_units):
        columns.append(Column("unit", "Unit", PLAIN, [unit.text for unit in table.row_units]))
    texts = [_cells(c, [c.unit] * len(table) if c.unit else table.row_units) for c in columns]
    # Intervals go on a line of their own beneath the values.
    has_line = [any(row) for row in zip(*(intervals for _, intervals in texts), strict=True)]
    displayed = []
    for column, (values, intervals) in zip(columns, texts, strict=True):
        pairs = zip(values, intervals, has_line, strict=True)
        cells = [cell for value, below, extra in pairs for cell in (value, below)[: 1 + extra]]
        is_text = {type(value) for value in column.values} - {type(None)} == {str}
        unit = column.unit or PLAIN
        displayed.append(DisplayColumn(column.label, unit.text, cells, is_text and not unit.worded))
    return displayed
