"""Percentiles of prices, which are a band table without values."""

import math
from itertools import pairwise

import polars as pl

from housingcli.data.cleaning.codes import lenient_numbers
from housingcli.data.formats.table import Query
from housingcli.data.sales.bands import as_sample
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.data.tables.band import Band
from housingcli.data.tables.figures import read_figures
from housingcli.data.tables.layout import choices, short_table
from housingcli.data.text.band_labels import percentile_of
from housingcli.data.text.units import price_unit_warnings
from housingcli.errors import InputError

_MOST_PARTS = 20
"""Ranks that go no higher number quartiles, deciles or twentieths."""


def read_percentiles(query: Query, options: SalesFile) -> Sample:
    names = options.role_columns
    rows = short_table(query, options, names["percentile"], [names["price"]])

    def ranks() -> list[float | None]:
        cells = rows.cells[names["percentile"]].cast(pl.String)
        pairs = zip(lenient_numbers(cells), cells, strict=True)
        return [percentile_of(cell or "") if x is None else x for x, cell in pairs]

    rows.drop(
        pl.Series([rank is None for rank in ranks()], dtype=pl.Boolean), "naming no percentile"
    )
    is_withheld = [bool(figure.sign) for figure in read_figures(rows)[names["price"]]]
    rows.drop(pl.Series(is_withheld, dtype=pl.Boolean), "with a withheld price")
    rows.refuse(rows.cells[names["price"]].is_null(), "with no price")
    rows.refuse(rows.cells[names["price"]] < 0, "with a negative price")
    if "price" not in options.scale:
        rows.table.warnings += price_unit_warnings(names["price"], rows.table.heading)
    found = [rank or 0.0 for rank in ranks()]
    whole = 1 if max(found, default=0) <= 1 else 100
    prices = rows.cells[names["price"]] * options.scale.get("price", 1)
    points = sorted(zip((rank / whole for rank in found), prices, rows.lines, strict=True))
    if len([rank for rank, _, _ in points if 0 < rank < 1]) < 2 or not all(
        0 <= rank <= whole for rank in found
    ):
        raise InputError(f"{rows.file} needs two or more percentiles, each from 0 to 100.")
    if whole == 100 and max(found) <= _MOST_PARTS:
        raise InputError(
            f"the highest percentile in {rows.file} is {max(found):g}. If {names['percentile']} "
            "numbers deciles or the like, write each as a percentile: 10 for the first decile."
        )
    for (rank, _, _), (next_rank, _, line) in pairwise(points):
        if rank == next_rank:
            advice = choices(rows, options, names["percentile"], [names["price"]])
            raise InputError(
                f"{rows.file}, {rows.table.row_word} {line}: the percentile {100 * rank:g} comes "
                f"twice. {advice or 'Select one set with data.where.'}"
            )
    points = ([(0.0, 0.0, 0)] if points[0][0] > 0 else []) + points
    points += [(1.0, math.inf, 0)] if points[-1][0] < 1 else []
    bands = []
    for (low_rank, low, _), (rank, high, line) in pairwise(points):
        place = f"{rows.file}, {rows.table.row_word} {line}"
        if high <= low:
            reason = f"prices must rise with the percentile, but {high:,.10g} follows {low:,.10g}."
            raise InputError(f"{place}: {reason} Of two equal prices, keep one.")
        bands.append(Band(place, low, high, (rank - low_rank) * (options.total_sales or 0)))
    return as_sample(bands, rows, options)
