"""Compiled steps of the gap on a trinomial lattice.

A rule is a row (low, target, high), in nodes: households at or beyond low and high move to target
if they get a chance. A place between two nodes splits the node inside it, or the movers who land
there. The two end nodes always want to move.

`hazard` is the length of a step over the delay, and infinite without one. A date stands for half a
step on each side of it, so the first and the last have half the hazard.
"""

import math

from housingcli.numerics import Array
from housingcli.runtime.jit import kernel


@kernel
def _chance(hazard: float, date: int, dates: int) -> float:
    return -math.expm1(-hazard if 0 < date < dates - 1 else -hazard / 2)


@kernel
def _inset(outside: float, inside: float) -> float:
    """How far the threshold for moving lies inside the outer of two nodes, from the excess cost of
    staying at each.

    A node stands for the cell around it, so the rule is half a node outside the crossing.
    """
    return outside / (outside - inside) - 0.5 if outside > 0 >= inside else 0.0


@kernel
def step_back(
    cost: Array,
    flow: Array,
    down: float,
    up: float,
    discount: float,
    hazard: float,
    fees: Array,
    rules: Array,
) -> None:
    """Take `cost` from just after the last date to the first, and fill in the rule at each."""
    last, level, later = cost.size - 1, 1 - down - up, cost.copy()
    rise_below, rise_above = cost[0] - cost[1], cost[last] - cost[last - 1]
    for date in range(fees.size - 1, -1, -1):
        if date < fees.size - 1:
            for i in range(last + 1):
                later[i] = cost[i] + flow[i]  # the trapezoid rule: half the flow at each end
            for i in range(1, last):
                expected = down * later[i - 1] + level * later[i] + up * later[i + 1]
                cost[i] = flow[i] + discount * expected
        target, least = 1, cost[1]
        for i in range(2, last):
            if cost[i] < least:
                target, least = i, cost[i]
        low, high, moving = 0, last, least + fees[date]
        while cost[low + 1] > moving:
            low += 1
        while cost[high - 1] > moving:
            high -= 1
        rules[date, 0], rules[date, 1], rules[date, 2] = low, target, high
        if hazard < math.inf and low > 0:
            rules[date, 0] += _inset(cost[low] - moving, cost[low + 1] - moving)
        if hazard < math.inf and high < last:
            rules[date, 2] -= _inset(cost[high] - moving, cost[high - 1] - moving)
        waits = 1 - _chance(hazard, date, fees.size)
        for i in range(low + 1):
            cost[i] = moving + waits * (cost[i] - moving)
        for i in range(high, last + 1):
            cost[i] = moving + waits * (cost[i] - moving)
        if hazard < math.inf:  # so far out, the law shifts the cost and leaves its slope
            cost[0], cost[last] = cost[1] + rise_below, cost[last - 1] + rise_above


@kernel
def step_forward(
    mass: Array,
    losses: Array,
    down: float,
    up: float,
    hazard: float,
    rules: Array,
    moves: Array,
    mismatch: Array,
) -> None:
    """Apply each rule in turn, with a time step between them, and record the mass that moves.

    `mismatch` gets the mean of `losses` at evenly spaced dates, the first and the last included.
    """
    last, level, before = mass.size - 1, 1 - down - up, mass.copy()
    every = (moves.size - 1) // (mismatch.size - 1)
    for date in range(moves.size):
        if date:
            for i in range(last + 1):
                before[i] = mass[i]
            for i in range(1, last):
                mass[i] = up * before[i - 1] + level * before[i] + down * before[i + 1]
            mass[0] = (1 - up) * before[0] + down * before[1]
            mass[last] = (1 - down) * before[last] + up * before[last - 1]
        low, target, high = rules[date, 0], rules[date, 1], rules[date, 2]
        moving, chance = 0.0, _chance(hazard, date, moves.size)
        for i in range(math.ceil(low) + 1):
            leaving = chance * min(low + 1 - i, 1.0) * mass[i]
            moving += leaving
            mass[i] -= leaving
        for i in range(math.floor(high), last + 1):
            leaving = chance * min(i + 1 - high, 1.0) * mass[i]
            moving += leaving
            mass[i] -= leaving
        node = int(target)
        mass[node] += (node + 1 - target) * moving
        mass[node + 1] += (target - node) * moving
        moves[date] = moving
        if date % every == 0:
            total = 0.0
            for i in range(last + 1):
                total += mass[i] * losses[i]
            mismatch[date // every] = total
