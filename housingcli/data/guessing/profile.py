"""The first rows of a file, and what each column holds: amounts, dates, codes or row numbers."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from housingcli.data.cleaning.codes import shown
from housingcli.data.cleaning.labelled import with_labels, with_text_bands
from housingcli.data.cleaning.rows import Rows
from housingcli.data.cleaning.summaries import take_label_rows
from housingcli.data.formats.dispatch import read_table
from housingcli.data.formats.table import Query, RawTable, every_column_apart
from housingcli.data.request import SurveyFile
from housingcli.data.sales.dates import Dates, Precision
from housingcli.data.tables.layout import labels_across
from housingcli.data.text.band_labels import amount_band
from housingcli.data.text.headers import (
    FIRST_COLUMN,
    Row,
    count_matches,
    is_amount,
    locate,
    name_at,
    position_in,
)
from housingcli.data.text.names import words_of
from housingcli.data.text.numbers import Mark, NumberText, decimal_mark, trimmed
from housingcli.errors import InputError
from housingcli.formulas.syntax import parse_formula
from housingcli.numerics import Array

ROWS_READ = 20_000
_CELLS_SAMPLED = 200
_ROW_NUMBERS = re.compile(r"unnamed: ?\d+|index|row ?(names?|n\w*)?|\.\.\.1|index level 0")


@dataclass(frozen=True)
class DateSpan:
    """The time that most of a column's dates cover."""

    first: date
    last: date
    precision: Precision


class Column:
    """One column. Its properties are rough, as they only serve to tell columns apart."""

    def __init__(self, name: str, table: RawTable) -> None:
        self.name, self.table, self.stored = name, table, table.columns[name]
        self.title = table.titles.get(name, "")
        own_words = "" if position_in(name) else words_of(name)
        self.words = f"{own_words} {words_of(self.title)}".strip()
        """Its name and its label."""
        self.formula = ""
        """How it is worked out, if it is not in the file."""

    def is_named(self, pattern: str) -> bool:
        return any(re.search(pattern, words_of(text)) for text in (self.name, self.title))

    @cached_property
    def text(self) -> pl.Series:
        """The cells as text, which is null where they are blank."""
        if self.stored.dtype == pl.String:
            return trimmed(self.stored)
        return trimmed(self.stored.cast(pl.String)).str.replace(r"\.0$", "")

    @cached_property
    def distinct(self) -> int:
        return self.text.drop_nulls().n_unique()

    @cached_property
    def sample(self) -> list[str]:
        """Some filled cells, from all parts of the column."""
        filled = self.text.drop_nulls()
        places = np.random.default_rng(0).permutation(filled.len())[:_CELLS_SAMPLED]
        return filled.gather(np.sort(places)).to_list()

    @cached_property
    def values(self) -> list[str]:
        """The different cells in order of appearance, as their value labels where they have any."""
        labels = {shown(code): text for code, text in self.table.labels.get(self.name, {}).items()}
        return [labels.get(x, x) for x in self.text.drop_nulls().unique(maintain_order=True)]

    @cached_property
    def number_text(self) -> NumberText:
        """The cells that are numbers, without footnotes or percent signs, and bands as middles."""
        text = self.text.str.replace(r"\s*(\[\w+\]|%)$", "")
        if sum(bool(amount_band(cell)) for cell in self.sample[:20]) > 2:
            text = with_text_bands(text)[0]
        found = NumberText(text)
        if found.words.is_empty():
            return found
        return NumberText(text.set(text.is_in(found.words.implode()).fill_null(False), None))

    @cached_property
    def undecided_mark(self) -> Mark | None:
        """If nothing tells how to read 250.000: the decimal mark under which it is whole."""
        if self.stored.dtype != pl.String:
            return None
        try:
            decimal_mark(self.number_text, (), self.table.comma_separated, str)
        except InputError:
            return "," if "." in self.number_text.ambiguous[0] else "."
        return None

    @cached_property
    def numbers(self) -> pl.Series:
        """The cells as numbers, which is null where they are none."""
        numbers = self.stored
        if numbers.dtype == pl.String:
            if not any(re.search(r"\d", cell) for cell in self.sample):
                return pl.repeat(None, numbers.len(), dtype=pl.Float64, eager=True)
            text = self.number_text
            try:
                numbers = text.read(self.undecided_mark or ("," if text.proof(",") else "."), str)
            except InputError:
                numbers = text.plain
        numbers = numbers.cast(pl.Float64).fill_nan(None)
        with suppress(InputError):  # Classes that are no bands are refused when the spec is read.
            scratch = replace(self.table, notes=[], warnings=[])
            return with_labels(numbers, self.name, scratch, is_money=True)
        return numbers

    @cached_property
    def positive(self) -> Array:
        numbers = self.numbers.drop_nulls().to_numpy()
        return np.asarray(numbers[(numbers > 0) & np.isfinite(numbers)])

    @property
    def is_numeric(self) -> bool:
        return self.positive.size > 0 and self.numbers.count() >= 0.6 * self.text.count()

    @cached_property
    def median(self) -> float:
        """The middle one of its amounts above zero."""
        return float(np.median(self.positive)) if self.positive.size else 0.0

    @cached_property
    def spread(self) -> float:
        """The upper quartile over the lower. It is near 1 for years, months and postcodes."""
        if not self.positive.size:
            return 1.0
        low, high = np.quantile(self.positive, [0.25, 0.75])
        return float(high / low)

    @property
    def round_share(self) -> float:
        """The share of its amounts that are whole hundreds, as prices tend to be."""
        return float(np.mean(self.positive % 100 == 0)) if self.positive.size else 0.0

    @cached_property
    def numbers_the_rows(self) -> bool:
        """Whether it holds row numbers or serial ids, by its name or by its steady steps."""
        if self.name == FIRST_COLUMN or _ROW_NUMBERS.fullmatch(words_of(self.name)):
            return self.is_numeric and self.distinct >= 0.9 * self.text.count()
        steps = np.diff(self.positive)
        if steps.size > 1 and self.positive[0] == 1 and (steps == 1).all():
            return True
        return steps.size > 4 and bool((steps > 0).all() and np.median(steps) <= 10)

    @cached_property
    def dates(self) -> DateSpan | None:
        """None unless nearly all cells can be read as dates."""
        for day_first in (True, False):
            reader, days, failures = Dates(day_first), [], 0
            for cell in self.sample:
                if day := reader.parse(cell):
                    days.append(day)
                elif (failures := failures + 1) > max(0.05 * len(self.sample), 2):
                    break
            else:
                if len(days) > failures:
                    days.sort()
                    strays = len(days) // 20
                    return DateSpan(days[strays], days[-1 - strays], reader.precision)
        return None

    @property
    def examples(self) -> str:
        """A few of its values, to show."""
        return "; ".join(
            value if len(value) <= 40 else f"{value[:37]}..." for value in self.values[:3]
        )


def column_among(columns: Iterable[Column], name: str) -> Column:
    """The column that the user means, whatever its letter case and spacing."""
    by_name = {column.name: column for column in columns}
    if name in by_name:
        return by_name[name]
    return list(by_name.values())[locate(list(by_name), name, "", "The table")]


class Profile:
    """The columns of a file, as far as they were read."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self.file = query.path.name
        self.header: Row = ()
        """The names in the file, if all its columns were read."""
        self.table = read_table(query if query.names else replace(query, context=self._all_columns))
        self.is_whole = query.most_rows is None or self.table.lines.len() < query.most_rows
        for name in self.table.columns:
            if (position := position_in(name)) and self.header:
                self.table.titles.setdefault(name, self.header[position - 1].strip())
        self._describe_columns()

    def _all_columns(self, header: Row, titles: Row) -> dict[str, int]:
        self.header = header
        return every_column_apart(header, titles)

    def _describe_columns(self) -> None:
        self.rows = self.table.lines.len()
        self.columns = {name: Column(name, self.table) for name in self.table.columns}

    def without_label_rows(self) -> "Profile":
        """Takes any rows of labels under the names as the columns' titles."""
        take_label_rows(self.table, self.table.columns)
        self._describe_columns()
        return self

    def derive(self, name: str, formula: str) -> Column:
        """Add a column that a formula gives. Its name is lengthened if the file has it already."""
        while count_matches(list(self.columns), [name]):
            name += "_derived"
        options = self.query.options.model_copy(update={"columns": {name: formula}})
        inputs = [used.text for used in parse_formula(formula).names]
        cells = {used: self.column_called(used).stored for used in inputs}
        rows = Rows(Query(self.query.files, options, dict.fromkeys(inputs, "")))
        rows.load(replace(self.table, columns=cells))
        rows.derive(name)
        self.table.columns[name] = rows.cells[name]
        self.columns[name] = Column(name, self.table)
        self.columns[name].formula = formula
        return self.columns[name]

    def read_further(self, most_rows: int | None, names: Collection[str] = ()) -> "Profile":
        """More rows of these columns, or of all."""
        if self.is_whole:
            return self
        query = replace(self.query, most_rows=most_rows)
        formulas = {name: column.formula for name, column in self.columns.items() if column.formula}
        if names:
            inputs = [used.text for text in formulas.values() for used in parse_formula(text).names]
            names = [self.column_called(n).name for n in (*names, *inputs) if n not in formulas]
            dates = [name for name in names if self.columns[name].stored.dtype == pl.String]
            query = replace(query, names=dict.fromkeys(names, ""), dates=dates)
        longer = Profile(query).without_label_rows()
        for name, formula in formulas.items():
            longer.derive(name, formula)
        return longer

    def column_called(self, name: str) -> Column:
        """The column that the user means, by its position or whatever its case and spacing."""
        if name in self.columns:
            return self.columns[name]
        header = self.header or list(self.columns)
        place = locate(header, name, "", self.file)
        for known in (name_at(place + 1), header[place].strip()):
            if known in self.columns:
                return self.columns[known]
        if place == 0:
            return self.columns[FIRST_COLUMN]
        query = replace(self.query, names={name: ""})  # It has no name, and so was not read.
        self.table.columns[name] = read_table(query).columns[name].tail(self.rows)
        self.columns[name] = Column(name, self.table)
        return self.columns[name]

    @property
    def amounts(self) -> list[Column]:
        """The columns of numbers that may be money, with the largest first."""
        columns = [c for c in self.columns.values() if c.is_numeric and not c.numbers_the_rows]
        return sorted(columns, key=lambda column: (column.spread < 1.05, -column.median))

    @property
    def has_header(self) -> bool:
        return not self.query.by_number


def _is_first_record(header: Row) -> bool:
    """Whether the supposed names are amounts or days, and so the first row of data."""
    amounts = list(filter(is_amount, header))
    reader = Dates(day_first=True)
    days = [name for name in header if reader.parse(name) and len(re.findall(r"\d", name)) > 7]
    return bool(amounts or days) and labels_across(header) != "bands"


def counts_from_zero(header: Row) -> bool:
    """Whether the names are 0, 1, 2 and so on, which pandas gives to columns that have none."""
    names = [name for name in header if name != FIRST_COLUMN]
    return names == [str(place) for place in range(len(names))]


def read_profile(path: Path, options: SurveyFile) -> Profile:
    """The file's first rows. If it has no header, its columns are called 1, 2, 3 and so on."""
    query = Query(path, options, {}, ROWS_READ)
    profile = Profile(query)
    header = list(profile.columns)
    is_text_or_sheet = profile.table.row_word == "line" or profile.table.has_mixed_cells
    may_lack_header = is_text_or_sheet and options.header_row is None
    if may_lack_header and (_is_first_record(header) or counts_from_zero(header)):
        return Profile(replace(query, by_number=True))
    return profile.without_label_rows()
