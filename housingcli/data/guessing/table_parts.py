"""Which of the years, areas or kinds in one file to read: the keys `where` and `sum_over`."""

import re
from collections.abc import Callable, Mapping

import polars as pl

from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import Guess, some_of
from housingcli.data.guessing.profile import Column, column_among
from housingcli.data.guessing.table_layout import Layout
from housingcli.data.sales.dates import MONTHS_IN, Dates, month_of
from housingcli.data.sales.periods import (
    are_fiscal_years,
    is_rolling_year,
    named_months,
    reader_of_periods,
)
from housingcli.data.sales.request import MAX_KINDS
from housingcli.data.tables.layout import is_total
from housingcli.data.text.names import words_of

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_PART_OF_A_YEAR = re.compile(
    r"(\b|\d)q[1-4]|quarter|to date|\bytd|^(?!.*(year|12 months|april.* to march))"
    r".*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
)
_HOMES = re.compile(r"^(all )?(residential|homes|dwellings)( propert\w+| transactions)?$")


def _is_period(column: Column) -> bool:
    dated = sum(
        bool(_YEAR.search(value) or Dates(True).parse(value)) for value in column.values[:40]
    )
    is_plain_number = column.is_numeric and not 1950 < column.median < 2060
    return dated > min(column.distinct, 40) / 2 and (
        column.is_named(names.PERIOD) or not is_plain_number
    )


def _is_season(column: Column) -> bool:
    """Whether it holds months or quarters with no year."""
    values = [value for value in column.values if not is_total(value)]
    is_part = all(month_of(x) or re.fullmatch(r"(?i)q(uarter)? ?[1-4]", x) for x in values)
    return bool(values) and is_part and (column.is_named(names.PERIOD) or not column.is_numeric)


def _may_part_the_table(column: Column, labels: pl.Series) -> bool:
    """Text may. Numbers may if they are periods or codes, or stay the same across the bands."""
    if not column.is_numeric:
        return column.distinct > 0 and not all(x.startswith("[") for x in column.values)
    if names.points_for(column.words, names.COUNT) > 0:
        return False
    pairs = pl.DataFrame({"cell": column.text, "label": labels}).n_unique()
    fills_the_grid = pairs >= 0.9 * column.distinct * labels.n_unique()
    return fills_the_grid or (
        column.is_named(rf"{names.PERIOD}|\b(id|code|fips)\b")
        and column.distinct <= labels.len() / 2
    )


def _fill_merged_cells(layout: Layout, name: str) -> None:
    text = layout.column(name).text
    if text.len() and text[0] is not None and text.null_count() >= text.len() / 2:
        layout.table.columns = layout.table.columns | {name: text.forward_fill()}


class _Selection:
    """Narrows a table until each band comes once, or once for each part that is added up."""

    def __init__(self, guess: Guess, layout: Layout, counts: Callable[[], pl.Series]) -> None:
        self.guess, self.layout, self.counts = guess, layout, counts
        self.keys = [layout.label, *([layout.measure] if layout.measure else [])]
        columns = [layout.column(name) for name in layout.table.columns]
        for role in ("buyer", "segment", "groups", "sum_over"):
            names = guess.stated.columns.get(role, ())
            self.keys += [column_among(columns, name).name for name in names]

    def _different(self, *more: str) -> tuple[int, int]:
        """How many rows name a band, and how many of them the keys and these columns tell apart."""
        frame = pl.DataFrame({n: self.layout.column(n).text for n in (*self.keys, *more)})
        frame = frame.filter(frame[self.layout.label].is_in(list(self.layout.limits)))
        return frame.height, frame.n_unique() if frame.height else 0

    @property
    def is_one_table(self) -> bool:
        rows, different = self._different()
        return rows == different

    def is_parted_by(self, column: Column) -> bool:
        return self._different(column.name)[1] > self._different()[1]

    def _shown(self, column: Column) -> pl.Series:
        codes = column.text.drop_nulls().unique(maintain_order=True)
        return column.text.replace(dict(zip(codes, column.values, strict=True)))

    def _keep(self, column: Column, values: list[str], reason: str) -> None:
        self.guess.write("where", {column.name: values if len(values) > 1 else values[0]}, reason)
        self.layout.keep(self._shown(column).is_in(values))

    def _pick(self, column: Column, values: list[str], why: str, advice: str = "") -> None:
        """Keeps the first value, unless the user chooses another."""
        place = self.guess.settle(
            "where",
            f"The file holds a table for each {column.name}. Which one?",
            values,
            f"of '{column.name}', only '{values[0]}' is read, {why}, and not "
            f"{some_of(values[1:])}{advice}.",
        )
        others = some_of([value for value in values if value != values[place]])
        self._keep(column, [values[place]], f"{column.name} could also be {others}")

    def _add_up(self, column: Column) -> None:
        summed = [*self.guess.keys.get("sum_over", []), column.name]
        self.guess.write("sum_over", summed, f"{column.examples} (parts of a year)")
        self.keys.append(column.name)

    def choose_period(self, column: Column, has_seasons: bool) -> None:
        """The latest year, or the last twelve months."""
        values = [value for value in column.values if not is_total(value)]
        reader = reader_of_periods(values)
        days = {value: day for value in values if (day := reader.parse(value))}
        months = {value: 12 * day.year + day.month for value, day in days.items()}
        is_seasonal = len(days) == len(values) and len({day.month for day in days.values()}) > 1
        are_years = are_fiscal_years(values) or is_rolling_year(column.words)
        if (
            is_seasonal
            and not are_years
            and MONTHS_IN[reader.precision] < 12
            and not self.layout.is_percentiles
        ):
            last = sorted(
                (x for x in values if months[x] > max(months.values()) - 12), key=months.__getitem__
            )
            if len(last) < len(values):
                span = f"{last[0]} to {last[-1]}"
                self.guess.doubt(
                    "where", f"of '{column.name}', only the last year is read: {span}."
                )
                self._keep(column, last, f"the last twelve months of {len(values):,} periods")
            self._add_up(self.layout.column(column.name))
            return
        rows = dict(self._shown(column).value_counts().rows())

        def merit(value: str) -> tuple[bool, bool, list[str], int]:
            is_full = not has_seasons or rows[value] >= 0.95 * max(rows.values())
            is_year = are_years or not _PART_OF_A_YEAR.search(value.lower())
            month = months.get(value) or next(iter(named_months(value)), 0)
            return is_full, is_year, _YEAR.findall(value)[:1], month

        ordered = sorted(column.values, key=merit, reverse=True)
        is_year = merit(ordered[0])[1]
        self._pick(column, ordered, "the latest full year" if is_year else "a part of a year")

    def _sizes(self, column: Column) -> Mapping[str, float]:
        frame = pl.DataFrame({"part": self._shown(column), "count": self.counts()})
        return dict(frame.group_by("part").sum().rows())

    def _keep_as_groups(self, column: Column) -> None:
        """The areas or types of a stock all count, since a yearly tax falls on all of them."""
        has_groups = "groups" in self.guess.keys or "groups" in self.guess.stated
        key = "sum_over" if has_groups else "groups"
        self.guess.write(key, [*self.guess.keys.get(key, []), column.name], column.examples)
        self.guess.doubt(
            "where",
            f"all {column.distinct:,} values of '{column.name}' are added up; if some are totals "
            "of others, leave those out with `where`.",
        )
        self.keys.append(column.name)

    def choose_part(self, column: Column, may_be_buyers: bool, is_stock: bool) -> None:
        """Kinds of buyer or parts of a stock side by side; or the homes, total or largest part."""
        sizes = self._sizes(column)
        values = sorted(column.values, key=lambda value: -sizes[value])
        rest = sum(sizes[value] for value in values[1:])
        adds_up = len(values) > 2 and abs(sizes[values[0]] - rest) <= 0.02 * rest
        totals = [value for value in values if is_total(value)]
        is_named = column.is_named(names.BUYER)
        has_kinds = is_named or re.search(names.BUYER_KINDS, words_of(" ".join(values)))
        homes = [value for value in values if _HOMES.search(words_of(value))]
        are_apart = adds_up if totals else not (adds_up or homes)
        if may_be_buyers and has_kinds and are_apart and len(values) <= MAX_KINDS:
            self.guess.take("buyer", column, "kinds of buyer")
            self.guess.hints.append(
                "kinds: {FTB: first_time}       # the law's names for the buyers"
            )
            if not (is_named or adds_up):
                self.guess.doubt("buyer", f"no kind of buyer in '{column.name}' includes another.")
            self.keys.append(column.name)
            return
        if is_stock and not (homes or totals or adds_up):
            self._keep_as_groups(column)
            return
        first, why, advice = values[0], "the largest", "; `sum_over` or `segment` takes all parts"
        if homes or totals or adds_up:
            first = (homes or totals or values)[0]
            why, advice = "as homes" if homes else "as the total", ""
        self._pick(column, [first, *(value for value in values if value != first)], why, advice)

    def add_up_seasons(self, column: Column) -> None:
        self._add_up(column)
        parts = sum(not is_total(value) for value in column.values)
        is_quarters = "quarter" in column.words or column.values[0].lower().startswith("q")
        if parts < (whole := 4 if is_quarters else 12):
            self.guess.doubt("years", f"a year is made from {parts} values of '{column.name}'.")
        self.guess.write("years", 1 if parts >= whole else parts / whole, "the time they cover")


def select_one_table(
    guess: Guess,
    layout: Layout,
    counts: Callable[[], pl.Series],
    may_be_buyers: bool,
    is_stock: bool,
) -> bool:
    """Narrows the layout to one table, and says whether it could. `counts` has each row's count."""
    selection = _Selection(guess, layout, counts)
    labels = layout.column(layout.label).text
    columns = [layout.column(name) for name in layout.table.columns]
    columns = [
        c for c in columns if guess.is_free(c) and c.name not in (*selection.keys, layout.figure)
    ]
    columns = [column for column in columns if _may_part_the_table(column, labels)]
    for column in columns:
        _fill_merged_cells(layout, column.name)
    periods = [column.name for column in columns if _is_period(column)]
    seasons = [column.name for column in columns if _is_season(column)]
    # A name is a better choice to show than the code beside it.
    columns.sort(
        key=lambda c: (
            c.name not in periods,
            c.name not in seasons,
            c.is_named(names.CODE) or c.is_numeric,
        )
    )
    for name in (column.name for column in columns):
        column = layout.column(name)
        if selection.is_one_table:
            break
        if column.distinct < 2 or not selection.is_parted_by(column):
            continue
        if name in periods:
            selection.choose_period(column, bool(seasons))
        elif name in seasons and not layout.is_percentiles:
            selection.add_up_seasons(column)
        else:
            selection.choose_part(column, may_be_buyers and guess.is_open("buyer"), is_stock)
    return selection.is_one_table
