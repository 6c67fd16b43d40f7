"""Compiled steps of the gap on a trinomial lattice.

A rule is a row (low, target, high): households at or beyond the nodes low and high move to target.
The two end nodes always move.
"""

from housingcli.numerics import Array, IntArray
from housingcli.numerics.jit import kernel


@kernel
def step_back(
    cost: Array, flow: Array, down: float, up: float, discount: float, fee: float, rules: IntArray
) -> None:
    """Take `cost` from just after the deadline to the start, and fill in the rule at each date."""
    last, level, later = cost.size - 1, 1 - down - up, cost.copy()
    for date in range(rules.shape[0] - 1, -1, -1):
        if date < rules.shape[0] - 1:
            for i in range(last + 1):
                later[i] = cost[i] + flow[i]  # the trapezoid rule: half the flow at each end
            for i in range(1, last):
                expected = down * later[i - 1] + level * later[i] + up * later[i + 1]
                cost[i] = flow[i] + discount * expected
        target, least = 1, cost[1]
        for i in range(2, last):
            if cost[i] < least:
                target, least = i, cost[i]
        low, high = 0, last
        while cost[low + 1] > least + fee:
            low += 1
        while cost[high - 1] > least + fee:
            high -= 1
        for i in range(low + 1):
            cost[i] = least + fee
        for i in range(high, last + 1):
            cost[i] = least + fee
        rules[date, 0], rules[date, 1], rules[date, 2] = low, target, high


@kernel
def step_forward(
    mass: Array, down: float, up: float, rules: IntArray, spill: float, moves: Array
) -> None:
    """Apply each rule in turn, with a time step between them, and record the mass that moves.

    A share `spill` of movers lands one node above the target, for a target between two nodes.
    """
    last, level, before = mass.size - 1, 1 - down - up, mass.copy()
    for date in range(moves.size):
        if date:
            for i in range(last + 1):
                before[i] = mass[i]
            for i in range(1, last):
                mass[i] = up * before[i - 1] + level * before[i] + down * before[i + 1]
            mass[0], mass[last] = down * before[1], up * before[last - 1]
        moving = 0.0
        for i in range(rules[date, 0] + 1):
            moving += mass[i]
            mass[i] = 0.0
        for i in range(rules[date, 2], last + 1):
            moving += mass[i]
            mass[i] = 0.0
        mass[rules[date, 1]] += (1 - spill) * moving
        mass[rules[date, 1] + 1] += spill * moving
        moves[date] = moving
