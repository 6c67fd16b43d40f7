"""A best guess at which columns of a survey hold what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from housingcli.data.codes import lenient_numbers
from housingcli.data.formats import read_table
from housingcli.data.headers import locate, tidy
from housingcli.data.numbers import NumberText, trimmed
from housingcli.data.table import Query
from housingcli.errors import InputError
from housingcli.spec.data import SurveyFile

ROWS_READ = 20_000
# For each role, from the surest pattern to the weakest: agencies' variable names, then words.
_NAMES = {
    "value": (
        r"^(valp|valueh?|marketval|pwaprval|houses|da1110|hb0900|valabit|p2_5|hsval|.?hsvalu[ei])$",
        r"(house|home|dwelling|property|residence|market|prop).?(val|price|worth)",
        r"value|valeur|valor|wert|waarde|arvo|v[äæe]rd[ei]|warto|price|prix|preis|precio|prezzo",
    ),
    "income": (
        r"^(hincp|hhincome|pefatinc|income|di2000|hy020|renthog|hinc|y)$",
        r"(disp|net|after.?tax).*inc|inc.*(disp|net)",
        r"(household|hh|total|family).?inc",
        r"income|revenu|einkommen|inkom|ingreso|renta|reddito|renda|tulo|doch[oó]d|inc$|^inc",
    ),
    "weight": (
        r"^(wgtp|hhwt|pweight|weight|wgt|wt|w|hw0010|db090|peso(fit)?|facine3|gross\d?)$",
        r"(weight|wgt|wght|gewicht|poids|pond|peso|paino|vikt|factor|waga)\D*$",
    ),
    "debt": (r"^(pwdtotal|debt|dl1000|total.?debt)$", r"debt|schuld|dette|deuda|velka"),
    "tenure": (r"^(ten|tenure|pftenur|ownershp|hb0300|godab|p2_1)$", r"tenur|^own|owner|eigent"),
    "imputation": (r"^(im0100|_mi_m|_mj|imp|implicate|imputation)$",),
    "id": (r"^(sa0010|yy1|serialno|pefamid|control|nquest|(hh|household)?.?id)$",),
}


def is_named_as(role: str, name: str) -> bool:
    return any(re.search(pattern, tidy(name)) for pattern in _NAMES[role])


@dataclass
class Guess:
    columns: dict[str, str] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    owner_codes: list[int | str] = field(default_factory=list)

    def take(self, role: str, name: str, reason: str) -> None:
        self.columns[role], self.reasons[role] = name, reason


def _amounts(column: pl.Series) -> pl.Series:
    """Roughly: this is only for telling columns apart by size."""
    if column.dtype != pl.String:
        return column.cast(pl.Float64).fill_nan(None)
    text = NumberText(trimmed(column))
    try:
        return text.read("," if text.proof(",") else ".", str)
    except InputError:
        return text.plain


def _typical(amounts: pl.Series) -> float:
    positive = amounts.filter(amounts > 0)
    is_counter = positive.len() == amounts.len() and (positive.diff().drop_nulls() > 0).all()
    return (
        0.0
        if positive.n_unique() < 10 or is_counter
        else float(positive.sort()[positive.len() // 2])
    )


def _by_size(guess: Guess, amounts: Mapping[str, pl.Series]) -> None:
    """Houses are the largest amounts, and income is what moves most closely with them."""
    sizes = {n: _typical(a) for n, a in amounts.items() if n not in guess.columns.values()}
    if "value" not in guess.columns and max(sizes.values(), default=0) > 0:
        guess.take("value", max(sizes, key=sizes.__getitem__), "ONLY by its size, the largest")
    if "income" not in guess.columns and "value" in guess.columns:
        values = amounts[guess.columns["value"]]
        ties = {
            name: pl.select(pl.corr(values, amounts[name], method="spearman")).item() or 0
            for name, size in sizes.items()
            if _typical(values) / 40 < size < _typical(values)
        }
        if ties:
            guess.take(
                "income", max(ties, key=ties.__getitem__), "ONLY by its size and correlation"
            )


def _owner_codes(tenure: pl.Series, values: pl.Series) -> list[int | str]:
    """The codes whose rows mostly have a house value, if some code's rows do not."""
    if tenure.dtype == pl.String:
        tenure = trimmed(tenure)
    numbers = lenient_numbers(tenure)
    codes = numbers.cast(pl.Int64, strict=False) if numbers.count() == tenure.count() else tenure
    frame = pl.DataFrame({"code": codes, "owns": (values > 0).fill_null(False)}).drop_nulls()
    shares = frame.group_by("code").mean().sort("code")
    owners = shares.filter(pl.col("owns") > 0.6)["code"].to_list()
    return owners if len(owners) < shares.height <= 12 else []


def guess_columns(path: Path, stated: Mapping[str, str], sheet: str | None) -> Guess:
    table = read_table(Query(path, SurveyFile(sheet=sheet), {}, ROWS_READ))
    names, guess = list(table.columns), Guess()
    amounts = {name: _amounts(column) for name, column in table.columns.items()}
    for role, name in stated.items():
        guess.take(role, names[locate(names, name, "", path.name)], "as you said")
    for role, patterns in _NAMES.items():
        free = [
            name
            for name in names
            if name not in guess.columns.values()
            and (role not in ("value", "income", "debt") or amounts[name].n_unique() > 5)
        ]
        found = [name for pattern in patterns for name in free if re.search(pattern, tidy(name))]
        if found and role not in guess.columns:
            rivals = ", ".join(list(dict.fromkeys(found))[1:4])
            guess.take(role, found[0], "by its name" + f"; or else {rivals}" * bool(rivals))
    _by_size(guess, amounts)
    for role in ("value", "income"):
        if role not in guess.columns:
            raise InputError(
                f"No column of {path.name} looks like the {role}. Name it with --{role}. "
                f"The columns are: {', '.join(names[:40])}."
            )
    if "tenure" in guess.columns:
        tenure = table.columns[guess.columns["tenure"]]
        guess.owner_codes = _owner_codes(tenure, amounts[guess.columns["value"]])
    return guess
