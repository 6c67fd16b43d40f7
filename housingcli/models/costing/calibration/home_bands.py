"""A table of homes by band, as rows: thin slices of each band, at their mean values."""

import math
from dataclasses import replace

import numpy as np

from housingcli.data.stock.request import COLUMN
from housingcli.data.stock.sample import StockSample
from housingcli.data.stock.shortening import EDGES
from housingcli.errors import InputError
from housingcli.models.costing import equations
from housingcli.models.costing.calibration.curve import guessed_means
from housingcli.models.costing.solver.density import Density, band_densities
from housingcli.models.costing.spec.sales import SalesBand
from housingcli.numerics import Array

_SLICES, _FEWEST_SLICES = 8_000, 12
"""The slices of a whole table, and the fewest of one band."""
_LEAST_TAIL_INDEX = 1.5


def _tail_means(bands: list[SalesBand]) -> list[float]:
    """For a table of the dearest homes: in each band, the number of homes above a value is a power
    of it. The last band continues the power of the one before."""
    homes_above = np.cumsum([band.sales for band in reversed(bands)])[::-1]
    widths = np.log([band.top / band.above for band in bands])
    index = -np.diff(np.log(homes_above)) / widths[:-1]
    index = np.append(index, max(index[-1], _LEAST_TAIL_INDEX))
    widths = np.minimum(widths, 100)
    over_limit = np.exp(equations.log_mass(1 - index, widths) - equations.log_mass(-index, widths))
    return [band.above * float(ratio) for band, ratio in zip(bands, over_limit, strict=True)]


def _is_tail(bands: list[SalesBand]) -> bool:
    """Whether a table starts above zero, at a value from which homes only grow rarer."""
    if len(bands) < 2 or bands[0].above == 0:
        return False
    density = [band.sales / math.log(band.top / band.above) for band in bands]
    return max(density) == density[0]


def _with_means(bands: list[SalesBand]) -> list[SalesBand]:
    if all(band.mean_price is not None for band in bands):
        return bands
    if _is_tail(bands):
        means = _tail_means(bands)
    elif len(bands) >= 3:
        means = guessed_means(bands)
    elif bands[-1].up_to is not None:
        means = [(band.above + band.top) / 2 for band in bands]
    else:
        raise InputError(
            f"has an open band above {bands[-1].above:,.10g}, with too few bands below it to guess "
            "its mean value. Name a column of means under stock.value.",
            "stock.file",
        )
    return [
        band if band.mean_price else band.model_copy(update={"mean_price": mean})
        for band, mean in zip(bands, means, strict=True)
    ]


def _slices(band: SalesBand, density: Density, count: int, cuts: Array) -> tuple[Array, Array]:
    """The mean value and the homes of each slice. No slice straddles one of the `cuts`."""
    low, high, power, homes, _ = density.cells[0]
    steps = np.linspace(0, 1, count + 1)
    # An open band is long, and most of its homes lie near its one limit.
    if band.up_to is None:
        steps = steps**3
    elif band.above == 0:
        steps = 1 - steps**3
    edges = np.union1d(low + (high - low) * steps, cuts[(cuts > low) & (cuts < high)])
    starts, widths = edges[:-1], np.diff(edges)
    starts, widths = starts[widths > 1e-9], widths[widths > 1e-9]
    mass = equations.log_mass(power, widths)
    shares = np.exp(mass + power * (starts - low) - equations.log_mass(power, high - low))
    value = np.exp(starts + equations.log_mass(power + 1, widths) - mass)
    value, weight = (
        np.append(value, density.points[:, 0]),
        np.append(homes * shares, density.points[:, 1]),
    )
    kept = weight > 1e-12 * band.sales
    return value[kept], weight[kept]


def sliced(table: StockSample, thresholds: Array) -> StockSample:
    """Slices are cut at the law's thresholds, and for one set of bands also at round values."""
    columns, size = table.columns, table.weights.size
    sets = np.zeros(size, np.int64) if table.band_sets is None else table.band_sets
    stated = [
        SalesBand.model_construct(
            above=above,
            up_to=None if math.isnan(up_to) else up_to,
            sales=homes,
            mean_price=None if math.isnan(mean) else mean,
        )
        for above, up_to, mean, homes in np.column_stack(
            [columns["above"], columns["up_to"], columns["value"], table.weights]
        ).tolist()
    ]
    starts = np.flatnonzero(np.diff(sets, prepend=-1))
    bands = [
        band
        for start, end in zip(starts, [*starts[1:], size], strict=True)
        for band in _with_means(stated[start:end])
    ]
    cuts = np.log(np.union1d(thresholds[thresholds > 0], EDGES if size < 100 else []))
    count = max(_SLICES // size, _FEWEST_SLICES)
    densities = band_densities(bands, [1.0] * size)
    values, weights = zip(
        *(_slices(band, own, count, cuts) for band, own in zip(bands, densities, strict=True)),
        strict=True,
    )
    rows = np.repeat(np.arange(size), [part.size for part in values])
    found = table.reweighted(rows, np.concatenate(weights))
    of_rows = {role: found.columns[role] for role in columns if role.startswith(("tax", COLUMN))}
    limits = np.unique(columns["above"][sets == np.bincount(sets).argmax()])[1:]
    return replace(
        found,
        columns={"value": np.concatenate(values), **of_rows},
        value_limits=tuple(limits[:: 1 + limits.size // 15].tolist()),
    )
