"""A register, made short enough for a spec without changing what any known law raises on it.

Sales at a round price or at a threshold keep their price. Those between two such prices are put at
their mean. A tax is linear there, so its yield is exact, and a response errs in the second order.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.costing.solver.heaps import ALL_READY, bunched_rows, unbunched_rows
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.setup import BAND_RANKS, EXAMPLE_RANKS
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import steps_of
from housingcli.models.costing.spec.sales import MAX_PRICES, Policy, Prices, Segment
from housingcli.numerics import Array
from housingcli.numerics.round_numbers import round_quantiles

_KEPT_WHOLE = 4_000
"""A register with no more different prices than this is kept as it is. Its segments share
that number, and the limit on prices."""
_NO_WEIGHT = 1e-12
"""The weight of a row in a segment that a draw of the bootstrap has missed altogether."""

_Cell = tuple[Segment, str]
"""A segment, and a kind of buyer in it."""
PricesBySegment = dict[Segment, dict[str, Prices]]


def _policies(spec: CostingSpec) -> Iterator[Policy]:
    yield spec.policy
    for name in spec.reforms:
        with suppress(InputError):  # a faulty reform is refused when it is run
            yield from (side.policy for side in spec.sides_of(name))


def _thresholds(spec: CostingSpec, policies: list[Policy], kinds: list[str]) -> Array:
    """The prices at which any law in the spec bends or jumps, or a share or a table's band ends."""
    taxes = [tax for p in policies for tax in Statute.of(p, kinds).taxes.values()]
    shares = [s.above for p in spec.parameters.buyer_shares.values() for s in steps_of(p.share)]
    # Rounding undoes the hair below a threshold that is 'at or above'.
    found = np.concatenate([shares, spec.tables.bands, *(tax.thresholds for tax in taxes)])
    reach = spec.parameters.bunching.reach
    return np.round(np.concatenate([found, *(t.thresholds + reach * t.jumps for t in taxes)]), 4)


def _round_prices(prices: Array, digits: int) -> Array:
    """Every price with so many significant digits, over the range of `prices`."""
    powers = range(int(np.log10(prices.min())) - digits, int(np.log10(prices.max())) - digits + 3)
    leading = np.arange(10 ** (digits - 1), 10**digits, dtype=float)
    return np.concatenate([leading * 10.0**n if n > 0 else leading / 10.0**-n for n in powers])


def _pooled(prices: Array, sales: Array, limits: Array) -> tuple[Array, Array]:
    """The mean price and the sales at each limit and between them. `prices` must be rising."""
    cuts = [np.searchsorted(prices, limits, "left"), np.searchsorted(prices, limits, "right")]
    starts = np.unique(np.concatenate([[0], *cuts, [prices.size]]))
    count, value = (np.add.reduceat(amount, starts[:-1]) for amount in (sales, sales * prices))
    used = count > 0
    lowest, highest = prices[starts[:-1]][used], prices[starts[1:] - 1][used]
    return np.clip(value[used] / count[used], lowest, highest), count[used]


def _rows_by_cell(sample: Sample) -> dict[_Cell, slice]:
    """Find each cell's rows. A register is in order of segment, kind and original price."""
    cells = list(product(sample.segments or [None], sample.buyers))
    cell_of_row = sample.columns["buyer"]
    if sample.segments:
        cell_of_row = cell_of_row + len(sample.buyers) * sample.columns["segment"]
    ends = np.searchsorted(cell_of_row, np.arange(len(cells) + 1.0))
    spans = zip(cells, ends, ends[1:], strict=False)
    return {cell: slice(start, end) for cell, start, end in spans if end > start}


def _weights(sample: Sample) -> Array:
    """Return the rows' weights. A segment with none keeps a trace, so that the law can still name
    it and every draw of the bootstrap has the same tables."""
    if not sample.segments:
        return sample.weights
    segment = sample.columns["segment"].astype(int)
    is_missed = np.bincount(segment, sample.weights) == 0
    return np.where(is_missed[segment], _NO_WEIGHT, sample.weights)


def _in_base_year(sample: Sample, rows: slice, sales: Array) -> tuple[Array, Array]:
    """These rows at the base year's prices, in rising order, with their sales."""
    price = sample.columns["price"][rows]
    if "price_index" not in sample.columns:
        return price, sales
    # Rounding keeps the error of a division from lifting a price over a threshold.
    price = np.round(price / sample.columns["price_index"][rows], 6)
    order = np.argsort(price, kind="stable")
    return price[order], sales[order]


def original_prices(spec: CostingSpec, sample: Sample) -> PricesBySegment:
    """The register at its original prices."""
    price = sample.columns["price"]
    weights = _weights(sample)
    sold = {cell: (price[rows], weights[rows]) for cell, rows in _rows_by_cell(sample).items()}
    return _shortened(spec, sold)


def indexed_prices(spec: CostingSpec, sample: Sample) -> PricesBySegment:
    """The register at the base year's prices. Its heaps are undone first, since indexing would
    carry them away from the thresholds that caused them, and are then made again."""
    bunching = spec.parameters.bunching
    weights = _weights(sample)
    sold = {}
    for (segment, kind), rows in _rows_by_cell(sample).items():
        levy = Statute.of(spec.policy.in_segment(segment), [kind]).levies[kind]
        unbunched = unbunched_rows(sample.columns["price"][rows], weights[rows], levy, bunching)
        price, sales = _in_base_year(sample, rows, unbunched.sales)
        if unbunched.readiness is not ALL_READY:
            price, sales = bunched_rows(price, sales, levy, bunching.share, unbunched.readiness)
            order = np.argsort(price, kind="stable")
            price, sales = price[order], sales[order]
        sold[segment, kind] = price, sales
    return _shortened(spec, sold)


def _choices_of_limits(
    spec: CostingSpec, sold: dict[_Cell, tuple[Array, Array]]
) -> Iterator[dict[Segment, Array]]:
    """Yield the prices that each segment keeps, from the finest choice to the coarsest."""
    prices = [price for price, _ in sold.values()]
    segments = dict.fromkeys(segment for segment, _ in sold)
    if sum(price.size for price in prices) <= _KEPT_WHOLE:
        yield dict.fromkeys(segments, np.unique(np.concatenate(prices)))
        return
    ends = np.array([price[place] for price in prices for place in (0, -1)])
    kinds = [*(kind for _, kind in sold), *spec.parameters.buyer_shares]
    policies = list(_policies(spec))
    thresholds = {
        segment: _thresholds(spec, [policy.in_segment(segment) for policy in policies], kinds)
        for segment in segments
    }
    for digits in (3, 2, 1):
        round_prices = _round_prices(ends, digits)
        yield {segment: np.union1d(round_prices, thresholds[segment]) for segment in segments}


def _shortened(spec: CostingSpec, sold: dict[_Cell, tuple[Array, Array]]) -> PricesBySegment:
    for limits in _choices_of_limits(spec, sold):
        pooled = {
            (segment, kind): _pooled(price, sales, limits[segment])
            for (segment, kind), (price, sales) in sold.items()
            if sales.any()
        }
        if sum(sales.size for _, sales in pooled.values()) <= MAX_PRICES:
            break
    by_segment: PricesBySegment = {}
    for (segment, kind), (price, sales) in pooled.items():
        prices = Prices(price=price.tolist(), sales=sales.tolist())
        by_segment.setdefault(segment, {})[kind] = prices
    return by_segment


def table_rows(spec: CostingSpec, sample: Sample) -> dict[str, list[float]]:
    """The `tables` that the spec leaves out. They ignore weights, so bootstrap draws share them."""
    assert sample.repeats is not None
    pooled = []
    for own in _rows_by_cell(sample).values():
        price, repeats = _in_base_year(sample, own, sample.repeats[own].astype(float))
        if price.size:
            pooled.append(_pooled(price, repeats, _round_prices(price, 2)))
    prices, rows = np.hstack(pooled)
    wanted = {"bands": BAND_RANKS, "prices": EXAMPLE_RANKS}
    absent = [key for key, stated in spec.tables if not stated]
    return {key: round_quantiles(prices, rows, wanted[key]).tolist() for key in absent}
