"""The further columns that the audit reads.

It sees many columns in the first rows, and follows a few of them to the end of the file: the id,
the class codes, and just enough others to tell the rows apart. Text is kept as hashes or codes.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from housingcli.data.audit import names
from housingcli.data.cleaning.categories import Categories, groups_of
from housingcli.data.cleaning.rows import blanked
from housingcli.data.formats.table import AUDITED, Query, RawTable, ValueLabels, every_column_apart
from housingcli.data.sample import Groups
from housingcli.data.text.headers import Row

_MOST_SEEN, _MOST_CLASS_COLUMNS, _MOST_TELLING = 40, 5, 4
_MOST_CLASSES, _MOST_UNNAMED_CLASSES = 1000, 12
_FEWEST_IDS = 30
_BLANK_IDS = ["", " ", "-", "NA", "N/A", "n/a", "NULL", "null", "None", "nan"]
_ID, _ROW, _LINE = "(id)", "(row)", "(line)"


def _title(name: str) -> str:
    return name.removeprefix(AUDITED)


def _is_code(name: str) -> bool:
    return names.names_a_class(name) or names.names_a_year(name) or names.names_units(name)


@dataclass(frozen=True)
class _Choice:
    id: str | None = None
    telling: tuple[str, ...] = ()
    """The columns that tell the first rows apart as well as all columns do."""
    codes: tuple[str, ...] = ()

    @property
    def columns(self) -> set[str]:
        return {*filter(None, [self.id]), *self.telling, *self.codes}


@dataclass(frozen=True)
class Followed:
    """What the audit knows of each row in use."""

    id_column: str | None = None
    ids: pl.Series | None = None
    """Hashes, with null for a blank."""
    telling_columns: tuple[str, ...] = ()
    row_hashes: pl.Series | None = None
    """Of the telling columns. None if the file has none, so that rows may be equal by chance."""
    codes: Mapping[str, Groups] = field(default_factory=dict)


def id_column(columns: Mapping[str, pl.Series]) -> str | None:
    """The column that best identifies a home. An id may come several times, as for each year."""

    def merit(name: str) -> tuple[bool, int]:
        return names.names_a_property(_title(name)), columns[name].n_unique()

    def is_id(name: str) -> bool:
        cells = columns[name]
        return names.names_an_id(_title(name)) and cells.n_unique() > max(cells.len() / 25, 3)

    return max(filter(is_id, columns), key=merit, default=None)


def _serves_as_id(cells: pl.Series, figures: list[pl.Series]) -> bool:
    """Whether a column of any name has many codes, each of which goes with one set of figures."""
    codes = cells.n_unique()
    frame = pl.DataFrame({str(place): column for place, column in enumerate([cells, *figures])})
    return codes >= max(_FEWEST_IDS, cells.len() / 10) and frame.n_unique() == codes


def _telling_columns(
    others: Mapping[str, pl.Series], figures: list[pl.Series], first: str | None
) -> tuple[str, ...]:
    """A few columns that tell the rows apart. There are none if only the figures do that."""
    if not others:
        return ()
    frame = pl.DataFrame([cells.alias(name) for name, cells in others.items()])
    chosen = [first or max(others, key=lambda name: others[name].n_unique())]
    if others[chosen[0]].n_unique() == frame.height:
        return tuple(chosen)
    figure_names = [f"(figure {place})" for place in range(len(figures))]
    frame = frame.with_columns(c.alias(n) for c, n in zip(figures, figure_names, strict=True))
    different = frame.n_unique()
    if first is None and frame.n_unique(list(others)) < different / 2:
        return ()
    while len(chosen) < _MOST_TELLING and frame.n_unique(chosen + figure_names) < different:
        alike = frame.filter(frame.select(chosen + figure_names).is_duplicated())
        chosen.append(max(others, key=lambda n: alike.n_unique({*chosen, *figure_names, n})))
    return tuple(chosen)


def _code_columns(columns: Mapping[str, pl.Series]) -> tuple[str, ...]:
    """The columns of classes, years and units. One that is named so may be constant at first."""
    named = [name for name in columns if _is_code(_title(name))]
    named = [name for name in named if columns[name].n_unique() <= _MOST_CLASSES / 2]
    classes = [name for name in named if names.names_a_class(_title(name))]
    others = [name for name in named if name not in classes]
    classes.sort(key=lambda name: not names.names_a_use(_title(name)))
    if not classes:
        classes = [
            name
            for name, cells in columns.items()
            if name not in others
            and 1 < cells.n_unique() <= min(_MOST_UNNAMED_CLASSES, cells.len() / 5)
            and cells.cast(pl.Float64, strict=False).is_null().all()
        ][:2]
    return (*classes[:_MOST_CLASS_COLUMNS], *others[:3])


def _hashed_ids(cells: pl.Series) -> pl.Series:
    hashes = cells.hash()
    if cells.dtype != pl.String:
        return blanked(hashes, cells.is_null())
    return blanked(hashes, hashes.is_in(pl.Series([None, *_BLANK_IDS]).hash().implode()))


class AuditColumns:
    """Takes the audit's columns out of each block, before the cleaner sees it."""

    def __init__(self, figures: Collection[str], seeks_copies: bool, seeks_ids: bool) -> None:
        """`figures` are the file's columns of amounts and dates, which identify nothing."""
        self.figures = figures
        self.seeks_copies = seeks_copies
        self.seeks_ids = seeks_ids
        self._asked: Collection[str] = ()
        self._first_column = ""
        self._choice: _Choice | None = None
        self._lost: set[str] = set()
        """The columns that a later file lacks, or that turn out to have too many codes."""
        self._categories: dict[str, Categories] = {}
        self._labels: dict[str, ValueLabels] = {}
        self._blocks: list[dict[str, pl.Series]] = []

    def added_to(self, query: Query) -> Query:
        """The query, asking also for the audit's columns."""
        self._asked = query.names

        def context(header: Row, titles: Row) -> dict[str, int]:
            asked = query.context(header, titles) if query.context else {}
            return asked | self._places(header, titles)

        return replace(query, context=context, follow=self.follow)

    def _places(self, header: Row, titles: Row) -> dict[str, int]:
        places = every_column_apart(header, titles)
        self._first_column = AUDITED + next(iter(places), "")
        seen = [name for name in places if _is_code(name)]
        if self.seeks_copies:
            seen = [*filter(names.names_an_id, places), *seen, *places]
        seen = [name for name in dict.fromkeys(seen) if not names.names_row_numbers(name)]
        return {AUDITED + name: places[name] for name in seen[:_MOST_SEEN]}

    def follow(self, columns: Mapping[str, pl.Series]) -> list[str]:
        """The further columns to read to the end. The first call decides."""
        if self._choice is None:
            others = {
                name: cells
                for name, cells in columns.items()
                if name.startswith(AUDITED) or (name in self._asked and name not in self.figures)
            }
            figures = [columns[name] for name in self.figures if name in columns]
            identifier = id_column(others) if self.seeks_ids else None
            first = others.get(self._first_column) if self.seeks_ids and not identifier else None
            if first is not None and _serves_as_id(first, figures):
                identifier = self._first_column
            telling = _telling_columns(others, figures, identifier) if self.seeks_copies else ()
            self._choice = _Choice(identifier, telling, _code_columns(others))
        return [n for n in columns if n in self._choice.columns and n.startswith(AUDITED)]

    def _encoded(self, name: str, cells: pl.Series) -> pl.Series:
        if cells.dtype != pl.String:
            return cells.fill_nan(None) if cells.dtype.is_float() else cells
        codes = self._categories.setdefault(name, Categories((), is_kept=True)).encode(cells)
        assert isinstance(codes.dtype, pl.Enum)
        if codes.dtype.categories.len() > _MOST_CLASSES:
            self._lost.add(name)
        return codes

    def take(self, block: RawTable) -> None:
        columns = block.columns
        self.follow(columns)
        choice = self._choice
        assert choice is not None
        self._lost |= choice.columns - columns.keys()
        self._labels |= block.labels
        kept = {n: self._encoded(n, columns[n]) for n in choice.codes if n not in self._lost}
        block.lines = block.lines.cast(pl.UInt32)  # The cleaner then shares this copy.
        kept[_LINE] = block.lines
        if choice.id and choice.id not in self._lost:
            kept[_ID] = _hashed_ids(columns[choice.id])
        if choice.telling not in ((), (choice.id,)) and self._lost.isdisjoint(choice.telling):
            kept[_ROW] = pl.DataFrame({n: columns[n] for n in choice.telling}).hash_rows()
        self._blocks.append(kept)
        block.columns = {n: c for n, c in columns.items() if not n.startswith(AUDITED)}

    def of_rows(self, lines: pl.Series) -> Followed:
        """What was followed, for the rows with these numbers."""
        choice = self._choice or _Choice()
        blocks, self._blocks = self._blocks, []
        every_line = pl.concat([block[_LINE] for block in blocks])
        in_use = None
        if every_line.len() > lines.len():
            numbers = every_line.to_numpy()
            is_used = np.zeros(numbers.max() + 1, dtype=bool)
            is_used[lines.to_numpy()] = True
            in_use = pl.Series(is_used[numbers])

        def joined(name: str) -> pl.Series | None:
            if name in self._lost or not all(name in block for block in blocks):
                return None
            parts = [block.pop(name) for block in blocks]
            cells = self._categories[name].join(parts) if name in self._categories else None
            cells = pl.concat(parts) if cells is None else cells
            return cells if in_use is None else cells.filter(in_use)

        codes = {
            _title(name): groups_of(cells, self._labels.get(name, {})).with_blanks_named()
            for name in choice.codes
            if (cells := joined(name)) is not None
        }
        ids = joined(_ID)
        row_hashes = ids if choice.telling == (choice.id,) else joined(_ROW)
        telling = tuple(map(_title, choice.telling))
        return Followed(choice.id and _title(choice.id), ids, telling, row_hashes, codes)
