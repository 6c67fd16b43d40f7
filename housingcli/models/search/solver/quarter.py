"""One quarter: what households do, given next quarter's values and whom they may meet."""

import numpy as np

from housingcli.models.search.equations import cash_from_trade, value_before_matching
from housingcli.models.search.solver.bargaining import Market
from housingcli.models.search.solver.economy import (
    BUYER,
    HAPPY_OWNER,
    ON_MARKET,
    SELLER,
    Economy,
)
from housingcli.models.search.solver.movement import (
    AFTER_TRADE,
    Movement,
    advance,
    expect,
    lotteries,
)
from housingcli.models.search.solver.saving import save_without_trade
from housingcli.models.search.solver.sides import build_side
from housingcli.numerics import Array, IntArray

_WEIGHT_OF_ASK = 1e-7


def short_side(economy: Economy, masses: Array) -> float:
    return float(masses[SELLER if economy.excess_buyers > 0 else BUYER].sum())


class Quarter:
    """One quarter's choices and bargains, and the movement between states that they cause."""

    def __init__(self, economy: Economy, values: Array, masses: Array, market: Market) -> None:
        self.economy, self.market = economy, market
        grid, chances = economy.grid, economy.income_chances[:, None]
        continuation = economy.beta * values
        value, self.saving = save_without_trade(
            grid, continuation, economy.sigma, economy.cash, economy.mixes
        )
        """The value and the saving of households that do not trade."""
        value[BUYER] -= economy.disutility

        opening = economy.switches.T @ masses
        self.opening = opening[:, None] * chances
        """The distribution of households as the market opens."""
        self.meeting = np.array(economy.meeting_chances(short_side(economy, opening)))
        terms = cash_from_trade(economy.released, economy.spec.policy.transaction_tax)
        self.buyers, self.sellers = (
            build_side(
                economy,
                continuation[after],
                value[before],
                economy.cash[before] + released,
                cash_per_price,
                self.opening[before] / opening[before].sum(),
            )
            for (before, after), (released, cash_per_price) in zip(AFTER_TRADE, terms, strict=True)
        )
        market.clear(self.buyers, self.sellers)

        shape, meeting = value[ON_MARKET].shape, self.meeting[:, None, None]
        value[ON_MARKET] = value_before_matching(
            value[ON_MARKET], meeting, market.surplus.reshape(shape)
        )
        self.values = economy.switches @ (value * chances).sum(axis=1)
        """The values one quarter earlier: equations (7) to (10), in expectation."""
        successes = [market.trades @ self.sellers.shares, self.buyers.shares @ market.trades]
        self.trading = np.zeros(value.shape)
        """The chance of buying or selling."""
        self.trading[ON_MARKET] = meeting * np.reshape(successes, shape)

        staying = lotteries(grid, self.saving, chances * (1 - self.trading))
        self.movement = Movement(economy.switches, *staying, meeting * market.moves)

    def expect(self, later: Array) -> Array:
        return expect(self.movement, later)

    def advance(self, masses: Array) -> Array:
        return advance(self.movement, masses, 1)

    def unsold(self) -> Array:
        """The chance that a seller at b makes no sale and saves b', by [b, b']."""
        size = self.economy.points
        chances, nodes = (
            np.zeros((size, size)),
            self.movement.below[SELLER, ..., None] + np.arange(2),
        )
        np.add.at(chances, (np.arange(size)[:, None], nodes), self.movement.odds[SELLER])
        return chances

    def time_on_market(self, masses: Array) -> float:
        """The quarters waited by new sellers who sell before they withdraw, as in footnote 10."""
        selling = self.economy.income_chances @ self.trading[SELLER]
        waiting = self.economy.switches[SELLER, SELLER] * self.unsold().T
        leaving = np.eye(selling.size) - waiting
        listed = np.linalg.solve(leaving, masses[HAPPY_OWNER])
        waited = np.linalg.solve(leaving, waiting @ listed)
        return max(float(selling @ waited / (selling @ listed)), 0.0)

    def price_level(self) -> float:
        """The mean price of sales, which gives way to sellers' mean ask as the market freezes."""
        buyers, sellers = self.buyers, self.sellers
        asks = sellers.shares * sellers.reservation
        selling = buyers.shares @ self.market.trades
        splits = self.market.trades * self.market.splits
        bids = (buyers.shares * buyers.reservation) @ splits @ sellers.shares
        paid = selling @ asks + bids - buyers.shares @ splits @ asks
        sales = selling @ sellers.shares
        return float((paid + _WEIGHT_OF_ASK * asks.sum()) / (sales + _WEIGHT_OF_ASK))

    def prices(self, buyers: IntArray, sellers: IntArray) -> Array:
        """The price in each meeting of a buyer with a seller, should it end in a sale."""
        asked = self.sellers.reservation[sellers]
        gap = self.buyers.reservation[buyers] - asked
        prices: Array = asked + self.market.splits[buyers, sellers] * gap
        return prices
