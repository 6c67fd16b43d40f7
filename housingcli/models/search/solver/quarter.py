"""One quarter: what households do, given next quarter's values and whom they may meet."""

import numpy as np

from housingcli.models.search.equations import cash_from_trade, value_before_matching
from housingcli.models.search.solver.bargaining import Market, build_side
from housingcli.models.search.solver.economy import (
    BUYER,
    HAPPY_OWNER,
    HAPPY_RENTER,
    ON_MARKET,
    SELLER,
    Economy,
)
from housingcli.models.search.solver.saving import best_saving
from housingcli.numerics import Array, IntArray

_AFTER_TRADE = (BUYER, HAPPY_OWNER), (SELLER, HAPPY_RENTER)


def short_side(economy: Economy, masses: Array) -> float:
    return float(masses[SELLER if economy.excess_buyers > 0 else BUYER].sum())


class Quarter:
    """Choices, bargains and the movement between states that they cause."""

    def __init__(self, economy: Economy, values: Array, masses: Array, market: Market) -> None:
        self.economy, self.market = economy, market
        grid, chances = economy.grid, economy.income_chances[:, None]
        continuation = economy.beta * values
        value, self.saving = np.empty((2, *economy.cash.shape))
        """Of those who do not trade."""
        for at in np.ndindex(economy.cash.shape[:2]):
            cash = economy.cash[at]
            value[at], self.saving[at] = best_saving(grid, continuation[at[0]], economy.sigma, cash)
        value[BUYER] -= economy.disutility

        opening = economy.switches.T @ masses
        self.opening = opening[:, None] * chances
        """Households as the market opens."""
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
            for (before, after), (released, cash_per_price) in zip(_AFTER_TRADE, terms, strict=True)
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

        # Saving between two nodes is a lottery over them.
        below = np.minimum(np.sqrt(self.saving / grid[1]).astype(int), grid.size - 2)
        upper = (self.saving - grid[below]) / (grid[below + 1] - grid[below])
        staying = chances * (1 - self.trading)
        below += grid.size * np.arange(4)[:, None, None]
        self._nodes = np.concatenate([below, below + 1], axis=1)
        self._odds = np.concatenate([staying * (1 - upper), staying * upper], axis=1)

    def expect(self, later: Array) -> Array:
        """The expectation, by state at the end of last quarter, of `later` at the end of this."""
        expected = np.einsum("tkb,tkb->tb", self._odds, later.take(self._nodes))
        for side, (before, after) in enumerate(_AFTER_TRADE):
            expected[before] += self.meeting[side] * (self.market.moves[side] @ later[after])
        earlier: Array = self.economy.switches @ expected
        return earlier

    def advance(self, masses: Array) -> Array:
        """Households at the end of this quarter, from those at the end of the last."""
        opening = self.economy.switches.T @ masses
        flows = self._odds * opening[:, None]
        closing = np.bincount(self._nodes.ravel(), flows.ravel(), masses.size).reshape(masses.shape)
        for side, (before, after) in enumerate(_AFTER_TRADE):
            closing[after] += self.meeting[side] * (opening[before] @ self.market.moves[side])
        return np.asarray(closing, dtype=float)

    def unsold(self) -> Array:
        """The chance that a seller at b makes no sale and saves b', by [b, b']."""
        size = self.economy.points
        chances = np.zeros((size, size))
        np.add.at(chances, (np.arange(size), self._nodes[SELLER] % size), self._odds[SELLER])
        return chances

    def prices(self, buyers: IntArray, sellers: IntArray) -> Array:
        """The price in each meeting of a buyer with a seller, should it end in a sale."""
        asked = self.sellers.reservation[sellers]
        gap = self.buyers.reservation[buyers] - asked
        prices: Array = asked + self.market.splits[buyers, sellers] * gap
        return prices
