"""The pass forward, one age at a time: from mass on states to plans, cash, and savings.

Each income state is a task for one thread. Tasks write to their own parts of
the arrays, so the number of threads changes no result.
"""

from typing import NamedTuple

import numpy as np

from housingcli.models.lifecycle.equations import (
    RELOCATES,
    Problem,
    net_rent,
    reason_to_move,
    shock_received,
    transaction_costs,
)
from housingcli.models.lifecycle.solver.arithmetic import power
from housingcli.models.lifecycle.solver.choice import (
    RESTLESS,
    TRADING,
    draws_of,
    fill_budget,
    fill_worth,
    odds_of,
    proceeds,
    row_of,
)
from housingcli.models.lifecycle.solver.saving import (
    Life,
    Menu,
    empty_menu,
    fill_menu,
    land_best,
    land_blended,
)
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inner, inner_loop, kernel
from housingcli.runtime.phases import claim, finish

RENTER, OCCUPIER, LANDLORD = range(3)
CONSUMPTION, LIVED, LET, TAX, DUTY, MOVING_COSTS, SELLERS = range(7)
BOUGHT, FIRST_BUYERS, WINDFALL, GEARED, RUINED = range(7, TOTALS := 12)
"""Moving costs are agents' fees and the cost of ignoring a reason to move. `BOUGHT` is a size."""
_NOBODY = 1e-17
"""A share of the population that rounding would lose from any total, and is not followed."""
_TOO_FEW_TO_BLEND = 1e-10
"""A jump in the saving of so few is far below any tolerance."""


class Distribution(NamedTuple):
    """One period. Masses are shares of the population, so their sums are means over households."""

    mass: Array
    """At the start of the period, by age, income state, house and opening node."""
    tenures: Array
    """`mass` by the tenure then chosen: age, income state, house, tenure, node."""
    utility: Array
    """`mass` times this period's expected utility. It and `tenures` have no nodes if unwanted."""
    totals: Array
    """By age, income state and the constants above."""
    ends: Array
    """Mass after the choices: age, income state, tenure, house, closing node."""


@inner
def _tenure(house: int, let: float) -> int:
    return RENTER if house == 0 else LANDLORD if let > 0 else OCCUPIER


@inner
def _count_trade(
    problem: Problem,
    earnings: float,
    row: tuple[int, int],
    move: tuple[int, int, int],
    mass: float,
    totals: Array,
) -> None:
    (kind, draw), (old, house, plan) = row, move
    held = problem.price * problem.sizes[old] * (1 - problem.depreciation)
    totals[WINDFALL] += mass * held * (shock_received(problem, draw, old, house) - 1)
    if kind == TRADING:
        fee, duty = transaction_costs(problem, old, plan)
        totals[MOVING_COSTS] += mass * fee
        totals[DUTY] += mass * duty
        totals[BOUGHT] += mass * problem.sizes[house]
        totals[SELLERS if old > 0 else FIRST_BUYERS] += mass
    elif kind == RESTLESS:
        chance, cost = reason_to_move(problem, earnings, plan)
        duty = chance * problem.duty[RELOCATES, plan]
        totals[MOVING_COSTS] += mass * (cost - duty)
        totals[DUTY] += mass * duty
        totals[BOUGHT] += mass * chance * problem.lived[plan]
        totals[SELLERS] += mass * chance


@inner
def _scatter(
    parts: Array, cash: Array, gain: float, cells: IntArray, arrived: Array
) -> tuple[float, float, float]:
    """Add each part and its cash to its cell. Gives all, the ruined and what they are short of."""
    chose = ruined = short = 0.0
    for j in range(parts.size):
        part, held, cell = parts[j], cash[j] + gain, cells[j]
        arrived[cell] += part
        chose += part
        if held > 0:
            arrived[cell + np.uint32(1)] += part * held
        else:
            ruined, short = ruined + part, short - part * held
    return chose, ruined, short


@inner
def _record_utility(
    problem: Problem,
    plan: int,
    spent: Array,
    parts: Array,
    cash: Array,
    gain: float,
    tenures: Array,
    utility: Array,
) -> None:
    for j in range(parts.size):
        steps = max(cash[j] + gain, 0.0) / problem.cash_step
        below = min(int(np.sqrt(steps)), problem.cash_nodes - 2)
        share = (steps - below * below) / (2 * below + 1)
        mean = spent[below] + share * (spent[below + 1] - spent[below])
        if parts[j] >= _NOBODY:
            tenures[j] += parts[j]
            utility[j] += (
                parts[j] * problem.housing_factor[plan] * power(mean, problem.powers)
                if mean > 0
                else 0.0
            )


@inner
def _opening_totals(
    problem: Problem, size: float, let: float, savings: Array, tax: Array, chosen: Array
) -> tuple[float, float]:
    """Tax, and landlords with a loss, where both depend on the opening balance."""
    taxed = geared = 0.0
    for j in range(savings.size):
        taxed += chosen[j] * tax[j]
    for j in range(savings.size if let > 0 else 0):
        margin, costs = net_rent(problem, problem.laws[0], size, let, savings[j])
        geared += chosen[j] if margin < costs else 0.0
    return taxed, geared


@inner
def _to_cash(
    problem: Problem,
    life: Life,
    place: tuple[int, int, int, int, int],
    nodes: tuple[int, int],
    people: Distribution,
    arrived: Array,
    room: Array,
    cells: IntArray,
) -> None:
    """Send those of one age, income state and old house who choose one plan to its cash nodes."""
    age, state, old, house, plan = place
    at, kinds = (age, state, old), (TRADING, TRADING + 1) if house != old else (0, TRADING)
    spans, first, last = life.spans[at], nodes[1], nodes[0]
    for kind in range(kinds[0], kinds[1]):
        for draw in range(draws_of(problem, old, kind)):
            span = spans[row_of(problem, kind, draw), plan]
            if span[0] < span[1]:
                first, last = min(first, span[0]), max(last, span[1])
    first, last = max(first, nodes[0]), min(last, nodes[1])
    if first >= last:
        return
    totals, earnings = people.totals[age, state], problem.earnings[age, state]
    size, savings = problem.sizes[house], problem.opening_nodes[old, first:last]
    let, choice = size - problem.lived[plan], (house, plan, life.least_outlay[age, state, plan])
    tax, chosen = room[3, first:last], room[4, first:last]
    fill_budget(problem, earnings, choice, savings, room[2, first:last], tax)
    for j in range(chosen.size):
        chosen[j] = 0.0
    for kind in range(kinds[0], kinds[1]):
        for draw in range(draws_of(problem, old, kind)):
            row = row_of(problem, kind, draw)
            start, stop = max(spans[row, plan, 0], first), min(spans[row, plan, 1], last)
            if start >= stop:
                continue
            mass, cash, parts = people.mass[at][start:], room[2, start:], room[5, start:stop]
            best, weight, sums = (
                life.best[at][row, start:],
                life.weight[at][row, start:],
                room[4, start:],
            )
            gain = proceeds(problem, earnings, kind, draw, (old, house, plan))
            fill_worth(problem, cash, gain, life.worth[age, state, plan], cells, parts)
            for j in range(parts.size):
                parts[j] = (
                    mass[j] * weight[j] * odds_of(parts[j], best[j], problem.taste_shock, plan)
                )
                sums[j] += parts[j]
            chose, ruined, short = _scatter(parts, cash, gain, cells, arrived)
            totals[RUINED] += ruined
            totals[CONSUMPTION] -= short
            _count_trade(problem, earnings, (kind, draw), (old, house, plan), chose, totals)
            if people.utility.size:
                tenures = people.tenures[age, state, old, _tenure(house, let), start:]
                spent, utility = life.consumption[age, state, plan], people.utility[at][start:]
                _record_utility(problem, plan, spent, parts, cash, gain, tenures, utility)
    if not problem.taxes_closing_balance:
        taxed, geared = _opening_totals(problem, size, let, savings, tax, chosen)
        totals[TAX] += taxed
        totals[GEARED] += geared


@inner
def _share_geared(problem: Problem, size: float, let: float, nodes: Array, j: int) -> float:
    """A closing node stands for the balances about it, so that the share moves smoothly."""
    lower, upper = nodes[max(j - 1, 0)], nodes[min(j + 1, nodes.size - 1)]
    least, costs = net_rent(problem, problem.laws[0], size, let, (lower + nodes[j]) / 2)
    most = net_rent(problem, problem.laws[0], size, let, (upper + nodes[j]) / 2)[0]
    return 1.0 if most < costs else 0.0 if least >= costs else (costs - least) / (most - least)


@inner
def _to_savings(
    problem: Problem,
    life: Life,
    place: tuple[int, int, int, int],
    menu: Menu,
    people: Distribution,
    arrived: Array,
    room: Array,
) -> None:
    """Send one plan's mass through its cash nodes to savings nodes, and clear `arrived`.

    That holds in turn the mass in each cell between cash nodes, and that mass's cash.
    """
    age, state, house, plan = place
    first, size = problem.first_node[age, house], problem.sizes[house]
    nodes, later = problem.nodes[house, first:], life.later[age, state, house, first:]
    spent, lines = life.consumption[age, state, plan], life.worth[age, state, plan]
    landed, totals, let = room[0], people.totals[age, state], size - problem.lived[plan]
    chose = consumed = carried = 0.0
    low, inverse = 0, 1 / problem.cash_step
    for i in range(problem.cash_nodes):
        inside, cash = arrived[2 * i], problem.cash_step * i * i
        if inside + carried == 0:
            continue
        upper = min(max((arrived[2 * i + 1] * inverse - inside * i * i) / (2 * i + 1), 0.0), inside)
        mass, carried = carried + (inside - upper), upper
        arrived[2 * i] = arrived[2 * i + 1] = 0.0
        if chose == 0:
            fill_menu(problem, life, age, state, house, plan, menu)
        if problem.saving_blend > 0 and mass > _TOO_FEW_TO_BLEND and 0 < i < spent.size - 1:
            choice = cash, spent[i], -1 / (lines[2 * i] + lines[2 * i + 1] * cash)
            land_blended(
                problem, problem.housing_factor[plan], later, menu, choice, mass, landed, room[1]
            )
        else:
            low = land_best(menu, low, nodes.size - 1, cash - spent[i], mass, landed)
        chose, consumed = chose + mass, consumed + mass * cash
    if chose == 0:
        return
    ends = people.ends[age, state, _tenure(house, let), house, first:]
    taxed = 0.0
    for j in range(nodes.size):
        mass, landed[j] = landed[j], 0.0
        ends[j] += mass
        consumed -= mass * menu.outlay[j]
        taxed += mass * menu.tax[j]
        if let > 0 and problem.taxes_closing_balance and mass > 0:
            totals[GEARED] += mass * _share_geared(problem, size, let, nodes, j)
    totals[CONSUMPTION] += consumed
    totals[TAX] += taxed
    totals[LIVED] += chose * problem.lived[plan]
    totals[LET] += chose * max(let, 0.0)


@inner_loop
def _spread(
    problem: Problem,
    life: Life,
    at: tuple[int, int],
    people: Distribution,
    scratch: tuple[Menu, Array, Array, IntArray, IntArray],
) -> None:
    (age, state), (houses, count) = at, problem.nodes.shape
    menu, arrived, room, cells, held = scratch
    for old in range(houses):
        mass, first, stop = people.mass[age, state, old], 0, count
        while first < stop and mass[first] < _NOBODY:
            first += 1
        while first < stop and mass[stop - 1] < _NOBODY:
            stop -= 1
        held[old, 0], held[old, 1] = first, stop
    for house in range(houses):
        for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
            for old in range(houses):
                place, nodes = (age, state, old, house, plan), (held[old, 0], held[old, 1])
                if nodes[0] < nodes[1]:
                    _to_cash(problem, life, place, nodes, people, arrived, room, cells)
            _to_savings(problem, life, (age, state, house, plan), menu, people, arrived, room)


@inner_loop
def _survive(problem: Problem, age: int, state: int, ends: Array, mass: Array) -> None:
    """Fill `mass` with those of the last age's `ends` who live on into an income state."""
    for before in range(len(ends)):
        chance = problem.survival[age - 1] * problem.transition[before, state]
        for house in range(len(mass)):
            held = ends[before, :, house]
            for j in range(mass.shape[1]):
                total = held[RENTER, j] + held[OCCUPIER, j] + held[LANDLORD, j]
                mass[house, j] = chance * total + (mass[house, j] if before else 0.0)


@kernel
def pass_forward(
    counters: IntArray,
    problem: Problem,
    life: Life,
    ages: tuple[int, int],
    earlier: Array,
    people: Distribution,
) -> int:
    """A `run_in_phases` up a range of ages. `earlier` is last period's `ends`."""
    (houses, count), states = problem.nodes.shape, problem.earnings.shape[1]
    menu, room, cells = empty_menu(count), np.zeros((6, count)), np.empty(count, np.uint32)
    arrived, held = np.zeros(2 * problem.cash_nodes), np.empty((houses, 2), np.int64)
    while True:
        task = claim(counters, states, ages[1] - ages[0])
        if task < 0:
            return task
        age, state = ages[0] + task // states, task % states
        if age > 0:
            _survive(problem, age, state, earlier[age - 1], people.mass[age, state])
        _spread(problem, life, (age, state), people, (menu, arrived, room, cells, held))  # type: ignore[arg-type]
        finish(counters)
