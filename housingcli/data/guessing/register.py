"""A guess at a register of sales: its prices and dates, and the rows that are no sales."""

import re
from datetime import date, timedelta

import numpy as np
import polars as pl

from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import (
    CERTAIN,
    Ask,
    Candidate,
    Guess,
    SalesGuess,
    ranked,
)
from housingcli.data.guessing.profile import Column, Profile, counts_from_zero
from housingcli.data.guessing.sale_rows import RowClues, dealing_columns, select_sales
from housingcli.data.guessing.stated import MAIN, Stated
from housingcli.data.sales import clues
from housingcli.data.sales.dates import UNREADABLE, Dates
from housingcli.data.sales.request import MAX_KINDS
from housingcli.data.text.names import named_as, words_of
from housingcli.data.text.units import money_unit_in_title, unit_in_name
from housingcli.errors import InputError

WHAT = "a register of sales"
_MOST_ROWS = 1_000_000
"""How far a long register is read for its dates and its nominal prices."""
_FEW_YEARS = 10
LEAST_PRICE = 5_000
"""A middle price below this suggests a unit such as thousands."""
_PRICE_PAID_ID = re.compile(r"\{?[-0-9A-Fa-f]{36}\}?")


def weigh_as_amount(candidate: Candidate, expects_round_figures: bool = True) -> Candidate:
    """Adds the evidence that a column holds what homes cost, and not months, codes or sizes."""
    column = candidate.column
    is_large, is_spread = column.median >= 2 * LEAST_PRICE, 1.15 < column.spread < 20
    candidate.add(1, "amounts of the right size", when=is_large)
    candidate.add(1, when=is_spread)
    if expects_round_figures:
        candidate.add(1.5, "round figures", when=is_large and column.round_share > 0.4)
    candidate.add(-2, "the amounts hardly differ", when=column.spread < 1.05)
    candidate.add(-2, "the amounts are small", when=column.median < 10)
    candidate.add(-3, "they look like dates", when=column.spread < 1.05 and column.dates)
    candidate.add(-6, "they look like row numbers", when=column.numbers_the_rows)
    return candidate


def _prices(profile: Profile) -> list[Candidate]:
    found = []
    for column in profile.columns.values():
        if column.is_numeric:
            candidate = Candidate(column)
            candidate.add_name(names.PRICE)
            candidate.add(2, "the only column", when=len(profile.columns) == 1)
            is_unlike_its_name = profile.has_header and candidate.name_points <= 0
            candidate.add(-1.5, when=is_unlike_its_name and len(profile.columns) > 1)
            found.append(weigh_as_amount(candidate))
    return ranked(found)


def _dates(profile: Profile) -> list[Candidate]:
    found = []
    for column in profile.columns.values():
        if (span := column.dates) is None:
            continue
        candidate = Candidate(column)
        candidate.add_name(names.DATE)
        # Any number of four or five digits can be read as a year or as a spreadsheet's day.
        is_unmistakable = not column.is_numeric or column.median > 190_000
        years = span.last.year - span.first.year
        candidate.add(2, "dates", when=is_unmistakable and column.round_share < 0.4)
        candidate.add(0.5, when=span.precision == "day")
        candidate.add(1, "within a few years", when=years <= _FEW_YEARS)
        candidate.add(-2, f"they span {years} years", when=years > 35)
        candidate.add(-4, "they are not of our time", when=not 1950 < span.last.year < 2060)
        candidate.add(-2, "many are blank", when=column.text.count() < 0.5 * profile.rows)
        found.append(candidate)
    return ranked(found)


def _price_paid_columns(profile: Profile) -> list[Column] | None:
    """The sixteen or fifteen columns of the Land Registry's file, whatever they are called."""
    columns = list(profile.columns.values())
    columns = columns[1:] if columns[0].numbers_the_rows else columns
    ids = columns[0].sample[1:] if len(columns) in (15, 16) else []
    is_laid_out = ids and all(map(_PRICE_PAID_ID.fullmatch, ids))
    return columns if is_laid_out and columns[1].is_numeric and columns[2].dates else None


def has_dates_of_sale(profile: Profile) -> bool:
    """Whether nearly every row has a day or month of its own, all within a few years.

    A roll may give each home's last sale too, but those go back decades, or are mostly blank.
    """
    best = max(_dates(profile), key=lambda candidate: candidate.name_points, default=None)
    if best is None or (span := best.column.dates) is None:
        return False
    is_filled = best.column.text.count() >= 0.8 * profile.rows
    is_varied = span.precision != "year" and best.column.distinct >= min(6, profile.rows / 2)
    is_recent = span.last.year - span.first.year <= _FEW_YEARS
    return is_filled and is_recent and (best.points >= 5 or (best.points >= 3 and is_varied))


def has_prices_of_sale(profile: Profile) -> bool:
    """Whether a column is named as a price, and most rows have one."""
    named = (candidate for candidate in _prices(profile) if candidate.name_points >= 4)
    return any(price.column.positive.size > profile.rows / 2 for price in named)


def plausibility(profile: Profile, stated: Stated) -> float | None:
    """The points for reading the file as a register. None if no column can be the price."""
    if _price_paid_columns(profile):
        return CERTAIN
    prices = _prices(profile)
    if name := stated.first(MAIN, "price", "value"):
        prices = [Candidate(profile.column_called(name))]
        prices[0].add_name(names.PRICE)
    if not prices:
        return None
    best = prices[0]
    if not name and best.name_points <= 0 and named_as("value", {best.column.name: ""}):
        return None  # The name is one that surveys give to a home's value.
    points = 1 + max(best.name_points, 0)
    if has_dates_of_sale(profile):
        return points + 3.5
    return points + (1.5 if any(date.points >= 4 for date in _dates(profile)) else 0)


def _take_buyer(guess: Guess, profile: Profile) -> None:
    for column in filter(guess.is_free, profile.columns.values() if guess.is_open("buyer") else ()):
        if not 1 < column.distinct <= MAX_KINDS:
            continue
        has_kinds = re.search(names.BUYER_KINDS, words_of(" ".join(column.values)))
        is_brief = all(len(value) < 40 for value in column.values)
        if column.is_named(names.BUYER) or (has_kinds and is_brief):
            guess.take("buyer", column, "kinds of buyer")
            if not column.is_named(names.BUYER):
                guess.doubt("buyer", f"'{column.name}' is taken to hold the kinds of buyer.")
            guess.hints.append("kinds: {FTB: first_time}       # the law's names for the buyers")
            return


def stated_unit(column: Column, heading: str) -> float | None:
    return unit_in_name(f"{column.name} {column.title}") or money_unit_in_title(heading)


def scale_amounts(guess: Guess, role: str, heading: str) -> float:
    """Applies the unit that the file states for a column of prices or values, and returns it."""
    column = guess.taken[role]
    unit = stated_unit(column, heading)
    if unit:
        guess.write("scale", {role: round(unit)}, f"the file gives {column.name} in that unit")
    elif column.is_named(r"\b(cents|pence)\b"):
        guess.write("scale", {role: 0.01}, f"the file gives {column.name} in hundredths")
        return 0.01
    elif 0 < column.median < LEAST_PRICE:
        units = (1, 1_000, 10_000, 1_000_000)
        place = guess.settle(
            "scale",
            f"The middle {role} is {column.median:,.10g}. In which unit is it?",
            [f"{size:,}" for size in units],
            f"'{column.name}' is taken as it stands, although its middle value is only "
            f"{column.median:,.10g}; if it is in thousands, write scale: {{{role}: 1000}}.",
        )
        if place:
            unit = units[place]
            guess.write("scale", {role: unit}, "as you said")
    return unit or 1


def _days(guess: Guess, column: Column) -> pl.Series:
    """Each row's day, as an ordinal. Writes `day_first` if no date tells."""
    try:
        return Dates(None).ordinals(column.text)
    except InputError as error:
        if error.key != "data.day_first":
            raise
        readings = {first: Dates(first).ordinals(column.text) for first in (True, False)}

    def empty_months(day_first: bool) -> float:
        days = [date.fromordinal(day) for day in readings[day_first].unique() if day and day > 0]
        months = {12 * day.year + day.month for day in days}
        return (max(months) - min(months) + 1) / len(months) - len(months) / 100

    orders = sorted(readings, key=empty_months)
    options = [f"the {'day' if first else 'month'} first" for first in orders]
    place = guess.settle(
        "day_first",
        f"How are dates such as {column.values[-1]} written?",
        options,
        f"dates such as {column.values[-1]} are read with {options[0]}; no date proves it.",
    )
    guess.write("day_first", orders[place])
    return readings[orders[place]]


def _set_aside_odd_dates(guess: Guess, column: Column, days: pl.Series, is_whole: bool) -> None:
    """A few slips must not stop the reading, nor stretch the time that the sales cover."""
    slips = column.text.filter((days == UNREADABLE) & column.text.str.contains(r"\d")).unique()
    if 0 < slips.len() <= min(50, 0.02 * days.len()):
        guess.write("missing", {column.name: sorted(slips)}, "cells that are no dates")
    known = np.sort(days.filter(days > 0).to_numpy())
    if known.size < 100 or not is_whole:
        return
    first, last = known[[known.size // 50, -1 - known.size // 50]]
    reach = max((last - first) / 4, 31)
    kept = known[(known >= first - reach) & (known <= last + reach)]
    if known[-1] - known[0] < 1.25 * (kept[-1] - kept[0]) + 31:
        return
    since, end = date.fromordinal(kept[0]).replace(day=1), date.fromordinal(kept[-1])
    until = (end.replace(day=28) + timedelta(4)).replace(day=1) - timedelta(1)
    strays = int(((known < since.toordinal()) | (known > until.toordinal())).sum())
    if not guess.settle(
        "since",
        f"{strays:,} sales are dated far outside {since} to {until}. What should become of them?",
        ["leave them out", "keep them"],
        f"{strays:,} sales dated far outside {since} to {until} are left out.",
    ):
        guess.write("since", since, "nearly all sales fall between these dates")
        guess.write("until", until)


def _take_dates(guess: Guess, profile: Profile) -> None:
    column = guess.choose("date", "the date of sale", _dates(profile))
    if column is None:
        named = [
            c
            for c in profile.columns.values()
            if names.points_for(c.words, names.DATE) >= 3 and not c.dates
        ]
        unread = [f"'{c.name}' ({c.values[0][:30]})" for c in named if c.values]
        found = f"{unread[0]} cannot be read as dates" if unread else "no date of sale was found"
        guess.write("years", 1, "a placeholder for the time that the file covers")
        guess.doubt("years", f"the file is taken as one year's sales, as {found}.")
        return
    if column.dates and column.dates.precision == "year" and guess.is_open("month"):
        free = {words_of(c.name): c for c in profile.columns.values() if guess.is_free(c)}
        if month := clues.month_column({words: c.text for words, c in free.items()}):
            guess.take("month", free[month], "months, beside a column of years")
        else:
            guess.doubt("date", f"each year in '{column.name}' is taken to be covered in full.")


def _hint_at_one_year(guess: Guess, days: pl.Series) -> None:
    known = days.filter(days > 0).to_numpy()
    if known.size and known.max() - known.min() > 400 and "since" not in guess.keys:
        year = (date.fromordinal(known.max()) - timedelta(334)).year
        guess.hints += [
            f"since: {year}-01-01              # one year of sales, under one law",
            f"until: {year}-12-31",
            "price_index: 3%                # or all years, at one year's prices",
        ]


def guess_register(profile: Profile, stated: Stated, ask: Ask) -> SalesGuess:
    what = WHAT if profile.has_header else f"{WHAT} with no header"
    guess = SalesGuess(what, ask, stated.renamed("price", "value"))
    guess.take_stated(profile, "price", "date", "month", "weight", "buyer", "segment")
    if price_paid := _price_paid_columns(profile):
        guess.what, guess.currency = "the Land Registry's Price Paid file", "GBP"
        for role, column in (("price", price_paid[1]), ("date", price_paid[2])):
            if guess.is_open(role):
                guess.take(role, column, "its place in that file")
    guess.choose("price", "the price", _prices(profile))
    guess.doubt_unreadable("price", profile.columns.values(), names.PRICE)
    _take_dates(guess, profile)
    if "price" not in guess.taken:
        guess.leave_blank("price", "prices", profile.amounts)
        return guess
    weights = [Candidate(column) for column in profile.columns.values() if column.is_numeric]
    for candidate in weights:
        candidate.add_name(names.WEIGHT)
    guess.choose("weight", "the weight", ranked(weights))
    _take_buyer(guess, profile)
    for column in profile.columns.values():
        if column.is_named(r"^currency( code)?$") and column.distinct > 1:
            guess.doubt(
                "price", f"all prices are taken to be in one currency, despite '{column.name}'."
            )
    unit = scale_amounts(guess, "price", profile.table.heading)
    wanted = [*guess.taken.values(), *dealing_columns(guess, profile)]
    longer = profile.read_further(_MOST_ROWS, [column.name for column in wanted])
    prices = longer.columns[guess.keys["price"]]
    guess.settle_decimal_mark([prices])
    days = None
    if "date" in guess.taken and guess.taken["date"].distinct:
        column = longer.columns[guess.keys["date"]]
        days = _days(guess, column)
        is_by_year = column.dates is None or column.dates.precision == "year"
        if not is_by_year:
            _set_aside_odd_dates(guess, column, days, longer.is_whole)
        _hint_at_one_year(guess, days)
        days = None if is_by_year else days.head(profile.rows)
    first_row = [column.text[0] for column in profile.columns.values() if column.text[0]]
    if not profile.has_header and counts_from_zero(first_row):
        codes = {column.name: [column.text[0]] for column in guess.taken.values()}
        guess.write("missing", codes, "the first row only numbers the columns")
    select_sales(guess, RowClues(profile, longer, prices.numbers * unit, days, price_paid))
    return guess
