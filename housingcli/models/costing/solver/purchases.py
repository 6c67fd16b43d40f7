"""What a reform does to single purchases: the example tables, a mover and a first-time buyer."""

from dataclasses import dataclass

import numpy as np

from housingcli.law.schedule import FIRST_TIME, STANDARD, kinds_in
from housingcli.models.costing import equations
from housingcli.models.costing.solver.comparison import Costing, SalesCosting
from housingcli.models.costing.solver.market import Market
from housingcli.models.costing.solver.setup import EXAMPLE_RANKS
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.checks import middle_price
from housingcli.models.costing.spec.sales import Policy, Segment
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.numerics.roots import bracketed_roots
from housingcli.numerics.round_numbers import ROUND_PRICES

_MOVERS_RANK, _FIRST_HOMES_RANK = 0.8, 0.5
"""The quantiles of all prices near which the two example households buy."""


@dataclass(frozen=True)
class Purchases:
    """Sales that do not bunch, as the statute taxes them, by [kind of buyer, example]."""

    price: Array
    """The price under the baseline."""
    old_tax: Array
    new_tax: Array
    """The reform's tax at that same price."""
    buyers_tax_change: Array
    """The change in the part that the buyer hands over, at that same price."""
    price_change: Array
    buyers_cost_change: Array
    sellers_proceeds_change: Array


@dataclass(frozen=True)
class Household:
    """One buyer, as the answer describes her."""

    kind: str
    price: float
    tax_change: float
    """On both sides of a sale, at the same price."""
    buyers_tax_change: float
    cost_change: float
    """In the price and the buyer's tax together."""


@dataclass(frozen=True)
class Examples:
    table: Purchases
    mover: Household
    first_time_buyer: Household
    most_affected: Household | None
    """A buyer of another kind, if the tax of neither of those two changes."""
    segment: Segment
    """The market in which all these purchases are made, which is the largest."""


def _homes_that_fetch(market: Market, wanted: Array) -> Array:
    """The proceeds in the data of the homes that give their sellers `wanted` in the baseline."""

    def miss(log_proceeds: Array) -> Array:
        return np.asarray(
            np.log(market.proceeds(market.homes_at(np.exp(log_proceeds)))[0] / wanted)
        )

    is_unmoved = market.proceeds(market.homes_at(wanted))[0] == wanted
    if is_unmoved.all():
        return wanted
    found = np.exp(bracketed_roots(miss, np.log(wanted) - 5, np.log(wanted) + 5, 1e-12))
    # A price at a threshold belongs to the band below it.
    return np.where(is_unmoved, wanted, found * (1 - 1e-11))


def _purchases(costing: Costing, price: Array, ordinary: int) -> Purchases:
    market = Market(costing.economy, costing.old, costing.new)
    old, new = costing.old.statute.on_price, costing.new.statute.on_price
    kept = price - old.on_seller(price)
    before, after = market.proceeds(market.homes_at(_homes_that_fetch(market, kept[ordinary])))
    proceeds = kept + (after - before)
    new_price = proceeds + costing.new.statute.on_proceeds.on_seller(proceeds)
    is_same = (after == before) & (new.on_seller(price) == old.on_seller(price))
    new_price = np.where(is_same, price, new_price * (1 - 1e-13))
    old_own, new_own = (taxes.whole(price) - taxes.on_seller(price) for taxes in (old, new))
    new_proceeds = new_price - new.on_seller(new_price)
    return Purchases(
        np.broadcast_to(price, kept.shape),
        old.whole(price),
        new.whole(price),
        new_own - old_own,
        new_price - price,
        new_proceeds + new.whole(new_price) - price - old_own,
        new_proceeds - kept,
    )


def _tax_changes(costing: Costing, price: Array) -> Array:
    old, new = (side.statute.on_price.whole(price) for side in (costing.old, costing.new))
    return equations.rate_change(old, new, price)


def _affected_price(costing: Costing, row: int, usual: float) -> float:
    """The usual price, or if this kind's tax does not change there, a round one where it does."""
    density = list(costing.economy.sales.values())[row]
    nodes = density.nodes(density.panels)
    affected = nodes.sales * (_tax_changes(costing, nodes.price)[row] != 0)
    candidates = ROUND_PRICES[_tax_changes(costing, ROUND_PRICES)[row] != 0]
    if usual in candidates or not affected.any():
        return usual
    middle = middle_price(nodes.price, affected)
    nearest = min(candidates, key=lambda price: abs(np.log(price / middle)), default=middle)
    return float(nearest if 0.5 < nearest / middle < 2 else middle)


def _ordinary_kind(costing: Costing, policies: list[Policy]) -> int:
    """The row of the standard buyer, or else of the largest kind that no law singles out."""
    kinds, sales = list(costing.economy.sales), costing.ledger.data_sales.sum(axis=1)
    if STANDARD in kinds:
        return kinds.index(STANDARD)
    named = {kind for own in policies for kind in (*own.buyers, *kinds_in(own.transaction_tax))}
    return max(range(len(kinds)), key=lambda row: (kinds[row] not in named, sales[row]))


def example_purchases(comparison: Comparison[CostingSpec], all_sales: SalesCosting) -> Examples:
    segment = all_sales.segments_by_size[0]
    costing = all_sales.markets[segment]
    policies = [
        spec.policy.in_segment(segment) for spec in (comparison.baseline, comparison.reform)
    ]
    economy, kinds = costing.economy, list(costing.economy.sales)
    table_prices = comparison.baseline.tables.prices
    ordinary = _ordinary_kind(costing, policies)
    usual, first_home = (
        float(economy.round_prices([rank])[0]) for rank in (_MOVERS_RANK, _FIRST_HOMES_RANK)
    )
    first_time = kinds.index(FIRST_TIME) if FIRST_TIME in kinds else ordinary
    most_affected = int(np.abs(costing.ledger.static).sum(axis=1).argmax())
    buyers = [
        (ordinary, _affected_price(costing, ordinary, usual)),
        (first_time, first_home),
        (most_affected, _affected_price(costing, most_affected, first_home)),
    ]
    prices = np.append(
        [at for _, at in buyers], table_prices or economy.round_prices(EXAMPLE_RANKS)
    )
    found = _purchases(costing, prices, ordinary)
    amounts = (found.new_tax - found.old_tax, found.buyers_tax_change, found.buyers_cost_change)
    mover, first, other = (
        Household(kinds[row], price, *(round(float(amount[row, n]), 6) for amount in amounts))
        for n, (row, price) in enumerate(buyers)
    )
    table = Purchases(*(amount[:, len(buyers) :] for amount in vars(found).values()))
    is_needed = other.tax_change and not (mover.tax_change or first.tax_change)
    return Examples(table, mover, first, other if is_needed else None, segment)
