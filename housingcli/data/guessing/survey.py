"""A best guess at which columns of a survey hold what."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from housingcli.data.cleaning import repeats
from housingcli.data.cleaning.codes import lenient_numbers
from housingcli.data.cleaning.labelled import (
    codes_among,
    means_no_answer,
    with_labels,
    with_text_bands,
)
from housingcli.data.cleaning.summaries import take_label_rows
from housingcli.data.formats.dispatch import read_table
from housingcli.data.formats.table import Query, RawTable
from housingcli.data.request import MONEY, SurveyFile
from housingcli.data.text.headers import locate
from housingcli.data.text.known_surveys import recognise
from housingcli.data.text.names import ROLES, named_as
from housingcli.data.text.numbers import NumberText, trimmed
from housingcli.errors import InputError

ROWS_READ, _MOST_CELLS = 20_000, 50_000_000
_FEWEST_AMOUNTS, _MOST_TENURES = 6, 12
AMOUNTS = ("value", "income", "weight", "debt")


@dataclass
class SurveyGuess:
    columns: dict[str, str] = field(default_factory=dict)
    """The column that is taken for each role."""
    reasons: dict[str, str] = field(default_factory=dict)
    weak: set[str] = field(default_factory=set)
    """The roles that were guessed by size alone, or among several likely names."""
    owner_codes: list[int | str] = field(default_factory=list)
    missing: dict[str, list[int]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def take(self, role: str, name: str, reason: str, is_weak: bool = False) -> None:
        self.columns[role], self.reasons[role] = name, reason
        self.weak |= {role} if is_weak else set()

    @property
    def amount_columns(self) -> list[str]:
        return [self.columns[role] for role in AMOUNTS if role in self.columns]


def _amounts(table: RawTable, name: str) -> pl.Series:
    """Roughly: this is only for telling columns apart."""
    column, scratch = table.columns[name], replace(table, notes=[], warnings=[])
    if column.dtype == pl.String:
        text = NumberText(with_text_bands(trimmed(column))[0])
        try:
            column = text.read("," if text.proof(",") else ".", str)
        except InputError:
            column = text.plain
    column = column.cast(pl.Float64).fill_nan(None)
    with suppress(InputError):  # classes, which `check` will refuse
        return with_labels(column, name, scratch, is_money=True)
    return column


def _typical(amounts: pl.Series) -> float:
    positive = amounts.filter(amounts > 0)
    is_counter = positive.len() == amounts.len() and (positive.diff().drop_nulls() > 0).all()
    return (
        0.0
        if positive.n_unique() < 10 or is_counter
        else float(positive.sort()[positive.len() // 2])
    )


def _by_size(guess: SurveyGuess, amounts: Mapping[str, pl.Series]) -> None:
    """Houses are the largest amounts, and income is what moves most closely with them."""
    sizes = {n: _typical(a) for n, a in amounts.items() if n not in guess.columns.values()}
    if "value" not in guess.columns and max(sizes.values(), default=0) > 0:
        guess.take(
            "value", max(sizes, key=sizes.__getitem__), "ONLY by its size, the largest", True
        )
    if "income" not in guess.columns and "value" in guess.columns:
        values = amounts[guess.columns["value"]]
        ties = {
            name: pl.select(pl.corr(values, amounts[name], method="spearman")).item() or 0
            for name, size in sizes.items()
            if _typical(values) / 40 < size < _typical(values)
        }
        if ties:
            guess.take(
                "income", max(ties, key=ties.__getitem__), "ONLY by its size and correlation", True
            )


def _owner_codes(
    tenure: pl.Series, labels: Mapping[object, str], owns: pl.Series
) -> list[int | str]:
    """The codes that come with a house value: all of them, or none.

    None if a row with a value has a blank, a code for 'no answer', or a code that mostly has none.
    """
    if tenure.dtype == pl.String:
        tenure = trimmed(tenure)
    numbers = lenient_numbers(tenure).fill_nan(None)
    is_whole = numbers.count() == tenure.count() and (numbers % 1 == 0).all()
    codes = numbers.cast(pl.Int64, strict=False) if is_whole else tenure.cast(pl.String)
    shares = pl.DataFrame({"code": codes, "owns": owns}).group_by("code").mean().sort("code")
    owners = shares.filter(pl.col("owns") > 0)
    known = shares["code"].drop_nulls().to_list()

    def is_missing(code: int | str | None) -> bool:
        if isinstance(code, int):
            stands_apart = code > 5 and code - 1 not in known
            return code < 0 or code > 90 or stands_apart or means_no_answer(labels.get(code, ""))
        return code is None or means_no_answer(code)

    if any(map(is_missing, owners["code"])) or (owners["owns"] <= 0.6).any():
        return []
    return owners["code"].to_list() if owners.height < len(known) <= _MOST_TENURES else []


def _read(query: Query) -> RawTable:
    table = read_table(query)
    take_label_rows(table, table.columns)
    return table


def _by_name(guess: SurveyGuess, table: RawTable, amounts: Mapping[str, pl.Series]) -> None:
    titles = {name: table.titles.get(name, "") for name in table.columns}
    if survey := recognise(titles):
        guess.remarks.append(f"The names are those of the {survey.name}. {survey.remark}".strip())
        for role in survey.columns.keys() - guess.columns.keys():
            if name := survey.find(role, titles):
                guess.take(role, name, "by its name in that survey")
        guess.missing = {guess.columns[role]: [*codes] for role, codes in survey.missing.items()}
    for role in [role for role in ROLES if role not in guess.columns]:
        if survey and role in ("debt", "tenure"):  # among its many columns, some would mislead
            continue
        found = [
            name
            for name in named_as(role, titles)
            if name not in guess.columns.values()
            and (role not in MONEY or amounts[name].n_unique() >= _FEWEST_AMOUNTS)
            and (role != "weight" or (amounts[name] > 0).any())
        ]
        if found:
            label, rivals = titles[found[0]], ", ".join(found[1:4])
            reason = f"by its name or its label, '{label[:60]}'" if label else "by its name"
            is_weak = bool(rivals) and role in (*MONEY, "weight")
            guess.take(role, found[0], reason + (f"; or else {rivals}" if is_weak else ""), is_weak)


def _first_guess(query: Query, stated: Mapping[str, str]) -> tuple[SurveyGuess, RawTable]:
    table, guess = _read(query), SurveyGuess()
    names = list(table.columns)
    amounts = {name: _amounts(table, name) for name in names}
    for role, name in stated.items():
        guess.take(role, names[locate(names, name, "", query.path.name)], "as you said")
    _by_name(guess, table, amounts)
    is_sure = {"value", "income"} <= guess.columns.keys() - guess.weak
    titles = {name: table.titles.get(name, "") for name in names}
    is_late = any(
        amounts[n].n_unique() < _FEWEST_AMOUNTS for r in MONEY for n in named_as(r, titles)[:1]
    )
    if (is_late or not is_sure) and query.most_rows == ROWS_READ <= table.lines.len() + 3:
        more = max(_MOST_CELLS // len(names), 2 * ROWS_READ)  # the first rows may be blank
        return _first_guess(replace(query, most_rows=more), stated)
    _by_size(guess, amounts)
    return guess, table


def _mend_repeats(guess: SurveyGuess, table: RawTable, owns: pl.Series) -> None:
    columns = guess.columns
    if "imputation" in columns and table.columns[columns["imputation"]].n_unique() not in range(
        2, 101
    ):
        del columns["imputation"]
    if "id" not in columns:
        return
    ids = table.columns[columns["id"]].filter(owns)
    if ids.null_count() or ids.n_unique() == ids.len() or not repeats.may_be_ids(ids):
        return
    if "imputation" in columns or (repeats.copies_of(ids) and "person" not in columns):
        guess.take("cluster", columns["id"], "it repeats, as with stacked imputations")
        return
    used = (table.columns[name].filter(owns) for name in guess.amount_columns)
    if repeats.agree_within_ids(ids, used):
        guess.take("household", columns["id"], "it repeats, so one row of each is kept")
    else:
        guess.remarks.append(
            f"{columns['id']} repeats, with other amounts. Select one row of each with `where`."
        )


def guess_columns(
    path: Path, stated: Mapping[str, str], sheet: str | None, member: str | None = None
) -> SurveyGuess:
    query = Query(path, SurveyFile(sheet=sheet, member=member), {}, ROWS_READ)
    guess, table = _first_guess(query, stated)
    for role in ("value", "income"):
        if role not in guess.columns:
            raise InputError(
                f"No column of {path.name} looks like the {role}. Name it with --{role}. "
                f"The columns are: {', '.join(list(table.columns)[:40])}."
            )
    if table.lines.len() + 3 >= ROWS_READ:  # a selection must hold for every row
        table = _read(
            replace(query, names=dict.fromkeys(guess.columns.values(), ""), most_rows=None)
        )
    amounts = {r: _amounts(table, guess.columns[r]) for r in MONEY if r in guess.columns}
    for role, column in amounts.items():
        name = guess.columns[role]
        # 999999 may be a top code, and among true losses -9 may be one of them. `check` names both.
        has_losses = column.filter(column < 0).n_unique() > 10
        found = codes_among(column.drop_nulls().to_numpy())
        codes = [code for code in found if code > 9_999_995 or (code < 0 and not has_losses)]
        if codes:
            guess.missing[name] = sorted({*guess.missing.get(name, ()), *codes})
    value, income = (
        amounts[role].replace(guess.missing.get(guess.columns[role], []), None)
        for role in ("value", "income")
    )
    is_usable = income.is_not_null()  # a vacant house has a value, but no tenure and no income
    owns = (value > 0).fill_null(False) & is_usable
    if name := guess.columns.get("tenure", ""):
        tenure, labels = table.columns[name].filter(is_usable), table.labels.get(name, {})
        guess.owner_codes = _owner_codes(tenure, labels, owns.filter(is_usable))
    _mend_repeats(guess, table, owns)
    return guess
