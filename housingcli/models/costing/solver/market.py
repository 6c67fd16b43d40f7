"""The four steps: the prices, bunching, burdens and sales under a baseline and a reform.

Each law is reached from the law of the data. The steps run on the seller's proceeds, which are the
price unless the seller hands over a tax.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from housingcli.models.costing import equations
from housingcli.models.costing.solver.density import GAUSS_NODES, GAUSS_WEIGHTS
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.responses import LocalResponses, Responses
from housingcli.models.costing.solver.setup import Economy
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxTable

_BESIDE = 1e-10
"""Prices may jump at a knot, so they are looked at this share below it and above it. A home that
is held at a threshold is then safely below it, whatever the rounding."""


@dataclass(frozen=True)
class Side:
    """A baseline or a reform."""

    statute: Statute
    responses: Responses
    """For a baseline, those to the step from the data's law. For a reform, those to the step from
    the baseline. If the two are the same, the baseline has no bearing on the reform's state."""


@dataclass(frozen=True)
class Homes:
    """Homes as the data have them."""

    proceeds: Array
    price: Array
    bunching_share: Array
    """The share of each kind's purchases that bunch when a notch is within reach."""


@dataclass(frozen=True)
class Terms:
    """The terms of sale under one law, by [kind of buyer, home]: the result of steps 1 to 3."""

    market_price: Array
    closing_price: Array
    """For those who never bunch, and for those who may."""
    bunches: NDArray[np.bool_]
    """Whether the market price is within reach of a notch."""
    burden: Array
    """Of the whole tax, and of its unanchored part."""
    bunching_cost: Array
    """The part of each burden that is a real cost, and no revenue."""


def _with_sellers_tax(proceeds: Array, statute: Statute, homes: Homes) -> Array:
    """The price, for each kind of buyer, that leaves the seller these proceeds."""
    price = proceeds + statute.on_proceeds.on_seller(proceeds)
    # Rounding must not lift a price over a threshold, nor move one that has not changed.
    is_unmoved = np.abs(price - homes.price) < 1e-12 * price
    return np.where(is_unmoved, homes.price, price * (1 - 1e-13))


def terms_under(statute: Statute, homes: Homes, proceeds: Array, reach: float) -> Terms:
    """Steps 2 and 3, where the market gives each home's seller `proceeds`."""
    taxes = statute.on_proceeds
    place = taxes.whole.notch_below(proceeds)
    notch, jump = taxes.whole.thresholds[place], taxes.whole.jump_at(place)
    bunches = equations.within_reach(proceeds, notch, jump, reach) & (homes.bunching_share > 0)
    share = bunches * homes.bunching_share
    cost = share * equations.bunching_cost(proceeds, notch, reach)

    def burden_and_cost(tax: TaxTable) -> tuple[Array, Array]:
        own_jump = tax.jump_at(place)
        own_cost = cost * own_jump / np.where(bunches, jump, 1)
        passed = tax.jumps_below(homes.proceeds), tax.jumps_below(proceeds)
        return equations.burden(tax(homes.proceeds), *passed, share * own_jump - own_cost), own_cost

    burdens, costs = zip(*map(burden_and_cost, (taxes.whole, taxes.unanchored)), strict=True)
    closing = np.stack(np.broadcast_arrays(proceeds, np.where(bunches, notch, proceeds)))
    if statute.has_sellers_part:
        closing = _with_sellers_tax(closing, statute, homes)
    return Terms(closing[0], closing, bunches, np.array(burdens), np.array(costs))


class Market:
    """One market for homes, under a baseline and under a reform."""

    def __init__(self, economy: Economy, old: Side, new: Side) -> None:
        self.economy, self.old, self.new = economy, old, new
        self.has_one_response = new.responses.same_as(old.responses)

    def homes_at(self, proceeds: Array) -> Homes:
        economy = self.economy
        return Homes(proceeds, economy.price_leaving(proceeds), economy.bunching_share(proceeds))

    @cached_property
    def knots(self) -> Array:
        """Proceeds in the data, between which shares, responses and rates are all smooth."""
        economy, old, new = self.economy, self.old, self.new
        prices = np.concatenate(
            [economy.panels, economy.shares.edges, old.responses.above, new.responses.above]
        )
        statutes = (economy.observed, old.statute, new.statute)
        bends = [statute.bends(economy.bunching.reach) for statute in statutes]
        knots = np.unique(np.concatenate([economy.proceeds_of(prices), *bends]))
        return knots[knots > 0]

    def responses_at(self, homes: Homes) -> tuple[LocalResponses, LocalResponses]:
        shares = self.economy.shares(homes.price)
        old = self.old.responses.at(homes.price, shares)
        return old, old if self.has_one_response else self.new.responses.at(homes.price, shares)

    def unordered_proceeds(self, homes: Homes) -> Array:
        """Step 1 before homes are put in order, by [baseline or reform, home]."""
        statutes = (self.economy.observed, self.old.statute, self.new.statute)
        in_data, *taxes = (statute.on_proceeds.whole(homes.proceeds) for statute in statutes)
        changes = equations.rate_change(in_data, np.array(taxes), homes.price)
        first, second = self.responses_at(homes)
        log_change = equations.log_price_change(first.price, first.mean_change(changes))
        if not self.has_one_response:
            before, after = second.mean_change(changes)
            log_change[1] = log_change[0] + equations.log_price_change(second.price, after - before)
        return homes.proceeds * np.exp(np.clip(log_change, -100, 100))

    @cached_property
    def _floors(self) -> tuple[Array, Array]:
        beside = np.sort(np.outer(self.knots, [1 - _BESIDE, 1 + _BESIDE]), axis=None)
        found = self.unordered_proceeds(self.homes_at(beside))
        return beside, np.array([equations.in_order(np.append(0.0, side)) for side in found])

    def floors(self, proceeds: Array) -> Array:
        """The most that any worse home fetches, by [baseline or reform, home]."""
        beside, floors = self._floors
        return floors[:, np.searchsorted(beside, proceeds)]

    def proceeds(self, homes: Homes) -> Array:
        """Step 1, by [baseline or reform, home]."""
        return np.maximum(self.unordered_proceeds(homes), self.floors(homes.proceeds))

    def terms(self, homes: Homes) -> tuple[Terms, Terms]:
        """Steps 1 to 3, under the baseline and under the reform."""
        old, new = self.proceeds(homes)
        return (
            terms_under(self.old.statute, homes, old, self.economy.bunching.reach),
            terms_under(self.new.statute, homes, new, self.economy.bunching.reach),
        )


class SalesResponse:
    """Step 4: sales over those in the data, on the way from the baseline to the reform."""

    def __init__(self, market: Market, homes: Homes, old: Terms, new: Terms) -> None:
        economy = market.economy
        in_data = terms_under(economy.observed, homes, homes.proceeds, economy.bunching.reach)
        self._old, self._new = (
            equations.rate_change(in_data.burden[0], terms.burden[0], homes.price)
            for terms in (old, new)
        )
        first, self._responses = market.responses_at(homes)
        to_baseline = first.log_sales_change(self._old)
        self._offset = to_baseline - self._responses.log_sales_change(self._old)
        self.baseline = np.exp(to_baseline)
        self.reform = self._at(self._new)

    def _at(self, change: Array) -> Array:
        return np.exp(np.minimum(self._offset + self._responses.log_sales_change(change), 300))

    def mean_on_the_way(self) -> Array:
        """Mean sales as the burdens move in a straight line from the old to the new."""
        step = self._new - self._old
        # Eight Gauss points follow an exponential to rounding while its log moves by up to six.
        pieces = min(1 + int(np.abs(self._responses.switching * step).max() / 6), 20)
        mean = np.zeros(step.shape)
        for piece in range(pieces):
            way = (piece + (1 + GAUSS_NODES[:, None, None]) / 2) / pieces
            mean += np.tensordot(GAUSS_WEIGHTS / 2 / pieces, self._at(self._old + way * step), 1)
        return mean
