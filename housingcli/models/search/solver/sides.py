"""One side of the market: what follows a trade, and the price at which each trader walks away."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.models.search.equations import money_per_utility, reservation_price
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.saving import best_saving
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inlined, kernel

CASH, VALUE, WORTH, SAVING, VALUE_SLOPE, WORTH_SLOPE, SAVING_SLOPE = range(7)
"""The columns of a side's table. Worth is 1 / u'(c), the money value of a unit of utility."""
RESERVED, OUTSIDE, RESERVATION, STEP, SHARE = range(5)
"""The rows of the array that describes a side's traders."""


@dataclass(frozen=True)
class Side:
    """One side of the market: the buyers or the sellers."""

    table: Array
    """What follows a trade, by the cash that it leaves."""
    traders: Array
    cash_per_price: float

    @property
    def reservation(self) -> Array:
        return self.traders[RESERVATION, :]

    @property
    def reserved_cash(self) -> Array:
        """The cash left by a trade at the reservation price."""
        return self.traders[RESERVED, :]

    @property
    def shares(self) -> Array:
        return self.traders[SHARE, :]

    def cash_after(self, traders: IntArray, prices: Array) -> Array:
        beyond = prices - self.reservation[traders]
        return self.reserved_cash[traders] + self.cash_per_price * beyond

    def saving(self, cash: Array) -> Array:
        return np.interp(cash, self.table[:, CASH], self.table[:, SAVING])


@kernel
def _tabulate(grid: Array, continuation: Array, sigma: float, cash: Array, mixes: bool) -> Array:
    value, saving = best_saving(grid, continuation, sigma, cash, mixes)
    table = np.empty((cash.size, 7))
    for k in range(cash.size):
        table[k, CASH], table[k, VALUE], table[k, SAVING] = cash[k], value[k], saving[k]
        table[k, WORTH] = money_per_utility(cash[k] - saving[k], sigma)
    for k in range(cash.size):
        low = min(k, cash.size - 2)
        for column in range(VALUE, VALUE_SLOPE):
            rise = table[low + 1, column] - table[low, column]
            table[k, column + VALUE_SLOPE - VALUE] = rise / (cash[low + 1] - cash[low])
    return table


@kernel
def _list_traders(
    table: Array, outside: Array, cash_if_free: Array, cash_per_price: float, shares: Array
) -> Array:
    states, points = outside.shape
    traders, last = np.empty((5, states * points)), table.shape[0] - 1
    for state in range(states):
        own, row = traders[:, state * points : (state + 1) * points], 0
        for b in range(points):
            walk_away = outside[state, b]
            while row > 0 and table[row, VALUE] > walk_away:
                row -= 1
            while row < last and table[row + 1, VALUE] <= walk_away:
                row += 1
            beyond = max(walk_away - table[row, VALUE], 0.0) / table[row, VALUE_SLOPE]
            own[RESERVED, b] = reserved = table[row, CASH] + (beyond if row < last else 0.0)
            own[OUTSIDE, b], own[SHARE, b] = walk_away, shares[state, b]
            own[RESERVATION, b] = reservation_price(
                reserved, cash_if_free[state, b], cash_per_price
            )
        for b in range(points):
            low, high = max(b - 1, 0), min(b + 1, points - 1)
            own[STEP, b] = (own[RESERVATION, high] - own[RESERVATION, low]) / (high - low)
    return traders


def build_side(
    economy: Economy,
    continuation: Array,
    outside: Array,
    cash_if_free: Array,
    cash_per_price: float,
    shares: Array,
) -> Side:
    """Tabulate one side. `continuation` is the value after a trade; the other arrays are indexed
    [income state, b].

    `outside` is the value of walking away, and a trade at p leaves `cash_if_free` plus
    `cash_per_price` times p.
    """
    table = _tabulate(economy.grid, continuation, economy.sigma, economy.table_cash, economy.mixes)
    return Side(
        table, _list_traders(table, outside, cash_if_free, cash_per_price, shares), cash_per_price
    )


@inlined
def row_below(table: Array, cash: float) -> int:
    """The table's row at or below `cash`."""
    return np.int32(min(math.sqrt(max(cash / table[0, CASH], 1.0)), table.shape[0]) - 1)  # type: ignore[return-value]


@inlined
def money_surplus(table: Array, row: int, cash: float, outside: float) -> tuple[float, float]:
    """The surplus in money, S / u'(c), and its derivative by cash."""
    past = cash - table[row, CASH]
    surplus = table[row, VALUE] + past * table[row, VALUE_SLOPE] - outside
    worth = table[row, WORTH] + past * table[row, WORTH_SLOPE]
    return surplus * worth, table[row, VALUE_SLOPE] * worth + surplus * table[row, WORTH_SLOPE]
