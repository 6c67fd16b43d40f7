"""The steps, one age at a time, of a pass back for the choices and forward for the distribution.

Each income state and house is a task for one member of a team of threads. Tasks write to their
own arrays, which are added up in a fixed order, so the number of threads changes no result.
"""

from typing import NamedTuple

from housingcli.models.lifecycle.equations import Problem, net_rent, shock_received
from housingcli.models.lifecycle.solver.choice import choose, locate
from housingcli.models.lifecycle.solver.saving import solve_saving
from housingcli.numerics import Array
from housingcli.numerics.jit import kernel

RENTER, OCCUPIER, LANDLORD = range(3)
CONSUMPTION, LIVED, LET, TAX, BOUGHT, SOLD, SELLERS, WINDFALL, GEARED, RUINED = range(10)
TOTALS = 10
_NOBODY = 1e-17
"""A share of the population that rounding would lose from any total, and is not followed."""


class Distribution(NamedTuple):
    """Masses are shares of the population, so their sums are means over all households."""

    mass: Array
    """At the start of a period."""
    tenures: Array
    """`mass` by the tenure then chosen: age, income state, house, tenure, node."""
    utility: Array
    """`mass` times this period's expected utility; without nodes if that is not wanted."""
    totals: Array
    """By age, income state, house and the constants above."""
    ends: Array
    """Mass after the choices: age, income state, tenure, house, node."""
    moved: Array
    """Each task's part of one age's `ends`."""


@kernel
def saving_step(
    member: int,
    members: int,
    problem: Problem,
    age: int,
    values: Array,
    worth: Array,
    saving: Array,
) -> None:
    for task in range(member, values.shape[1] * values.shape[2], members):
        state, house = divmod(task, values.shape[2])
        solve_saving(problem, age, state, house, values, worth[age, state], saving[age, state])


@kernel
def value_step(
    member: int, members: int, problem: Problem, age: int, values: Array, worth: Array, nodes: Array
) -> None:
    for task in range(member, values.shape[1] * values.shape[2], members):
        state, old = divmod(task, values.shape[2])
        first = problem.first_node[old] if nodes[old, 0] == 0 else 0
        earnings = problem.earnings[age, state]
        value = choose(problem, earnings, old, nodes[old, first:], worth[age, state]).value
        for j in range(nodes.shape[1]):
            values[age, state, old, j] = value[max(j - first, 0)]


@kernel
def spreading_step(
    member: int,
    members: int,
    problem: Problem,
    age: int,
    people: Distribution,
    worth: Array,
    saving: Array,
) -> None:
    """Send each state's mass to its plans, then to two cash nodes, then to two savings nodes."""
    houses, count = problem.nodes.shape
    step = problem.cash_step
    for task in range(member, worth.shape[1] * houses, members):
        state, old = divmod(task, houses)
        first, stop = 0, count
        while first < stop and people.mass[age, state, old, first] < _NOBODY:
            first += 1
        while first < stop and people.mass[age, state, old, stop - 1] < _NOBODY:
            stop -= 1
        if first == stop:
            continue
        mass, savings = people.mass[age, state, old, first:stop], problem.nodes[old, first:stop]
        made = choose(problem, problem.earnings[age, state], old, savings, worth[age, state])
        totals, utility = people.totals[age, state, old], people.utility[age, state, old]
        held = problem.price * problem.sizes[old] * (1 - problem.depreciation)
        for house in range(houses):
            size, nodes = problem.sizes[house], problem.nodes[house]
            limit = nodes[problem.first_node[house]]
            for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
                let, chosen = size - problem.lived[plan], saving[age, state, plan]
                tenure = RENTER if house == 0 else LANDLORD if let > 0 else OCCUPIER
                ends = people.moved[state, old, tenure, house]
                tenures = people.tenures[age, state, old, tenure]
                for draw in range(made.odds.shape[0]):
                    chose = consumed = taxed = geared = 0.0
                    for j in range(savings.size):
                        part = mass[j] * made.weight[draw, j] * made.odds[draw, plan, j]
                        if part < _NOBODY:
                            continue
                        cash = made.cash[plan, j] + made.proceeds[draw, house]
                        below, share = locate(cash, step, problem.cash_nodes)
                        consumption = min(cash, 0.0)
                        for above in range(2):
                            i, weight = below + above, share if above else 1 - share
                            node = min(int(chosen[i]), count - 2)
                            upper = chosen[i] - node
                            ends[node] += part * weight * (1 - upper)
                            ends[node + 1] += part * weight * upper
                            saved = nodes[node] + upper * (nodes[node + 1] - nodes[node])
                            consumption += weight * (step * i * i + limit - saved)
                        tenures[first + j] += part
                        chose += part
                        consumed += part * consumption
                        taxed += part * made.tax[plan, j]
                        if consumption <= 0:
                            totals[RUINED] += part
                        elif utility.size:
                            flow = problem.comfort[plan] * consumption**problem.curvature
                            utility[first + j] += part * flow
                        if tenure == LANDLORD:
                            margin, costs = net_rent(problem, size, let, savings[j])
                            geared += part if margin < costs else 0.0
                    shock = shock_received(problem, draw, house != old)
                    totals[CONSUMPTION] += consumed
                    totals[TAX] += taxed
                    totals[GEARED] += geared
                    totals[LIVED] += chose * problem.lived[plan]
                    totals[LET] += chose * max(let, 0.0)
                    totals[WINDFALL] += chose * held * (shock - 1)
                    if house != old:
                        totals[BOUGHT] += chose * size
                        totals[SOLD] += chose * problem.sizes[old]
                        totals[SELLERS] += chose if old > 0 else 0.0


@kernel
def ageing_step(problem: Problem, age: int, people: Distribution) -> None:
    """Add up the tasks' mass, clear it, and pass the survivors on to the next age."""
    states, houses, _, _, count = people.moved.shape
    for state in range(states):
        for house in range(houses):
            for tenure in range(OCCUPIER if house else RENTER, 3 if house else OCCUPIER):
                total = people.ends[age, state, tenure, house]
                for old in range(houses):
                    moved = people.moved[state, old, tenure, house]
                    for j in range(count):
                        total[j] += moved[j]
                        moved[j] = 0.0
                for following in range(states if problem.survival[age] > 0 else 0):
                    chance = problem.survival[age] * problem.transition[state, following]
                    older = people.mass[age + 1, following, house]
                    for j in range(count):
                        older[j] += chance * total[j]
