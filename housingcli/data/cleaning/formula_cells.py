"""A block of a file's rows as the columns of a formula, and a formula's result as a column."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

import numpy as np
import polars as pl

from housingcli.data.cleaning.categories import groups_of
from housingcli.data.cleaning.codes import any_of, describe_values, shown
from housingcli.data.formats.table import RawTable
from housingcli.data.request import Code, Interval
from housingcli.errors import InputError
from housingcli.formulas.columns import Codes, Columns, Mask
from housingcli.formulas.evaluation import evaluate_codes, evaluate_condition, evaluate_numbers
from housingcli.formulas.tree import Formula, Logic, Name, Node
from housingcli.numerics import Array
from housingcli.parsing.names import tidy


class Block(Protocol):
    """What formulas need of `rows.Rows`."""

    cells: dict[str, pl.Series]
    lines: pl.Series
    table: RawTable

    def derive(self, name: str) -> None: ...

    def values(self, name: str) -> pl.Series: ...

    def numbers_for_formula(self, name: str) -> pl.Series: ...

    def by_value(self, name: str, work: Callable[[pl.Series], pl.Series]) -> pl.Series: ...

    def matches(self, name: str, codes: Sequence[Code | Interval]) -> list[pl.Series]: ...


def _as_mask(rows: pl.Series) -> Mask:
    return rows.fill_null(False).to_numpy()


class FormulaCells(Columns):
    """Tests of text run in polars, since a column such as a parcel's id has millions of values."""

    def __init__(self, block: Block) -> None:
        self.block = block

    @property
    def size(self) -> int:
        return self.block.lines.len()

    def _column(self, name: Name) -> str:
        self.block.derive(name.text)
        return name.text

    def numbers(self, name: Name) -> Array:
        return self.block.numbers_for_formula(self._column(name)).to_numpy()

    def codes(self, name: Name) -> Codes:
        column = self._column(name)
        return groups_of(self.block.cells[column], self.block.table.labels.get(column, {})).as_codes

    def one_of(self, name: Name, codes: Sequence[float | str]) -> Mask:
        return _as_mask(any_of(self.block.matches(self._column(name), codes)))

    def starts_with(self, name: Name, prefix: str) -> Mask:
        def test(cells: pl.Series) -> pl.Series:
            text = cells.cast(pl.String).str.to_lowercase().str.replace_all(r"\s+", " ")
            if cells.dtype.is_float():
                text = text.str.strip_suffix(".0")
            return text.str.starts_with(tidy(prefix))

        return _as_mask(self.block.by_value(self._column(name), test))

    def is_blank(self, name: Name) -> Mask:
        column = self._column(name)
        cells = self.block.cells[column]
        if cells.dtype.is_numeric():  # A code that is labelled "no answer" is blank too.
            cells = self.block.numbers_for_formula(column)
        return _as_mask(cells.is_null())


def column_from(formula: Formula, block: Block) -> pl.Series:
    """A formula's result for each row: numbers, text, or the words true and false."""
    cells = FormulaCells(block)
    if formula.kind == "number":
        numbers, _ = evaluate_numbers(formula.tree, cells)
        return pl.Series(np.ascontiguousarray(numbers), nan_to_null=True)
    if formula.kind == "condition":
        holds = evaluate_condition(formula.tree, cells).holds
        return pl.Series(np.ascontiguousarray(holds)).cast(pl.String)
    codes = evaluate_codes(formula.tree, cells)
    texts = pl.Series([*(codes.labels or codes.values), None], dtype=pl.String)
    return texts.gather(np.where(codes.places < 0, texts.len() - 1, codes.places))


@contextmanager
def blaming_formula(key: str) -> Iterator[None]:
    """Gives an error that names no key that of the formula which was being worked out."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), error.key or key) from None


class ConditionCheck:
    """Follows `where` through a file's blocks, to tell of codes that no row has.

    A misspelt code would otherwise select the wrong rows without a word, as in `use != 'Exmpt'`.
    """

    def __init__(self, condition: Formula | None) -> None:
        self.parts: Sequence[Node] = ()
        self.rows_kept = 0
        self._unseen: dict[tuple[str, float | str], str | None] = {}
        """For each column and code that no row has had yet, some values that the column has."""
        if condition is None:
            return
        tree = condition.tree
        self.parts = tree.operands if isinstance(tree, Logic) and tree.operator == "and" else [tree]
        self._unseen = {(use.name.text, code): None for use in condition.uses for code in use.codes}

    def look_for_codes(self, block: Block) -> None:
        for (name, code), values in list(self._unseen.items()):
            # A derived column is not looked at, as it may fail on rows that are not yet dropped.
            if name not in block.cells or block.matches(name, [code])[0].any():
                del self._unseen[name, code]
            elif values is None and block.lines.len():
                labels = block.table.labels.get(name, {})
                self._unseen[name, code] = describe_values(block.values(name), labels)

    def warnings(self, file: str) -> list[str]:
        """The codes that no row has. If no row meets the condition, that is an error."""
        absent: dict[str, list[float | str]] = {}
        for name, code in self._unseen:
            absent.setdefault(name, []).append(code)
        sentences = {
            name: f"No row of {file} has {', '.join(map(shown, codes))} in {name}. Its values: "
            f"{self._unseen[name, codes[0]] or 'none'}."
            for name, codes in absent.items()
        }
        if self.parts and not self.rows_kept:
            reason = " ".join([f"no row of {file} meets this condition.", *sentences.values()])
            raise InputError(reason, "data.where")
        # A number that no row has is usual in a test such as `bill != 0`.
        misspelt = [name for name in absent if any(isinstance(c, str) for c in absent[name])]
        return [f"data.where: {sentences[name]}" for name in misspelt]
