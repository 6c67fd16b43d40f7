"""A long roll, as a selection of its rows that a spec can hold.

Rows are never pooled, since a mean bill hides who gains. They are sorted by group, value and
effective rate, and taken at even steps. The steps are shorter among the dearest homes and in small
groups. The weights are then adjusted to the whole roll's homes and value in each group and
between round values, and bills and bases to their totals in each group.

If the spec's levies have formulas, the homes that meet each condition count as a group too, and the
weights are also adjusted to each levy's total. The columns that formulas use are never rescaled.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from housingcli.data.stock.levy_columns import homes_meeting_conditions, levy_amounts, levy_totals
from housingcli.data.stock.sample import StockSample
from housingcli.numerics import Array, IntArray
from housingcli.parsing.names import name_key

MOST_ROWS = 40_000
"""The most rows that a complete spec holds."""
_ROUND = np.array([1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7.5])
EDGES = np.concatenate([[float(f"{x}e{power}") for x in _ROUND] for power in range(16)])
"""The round values between which the number of homes is kept."""
_CELLS = EDGES.size + 1
_BLOCK = 1 << 18
_ROW_BITS, _RATE_BITS, _VALUE_BITS = 25, 16, 11
_PASSES = 12
Codes = NDArray[np.integer]


def _blocks(size: int) -> Iterator[slice]:
    """Working a block at a time keeps temporary arrays small, and in the processor's cache."""
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def _leading_bits(amounts: Array, fraction_bits: int) -> IntArray:
    """A whole number that rises with the logarithm of each amount, and is far quicker to find."""
    return np.asarray(amounts.view(np.int64) >> (52 - fraction_bits))


def _cells_of(value: Array) -> NDArray[np.uint8]:
    """The number of edges below each value. A table gives it to within one, with no search."""
    lowest = (np.arange(2047 << 4, dtype=np.int64) << 48).view(float)
    first = np.searchsorted(EDGES, lowest).astype(np.uint8)
    next_edge = np.append(EDGES, np.inf)[first]
    cells = np.empty(value.size, np.uint8)
    for block in _blocks(value.size):
        place = _leading_bits(value[block], 4)
        cells[block] = first.take(place) + (value[block] > next_edge.take(place))
    return cells


def _sums(codes: Codes, amounts: Array, size: int) -> Array:
    return np.bincount(codes, amounts, size).astype(float)


def _totals(codes: Codes, size: int, weight: Array, amounts: list[Array]) -> Array:
    """The homes in each group, and then the total of each amount."""
    totals = np.zeros((1 + len(amounts), size))
    for block in _blocks(codes.size):
        own, homes = codes[block].astype(np.intp), weight[block]
        totals[0] += np.bincount(own, homes, size)
        for row, amount in enumerate(amounts, start=1):
            totals[row] += np.bincount(own, homes * amount[block], size)
    return totals


def _order(sample: StockSample, codes: Codes, rows_per_group: float) -> NDArray[np.int32]:
    """The rows by group, value and effective rate. One sort of packed numbers does it."""
    value = sample.columns["value"]
    second = sample.columns.get("tax", sample.columns.get("base"))
    # Each step of value must keep several rows, or their order by rate would do nothing.
    bits = 4 if second is None else int(np.clip(np.log2(rows_per_group) / 2 - 2.5, 0, 4))
    keys = np.empty(value.size, np.uint64)
    for block in _blocks(value.size):
        own = value[block]
        step = _leading_bits(own, bits)
        key = np.clip(step - (1000 << bits), 0, (1 << _VALUE_BITS) - 1)
        key |= codes[block].astype(np.int64) << _VALUE_BITS
        key <<= _RATE_BITS
        if second is None:
            key |= _leading_bits(own, 4 + _RATE_BITS) & ((1 << _RATE_BITS) - 1)
        else:
            rate = _leading_bits(second[block] / own, 11) - (1000 << 11)
            key |= np.clip(rate, 0, (1 << _RATE_BITS) - 1)
        key <<= _ROW_BITS
        key |= np.arange(block.start, block.start + own.size)
        keys[block] = key.view(np.uint64)
    keys.sort()
    keys &= np.uint64((1 << _ROW_BITS) - 1)
    return keys.astype(np.int32)


def _chance_per_home(homes: Array, values: Array) -> Array:
    """By cell of value, how likely a home is to be taken, up to a factor. Most rows go by the
    number of homes, some by value, and some equally to the cells of the dearest tenth, so that the
    thin top is kept whole."""
    is_dear = (homes > 0) & (np.cumsum(homes) > 0.9 * homes.sum())
    equal = is_dear / np.count_nonzero(is_dear)
    shares = 0.6 * homes / homes.sum() + 0.1 * values / values.sum() + 0.3 * equal
    return np.asarray(shares / np.where(homes > 0, homes, 1))


def _selection(order: Codes, size: NDArray[np.float32], most: int) -> tuple[IntArray, Array]:
    """At most so many rows at even steps of `size`, and the chance that each had of being taken."""
    factor, passed, taken = (most - 1) / size.sum(dtype=float), 0.5, []
    for block in _blocks(order.size):
        reached = passed + np.cumsum(np.minimum(size.take(order[block]) * factor, 1), dtype=float)
        steps = np.arange(np.floor(passed) + 1, np.floor(reached[-1]) + 1)
        taken.append(order[block][np.searchsorted(reached, steps)])
        passed = reached[-1]
    rows = np.concatenate(taken).astype(np.int64)
    return rows, np.minimum(size[rows] * factor, 1).astype(float)


def _ratio(target: Array, found: Array) -> Array:
    return np.asarray(np.divide(target, found, out=np.ones(target.size), where=found > 0))


def _tilted(weight: Array, value: Array, codes: Codes, totals: Array) -> Array:
    """Weights that give each group its number of homes, and its mean value as far as they can."""
    size, wanted = totals.shape[1], _ratio(totals[1], totals[0])
    # Weights lean on a capped value, or those of the dearest homes would take all the strain.
    capped = np.minimum(value, 2 * wanted[codes])
    homes, *sums = _totals(codes, size, weight, [value, capped, value * capped])
    mean, centre, product = (_ratio(total, homes) for total in sums)
    gap, covariance = wanted - mean, product - mean * centre
    slope = np.divide(gap, covariance, out=np.zeros(size), where=covariance > 1e-9 * mean**2)
    weight = weight * np.clip(1 + slope[codes] * (capped - centre[codes]), 0.5, 1.5)
    return np.asarray(weight * _ratio(totals[0], _sums(codes, weight, size))[codes])


def _matched(weight: Array, amounts: Array, totals: Array) -> Array:
    """The weights nearest to these that give each row of `amounts` its total, within limits."""
    sizes = np.sqrt((amounts**2) @ weight)
    scaled = amounts[sizes > 0] / sizes[sizes > 0, None]
    gaps = totals[sizes > 0] / sizes[sizes > 0] - scaled @ weight
    slopes = np.linalg.lstsq((scaled * weight) @ scaled.T, gaps, rcond=1e-6)[0]
    return np.asarray(weight * np.clip(1 + slopes @ scaled, 0.5, 1.5))


def _rescaled_roles(sample: StockSample) -> list[str]:
    """The bills and bases whose totals are kept by rescaling them. A formula's column is not."""
    in_formulas = {name_key(use.name.text) for own in sample.statutes for use in own.column_uses}
    roles = [role for role in sample.columns if role.startswith(("tax", "base"))]
    names = {role: role.partition(" ")[2] or sample.base or "" for role in roles}
    return [role for role in roles if role == "tax" or name_key(names[role]) not in in_formulas]


def shortened(sample: StockSample, most: int) -> StockSample:
    """The sample itself, or if it has more than `most` rows a selection that stands for it."""
    value, weight = sample.columns["value"], sample.weights
    if value.size <= most:
        return sample
    summed = ["value", *_rescaled_roles(sample)]
    amounts = [sample.columns[role] for role in summed]
    by_size = sorted(sample.groups.values(), key=lambda groups: len(groups.names))
    groupings: list[tuple[Codes, int]] = [(groups.codes, len(groups.names)) for groups in by_size]
    groupings = groupings or [(np.zeros(value.size, np.uint8), 1)]
    groupings[:0] = [(meets.view(np.uint8), 2) for meets in homes_meeting_conditions(sample)]
    whole_levies = sample.whole_levies or levy_totals(sample)
    totals = [_totals(codes, size, weight, amounts) for codes, size in groupings]
    cells, (finest, count) = _cells_of(value), groupings[-1]
    in_cells = _totals(cells, _CELLS, weight, [value])
    by_cell = _chance_per_home(*in_cells)
    # A third of the rows are shared equally among the groups, so that small ones keep some.
    share = in_cells[0].sum() / len(groupings) / 2
    extra = [share / np.maximum(total[0], 1e-9) / total[0].size for total in totals]
    size = np.empty(value.size, np.float32)
    for block in _blocks(value.size):
        pairs = zip(extra, groupings, strict=True)
        by_group = 1 + sum(own.take(codes[block]) for own, (codes, _) in pairs)
        size[block] = weight[block] * by_cell.take(cells[block]) * by_group
    rows, chance = _selection(_order(sample, finest, most / count), size, most)
    kept = weight[rows] / chance
    selection = sample.reweighted(rows, kept)
    if whole_levies:
        # With the bills among the totals, rescaling them afterwards hardly moves a levy.
        own = [selection.columns[role] for role in summed]
        matched = np.vstack([np.ones(rows.size), *own, levy_amounts(selection)])
        targets = np.append(totals[-1].sum(axis=1), list(whole_levies.values()))
    for _ in range(_PASSES):
        if whole_levies:
            kept = _matched(kept, matched, targets)
        kept = _tilted(kept, value[rows], cells[rows], in_cells)
        for (codes, _), total in zip(groupings, totals, strict=True):
            kept = _tilted(kept, value[rows], codes[rows], total)
    short = replace(selection, weights=kept, whole_levies=whole_levies)
    for place, role in enumerate(summed[1:], start=2):
        amount = short.columns[role]
        for (codes, count), total in list(zip(groupings, totals, strict=True)) * _PASSES:
            found = _sums(codes[rows], kept * amount, count)
            amount *= _ratio(total[place], found)[codes[rows]]
    return replace(short, shortened_from=sample.shortened_from or value.size)
