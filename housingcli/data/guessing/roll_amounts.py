"""Which columns of a roll hold a home's value and its bill, and whether those are only parts."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from housingcli.data.audit.names import names_an_id
from housingcli.data.derived import in_formula
from housingcli.data.guessing import survey
from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import Candidate, Guess, ranked, some_of
from housingcli.data.guessing.profile import Column, Profile
from housingcli.data.guessing.register import LEAST_PRICE, weigh_as_amount
from housingcli.data.stock.checks import rises_with
from housingcli.errors import InputError
from housingcli.numerics import Array

_YEARLY_RATES = (0.0001, 0.08)
"""The range in which a yearly bill is a plausible part of a home's value."""
_MOST_SUMMED, _ROWS_SUMMED = 16, 1000


def _figures(column: Column) -> Array:
    return column.numbers.fill_null(0).abs().to_numpy()


def _totals(profile: Profile) -> set[str]:
    """The columns that are the sum of two others in most rows, as land and buildings add up."""
    some = slice(None, None, 1 + profile.rows // _ROWS_SUMMED)
    amounts = [c for c in profile.amounts if not c.is_named(f"{names.CODE}|{names.SIZE}")]
    figures = {column.name: _figures(column)[some] for column in amounts[:_MOST_SUMMED]}
    totals: set[str] = set()
    for first, second in combinations(figures.values(), 2):
        has_both = (first > 0) & (second > 0)
        if has_both.sum() >= max(has_both.size / 4, 5):
            both = (first + second)[has_both]
            totals |= {n for n, x in figures.items() if np.mean(abs(x[has_both] - both) <= 1) > 0.8}
    return totals


def _largest_amounts(profile: Profile) -> list[Candidate]:
    """Failing a name, a home's value is the largest amount."""
    columns = [c for c in survey.unnamed_amounts(profile) if c.median >= 2 * LEAST_PRICE]
    columns = [c for c in columns if not (names_an_id(c.name) or c.is_named(names.SALES_WORDS))]
    return survey.by_size(columns)


def values(profile: Profile, is_roll: bool) -> list[Candidate]:
    """The candidates for a home's value. In a file with ids of properties, they need no name."""
    totals = _totals(profile)
    candidates = []
    for column in filter(lambda column: column.is_numeric, profile.columns.values()):
        candidate = Candidate(column)
        candidate.add_name(names.HOME_VALUE)
        is_other_amount = names.points_for(column.words, names.BILL) > 0 or column.is_named(
            "income"
        )
        if column.name in totals and candidate.name_points >= 0 and not is_other_amount:
            candidate.add(max(4.5 - candidate.name_points, 0.5), "the sum of two other columns")
            candidate.name_points = max(candidate.name_points, 4)
        if candidate.name_points > 0:
            candidates.append(weigh_as_amount(candidate, expects_round_figures=False))
    return ranked(candidates) or (_largest_amounts(profile) if is_roll else [])


def land_and_buildings(profile: Profile, candidates: list[Candidate]) -> Column | None:
    """The sum of land and buildings as a new column, if the best candidate is one of the two."""
    if not candidates or not candidates[0].column.is_named(names.PART_OF_A_HOME):
        return None
    parts = [
        next((c.column for c in candidates if c.column.is_named(part)), None)
        for part in (names.LAND, names.BUILDING)
    ]
    land, buildings = parts
    if land is None or buildings is None or land is buildings:
        return None
    terms = [f"fill({in_formula(column.name)}, 0)" for column in (land, buildings)]
    try:
        return profile.derive("land_and_buildings", " + ".join(terms))
    except InputError:  # Some cell is no number. The guess then falls back on one part.
        return None


def _rate(bill: Column, value: Column) -> float:
    figures = _figures(bill)
    return float(np.median(figures[figures > 0])) / (value.median or np.inf)


def _is_yearly(rate: float) -> bool:
    return _YEARLY_RATES[0] < rate < _YEARLY_RATES[1]


def is_in_thousands(value: Column, bill: Column) -> bool:
    """Whether small values must be thousands, for the bills to be a plausible part of them."""
    if value.median >= LEAST_PRICE or not _figures(bill).any():
        return False
    return _is_yearly(_rate(bill, value) / 1000) and not _is_yearly(_rate(bill, value))


def bills(profile: Profile, value: Column) -> list[Candidate]:
    """The candidates for the yearly bill, which may be stored with either sign."""
    candidates = []
    for column in profile.columns.values():
        candidate = Candidate(column)
        candidate.add_name(names.BILL)
        if candidate.name_points <= 0 or column.name == value.name:
            continue
        if column.numbers.count() < 0.6 * column.text.count() or not _figures(column).any():
            continue
        rate = _rate(column, value) / (1000 if is_in_thousands(value, column) else 1)
        candidate.add(1 if _is_yearly(rate) else -2.5, f"{rate:.2%} of the middle value")
        is_flat = not rises_with(_figures(column), _figures(value))
        candidate.add(-1, "it does not rise with value", when=is_flat)
        candidates.append(candidate)
    return ranked(candidates)


def might_be_bills(columns: Iterable[Column], value: Column) -> list[Column]:
    """The columns that are named as rates of tax, or that are of the size of bills."""

    def is_like_bills(column: Column) -> bool:
        if column.is_named(f"{names.CODE}|{names.SIZE}|{names.PERIOD}") or column.distinct < 10:
            return False
        return _is_yearly(_rate(column, value)) and rises_with(
            _figures(column), _figures(value), 0.5
        )

    return [c for c in columns if c.is_named(names.TAX_RATE) or is_like_bills(c)]


def doubt_parts_of_the_bill(guess: Guess, role: str, candidates: list[Candidate]) -> None:
    """Own up to other bills that the chosen one is too small to include, such as instalments."""
    bill = guess.taken[role]
    others = [c.column for c in candidates if c.column is not bill and c.name_points >= 4]
    is_total = bill.is_named("total|annual|yearly")
    if role in guess.stated or is_total or not others:
        return
    if _figures(bill).sum() < 1.5 * max(_figures(other).sum() for other in others):
        formula = " + ".join(in_formula(column.name) for column in (bill, *others[:3]))
        guess.doubts[role] = [
            f"'{bill.name}' is taken as the whole yearly bill, without "
            f"{some_of([other.name for other in others])}; if they are its parts, define "
            f'bill: "{formula}" under `columns`, and write {role}: bill.'
        ]
