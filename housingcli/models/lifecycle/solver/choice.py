"""The choice of a housing plan, for all savings nodes of one age, income state and house.

Innermost loops run over savings nodes, so that they compile to vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.lifecycle.equations import (
    Problem,
    bracket_tax,
    cash_before_trade,
    income_before_rent,
    taxable_rent,
    trade_proceeds,
)
from housingcli.numerics import Array
from housingcli.numerics.jit import kernel

RUIN = -1e9
"""The value of a state in which no plan is affordable."""
_NEGLIGIBLE = 24.0
"""A plan this many taste shocks behind the best has odds of 4e-11, and is not chosen."""


class Choices(NamedTuple):
    """A *draw* is a price shock. Those who sell blind have one more, in which they stay."""

    value: Array
    """By node."""
    weight: Array
    """By draw and node: times `odds`, the chance of a draw and a plan."""
    odds: Array
    """By draw, plan and node."""
    proceeds: Array
    """By draw and house chosen: what trading, or upkeep, adds to cash."""
    cash: Array
    tax: Array
    """Both by plan and node; cash is before `proceeds`."""


@kernel
def locate(cash: float, step: float, count: int) -> tuple[int, float]:
    """The cash node below `cash`, and the weight of the one above."""
    steps = max(cash, 0.0) * (1 / step)
    below = np.floor(min(math.sqrt(steps), count - 2.0))
    return np.int32(below), (steps - below * below) / (2 * below + 1)  # type: ignore[return-value]


@kernel
def _budgets(problem: Problem, earnings: float, savings: Array) -> tuple[Array, Array]:
    count = savings.size
    cash, tax = np.empty((problem.lived.size, count)), np.zeros((problem.lived.size, count))
    taxable = np.empty(count)
    for house in range(problem.sizes.size):
        size, limit = problem.sizes[house], problem.nodes[house, problem.first_node[house]]
        for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
            let = size - problem.lived[plan]
            for j in range(count):
                taxable[j] = income_before_rent(problem, earnings, savings[j])
            if let > 0:
                for j in range(count):
                    taxable[j] += taxable_rent(problem, size, let, savings[j])
            for bracket in range(problem.thresholds.size):
                threshold, rise = problem.thresholds[bracket], problem.rate_steps[bracket]
                for j in range(count):
                    tax[plan, j] += bracket_tax(taxable[j], threshold, rise)
            for j in range(count):
                left = cash_before_trade(problem, earnings, size, let, savings[j], tax[plan, j])
                cash[plan, j] = left - limit
    return cash, tax


@kernel
def _logit(odds: Array, best: Array, scale: float, value: Array, weight: Array) -> None:
    """Turn each plan's worth into its odds against the best; give the value and 1 / total odds."""
    plans, count = odds.shape
    cutoff = np.empty(count)
    for j in range(count):
        weight[j] = 0.0
        if best[j] > -1 / RUIN:
            value[j] = -1 / best[j]
            cutoff[j] = min(1 / (_NEGLIGIBLE * scale - value[j]), best[j])
        else:
            value[j], cutoff[j] = RUIN, np.inf
    for plan in range(plans):
        for j in range(count):
            if odds[plan, j] >= cutoff[j]:
                odds[plan, j] = math.exp((-1 / odds[plan, j] - value[j]) * (1 / scale))
                weight[j] += odds[plan, j]
            else:
                odds[plan, j] = 0.0
    for j in range(count):
        if weight[j] == 0:  # the ruined rent the smallest home, and are counted
            odds[0, j] = weight[j] = 1.0
        # Tastes are centred so that values stay negative, as -1/W needs.
        value[j] += scale * math.log(weight[j] / plans)
        weight[j] = 1 / weight[j]


@kernel
def choose(problem: Problem, earnings: float, old: int, savings: Array, worth: Array) -> Choices:
    """The choices of owners of house `old`, given `worth` by plan and cash node."""
    count, houses, scale = savings.size, problem.sizes.size, problem.taste_shock
    shocks = problem.shocks.size if old > 0 else 1
    blind = problem.sells_blind and old > 0
    draws = shocks + 1 if blind else shocks
    cash, tax = _budgets(problem, earnings, savings)
    odds, proceeds = np.empty((draws, problem.lived.size, count)), np.empty((draws, houses))
    values, weight = np.empty((draws, count)), np.empty((draws, count))
    best, below, share = np.empty(count), np.empty(count, np.uint32), np.empty(count)
    for draw in range(draws):
        for j in range(count):
            best[j] = 0.0
        for house in range(houses):
            proceeds[draw, house] = gain = trade_proceeds(problem, old, house, draw)
            if blind and (house != old) == (draw == shocks):
                gain = -np.inf
            for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
                for j in range(count):
                    below[j], share[j] = locate(
                        cash[plan, j] + gain, problem.cash_step, problem.cash_nodes
                    )
                for j in range(count):
                    low, high = worth[plan, below[j]], worth[plan, below[j] + np.uint32(1)]
                    odds[draw, plan, j] = between = low + share[j] * (high - low)
                    best[j] = max(best[j], between)
        _logit(odds[draw], best, scale, values[draw], weight[draw])

    value = np.zeros(count)
    for draw in range(shocks):
        chance = problem.shock_chances[draw] if old > 0 else 1.0
        for j in range(count):
            value[j] += chance * values[draw, j]
            weight[draw, j] *= chance
    if blind:
        for j in range(count):
            lead = (value[j] - values[shocks, j]) / scale
            lesser = math.exp(-abs(lead)) if abs(lead) < _NEGLIGIBLE else 0.0
            selling = (1.0 if lead > 0 else lesser) / (1 + lesser)
            value[j] = max(value[j], values[shocks, j]) + scale * math.log1p(lesser)
            for draw in range(draws):
                weight[draw, j] *= selling if draw < shocks else 1 - selling
    return Choices(value, weight, odds, proceeds, cash, tax)
