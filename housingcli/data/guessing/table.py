"""A guess at a table by band, or of percentiles: its layout, one of its parts, and its figures."""

from functools import partial

import polars as pl

from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import (
    Ask,
    Guess,
    SalesGuess,
    never_ask,
    ranked,
)
from housingcli.data.guessing.profile import Profile
from housingcli.data.guessing.register import scale_amounts
from housingcli.data.guessing.stated import Stated
from housingcli.data.guessing.table_figures import (
    BandFigures,
    count_candidates,
    figures_of,
    named_candidate,
    years_in,
)
from housingcli.data.guessing.table_layout import Layout, find_layout
from housingcli.data.guessing.table_parts import select_one_table
from housingcli.data.sales.periods import is_part_of_a_year, names_several_years
from housingcli.data.sales.request import BAND_KEYS
from housingcli.data.tables.request import LIMIT_ROLES, BandKeys
from housingcli.data.text.names import words_of

WHAT = "a table of sales by price band"
PLACEHOLDER_SALES = 100_000
MOST_ROWS = 1_000_000


def _take_percentile_prices(guess: Guess, layout: Layout) -> bool:
    figures = figures_of(guess, layout, 1)
    latest = max((years_in(figure.column) for figure in figures), default=[])
    candidates = []
    for figure in figures:
        candidate = named_candidate(
            figure, {p: x for p, x in names.PRICE.items() if x > 0} | {names.PER_UNIT: -7}, None
        )
        prices = [price for _, price in sorted(figure.by_band.items())]
        rises = prices == sorted(prices) and prices[0] < prices[-1]
        candidate.add(3 if rises else -2, "rising with the percentile" if rises else "")
        candidate.add(0.5, "the latest year", when=latest and years_in(figure.column) == latest)
        candidates.append(candidate)
    guess.stated = guess.stated.renamed("price", "value")
    columns = map(layout.column, layout.table.columns)
    if not (layout.figure or guess.choose("price", "the price", ranked(candidates), among=columns)):
        return False
    if "price" in guess.taken:
        scale_amounts(guess, "price", layout.table.heading)
        guess.settle_decimal_mark([guess.taken["price"]])
    for column in map(layout.column, layout.table.columns):
        if (
            column.is_numeric
            and column.distinct == 1
            and names.points_for(column.words, names.COUNT) > 0
        ):
            guess.write("total_sales", round(column.median), f"from {column.name}")
            guess.doubt(
                "total_sales", f"'{column.name}' is taken as the number of sales in a year."
            )
            return True
    guess.write("total_sales", PLACEHOLDER_SALES, "a placeholder, as percentiles give no number")
    guess.doubt(
        "total_sales",
        f"the {PLACEHOLDER_SALES:,} sales a year are a placeholder, and every total "
        "is in proportion to them.",
    )
    return True


def _counts_by_row(guess: Guess, layout: Layout) -> pl.Series:
    """Each row's count by the likeliest column, to compare the sizes of a table's parts."""
    if layout.measure and layout.figure:
        measures = layout.column(layout.measure)
        best = max(measures.values, key=lambda x: names.points_for(words_of(x), names.COUNT))
        counts = layout.column(layout.figure).numbers.set(
            (measures.text != best).fill_null(True), 0
        )
    elif candidates := count_candidates(figures_of(guess, layout, 1)):
        counts = candidates[0].column.numbers
    else:
        return pl.zeros(layout.table.lines.len(), eager=True)
    is_band = layout.column(layout.label).text.is_in(list(layout.limits)).fill_null(False)
    return counts.fill_null(0) * is_band


def _doubt_the_period(guess: Guess, layout: Layout) -> None:
    """Owns up to a table that says it covers no one year. The reader checks `where`."""
    if "sum_over" in guess.keys:
        return
    labels = [(layout.table.heading, ""), (guess.keys.get("sales", ""), "")]
    for column in map(layout.column, layout.table.columns):
        is_selected = column.name in guess.keys.get("where", ())
        if column.is_named(names.PERIOD) and column.distinct == 1 and not is_selected:
            labels.append((column.values[0], column.name))
    odd = [label for label, name in labels if is_part_of_a_year(label, name)]
    if "where" not in guess.keys:  # A title may span the years of which one is selected.
        odd += [label for label, _ in labels if names_several_years(label)]
    if odd:
        guess.doubt(
            "years",
            "the table is taken as one whole year's sales, although it says "
            f"'{odd[0].strip()[:80]}'; "
            "state the time that it covers in `years`, such as 0.25 for a quarter.",
        )


def fill_table(
    guess: Guess,
    profile: Profile,
    keys: BandKeys = BAND_KEYS,
) -> float | None:
    """Writes a table's keys, and returns the points for that reading. None if it is no table."""
    layout = find_layout(guess, profile)
    if layout is None or (layout.is_percentiles and keys != BAND_KEYS):
        return None
    may_be_buyers = keys.group == "buyer" and not layout.is_percentiles
    counts = partial(_counts_by_row, guess, layout)
    is_one = select_one_table(guess, layout, counts, may_be_buyers, keys != BAND_KEYS)
    if layout.is_lettered and not (is_one or guess.stated.first("band")):
        return None  # A roll may give each home's band.
    if layout.column(layout.label).distinct < 2:  # An id was taken to name a table of one row.
        return None
    points = layout.points + (0 if is_one else -5)
    if layout.is_percentiles:
        guess.what = "percentiles of prices"
        return points + 2 if _take_percentile_prices(guess, layout) else None
    figures = BandFigures(guess, layout, keys)
    if not figures.choose():
        return None
    if keys == BAND_KEYS:
        _doubt_the_period(guess, layout)
    for role, patterns in (
        (keys.value, names.TOTAL_VALUE),
        (keys.mean, names.MEAN_PRICE),
        (keys.tax, names.RECEIPTS),
    ):
        guess.doubt_unreadable(role or "", map(layout.column, layout.table.columns), patterns)
    return points + figures.count_points


def stated_layout(stated: Stated) -> Stated:
    """What the user has said of where the bands are. Other roles may be another kind's."""
    roles = (*LIMIT_ROLES, "percentile")
    return Stated({role: names for role, names in stated.columns.items() if role in roles})


def plausibility(profile: Profile, stated: Stated) -> float | None:
    """The points for reading the file as a table of sales."""
    return fill_table(SalesGuess(WHAT, never_ask, stated_layout(stated)), profile)


def fill_or_leave_blank(guess: Guess, profile: Profile, keys: BandKeys) -> None:
    """Writes a table's keys, with a blank for the bands or the counts if none can be found."""
    if fill_table(guess, profile.read_further(MOST_ROWS), keys) is not None:
        return
    if "percentile" in guess.keys:
        guess.leave_blank("price", "prices", profile.amounts)
        guess.write("total_sales", None)
        guess.blanks["total_sales"] = "give the number of sales in a year."
        return
    if not (guess.keys.keys() & {*LIMIT_ROLES, "across"} or guess.stated.first(*LIMIT_ROLES)):
        labels = [column for column in profile.columns.values() if not column.is_numeric]
        guess.leave_blank("band", "bands, or else write `above` and `up_to`", labels)
    if guess.is_open(keys.count) and "across" not in guess.keys:
        guess.leave_blank(keys.count, f"the number of {keys.count}", profile.amounts[::-1])


def guess_table(profile: Profile, stated: Stated, ask: Ask) -> SalesGuess:
    guess = SalesGuess(WHAT, ask, stated.renamed("value"))
    fill_or_leave_blank(guess, profile, BAND_KEYS)
    return guess
