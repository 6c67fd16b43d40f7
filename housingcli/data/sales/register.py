"""A register of sales, taken a block at a time, so that only numbers are ever kept."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.data.cleaning.codes import any_of, describe_values, lenient_numbers, match_each
from housingcli.data.cleaning.labelled import means_no_answer
from housingcli.data.cleaning.summaries import take_label_rows
from housingcli.data.formats.dispatch import file_hash, read_table
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import Code, Interval
from housingcli.data.sales import labels
from housingcli.data.sales.dates import Dates, years_covered
from housingcli.data.sales.price_index import base_level, month_number, relative_levels
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import DataReport, Sample
from housingcli.data.text.headers import tidy
from housingcli.data.text.numbers import Mark, NumberText, decimal_mark, trimmed
from housingcli.errors import InputError
from housingcli.numerics import Array, IntArray

_SLICE, _MOST_REMEMBERED = 1_000_000, 50_000
_BLANK, _UNREADABLE = -1, -2
Mask = NDArray[np.bool_]


class _ByValue:
    """Gives each cell a whole number, and works it out once for each different text."""

    def __init__(self, work: Callable[[pl.Series], Any]) -> None:
        self.work = work
        self.forget()

    def forget(self) -> None:
        self.known = pl.Series(dtype=pl.String)
        self.numbers: IntArray = np.zeros(0, dtype=np.int64)
        self.codes = pl.Enum(self.known)

    def __call__(self, column: pl.Series) -> IntArray:
        if self.known.len() > _MOST_REMEMBERED:
            self.forget()
        text = column.cast(pl.String).fill_null("")
        codes = text.cast(self.codes, strict=False)
        if codes.has_nulls():
            new = text.filter(codes.is_null()).unique(maintain_order=True)
            self.numbers = np.append(self.numbers, np.array(self.work(new), dtype=np.int64))
            self.known = pl.concat([self.known, new])
            self.codes = pl.Enum(self.known)
            codes = text.cast(self.codes)
        return self.numbers.take(codes.to_physical().to_numpy())


class _Register:
    def __init__(self, file: str, options: SalesFile, by_number: bool) -> None:
        self.file, self.options, self.may_have_header = file, options, by_number
        self.table = RawTable({}, pl.Series(dtype=pl.Int64))
        self.dropped: Counter[str] = Counter()
        self.read, self.kept = 0, np.zeros(0, dtype=bool)
        self.mark: Mark | None = options.decimal
        self.dates, self.kinds, self.labels = Dates(options.day_first), list[str](), set[object]()
        self.days: set[int] = set()
        self.sales: dict[int, list[list[NDArray[Any]]]] = {}
        """By kind and block: prices, then any weights, then any months or levels of the index."""
        self.levels: list[pl.DataFrame] = []
        self.selected = {
            name: _ByValue(partial(self._matches, name, codes))
            for name, codes in options.where.items()
        }
        self.matched = {name: np.zeros(len(codes), bool) for name, codes in options.where.items()}
        self.examples: dict[str, str] = {}
        self.day_of, self.kind_of = _ByValue(self._days), _ByValue(self._kinds)

    def _each_code(
        self, name: str, codes: list[Code | Interval], text: pl.Series
    ) -> list[pl.Series]:
        text = trimmed(text, (code for code in codes if isinstance(code, str)))
        return match_each(text, lenient_numbers(text), codes, self.table.labels.get(name, {}))

    def _matches(self, name: str, codes: list[Code | Interval], text: pl.Series) -> pl.Series:
        found = self._each_code(name, codes, text)
        self.matched[name] |= [rows.any() for rows in found]
        self.examples.setdefault(name, describe_values(text, {}))
        return any_of(found)

    def _days(self, text: pl.Series) -> list[int]:
        cells = trimmed(text).to_list()
        self.dates.settle_order(filter(None, cells))
        days = [cell and self.dates.parse(cell) for cell in cells]
        return [
            day.toordinal() if day else _UNREADABLE if cell else _BLANK
            for cell, day in zip(cells, days, strict=True)
        ]

    def _kinds(self, text: pl.Series) -> list[int]:
        named = self.table.labels.get(self.options.buyer or "", {})
        cells = trimmed(text)
        found = [named.get(x, cell) for x, cell in zip(lenient_numbers(cells), cells, strict=True)]
        kinds = [labels.kind_of(label, self.options) for label in found]
        self.labels.update(found)
        self.kinds += [kind for kind in dict.fromkeys(kinds) if kind not in self.kinds]
        labels.check_kinds(self.kinds, self.options)
        return [self.kinds.index(kind) for kind in kinds]

    def _place(self, name: str, cell: str) -> str:
        row = (trimmed(self.table.columns[name]) == cell).fill_null(False).arg_max() or 0
        return f"{self.file}, {self.table.row_word} {self.table.lines[row]}, column {name}"

    def _column(self, name: str) -> pl.Series:
        column = self.table.columns[name]
        for named, codes in self.options.missing.items():
            if named == "*" or tidy(named) == tidy(name):
                column = column.set(
                    any_of(self._each_code(name, codes, column.cast(pl.String))), None
                )
        return column

    def _amounts(self, role: str, name: str) -> Array:
        column = self._column(name)
        plain = column.cast(pl.Float64, strict=False)
        if column.dtype == pl.String and not self._is_plain(column, plain):
            text = NumberText(
                trimmed(column.str.normalize("NFKC")).set(pl.Series(~self.kept), None)
            )
            place = partial(self._place, name)
            mark = self.mark or decimal_mark(text, (), self.table.comma_separated, place)
            self.mark = self.mark or (mark if text.proof(mark) else None)
            plain = text.read(mark, place)
        named = self.table.labels.get(name, {}).items()
        if codes := [
            c for c, label in named if isinstance(c, int | float) and means_no_answer(label)
        ]:
            plain = plain.set(plain.is_in(list(map(float, codes))).fill_null(False), None)
        amounts = plain.to_numpy() * self.options.scale.get(role, 1.0)
        self._drop(~np.isfinite(amounts), f"with no {role}")
        self._drop(amounts <= 0, f"with a {role} of zero or less")
        return np.asarray(amounts, dtype=float)

    def _is_plain(self, text: pl.Series, numbers: pl.Series) -> bool:
        """Whether every cell is a number that no decimal mark would read differently."""
        if numbers.null_count() > text.null_count():
            return False
        small = text.filter(numbers < 1000)
        if self.mark == ",":
            return not text.str.contains(".", literal=True).any()
        return self.mark == "." or not small.str.contains(r"\.\d{3}$").any()

    def _drop(self, rows: Mask, reason: str) -> None:
        if count := np.count_nonzero(rows & self.kept):
            self.dropped[reason] += int(count)
            self.kept &= ~rows

    def _drop_headers(self) -> None:
        name = self.options.columns["price"]
        cells = self.table.columns[name]
        if cells.dtype != pl.String:
            return
        is_header = (cells == name).fill_null(False).to_numpy(writable=True)
        if self.may_have_header:
            first = cells[0] or "0"
            is_header[0] = not any(map(str.isdigit, first))
            self.may_have_header = False
        elif self.options.columns["price"].isdecimal():
            return
        self._drop(is_header, "holding column names")

    def _select_dates(self, name: str) -> IntArray:
        days = self.day_of(column := self._column(name))
        if (unreadable := (days == _UNREADABLE) & self.kept).any():
            row = int(unreadable.argmax())
            raise InputError(
                f"{self.file}, {self.table.row_word} {self.table.lines[row]}, column {name}: "
                f"'{str(column[row])[:40]}' is not a date such as 2025-04-30 or 30/04/2025."
            )
        since, until = self.options.since, self.options.until
        if since or until:
            self._drop(days == _BLANK, "with no date")
            first, last = (since or date.min).toordinal(), (until or date.max).toordinal()
            self._drop((days < first) | (days > last), "outside the dates")
        return days

    def _note_days(self, days: IntArray) -> None:
        if (dated := days[self.kept & (days > 0)]).size:
            first = dated.min()
            self.days.update((np.flatnonzero(np.bincount(dated - first)) + first).tolist())

    def _index_keys(self, days: IntArray) -> NDArray[Any]:
        """Each row's level of the index if a column holds it, or else its month."""
        since_1970 = (days - date(1970, 1, 1).toordinal()).astype("datetime64[D]")
        months = since_1970.astype("datetime64[M]").astype(np.int64) + month_number(1970, 1)
        if not isinstance(name := self.options.price_index, str):
            self._drop(days == _BLANK, "with no date")
            return months
        before = self.kept.copy()
        levels = self._amounts("price index", name)
        if (lost := before & ~self.kept).any():
            line = self.table.lines[int(lost.argmax())]
            raise InputError(
                f"{self.file}, {self.table.row_word} {line}: {name} has no level above zero.",
                "data.price_index",
            )
        dated = self.kept & (days > 0)
        self.levels.append(pl.DataFrame({"month": months[dated], "level": levels[dated]}).unique())
        return levels

    def take(self, table: RawTable) -> None:
        if not (self.read or self.may_have_header):
            table = replace(table, skipped={})
            take_label_rows(table, [self.options.columns["price"]])
            self.dropped.update(table.skipped)
            self.read += sum(table.skipped.values())
        options, size = self.options, table.lines.len()
        if not size:
            return
        self.table, self.read, self.kept = table, self.read + size, np.ones(size, dtype=bool)
        self._drop_headers()
        for name, is_selected in self.selected.items():
            self._drop(is_selected(self._column(name)) == 0, f"outside the selection on {name}")
        days = self._select_dates(options.date) if options.date else None
        sales: list[NDArray[Any]] = [self._amounts("price", options.columns["price"])]
        if options.weight:
            sales.append(self._amounts("weight", options.weight))
        if options.price_index is not None and days is not None:
            sales.append(self._index_keys(days))
        if days is not None:
            self._note_days(days)
        kept = self.kept if not self.kept.all() else slice(None)
        if options.buyer is None:
            self.kinds = [labels.kind_of(None, options)]
            self.sales.setdefault(0, []).append([column[kept] for column in sales])
            return
        buyers = self._column(options.buyer)
        kinds = self.kind_of(buyers if self.kept.all() else buyers.filter(self.kept))
        for kind in range(len(self.kinds)):
            self.sales.setdefault(kind, []).append([c[kept][kinds == kind] for c in sales])


def _check_selection(register: _Register, warnings: list[str]) -> None:
    for name, matched in register.matched.items():
        codes = register.options.where[name]
        absent = [c for c, found in zip(codes, matched, strict=True) if not found]
        if absent:
            wanted = ", ".join("that range" if isinstance(c, Interval) else str(c) for c in absent)
            values = register.examples.get(name, "none")
            message = f"no row of {register.file} has {wanted} in {name}. Its values: {values}."
            if not matched.any():
                raise InputError(message, f"data.where.{name}")
            warnings.append(f"data.where: {message}")


def _sorted(columns: list[NDArray[Any]]) -> list[NDArray[Any]]:
    if len(columns) == 1:
        columns[0].sort()
        return columns
    if len(columns) == 2:  # Complex numbers sort by both parts, and in place.
        pairs = columns[0] + 1j * columns[1]
        pairs.sort()
        return [pairs.real, pairs.imag]
    order = np.lexsort(columns[::-1])
    return [column[order] for column in columns]


def _distinct(register: _Register) -> tuple[list[str], Array, list[Array], IntArray]:
    """The kinds in order; and each different row's kind, columns and number of repeats."""
    found = {}
    for code in list(register.sales):
        sales = _sorted([np.concatenate(c) for c in zip(*register.sales.pop(code), strict=True)])
        if size := sales[0].size:
            differs = np.logical_or.reduce([column[1:] != column[:-1] for column in sales])
            starts = np.flatnonzero(np.append(True, differs))
            found[register.kinds[code]] = [
                np.diff(starts, append=size),
                *(c[starts] for c in sales),
            ]
    kinds = sorted(found)
    if not kinds:
        return [], np.zeros(0), [np.zeros(0)], np.zeros(0, dtype=np.int64)
    buyer = np.repeat(np.arange(len(kinds), dtype=float), [found[k][0].size for k in kinds])
    repeats, *sales = map(np.concatenate, zip(*(found[kind] for kind in kinds), strict=True))
    return kinds, buyer, sales, repeats


def _relative_index(register: _Register, keys: Array, base_year: int) -> Array:
    index = register.options.price_index
    assert index is not None
    if isinstance(index, str):
        by_month = pl.concat(register.levels).unique().sort("level").group_by("month").mean()
        return keys / base_level(dict(by_month.rows()), base_year)
    months, places = np.unique(keys.astype(np.int64), return_inverse=True)
    return relative_levels(index, months, base_year, register.dates.has_months)[places]


def read_register(query: Query, options: SalesFile) -> Sample:
    register = _Register(query.path.name, options, query.by_number)
    with ThreadPoolExecutor(2) as pool:
        hashing, taking = pool.submit(file_hash, query), pool.submit(lambda: None)

        def take_while_reading(block: RawTable) -> None:
            nonlocal taking
            taking.result()
            taking = pool.submit(register.take, block)

        table = read_table(replace(query, consume=take_while_reading))
        taking.result()
        for start in range(0, table.lines.len(), _SLICE):
            cells = {name: column.slice(start, _SLICE) for name, column in table.columns.items()}
            register.take(replace(table, columns=cells, lines=table.lines.slice(start, _SLICE)))
    notes, warnings, dropped = table.notes, table.warnings, register.dropped
    _check_selection(register, warnings)
    kinds, buyer, sales, repeats = _distinct(register)
    prices = sales[0]
    if repeats.sum() > 5 and abs(2 * prices.max() / (prices * repeats).sum() - 1) < 1e-6:
        others = prices < prices.max()
        buyer, repeats, prices, *sales = (x[others] for x in (buyer, repeats, prices, *sales))
        dropped["holding column totals"] += 1
    dropped.update(table.skipped)
    read = register.read + sum(table.skipped.values())
    report = DataReport(register.file, hashing.result(), read, int(repeats.sum()), dict(dropped))
    if not report.rows_used:
        raise InputError(f"no usable rows. {report.sentence()}")
    years = options.years or years_covered(
        register.days, report.rows_used, register.dates.has_months, notes, warnings
    )
    weights = repeats * (sales[1] if options.weight else 1.0) / years
    if (lost := dropped["with no price"] + dropped["with a price of zero or less"]) > 0.01 * read:
        warnings.append(
            f"{lost:,} rows have no usable price, and are missing from every total. If they paid "
            "tax, anchor to total receipts with calibration.receipts."
        )
    notes += [f"A blank {options.buyer} is a standard buyer."] if None in register.labels else []
    warnings += labels.unmatched_kinds(register.labels, options)
    columns, base_year = {"price": prices, "buyer": buyer}, None
    first, last = (
        date.fromordinal(f(register.days)) if register.days else None for f in (min, max)
    )
    if options.price_index is not None and last:
        base_year = options.base_year or last.year
        columns["price_index"] = _relative_index(register, sales[-1], base_year)
        notes.append(f"Prices are brought to those of {base_year} (data.price_index).")
    elif first and last:
        months = month_number(last.year, last.month) - month_number(first.year, first.month)
        months += 1 if register.dates.has_months else 12
        if months > 18:
            warnings.append(
                f"The prices of {months} months are pooled as they are, which understates revenue "
                "if prices rose. Give data.price_index, or choose a period with data.since and "
                "data.until."
            )
    report = replace(report, notes=tuple(notes), warnings=tuple(warnings))
    return Sample(columns, weights, report, None, repeats, tuple(kinds), first, last, base_year)
