"""The best saving for each plan and amount of cash.

The expected value of savings is piecewise linear but not concave, since later plans are discrete.
So every local optimum is visited: inside a segment consumption is constant and has a closed form,
and at a node the saving is constant. The best of them at each cash node is the exact solution.
"""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.models.lifecycle.solver.arithmetic import power
from housingcli.models.lifecycle.solver.taxes import income_tax
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inner, inner_loop, kernel


class Life(NamedTuple):
    """A cohort's solution. Every array is by age and income state first."""

    values: Array
    """By house and opening node. Entrants have no house, so the others' are left as ruin."""
    later: Array
    """The discounted expected value of each closing node, by house."""
    appetite: Array
    """By house and segment: the slope of `later`, to the power 1 / (curvature - 1)."""
    worth: Array
    """By plan and cash node: the intercept and slope of -1/W in cash, up to the next node."""
    consumption: Array
    """By plan and cash node."""
    least_outlay: Array
    """By plan: what the first savings node costs. Cash is counted from there."""
    best: Array
    weight: Array
    """Both by house, row of `choice` and node: the best -1/W, and the chance of odds of 1."""
    spans: IntArray
    """By house, row and plan: the first node at which it has odds, and the node after the last."""


class Menu(NamedTuple):
    """One plan's savings nodes from the first allowed, and the segment above each."""

    outlay: Array
    """The saving and any tax that depends on it, over the least."""
    tax: Array
    slope: Array
    """Of later value in outlay."""
    consumption: Array
    """The best, anywhere inside the segment."""


@kernel
def empty_menu(count: int) -> Menu:
    room = np.zeros((4, count))
    return Menu(room[0], room[1], room[2], room[3])


@inner
def fill_menu(
    problem: Problem, life: Life, age: int, state: int, house: int, plan: int, menu: Menu
) -> float:
    """Gives the least outlay."""
    first, gamma = problem.first_node[age, house], problem.curvature
    nodes, later = problem.nodes[house, first:], life.later[age, state, house, first:]
    appetite, outlay = life.appetite[age, state, house, first:], menu.outlay
    if problem.taxes_closing_balance:
        income_tax(problem, problem.earnings[age, state], house, plan, nodes, outlay, menu.tax)
    least = nodes[0] + menu.tax[0]
    for j in range(nodes.size):
        outlay[j] = nodes[j] + menu.tax[j] - least
    scale = (problem.housing_factor[plan] * gamma) ** (1 / (1 - gamma))
    for j in range(nodes.size - 1):
        menu.slope[j] = (later[j + 1] - later[j]) / (outlay[j + 1] - outlay[j])
        menu.consumption[j] = scale * appetite[j]
    if problem.taxes_closing_balance:
        cost, factor = 1.0, 1.0
        for j in range(nodes.size - 1):
            width, dearer = nodes[j + 1] - nodes[j], outlay[j + 1] - outlay[j]
            if abs(dearer - cost * width) > 1e-11 * width:  # the marginal rate of tax has changed
                cost = dearer / width
                factor = cost ** (1 / (1 - gamma))
            menu.consumption[j] *= factor
    return float(least)


@inner_loop
def _look_ahead(problem: Problem, life: Life, age: int, state: int, house: int) -> None:
    nodes, later = problem.nodes[house], life.later[age, state, house]
    for j in range(nodes.size):
        later[j] = 0.0
    for following in range(problem.transition.shape[0] if problem.survival[age] > 0 else 0):
        weight = problem.discount_factor * problem.survival[age]
        weight *= problem.transition[state, following]
        values = life.values[age + 1, following, house]
        for j in range(nodes.size):
            later[j] += weight * values[j]
    for j in range(problem.first_node[age, house], nodes.size - 1):
        slope = (later[j + 1] - later[j]) / (nodes[j + 1] - nodes[j])
        appetite = slope ** (1 / (problem.curvature - 1)) if slope > 0 else np.inf
        life.appetite[age, state, house, j] = appetite


@inner
def _cash_node_from(problem: Problem, cash: float) -> int:
    """The first cash node at or above `cash`, other than the one at zero."""
    place = min(math.sqrt(cash / problem.cash_step), float(problem.cash_nodes))
    return np.int32(max(1.0, np.ceil(place)))  # type: ignore[return-value]


@inner
def _envelope(
    problem: Problem,
    housing_factor: float,
    later: Array,
    menu: Menu,
    reach: Array,
    best: Array,
    spent: Array,
) -> None:
    """Fill `best` and `spent` by cash node. `reach` is room for the cash nodes of each segment."""
    step, last, inverse = problem.cash_step, later.size - 1, 1 / problem.curvature
    outlay, starts, stops = menu.outlay, reach[0], reach[1]
    for j in range(last):
        starts[j] = _cash_node_from(problem, outlay[j] + menu.consumption[j])
        stops[j] = _cash_node_from(problem, outlay[j + 1] + menu.consumption[j])
    for i in range(best.size):
        best[i], spent[i] = -np.inf, step * i * i
    # From the top down, so that ruinous debts are dismissed without taking a power.
    for j in range(last, -1, -1):
        start = np.uint32(stops[j - 1] if j > 0 else 1)
        for i in range(start, np.uint32(starts[j] if j < last else best.size)):
            if later[j] > best[i]:
                left = step * i * i - outlay[j]
                value = housing_factor * power(left, problem.powers) + later[j]
                if value > best[i]:
                    best[i], spent[i] = value, left
        if j > 0:
            chosen = menu.consumption[j - 1]
            for i in range(np.uint32(starts[j - 1]), start):
                short = outlay[j] + chosen - step * i * i
                value = later[j] + menu.slope[j - 1] * (chosen * inverse - short)
                if value > best[i]:
                    best[i], spent[i] = value, chosen


@inner_loop
def _store_lines(step: float, best: Array, lines: Array) -> None:
    for i in range(best.size):
        best[i] = -1 / best[i]
    for i in range(best.size - 1):
        slope = (best[i + 1] - best[i]) / (step * (2 * np.int32(i) + 1.0))
        lines[2 * i], lines[2 * i + 1] = best[i] - slope * step * np.int32(i) * np.int32(i), slope


@inner_loop
def save_in_house(
    problem: Problem, life: Life, at: tuple[int, int, int], menu: Menu, reach: Array, best: Array
) -> None:
    """Of the plans of one age, income state and house. The last three are room to work in."""
    age, state, house = at
    _look_ahead(problem, life, age, state, house)
    later = life.later[age, state, house, problem.first_node[age, house] :]
    for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
        least = fill_menu(problem, life, age, state, house, plan, menu)
        life.least_outlay[age, state, plan] = least
        spent = life.consumption[age, state, plan]
        _envelope(problem, problem.housing_factor[plan], later, menu, reach, best, spent)
        _store_lines(problem.cash_step, best, life.worth[age, state, plan])


@inner
def land_best(menu: Menu, low: int, last: int, outlay: float, mass: float, landed: Array) -> int:
    """Divide `mass` between the two savings nodes about `outlay`. Gives the lower, from a guess."""
    while low > 0 and menu.outlay[low] > outlay:
        low -= 1
    while low < last - 1 and menu.outlay[low + 1] <= outlay:
        low += 1
    high = low + 1
    upper = (outlay - menu.outlay[low]) / (menu.outlay[high] - menu.outlay[low])
    upper = 0.0 if upper < 1e-10 else 1.0 if upper > 1 - 1e-10 else upper
    landed[low] += mass * (1 - upper)
    landed[high] += mass * upper
    return low


@inner_loop
def land_blended(
    problem: Problem,
    housing_factor: float,
    later: Array,
    menu: Menu,
    choice: tuple[float, float, float],
    mass: float,
    landed: Array,
    weights: Array,
) -> None:
    """Share `mass` among the best points of all segments that are nearly as good as the best.

    A weight falls to zero as the shortfall in value reaches `saving_blend`, so that saving does
    not jump when one local optimum overtakes another. `choice` is cash, and the best consumption
    and value there. `weights` is room to work in, and holds zeros before and after.
    """
    cash, spent, value = choice
    flow, outlay, last = housing_factor * power(spent, problem.powers), menu.outlay, later.size - 1
    # Utility lies below its tangent at the best point, which rules out most nodes at no cost.
    marginal, floor = problem.curvature * flow / spent, value - problem.saving_blend
    needed = floor - flow - marginal * (cash - spent)
    low, high = np.int32(last), np.int32(0)
    for j in range(later.size):
        is_near = later[j] - marginal * outlay[j] > needed
        low = min(low, np.int32(j) if is_near else np.int32(last))
        high = max(high, np.int32(j) if is_near else np.int32(0))
    start, stop = np.uint32(max(int(low) - 1, 0)), np.uint32(min(int(high) + 1, last))
    total = 0.0
    for j in range(start, stop):
        above = j + np.uint32(1)
        chosen = min(max(menu.consumption[j], cash - outlay[above]), cash - outlay[j])
        extra = cash - chosen - outlay[j]
        lead = (
            housing_factor * power(chosen, problem.powers)
            + later[j]
            + menu.slope[j] * extra
            - floor
        )
        if lead > 0:
            upper = min(max(extra / (outlay[above] - outlay[j]), 0.0), 1.0)
            weights[j] += lead * (1 - upper)
            weights[above] += lead * upper
            total += lead
    if total == 0:  # values near ruin are so large that rounding swallows the blend
        land_best(menu, 0, last, cash - spent, mass, landed)
        return
    for j in range(start, stop + np.uint32(1)):
        landed[j] += weights[j] * (mass / total)
        weights[j] = 0.0
