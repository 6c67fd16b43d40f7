"""How households move between states in a quarter, at fixed choices and bargains."""

import math
from typing import NamedTuple

import numpy as np

from housingcli.models.search.solver.economy import BUYER, HAPPY_OWNER, HAPPY_RENTER, SELLER
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import kernel

AFTER_TRADE = (BUYER, HAPPY_OWNER), (SELLER, HAPPY_RENTER)
_REORDER = {"contract", "reassoc"}


class Movement(NamedTuple):
    switches: Array
    below: IntArray
    """The lower of the two nodes between which saving falls, by [type, state, b]. Saving is a
    lottery over the two."""
    odds: Array
    """The chance of not trading and then ending on each of the nodes: [type, state, b, node]."""
    trades: Array
    """The chance of a trade and then b', by [side, b, b']."""


@kernel
def lotteries(grid: Array, saving: Array, staying: Array) -> tuple[IntArray, Array]:
    below, odds = np.empty(saving.shape, np.int64), np.empty((*saving.shape, 2))
    for kind, state, b in np.ndindex(saving.shape):
        saved = saving[kind, state, b]
        node = int(min(math.sqrt(saved / grid[1]), grid.size - 2)) if saved > 0 else 0
        upper = staying[kind, state, b] * (saved - grid[node]) / (grid[node + 1] - grid[node])
        below[kind, state, b] = node
        odds[kind, state, b, 0], odds[kind, state, b, 1] = staying[kind, state, b] - upper, upper
    return below, odds


@kernel(fastmath=_REORDER)
def _switched(switches: Array, amounts: Array, is_forward: bool) -> Array:
    mixed = np.zeros(amounts.shape)
    for kind, other in np.ndindex(switches.shape):
        chance = switches[other, kind] if is_forward else switches[kind, other]
        for b in range(amounts.shape[1] if chance else 0):
            mixed[kind, b] += chance * amounts[other, b]
    return mixed


@kernel(fastmath=_REORDER)
def expect(movement: Movement, later: Array) -> Array:
    """The expectation, by state at the end of last quarter, of `later` at the end of this."""
    expected, (kinds, states, points) = np.zeros(later.shape), movement.below.shape
    for kind in range(kinds):
        for state in range(states):
            below, odds = movement.below[kind, state], movement.odds[kind, state]
            for b in range(points):
                node = np.uint32(below[b])
                expected[kind, b] += (
                    odds[b, 0] * later[kind, node] + odds[b, 1] * later[kind, node + np.uint32(1)]
                )
    for side, (before, after) in enumerate(AFTER_TRADE):
        for b in range(points):
            total = 0.0
            for chosen in range(points):
                total += movement.trades[side, b, chosen] * later[after, chosen]
            expected[before, b] += total
    return _switched(movement.switches, expected, False)


@kernel(fastmath=_REORDER)
def advance(movement: Movement, masses: Array, quarters: int) -> Array:
    """The distribution at the end of some quarters, from that at the end of the quarter before."""
    kinds, states, points = movement.below.shape
    for _ in range(quarters):
        opening, masses = _switched(movement.switches, masses, True), np.zeros(masses.shape)
        for kind in range(kinds):
            for state in range(states):
                below, odds = movement.below[kind, state], movement.odds[kind, state]
                for b in range(points):
                    node = np.uint32(below[b])
                    masses[kind, node] += odds[b, 0] * opening[kind, b]
                    masses[kind, node + np.uint32(1)] += odds[b, 1] * opening[kind, b]
        for side, (before, after) in enumerate(AFTER_TRADE):
            for b in range(points):
                mass = opening[before, b]
                for chosen in range(points):
                    masses[after, chosen] += mass * movement.trades[side, b, chosen]
    return masses


@kernel
def carry_back(movement: Movement, change: Array, beta: float, quarters: int) -> Array:
    """What a change in values adds to those of earlier quarters."""
    total = np.zeros(change.shape)
    for quarter in range(quarters):
        change, discount = expect(movement, change), beta ** (quarter + 1)
        for kind, b in np.ndindex(change.shape):
            total[kind, b] += discount * change[kind, b]
    return total
