"""A tax that is piecewise linear in the price, and may jump."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from housingcli.numerics import Array


@dataclass(frozen=True)
class TaxFunction:
    """For a price above `thresholds[i]`: `amounts[i] + rates[i] * (price - thresholds[i])`.

    The first threshold is zero. A price exactly at a threshold belongs to the band below.
    """

    thresholds: Array
    amounts: Array
    rates: Array

    @staticmethod
    def flat(rate: float) -> "TaxFunction":
        return TaxFunction(np.zeros(1), np.zeros(1), np.array([float(rate)]))

    def __call__(self, price: ArrayLike) -> Array:
        prices = np.asarray(price, dtype=float)
        band = np.maximum(np.searchsorted(self.thresholds, prices) - 1, 0)
        return np.asarray(self.amounts[band] + self.rates[band] * (prices - self.thresholds[band]))

    def __add__(self, other: "TaxFunction") -> "TaxFunction":
        thresholds = np.union1d(self.thresholds, other.thresholds)
        amounts, rates = np.zeros(thresholds.size), np.zeros(thresholds.size)
        for part in (self, other):
            band = np.searchsorted(part.thresholds, thresholds, side="right") - 1
            amounts += part.amounts[band] + part.rates[band] * (thresholds - part.thresholds[band])
            rates += part.rates[band]
        return TaxFunction(thresholds, amounts, rates)

    def scaled(self, factor: float) -> "TaxFunction":
        return TaxFunction(self.thresholds, self.amounts * factor, self.rates * factor)

    @property
    def jumps(self) -> Array:
        """The notch at each threshold; zero where the tax is continuous up to rounding."""
        jumps = self.amounts - self(self.thresholds)
        return np.where(np.abs(jumps) > 1e-12 * np.abs(self.amounts), jumps, 0.0)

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
