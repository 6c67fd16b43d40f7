"""Which figures of a table by band are its counts, values and tax, and in which units."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import (
    Candidate,
    Guess,
    ranked,
)
from housingcli.data.guessing.profile import Column
from housingcli.data.guessing.register import LEAST_PRICE
from housingcli.data.guessing.table_layout import CELLS, Layout, Limits, rows_of
from housingcli.data.sales.request import BAND_KEYS
from housingcli.data.tables.request import LIMIT_ROLES, BandKeys
from housingcli.data.text.headers import count_matches
from housingcli.data.text.units import count_unit_in_title, money_unit_in_title, unit_in_name

_TAX_RATES = (0.0002, 0.2)
"""The range in which tax is a plausible part of value. Only one power of 1,000 can fit it."""


@dataclass(frozen=True)
class FigureColumn:
    """A column of figures, or one measure of a long table, with its sum in each band."""

    column: Column
    by_band: Mapping[Limits, float]

    @property
    def total(self) -> float:
        return sum(self.by_band.values())

    @property
    def adds_up_like_shares(self) -> bool:
        return min(abs(self.total - 100), 100 * abs(self.total - 1)) < 0.6


def figures_of(guess: Guess, layout: Layout, limit_unit: float) -> list[FigureColumn]:
    parts = {name: layout.table for name in layout.table.columns if name != layout.label}
    if layout.measure and layout.figure:
        measures, parts = layout.column(layout.measure), {}
        for code, name in zip(
            measures.text.drop_nulls().unique(maintain_order=True), measures.values, strict=True
        ):
            own = rows_of(layout.table, measures.text == code)
            parts[name] = replace(own, columns=own.columns | {name: own.columns[layout.figure]})
    elif layout.figure:
        parts = {layout.figure: layout.table}
    selecting = {*guess.keys.get("where", ()), *guess.keys.get("sum_over", ())}
    selecting |= {column.name for column in guess.taken.values()}
    found = []
    for name, table in parts.items():
        column, sums = Column(name, table), dict[Limits, float]()
        if name in selecting or not column.positive.size:
            continue
        for label, number in zip(Column(layout.label, table).text, column.numbers, strict=True):
            if label in layout.limits and number is not None and math.isfinite(number):
                low, high = layout.limits[label]
                band = low * limit_unit, high * limit_unit
                sums[band] = sums.get(band, 0) + number
        if sums:
            found.append(FigureColumn(column, sums))
    return found


def _unit_that_fits(means: Mapping[Limits, float]) -> float | None:
    """The power of ten that puts nearly all these means in their bands, if one does."""
    means = {band: mean for band, mean in means.items() if mean > 0}
    ratios = [(low + high) / 2 / mean for (low, high), mean in means.items() if high < math.inf]
    if not ratios:
        return None
    unit = 10.0 ** round(math.log10(np.median(ratios)))
    inside = [0.9 * low <= unit * mean <= 1.1 * high for (low, high), mean in means.items()]
    return unit if np.mean(inside) >= 0.75 else None


def _per(figure: FigureColumn, count: FigureColumn) -> dict[Limits, float]:
    return {b: x / count.by_band[b] for b, x in figure.by_band.items() if count.by_band.get(b)}


def years_in(column: Column) -> list[str]:
    return re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", column.words)


def named_candidate(
    figure: FigureColumn, patterns: Mapping[str, float], count: FigureColumn | None
) -> Candidate:
    """Where a table has several sets of figures side by side, those of one set belong together."""
    candidate = Candidate(figure.column)
    candidate.add_name(patterns)
    if count:
        own, other = years_in(figure.column), years_in(count.column)
        candidate.add(-9, when=own and other and own != other)
        shared = set(re.findall(r"\w{4,}", figure.column.words)) & set(count.column.words.split())
        candidate.add(1.5, when=shared and candidate.name_points > 0)
    return candidate


def count_candidates(figures: list[FigureColumn]) -> list[Candidate]:
    latest = max((years_in(figure.column) for figure in figures), default=[])
    found = []
    for figure in figures:
        candidate, column = named_candidate(figure, names.COUNT, None), figure.column
        is_whole = bool((column.positive % 1 == 0).all())
        candidate.add(2 if is_whole else 1, "whole numbers" if is_whole else "")
        candidate.add(1, "the only figures", when=len(figures) == 1)
        candidate.add(-1.5, "they add up like shares", when=figure.adds_up_like_shares)
        candidate.add(-7, "they are shares", when=any("%" in cell for cell in column.sample))
        candidate.add(-3, "they never differ", when=column.distinct == 1)
        candidate.add(-3, "they number the rows", when=column.numbers_the_rows)
        candidate.add(-3, "they look like prices", when=_unit_that_fits(figure.by_band) == 1)
        candidate.add(0.5, "the latest year", when=latest and years_in(column) == latest)
        candidate.add(0.25, when=column.is_named(r"total|\ball\b|^residential"))
        found.append(candidate)
    return ranked(found)


def _is_mean_bill(figure: FigureColumn) -> bool:
    """Whether a table of homes gives the bill of one home, which rises with value, or the total."""
    if figure.column.is_named(r"\bmean\b|average|\bavg\b|\bper\b"):
        return True
    bills = [bill for _, bill in sorted(figure.by_band.items())]
    is_total = figure.column.is_named(rf"total|{'|'.join(names.YIELD)}") or unit_in_name(
        figure.column.name
    )
    return not is_total and bills == sorted(bills)


class BandFigures:
    """Chooses the figures of one table by band, and their units."""

    def __init__(self, guess: Guess, layout: Layout, keys: BandKeys) -> None:
        self.guess, self.keys, self.heading = guess, keys, layout.table.heading
        self.is_lettered = layout.is_lettered
        self.figures = figures_of(
            guess, layout, 1 if layout.is_lettered else self._limit_unit(layout)
        )
        self.count_points = 0.0

    def _limit_unit(self, layout: Layout) -> float:
        roles = [role for role in LIMIT_ROLES if role in self.guess.taken]
        highest = max(low for low, _ in layout.limits.values())
        if highest >= 4 * LEAST_PRICE:
            return 1
        stated = [unit_in_name(self.guess.keys[role]) for role in roles]
        unit = next(filter(None, [*stated, money_unit_in_title(self.heading)]), None)
        if unit is None:
            self.guess.doubt(
                "scale",
                f"the limits are taken as they stand, although the highest is {highest:,.10g}.",
            )
            return 1
        self.guess.write(
            "scale", dict.fromkeys(roles or ["band"], round(unit)), "the unit of the limits"
        )
        return unit

    def _choose(self, role: str, meaning: str, candidates: list[Candidate]) -> FigureColumn | None:
        by_name = {figure.column.name: figure for figure in self.figures}
        if name := self.guess.stated.first(role):
            # A column that holds no figures here is still written, once the guessing is done.
            is_figure = name in by_name or count_matches(list(by_name), [name])
            if not is_figure:
                return None
        column = self.guess.choose(
            role, meaning, candidates, among=(f.column for f in self.figures)
        )
        return by_name[column.name] if column else None

    def _scale(self, role: str, unit: float, stated: float | None) -> None:
        name = self.guess.keys.get(role, role)
        if unit == (stated or 1):
            if unit != 1:
                self.guess.write("scale", {role: round(unit)}, f"the stated unit of {name}")
            return
        self.guess.write("scale", {role: round(unit)}, f"the unit in which {name} fits the rest")
        self.guess.doubt(
            "scale",
            f"'{name}' is taken in units of {unit:,.0f}, to fit the other figures; "
            "the file does not say so.",
        )

    def _take_value(self, count: FigureColumn) -> tuple[str, float | None]:
        """The role that gives the values, and the unit that puts the means in their bands."""
        values, means, units = [], [], {}
        for figure in self.figures:
            value, mean = (
                named_candidate(figure, p, count) for p in (names.TOTAL_VALUE, names.MEAN_PRICE)
            )
            unit = units[figure.column.name] = _unit_that_fits(_per(figure, count))
            value.add(
                3 if unit else -1.5,
                "means inside their bands" if unit else "the means miss their bands",
            )
            value.add(-9, when=figure.column.distinct == 1)
            mean.add(1, when=mean.name_points > 0)
            values.append(value)
            means.append(mean)
        if self.guess.stated.first(self.keys.mean or ""):
            values = []
        elif self.guess.stated.first(self.keys.value or ""):
            means = []
        if self.keys.value and (
            found := self._choose(self.keys.value, "the total value", ranked(values))
        ):
            return self.keys.value, units[found.column.name]
        if self.keys.mean and (
            found := self._choose(self.keys.mean, "the mean price", ranked(means))
        ):
            return self.keys.mean, None
        return "", None

    def _take_tax(self, count: FigureColumn, count_unit: float) -> str:
        """Returns the key that it wrote: that of the total tax, or of a stock's mean bill."""
        counts, is_stock = count.by_band, self.keys != BAND_KEYS
        middles = {(low, high): (low + min(high, 2 * low or high)) / 2 for low, high in counts}
        value = count_unit * sum(counts[band] * middles[band] for band in counts)
        candidates, readings = [], {}
        for figure in self.figures:
            candidate = named_candidate(
                figure, names.BILL | names.YIELD if is_stock else names.RECEIPTS, count
            )
            role, total = self.keys.tax or "", figure.total
            stated = unit_in_name(figure.column.name) or money_unit_in_title(self.heading)
            if is_stock and _is_mean_bill(figure):
                role, stated = "tax", unit_in_name(figure.column.name)
                total = count_unit * sum(x * counts.get(b, 0) for b, x in figure.by_band.items())
            units = (stated or 1, 1, 1e3, 1e6, 1e9)
            fitting = [u for u in units if _TAX_RATES[0] < u * total / value <= _TAX_RATES[1]]
            readings[figure.column.name] = role, next(iter(fitting), stated or 1), stated
            candidate.add(1 if fitting else -3, "a plausible part of value" if fitting else "")
            candidates.append(candidate)
        for role in (self.keys.tax or "", "tax"):
            if role in self.guess.stated:
                if named := self._choose(role, "", []):
                    guessed_role, unit, stated = readings[named.column.name]
                    self._scale(role, unit if guessed_role == role else stated or 1, stated)
                return role
        candidates = [c for c in ranked(candidates, 3) if self.guess.is_free(c.column)]
        if not candidates:
            return ""
        role = readings[candidates[0].column.name][0]
        alike = [c for c in candidates if readings[c.column.name][0] == role]
        if found := self._choose(role, "the mean bill" if role == "tax" else "the tax paid", alike):
            self._scale(*readings[found.column.name])
        return role

    def choose(self) -> bool:
        """Writes the keys. False if nothing in the table can be a count."""
        keys, candidates = self.keys, count_candidates(self.figures)
        if [figure.column.name for figure in self.figures] == [CELLS]:
            count, self.count_points = self.figures[0], 3
            if not candidates:
                self.guess.doubt(
                    "across", "the cells are taken as counts, but may be shares or prices."
                )
        elif found := self._choose(keys.count, f"the number of {keys.count}", candidates):
            count, self.count_points = found, min(candidates[0].points, 5) if candidates else 5
        else:
            return False
        if count.adds_up_like_shares:
            self.guess.doubt(
                keys.count,
                f"'{count.column.name}' is taken as the number of {keys.count}, although it adds "
                f"up to {count.total:.3g}, as shares do.",
            )
        stated_unit = unit_in_name(count.column.name) or count_unit_in_title(self.heading)
        count_unit = stated_unit or 1
        if self.is_lettered:  # Without the limits, no other figure can be checked.
            self._scale(keys.count, count_unit, stated_unit)
            return True
        role, ratio = self._take_value(count)
        if role:
            in_title = money_unit_in_title(self.heading) if role == keys.value else None
            value_unit = unit_in_name(self.guess.keys[role]) or in_title
            if ratio and not stated_unit and (value_unit or 1) / ratio == 1000:
                count_unit = 1000
            unit = ratio * count_unit if ratio and ratio * count_unit >= 1 else value_unit or 1
            self._scale(role, unit, value_unit)
        self._scale(keys.count, count_unit, stated_unit)
        tax = self._take_tax(count, count_unit) if count.total > 0 else ""
        used = [self.guess.taken[key] for key in (keys.count, role, tax) if key in self.guess.taken]
        self.guess.settle_decimal_mark(used)
        return True
