"""Totals by kind of buyer and band, under a baseline and a reform."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.market import Homes, Market, SalesResponse, Side, Terms
from housingcli.models.costing.solver.quadrature import (
    Sales,
    cut_where_signs_change,
    sales_between,
    smooth_cuts,
)
from housingcli.models.costing.solver.setup import Economy
from housingcli.numerics import Array

_NO_CHANGE = 1e-12
"""A sale whose cost changes by less than this share of its price counts as unaffected."""


def ratio(part: Array, whole: Array) -> Array:
    return np.asarray(part / np.where(whole != 0, whole, np.nan))


class _Sums:
    def summed(self, axis: int | None = None) -> Self:
        """The same amounts, added up. Axis 0 adds up the kinds of buyer, and axis 1 the bands."""
        own = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        sums = {k: v.summed(axis) if isinstance(v, _Sums) else v.sum(axis) for k, v in own.items()}
        return type(self)(**sums)

    @classmethod
    def of_markets(cls, markets: Sequence[Self], rows: Sequence[list[int]], kinds: int) -> Self:
        """Add up separate markets. `rows` places each one's kinds of buyer among all `kinds`."""
        sums: dict[str, Any] = {}
        for name, first in vars(markets[0]).items():
            amounts = [getattr(market, name) for market in markets]
            if isinstance(first, _Sums):
                sums[name] = first.of_markets(amounts, rows, kinds)
                continue
            sums[name] = np.zeros((kinds, first.shape[1]))
            for places, amount in zip(rows, amounts, strict=True):
                sums[name][places] += amount
        return cls(**sums)


@dataclass(frozen=True)
class Totals(_Sums):
    """The sales and revenue under one law."""

    sales: Array
    value: Array
    revenue: Array
    from_sellers: Array
    statute: Array
    """Revenue before anchoring."""
    bunched: Array
    """The sales that close at a notch, although their market price is above it."""

    @property
    def mean_price(self) -> Array:
        return ratio(self.value, self.sales)

    @property
    def average_rate(self) -> Array:
        return ratio(self.revenue, self.value)


@dataclass(frozen=True)
class Ledger(_Sums):
    """What a reform changes. Each array is [kind of buyer, band], until it is summed."""

    old: Totals
    new: Totals
    data_sales: Array
    data_value: Array
    # The four parts of the change in revenue.
    static: Array
    by_sales: Array
    by_prices: Array
    by_bunching: Array
    # Welfare, at the data's prices.
    private_gain: Array
    revenue_at_old_prices: Array
    """The change in revenue, without the tax on a change in prices, which is a transfer."""
    winners: Array
    """The baseline's sales on which the burden of buyer and seller together falls."""
    losers: Array
    # Who pays, on the baseline's sales.
    market_value: Array
    """The value of the baseline's sales at its market prices, as if nobody bunched."""
    repriced: Array
    """Their value at the reform's market prices."""
    tax_change: Array
    price_paid_change: Array
    sellers_tax_change: Array
    pay_more: Array
    pay_less: Array
    cost_more: Array
    cost_less: Array

    @property
    def change(self) -> Array:
        return self.new.revenue - self.old.revenue

    @property
    def net_gain(self) -> Array:
        return self.private_gain + self.revenue_at_old_prices

    @property
    def price_change(self) -> Array:
        """The relative change in the price of the same homes."""
        return ratio(self.repriced, self.market_value) - 1

    @property
    def buyers_cost_change(self) -> Array:
        return self.price_paid_change + self.tax_change - self.sellers_tax_change

    @property
    def sellers_proceeds_change(self) -> Array:
        return self.price_paid_change - self.sellers_tax_change


@dataclass(frozen=True)
class Meeting:
    """The data's sales as they meet a baseline and a reform, by [kind of buyer, home]."""

    market: Market
    sales: Sales
    old: Terms
    new: Terms
    response: SalesResponse

    @property
    def old_sales(self) -> Array:
        return self.sales.count * self.response.baseline

    @property
    def new_sales(self) -> Array:
        return self.sales.count * self.response.reform

    def receipts(self, statute: Statute, price: Array) -> Array:
        return self.sales.receipts(statute.on_price.whole, statute.on_price.unanchored, price)

    def mean_receipts(self, statute: Statute, terms: Terms) -> Array:
        """The receipts from one sale at the prices of `terms`, heaps included."""
        return self.sales.mean(self.receipts(statute, terms.closing_price))

    def mean_sellers_tax(self, statute: Statute, terms: Terms) -> Array:
        taxes, price = statute.on_price, terms.closing_price
        return self.sales.mean(
            self.sales.receipts(taxes.on_seller, taxes.unanchored_on_seller, price)
        )

    def amounts(self, count: Array, terms: Terms, statute: Statute) -> list[Array]:
        """The fields of `Totals`, for so many sales on these terms."""
        return [
            count,
            count * self.sales.mean(terms.closing_price),
            count * self.mean_receipts(statute, terms),
            count * self.mean_sellers_tax(statute, terms),
            count * self.sales.mean(statute.on_price.whole(terms.closing_price)),
            count * self.sales.homes.bunching_share * terms.bunches,
        ]

    def old_amounts(self) -> list[Array]:
        return self.amounts(self.old_sales, self.old, self.market.old.statute)

    def new_amounts(self) -> list[Array]:
        return self.amounts(self.new_sales, self.new, self.market.new.statute)

    def revenues(self) -> tuple[float, float]:
        """The revenue under the baseline and under the reform."""
        return (
            float((self.old_sales * self.mean_receipts(self.market.old.statute, self.old)).sum()),
            float((self.new_sales * self.mean_receipts(self.market.new.statute, self.new)).sum()),
        )

    def static_change(self) -> Array:
        """The change in revenue on the baseline's sales, at the baseline's prices."""
        sides = (self.market.old, self.market.new)
        old, new = (self.mean_receipts(side.statute, self.old) for side in sides)
        return self.change_on_old_sales(old, new)

    def change_on_old_sales(self, old: Array, new: Array) -> Array:
        """Multiply a change in the receipts from one sale by the baseline's sales."""
        price = self.old.market_price
        return self.old_sales * price * equations.rate_change(old, new, price)


def _changes_per_sale(market: Market, homes: Homes, old: Terms, new: Terms) -> Array:
    """The changes whose signs are counted, as shares of the price and as the statute has them:
    the tax paid by each of the two groups, the buyer's whole cost in each, and the burden."""
    amounts = []
    for side, terms in ((market.old, old), (market.new, new)):
        taxes, price = side.statute.on_price, terms.closing_price
        tax = taxes.whole(price)
        amounts.append(np.array([*tax, *(price + tax - taxes.on_seller(price)), terms.burden[0]]))
    changes = (amounts[1] - amounts[0]) / homes.price
    return np.where(np.abs(changes) > _NO_CHANGE, changes, 0.0)


def meet(economy: Economy, old: Side, new: Side, exact_counts: bool = False) -> Meeting:
    """Take the four steps at every home. Exact counts of who pays more need further cuts."""
    market = Market(economy, old, new)

    def changes(proceeds: Array) -> Array:
        homes = market.homes_at(proceeds)
        return _changes_per_sale(market, homes, *market.terms(homes)).reshape(-1, proceeds.size)

    cuts = np.zeros(0)
    if economy.panels.size:  # A register is a sum over single prices, and needs no cuts.
        cuts = smooth_cuts(market)
        if exact_counts:
            cuts = cut_where_signs_change(cuts, changes)
    sales = sales_between(economy, cuts)
    terms = market.terms(sales.homes)
    return Meeting(market, sales, *terms, SalesResponse(market, sales.homes, *terms))


def _parts_of_revenue(year: Meeting) -> dict[str, Array]:
    """The law changes first, then the number of sales, then market prices, and last the heaps."""
    statute, both = year.market.new.statute, (year.old, year.new)
    with_old_heaps, with_new_heaps = (year.mean_receipts(statute, terms) for terms in both)
    at_old_price, at_new_price = (year.receipts(statute, terms.market_price) for terms in both)
    heaps = (with_new_heaps - at_new_price) - (with_old_heaps - at_old_price)
    return {
        "static": year.static_change(),
        "by_sales": (year.new_sales - year.old_sales) * with_old_heaps,
        "by_prices": year.new_sales * (at_new_price - at_old_price),
        "by_bunching": year.new_sales * heaps,
    }


def _welfare(year: Meeting) -> dict[str, Array]:
    both, collected = (year.old, year.new), year.sales.collected
    old_burden, new_burden = (collected(*terms.burden) for terms in both)
    old_cost, new_cost = (collected(*terms.bunching_cost) for terms in both)
    mean_sales = year.sales.count * year.response.mean_on_the_way()
    old_revenue = year.old_sales * (old_burden - old_cost)
    return {
        "private_gain": equations.private_gain(mean_sales, old_burden, new_burden),
        "revenue_at_old_prices": year.new_sales * (new_burden - new_cost) - old_revenue,
    }


def _who_pays(year: Meeting) -> dict[str, Array]:
    market, count, mean = year.market, year.old_sales, year.sales.mean
    old, new = (market.old.statute, year.old), (market.new.statute, year.new)
    changes = _changes_per_sale(market, year.sales.homes, year.old, year.new)
    rises, falls = (changes > 0).astype(float), (changes < 0).astype(float)
    return {
        "market_value": count * year.old.market_price,
        "repriced": count * year.new.market_price,
        "tax_change": count * (year.mean_receipts(*new) - year.mean_receipts(*old)),
        "price_paid_change": count * mean(year.new.closing_price - year.old.closing_price),
        "sellers_tax_change": count * (year.mean_sellers_tax(*new) - year.mean_sellers_tax(*old)),
        "pay_more": count * mean(rises[:2]),
        "pay_less": count * mean(falls[:2]),
        "cost_more": count * mean(rises[2:4]),
        "cost_less": count * mean(falls[2:4]),
        "winners": count * falls[4],
        "losers": count * rises[4],
    }


def tally(economy: Economy, old: Side, new: Side, exact_counts: bool = True) -> Ledger:
    """Add up what a reform changes. A sale stays in the band of its price in the data."""
    year = meet(economy, old, new, exact_counts)
    count, price = year.sales.count, year.sales.homes.price
    kinds, bands = len(count), economy.limits.size - 1
    cell = bands * np.arange(kinds)[:, None] + np.searchsorted(economy.limits[1:-1], price)

    def summed(amount: Array) -> Array:
        sums = np.bincount(cell.ravel(), amount.ravel(), kinds * bands)
        return sums.astype(float).reshape(kinds, bands)

    amounts = {"data_sales": count, "data_value": count * price}
    amounts |= _parts_of_revenue(year) | _welfare(year) | _who_pays(year)
    return Ledger(
        Totals(*map(summed, year.old_amounts())),
        Totals(*map(summed, year.new_amounts())),
        **{name: summed(amount) for name, amount in amounts.items()},
    )
