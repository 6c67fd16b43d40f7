"""What a household expects to choose in each state, over its shocks to tastes, prices and moving.

The solver never forms these arrays: it passes mass through the choices and keeps only totals. They
are worked out here, on request, from the same odds and the same rule for saving.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from housingcli.models.lifecycle.equations import housing_proceeds
from housingcli.models.lifecycle.solver.choice import (
    fill_cash,
    fill_scores,
    first_row,
    odds_of,
    row_count,
)
from housingcli.models.lifecycle.solver.distribution import situations_of, tenure_of
from housingcli.models.lifecycle.solver.households import Households
from housingcli.models.lifecycle.solver.problem import Problem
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
from housingcli.runtime.jit import no_alloc_exact

CONSUMPTION, SAVINGS, DEBT, OWNED, LIVED, FIRST_TENURE = range(6)
"""The policies. Savings are net of debt. The chances of the three tenures come last."""
_BY_CASH = 3
"""The first three policies depend on cash, and the others on the plan alone."""


@no_alloc_exact
def _fill_by_cash(
    problem: Problem,
    solution: Solution,
    at: tuple[int, int, int, int],
    options: SavingOptions,
    scratch: Array,
    by_cash: Array,
) -> None:
    """Write one plan's consumption, savings and debt at each cash node into `by_cash`."""
    age, state, house, plan = at
    grid = problem.grid
    first = grid.first_node[age, house]
    nodes = grid.nodes[house, first:]
    later = solution.continuation[age, state, house, first:]
    spent = solution.consumption[age, state, plan]
    lines = solution.score_lines[age, state, plan]
    chances = scratch[0]
    fill_options(problem, solution, at, options)
    low = nodes.size // 2
    for i in range(grid.cash_nodes):
        cash = grid.cash_step * i * i
        if grid.saving_blend > 0 and 0 < i < spent.size - 1:
            value = -1 / (lines[2 * i] + lines[2 * i + 1] * cash)
            choice = cash, spent[i], value - grid.saving_blend
            assign_blended_saving(
                problem.preferences, plan, later, options, choice, 1.0, chances, scratch[1]
            )
        else:
            low = assign_best_saving(options, low, nodes.size - 1, cash - spent[i], 1.0, chances)
        outlay = savings = debt = 0.0
        for j in range(nodes.size):
            outlay += chances[j] * options.outlay[j]
            savings += chances[j] * nodes[j]
            debt += chances[j] * max(-nodes[j], 0.0)
            chances[j] = 0.0
        by_cash[CONSUMPTION, i] = cash - outlay
        by_cash[SAVINGS, i] = savings
        by_cash[DEBT, i] = debt


@no_alloc_exact
def _add_plan(
    problem: Problem,
    solution: Solution,
    at: tuple[int, int, int, int],
    by_cash: Array,
    scratch: Array,
    cells: IntArray,
    policies: Array,
) -> None:
    """Add one plan's choices, times its chance, to `policies`: [policy, old house, node]."""
    age, state, house, plan = at
    grid, plans, taxes = problem.grid, problem.plans, problem.taxes
    preferences = problem.preferences
    earnings = problem.population.earnings[age, state]
    size = plans.sizes[house]
    let = size - plans.lived[plan]
    choice = size, let, solution.least_outlay[age, state, plan]
    cash, tax, scores = scratch[2], scratch[3], scratch[4]
    # Nobody enters with a house, so those states have no solution.
    for old in range(plans.sizes.size if age > 0 else 1):
        savings = grid.opening_nodes[old]
        if not taxes.on_closing_balance:
            earner = earnings, house, plan
            fill_income_tax(problem.market, taxes, plans, earner, savings, cash, tax)
        fill_cash(problem.market, taxes.land_tax, earnings, choice, savings, tax, cash)
        for situation in range(*situations_of(old, house)):
            for draw in range(
                row_count(problem.shock, preferences.move_probability, old, situation)
            ):
                row = first_row(problem.shock, situation) + draw
                span = solution.spans[age, state, old, row, plan]
                if span[0] >= span[1]:
                    continue
                proceeds = housing_proceeds(problem, earnings, situation, draw, (old, house, plan))
                lines = solution.score_lines[age, state, plan]
                fill_scores(grid, cash, proceeds, lines, cells, scores)
                for j in range(span[0], span[1]):
                    best = solution.best_score[age, state, old, row, j]
                    odds = odds_of(scores[j], best, preferences.taste_shock, plan)
                    chance = solution.best_chance[age, state, old, row, j] * odds
                    held = cash[j] + proceeds
                    i = cells[j] // 2
                    upper = (max(held, 0.0) / grid.cash_step - i * i) / (2 * i + 1)
                    for policy in range(_BY_CASH):
                        rise = by_cash[policy, i + 1] - by_cash[policy, i]
                        policies[policy, old, j] += chance * (by_cash[policy, i] + upper * rise)
                    # As in the totals, what the ruined cannot pay counts against consumption.
                    policies[CONSUMPTION, old, j] += chance * min(held, 0.0)
                    policies[OWNED, old, j] += chance * size
                    policies[LIVED, old, j] += chance * plans.lived[plan]
                    policies[FIRST_TENURE + tenure_of(house, let), old, j] += chance


def expected_policies(households: Households) -> Array:
    """The policies, by [policy, age, income state, house, node]. NaN marks impossible states."""
    problem = households.problem
    solution = households.solution
    ages, states, houses, nodes = solution.values.shape
    options = empty_options(nodes)
    scratch = np.zeros((5, nodes))
    cells: NDArray[Any] = np.empty(nodes, np.uint32)
    by_cash = np.empty((_BY_CASH, problem.grid.cash_nodes))
    policies = np.zeros((ages, states, FIRST_TENURE + 3, houses, nodes))
    first_plan = problem.plans.first_plan
    for age, state, house in np.ndindex(ages, states, houses):
        for plan in range(first_plan[house], first_plan[house + 1]):
            at = age, state, house, plan
            _fill_by_cash(problem, solution, at, options, scratch, by_cash)
            _add_plan(problem, solution, at, by_cash, scratch, cells, policies[age, state])
    policies = np.moveaxis(policies, 2, 0)
    is_possible = policies[FIRST_TENURE:].sum(axis=0) > 0
    return np.where(is_possible, policies, np.nan)
