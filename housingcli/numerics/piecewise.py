"""A tax that is piecewise linear in the price, and may jump."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from housingcli.numerics import Array


@dataclass(frozen=True)
class TaxFunction:
    """A tax, which on a price above `thresholds[i]` and up to the next threshold is `amounts[i] +
    rates[i] * (price - thresholds[i])`.

    The first threshold is zero. A price exactly at a threshold belongs to the band below.
    """

    thresholds: Array
    amounts: Array
    rates: Array

    @staticmethod
    def flat(rate: float) -> "TaxFunction":
        return TaxFunction(np.zeros(1), np.zeros(1), np.array([float(rate)]))

    @staticmethod
    def through(prices: Array, amounts: Array) -> "TaxFunction":
        """The tax that is zero up to the first price, joins the points, and then stays level."""
        rates = np.append(np.diff(amounts) / np.diff(prices), 0.0)
        return TaxFunction(*(np.append(0.0, part) for part in (prices, amounts, rates)))

    @property
    def is_flat(self) -> bool:
        return not self.jumps.any() and bool(np.all(self.rates == self.rates[0]))

    def __call__(self, price: ArrayLike) -> Array:
        prices = np.asarray(price, dtype=float)
        band = np.maximum(np.searchsorted(self.thresholds, prices) - 1, 0)
        return np.asarray(self.amounts[band] + self.rates[band] * (prices - self.thresholds[band]))

    def __add__(self, other: "TaxFunction") -> "TaxFunction":
        ours, theirs = self._cut_at(other.thresholds), other._cut_at(self.thresholds)
        return TaxFunction(
            ours.thresholds, ours.amounts + theirs.amounts, ours.rates + theirs.rates
        )

    def _cut_at(self, prices: ArrayLike) -> "TaxFunction":
        """The same tax, with more thresholds."""
        thresholds = np.union1d(self.thresholds, prices)
        band = np.searchsorted(self.thresholds, thresholds, side="right") - 1
        amounts = self.amounts[band] + self.rates[band] * (thresholds - self.thresholds[band])
        return TaxFunction(thresholds, amounts, self.rates[band])

    def until(self, price: float, other: "TaxFunction") -> "TaxFunction":
        """This tax up to and at `price`, and `other` above it."""
        low, high = self._rows(), other._cut_at([price])._rows()
        rows = np.vstack([low[low[:, 0] < price], high[high[:, 0] >= price]])
        return TaxFunction(*rows.T.copy())

    def _rows(self) -> Array:
        return np.column_stack([self.thresholds, self.amounts, self.rates])

    def less(self, rebate: float) -> "TaxFunction":
        """The tax after a rebate, which is never more than the tax."""
        rows = []
        ends = np.append(self.thresholds[1:], np.inf)
        for (start, amount, rate), end in zip(self._rows().tolist(), ends, strict=True):
            rows.append((start, amount - rebate, rate) if amount >= rebate else (start, 0.0, 0.0))
            if amount < rebate and rate > 0 and (used := start + (rebate - amount) / rate) < end:
                rows.append((used, 0.0, rate))
        return TaxFunction(*np.array(rows).T.copy())

    def scaled(self, factor: float) -> "TaxFunction":
        return TaxFunction(self.thresholds, self.amounts * factor, self.rates * factor)

    @property
    def jumps(self) -> Array:
        """The notch at each threshold; zero where the tax is continuous up to rounding."""
        jumps = self.amounts - self(self.thresholds)
        rounding = 1e-12 * np.abs(self.amounts) + 1e-15 * self.thresholds
        return np.where(np.abs(jumps) > rounding, jumps, 0.0)

    def on_net_price(self) -> "TaxFunction":
        """A tax on sellers, restated as a function of what the seller keeps.

        Prices just past a notch leave the seller less than the threshold does, so they drop out.
        """
        starts = self.thresholds - self.amounts
        ends = np.append(self.thresholds[1:] - self(self.thresholds[1:]), np.inf)
        reached = np.append(0.0, np.maximum.accumulate(ends)[:-1])
        rates = self.rates / (1 - self.rates)
        used = ends > reached
        return TaxFunction(
            reached[used], (self.amounts + rates * (reached - starts))[used], rates[used]
        )
