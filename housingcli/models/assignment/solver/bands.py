"""House types grouped by the bands of a tax schedule, at their baseline prices."""

from dataclasses import dataclass

import numpy as np

from housingcli.models.assignment.solver.equilibrium import Equilibrium
from housingcli.numerics import Array, IntArray

FEWEST_TYPES = 5
"""The fewest types in a band. With fewer, its figures move visibly with the number of types."""
_NO_CHANGE = 1e-9


@dataclass(frozen=True)
class Bands:
    above: Array
    place: IntArray
    """Each type's band."""

    @property
    def up_to(self) -> Array:
        return np.append(self.above[1:], np.inf)

    @property
    def types(self) -> IntArray:
        return np.bincount(self.place, minlength=self.above.size)

    def total(self, amounts: Array) -> Array:
        """Each band's sum of an amount, per household of the whole market; NaN for a band with no
        type."""
        sums = np.bincount(self.place, amounts, self.above.size) / self.place.size
        return np.where(self.types > 0, sums, np.nan)

    def mean(self, amounts: Array) -> Array:
        return np.asarray(self.total(amounts) * self.place.size / np.maximum(self.types, 1))

    def change(self, old: Array, new: Array) -> Array:
        return np.asarray(self.total(new) / self.total(old) - 1)


def find_bands(baseline: Equilibrium, *others: Equilibrium) -> Bands | None:
    """The bands between the thresholds of every law that is compared, or None if all taxes are
    flat."""
    above = np.unique(
        np.concatenate([side.taxes.statute.thresholds for side in (baseline, *others)])
    )
    if above.size < 2:
        return None
    return Bands(above, np.searchsorted(above, baseline.prices * (1 - 1e-12)) - 1)


def rate_changes(bands: Bands, old: Equilibrium, new: Equilibrium) -> Array:
    """The change in each band's average rate at the old prices. A band with no type is measured
    just inside its threshold."""
    empty = bands.types == 0
    inside = np.minimum(1.25 * bands.above, 0.5 * (bands.above + bands.up_to))
    inside[0] = 0.5 * bands.above[1]

    def extra(prices: Array) -> Array:
        return new.taxes.statute(prices * (1 - 1e-12)) - old.taxes.statute(prices * (1 - 1e-12))

    changes = np.where(
        empty, extra(inside) / inside, bands.total(extra(old.prices)) / bands.total(old.prices)
    )
    return np.where(np.abs(changes) > _NO_CHANGE, changes, 0.0)


def hardest_hit(bands: Bands, changes: Array) -> int | None:
    """The band whose average rate changes most, among those with a type if any of them changes."""
    sizes = np.abs(changes)
    if np.ptp(changes) <= _NO_CHANGE:
        return None
    occupied = sizes * (bands.types > 0)
    return int(np.argmax(occupied)) if occupied.any() else int(np.argmax(sizes > 0))
