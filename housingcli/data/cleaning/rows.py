"""The rows of a file that are still in use, and the steps that clean any kind of row."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from housingcli.data.cleaning.categories import Categories
from housingcli.data.cleaning.codes import any_of, describe_values, lenient_numbers, match_each
from housingcli.data.cleaning.formula_cells import (
    ConditionCheck,
    FormulaCells,
    blaming_formula,
    column_from,
)
from housingcli.data.cleaning.labelled import code_warnings, with_labels
from housingcli.data.derived import in_formula
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import Code, Interval
from housingcli.data.sample import DataReport
from housingcli.data.text.headers import tidy
from housingcli.data.text.numbers import Mark, NumberText, decimal_mark, plain_numbers, trimmed
from housingcli.errors import InputError
from housingcli.formulas.evaluation import evaluate_condition
from housingcli.formulas.tree import Name, Role
from housingcli.parsing.names import name_key


def blanked(column: pl.Series, rows: pl.Series) -> pl.Series:
    """The column with these rows made blank."""
    if not rows.any():
        return column
    return pl.select(pl.when(~rows.fill_null(False)).then(column)).to_series()


class Rows:
    """One block of a file at a time, with an account of the rows dropped from all blocks so far.

    A short file is a single block. `cells` holds text that is trimmed, or numbers, with null for
    a blank.
    """

    def __init__(
        self, query: Query, amounts: Collection[str] = (), texts: Collection[str] = ()
    ) -> None:
        """`texts` are columns that are needed as they are written, even if they are numbers."""
        self.query = query
        self.options = query.options
        self.file = query.path.name
        if (further := len(query.paths) - 1) > 0:
            self.file += f" with {further:,} more {'file' if further == 1 else 'files'}"
        self.amounts = amounts
        """The columns that are expected to hold numbers."""
        self.derivations = self.options.derivations
        as_text = {*texts, *self.derivations.inputs(Role.CODE), *self.options.selection}
        inputs = [
            n for n in self.derivations.inputs(Role.AMOUNT, Role.COMPARED) if n not in as_text
        ]
        in_file = [name for name in amounts if name not in query.derived]
        self.amounts_in_file = list(dict.fromkeys([*in_file, *inputs]))
        """The file's own columns of numbers: those of `amounts`, and the inputs of formulas."""
        self.categories: dict[str, Categories] = {}
        """The columns whose text is held as an Enum, for speed."""
        self.cells: dict[str, pl.Series] = {}
        self.context: list[str] = []
        """The columns that were read only to tell what a row is."""
        self.lines = pl.Series(dtype=pl.UInt32)
        self.table = RawTable({}, self.lines)
        """What is known of the file apart from its cells: labels, notes and warnings."""
        self.read, self.dropped = 0, Counter[str]()
        self._marks: dict[str, Mark] = {}
        self._plain_text: dict[str, pl.Series] = {}
        self._matched: dict[str, set[int]] = {name: set() for name in self.options.selection}
        self._values_seen: dict[str, str] = {}
        self._unchecked_inputs = set(self.derivations.inputs(Role.AMOUNT))
        self._condition = ConditionCheck(self.derivations.condition)
        self._allow_words = False

    def words_selected(self, name: str) -> list[str]:
        """The words that `where` or a formula asks for. Such a word, even NA, is no blank."""
        words = [code for code in self.options.selection.get(name, ()) if isinstance(code, str)]
        return [*words, *self.derivations.words_for(name)]

    def _prepared(self, name: str, column: pl.Series, meaningful: Sequence[str]) -> pl.Series:
        if column.dtype != pl.String:
            is_id = column.dtype.is_integer() and name not in self.amounts_in_file
            return column if is_id else column.cast(pl.Float64).fill_nan(None)
        if name in self.categories:
            return self.categories[name].encode(column)
        if name in self.amounts_in_file:
            numbers = plain_numbers(column, self.options.decimal or self._marks.get(name))
            if numbers is not None:
                self._plain_text[name] = column
                return numbers
        return trimmed(column, [*self.words_selected(name), *meaningful])

    def load(self, block: RawTable, meaningful: Mapping[str, Sequence[str]] | None = None) -> None:
        """Moves on to the next block. `meaningful` has, by column, signs that are no blanks."""
        self._plain_text.clear()
        self.cells = {
            name: self._prepared(name, block.columns.pop(name), (meaningful or {}).get(name, ()))
            for name in list(block.columns)
        }
        self.context = [name for name in self.cells if name not in self.query.names]
        self.lines = block.lines.cast(pl.UInt32)
        self.read += self.lines.len()
        self.table.describe_as(block)

    def take_remarks(self, whole: RawTable) -> None:
        """Adds what the file's reader skipped and remarked on."""
        self.read += sum(whole.skipped.values())
        self.dropped = Counter(whole.skipped) + self.dropped
        self.table.notes[:0] = whole.notes
        self.table.warnings[:0] = whole.warnings
        self.table.heading = whole.heading

    def report(self, sha256: str = "") -> DataReport:
        notes, warnings = (tuple(dict.fromkeys(x)) for x in (self.table.notes, self.table.warnings))
        used = self.read - self.dropped.total()
        report = DataReport(self.file, sha256, self.read, used, dict(self.dropped), notes, warnings)
        return replace(report, files=tuple(path.name for path in self.query.paths))

    def place_of_row(self, row: int) -> str:
        line = self.lines[row]
        earlier = [(start, file) for start, file in self.table.file_starts if start < line]
        start, file = earlier[-1] if earlier else (0, self.file)
        return f"{file}, {self.table.row_word} {line - start}"

    def place(self, name: str, cell: str) -> str:
        """Where a cell with this text is, for a message."""
        row = (self.text(name) == cell).fill_null(False).arg_max() or 0
        return f"{self.place_of_row(row)}, column {name}"

    def text(self, name: str) -> pl.Series:
        return self.cells[name].cast(pl.String)

    def values(self, name: str) -> pl.Series:
        """The column as text or as numbers, and never as an Enum."""
        return self.cells[name] if self.cells[name].dtype.is_numeric() else self.text(name)

    def by_value(self, name: str, work: Callable[[pl.Series], pl.Series]) -> pl.Series:
        """What `work` gives for each row's cell. For an Enum it sees each value only once."""
        cells = self.cells[name]
        if isinstance(cells.dtype, pl.Enum):
            return work(cells.dtype.categories).gather(cells.to_physical())
        return work(cells)

    def drop(self, rows: pl.Series, reason: str) -> None:
        if not rows.any():
            return
        kept = ~rows.fill_null(False)
        self.dropped[reason] += int(rows.sum())
        for name, column in self.cells.items():  # One column at a time needs less memory.
            self.cells[name] = column.filter(kept)
        self.lines = self.lines.filter(kept)

    def refuse(self, rows: pl.Series, reason: str) -> None:
        """As `drop`, for a table in which every row is needed."""
        if rows.any():
            raise InputError(f"{self.place_of_row(rows.arg_true()[0])}: a row {reason}.")

    @property
    def used(self) -> list[str]:
        return [name for name in self.cells if name not in self.context]

    def drop_blank_rows(self, names: Sequence[str]) -> None:
        if all(self.cells[name].has_nulls() for name in names):
            filled = any_of([self.cells[name].is_not_null() for name in names])
            self.drop(~filled, "blank in every column used")

    def drop_repeated_headers(self) -> None:
        names = self.used
        if self.query.by_number or any(self.cells[name].dtype.is_numeric() for name in names):
            return

        def differs(name: str, text: pl.Series) -> pl.Series:
            return text.str.to_lowercase() != tidy(name)

        other = [self.by_value(name, partial(differs, name)).fill_null(True) for name in names]
        self.drop(~any_of(other), "repeating the header")

    def matches(
        self, name: str, codes: Sequence[Code | Interval], numbers: pl.Series | None = None
    ) -> list[pl.Series]:
        """For each code, the rows that have it. Ranges apply to `numbers`, if those are given."""
        labels = self.table.labels.get(name, {})
        if numbers is not None or name not in self.categories:
            column = self.values(name)
            numbers = lenient_numbers(column) if numbers is None else numbers
            return match_each(column, numbers, codes, labels)

        def has(code: Code | Interval, cells: pl.Series) -> pl.Series:
            return match_each(cells, lenient_numbers(cells), [code], labels)[0]

        return [self.by_value(name, partial(has, code)).fill_null(False) for code in codes]

    def matches_as_written(
        self, name: str, codes: Sequence[Code | Interval], allow_words: bool = False
    ) -> list[pl.Series]:
        """As `matches`, but a range reads amounts such as '1,200', and refuses other text."""
        if not any(isinstance(code, Interval) for code in codes):
            return self.matches(name, codes)
        return self.matches(name, codes, self.numbers(name, allow_words))

    def blank_out_missing(self) -> None:
        for named, codes in self.options.missing.items():
            for name in self.used:
                if named == "*" or name_key(name) == name_key(named):
                    self._blank_out(name, codes)

    def _blank_out(self, name: str, codes: Sequence[Code | Interval]) -> None:
        self.cells[name] = blanked(self.cells[name], any_of(self.matches(name, codes)))

    def derive(self, name: str) -> None:
        """Work out a column for this block's rows, if it is a derived one that is not there yet.

        Columns are derived only when needed, so that rows which `where` drops cannot fail them.
        """
        formula = self.derivations.formula_of(name)
        if formula is None or name in self.cells:
            return
        if isinstance(formula.tree, Name):
            source = formula.tree.text
            self.derive(source)
            column = self.values(source)
            self.table.labels[name] = self.table.labels.get(source, {})
        else:
            with blaming_formula(f"data.columns.{self.derivations.defined_as(name)}"):
                column = column_from(formula, self)
        if column.dtype == pl.String and name in self.categories:
            column = self.categories[name].encode(column)
        self.cells[name] = column
        for named, codes in self.options.missing.items():
            if name_key(named) == name_key(name):
                self._blank_out(name, codes)

    def derive_asked(self) -> None:
        """Work out all the derived columns that the query asks for."""
        for name in self.query.derived:
            self.derive(name)

    def numbers_for_formula(self, name: str) -> pl.Series:
        """The column as numbers, without its codes for 'no answer'. The first time that its figures
        go into a result, they are checked for codes as those of any column of money are."""
        numbers = self.numbers(name, self._allow_words)
        if name not in self._unchecked_inputs:
            remarks = replace(self.table, notes=[], warnings=[])
            return with_labels(numbers, name, remarks, is_money=False)
        self._unchecked_inputs.remove(name)
        numbers = with_labels(numbers, name, self.table, is_money=True, reads_classes=False)
        labels = self.table.labels.get(name, {})
        self.table.warnings += code_warnings(name, numbers.to_numpy(), True, labels)
        return numbers

    def select(self, allow_words: bool = False) -> None:
        """Applies `where`. After the last block, `check_selection` says what matched nothing."""
        self._select_by_condition(allow_words)
        for name, codes in self.options.selection.items():
            self.derive(name)
            found = self._selected_by(name, codes, allow_words)
            self._matched[name] |= {place for place, rows in enumerate(found) if rows.any()}
            is_unmatched = len(self._matched[name]) < len(codes)
            if is_unmatched and name not in self._values_seen and self.lines.len():
                labels = self.table.labels.get(name, {})
                self._values_seen[name] = describe_values(self.values(name), labels)
            self.drop(~any_of(found), f"outside the selection on {name}")

    def _selected_by(
        self, name: str, codes: Sequence[Code | Interval], allow_words: bool
    ) -> list[pl.Series]:
        try:
            return self.matches_as_written(name, codes, allow_words)
        except InputError as error:
            if error.key is not None:
                raise
            prefix = f"starts_with({in_formula(name)}, '1')"
            advice = f"A range needs numbers. To select codes by their start, write where: {prefix}"
            raise InputError(f"{error} {advice}.", f"data.where.{name}") from None

    def _select_by_condition(self, allow_words: bool) -> None:
        """The parts of `a and b` apply in turn, so that b need not make sense where a is false."""
        self._allow_words = allow_words
        with blaming_formula("data.where"):
            self._condition.look_for_codes(self)
            for part in self._condition.parts:
                holds = evaluate_condition(part, FormulaCells(self)).holds
                self.drop(pl.Series(~holds), "outside the condition under `where`")
        self._condition.rows_kept += self.lines.len()
        self._allow_words = False

    def check_selection(self) -> None:
        self.table.warnings += self._condition.warnings(self.file)
        for name, codes in self.options.selection.items():
            absent = [code for place, code in enumerate(codes) if place not in self._matched[name]]
            if not absent:
                continue
            wanted = ", ".join("that range" if isinstance(c, Interval) else str(c) for c in absent)
            values = self._values_seen.get(name, "none")
            message = f"no row left in {self.file} has {wanted} in {name}. Its values: {values}."
            if len(absent) == len(codes):
                raise InputError(message, f"data.where.{name}")
            self.table.warnings.append(f"data.where: {message}")

    def _other_amounts(self, name: str) -> Iterator[NumberText]:
        for other in self.amounts_in_file:
            if other != name and self.cells[other].dtype == pl.String:
                yield NumberText(self.cells[other])
            elif other != name and other in self._plain_text:
                yield NumberText(self._plain_text[other])

    def _decimal_mark(self, name: str, text: NumberText) -> Mark:
        if mark := self.options.decimal or self._marks.get(name):
            return mark
        if self.table.has_mixed_cells and (mark := text.mark_by_size()):
            self.table.notes.append(
                f"{name} has text such as '{text.ambiguous[0]}' among numbers. Only with '{mark}' "
                "as the decimal mark is it of their size, so it was read that way (data.decimal)."
            )
        place, others = partial(self.place, name), self._other_amounts(name)
        mark = mark or decimal_mark(text, others, self.table.comma_separated, place)
        if text.proof(mark) or text.ambiguous.len():  # Later blocks must be read in the same way.
            self._marks[name] = mark
        return mark

    def numbers(self, name: str, allow_words: bool = False) -> pl.Series:
        """The column as numbers. Other text is refused, or with `allow_words` taken as blank."""
        if self.cells[name].dtype.is_numeric():
            numbers = self.cells[name].cast(pl.Float64)
        else:
            text = NumberText(self.text(name))
            if allow_words and text.words.len():
                text = NumberText(blanked(text.text, text.text.is_in(text.words.implode())))
            numbers = text.read(self._decimal_mark(name, text), partial(self.place, name))
            if sign := text.garbled_sign:
                self.table.notes.append(f"In {name}, '{sign}' is read as a garbled currency sign.")
        extremes = (numbers.min(), numbers.max())
        if all(isinstance(x, float) and abs(x) < 1e100 for x in extremes):
            return numbers
        return blanked(numbers, ~(numbers.abs() < 1e100))

    def read_amounts(self) -> None:
        self.cells |= {name: self.numbers(name) for name in self.amounts}
