"""A table of sales by price band, as a sample."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from housingcli.data.cleaning.codes import shown
from housingcli.data.cleaning.rows import Rows
from housingcli.data.formats.dispatch import file_hash
from housingcli.data.formats.table import Query
from housingcli.data.sales import buyers, segments
from housingcli.data.sales.dates import MOST_MONTHS_AT_ONE_LEVEL, years_covered
from housingcli.data.sales.periods import (
    are_fiscal_years,
    is_part_of_a_year,
    is_rolling_year,
    reader_of_periods,
)
from housingcli.data.sales.request import BAND_KEYS, SalesFile
from housingcli.data.sample import Sample
from housingcli.data.tables.band import Band
from housingcli.data.tables.bands import BandReader, pooled
from housingcli.data.text.headers import tidy

_PERIOD = re.compile(r"year|month|quarter|period|date|jahr|monat|année|mois")


def _years_summed(bands: Sequence[Band], rows: Rows, options: SalesFile) -> float:
    """The time that the table covers: a year, unless it is added up over periods."""
    for place, name in enumerate(options.sum_over):
        periods = sorted({shown(band.part[place]) for band in bands})
        dates = reader_of_periods(periods)
        is_period = bool(_PERIOD.search(tidy(name)))
        days = [dates.parse(period) for period in periods]
        are_years = is_rolling_year(name) or (len(periods) > 1 and are_fiscal_years(periods))
        if are_years and len(options.sum_over) == 1:
            if len(periods) > 1:
                rows.table.warnings.append(
                    f"Each of the {len(periods)} values of {name} is taken as a year, and their "
                    "prices are pooled as they are. Choose one with data.where, or state "
                    "data.years."
                )
            return len(periods)
        # Codes of areas, such as 2001 or 36061, can be read as dates too.
        if all(days) and (is_period or not any(map(str.isdecimal, periods))):
            ordinals = [day.toordinal() for day in days if day]
            if len(options.sum_over) == 1 or dates.precision != "year":
                years = years_covered(ordinals, 0, dates.precision, rows.table)
                if 12 * years > MOST_MONTHS_AT_ONE_LEVEL:
                    rows.table.warnings.append(
                        f"The prices of {12 * years:.0f} months are pooled as they are. Choose "
                        "one year with data.where."
                    )
                return years
        if is_period and len(periods) > 1:
            rows.table.warnings.append(
                f"The {len(periods)} values of {name} are added up, and taken as one year. State "
                "the time that they cover in data.years."
            )
    if options.shape == "bands":
        _warn_of_a_short_period(rows, options)
    return 1.0


def _warn_of_a_short_period(rows: Rows, options: SalesFile) -> None:
    for name in options.selecting_columns:
        if name in options.sum_over or name not in rows.cells or not _PERIOD.search(tidy(name)):
            continue
        periods = [shown(cell) for cell in rows.cells[name].drop_nulls().unique()]
        if len(periods) == 1 and is_part_of_a_year(periods[0], name):
            rows.table.warnings.append(
                f"The sales of {name} '{periods[0]}' are taken as those of a whole year. State "
                "the time that they cover in data.years, such as 0.25 for a quarter."
            )


def _by_segment(bands: Sequence[Band], column: str | None) -> dict[str | None, list[Band]]:
    """Divide the bands among their segments, in order. Undivided sales have the segment None."""
    if column is None:
        return {None: list(bands)}
    names = segments.segment_names({band.segment for band in bands}, column)
    divided: dict[str | None, list[Band]] = {name: [] for name in segments.in_order(names.values())}
    for band in bands:
        name = names[band.segment]
        divided[name].append(replace(band, segment=name))
    return divided


def as_sample(bands: Sequence[Band], rows: Rows, options: SalesFile) -> Sample:
    """Equal bands are added up, where `sum_over` or `kinds` pools them."""
    years = options.years or _years_summed(bands, rows, options)
    rows.table.warnings += buyers.unmatched_kinds({band.group for band in bands}, options)
    key = "data.sum_over" if options.sum_over else "data.kinds"
    by_segment = _by_segment(bands, options.segment)
    bands = [
        band
        for market in by_segment.values()
        for band in pooled(market, lambda label: buyers.kind_of(label, options), key)
    ]
    kinds = sorted({str(band.group) for band in bands})
    buyers.check_kinds(kinds, options)
    sales, value, receipts = np.array([(b.count, b.value, b.tax) for b in bands]).T / years
    columns = {
        "buyer": np.array([kinds.index(str(band.group)) for band in bands], dtype=float),
        "above": np.array([band.above for band in bands]),
        "up_to": np.array([b.up_to if math.isfinite(b.up_to) else math.nan for b in bands]),
        "mean_price": value / sales,
        "receipts": receipts,
    }
    names = tuple(name for name in by_segment if name is not None)
    if names:
        columns["segment"] = np.array([names.index(band.segment) for band in bands], dtype=float)
    report = rows.report(file_hash(rows.query))
    return Sample(columns, sales, report, buyers=tuple(kinds), segments=names)


def read_bands(query: Query, options: SalesFile) -> Sample:
    reader = BandReader(query, options, BAND_KEYS)
    return as_sample(reader.read(), reader.rows, options)
