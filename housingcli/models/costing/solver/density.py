"""One kind of buyer's sales by price, and a rule that integrates over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.spec.parameters import ByPrice, steps_of
from housingcli.models.costing.spec.sales import SalesBand
from housingcli.numerics import Array

GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
_TAIL_WIDTH, _TAIL_FALL = 14.0, 40.0
"""An open end is followed this far in log price, or until the log density has fallen so far. The
sales beyond are put at their mean price, so that their number and value are still exact."""


@dataclass(frozen=True)
class Steps:
    """A value that changes in steps with the price. A price at a limit takes the value below."""

    above: Array
    values: Array

    @staticmethod
    def of(by_price: ByPrice) -> "Steps":
        steps = steps_of(by_price)
        return Steps(np.array([s.above for s in steps]), np.array([s.value for s in steps]))

    def __call__(self, price: Array) -> Array:
        return self.values[np.searchsorted(self.above, price) - 1]


@dataclass(frozen=True)
class Nodes:
    """Prices, and the sales that each stands for in a sum."""

    price: Array
    sales: Array
    taxed: Array
    """Sales times their anchor, which is the weight of any anchored amount of tax."""


@dataclass(frozen=True)
class Density:
    """Sales that are spread over ranges of price, and sales at single prices."""

    cells: Array
    """A row for each range: its lowest and highest log price, power, sales and anchor."""
    points: Array
    """A row for each single price: the price, sales and anchor."""

    def __add__(self, other: "Density") -> "Density":
        cells, points = np.vstack([self.cells, other.cells]), np.vstack([self.points, other.points])
        return Density(cells, points)

    @property
    def in_bands(self) -> "Density":
        return Density(self.cells, self.points[:0])

    @property
    def spans(self) -> tuple[Array, Array]:
        """Where each cell starts and ends in log price, with an open band's going on for ever.

        Only an open band leaves a single price beyond the cells.
        """
        low, high = self.cells[:, :2].T
        if not (low.size and self.points.size):
            return low, high
        beyond = np.log(self.points[:, 0])
        return (
            np.where((low == low.min()) & (beyond.min() < low), -np.inf, low),
            np.where((high == high.max()) & (beyond.max() > high), np.inf, high),
        )

    def times(self, share: Steps) -> "Density":
        """A share of these sales, which may differ by price."""
        low, high, power, sales, anchor = self.cells.T
        limits, cells = np.append(np.log(np.maximum(share.above, 1e-300)), np.inf), []
        for first, last, value in zip(limits[:-1], limits[1:], share.values, strict=True):
            start, end = np.maximum(low, first), np.minimum(high, last)
            own = (end > start) & (value > 0)
            mass = equations.log_mass(power[own], (end - start)[own]) + (power * (start - low))[own]
            part = value * np.exp(mass - equations.log_mass(power, high - low)[own])
            cells.append(
                np.column_stack([start[own], end[own], power[own], sales[own] * part, anchor[own]])
            )
        points = self.points.copy()
        points[:, 1] *= share(points[:, 0])
        return Density(np.vstack(cells), points[points[:, 1] > 0])

    def inflated(self, factor: float) -> "Density":
        shift = np.log(factor) * np.array([1, 1, 0, 0, 0])
        return replace(self, cells=self.cells + shift, points=self.points * [factor, 1, 1])

    @cached_property
    def panels(self) -> Array:
        """Limits in log price, so close that the density is nearly a polynomial between them."""
        limits = [
            np.linspace(low, high, 2 + int((high - low) * max(2, abs(power) / 4)))
            for low, high, power, _, _ in self.cells
        ]
        return np.unique(np.concatenate([np.zeros(0), *limits]))

    def cut_at(self, prices: Array) -> Array:
        """The limits of the panels, with more at these prices."""
        if not self.panels.size:
            return self.panels
        cuts = np.log(prices[prices > 0])
        return np.union1d(self.panels, cuts[(cuts > self.panels[0]) & (cuts < self.panels[-1])])

    def nodes(self, limits: Array) -> Nodes:
        """Gauss's rule on each panel between `limits`, followed by the single prices."""
        half = np.diff(limits)[:, None] / 2
        at = (limits[:-1, None] + half * (1 + GAUSS_NODES)).ravel()
        weight = (half * GAUSS_WEIGHTS).ravel()
        low, high, power, sales, anchor = self.cells.T[:, :, None]
        log_density = power * (np.clip(at, low, high) - low) - equations.log_mass(power, high - low)
        by_cell = sales * weight * np.exp(log_density) * ((at > low) & (at <= high))
        price, count, factor = self.points.T
        return Nodes(
            np.append(np.exp(at), price),
            np.append(by_cell.sum(axis=0), count),
            np.append((by_cell * anchor).sum(axis=0), count * factor),
        )


NO_SALES = Density(np.zeros((0, 5)), np.zeros((0, 3)))


def _powers(above: Array, up_to: Array, mean: Array) -> Array:
    """The power that gives each closed band its mean, by bisection. The mean rises with it."""
    width, target = np.log(up_to / above), np.log(mean / above)
    low, high = -1e4 / width, 1e4 / width
    for _ in range(64):
        power = (low + high) / 2
        is_high = equations.log_mass(power + 1, width) - equations.log_mass(power, width) > target
        low, high = np.where(is_high, low, power), np.where(is_high, power, high)
    return np.asarray((low + high) / 2)


def _open_band(limit: float, mean: float, sales: float, anchor: float) -> Density:
    """A band from `limit` down to zero, or up without end, whichever side the mean is on."""
    power = mean / (limit - mean)
    reach = -np.sign(power) * min(_TAIL_WIDTH, _TAIL_FALL / abs(power))
    beyond, ends = np.exp(power * reach), sorted(np.log(limit) + np.array([0, reach]))
    cell = [*ends, power, sales * (1 - beyond), anchor]
    rest = [mean * np.exp(reach), sales * beyond, anchor]
    return Density(np.array([cell]), np.array([rest]))


def band_densities(bands: Sequence[SalesBand], anchors: Sequence[float]) -> list[Density]:
    """For each band, the power density that has its count and its mean."""
    closed = [band for band in bands if band.above > 0 and band.up_to is not None]
    limits = np.array([(b.above, b.up_to, b.mean_price) for b in closed], dtype=float)
    powers, densities = iter(_powers(*limits.reshape(-1, 3).T)), []
    for band, anchor in zip(bands, anchors, strict=True):
        assert band.mean_price is not None
        if band.above > 0 and band.up_to is not None:
            cell = [np.log(band.above), np.log(band.up_to), next(powers), band.sales, anchor]
            densities.append(replace(NO_SALES, cells=np.array([cell])))
        else:
            limit = band.above or band.top
            densities.append(_open_band(limit, band.mean_price, band.sales, anchor))
    return densities
