"""A tax that is piecewise linear in the price, and may jump."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from housingcli.numerics import Array, IntArray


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
        has_steps = self.jumps.any() or self.amounts[0]
        return not has_steps and bool(np.all(self.rates == self.rates[0]))

    @property
    def is_zero(self) -> bool:
        return not (self.amounts.any() or self.rates.any())

    def __call__(self, price: ArrayLike) -> Array:
        prices = np.asarray(price, dtype=float)
        band = np.maximum(np.searchsorted(self.thresholds, prices) - 1, 0)
        return np.asarray(self.amounts[band] + self.rates[band] * (prices - self.thresholds[band]))

    def just_above(self, price: float) -> tuple[float, float]:
        """The tax and its marginal rate just above a price."""
        band = np.searchsorted(self.thresholds, price, side="right") - 1
        rate = float(self.rates[band])
        return float(self.amounts[band] + rate * (price - self.thresholds[band])), rate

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

    def at_least(self, minimum: float) -> "TaxFunction":
        if not minimum:
            return self
        excess = self.less(minimum)
        return TaxFunction(excess.thresholds, excess.amounts + minimum, excess.rates)

    def with_allowance(self, allowance: float) -> "TaxFunction":
        """This tax on the price less an allowance, and none on a price within it."""
        if not allowance:
            return self
        parts = (self._on_the_same_side(self.thresholds + allowance), self.amounts, self.rates)
        return TaxFunction(*(np.append(0.0, part) for part in parts))

    def scaled(self, factor: float) -> "TaxFunction":
        return TaxFunction(self.thresholds, self.amounts * factor, self.rates * factor)

    def indexed(self, factor: float) -> "TaxFunction":
        """Return the tax k T(x / k), whose thresholds and amounts are `factor` times these."""
        tax = self.with_room_for_rounding()
        return TaxFunction(tax.thresholds * factor, tax.amounts * factor, tax.rates)

    def of_multiple(self, factor: float) -> "TaxFunction":
        """This tax on `factor` times the price, as a function of the price."""
        if factor == 1:
            return self
        thresholds = self._on_the_same_side(self.thresholds / factor)
        return TaxFunction(thresholds, self.amounts, self.rates * factor)

    @property
    def _holds_its_start(self) -> Array:
        """Whether each band starts at a round price and includes it.

        The threshold is then the next number below that price, a gap that arithmetic would close.
        """
        starts_at = np.nextafter(self.thresholds, np.inf)
        return np.asarray(starts_at == np.round(starts_at, 4))

    def _on_the_same_side(self, moved: Array) -> Array:
        """Round thresholds that have moved, so that a price at one stays on its side of it."""
        rounded = np.round(moved, 7)
        return np.where(self._holds_its_start, np.nextafter(rounded, 0), rounded)

    @property
    def jumps(self) -> Array:
        """The notch at each threshold; zero where the tax is continuous up to rounding."""
        jumps = self.amounts - self(self.thresholds)
        rounding = 1e-12 * np.abs(self.amounts) + 1e-15 * self.thresholds
        return np.where(np.abs(jumps) > rounding, jumps, 0.0)

    @property
    def fingerprint(self) -> bytes:
        """A key that is equal for two taxes with the same bands."""
        return self._rows().tobytes()

    def on_net_price(self, on_seller: "TaxFunction | None" = None) -> "TaxFunction":
        """This tax, restated as a function of what the seller keeps after the tax `on_seller`.
        By default the seller pays this tax itself.

        Prices just past a notch leave the seller less than the threshold does, so they drop out.
        """
        if on_seller is None:
            tax = seller = self
        else:
            tax, seller = self._cut_at(on_seller.thresholds), on_seller._cut_at(self.thresholds)
        limits = tax.thresholds[1:]
        starts = seller.thresholds - seller.amounts
        ends = np.append(limits - (on_seller or self)(limits), np.inf)
        reached = np.append(0.0, np.maximum.accumulate(ends)[:-1])
        rates = tax.rates / (1 - seller.rates)
        used = ends > reached
        return TaxFunction(
            reached[used], (tax.amounts + rates * (reached - starts))[used], rates[used]
        )

    def with_room_for_rounding(self) -> "TaxFunction":
        """The same tax, but a band that starts at a round price and holds it starts lower."""
        shift = 1e-11 * self.thresholds * self._holds_its_start
        return TaxFunction(self.thresholds - shift, self.amounts - self.rates * shift, self.rates)

    def prices_leaving(self, net: Array) -> Array:
        """Every price that leaves one of these amounts after this tax. A notch can give two."""
        prices = self.thresholds + (net[:, None] - self.thresholds + self.amounts) / (
            1 - self.rates
        )
        ends = np.append(self.thresholds[1:], np.inf)
        return np.asarray(prices[(prices > self.thresholds) & (prices <= ends)])


@dataclass(frozen=True)
class TaxTable:
    """Several taxes on one set of thresholds, a row each, to be evaluated together.

    Prices are one row for all the taxes, or have the taxes along their last axis but one.
    """

    thresholds: Array
    amounts: Array
    rates: Array
    jumps: Array

    @staticmethod
    def of(taxes: Sequence[TaxFunction], thresholds: Array) -> "TaxTable":
        """The table of these taxes. `thresholds` must include all of theirs."""
        amounts, rates, jumps = np.zeros((3, len(taxes), thresholds.size))
        for row, tax in enumerate(taxes):
            if not tax.is_zero:
                cut = tax._cut_at(thresholds)
                amounts[row], rates[row] = cut.amounts, cut.rates
                jumps[row, np.searchsorted(thresholds, tax.thresholds)] = tax.jumps
        return TaxTable(thresholds, amounts, rates, jumps)

    @cached_property
    def _is_zero(self) -> bool:
        return not (self.amounts.any() or self.rates.any())

    @cached_property
    def _row_starts(self) -> IntArray:
        return np.arange(0, self.amounts.size, self.thresholds.size)[:, None]

    def _band(self, price: Array) -> IntArray:
        return np.searchsorted(self.thresholds[1:], price)

    def _zeros(self, price: Array | IntArray) -> Array:
        return np.zeros(np.broadcast_shapes(self._row_starts.shape, price.shape))

    def __call__(self, price: Array) -> Array:
        if self._is_zero:
            return self._zeros(price)
        band = self._band(price)
        cell = self._row_starts + band
        return self.amounts.take(cell) + self.rates.take(cell) * (price - self.thresholds[band])

    def jumps_below(self, price: Array) -> Array:
        """The sum of the jumps that each price has passed."""
        if self._is_zero:
            return self._zeros(price)
        return self.jumps.cumsum(axis=1).take(self._row_starts + self._band(price))

    def notch_below(self, price: Array) -> IntArray:
        """The place among the thresholds of the nearest notch below each price, or else zero."""
        notches = np.where(self.jumps > 0, np.arange(self.thresholds.size), 0)
        return np.maximum.accumulate(notches, axis=1).take(self._row_starts + self._band(price))

    def jump_at(self, place: IntArray) -> Array:
        return self.jumps.take(self._row_starts + place)

    def crossings(self, other: "TaxTable") -> Array:
        """The prices between thresholds at which a tax equals that in the other table's row."""
        starts = np.union1d(self.thresholds, other.thresholds)
        ends = np.append(starts[1:], 1e3 * starts[-1] + 1e9)
        first, last = (starts + (ends - starts) * share for share in (1e-12, 1 - 1e-12))
        at_first, at_last = self(first) - other(first), self(last) - other(last)
        row, band = np.nonzero(at_first * at_last < 0)
        share = at_first[row, band] / (at_first - at_last)[row, band]
        return np.asarray(first[band] + share * (last - first)[band])
