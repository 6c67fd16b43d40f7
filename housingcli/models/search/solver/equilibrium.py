"""A stationary equilibrium, its statistics, and the identities that check it."""

from functools import cached_property

import numpy as np

from housingcli.models.search.solver.bargaining import Market
from housingcli.models.search.solver.economy import BUYER, OWNERS, RENTERS, SELLER
from housingcli.models.search.solver.iteration import Iterate
from housingcli.models.search.solver.quarter import Quarter
from housingcli.models.search.solver.saving import best_saving
from housingcli.models.search.solver.sides import Side
from housingcli.models.search.spec import Calibration
from housingcli.numerics import Array, IntArray

FROZEN_BELOW = 0.002
"""The share of successful matches below which the market counts as frozen. Prices would then rest
on the far tails of the grid, and mean nothing."""
_NO_MASS = 1e-16
_MOMENTS = (*Calibration.moments, "transaction_tax_revenue")


def at_ranks(values: Array, weights: Array, ranks: Array) -> IntArray:
    """The places in `values` of its weighted quantiles."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    places: IntArray = order[np.searchsorted(below, ranks * below[-1])]
    return places


class Equilibrium:
    """A steady state. Amounts are per household and quarter, and statistics of prices are None in a
    frozen market."""

    def __init__(self, solution: Iterate) -> None:
        self.solution, self.economy, self.masses = solution, solution.economy, solution.masses
        self.spec = self.economy.spec
        self.quarter = Quarter(self.economy, solution.values, self.masses, Market(self.economy))
        # Each sweep drops a constant, whose present value restores the level.
        dropped = float(np.sum(self.masses * (self.quarter.values - solution.values)))
        self.values = solution.values + dropped / (1 - self.economy.beta)
        self._add_up_trades()

    def _add_up_trades(self) -> None:
        quarter, economy = self.quarter, self.economy
        pairs = quarter.market.trades * quarter.buyers.shares[:, None]
        pairs *= quarter.sellers.shares
        traders = np.nonzero(pairs > _NO_MASS)
        self.prices, self.price_weights = quarter.prices(*traders), pairs[traders]
        """The price of every trade, and that trade's share of all meetings."""
        self.match_success = float(self.price_weights.sum())
        meetings = float(quarter.meeting[0] * quarter.opening[BUYER].sum())
        self.sales = meetings * self.match_success
        turnover = meetings * float(self.price_weights @ self.prices)
        self.transaction_tax_revenue = self.spec.policy.transaction_tax * turnover

        staying = quarter.opening * (1 - quarter.trading)
        consumed = economy.cash - quarter.saving
        self.consumption = float(np.sum(staying * consumed))
        utility = float(np.sum(staying * economy.utility(consumed)))
        for side, who in zip((quarter.buyers, quarter.sellers), traders, strict=True):
            consumed = self._consumption_after_trade(side, who, self.prices)
            self.consumption += meetings * float(self.price_weights @ consumed)
            utility += meetings * float(self.price_weights @ economy.utility(consumed))
        self.mean_utility = utility - economy.disutility * self.unhappy_renters

    def _consumption_after_trade(self, side: Side, traders: IntArray, prices: Array) -> Array:
        cash: Array = np.maximum(side.cash_after(traders, prices), self.economy.table_cash[0])
        return cash - side.saving(cash)

    @property
    def is_frozen(self) -> bool:
        return self.match_success < FROZEN_BELOW

    @property
    def unhappy_renters(self) -> float:
        """The renters who would rather own, counted after trade."""
        return float(self.masses[BUYER].sum())

    @property
    def revenue(self) -> float:
        policy = self.spec.policy
        recurrent = policy.owner_tax * self.spec.parameters.owner_share + policy.lump_sum_tax
        return self.transaction_tax_revenue + recurrent

    def _mean_wealth(self, types: slice) -> float:
        return float(np.average(self.economy.wealth[types], weights=self.quarter.opening[types]))

    @property
    def renter_wealth(self) -> float:
        return self._mean_wealth(RENTERS)

    @property
    def owner_wealth(self) -> float:
        return self._mean_wealth(OWNERS)

    @cached_property
    def mean_price(self) -> float | None:
        if self.is_frozen:
            return None
        return float(np.average(self.prices, weights=self.price_weights))

    @property
    def price_cv(self) -> float | None:
        if not self.mean_price:
            return None
        variance = np.average((self.prices - self.mean_price) ** 2, weights=self.price_weights)
        return float(np.sqrt(variance)) / self.mean_price

    def price_quantiles(self, *ranks: float) -> list[float | None]:
        if self.is_frozen:
            return [None] * len(ranks)
        return [*self.prices[at_ranks(self.prices, self.price_weights, np.array(ranks))].tolist()]

    def traders_at(self, buyer_ranks: Array, seller_ranks: Array) -> tuple[IntArray, IntArray]:
        """The buyers and the sellers at these ranks of wealth on their side of the market."""
        wealth = self.economy.wealth[BUYER].ravel()  # sellers are in the same order
        return (
            at_ranks(wealth, self.quarter.buyers.shares, buyer_ranks),
            at_ranks(wealth, self.quarter.sellers.shares, seller_ranks),
        )

    def agreed_prices(self, buyers: IntArray, sellers: IntArray) -> Array:
        """The price on which each pair agrees, or NaN where no price suits both."""
        agree = self.quarter.market.trades[buyers, sellers] > 0.5
        return np.where(agree, self.quarter.prices(buyers, sellers), np.nan)

    @cached_property
    def time_on_market(self) -> float | None:
        return None if self.is_frozen else self.quarter.time_on_market(self.masses)

    def moments(self) -> dict[str, float | None]:
        return {name: getattr(self, name) for name in _MOMENTS}

    def saving_at(self, kind: int, cash: Array) -> Array:
        """What a household of one type saves out of each amount of cash, if it does not trade."""
        economy = self.economy
        return best_saving(economy.grid, economy.beta * self.values[kind], economy.sigma, cash)[1]

    def expected_consumption(self) -> Array:
        """Consumption by [type, income state, b], as a mean over meetings and their outcomes."""
        quarter, economy = self.quarter, self.economy
        consumption = (1 - quarter.trading) * (economy.cash - quarter.saving)
        buyers, sellers = np.nonzero(quarter.market.trades)
        prices = quarter.prices(buyers, sellers)
        agreement = quarter.market.trades[buyers, sellers]
        sides = (
            (BUYER, quarter.buyers, buyers, quarter.sellers.shares[sellers]),
            (SELLER, quarter.sellers, sellers, quarter.buyers.shares[buyers]),
        )
        for meeting, (kind, side, traders, partners) in zip(quarter.meeting, sides, strict=True):
            consumed = self._consumption_after_trade(side, traders, prices)
            by_trader = np.bincount(traders, agreement * partners * consumed, side.shares.size)
            consumption[kind] += meeting * by_trader.reshape(consumption[kind].shape)
        return consumption

    def identities(self) -> dict[str, float]:
        """How far the equilibrium is from conditions that the solver did not impose."""
        economy, totals = self.economy, self.masses.sum(axis=1)
        assets = float(np.sum(self.masses * economy.positions))
        income = economy.mean_income + self.spec.parameters.interest_rate * assets
        spent = self.consumption + totals @ economy.costs + self.transaction_tax_revenue
        lifetime = (1 - economy.beta) * float(np.sum(self.masses * self.values))
        new_buyers = (totals @ economy.switches - totals)[BUYER]
        return {
            "resources": float(abs(income - spent)),
            "utility": abs(lifetime - self.mean_utility) / max(1.0, abs(self.mean_utility)),
            "sales_flow": float(abs(new_buyers - self.sales)),
            "stationarity": float(np.abs(self.quarter.advance(self.masses) - self.masses).sum()),
        }

    @property
    def is_cramped(self) -> bool:
        """Whether the grid's top holds back savers, or the parties to a sale that might occur."""
        top = self.economy.top
        if self.masses[:, self.economy.grid > 0.9 * top].sum() > 1e-6:
            return True
        # With no mass at the top, the grid can still freeze a market: if buyers could not save up
        # the down payment, or either side could not bank what a trade leaves.
        buyers, sellers = self.quarter.buyers, self.quarter.sellers
        outlay = -buyers.cash_per_price * (sellers.shares @ sellers.reservation)
        overflows = (side.shares @ (side.reserved_cash > top) > 1e-4 for side in (buyers, sellers))
        return bool(outlay - self.economy.released > top) or any(overflows)
