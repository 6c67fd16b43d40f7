"""Each kind of buyer's share of the sales at any price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.density import Density
from housingcli.numerics import Array

_CELLS_A_DECADE = 20


@dataclass(frozen=True)
class Shares:
    """Between two edges, each kind's density is a sum of powers of the price.

    Most kinds have one term. A kind that is both in the data and assumed has more.
    """

    edges: Array
    """Rising prices. The first interval lies below the first, and the last above the last."""
    level: Array
    """The log of each term at a price of one, by [term, kind, interval]."""
    power: Array

    def __call__(self, price: Array) -> Array:
        if self.level.shape[1] == 1:
            return np.ones((1, price.size))
        interval = np.searchsorted(self.edges, price)
        log_density = self.level[..., interval] + self.power[..., interval] * np.log(price)
        density = np.exp(log_density - log_density.max(axis=(0, 1))).sum(axis=0)
        return np.asarray(density / density.sum(axis=0))

    def inflated(self, factor: float) -> "Shares":
        level = self.level - self.power * np.log(factor)
        return replace(self, edges=self.edges * factor, level=level)


def _without_gaps(edges: Array, level: Array, power: Array) -> Shares:
    """An interval with no sales takes the shares of the nearest sales above it, or else below."""
    sold = np.flatnonzero(np.isfinite(level).any(axis=(0, 1)))
    own = np.arange(edges.size + 1)
    nearest = sold[np.minimum(np.searchsorted(sold, own), sold.size - 1)]
    border = np.log(
        edges[np.clip(np.where(nearest > own, nearest - 1, nearest), 0, edges.size - 1)]
    )
    level, power, is_gap = level[..., nearest], power[..., nearest], nearest != own
    return Shares(edges, level + power * border * is_gap, power * ~is_gap)


def shares_in_bands(kinds: Sequence[Density]) -> Shares:
    """In a band table, the shares are those of the densities at each price."""
    limits = np.unique(np.concatenate([density.cells[:, :2].ravel() for density in kinds]))
    middles = np.concatenate([limits[:1] - 1, (limits[:-1] + limits[1:]) / 2, limits[-1:] + 1])
    terms = []
    for density in kinds:
        low, high, power, sales, _ = density.cells.T
        level = np.log(np.maximum(sales, 1e-300)) - equations.log_mass(power, high - low)
        start, end = density.spans
        covers = (start[:, None] < middles) & (middles < end[:, None])
        terms.append((covers, level - power * low, power))
    depth = max(int(covers.sum(axis=0).max()) for covers, _, _ in terms)
    shape = (depth, len(kinds), middles.size)
    levels, powers = np.full(shape, -np.inf), np.zeros(shape)
    for kind, (covers, level, power) in enumerate(terms):
        cell, interval = np.nonzero(covers)
        term = covers.cumsum(axis=0)[cell, interval] - 1
        levels[term, kind, interval], powers[term, kind, interval] = level[cell], power[cell]
    return _without_gaps(np.exp(limits), levels, powers)


def shares_in_register(kinds: Sequence[Density], steps: Array) -> Shares:
    """In a register most prices have one buyer, so the shares are pooled in cells of 12% in price.

    The cells are also cut at `steps`, the prices at which an assumed share changes.
    """
    ranks = _CELLS_A_DECADE * np.log10(np.concatenate([kind.points[:, 0] for kind in kinds]))
    cells = np.arange(np.floor(ranks.min()) - 1, np.ceil(ranks.max()) + 1)
    edges = np.union1d(10 ** (cells / _CELLS_A_DECADE), steps[steps > 0])
    sales = np.array(
        [
            np.bincount(np.searchsorted(edges, price), count, edges.size + 1)
            for price, count in (kind.points[:, :2].T for kind in kinds)
        ],
        dtype=float,
    )
    level = np.log(sales, np.full(sales.shape, -np.inf), where=sales > 0)[None]
    return _without_gaps(edges, level, np.zeros(level.shape))
