"""The pass forward over ages: from the mass in each state to plans, then cash, then savings.

Each income state is a task for one thread. Tasks write to their own parts of the arrays, so the
number of threads changes no result.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from housingcli.models.lifecycle.equations import (
    housing_proceeds,
    net_rent,
    new_law_weight,
    reason_to_move,
    shock_received,
    transaction_costs,
)
from housingcli.models.lifecycle.solver.arithmetic import power
from housingcli.models.lifecycle.solver.choice import (
    fill_cash,
    fill_scores,
    first_row,
    odds_of,
    row_count,
)
from housingcli.models.lifecycle.solver.problem import (
    KEEPING,
    RELOCATION,
    TRADING,
    WANTING_TO_MOVE,
    Grid,
    IncomeTaxLaw,
    Market,
    Plans,
    Population,
    Preferences,
    PriceShock,
    Problem,
    Taxes,
)
from housingcli.models.lifecycle.solver.saving import (
    SavingOptions,
    Solution,
    assign_best_saving,
    assign_blended_saving,
    empty_options,
    fill_options,
)
from housingcli.models.lifecycle.solver.taxes import fill_income_tax
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inner, inner_loop, no_alloc_exact, spliced
from housingcli.runtime.phases import claim, finish

RENTER, OCCUPIER, LANDLORD = range(3)
CONSUMPTION, LIVED, LET, TAX, DUTY, MOVING_COSTS, SELLERS = range(7)
BOUGHT, FIRST_BUYERS, WINDFALL, GEARED, RUINED = range(7, TOTALS := 12)
"""The totals that are kept. Moving costs are agents' fees and the cost of ignoring a reason to
move. `LIVED`, `LET` and `BOUGHT` are amounts of housing, and the `GEARED` make a rental loss."""
_NOBODY = 1e-17
"""A share of the population that rounding would lose from any total, and is not followed."""
_TOO_FEW_TO_BLEND = 1e-10
"""A jump in the saving of so small a share is far below any tolerance."""


class Distribution(NamedTuple):
    """The households of one period. Masses are shares of them all, so a sum over mass is a mean."""

    mass: Array
    """The mass at the start of the period, by age, income state, house and opening node."""
    tenures: Array
    """That mass split by the tenure then chosen, by age, income state, house, tenure and node."""
    utility: Array
    """That mass times this period's expected utility. It and `tenures` are empty unless wanted."""
    totals: Array
    """The totals that the constants above name, by age and income state."""
    closing: Array
    """The mass after the choices, by age, income state, tenure, house and closing node."""


class _Workspace(NamedTuple):
    """One thread's scratch space."""

    options: SavingOptions
    by_cell: Array
    """For each cell between cash nodes in turn, the mass there and that mass's cash."""
    scratch: Array
    cells: NDArray[Any]
    occupied: IntArray
    """The range of opening nodes that have mass, by house."""


@inner
def tenure_of(house: int, let: float) -> int:
    return RENTER if house == 0 else LANDLORD if let > 0 else OCCUPIER


@inner
def _prevailing_law(taxes: Taxes, plans: Plans, house: int) -> IncomeTaxLaw:
    """The law by which a landlord counts as making a loss: the one with more weight."""
    return taxes.laws[0 if new_law_weight(taxes, plans, house) >= 0.5 else 1]


@inner
def _count_trade(
    problem: Problem,
    earnings: float,
    row: tuple[int, int],
    move: tuple[int, int, int],
    mass: float,
    totals: Array,
) -> None:
    """Add to `totals` the sales, fees and duty of those who make one move in one row."""
    (situation, draw), (old, house, plan) = row, move
    market, sizes = problem.market, problem.plans.sizes
    held = market.price * sizes[old] * (1 - market.depreciation)
    shock = shock_received(problem.shock, draw, sizes[old], sizes[house])
    totals[WINDFALL] += mass * held * (shock - 1)
    if situation == TRADING:
        fee, duty = transaction_costs(market, problem.taxes.duty, sizes[old], plan)
        totals[MOVING_COSTS] += mass * fee
        totals[DUTY] += mass * duty
        totals[BOUGHT] += mass * sizes[house]
        totals[SELLERS if old > 0 else FIRST_BUYERS] += mass
    elif situation == WANTING_TO_MOVE:
        chance, cost = reason_to_move(problem, earnings, plan)
        duty = chance * problem.taxes.duty[RELOCATION, plan]
        totals[MOVING_COSTS] += mass * (cost - duty)
        totals[DUTY] += mass * duty
        totals[BOUGHT] += mass * chance * problem.plans.lived[plan]
        totals[SELLERS] += mass * chance


@inner
def _add_to_cells(
    masses: Array, cash: Array, proceeds: float, cells: IntArray, by_cell: Array
) -> tuple[float, float, float]:
    """Add each node's mass, and that mass's cash, to its cell of the cash grid.

    Returns the whole mass, the part of it that has no cash, and what that part is short of.
    """
    whole = ruined = short = 0.0
    for j in range(masses.size):
        mass, held, cell = masses[j], cash[j] + proceeds, cells[j]
        by_cell[cell] += mass
        whole += mass
        if held > 0:
            by_cell[cell + np.uint32(1)] += mass * held
        else:
            ruined, short = ruined + mass, short - mass * held
    return whole, ruined, short


@inner
def _record_utility(
    grid: Grid,
    preferences: Preferences,
    plan: int,
    spent: Array,
    masses: Array,
    cash: Array,
    proceeds: float,
    tenures: Array,
    utility: Array,
) -> None:
    """Add to `tenures` those who choose one plan, and to `utility` what they get this period."""
    for j in range(masses.size):
        steps = max(cash[j] + proceeds, 0.0) / grid.cash_step
        below = min(int(np.sqrt(steps)), grid.cash_nodes - 2)
        share = (steps - below * below) / (2 * below + 1)
        mean = spent[below] + share * (spent[below + 1] - spent[below])
        if masses[j] >= _NOBODY:
            tenures[j] += masses[j]
            if mean > 0:
                housing = masses[j] * preferences.housing_factor[plan]
                utility[j] += housing * power(mean, preferences.powers)


@inner
def situations_of(old: int, house: int) -> tuple[int, int]:
    """The range of situations in which the holder of house `old` ends up with `house`."""
    return (TRADING, TRADING + 1) if house != old else (KEEPING, TRADING)


@inner
def _span(spans: IntArray, row: int, plan: int) -> tuple[Any, Any]:
    """A plan's range of nodes in a row, widened from the small integers in which it is stored."""
    return np.int64(spans[row, plan, 0]), np.int64(spans[row, plan, 1])


@inner
def _nodes_with_odds(
    shock: PriceShock,
    move_probability: float,
    move: tuple[int, int, int],
    spans: IntArray,
    nodes: IntArray,
) -> tuple[int, int]:
    """The part of a range of opening `nodes` at which a move has odds in any row."""
    (old, house, plan), first, last = move, nodes[1], nodes[0]
    for situation in range(*situations_of(old, house)):
        for draw in range(row_count(shock, move_probability, old, situation)):
            start, stop = _span(spans, first_row(shock, situation) + draw, plan)
            if start < stop:
                first, last = min(first, start), max(last, stop)
            if first <= nodes[0] and last >= nodes[1]:
                return nodes[0], nodes[1]
    return max(first, nodes[0]), min(last, nodes[1])


@inner
def _move_to_cash(
    problem: Problem,
    solution: Solution,
    place: tuple[int, int, int, int, int],
    nodes: tuple[int, int],
    people: Distribution,
    by_cell: Array,
    scratch: Array,
    cells: IntArray,
) -> None:
    """Put on the cash grid those of one age, income state and old house who choose one plan.

    `nodes` is the range of opening nodes at which any do.
    """
    (age, state, old, house, plan), shock, preferences = place, problem.shock, problem.preferences
    at, move, (first, last) = (age, state, old), (old, house, plan), nodes
    grid, plans, taxes, spans = problem.grid, problem.plans, problem.taxes, solution.spans[at]
    totals, earnings = people.totals[age, state], problem.population.earnings[age, state]
    size, savings = plans.sizes[house], grid.opening_nodes[old, first:last]
    let, least = size - plans.lived[plan], solution.least_outlay[age, state, plan]
    budget, tax, chosen = scratch[2, first:], scratch[3], scratch[4, first:last]
    if not taxes.on_closing_balance:
        fill_income_tax(problem.market, taxes, plans, (earnings, house, plan), savings, budget, tax)
    fill_cash(problem.market, taxes.land_tax, earnings, (size, let, least), savings, tax, budget)
    for j in range(chosen.size):
        chosen[j] = 0.0
    for situation in range(*situations_of(old, house)):
        for draw in range(row_count(shock, preferences.move_probability, old, situation)):
            row = first_row(shock, situation) + draw
            start, stop = _span(spans, row, plan)
            start, stop = max(start, first), min(stop, last)
            if start >= stop:
                continue
            mass, cash, sums = people.mass[at][start:], scratch[2, start:], scratch[4, start:]
            best = solution.best_score[at][row, start:]
            chance = solution.best_chance[at][row, start:]
            proceeds = housing_proceeds(problem, earnings, situation, draw, move)
            # One array holds the plan's scores, and then the masses that choose it.
            scores = masses = scratch[5, start:stop]
            fill_scores(grid, cash, proceeds, solution.score_lines[age, state, plan], cells, scores)
            for j in range(masses.size):
                odds = odds_of(masses[j], best[j], preferences.taste_shock, plan)
                masses[j] = mass[j] * chance[j] * odds
                sums[j] += masses[j]
            whole, ruined, short = _add_to_cells(masses, cash, proceeds, cells, by_cell)
            totals[RUINED] += ruined
            totals[CONSUMPTION] -= short
            _count_trade(problem, earnings, (situation, draw), move, whole, totals)
            if people.utility.size:
                tenures = people.tenures[age, state, old, tenure_of(house, let), start:]
                spent, utility = solution.consumption[age, state, plan], people.utility[at][start:]
                _record_utility(
                    grid, preferences, plan, spent, masses, cash, proceeds, tenures, utility
                )
    if not taxes.on_closing_balance:
        law, taxed, geared = _prevailing_law(taxes, plans, house), 0.0, 0.0
        for j in range(savings.size):
            taxed += chosen[j] * tax[j]
        for j in range(savings.size if let > 0 else 0):
            margin, costs = net_rent(problem.market, taxes.land_tax, law, size, let, savings[j])
            geared += chosen[j] if margin < costs else 0.0
        totals[TAX] += taxed
        totals[GEARED] += geared


@inner
def _share_geared(
    market: Market,
    land_tax: float,
    law: IncomeTaxLaw,
    size: float,
    let: float,
    nodes: Array,
    j: int,
) -> float:
    """The share of the landlords at closing node j who make a loss.

    The node stands for the balances about it, so that the share moves smoothly with prices.
    """
    lower, upper = nodes[max(j - 1, 0)], nodes[min(j + 1, nodes.size - 1)]
    least, costs = net_rent(market, land_tax, law, size, let, (lower + nodes[j]) / 2)
    most = net_rent(market, land_tax, law, size, let, (upper + nodes[j]) / 2)[0]
    return 1.0 if most < costs else 0.0 if least >= costs else (costs - least) / (most - least)


@inner
def _move_to_savings(
    problem: Problem,
    solution: Solution,
    place: tuple[int, int, int, int],
    options: SavingOptions,
    people: Distribution,
    by_cell: Array,
    scratch: Array,
) -> None:
    """Send one plan's mass through its cash nodes to savings nodes, and clear `by_cell`."""
    (age, state, house, plan), grid, plans = place, problem.grid, problem.plans
    first, size, taxes = grid.first_node[age, house], plans.sizes[house], problem.taxes
    nodes, later = grid.nodes[house, first:], solution.continuation[age, state, house, first:]
    spent, lines = solution.consumption[age, state, plan], solution.score_lines[age, state, plan]
    savers, totals, let = scratch[0], people.totals[age, state], size - plans.lived[plan]
    whole = consumed = carried = 0.0
    low, inverse = nodes.size // 2, 1 / grid.cash_step
    for i in range(grid.cash_nodes):
        inside, cash = by_cell[2 * i], grid.cash_step * i * i
        if inside + carried == 0:
            continue
        # A cell's mass is divided between its two nodes so that its mean cash is kept.
        upper = min(max((by_cell[2 * i + 1] * inverse - inside * i * i) / (2 * i + 1), 0.0), inside)
        mass, carried = carried + (inside - upper), upper
        by_cell[2 * i] = by_cell[2 * i + 1] = 0.0
        if grid.saving_blend > 0 and mass > _TOO_FEW_TO_BLEND and 0 < i < spent.size - 1:
            value = -1 / (lines[2 * i] + lines[2 * i + 1] * cash)
            choice = cash, spent[i], value - grid.saving_blend
            assign_blended_saving(
                problem.preferences, plan, later, options, choice, mass, savers, scratch[1]
            )
        else:
            low = assign_best_saving(options, low, nodes.size - 1, cash - spent[i], mass, savers)
        whole, consumed = whole + mass, consumed + mass * cash
    closing = people.closing[age, state, tenure_of(house, let), house, first:]
    law, taxed = _prevailing_law(taxes, plans, house), 0.0
    for j in range(nodes.size):
        mass, savers[j] = savers[j], 0.0
        closing[j] += mass
        consumed -= mass * options.outlay[j]
        taxed += mass * options.tax[j]
        if let > 0 and taxes.on_closing_balance and mass > 0:
            geared = _share_geared(problem.market, taxes.land_tax, law, size, let, nodes, j)
            totals[GEARED] += mass * geared
    totals[CONSUMPTION] += consumed
    totals[TAX] += taxed
    totals[LIVED] += whole * plans.lived[plan]
    totals[LET] += whole * max(let, 0.0)


@inner_loop
def _find_occupied(mass: Array, occupied: IntArray) -> None:
    """Write into `occupied`, for each house, the range of opening nodes that have mass."""
    for house in range(len(mass)):
        first, stop = 0, mass.shape[1]
        while first < stop and mass[house, first] < _NOBODY:
            first += 1
        while first < stop and mass[house, stop - 1] < _NOBODY:
            stop -= 1
        occupied[house, 0], occupied[house, 1] = first, stop


@spliced
def _follow_plan(
    problem: Problem,
    solution: Solution,
    at: tuple[int, int, int, int],
    people: Distribution,
    space: _Workspace,
) -> None:
    """Take those of one age and income state who choose a house and plan to the period's end."""
    (age, state, house, plan), (options, by_cell, scratch, cells, occupied) = at, space
    shock, move_probability, is_chosen = problem.shock, problem.preferences.move_probability, False
    for old in range(len(occupied)):
        move, spans = (old, house, plan), solution.spans[age, state, old]
        nodes = _nodes_with_odds(shock, move_probability, move, spans, occupied[old])
        if nodes[0] < nodes[1]:
            is_chosen, place = True, (age, state, old, house, plan)
            _move_to_cash(problem, solution, place, nodes, people, by_cell, scratch, cells)
    if is_chosen:
        fill_options(problem, solution, at, options)
        _move_to_savings(problem, solution, at, options, people, by_cell, scratch)


@inner_loop
def _survive(population: Population, age: int, state: int, closing: Array, mass: Array) -> None:
    """Fill `mass` with those of the last age's `closing` who live on into an income state."""
    for house in range(len(mass)):
        arriving = mass[house]
        for j in range(arriving.size):
            arriving[j] = 0.0
        for before in range(len(closing)):
            chance = population.survival[age - 1] * population.transition[before, state]
            held = closing[before]
            for j in range(arriving.size):
                total = held[RENTER, house, j] + held[OCCUPIER, house, j] + held[LANDLORD, house, j]
                arriving[j] += chance * total


def pass_forward(
    counters: IntArray,
    problem: Problem,
    solution: Solution,
    ages: tuple[int, int],
    earlier: Array,
    people: Distribution,
) -> int:
    """Fill `people` for a range of ages, from the youngest up.

    This is one thread's work in `run_in_phases`. `earlier` is last period's closing mass.
    """
    houses, count = problem.grid.nodes.shape
    options, scratch, cells = empty_options(count), np.zeros((6, count)), np.empty(count, np.uint32)
    by_cell, occupied = np.zeros(2 * problem.grid.cash_nodes), np.empty((houses, 2), np.int64)
    space = _Workspace(options, by_cell, scratch, cells, occupied)
    return _follow_ages(counters, problem, solution, ages, earlier, people, space)


@no_alloc_exact
def _follow_ages(
    counters: IntArray,
    problem: Problem,
    solution: Solution,
    ages: tuple[int, int],
    earlier: Array,
    people: Distribution,
    space: _Workspace,
) -> int:
    states, first_plan = problem.population.earnings.shape[1], problem.plans.first_plan
    while True:
        task = claim(counters, states, ages[1] - ages[0])
        if task < 0:
            return task
        age, state = ages[0] + task // states, task % states
        if age > 0:
            _survive(problem.population, age, state, earlier[age - 1], people.mass[age, state])
        _find_occupied(people.mass[age, state], space.occupied)
        for house in range(len(space.occupied)):
            for plan in range(first_plan[house], first_plan[house + 1]):
                _follow_plan(problem, solution, (age, state, house, plan), people, space)
        finish(counters)
