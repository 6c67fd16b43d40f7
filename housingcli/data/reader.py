"""From a file to a sample, with an account of every row that is left out."""

from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from housingcli.data.cleaning import labelled, repeats, summaries
from housingcli.data.cleaning.codes import any_of, describe_values, lenient_numbers, match_each
from housingcli.data.formats.dispatch import file_hash, read_table
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import MONEY, Code, DataRequest, Interval
from housingcli.data.sample import DataReport, Sample
from housingcli.data.text.headers import tidy
from housingcli.data.text.numbers import Mark, NumberText, decimal_mark, trimmed
from housingcli.errors import InputError

_TOTALS = "holding column totals"


class Rows:
    """The rows still in play. Each step drops some, under a reason."""

    def __init__(self, table: RawTable, request: DataRequest, file: str) -> None:
        self.table, self.request, self.options, self.file = table, request, request.options, file
        self.cells = {
            name: trimmed(
                column, (c for c in self.options.where.get(name, ()) if isinstance(c, str))
            )
            if column.dtype == pl.String
            else column.cast(pl.Float64).fill_nan(None)
            for name, column in table.columns.items()
        }
        asked = columns_to_read(request)
        self.context = [name for name in self.cells if name not in asked]
        """Columns that were read only to tell what a row is."""
        self.table.columns = {}  # a second copy of every column would double the memory
        self.lines = table.lines
        self.dropped = Counter(table.skipped)
        self.read = self.lines.len() + self.dropped.total()

    def place(self, name: str, cell: str) -> str:
        line = self.lines[(self.cells[name] == cell).fill_null(False).arg_max() or 0]
        return f"{self.file}, {self.table.row_word} {line}, column {name}"

    def drop(self, rows: pl.Series, reason: str, harmless: bool = False) -> None:
        rows = rows.fill_null(False)
        if not rows.any():
            return
        if not (harmless or self.request.is_survey):
            line = self.lines.filter(rows)[0]
            raise InputError(f"{self.file}, {self.table.row_word} {line}: a row {reason}.")
        self.dropped[reason] += int(rows.sum())
        self.cells = {name: column.filter(~rows) for name, column in self.cells.items()}
        self.lines = self.lines.filter(~rows)

    def drop_clutter(self) -> None:
        used = {name: c for name, c in self.cells.items() if name not in self.context}
        clutter = ~any_of([column.is_not_null() for column in used.values()])
        self.drop(clutter, "blank in every column used", harmless=True)
        if all(column.dtype == pl.String for column in used.values()):
            other = [self.cells[name].str.to_lowercase() != tidy(name) for name in used]
            self.drop(
                ~any_of([mask.fill_null(True) for mask in other]), "repeating the header", True
            )

    def matches(self, name: str, codes: list[Code | Interval], strict: bool) -> list[pl.Series]:
        column = self.cells[name]
        by_range = strict and any(isinstance(code, Interval) for code in codes)
        numbers = self.numbers([name])[name] if by_range else lenient_numbers(column)
        return match_each(column, numbers, codes, self.table.labels.get(name, {}))

    def blank_out_missing(self) -> None:
        for named, codes in self.options.missing.items():
            for name in [n for n in self.cells if named == "*" or tidy(n) == tidy(named)]:
                if name in self.context:
                    continue
                self.cells[name] = self.cells[name].set(
                    any_of(self.matches(name, codes, False)), None
                )

    def select(self) -> None:
        for name, codes in self.options.where.items():
            found = self.matches(name, codes, True)
            absent = [code for code, rows in zip(codes, found, strict=True) if not rows.any()]
            if absent:
                values = describe_values(self.cells[name], self.table.labels.get(name, {}))
                wanted = ", ".join(
                    "that range" if isinstance(c, Interval) else str(c) for c in absent
                )
                message = (
                    f"no row left in {self.file} has {wanted} in {name}. Its values: {values}."
                )
                if len(absent) == len(codes):
                    raise InputError(message, f"data.where.{name}")
                self.table.warnings.append(f"data.where: {message}")
            self.drop(~any_of(found), f"outside the selection on {name}", harmless=True)

    def _mark_by_size(self, name: str, text: NumberText) -> Mark | None:
        mark = text.mark_by_size() if self.table.has_mixed_cells else None
        if mark:
            self.table.notes.append(
                f"{name} has text such as '{text.ambiguous[0]}' among numbers. Only with '{mark}' "
                "as the decimal mark is it of their size, so it was read that way (data.decimal)."
            )
        return mark

    def numbers(self, names: list[str]) -> dict[str, pl.Series]:
        texts = {n: NumberText(self.cells[n]) for n in names if self.cells[n].dtype == pl.String}
        parsed = {name: self.cells[name] for name in names}
        for name, text in texts.items():
            place = partial(self.place, name)
            mark = self.options.decimal or self._mark_by_size(name, text)
            mark = mark or decimal_mark(text, texts.values(), self.table.comma_separated, place)
            parsed[name] = text.read(mark, place)
        return {
            name: c.set((c.abs() < 1e100).not_().fill_null(False), None)
            for name, c in parsed.items()
        }

    def drop_labelled_summaries(self) -> None:
        for name in [name for name in self.cells if name not in self.options.where]:
            if labels := summaries.labelled_summaries(self.cells[name]):
                quoted = ", ".join(f"'{label[:40]}'" for label in labels[:8])
                self.table.notes.append(f"Rows with {quoted} in {name} are no households.")
                self.drop(self.cells[name].is_in(labels), _TOTALS, harmless=True)

    def drop_summaries(self, names: list[str]) -> None:
        amounts = [self.cells[name] for name in names]
        totals, means = summaries.unlabelled_summaries(amounts, self.request.is_survey)
        self.drop(pl.Series(totals), _TOTALS, harmless=True)
        self.drop(pl.Series(means[~totals]), "holding column means", harmless=True)

    def read_amounts(self, names: list[str]) -> None:
        money = {wanted.name for role, wanted in self.request.columns.items() if role in MONEY}
        for name in money if self.request.is_survey else ():
            if self.cells[name].dtype == pl.String:
                self.cells[name] = labelled.with_text_bands(self.cells[name], name, self.table)
        self.cells |= self.numbers(names)
        self.drop_summaries(names)
        for name in names:
            self.cells[name] = labelled.with_labels(
                self.cells[name], name, self.table, name in money
            )

    def keep_one_a_household(self, amounts: list[str]) -> None:
        options, used = self.options, {name: self.cells[name] for name in amounts}
        if options.household:
            keys = [self.cells[name] for name in (options.household, options.imputation) if name]
            further = repeats.further_rows(keys, used, options.household)
            self.drop(further, f"with the {options.household} of an earlier row", harmless=True)
        elif self.request.is_one_row_a_household and self.lines.len():
            others = {name: cells for name, cells in self.cells.items() if name not in used}
            self.table.warnings += repeats.repeat_warnings(
                others, self.table.titles, list(used.values()), options
            )


def _giant_warnings(rows: Rows, by_role: dict[str, pl.Series]) -> list[str]:
    """A total that was not recognised: it may be out of date, or cover rows that are not used."""
    money = [by_role[role] for role in ("value", "income") if role in by_role]
    if not money or rows.lines.len() < 50 or not rows.request.is_survey:
        return []
    row = money[0].arg_max() or 0
    if any(column[row] < 0.2 * float(column.abs().sum()) for column in money):
        return []
    return [
        f"{rows.file}, {rows.table.row_word} {rows.lines[row]} holds "
        f"{money[0][row] / money[0].sum():.0%} of its column's sum. If it is a row of totals, "
        "remove it; if a code, list it under data.missing."
    ]


def columns_to_read(request: DataRequest) -> dict[str, str]:
    options = request.options
    names = {wanted.name: f"data.{role}" for role, wanted in request.columns.items()}
    for key in ("weight", "cluster", "imputation", "household"):
        if (name := getattr(options, key)) is not None:
            names.setdefault(name, f"data.{request.cluster_key if key == 'cluster' else key}")
    for key in ("where", "missing"):
        for name in getattr(options, key):
            if name != "*" and not (key == "missing" and tidy(name) in map(tidy, names)):
                names.setdefault(name, f"data.{key}.{name}")
    return names


def _amount_names(request: DataRequest) -> list[str]:
    names = [wanted.name for wanted in request.columns.values() if wanted.indicator_of is None]
    return list(dict.fromkeys(filter(None, (*names, request.options.weight))))


def _usable_rows(rows: Rows) -> dict[str, pl.Series]:
    """Drop what cannot be used, and return the rest by role."""
    request, options = rows.request, rows.options
    rows.drop_clutter()
    rows.blank_out_missing()
    rows.drop_labelled_summaries()
    rows.select()
    rows.read_amounts(_amount_names(request))
    if options.weight:
        rows.drop(rows.cells[options.weight].is_null(), "with no weight")
        rows.drop(rows.cells[options.weight] <= 0, "with a weight of zero or less")
    for wanted in request.columns.values():
        if not wanted.optional:
            rows.drop(rows.cells[wanted.name].is_null(), f"with no {wanted.name}")
        if wanted.positive:
            rows.drop(rows.cells[wanted.name] <= 0, f"with {wanted.name} zero or less")
    rows.keep_one_a_household(_amount_names(request))
    by_role = {}
    for role, wanted in request.columns.items():
        column = rows.cells[wanted.name]
        if wanted.indicator_of is not None and column.dtype != pl.String:
            column = labelled.with_labels(column, wanted.name, rows.table, is_money=False)
        if blanks := column.null_count():
            rows.table.notes.append(f"{blanks:,} of the rows used have no {wanted.name}.")
        if wanted.indicator_of is not None:
            is_one = any_of(rows.matches(wanted.name, wanted.indicator_of, True))
            column = is_one.cast(pl.Float64).set(column.is_null(), None)
        by_role[role] = column
    return by_role


def _group_numbers(rows: Rows, name: str, key: str) -> pl.Series:
    """0, 1, 2, ... in an order that is the same whether the file holds text or numbers."""
    column = rows.cells[name]
    if column.null_count():
        raise InputError(f"{name} is blank in {column.null_count():,} of the rows used.", key)
    numbers = lenient_numbers(column)
    is_numeric = not numbers.null_count() and numbers.n_unique() == column.n_unique()
    return (numbers if is_numeric else column).rank("dense").cast(pl.Int64) - 1


def _count_imputations(rows: Rows) -> int:
    if rows.options.imputation is None:
        return 1
    sizes = np.bincount(_group_numbers(rows, rows.options.imputation, "data.imputation").to_numpy())
    rows.table.notes.append(f"{sizes.size} stacked imputations were pooled.")
    if sizes.min() < 0.97 * sizes.max():
        rows.table.warnings.append(
            f"The imputations differ in size, from {sizes.min():,} to {sizes.max():,} rows. If one "
            "is the data before imputation, leave it out with data.where."
        )
    return sizes.size


def _read(query: Query, request: DataRequest) -> Sample:
    table, options, file = read_table(query), request.options, query.path.name
    summaries.take_label_rows(table, _amount_names(request))
    rows = Rows(table, request, file)
    by_role = _usable_rows(rows)
    table.warnings += _giant_warnings(rows, by_role)
    used = rows.lines.len()
    report = DataReport(file, "", rows.read, used, dict(rows.dropped))
    if not used:
        raise InputError(f"no usable rows. {report.sentence()}")
    if request.row_limit is not None and used > request.row_limit:
        raise InputError(
            f"{file} has more than {request.row_limit:,} rows, the limit. If it is a survey, "
            "name it under data.file."
        )
    weights = rows.cells[options.weight] if options.weight else pl.repeat(1.0, used, eager=True)
    frame = pl.DataFrame({**by_role, "_weight": weights})
    if options.cluster:
        frame = frame.with_columns(
            _cluster=_group_numbers(rows, options.cluster, f"data.{request.cluster_key}")
        )
    imputations = _count_imputations(rows)
    rows.cells.clear()
    if request.is_survey:
        frame = frame.sort(frame.columns)
        table.notes += (
            [] if options.weight else ["No weight column is named: all rows count alike."]
        )
    arrays = {name: frame[name].to_numpy(writable=True) for name in frame.columns}
    for role, wanted in request.columns.items():
        labels = table.labels.get(wanted.name, {})
        table.warnings += labelled.code_warnings(wanted.name, arrays[role], role in MONEY, labels)
    for role, factor in options.scale.items():
        arrays["_weight" if role == "weight" else role] *= factor
        table.notes.append(
            f"{getattr(options, role)} was multiplied by {factor:,.10g} (data.scale)."
        )
    remarks = tuple(table.notes), tuple(table.warnings)
    report = DataReport(
        file, file_hash(query), rows.read, used, report.dropped, *remarks, imputations
    )
    columns = {role: arrays[role] for role in by_role}
    return Sample(columns, arrays["_weight"], report, arrays.get("_cluster"))


def read_sample(path: Path, request: DataRequest) -> Sample:
    try:
        return _read(
            Query(path, request.options, columns_to_read(request), with_context=True), request
        )
    except InputError as error:
        raise InputError(str(error), error.key or f"data.{request.path_key}") from error
