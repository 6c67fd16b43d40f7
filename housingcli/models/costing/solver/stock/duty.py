"""The duty on a sale of each home: the mean over the kinds of buyer who buy at its value."""

from dataclasses import dataclass

import numpy as np

from housingcli.law.schedule import STANDARD
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.responses import Responses
from housingcli.numerics import Array, IntArray


@dataclass(frozen=True)
class BandedTax:
    """A tax that has one schedule for each band of homes. Arrays are [band, threshold]."""

    thresholds: Array
    amounts: Array
    rates: Array
    band: IntArray
    """The band of each home, which stays that of its value whatever its price."""

    def __call__(self, price: Array) -> Array:
        piece = np.searchsorted(self.thresholds[1:], price)
        cell = self.band * self.thresholds.size + piece
        return self.amounts.take(cell) + self.rates.take(cell) * (price - self.thresholds[piece])

    def just_above(self, price: float) -> tuple[Array, Array]:
        """Each home's tax and marginal rate just above one price."""
        piece = np.searchsorted(self.thresholds, price, side="right") - 1
        rates = self.rates[:, piece]
        amounts = self.amounts[:, piece] + rates * (price - self.thresholds[piece])
        return amounts[self.band], rates[self.band]


@dataclass(frozen=True)
class Duty:
    paid: BandedTax
    """Both sides' tax, anchored to receipts."""
    on_buyer: BandedTax
    statutory: BandedTax


@dataclass(frozen=True)
class Buyers:
    """Who buys the homes. `shares` and `anchor` are [kind of buyer, band]."""

    kinds: list[str]
    shares: Array
    anchor: Array
    band: IntArray

    @staticmethod
    def all_standard(rows: int) -> "Buyers":
        return Buyers([STANDARD], np.ones((1, 1)), np.ones((1, 1)), np.zeros(rows, np.int64))

    def duty(self, statute: Statute) -> Duty:
        taxes = statute.on_price
        tables = (taxes.whole, taxes.on_seller, taxes.unanchored, taxes.unanchored_on_seller)
        whole, seller, in_full, seller_in_full = (np.array([t.amounts, t.rates]) for t in tables)
        anchored, rest = (self.shares * self.anchor).T, (self.shares * (1 - self.anchor)).T
        means = (
            anchored @ whole + rest @ in_full,
            anchored @ (whole - seller) + rest @ (in_full - seller_in_full),
            self.shares.T @ whole,
        )
        return Duty(*(BandedTax(taxes.whole.thresholds, x[0], x[1], self.band) for x in means))

    def sales_response(self, responses: Responses, value: Array) -> Array:
        by_kind = responses.sales[:, np.searchsorted(responses.above, value) - 1]
        return np.asarray((self.shares[:, self.band] * by_kind).sum(axis=0))
