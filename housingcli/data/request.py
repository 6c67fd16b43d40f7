"""The `data` section that models share, and the request that it becomes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from housingcli.data.derived import MAX_COLUMNS, Derivations
from housingcli.data.text.headers import name_at
from housingcli.errors import InputError, suggest
from housingcli.formulas.syntax import AnyFormula, parse_formula
from housingcli.parsing.fields import REQUIRED, Block, Count, Number, Text, as_text, setting
from housingcli.parsing.messages import validate
from housingcli.parsing.names import name_key

Code = str | int | float


class Interval(Block):
    min: Number | None = setting(None, "Lowest value included.")
    max: Number | None = setting(None, "Highest value included.")

    @model_validator(mode="after")
    def _ordered(self) -> "Interval":
        if self.min is None and self.max is None:
            raise InputError("a range needs min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InputError("min is above max")
        return self


def _as_matches(value: Any) -> list[Code | Interval]:
    matches: list[Code | Interval] = []
    for item in value if isinstance(value, list) else [value]:
        if isinstance(item, dict | Interval):
            matches.append(validate(Interval, item))
        elif isinstance(item, bool):
            matches.append(str(item).lower())
        elif isinstance(item, str) or (isinstance(item, int | float) and abs(item) < 1e100):
            matches.append(item)
        else:
            raise InputError("must be a value, a range such as {min: 1, max: 5}, or a list of them")
    if not matches:
        raise InputError("the list is empty")
    return matches


Matches = Annotated[
    list[Code | Interval],
    BeforeValidator(_as_matches, json_schema_input_type=Code | Interval | list[Code | Interval]),
]


def _as_selection(given: object) -> dict[str, list[Code | Interval]] | str:
    if isinstance(given, str):
        return parse_formula(given, "condition").text
    if not isinstance(given, dict):
        raise InputError("must be a condition such as `tenure == 1`, or columns with their values")
    selection = {}
    for name, codes in given.items():
        try:
            selection[str(name)] = _as_matches(codes)
        except InputError as error:
            raise InputError(str(error), f"{name}.{error.key or ''}".strip(".")) from None
    return selection


_SELECTION = BeforeValidator(_as_selection, json_schema_input_type=dict[str, Matches] | str)


def _as_span(value: object) -> tuple[int, int]:
    text = "-".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    found = re.fullmatch(r"(\d{1,6})(?: ?[-\u2013:] ?(\d{1,6}))?", text, re.ASCII)
    if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
        raise InputError("must be the first and last position, counted from 1, such as 6-12")
    return int(found[1]), int(found[2] or found[1])


Span = Annotated[
    tuple[int, int], BeforeValidator(_as_span, json_schema_input_type=str | int | list[int])
]
MONEY = ("value", "income", "debt")
_AMOUNTS = (*MONEY, "weight", "minimum_housing", "gap", "years_at_address", "age")
_BILLS = ("tax", "total_tax", "receipts")


def as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_column(given: object) -> str:
    if not isinstance(given, dict):
        return as_text(given)
    position = given.get("position")
    is_whole = isinstance(position, int) and not isinstance(position, bool)
    if len(given) > 1 or not is_whole or not 1 <= given["position"] < 1_000_000:
        raise InputError("must be a column's name, or its place from 1, as in {position: 3}")
    return name_at(int(given["position"]))


_WrittenColumn = str | dict[Literal["position"], int]
ColumnName = Annotated[str, BeforeValidator(_as_column, json_schema_input_type=_WrittenColumn)]
"""A column's name, or `{position: N}`."""
Columns = Annotated[
    list[ColumnName],
    BeforeValidator(as_list, json_schema_input_type=_WrittenColumn | list[_WrittenColumn]),
]
"""One column, or a list of them."""


def _as_files(given: object) -> str | list[str]:
    if not isinstance(given, list):
        return as_text(given)
    if not given:
        raise InputError("the list is empty")
    return [as_text(name) for name in given]


FileNames = Annotated[str | list[str], BeforeValidator(_as_files)]
"""A file, a pattern for several, or a list of either."""
Files = Path | tuple[Path, ...]
"""A file, or several with the same columns that are read as one."""


class Expected(Block):
    count: Number | None = setting(
        None, "The official number of homes or owners, or of sales a year.", "count", gt=0
    )
    value: Number | None = setting(None, "Their total value.", "currency", gt=0)
    tax: Number | None = setting(
        None, "The total of the file's bills or receipts.", "currency a year", gt=0
    )


class LongLayout(Block):
    names: ColumnName = setting(REQUIRED, "Column that names each row's measure.")
    values: ColumnName = setting(REQUIRED, "Column that holds each row's figure.")


class SurveyFile(Block):
    """Where a file is and how to read it. A model adds the columns that it uses."""

    file: FileNames | None = setting(
        None,
        "Survey file, relative to the spec: text, a workbook, Parquet, Feather, Stata, SPSS, SAS "
        "or R, also compressed. A list, or a pattern with `*`, reads several files as one.",
    )
    weight: ColumnName | None = setting(
        None, "Column of household weights. Equal weights if left out."
    )
    columns: dict[Text, AnyFormula] = setting(
        dict,
        "New columns, each a [formula](formulas.md) on the file's columns or on earlier new ones: "
        "`{market: land + buildings}`.",
        max_length=MAX_COLUMNS,
    )
    where: Annotated[dict[str, Matches] | str, _SELECTION] = setting(
        dict,
        "Rows to keep: a [condition](formulas.md), or for each column a value, a range {min, max} "
        "or a list of them.",
    )
    missing: dict[str, Matches] = setting(
        dict, "Codes that mean 'no answer', for all columns or by column (`*` for all)."
    )
    cluster: ColumnName | None = setting(
        None, "Column whose groups the bootstrap draws whole: a sampling unit or household id."
    )
    imputation: ColumnName | None = setting(
        None,
        "Column that numbers the imputations, in a survey with several for each household. They "
        "are pooled.",
    )
    household: ColumnName | None = setting(
        None, "Column of household ids, in a file of persons. One row of each is kept."
    )
    scale: dict[Text, Number] = setting(
        dict,
        "Factors that multiply columns, each under the key that names its column: `{income: 12, "
        "value: 1000}`.",
        "factor",
    )
    expect: Expected | None = setting(
        None, "Official totals. If the data miss one by over 5%, every result gets a warning."
    )
    sheet: Text | None = setting(
        None, "Workbook sheet, or R data frame. By default the one with the columns."
    )
    member: Text | None = setting(None, "The file to read in an archive that holds several.")
    positions: dict[Text, Span] = setting(
        dict, "Fixed-width text: each column's name, and its first and last position: `{v: 6-12}`."
    )
    header_row: Count | None = setting(
        None, "Row of the column names, if it is not found.", "row, from 1", ge=1, le=1000
    )
    encoding: Text | None = setting(None, "Text encoding, such as cp1250, if it is not UTF.")
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = setting(
        None, "Field separator, if it is not found."
    )
    decimal: Literal[".", ","] | None = setting(
        None, "Decimal mark, if numbers such as 1.234 can be read both ways."
    )
    long: LongLayout | None = setting(
        None,
        "For a table in long format, with a row for each measure. Each measure then serves as a "
        "column.",
    )

    @field_validator("missing", mode="before", json_schema_input_type=dict[str, Matches] | Matches)
    @classmethod
    def _codes_for_all_columns(cls, codes: object) -> object:
        is_by_column = isinstance(codes, dict) and not (codes and codes.keys() <= {"min", "max"})
        return codes if is_by_column else {"*": codes}

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise InputError("is no text encoding; try utf-8, cp1252 or cp1250") from None
        return name

    @property
    def derivations(self) -> Derivations:
        return Derivations(self.columns, self.where if isinstance(self.where, str) else None)

    @property
    def selection(self) -> dict[str, list[Code | Interval]]:
        """`where`, if it gives the values of columns. It is empty if `where` is a condition."""
        return {} if isinstance(self.where, str) else self.where

    @property
    def selecting_columns(self) -> list[str]:
        """The columns that `where` names, in either of its forms."""
        condition = self.derivations.condition
        return [name.text for name in condition.names] if condition else list(self.selection)

    @model_validator(mode="after")
    def _derives_in_order(self) -> Self:
        self.derivations.check()
        return self

    def reading_options(self) -> dict[str, object]:
        """The keys that decide which sample the file gives, with their values."""
        return {key: getattr(self, key) for key in SurveyFile.model_fields}

    def amount_roles(self) -> list[str]:
        """The roles that `scale` may name."""
        is_coded = getattr(self, "tenure_codes", None) or getattr(self, "recent_codes", None)
        roles = [role for role in _AMOUNTS if getattr(self, role, None)]
        return [role for role in roles if not (is_coded and role == "years_at_address")]

    @model_validator(mode="after")
    def _scales_amounts(self) -> Self:
        for role, factor in self.scale.items():
            if role not in self.amount_roles():
                hint = suggest(role, self.amount_roles(), "roles that can be scaled")
                raise InputError(f"names no column of amounts here. {hint}", f"scale.{role}")
            if not 1e-15 <= (abs(factor) if role in _BILLS else factor) <= 1e15:
                reason = "must be above 0, from 1e-15 to 1e15; only that of bills may be negative"
                raise InputError(reason, f"scale.{role}")
        return self


@dataclass(frozen=True)
class Wanted:
    """A numeric column. A row that lacks it is dropped and counted, unless it is optional."""

    name: str
    positive: bool = False
    optional: bool = False
    """A blank is kept, as NaN."""
    indicator_of: list[Code | Interval] | None = None
    """If given, the column is read as 1 where it matches one of these, and 0 elsewhere."""
    is_money: bool = False
    """Bands are then read as their middles, and a value such as 9999999 gets a warning."""
    noun: str = ""
    """What to call it in the account of dropped rows, if not by the column's name."""


def columns_to_read(
    options: SurveyFile, roles: Mapping[str, str], cluster_key: str = "cluster"
) -> dict[str, str]:
    """The columns of these roles and those that the options name, each with the key that asks."""
    names = {name: f"data.{role}" for role, name in roles.items()}
    for key in ("weight", "cluster", "imputation", "household"):
        if (name := getattr(options, key)) is not None:
            names.setdefault(name, f"data.{cluster_key if key == 'cluster' else key}")
    for name in options.selection:
        names.setdefault(name, f"data.where.{name}")
    known = {name_key(name) for name in (*names, *options.derivations.in_file(names))}
    for name in options.missing:
        if name != "*" and name_key(name) not in known:
            names[name] = f"data.missing.{name}"
    return names


@dataclass(frozen=True)
class DataRequest:
    path: str | list[str]
    columns: Mapping[str, Wanted]
    """The columns by role, which is the key of `data` that names each."""
    options: SurveyFile
    path_key: str = "file"
    row_limit: int | None = None
    """The most rows of a short table, whose order matters and whose every row must be usable.

    It is None for a survey.
    """

    cluster_key: str = "cluster"
    """The key of `data` that names the cluster column, for messages."""
    section: str = "data"
    """The section of the spec that names the file."""

    def reads_like(self, other: "DataRequest") -> bool:
        """Whether both give the same sample. A model's own keys of `data` act after reading."""
        same_options = self.options.reading_options() == other.options.reading_options()
        return same_options and replace(self, options=other.options) == other

    @property
    def paths(self) -> list[str]:
        return [self.path] if isinstance(self.path, str) else self.path

    @property
    def is_survey(self) -> bool:
        return self.row_limit is None

    @property
    def is_one_row_a_household(self) -> bool:
        """Whether each household should have one row, which is not so in a panel or a table."""
        return self.is_survey and "year" not in self.columns
