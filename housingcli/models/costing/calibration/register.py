"""A register, made short enough for a spec without changing what any known law raises on it.

Sales at a round price or at a threshold keep their price. Those between two such prices are put at
their mean. A tax is linear there, so its yield is exact, and a response errs in the second order.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.setup import BAND_RANKS, EXAMPLE_RANKS, round_quantiles
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import steps_of
from housingcli.models.costing.spec.sales import MAX_PRICES, Policy, Prices
from housingcli.numerics import Array

_KEPT_WHOLE = 4_000
"""A register with no more different prices than this is kept as it is."""


def _policies(spec: CostingSpec) -> Iterator[Policy]:
    yield spec.policy
    for name in spec.reforms:
        with suppress(InputError):  # a faulty reform is refused when it is run
            yield from (side.policy for side in spec.sides_of(name))


def _thresholds(spec: CostingSpec, kinds: list[str]) -> Array:
    taxes = [tax for p in _policies(spec) for tax in Statute.of(p, kinds).taxes.values()]
    shares = [s.above for p in spec.parameters.buyer_shares.values() for s in steps_of(p.share)]
    found = np.concatenate([shares, spec.tables.bands, *(tax.thresholds for tax in taxes)])
    return np.round(found, 4)  # undoes the hair below a threshold that is 'at or above'


def _round_prices(prices: Array, digits: int) -> Array:
    powers = range(int(np.log10(prices.min())) - digits, int(np.log10(prices.max())) - digits + 3)
    leading = np.arange(10 ** (digits - 1), 10**digits, dtype=float)
    return np.concatenate([leading * 10.0**n if n > 0 else leading / 10.0**-n for n in powers])


def _pooled(prices: Array, sales: Array, limits: Array) -> tuple[Array, Array]:
    """`prices` are in rising order."""
    cuts = [np.searchsorted(prices, limits, "left"), np.searchsorted(prices, limits, "right")]
    starts = np.unique(np.concatenate([[0], *cuts, [prices.size]]))
    count, value = (np.add.reduceat(amount, starts[:-1]) for amount in (sales, sales * prices))
    used = count > 0
    lowest, highest = prices[starts[:-1]][used], prices[starts[1:] - 1][used]
    return np.clip(value[used] / count[used], lowest, highest), count[used]


def _by_kind(sample: Sample, weights: Array) -> dict[str, tuple[Array, Array]]:
    """A register is in order of kind, and then of price."""
    ends = np.searchsorted(sample.columns["buyer"], np.arange(len(sample.buyers) + 1.0))
    rows = zip(sample.buyers, map(slice, ends, ends[1:]), strict=True)
    return {kind: (sample.columns["price"][own], weights[own]) for kind, own in rows}


def prices_by_kind(spec: CostingSpec, sample: Sample) -> dict[str, Prices]:
    price, found = sample.columns["price"], _by_kind(sample, sample.weights)
    choices = [np.unique(price)] if price.size <= _KEPT_WHOLE else []
    if not choices:
        thresholds = _thresholds(spec, [*sample.buyers, *spec.parameters.buyer_shares])
        choices = [np.union1d(_round_prices(price, digits), thresholds) for digits in (3, 2, 1)]
    for limits in choices:
        pooled = {kind: _pooled(*sold, limits) for kind, sold in found.items() if sold[1].any()}
        if sum(sales.size for _, sales in pooled.values()) <= MAX_PRICES:
            break
    return {k: Prices(price=at.tolist(), sales=n.tolist()) for k, (at, n) in pooled.items()}


def table_rows(spec: CostingSpec, sample: Sample) -> dict[str, list[float]]:
    """The `tables` that the spec leaves out. They ignore weights, so bootstrap draws share them."""
    assert sample.repeats is not None
    limits = _round_prices(sample.columns["price"], 2)
    found = _by_kind(sample, sample.repeats.astype(float)).values()
    prices, rows = np.hstack([_pooled(*sold, limits) for sold in found])
    wanted = {"bands": BAND_RANKS, "prices": EXAMPLE_RANKS}
    absent = [key for key, stated in spec.tables if not stated]
    return {key: round_quantiles(prices, rows, wanted[key]).tolist() for key in absent}
