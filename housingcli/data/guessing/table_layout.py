"""Where a published table keeps its bands or percentiles, and where its figures."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, permutations
from string import ascii_lowercase

import polars as pl

from housingcli.data.formats.table import RawTable
from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import Candidate, Guess, ranked
from housingcli.data.guessing.profile import Column, Profile
from housingcli.data.tables.layout import is_total, labels_across
from housingcli.data.tables.letters import letter_runs
from housingcli.data.tables.request import LIMIT_ROLES, MAX_BANDS
from housingcli.data.text.band_labels import band_of, limit_of, percentile_of, price_band
from housingcli.data.text.names import words_of

Limits = tuple[float, float]
_Reading = Callable[[Iterable[str]], dict[str, Limits]]
CELLS = "figure"
"""The name given to the cells of a table that has a column for each band or percentile."""
_LABELS = "(label)"
_FEWEST_LETTERS = 4


@dataclass
class Layout:
    """A table in which each row has one band or percentile."""

    table: RawTable
    label: str
    """The column that names each row's band or percentile."""
    limits: dict[str, Limits]
    """The band that each label names. A percentile has its rank as both limits."""
    is_percentiles: bool
    points: float
    measure: str | None = None
    """In a table with one measure a row: the column that names it."""
    figure: str | None = None
    """The column that holds all the figures, if one does."""
    is_lettered: bool = False
    """Whether the user has yet to give the limits, so that these only keep the bands in order."""

    def column(self, name: str) -> Column:
        return Column(name, self.table)

    def keep(self, rows: pl.Series) -> None:
        self.table = rows_of(self.table, rows)


def rows_of(table: RawTable, rows: pl.Series) -> RawTable:
    rows = rows.fill_null(False)
    columns = {name: cells.filter(rows) for name, cells in table.columns.items()}
    return replace(table, columns=columns, lines=table.lines.filter(rows))


def _join_up(bands: Iterable[Limits]) -> bool:
    """Whether most bands start where another ends, which ids and dates never do."""
    distinct = set(bands)
    ends = {high for _, high in distinct}
    joined = sum(any(abs(low - end) <= 0.01 * low + 1 for end in ends) for low, _ in distinct)
    return joined >= max((len(distinct) - 1) / 2, 1)


def _bands_in(labels: Iterable[str]) -> dict[str, Limits]:
    return {label: band for label in labels if (band := band_of(label)) and band[0] < band[1]}


def _band_columns(columns: list[Column]) -> list[Candidate]:
    found = []
    for column in columns:
        if sum(bool(price_band(cell)) for cell in column.sample[:40]) < 2:
            continue
        if _join_up(_bands_in(column.values).values()):
            candidate = Candidate(column)
            candidate.add_name(names.BAND)
            candidate.add(4, "bands that join up")
            candidate.name_points += 1  # Such labels speak for themselves.
            found.append(candidate)
    return ranked(found)


def _limits(column: Column) -> list[float | None]:
    pairs = zip(column.numbers, column.text, strict=True)
    return [limit_of(cell) if number is None and cell else number for number, cell in pairs]


def _chained(columns: list[Column]) -> tuple[set[str], set[str]]:
    """The columns of lower and upper limits, if one's numbers are the other's a row further on."""
    lower, upper = set(), set()
    for low, high in permutations(columns, 2):
        gaps = (low.numbers.shift(-1) - high.numbers).drop_nulls()
        is_next = gaps.len() > 1 and gaps.is_between(0, 1).sum() >= 0.7 * gaps.len()
        if is_next and (low.numbers < high.numbers).all():
            lower.add(low.name)
            upper.add(high.name)
    return lower, upper


def _limit_columns(columns: list[Column]) -> tuple[list[Candidate], list[Candidate]]:
    """The candidates for the lower limits and for the upper, which mostly hold the same numbers."""
    limits = {c.name: set(c.positive) for c in columns if c.is_numeric and c.positive.max() > 100}
    limits = {name: own for name, own in limits.items() if max(own) > 2100 or min(own) < 1900}
    found: tuple[list[Candidate], list[Candidate]] = ([], [])
    columns = [column for column in columns if column.name in limits]
    chained = _chained(columns[:12])
    for column in columns:
        for side, patterns, linked in zip(found, (names.ABOVE, names.UP_TO), chained, strict=True):
            candidate = Candidate(column)
            candidate.add_name(patterns)
            if column.name in linked and candidate.name_points == 0:
                candidate.name_points = 3
                candidate.add(3, "each band starts where the last ends")
            own = limits[column.name]
            is_round = sum(min(x % 50, -x % 50) <= 1 for x in own) >= 0.7 * len(own)
            candidate.add(2 if is_round else -2, "round limits" if is_round else "")
            if candidate.name_points > 0:
                side.append(candidate)
    return ranked(found[0]), ranked(found[1])


def _percentile_columns(columns: list[Column]) -> list[Candidate]:
    found = []
    for column in columns:
        ranks = [value for value in column.values if percentile_of(value) is not None]
        if len(ranks) < max(2, column.distinct / 3):
            continue
        candidate = Candidate(column)
        candidate.add_name(names.PERCENTILE)
        is_worded = any(
            re.search(r"(?i)^p ?[1-9]\d|\dth|median|quartile|^(25|50)%", x) for x in ranks
        )
        candidate.add(3 if is_worded else 0.5, "percentiles")
        found.append(candidate)
    return ranked(found)


def _ranks_in(labels: Iterable[str]) -> dict[str, Limits]:
    return {label: (rank, rank) for label in labels if (rank := percentile_of(label)) is not None}


def _by_cell(column: Column, read: _Reading) -> dict[str, Limits]:
    """The limits for each cell, which may be a code with the band in its value label."""
    cells, limits = column.text.drop_nulls().unique(maintain_order=True), read(column.values)
    return {cell: limits[x] for cell, x in zip(cells, column.values, strict=True) if x in limits}


def _lettered(labels: Iterable[str]) -> dict[str, str]:
    """The label for each letter, if some labels run through the alphabet from A."""
    for run in letter_runs(labels):
        in_order = "".join(sorted(run))
        if len(run) >= _FEWEST_LETTERS and ascii_lowercase.startswith(in_order):
            return {letter.upper(): run[letter] for letter in in_order}
    return {}


def _ask_for_limits(guess: Guess, labels: Mapping[str, str]) -> dict[str, Limits]:
    """Leaves `band_limits` blank, and gives limits that only keep the bands in order."""
    guess.write("band_limits", dict.fromkeys(labels))
    guess.blanks["band_limits"] = "give the lower limit of each band, as in {A: 0, B: 40000}."
    return {label: (place, place + 1) for place, label in enumerate(labels.values())}


def _from_header(guess: Guess, profile: Profile) -> Layout | None:
    """The table turned, if its bands or percentiles are its column names."""
    across = labels_across(list(profile.columns)) if profile.has_header else None
    read: _Reading = _bands_in if across == "bands" else _ranks_in
    limits = read(profile.columns) if across else {}
    medians = [profile.columns[name].median for name in sorted(limits, key=limits.__getitem__)]
    if across == "bands":
        fits = _join_up(limits.values())
    else:
        fits = len(limits) > 1 and all(50 < low < high < 5 * low for low, high in pairwise(medians))
    letters = {} if fits else _lettered(profile.columns)
    counts = [profile.columns[name] for name in letters.values()]
    if letters and all(
        c.is_numeric and not (c.positive % 1).any() for c in counts[:_FEWEST_LETTERS]
    ):
        across = "bands"
        filled = {x: name for x, name in letters.items() if profile.columns[name].positive.size}
        limits = _ask_for_limits(guess, filled)
    elif not fits:
        return None
    others = [c for c in profile.columns.values() if c.name not in limits and c.words != "total"]
    columns = {column.name: pl.concat([column.stored] * len(limits)) for column in others}
    columns[_LABELS] = pl.Series([name for name in limits for _ in range(profile.rows)])
    columns[CELLS] = pl.concat([profile.columns[name].numbers for name in limits])
    table = replace(
        profile.table, columns=columns, lines=pl.concat([profile.table.lines] * len(limits))
    )
    guess.write("across", across, f"{'; '.join(list(limits)[:3])} (the column names)")
    layout = Layout(table, _LABELS, limits, across != "bands", 6, figure=CELLS)
    layout.is_lettered = not fits
    layout.keep(columns[CELLS].is_not_null())
    return layout


def _from_letters(guess: Guess, profile: Profile, column: Column) -> Layout:
    cells = column.text.drop_nulls().unique(maintain_order=True).to_list()
    labels = _lettered(cells) or {cell: cell for cell in cells[:MAX_BANDS] if not is_total(cell)}
    limits = _ask_for_limits(guess, labels)
    return Layout(profile.table, column.name, limits, False, 4, is_lettered=True)


def _from_labels(guess: Guess, profile: Profile, columns: list[Column]) -> Layout | None:
    every = profile.columns.values()
    is_percentiles = bool(guess.stated.first("percentile"))
    bands = [] if is_percentiles else _band_columns(columns)
    if column := guess.choose("band", "the price band", bands, 4, every):
        limits = _by_cell(column, _bands_in)
        if len(limits) < 2:
            return _from_letters(guess, profile, column)
        return Layout(profile.table, column.name, limits, False, 6)
    if column := guess.choose(
        "percentile", "the percentile", _percentile_columns(columns), 3, every
    ):
        return Layout(profile.table, column.name, _by_cell(column, _ranks_in), True, 6)
    return None


def _from_rows(guess: Guess, profile: Profile) -> Layout | None:
    columns = [c for c in profile.columns.values() if 1 < c.distinct <= MAX_BANDS]
    has_limits = guess.stated.first("above", "up_to")
    if not has_limits and (layout := _from_labels(guess, profile, columns)):
        return layout
    lower, upper = _limit_columns(columns)
    every = profile.columns.values()
    if not (column := guess.choose("above", "the lower limit", lower, among=every)):
        for column in () if has_limits else columns:
            if "band" in words_of(f"{column.words} {column.examples}") and _lettered(column.values):
                return _from_letters(guess, profile, guess.take("band", column, "lettered bands"))
        return None
    lows = _limits(column)
    if top := guess.choose("up_to", "the upper limit", upper, among=every):
        highs = [math.inf if high is None else high for high in _limits(top)]
    else:
        starts = {low for low in lows if low is not None}
        following = dict(pairwise([*sorted(starts), math.inf]))
        highs = [math.inf if low is None else following[low] for low in lows]
    bands = [(low or 0.0, high) for low, high in zip(lows, highs, strict=True)]
    limits = {str(band): band for band in bands if band != (0, math.inf)}
    if not (_join_up(limits.values()) or (has_limits and limits)):
        return None
    labelled = profile.table.columns | {_LABELS: pl.Series([str(band) for band in bands])}
    return Layout(replace(profile.table, columns=labelled), _LABELS, limits, False, 6 if top else 4)


def _names_measures(column: Column) -> bool:
    """Whether its cells name a count and some other figure, or its name says that they do."""
    if column.is_numeric or not 1 < column.distinct <= 40:
        return False
    roles = (names.COUNT, names.TOTAL_VALUE, names.MEAN_PRICE, names.RECEIPTS)
    counts, *amounts = (
        {x for x in column.values if names.points_for(words_of(x), role) > 0} for role in roles
    )
    return bool(counts) and (any(own - counts for own in amounts) or column.is_named(names.MEASURE))


def _find_measures(guess: Guess, layout: Layout) -> None:
    columns = [layout.column(name) for name in layout.table.columns if name != layout.label]
    columns = list(filter(guess.is_free, columns))
    measures = sorted(
        filter(_names_measures, columns),
        key=lambda c: (not c.is_named(names.MEASURE), -len("".join(c.values))),
    )
    figures = [Candidate(column) for column in columns if column.is_numeric]
    for candidate in figures:
        candidate.add_name(names.FIGURE)
        candidate.add(candidate.column.distinct / layout.table.lines.len())
    if not (measures and figures):
        return
    layout.measure = measures[0].name
    layout.figure = layout.figure or ranked(figures, -math.inf)[0].column.name
    keys = {"names": layout.measure, "values": layout.figure}
    guess.write("long", keys, f"{measures[0].examples} (one measure a row)")


def find_layout(guess: Guess, profile: Profile) -> Layout | None:
    """Writes the keys for the bands or percentiles, and `long`. None if the file has neither."""
    is_down = guess.stated.first(*LIMIT_ROLES, "percentile")
    layout = (None if is_down else _from_header(guess, profile)) or _from_rows(guess, profile)
    if layout and not layout.is_percentiles:
        _find_measures(guess, layout)
    return layout
