"""The quarter solved at every node of the grid, or along many paths.

Each node or path is a task for one member of a team of threads, and writes only to its own rows,
so the number of threads changes no result.
"""

import math

from housingcli.models.credit.equations import Economy, total_resources, unit_outputs
from housingcli.models.credit.solver.economy import Axes
from housingcli.models.credit.solver.interpolation import PLACE, branch_out, interpolate, locate
from housingcli.models.credit.solver.quarter import NOW, OUTCOMES, SLOPES, State, settle
from housingcli.numerics import Array
from housingcli.runtime.jit import no_alloc

EXACT = 1e-9
"""The last Newton step of a quarter that is reported."""
_BLOCK = 40


@no_alloc
def sweep(
    member: int,
    members: int,
    e: Economy,
    axes: Axes,
    policy: Array,
    nodes: Array,
    positions: Array,
    ahead: Array,
    work: Array,
    tolerance: float,
    image: Array,
) -> None:
    """One step of time iteration. `image` gets the new log policy; NaN marks an unsolved node."""
    for first in range(member * _BLOCK, nodes.shape[0], members * _BLOCK):
        for i in range(first, min(first + _BLOCK, nodes.shape[0])):
            if math.isnan(work[i, SLOPES, 0]):
                branch_out(e, axes, policy.shape[0], nodes[i, 0], ahead[i])
                for j in range(ahead.shape[1]):
                    ahead[i, j, PLACE] = i % (axes.wealth.size - 2)
            state = nodes[i, 0], nodes[i, 1], nodes[i, 2], 0.0
            solved = settle(e, axes, policy, state, positions[i], ahead[i], work[i], tolerance)
            for j in range(3):
                image[i, j] = math.log(work[i, NOW, j]) if solved else math.nan


@no_alloc
def _guess(axes: Axes, policy: Array, choices: Array, state: State, position: Array) -> float:
    """Blend the positions chosen at the two nearest levels, and return a place in net worth."""
    productivity, resources, houses, cash = state
    z = (math.log(resources) - axes.centre) / axes.width
    height = (productivity - axes.lowest) / axes.step
    below = int(min(max(height, 0.0), policy.shape[0] - 2.0))
    h = d = k = 0.0
    place = 0.5 * axes.wealth.size
    for level in range(below, below + 2):
        place = locate(policy, axes.wealth, level, z, houses, cash, place)
        if math.isnan(place):
            return 0.0
        weight = height - below if level > below else 1 - height + below
        found = interpolate(choices, level, z, place)
        h, d, k = h + weight * found[0], d + weight * found[1], k + weight * found[2]
    if h > 0 and k > 0:
        position[0], position[1], position[2] = h, d, k
    return place


@no_alloc
def follow(
    member: int,
    members: int,
    e: Economy,
    axes: Axes,
    policy: Array,
    choices: Array,
    productivity: Array,
    positions: Array,
    ahead: Array,
    work: Array,
    outcomes: Array,
) -> None:
    """Fill `positions[path, 1:]` and `outcomes[path]`; a path stops at a quarter it cannot solve.

    `ahead` is left with what may follow each path's last quarter.
    """
    paths = productivity.shape[0]
    for i in range(paths * member // members, paths * (member + 1) // members):
        for t in range(productivity.shape[1]):
            a, old, new = productivity[i, t], positions[i, t], positions[i, t + 1]
            y, ys = unit_outputs(e, old[0], old[2])
            resources = total_resources(e, a, y, ys, old[2])
            state = a, resources, old[0], a * y - old[1]
            new[0], new[1], new[2] = old[0], old[1], old[2]
            place = _guess(axes, policy, choices, state, new)
            branch_out(e, axes, policy.shape[0], a, ahead[i])
            for j in range(ahead.shape[1]):
                ahead[i, j, PLACE] = place
            work[i, SLOPES, 0] = math.nan
            if not settle(e, axes, policy, state, new, ahead[i], work[i], EXACT):
                break
            for outcome in range(OUTCOMES):
                outcomes[i, t, outcome] = work[i, NOW, outcome]
