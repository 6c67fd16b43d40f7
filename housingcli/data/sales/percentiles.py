"""Percentiles of prices, which are a band table without values."""

import math
from itertools import pairwise

import polars as pl

from housingcli.data.cleaning.codes import lenient_numbers
from housingcli.data.formats.table import Query
from housingcli.data.sales.bands import BandRow, as_sample, short_table
from housingcli.data.sales.labels import percentile_of
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.errors import InputError


def read_percentiles(query: Query, options: SalesFile) -> Sample:
    rows, names = short_table(query, options), options.columns

    def ranks() -> list[float | None]:
        cells = rows.cells[names["percentile"]].cast(pl.String)
        pairs = zip(lenient_numbers(cells), cells, strict=True)
        return [percentile_of(cell or "") if x is None else x for x, cell in pairs]

    rows.drop(
        pl.Series([rank is None for rank in ranks()], dtype=pl.Boolean),
        "naming no percentile",
        True,
    )
    rows.cells |= rows.numbers([names["price"]])
    rows.drop(rows.cells[names["price"]].is_null(), "with no price")
    rows.drop(rows.cells[names["price"]] < 0, "with a negative price")
    found = [rank or 0.0 for rank in ranks()]
    whole = 1 if max(found, default=0) <= 1 else 100
    prices = rows.cells[names["price"]] * options.scale.get("price", 1)
    points = sorted(zip((rank / whole for rank in found), prices, rows.lines, strict=True))
    if len([rank for rank, _, _ in points if 0 < rank < 1]) < 2 or not all(
        0 <= rank <= whole for rank in found
    ):
        raise InputError(f"{rows.file} needs two or more percentiles, each from 0 to 100.")
    points = ([(0.0, 0.0, 0)] if points[0][0] > 0 else []) + points
    points += [(1.0, math.inf, 0)] if points[-1][0] < 1 else []
    bands = []
    for (low_rank, low, _), (rank, high, line) in pairwise(points):
        place = f"{rows.file}, {rows.table.row_word} {line}"
        if rank == low_rank:
            reason = f"the percentile {100 * rank:g} comes twice. Select one set with data.where."
            raise InputError(f"{place}: {reason}")
        if high <= low:
            reason = f"prices must rise with the percentile, but {high:,.10g} follows {low:,.10g}."
            raise InputError(f"{place}: {reason} Of two equal prices, keep one.")
        bands.append(
            BandRow(place, None, low, high, (rank - low_rank) * (options.total_sales or 0))
        )
    return as_sample(bands, rows, query, options)
