"""The best saving for each plan and amount of cash.

The expected value of savings is piecewise linear but not concave, since later plans are discrete.
So every local optimum is visited: inside a segment consumption is constant and has a closed form,
and at a node the saving is constant. The best of them at each cash node is the exact solution.
"""

import math

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.numerics import Array
from housingcli.numerics.jit import kernel


@kernel
def _cash_node_from(cash: float, step: float, count: int) -> int:
    """The first cash node at or above `cash`, other than the one at zero."""
    return max(1, math.ceil(min(math.sqrt(cash / step), count)))


@kernel
def solve_saving(
    problem: Problem, age: int, state: int, house: int, values: Array, worth: Array, saving: Array
) -> None:
    """Fill `worth` and `saving` (a fractional node), by plan and cash node, for one house."""
    nodes, gamma = problem.nodes[house], problem.curvature
    first, last = problem.first_node[house], nodes.size - 1
    step, count = problem.cash_step, problem.cash_nodes
    scratch = np.zeros((3, nodes.size))
    later, slope, spending = scratch[0], scratch[1], scratch[2]
    if problem.survival[age] > 0:
        for following in range(problem.transition.shape[0]):
            weight = problem.discount_factor * problem.survival[age]
            weight *= problem.transition[state, following]
            for j in range(first, last + 1):
                later[j] += weight * values[age + 1, following, house, j]
    for j in range(first, last):
        slope[j] = (later[j + 1] - later[j]) / (nodes[j + 1] - nodes[j])
        spending[j] = slope[j] ** (1 / (gamma - 1)) if slope[j] > 0 else np.inf

    for plan in range(problem.first_plan[house], problem.first_plan[house + 1]):
        comfort, best, chosen = problem.comfort[plan], worth[plan], saving[plan]
        scale = (comfort * gamma) ** (1 / (1 - gamma))
        for i in range(count):
            best[i], chosen[i] = -np.inf, first
        end = count
        # From the top down, so that ruinous debts are dismissed without taking a power.
        for j in range(last, first - 1, -1):
            saved = nodes[j] - nodes[first]
            consumption = scale * spending[j - 1] if j > first else 0.0
            start = _cash_node_from(saved + consumption, step, count)
            for i in range(start, end):
                if later[j] > best[i]:
                    value = comfort * max(step * i * i - saved, 0.0) ** gamma + later[j]
                    if value > best[i]:
                        best[i], chosen[i] = value, j
            if j > first:
                width = nodes[j] - nodes[j - 1]
                end = _cash_node_from(max(saved - width, 0.0) + consumption, step, count)
                for i in range(end, start):
                    short = saved + consumption - step * i * i
                    value = later[j] + slope[j - 1] * (consumption / gamma - short)
                    if value > best[i]:
                        best[i], chosen[i] = value, j - min(max(short / width, 0.0), 1.0)
        for i in range(count):
            best[i] = -1 / best[i]
