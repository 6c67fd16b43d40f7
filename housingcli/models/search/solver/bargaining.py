"""Nash bargaining between every buyer and every seller, equations (11) to (16).

The price equates the two surpluses in money, S / u'(c), with the buyer's divided by 1 + tax
(equation A3). It is stored as a split: the share of the way from the seller's reservation price
to the buyer's.

On a grid, a 0/1 trade indicator makes the distribution jump and the iteration cycle. So a pair of
nodes trades with the share of its cell in which the buyer would pay more than the seller asks.
Values use the exact rule, which is already continuous.
"""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.models.search.equations import (
    money_per_utility,
    nash_imbalance,
    reservation_price,
    room_for_trade,
)
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.saving import best_saving
from housingcli.numerics import Array, IntArray
from housingcli.numerics.jit import kernel
from housingcli.numerics.threads import Run, alone

_CASH, _VALUE, _WORTH, _SAVING, _VALUE_SLOPE, _WORTH_SLOPE, _SAVING_SLOPE = range(7)
"""Columns of a side's table. Worth is 1 / u'(c), the money value of a unit of utility."""
_RESERVED, _OUTSIDE, _RESERVATION, _STEP, _SHARE = range(5)
"""Columns of a side's traders."""
_NO_MASS = 1e-13
_REORDER = {"contract", "arcp", "nsz"}
"""Faster arithmetic that still respects NaN and infinity."""
_MANY_TRADERS = 300
"""Fewer are not worth handing to threads."""
_MOST_STEPS = 80
_LAST_STEP = 1e-6
"""Newton's error after a step of this size is about its square."""


@dataclass(frozen=True)
class Side:
    """Buyers or sellers."""

    table: Array
    """What follows a trade, by the cash that it leaves."""
    traders: Array
    cash_per_price: float

    @property
    def reservation(self) -> Array:
        return self.traders[:, _RESERVATION]

    @property
    def reserved_cash(self) -> Array:
        """The cash left by a trade at the reservation price."""
        return self.traders[:, _RESERVED]

    @property
    def shares(self) -> Array:
        return self.traders[:, _SHARE]

    def cash_after(self, traders: IntArray, prices: Array) -> Array:
        beyond = prices - self.reservation[traders]
        return self.reserved_cash[traders] + self.cash_per_price * beyond

    def saving(self, cash: Array) -> Array:
        return np.interp(cash, self.table[:, _CASH], self.table[:, _SAVING])


@kernel
def _tabulate(grid: Array, continuation: Array, sigma: float, cash: Array, mixes: bool) -> Array:
    value, saving = best_saving(grid, continuation, sigma, cash, mixes)
    table = np.empty((cash.size, 7))
    for k in range(cash.size):
        table[k, _CASH], table[k, _VALUE], table[k, _SAVING] = cash[k], value[k], saving[k]
        table[k, _WORTH] = money_per_utility(cash[k] - saving[k], sigma)
    for k in range(cash.size):
        low = min(k, cash.size - 2)
        for column in range(_VALUE, _VALUE_SLOPE):
            rise = table[low + 1, column] - table[low, column]
            table[k, column + _VALUE_SLOPE - _VALUE] = rise / (cash[low + 1] - cash[low])
    return table


@kernel
def _list_traders(
    table: Array, outside: Array, cash_if_free: Array, cash_per_price: float, shares: Array
) -> Array:
    states, points = outside.shape
    traders, last = np.empty((states * points, 5)), table.shape[0] - 1
    for state in range(states):
        own, row = traders[state * points : (state + 1) * points], 0
        for b in range(points):
            walk_away = outside[state, b]
            while row > 0 and table[row, _VALUE] > walk_away:
                row -= 1
            while row < last and table[row + 1, _VALUE] <= walk_away:
                row += 1
            beyond = max(walk_away - table[row, _VALUE], 0.0) / table[row, _VALUE_SLOPE]
            own[b, _RESERVED] = reserved = table[row, _CASH] + (beyond if row < last else 0.0)
            own[b, _OUTSIDE], own[b, _SHARE] = walk_away, shares[state, b]
            own[b, _RESERVATION] = reservation_price(
                reserved, cash_if_free[state, b], cash_per_price
            )
        for b in range(points):
            low, high = max(b - 1, 0), min(b + 1, points - 1)
            own[b, _STEP] = (own[high, _RESERVATION] - own[low, _RESERVATION]) / (high - low)
    return traders


def build_side(
    economy: Economy,
    continuation: Array,
    outside: Array,
    cash_if_free: Array,
    cash_per_price: float,
    shares: Array,
) -> Side:
    """`continuation` follows a trade; the other arrays are by [income state, b].

    `outside` is the value of walking away, and a trade at p leaves `cash_if_free` plus
    `cash_per_price` times p.
    """
    table = _tabulate(economy.grid, continuation, economy.sigma, economy.table_cash, economy.mixes)
    return Side(
        table, _list_traders(table, outside, cash_if_free, cash_per_price, shares), cash_per_price
    )


@kernel(inline="always")
def _row(table: Array, cash: float, scale: float) -> tuple[np.uint64, float]:
    """The table's row at or below `cash`, and the distance from it."""
    row = np.uint64(min(math.sqrt(max(cash * scale, 1.0)), table.shape[0]) - 1)
    return row, cash - table[row, _CASH]


@kernel(inline="always")
def _money_surplus(table: Array, cash: float, scale: float, outside: float) -> tuple[float, float]:
    """S / u'(c), and its derivative by cash."""
    row, past = _row(table, cash, scale)
    surplus = table[row, _VALUE] + past * table[row, _VALUE_SLOPE] - outside
    worth = table[row, _WORTH] + past * table[row, _WORTH_SLOPE]
    return surplus * worth, table[row, _VALUE_SLOPE] * worth + surplus * table[row, _WORTH_SLOPE]


@kernel(fastmath=_REORDER)
def _bargain(
    member: int,
    members: int,
    bought: Array,
    sold: Array,
    buyers: Array,
    sellers: Array,
    markup: float,
    splits: Array,
    trades: Array,
) -> None:
    scale, count = 1 / bought[0, _CASH], sellers.shape[0]
    low, high, open_pairs = np.empty(count), np.empty(count), np.empty(count, np.uint64)
    for i in range(member, buyers.shape[0], members):
        cash, waiting = buyers[i, _RESERVED], 0
        for j in range(count):
            gap = room_for_trade(buyers[i, _RESERVATION], sellers[j, _RESERVATION])
            slack = cash / markup + sellers[j, _RESERVED]
            width = min(math.sqrt(buyers[i, _STEP] ** 2 + sellers[j, _STEP] ** 2), slack)
            trades[i, j] = min(max(0.5 + gap / max(width, 1e-300), 0.0), 1.0)
            if buyers[i, _SHARE] < _NO_MASS and sellers[j, _SHARE] < _NO_MASS:
                trades[i, j] = 0.0
            elif gap > 0:
                low[j], high[j], open_pairs[waiting] = 0.0, 1.0, j
                waiting += 1
            else:  # a shortfall is shared in proportion to cash, so that both can still consume
                splits[i, j] = sellers[j, _RESERVED] / slack
        # One bracketed Newton step for each open pair in turn, so that the processor overlaps them.
        for _ in range(_MOST_STEPS):
            unsettled, waiting = waiting, 0
            for place in range(unsettled):
                k = open_pairs[place]
                gap, split = buyers[i, _RESERVATION] - sellers[k, _RESERVATION], splits[i, k]
                left = cash + markup * gap * (1 - split)
                ours, our_slope = _money_surplus(bought, left, scale, buyers[i, _OUTSIDE])
                left = sellers[k, _RESERVED] + gap * split
                theirs, their_slope = _money_surplus(sold, left, scale, sellers[k, _OUTSIDE])
                excess = nash_imbalance(ours, theirs, markup)
                step = excess / (gap * (our_slope + their_slope))
                low[k], high[k] = (split, high[k]) if excess > 0 else (low[k], split)
                is_inside = low[k] <= split + step <= high[k]
                splits[i, k] = split + step if is_inside else (low[k] + high[k]) / 2
                open_pairs[waiting] = k
                waiting += abs(splits[i, k] - split) > (_LAST_STEP if is_inside else _LAST_STEP**2)
            if waiting == 0:
                break


@kernel(fastmath=_REORDER)
def _settle(
    member: int,
    members: int,
    table: Array,
    traders: Array,
    partners: Array,
    cash_per_price: float,
    splits: Array,
    trades: Array,
    grid: Array,
    surplus: Array,
    moves: Array,
) -> None:
    """One side's expected surplus and saving. Matrices are by [trader, partner]."""
    scale, last, is_buyer = 1 / table[0, _CASH], grid.size - 1, cash_per_price < 0
    for i in range(member, traders.shape[0], members):
        gained = 0.0
        for j in range(partners.shape[0]):
            if trades[i, j] == 0 or partners[j, _SHARE] < _NO_MASS:
                continue
            room = cash_per_price * (partners[j, _RESERVATION] - traders[i, _RESERVATION])
            extra = room * (1 - splits[i, j] if is_buyer else splits[i, j])
            row, past = _row(table, traders[i, _RESERVED] + extra, scale)
            value = table[row, _VALUE] + past * table[row, _VALUE_SLOPE]
            gained += partners[j, _SHARE] * max(value - traders[i, _OUTSIDE], 0.0) * (room > 0)
            saving = table[row, _SAVING] + past * table[row, _SAVING_SLOPE]
            saving = min(max(saving, 0.0), grid[last])
            node = np.uint64(min(math.sqrt(saving / grid[1]), last - 1))
            above = node + np.uint64(1)
            weight = trades[i, j] * partners[j, _SHARE]
            upper = weight * (saving - grid[node]) / (grid[above] - grid[node])
            moves[i, node] += weight - upper
            moves[i, above] += upper
        surplus[i] = gained


class Market:
    """The outcome of every meeting. It is overwritten each sweep, from the last one's splits.

    Pairs in which neither node holds any households are left out.
    """

    def __init__(self, economy: Economy, run: Run = alone) -> None:
        self._economy, self._run = economy, run if economy.cash[0].size >= _MANY_TRADERS else alone
        traders = economy.cash[0].size
        self.splits = np.full((traders, traders), 0.5)
        self.trades = np.zeros((traders, traders))
        """The chance that a meeting ends in a sale."""
        self.surplus = np.zeros((2, traders))
        """Expected from a meeting, by [side, trader]."""
        self.moves = np.zeros((2, economy.points, economy.points))
        """The chance that a meeting leads to a trade and then to b', by [side, b, b']."""

    def clear(self, buyers: Side, sellers: Side) -> None:
        economy, markup = self._economy, -buyers.cash_per_price
        tables, traders = (buyers.table, sellers.table), (buyers.traders, sellers.traders)
        self._run(_bargain, *tables, *traders, markup, self.splits, self.trades)
        views = (
            (buyers, sellers, self.splits, self.trades),
            (sellers, buyers, self.splits.T, self.trades.T),
        )
        for index, (side, other, splits, trades) in enumerate(views):
            moves = np.zeros((len(splits), economy.points))
            terms = side.table, side.traders, other.traders, side.cash_per_price
            self._run(_settle, *terms, splits, trades, economy.grid, self.surplus[index], moves)
            by_state = moves.reshape(economy.incomes.size, -1)
            self.moves[index] = (economy.income_chances @ by_state).reshape(economy.points, -1)
