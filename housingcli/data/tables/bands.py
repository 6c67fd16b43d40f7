"""A table of sales or homes by band, as it is published."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import polars as pl

from housingcli.data.cleaning.codes import shown
from housingcli.data.formats.table import Query
from housingcli.data.tables import amounts
from housingcli.data.tables.band import Band
from housingcli.data.tables.figures import Figure, read_figures
from housingcli.data.tables.layout import choices, is_total, short_table
from housingcli.data.tables.letters import lettered_bands
from housingcli.data.tables.limits import ZERO, limits_of
from housingcli.data.tables.request import LIMIT_ROLES, MAX_BANDS, BandKeys, TableFile
from housingcli.data.tables.rounding import rounding_unit
from housingcli.data.text.band_labels import band_of
from housingcli.errors import InputError

_COARSEST_COUNT = 100
"""Counts that all end in more zeros than this are taken to be round by chance."""


def _adds_up(total: float, parts: Sequence[float], unit: float) -> bool:
    known = sum(part for part in parts if part > 0)
    return abs(total - known) <= unit * (len(parts) + 1) / 2 + 1e-3 * total


def _whole_among(labels: Sequence[object], bands: Sequence[Band]) -> object:
    """The label, if any, whose bands hold as much as those of two or more others together."""
    counts: dict[object, float] = defaultdict(float)
    for label, band in zip(labels, bands, strict=True):
        counts[label] += band.count
    *parts, (whole, total) = sorted(counts.items(), key=lambda item: item[1])
    adds_up = len(parts) > 1 and abs(sum(count for _, count in parts) / total - 1) < 0.01
    return whole if adds_up else None


class BandReader:
    """Reads one table. `rows` keeps the account of its rows, and its notes and warnings."""

    def __init__(self, query: Query, options: TableFile, keys: BandKeys) -> None:
        self.options, self.keys = options, keys
        self.columns, self.figures = keys.columns(options), keys.figures(options)
        self.label = self.columns.get("band") or self.columns["above"]
        self.group = keys.group_column(options)
        self.segment = keys.segment_column(options)
        names = list(dict.fromkeys(self.figures.values()))
        self.rows = short_table(query, options, self.label, names, self.group, self.segment)
        self.value_key = next((key for key in (keys.value, keys.mean) if key in self.figures), None)
        self.count_unit = 0.0
        """The unit to which the counts are rounded."""
        self.scales: amounts.Scales = {}

    def _drop_remarks(self) -> None:
        rows = self.rows
        is_blank = pl.select(
            pl.all_horizontal(rows.cells[n].is_null() for n in rows.amounts)
        ).to_series()
        if self.options.band_limits:
            bands = lettered_bands(rows.text(self.label).drop_nulls(), self.options.band_limits)
            is_band = [bool(bands.get(cell)) for cell in rows.text(self.label)]
            is_blank &= ~pl.Series(is_band, dtype=pl.Boolean)
        elif self.options.up_to is None:
            is_band = [bool(c and len(c) < 50 and band_of(c)) for c in rows.text(self.label)]
            is_blank &= ~pl.Series(is_band, dtype=pl.Boolean)
        else:
            is_blank &= rows.cells[self.options.up_to].is_null()
        rows.drop(is_blank, "holding only a remark")

    def _labelled_totals(self) -> list[bool]:
        rows = self.rows
        found = [False] * rows.lines.len()
        for name in {*self.columns.values(), *self.options.sum_over} - {*rows.amounts}:
            marked = [is_total(cell) for cell in rows.cells[name]]
            if not all(marked):
                found = [one or other for one, other in zip(found, marked, strict=True)]
        return found

    def _warn_of_small_totals(self, counts: Sequence[Figure]) -> None:
        """A group or area that is smaller than another may only be named like a total."""
        for name in filter(None, (self.group, self.segment, *self.options.sum_over)):
            sizes: dict[object, float] = defaultdict(float)
            for cell, figure, label in zip(
                self.rows.cells[name], counts, self.rows.cells[self.label], strict=True
            ):
                if figure.amount and figure.amount > 0 and not is_total(label):
                    sizes[cell] += figure.amount
            largest = max((n for cell, n in sizes.items() if not is_total(cell)), default=0)
            if small := [cell for cell, n in sizes.items() if is_total(cell) and n < largest]:
                self.rows.table.warnings.append(
                    f"In {name}, '{small[0]}' is left out as a total, although it has fewer "
                    f"{self.keys.count} than another. If it is no total, rename it in the file."
                )

    def _labelled(self, name: str | None) -> list[object]:
        if name is None:
            return [None] * self.rows.lines.len()
        labels = self.rows.table.labels.get(name, {})
        return [labels.get(cell, cell) for cell in self.rows.cells[name]]

    def _amount(self, key: str | None, figure: Figure | None, place: str, is_band: bool) -> float:
        if figure is None:
            return math.nan
        is_count = key == self.keys.count
        if figure.amount and self.options.scale.get(key or "", 1) < 0:
            figure = replace(figure, amount=-figure.amount)
        if (figure.amount is None and is_band and is_count) or (figure.amount or 0) < 0:
            found = "blank" if figure.amount is None else "negative"
            advice = "give a figure"
            if key == self.keys.tax:
                advice = f"if all are stored with one sign, data.scale: {{{key}: -1}} reverses it"
            raise InputError(f"{place}: {self.figures[key or '']} is {found}; {advice}.")
        if figure.amount is None or (figure.sign and key == self.value_key):
            return math.nan  # A value that is too small to show tells nothing of the mean.
        return figure.amount

    def _all_rows(self) -> tuple[list[Band], list[Band], list[float]]:
        """The rows that name a band, those that name none, and the count of any grand total."""
        rows, keys = self.rows, self.keys
        self._drop_remarks()
        figures, is_total_row = read_figures(rows), self._labelled_totals()
        counts = figures[self.figures[keys.count]]
        totals = [f.amount for f, total in zip(counts, is_total_row, strict=True) if total]
        self._warn_of_small_totals(counts)
        places = [row for row, total in enumerate(is_total_row) if not total]
        rows.drop(pl.Series(is_total_row, dtype=pl.Boolean), "holding totals")
        groups, *parts = map(self._labelled, (self.group, *self.options.sum_over))
        segments = self._labelled(self.segment)
        sets = list(zip(segments, groups, *parts, strict=True))
        bands, unbanded = list[Band](), list[Band]()
        for row, limits in enumerate(limits_of(rows, self.options, self.label, sets)):
            place = rows.place_of_row(row)
            count, value, tax = (
                self._amount(
                    key,
                    figures[self.figures[key]][places[row]] if key in self.figures else None,
                    place,
                    bool(limits),
                )
                for key in (keys.count, self.value_key or "", keys.tax or "")
            )
            above, up_to = limits or (0, math.inf)
            segment, group, *part = sets[row]
            band = Band(place, above, up_to, count, value, tax, group, tuple(part), segment)
            (bands if limits else unbanded).append(band)
        grand_total = [t for t in totals if t is not None and t >= 0] if len(totals) == 1 else []
        return bands, unbanded, grand_total

    def _is_sum_of(self, row: Band, parts: Sequence[Band]) -> bool:
        """Whether a row is the total of these, in its count and in any value that it has."""
        if not parts or not _adds_up(row.count, [part.count for part in parts], self.count_unit):
            return False
        value = sum(part.value for part in parts)
        if self.value_key == self.keys.mean or not (row.value > 0 and value > 0):
            return True
        return abs(row.value / value - 1) < 0.1

    def _set_aside_unbanded(self, bands: list[Band], unbanded: list[Band]) -> float:
        """Drops the rows with no band. Gives the count in those that are no totals."""
        rows, left_out = self.rows, 0.0
        # If the bands stop short at either end, such a row may be the missing one, misspelt.
        is_complete = min(b.above for b in bands) <= 1 and math.isinf(max(b.up_to for b in bands))
        for row in unbanded:
            own = [band for band in bands if band.series == row.series]
            others = [other for other in unbanded if other is not row]
            if any(self._is_sum_of(row, parts) for parts in (own, bands, bands + others)):
                rows.dropped["holding totals"] += 1
                if not is_complete:
                    rows.table.warnings.append(
                        f"{row.place} names no band, and is taken as a total because the other "
                        "rows add up to about as much. If it is a band, give it limits."
                    )
                continue
            rows.dropped["with no price band"] += 1
            if row.count > 0:
                left_out += row.count
                rows.table.warnings.append(
                    f"{row.place}: {row.count:,.10g} {self.keys.count} have no price band, and are "
                    "left out, with any receipts on them. Give them limits, or select the other "
                    "rows with data.where."
                )
        return left_out

    def _without_zero_band(self, bands: list[Band]) -> list[Band]:
        if free := [band for band in bands if (band.above, band.up_to) == ZERO]:
            self.rows.dropped["with a price of zero"] += len(free)
            count = sum(band.count for band in free if band.count > 0)
            self.rows.table.notes.append(
                f"The {count:,.10g} {self.keys.count} in the band of exactly 0 are left out."
            )
        return [band for band in bands if (band.above, band.up_to) != ZERO]

    def _overlap(self, lower: Band, upper: Band, both: str) -> InputError:
        found = f"{upper.place}: the bands {both} overlap."
        options, keys, figures = self.options, self.keys, list(self.rows.amounts)
        if several := choices(self.rows, options, self.label, figures):
            advice = f"{several} If none includes another, data.sum_over adds them up"
            if keys.group and not self.group:
                advice += f", and data.{keys.group} keeps them apart"
            if keys.segment and not self.segment:
                advice += f". For separate markets, use data.{keys.segment}"
            return InputError(f"{found} {advice}.", "data.where")
        if (upper.above, upper.up_to) == (lower.above, lower.up_to):
            return InputError(f"{found} No column tells them apart; keep one table in the file.")
        return InputError(f"{found} Leave out subtotals with data.where.")

    def _joined(self, bands: list[Band]) -> list[Band]:
        """One set of bands in order. Where 250,000 meets 250,001, the rounder limit is kept."""
        slack = max(self.options.scale.get(role, 1.0) for role in LIMIT_ROLES)
        ordered = sorted(bands, key=lambda band: (band.above, band.up_to))
        for band in ordered:
            if not 0 <= band.above < band.up_to or (band.above == 0 and math.isinf(band.up_to)):
                raise InputError(
                    f"{band.place}: {band.text} is no band: it needs two rising limits."
                )
        for index in range(len(ordered) - 1):
            lower, upper = ordered[index : index + 2]
            both = f"{lower.text} ({lower.place.rpartition(', ')[2]}) and {upper.text}"
            if upper.above < lower.up_to:
                raise self._overlap(lower, upper, both)
            if upper.above - lower.up_to > slack:
                raise InputError(
                    f"{upper.place}: the bands {both} leave a gap. If it is empty, add a band "
                    f"with 0 {self.keys.count}."
                )
            limit = max(lower.up_to, upper.above, key=lambda x: rounding_unit([x], x))
            ordered[index : index + 2] = replace(lower, up_to=limit), replace(upper, above=limit)
        return ordered

    def _check_parts(self, bands: Sequence[Band]) -> None:
        """Refuses to add a whole, such as a country, to its parts."""
        for place, name in enumerate(self.options.sum_over):
            parts = [band.part[place] for band in bands]
            if (whole := _whole_among(parts, bands)) is not None:
                raise InputError(
                    f"in {name}, '{shown(whole)}' has as many {self.keys.count} as all the others "
                    "together, and seems to be their total. Select it, or them, with data.where.",
                    "data.sum_over",
                )
            self.rows.table.notes.append(
                f"The bands are added up over {len(set(parts)):,} values of {name}."
            )
        # One kind of buyer may make half of all sales by chance, so this is no refusal.
        for column, labels in (
            (self.group, [band.group for band in bands]),
            (self.segment, [band.segment for band in bands]),
        ):
            if (whole := _whole_among(labels, bands)) is not None:
                self.rows.table.warnings.append(
                    f"In {column}, '{shown(whole)}' has as many {self.keys.count} as all the "
                    "others together. If it is their total, they count twice: leave it out with "
                    "data.where."
                )

    def _warn_of_running_totals(self, sets: Collection[Sequence[Band]]) -> None:
        """Real counts fall somewhere on the way to the dearest band, but cumulative ones never."""
        name = self.figures[self.keys.count]
        counts = [[band.count for band in own] for own in sets]
        only_rise = all(len(own) > 3 and own == sorted(own) and own[0] < own[-1] for own in counts)
        if only_rise or re.search("[ck]umul", name.lower()):
            self.rows.table.warnings.append(
                f"The counts in {name} may be cumulative, but each is taken as its own band's. If "
                "they are, give the differences between them."
            )

    def as_published(self) -> list[Band]:
        """The bands that hold anything, in whole units, with their means as the table has them."""
        rows, keys = self.rows, self.keys
        bands, unbanded, totals = self._all_rows()
        if not bands:
            advice = "If the bands are lettered, give their limits in data.band_limits."
            raise InputError(f"no row of {rows.file} names a price band. {advice}")
        every = [band.count for band in bands]
        self.count_unit = rounding_unit(every, _COARSEST_COUNT)
        left_out = self._set_aside_unbanded(bands, unbanded)
        rows.table.warnings += [
            f"The bands of {rows.file} add up to {sum(n for n in every if n > 0):,.10g} "
            f"{keys.count}, but its row of totals has {total - left_out:,.10g}. Is a band missing?"
            for total in totals
            if not _adds_up(total - left_out, every, self.count_unit)
        ]
        sets = defaultdict(list)
        for band in self._without_zero_band(bands):
            sets[band.series].append(band)
        ordered = [self._joined(own) for own in sets.values()]
        self._warn_of_running_totals(ordered)
        bands = [band for own in ordered for band in own]
        self.scales = amounts.scales_of(bands, keys, self.options, rows.table)
        self.count_unit *= self.scales.get(keys.count, 1)
        bands = [amounts.scaled(band, keys, self.options, self.scales) for band in bands]
        if not (bands := amounts.with_counts(bands, keys, rows.table)):
            raise InputError(f"{rows.file} holds no {keys.count}.")
        self._check_parts(bands)
        return bands

    def read(self) -> list[Band]:
        """The bands, each with its mean inside it, and with any withheld tax estimated."""
        bands, table, key = self.as_published(), self.rows.table, self.value_key
        if key:
            scale = self.scales.get(key, 1)
            bands = amounts.with_means_inside(bands, key, self.keys, scale, self.count_unit, table)
        if self.keys.tax in self.figures:
            bands = amounts.with_withheld_tax(bands, self.figures[self.keys.tax], table)
        return bands


def pooled(bands: Sequence[Band], name_of: Callable[[object], str], key: str) -> list[Band]:
    """Adds up the equal bands of each group, which `name_of` names. `key` asked for the pooling."""
    equal = defaultdict(list)
    for band in bands:
        equal[name_of(band.group), band.above, band.up_to].append(band)
    sums = []
    for (group, _, _), same in sorted(equal.items()):
        count, value, tax = map(sum, zip(*((b.count, b.value, b.tax) for b in same), strict=True))
        sums.append(replace(same[0], count=count, value=value, tax=tax, group=group, part=()))
    for lower, upper in pairwise(sums):
        if lower.group == upper.group and upper.above < lower.up_to:
            raise InputError(
                f"adds up rows with different bands: {lower.text} ({lower.place}) and "
                f"{upper.text} ({upper.place}). To keep each part on its own bands, name its "
                "column under data.segment for sales, or stock.groups for homes.",
                key,
            )
    if len(sums) > MAX_BANDS:
        raise InputError(
            f"the table has more than {MAX_BANDS} bands, the limit. Select some with data.where."
        )
    return sums
