"""The keys that leave out a register's rows that are no sales, or that repeat one."""

import re
from dataclasses import dataclass

import polars as pl

from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import Guess, some_of
from housingcli.data.guessing.profile import Column, Profile
from housingcli.data.sales import clues
from housingcli.data.text.names import words_of

_SALE = re.compile(r"\b(sales?|sell|sold|vente|purchase)\b")
_NO_SALE = re.compile(r"\b(mortgages?|gifts?|grants?|rent(al)?s?|lease|donation|inheritance)\b")
_MOST_CATEGORIES = 200
_MOST_CHANCE = 0.1
"""The largest part of the rows that a `sale_id` drops which may be equal by chance."""


@dataclass(frozen=True)
class RowClues:
    """What is known of a register's rows once its prices and dates are chosen."""

    profile: Profile
    longer: Profile
    """More rows of a few columns, for what the first rows may not show."""
    prices: pl.Series
    """In whole units. There may be more of them than the profile has rows."""
    days: pl.Series | None
    """Ordinals, for the profile's rows. None if the dates are years, or if there are none."""
    price_paid: list[Column] | None
    """The columns, if this is the Land Registry's file."""


def dealing_columns(guess: Guess, profile: Profile) -> list[Column]:
    """The columns that may say whether a row is a sale, a mortgage, a gift or a letting."""
    return [
        column
        for column in filter(guess.is_free, profile.columns.values())
        if 0 < column.distinct <= _MOST_CATEGORIES
        and any(words.search(words_of(x)) for x in column.values for words in (_SALE, _NO_SALE))
    ]


def _leave_out_other_dealings(guess: Guess, profile: Profile) -> None:
    for column in sorted(dealing_columns(guess, profile), key=lambda column: column.distinct):
        others = [value for value in column.values if _NO_SALE.search(words_of(value))]
        kept = [value for value in column.values if value not in others]
        if others and kept and all(_SALE.search(words_of(value)) for value in kept):
            if not guess.settle(
                "where",
                f"Are rows with {some_of(others)} in {column.name} sales?",
                ["no, leave them out", "yes"],
                f"only rows with {some_of(kept)} in '{column.name}' count as sales, and not "
                f"those with {some_of(others)}.",
            ):
                guess.write("where", {column.name: kept}, f"{some_of(others)} is no sale")
            return


def _drop_deleted(guess: Guess, found: RowClues) -> None:
    columns = {c.name: c for c in found.profile.columns.values() if guess.is_free(c)}
    marks = clues.deletion_marks({name: column.text for name, column in columns.items()})
    if found.price_paid and len(found.price_paid) == 16:
        status = found.price_paid[-1]
        if "D" in status.values or not found.profile.is_whole:
            guess.write("deleted", {status.name: ["D"]}, "that file's mark for a deleted record")
        return
    for column in columns.values():  # Some registers give the day on which a sale was cancelled.
        is_rare = 0 < column.text.count() < found.profile.rows / 2
        if not marks and is_rare and column.is_named(names.CANCELLED):
            marks = column.name, column.values
    if marks is None:
        return
    name, codes = marks
    are_days = columns[name].is_numeric and columns[name].dates is not None
    rows = f"rows with {'a date' if are_days else some_of(codes)} in '{name}'"
    if not guess.settle(
        "deleted",
        f"Are {rows} deleted records?",
        ["yes, leave them out", "no"],
        f"{rows} are left out as deleted records.",
    ):
        guess.write("deleted", {name: {"min": 1} if are_days else codes}, "marks of deletion")


def _drop_nominal(guess: Guess, prices: pl.Series) -> None:
    prices = prices.filter(prices > 0)
    if not (limit := clues.nominal_limit(prices)):
        return
    found = f"{(prices <= limit).sum() / prices.len():.1%} of prices are {limit:,.10g} or less"
    place = guess.settle(
        "nominal_up_to",
        f"{found}. Are they gifts or other nominal transfers?",
        ["yes, leave them out", "no"],
        f"prices up to {limit:,.10g} are left out as nominal transfers.",
    )
    guess.write("nominal_up_to", 0 if place else limit if limit % 1 else int(limit), found)


@dataclass(frozen=True)
class _PricedRows:
    """The first rows that have a price, in search of the columns that identify a sale."""

    frame: pl.DataFrame
    prices: pl.Series
    days: pl.Series | None
    shared: list[str]
    """The columns in which the rows of one sale must agree."""

    def _repeats(self, place: str | None) -> tuple[clues.Repeats, clues.Repeats] | None:
        """The rows that agree also in `place`, and the chance of that among the sales left.

        Chance is measured on those, since the rows of one block are no separate sales.
        """
        places = None if place is None else self.frame[place]
        repeats = clues.price_repeats(self.prices, self.days, places)
        columns = [*self.shared, *filter(None, [place])]
        is_left = self.frame.select(columns).hash_rows().is_first_distinct()
        days, places = (None if x is None else x.filter(is_left) for x in (self.days, places))
        left = clues.price_repeats(self.prices.filter(is_left), days, places)
        return (repeats, left or repeats) if repeats else None

    def identifying_columns(self, others: list[Column], price: str) -> tuple[list[str], str] | None:
        """The columns for `sale_id` and the evidence, unless chance explains many repeats."""
        measured = self._repeats(None)
        if measured is None or not measured[0].matter:
            return None
        repeats, left = measured
        columns = self.shared
        # The rows of one sale share a deed or a place. Sales that are equal by chance do not.
        least_share = repeats.share - 2 * left.share_by_chance * (1 - repeats.share) - 0.01
        for column in sorted(others, key=lambda column: -column.distinct):
            if self.frame.n_unique([price, column.name]) == self.frame[price].n_unique():
                continue
            narrower = self._repeats(column.name)
            if narrower and narrower[0].count and narrower[0].share >= least_share:
                repeats, left = narrower
                columns = [*self.shared, column.name]
                break
        if self.days is None and columns == self.shared:  # Prices alone identify nothing.
            return None
        if left.by_chance > _MOST_CHANCE * repeats.count + 1:  # The audit warns of them instead.
            return None
        return columns, f"{repeats.count:,} rows repeat another; chance gives {left.by_chance:,}"


def _count_each_sale_once(guess: Guess, found: RowClues) -> None:
    profile = found.profile
    prices = found.prices.head(profile.rows)
    is_priced = (prices > guess.keys.get("nominal_up_to", 0)).fill_null(False)
    shared = [
        guess.taken[role] for role in ("date", "month", "price", "buyer") if role in guess.taken
    ]
    frame = pl.DataFrame({c.name: c.text for c in profile.columns.values()}).filter(is_priced)
    same = [column.name for column in shared]
    filled = [c for c in profile.columns.values() if guess.is_free(c)]
    filled = [c for c in filled if frame[c.name].null_count() <= 0.01 * frame.height]
    if "weight" in guess.taken or "sale_id" in guess.stated or frame.is_empty():
        return
    ids = (
        found.price_paid[:1]
        if found.price_paid
        else [c for c in filled if c.is_named(names.SALE_ID)]
    )
    for column in ids:
        rows = frame.drop_nulls(column.name)
        sales = rows[column.name].n_unique()
        is_log = "deleted" in guess.keys and bool(found.price_paid)
        if sales < rows.height and (is_log or rows.n_unique([column.name, *same]) == sales):
            reason = f"{column.examples} ({rows.height:,} rows have {sales:,} ids)"
            guess.write("sale_id", column.name, reason)
            return
    days = None if found.days is None else found.days.filter(is_priced)
    priced = _PricedRows(frame, prices.filter(is_priced), days, same)
    if not (guessed := priced.identifying_columns(filled, guess.keys["price"])):
        return
    same, reason = guessed
    columns = ", ".join(f"'{name}'" for name in same)
    if not guess.settle(
        "sale_id",
        f"Are rows that agree in {columns} one sale?",
        ["yes, count them once", "no"],
        f"rows that agree in {columns} count as one sale.",
    ):
        guess.write("sale_id", same, reason)


def select_sales(guess: Guess, found: RowClues) -> None:
    """Writes `where`, `deleted`, `nominal_up_to` and `sale_id`, where the rows call for them."""
    _leave_out_other_dealings(guess, found.longer)
    if found.price_paid:
        kind = found.price_paid[4]
        guess.hints.append(f'where: {{"{kind.name}": [D, S, T, F]}}     # homes only')
        guess.doubt("where", "every sale counts, even those in Wales and those that are no homes.")
    _drop_deleted(guess, found)
    _drop_nominal(guess, found.prices)
    _count_each_sale_once(guess, found)
