"""Reading a table between nodes: a polynomial in resources, and a Catmull-Rom spline in net worth.

Net worth itself is splined over the same places. That makes the interpolant exact for anything
linear in net worth, and straight beyond the grid, and it spares every lookup an inverse sinh.
"""

import math

from housingcli.models.credit.equations import Economy
from housingcli.models.credit.solver.economy import Axes
from housingcli.numerics import Array
from housingcli.runtime.jit import inlined, no_alloc

LEVEL, CHANCE, COORDINATE, PLACE = range(4)
"""The columns of `ahead`, which has a row for each productivity that may follow a state."""

Four = tuple[float, float, float, float]


@inlined
def _cell(place: float, table: Array) -> int:
    return int(min(max(place, 0.0), table.shape[2] - 4.0))


@inlined
def _spline_weights(t: float) -> Four:
    """The spline's weights on the four points about a cell, at a share t of the way across it."""
    if t < 0 or t > 1:
        return 0.0, 1 - t, t, 0.0
    s = 1 - t
    return -0.5 * t * s * s, s * (1 + t - 1.5 * t * t), t * (1 + s - 1.5 * s * s), -0.5 * s * t * t


@inlined
def _spline_slopes(t: float) -> Four:
    if t < 0 or t > 1:
        return 0.0, -1.0, 1.0, 0.0
    s = 1 - t
    return s * (1.5 * t - 0.5), t * (4.5 * t - 5), s * (5 - 4.5 * s), t * (0.5 - 1.5 * s)


@inlined
def _dot(a: Four, b: Four) -> float:
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])


@inlined
def _offset(table: Array, level: int, power: int, cell: int) -> int:
    return int(3 * ((level * table.shape[1] + power) * table.shape[2] + cell))


@inlined
def _four(array: Array, at: int, stride: int) -> Four:
    """The weighted sum of four entries, read by flat index to spare the tests for negative ones."""
    flat = array.flat
    return flat[at], flat[at + stride], flat[at + 2 * stride], flat[at + 3 * stride]


@inlined
def interpolate(table: Array, level: int, z: float, place: float) -> tuple[float, float, float]:
    cell = _cell(place, table)
    weights = _spline_weights(place - cell)
    first = second = third = 0.0
    for power in range(table.shape[1] - 1, -1, -1):
        at = _offset(table, level, power, cell)
        first = first * z + _dot(weights, _four(table, at, 3))
        second = second * z + _dot(weights, _four(table, at + 1, 3))
        third = third * z + _dot(weights, _four(table, at + 2, 3))
    return first, second, third


@inlined
def locate(
    policy: Array, wealth: Array, level: int, z: float, h: float, cash: float, place: float
) -> float:
    """The place at which w = h + cash / q(w), by Newton from `place`; NaN if there is none."""
    for _ in range(60):
        cell = _cell(place, policy)
        q0 = q1 = q2 = q3 = 0.0
        for power in range(policy.shape[1] - 1, -1, -1):
            v = _four(policy, _offset(policy, level, power, cell), 3)
            q0, q1, q2, q3 = q0 * z + v[0], q1 * z + v[1], q2 * z + v[2], q3 * z + v[3]
        prices, points = (q0, q1, q2, q3), _four(wealth, cell, 1)
        weights, slopes = _spline_weights(place - cell), _spline_slopes(place - cell)
        q, short = _dot(weights, prices), _dot(weights, points) - h
        direct = q * _dot(slopes, points)
        # A fall in w lowers q, and so w again. The floor keeps the step's sign in that spiral.
        step = (cash - q * short) / max(direct + short * _dot(slopes, prices), 0.02 * direct)
        if not (q > 0 and abs(step) < math.inf):
            break
        place += min(max(step, -0.1 * wealth.size), 0.1 * wealth.size)
        if abs(step) < 1e-4:
            return place
    return math.nan


@no_alloc
def branch_out(e: Economy, axes: Axes, levels: int, productivity: float, ahead: Array) -> None:
    """The levels nearest next quarter's mean, with chances in proportion to the normal density."""
    mean = 1 + e.rho * (productivity - 1)
    first = math.floor((mean - axes.lowest) / axes.step + 0.5) - ahead.shape[0] // 2
    total = 0.0
    for j in range(ahead.shape[0]):
        shock = (axes.lowest + axes.step * (first + j) - mean) / e.sigma
        ahead[j, LEVEL] = min(max(first + j, 0), levels - 1)
        ahead[j, CHANCE] = math.exp(-0.5 * shock * shock)
        total += ahead[j, CHANCE]
    for j in range(ahead.shape[0]):
        ahead[j, CHANCE] /= total


@no_alloc
def expect(member: int, members: int, table: Array, ahead: Array, moments: Array) -> None:
    """From each of many states, next quarter's mean of a table's three values, and their variance.

    `moments` is indexed [mean or variance, state, value].
    """
    states = ahead.shape[0]
    for i in range(states * member // members, states * (member + 1) // members):
        a = b = c = aa = bb = cc = 0.0
        for j in range(ahead.shape[1]):
            to, chance = ahead[i, j], ahead[i, j, CHANCE]
            x, y, z = interpolate(table, int(to[LEVEL]), to[COORDINATE], to[PLACE])
            a, b, c = a + chance * x, b + chance * y, c + chance * z
            aa, bb, cc = aa + chance * x * x, bb + chance * y * y, cc + chance * z * z
        moments[0, i, 0], moments[0, i, 1], moments[0, i, 2] = a, b, c
        moments[1, i, 0], moments[1, i, 1], moments[1, i, 2] = aa - a * a, bb - b * b, cc - c * c


@no_alloc
def spread(table: Array, ahead: Array, cells: Array, weights: Array) -> None:
    """For each branch of each state, the first of its four points or ghosts, and their weights."""
    for i in range(ahead.shape[0]):
        for j in range(ahead.shape[1]):
            cell = _cell(ahead[i, j, PLACE], table)
            shares = _spline_weights(ahead[i, j, PLACE] - cell)
            cells[i, j] = cell
            for point in range(4):
                weights[i, j, point] = ahead[i, j, CHANCE] * shares[point]
