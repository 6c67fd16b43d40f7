"""Nash bargaining between every buyer and every seller, equations (11) to (16).

The price equates the two surpluses in money, S / u'(c), with the buyer's divided by 1 + tax
(equation A3). It is stored as a split: the share of the way from the seller's reservation price
to the buyer's.

On a grid, a 0/1 trade indicator makes the distribution jump and the iteration cycle. So a pair of
nodes trades with the share of its cell in which the buyer would pay more than the seller asks.
Values use the exact rule, which is already continuous.

Each trader's partners are first gathered into a row without gaps. The work on them is then cut into
short loops, so that all but the look-ups in a table compile to vector instructions.
"""

import math

import numpy as np

from housingcli.models.search.equations import nash_imbalance, room_for_trade
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.sides import (
    CASH,
    OUTSIDE,
    RESERVATION,
    RESERVED,
    SAVING,
    SAVING_SLOPE,
    SHARE,
    STEP,
    VALUE,
    VALUE_SLOPE,
    Side,
    money_surplus,
    row_below,
)
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inlined, kernel
from housingcli.runtime.threads import Run, alone

_GAP, _LEFT, _WALK_AWAY, _SPLIT, _LOW, _HIGH, _EXCESS, _SLOPE = range(8)
"""Rows of a buyer's open pairs: the room for trade, the seller's reserved cash and outside value,
the split and its bracket, and two to work in."""
_NO_MASS = 1e-13
_REORDER = {"contract", "arcp", "nsz"}
"""The compiler's flags for faster arithmetic that still respects NaN and infinity."""
_MANY_TRADERS = 300
"""The number of traders from which bargaining is worth sharing among threads."""
_MOST_STEPS = 80
_LAST_STEP = 1e-6
"""The step at which Newton's method stops. The error that is left is about its square."""


@inlined
def _open_pairs(
    buyer: Array,
    sellers: Array,
    markup: float,
    splits: Array,
    trades: Array,
    pairs: Array,
    whom: IntArray,
) -> int:
    """Fill one buyer's `trades`, and list the sellers with whom there is a surplus to split."""
    cash, most, step = buyer[RESERVED] / markup, buyer[RESERVATION], buyer[STEP]
    least_share = _NO_MASS if buyer[SHARE] < _NO_MASS else -1.0
    shortfall, count = pairs[_SLOPE], 0
    for j in range(trades.size):
        slack = cash + sellers[RESERVED, j]
        width = min(math.sqrt(step**2 + sellers[STEP, j] ** 2), slack)
        chance = 0.5 + room_for_trade(most, sellers[RESERVATION, j]) / max(width, 1e-300)
        trades[j] = 0.0 if sellers[SHARE, j] < least_share else min(max(chance, 0.0), 1.0)
        # A shortfall is shared in proportion to cash, so that both can still consume.
        shortfall[j] = sellers[RESERVED, j] / slack
    for j in range(trades.size):
        if sellers[SHARE, j] < least_share:
            continue
        gap = room_for_trade(most, sellers[RESERVATION, j])
        if gap > 0:
            whom[count], pairs[_GAP, count], pairs[_SPLIT, count] = j, gap, splits[j]
            pairs[_LEFT, count], pairs[_WALK_AWAY, count] = (
                sellers[RESERVED, j],
                sellers[OUTSIDE, j],
            )
            pairs[_LOW, count], pairs[_HIGH, count] = 0.0, 1.0
            count += 1
        else:
            splits[j] = shortfall[j]
    return count


@inlined
def _newton_round(
    bought: Array,
    sold: Array,
    buyer: Array,
    markup: float,
    pairs: Array,
    rows: IntArray,
    count: int,
) -> None:
    """Take one bracketed Newton step for each open pair. A pair that needs more is left with a
    positive excess."""
    gaps, cash, outside, splits = pairs[_GAP], pairs[_LEFT], pairs[_WALK_AWAY], pairs[_SPLIT]
    low, high, excess, slope = pairs[_LOW], pairs[_HIGH], pairs[_EXCESS], pairs[_SLOPE]
    own_cash, own_outside = buyer[RESERVED], buyer[OUTSIDE]
    for k in range(count):
        rows[0, k] = row_below(bought, own_cash + markup * gaps[k] * (1 - splits[k]))
    for k in range(count):
        rows[1, k] = row_below(sold, cash[k] + gaps[k] * splits[k])
    for k in range(count):
        left = own_cash + markup * gaps[k] * (1 - splits[k])
        ours, our_slope = money_surplus(bought, rows[0, k], left, own_outside)
        left = cash[k] + gaps[k] * splits[k]
        theirs, their_slope = money_surplus(sold, rows[1, k], left, outside[k])
        excess[k] = nash_imbalance(ours, theirs, markup)
        slope[k] = gaps[k] * (our_slope + their_slope)
    for k in range(count):
        split, is_low, floor, ceiling = splits[k], excess[k] > 0, low[k], high[k]
        floor, ceiling = split if is_low else floor, ceiling if is_low else split
        target = split + excess[k] / slope[k]
        # A step across nearly all the bracket can be part of a cycle.
        is_inside = (floor <= target) & (target <= ceiling)
        is_inside &= abs(target - split) <= 0.8 * (ceiling - floor)
        target = target if is_inside else (floor + ceiling) / 2
        excess[k] = abs(target - split) - (_LAST_STEP if is_inside else _LAST_STEP**2)
        low[k], high[k], splits[k] = floor, ceiling, target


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
    pairs, rows = np.empty((8, sellers.shape[1])), np.empty((3, sellers.shape[1]), np.uint32)
    whom = rows[2]
    for i in range(member, buyers.shape[1], members):
        waiting = _open_pairs(buyers[:, i], sellers, markup, splits[i], trades[i], pairs, whom)
        for _ in range(_MOST_STEPS):
            _newton_round(bought, sold, buyers[:, i], markup, pairs, rows, waiting)  # type: ignore[arg-type]
            unsettled, waiting = waiting, 0
            for k in range(unsettled):
                splits[i, whom[k]] = pairs[_SPLIT, k]
                if pairs[_EXCESS, k] > 0:
                    for item in range(_EXCESS if waiting < k else 0):
                        pairs[item, waiting] = pairs[item, k]
                    whom[waiting] = whom[k]
                    waiting += 1
            if waiting == 0:
                break


@inlined
def _land(grid: Array, savings: Array, weights: Array, nodes: IntArray, moves: Array) -> None:
    """Divide each weight between the nodes about its saving, which is overwritten."""
    per_cell, last = 1 / grid[1], grid.size - 1.0
    for k in range(savings.size):
        squared = min(max(savings[k] * per_cell, 0.0), last * last)
        nodes[k] = node = np.int32(min(math.sqrt(squared), last - 1))
        savings[k] = (squared - 1.0 * node * node) / (2.0 * node + 1)
    for k in range(savings.size):
        upper = weights[k] * savings[k]
        moves[nodes[k]] += weights[k] - upper
        moves[nodes[k] + np.uint32(1)] += upper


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
    """Add up one side's expected surplus and saving. Matrices are indexed [trader, partner]."""
    size, is_buyer = partners.shape[1], cash_per_price < 0
    left, weights, shares = np.empty(size), np.empty(size), np.empty(size)
    rows = np.empty(size, np.uint32)
    for i in range(member, traders.shape[1], members):
        reservation, reserved = traders[RESERVATION, i], traders[RESERVED, i]
        outside, gained, count = traders[OUTSIDE, i], 0.0, 0
        for j in range(size):
            if trades[i, j] > 0 and partners[SHARE, j] >= _NO_MASS:
                room = cash_per_price * (partners[RESERVATION, j] - reservation)
                left[count] = reserved + room * (1 - splits[i, j] if is_buyer else splits[i, j])
                weights[count] = trades[i, j] * partners[SHARE, j]
                shares[count] = partners[SHARE, j] * (room > 0)
                count += 1
        for k in range(count):
            rows[k] = row_below(table, left[k])
        for k in range(count):
            row = rows[k]
            past = left[k] - table[row, CASH]
            value = table[row, VALUE] + past * table[row, VALUE_SLOPE]
            gained += shares[k] * max(value - outside, 0.0)
            left[k] = table[row, SAVING] + past * table[row, SAVING_SLOPE]
        _land(grid, left[:count], weights, rows, moves[i])  # type: ignore[arg-type]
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
        """The surplus that each trader expects from a meeting, indexed [side, trader]."""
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
