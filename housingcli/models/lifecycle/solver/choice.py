"""The choice of a housing plan, for all savings nodes of one age, income state and house.

Plans that keep the house are compared once with and once without a reason to move, and plans that
change it once for each price shock. Each such comparison is a *row*. Innermost loops run over
savings nodes, so that they compile to vector instructions.

Odds are too many to keep. The pass forward works them out again, only at the nodes where a plan
has any, and with the same functions, so that they come out the same to the last bit.
"""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.lifecycle.equations import (
    Problem,
    cash_before_trade,
    reason_to_move,
    trade_proceeds,
    transaction_costs,
)
from housingcli.models.lifecycle.solver.arithmetic import NEGLIGIBLE, decay
from housingcli.models.lifecycle.solver.saving import Life, empty_menu, save_in_house
from housingcli.models.lifecycle.solver.taxes import income_tax
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inner, inner_loop, kernel
from housingcli.runtime.phases import claim, finish

RUIN = -1e9
"""The value of a state in which no plan is affordable."""
KEEPING, RESTLESS, TRADING = range(3)
"""Kinds of row. The restless keep the size of their house, but have a reason to move."""


class _Rows(NamedTuple):
    """One state's part of a `Life`, and room to work in."""

    first: int
    """The first node that can have mass. The arrays of a `Life`, and `cash`, start before it."""
    best: Array
    weight: Array
    spans: IntArray
    top: Array
    total: Array
    """Both by row and node: the value of the best plan, and the sum of the odds against it."""
    cash: Array
    worth: Array
    """Both by plan and node."""
    room: Array
    cells: IntArray


@inner
def draws_of(problem: Problem, old: int, kind: int) -> int:
    """How many rows there are of one kind."""
    if kind == RESTLESS and (old == 0 or problem.move_probability == 0):
        return 0
    return problem.shocks.size if old > 0 and (kind == TRADING or problem.shock_hits_all) else 1


@inner
def row_of(problem: Problem, kind: int, draw: int) -> int:
    return kind * (problem.shocks.size if problem.shock_hits_all else 1) + draw


@inner
def fill_budget(
    problem: Problem,
    earnings: float,
    choice: tuple[int, int, float],
    savings: Array,
    cash: Array,
    tax: Array,
) -> None:
    """Cash before `proceeds`, and the tax on the opening balance if that is the one taxed.

    `choice` is a house, a plan and its least outlay. `tax` must start as zeros.
    """
    house, plan, least = choice
    size = problem.sizes[house]
    let = size - problem.lived[plan]
    if not problem.taxes_closing_balance:
        income_tax(problem, earnings, house, plan, savings, cash, tax)
    for j in range(savings.size):
        cash[j] = cash_before_trade(problem, earnings, size, let, savings[j]) - tax[j] - least


@inner
def proceeds(
    problem: Problem, earnings: float, kind: int, draw: int, move: tuple[int, int, int]
) -> float:
    """What trading, or upkeep, adds to cash. `move` is the old house, the new one and the plan."""
    old, house, plan = move
    gain = trade_proceeds(problem, old, house, draw)
    if kind == TRADING:
        fee, duty = transaction_costs(problem, old, plan)
        return gain - fee - duty
    return gain - reason_to_move(problem, earnings, plan)[1] if kind == RESTLESS else gain


@inner
def fill_worth(
    problem: Problem, cash: Array, gain: float, lines: Array, cells: IntArray, worth: Array
) -> None:
    inverse, highest = 1 / problem.cash_step, np.float32(problem.cash_nodes - 2)
    for j in range(worth.size):
        worth[j] = held = max(cash[j] + gain, 0.0)
        # Single precision can miss the cell only where its line meets its neighbour's.
        cells[j] = 2 * np.int32(min(np.sqrt(np.float32(held * inverse)), highest))
    for j in range(worth.size):
        worth[j] = lines[cells[j]] + lines[cells[j] + np.uint32(1)] * worth[j]


@inner
def odds_of(worth: float, best: float, scale: float, plan: int) -> float:
    """Against the best of a row. The ruined rent the smallest home, and are counted."""
    odds = decay((best - worth) / abs(worth * best * scale))
    return odds if best > -1 / RUIN else 1.0 if plan == 0 else 0.0


@inner
def _span(worth: Array, cutoff: Array) -> tuple[int, int]:
    start, stop = np.int32(worth.size), np.int32(0)
    for j in range(worth.size):
        start = min(start, np.int32(j) if worth[j] >= cutoff[j] else np.int32(worth.size))
        stop = max(stop, np.int32(j + 1) if worth[j] >= cutoff[j] else np.int32(0))
    # Whole vectors are quicker than the few nodes that they add.
    return (int(start) & -4, min((int(stop) + 3) & -4, worth.size)) if stop else (0, 0)


@inner_loop
def _compare(
    problem: Problem, earnings: float, old: int, kind: int, draw: int, lines: Array, rows: _Rows
) -> None:
    """Fill one row, but for its weight. The rows that keep the house must come first."""
    row, scale, first = row_of(problem, kind, draw), problem.taste_shock, rows.first
    best, top, total, cutoff = rows.best[row, first:], rows.top[row], rows.total[row], rows.room[0]
    count, spans = best.size, rows.spans[row]
    for j in range(count):
        best[j] = total[j] = rows.weight[row, first + j] = 0.0
    for house in range(problem.sizes.size):
        for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
            spans[plan, 0], spans[plan, 1] = 0, (house != old) == (kind == TRADING)
            if spans[plan, 1]:
                gain, worth = (
                    proceeds(problem, earnings, kind, draw, (old, house, plan)),
                    rows.worth[plan, :count],
                )
                fill_worth(problem, rows.cash[plan, first:], gain, lines[plan], rows.cells, worth)
                for j in range(count):
                    best[j] = max(best[j], worth[j]) + 0.0  # the sum avoids a slow masked store
    # Where all is ruin, the row that holds the smallest rented home must win.
    ruin, ruined = RUIN if spans[0, 1] else 2 * RUIN, 0
    for j in range(count):
        top[j] = cutoff[j] = -1 / best[j] if best[j] > -1 / RUIN else ruin
        ruined += top[j] == RUIN
    if kind == TRADING and not problem.sells_blind:  # a trade must also come near keeping
        worse = RESTLESS if draws_of(problem, old, RESTLESS) else KEEPING
        keeping = rows.top[row_of(problem, worse, draw if problem.shock_hits_all else 0)]
        for j in range(count):
            cutoff[j] = max(top[j], keeping[j])
    for j in range(count):
        near = min(1 / (NEGLIGIBLE * scale - cutoff[j]), best[j] if cutoff[j] == top[j] else np.inf)
        cutoff[j] = near if top[j] > RUIN else np.inf
    low, high = _span(best, cutoff)
    for plan in range(problem.lived.size):
        if spans[plan, 1]:
            worth = rows.worth[plan, :count]
            start, stop = _span(worth[low:high], cutoff[low:high])
            start, stop = (0, count) if ruined and plan == 0 else (low + start, low + stop)
            spans[plan, 0], spans[plan, 1] = first + start, first + stop
            worth, against, sums = worth[start:stop], best[start:stop], total[start:stop]
            for j in range(worth.size):
                sums[j] += odds_of(worth[j], against[j], scale, plan)


@inner_loop
def _meet(
    problem: Problem, trade: int, keep: int, chance: float, rows: _Rows, value: Array
) -> None:
    """Set a row that trades against one that keeps; the two come together with `chance`."""
    inverse, first = 1 / problem.taste_shock, rows.first
    trading, keeping = rows.top[trade], rows.top[keep]
    trades, keeps, sums = rows.room[0], rows.room[1], rows.room[2]
    for j in range(value.size):
        lesser = decay(abs(trading[j] - keeping[j]) * inverse)
        trades[j] = 1.0 if trading[j] > keeping[j] else lesser
        keeps[j] = lesser if trading[j] > keeping[j] else 1.0
    trade_weight, keep_weight = rows.weight[trade, first:], rows.weight[keep, first:]
    for j in range(value.size):
        sums[j] = trades[j] * rows.total[trade, j] + keeps[j] * rows.total[keep, j]
        share = chance / sums[j]
        trade_weight[j] += share * trades[j]
        keep_weight[j] += share * keeps[j]
        # Tastes are centred so that values stay negative, as -1/W needs.
        tastes = problem.taste_shock * math.log(sums[j] / problem.lived.size)
        value[j] += chance * (max(trading[j], keeping[j]) + tastes)


@inner_loop
def _choose(
    problem: Problem, earnings: float, old: int, lines: Array, rows: _Rows, value: Array
) -> None:
    for kind in range(3):
        for draw in range(draws_of(problem, old, kind)):
            _compare(problem, earnings, old, kind, draw, lines, rows)
    draws, trade = draws_of(problem, old, TRADING), row_of(problem, TRADING, 0)
    is_blind, first = problem.sells_blind and draws > 1, rows.first
    pooled, top, total = trade + draws, rows.top, rows.total
    for j in range(value.size):
        value[j] = 0.0
    for j in range(value.size if is_blind else 0):  # a spare row stands for the mean over shocks
        top[pooled, j], total[pooled, j], rows.weight[pooled, first + j] = 0.0, 1.0, 0.0
        for draw in range(draws):
            tastes = problem.taste_shock * math.log(total[trade + draw, j])
            top[pooled, j] += problem.shock_chances[draw] * (top[trade + draw, j] + tastes)
    restless = problem.move_probability if old > 0 else 0.0
    for draw in range(1 if is_blind else draws):
        chance = problem.shock_chances[draw] if draws > 1 and not is_blind else 1.0
        for kind in range(2 if restless > 0 else 1):
            keep = row_of(problem, kind, draw if problem.shock_hits_all else 0)
            share = chance * (restless if kind == RESTLESS else 1 - restless)
            _meet(problem, pooled if is_blind else trade + draw, keep, share, rows, value)
    for j in range(value.size if is_blind else 0):
        for draw in range(draws):
            share = problem.shock_chances[draw] / total[trade + draw, j]
            rows.weight[trade + draw, first + j] = share * rows.weight[pooled, first + j]


@inner_loop
def _fill_budgets(
    problem: Problem,
    earnings: float,
    least: Array,
    nodes: Array,
    first: int,
    cash: Array,
    tax: Array,
) -> None:
    for house in range(problem.sizes.size):
        for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
            choice = house, plan, least[plan]
            fill_budget(problem, earnings, choice, nodes[first:], cash[plan, first:], tax)


@kernel
def pass_back(
    counters: IntArray, problem: Problem, life: Life, ages: tuple[int, int], saves: bool
) -> int:
    """Go down a range of ages in phases: at each, the best saving if asked, then the values."""
    (houses, count), zero = problem.nodes.shape, problem.first_node[0, 0]
    by_row = np.empty((2, life.best.shape[3], count))
    by_plan = np.empty((2, problem.lived.size, count))
    room, cells, budgeted = np.zeros((4, count)), np.empty(count, np.uint32), (-1, -1)
    menu, best = empty_menu(count), np.empty(problem.cash_nodes)
    reach = np.empty((2, count), np.int32)
    width, stages = problem.earnings.shape[1] * houses, 1 + saves
    while True:
        task = claim(counters, width, stages * (ages[1] - ages[0]))
        if task < 0:
            return task
        age, (state, house) = ages[1] - 1 - task // (stages * width), divmod(task % width, houses)
        at = age, state, house
        if task // width % stages < stages - 1:
            save_in_house(problem, life, at, menu, reach, best)  # type: ignore[arg-type]
        elif age == 0 and house > 0:  # nobody enters with a house
            life.values[at] = RUIN
        else:
            nodes, earnings = problem.opening_nodes[house], problem.earnings[age, state]
            first = 0 if nodes[0] < 0 else zero
            # Savers' nodes are the same for every house, and so are their budgets.
            stop, budgeted = zero if at[:2] == budgeted else count, at[:2]
            if first < stop:
                least = life.least_outlay[age, state]
                _fill_budgets(problem, earnings, least, nodes[:stop], first, by_plan[0], room[3])
            stored, values = (life.best[at], life.weight[at], life.spans[at]), life.values[at]
            scratch = by_row[0], by_row[1], by_plan[0], by_plan[1], room, cells
            rows = _Rows(first, *stored, *scratch)  # type: ignore[arg-type]
            _choose(problem, earnings, house, life.worth[age, state], rows, values[first:])
            for j in range(first):
                values[j] = values[first]
        finish(counters)
