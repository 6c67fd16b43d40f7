"""The saving problem, equation (6), solved exactly for a piecewise linear continuation value.

On a segment of slope k the best consumption is k^(-1/sigma), so each segment is a candidate over
one interval of cash, and each grid point over the interval between its two segments'. A buyer's
continuation value is not concave; the intervals then overlap, and the best candidate wins.
"""

import numpy as np

from housingcli.models.search.equations import consumption_at_slope, utility
from housingcli.numerics import Array
from housingcli.runtime.jit import kernel

_WIDEST_CELL = 0.1
"""The widest cell over which saving is smoothed, as a share of cash. It keeps the mean near the
exact rule where utility is steep."""
_NEVER = 1e30
"""A stand-in for infinity: the consumption at which a segment that does not rise is chosen."""


@kernel
def _maximise(
    grid: Array, continuation: Array, sigma: float, cash: Array, value: Array, saving: Array
) -> None:
    first, before = 0, 0.0
    for k in range(cash.size):
        value[k], saving[k] = -np.inf, 0.0
    for node in range(grid.size):
        slope, chosen = 0.0, _NEVER
        if node + 1 < grid.size:
            slope = (continuation[node + 1] - continuation[node]) / (grid[node + 1] - grid[node])
            if slope > 0:
                chosen = min(consumption_at_slope(slope, sigma), _NEVER)
        low = grid[node] + min(before, chosen)
        high = grid[min(node + 1, grid.size - 1)] + chosen
        while first > 0 and cash[first - 1] >= low:
            first -= 1
        while first < cash.size and cash[first] < low:
            first += 1
        enjoyed = utility(chosen, sigma)
        for k in range(first, cash.size):
            if cash[k] > high:
                break
            beyond = cash[k] - grid[node] - chosen
            if beyond > 0:
                offer = enjoyed + continuation[node] + slope * beyond
            else:
                offer = utility(cash[k] - grid[node], sigma) + continuation[node]
            if offer > value[k]:
                value[k], saving[k] = offer, grid[node] + max(beyond, 0.0)
        before = chosen


@kernel
def _mix(grid: Array, continuation: Array, sigma: float, cash: Array, saving: Array) -> None:
    """Saving at the mean marginal utility over each level's cell, by the envelope theorem.

    The exact rule jumps between plans. This one moves continuously, as a cell divides between them.
    """
    last, scratch = cash.size - 1, np.empty((5, cash.size))
    below, above = scratch[0], scratch[1]
    for k in range(cash.size):
        spacing = (cash[min(k + 1, last)] - cash[max(k - 1, 0)]) / 2
        reach = min(spacing / 2, _WIDEST_CELL * cash[k])
        below[k], above[k] = cash[k] - reach, cash[k] + reach
    _maximise(grid, continuation, sigma, below, scratch[2], scratch[4])
    _maximise(grid, continuation, sigma, above, scratch[3], scratch[4])
    for k in range(cash.size):
        slope = (scratch[3, k] - scratch[2, k]) / (above[k] - below[k])
        saving[k] = min(max(cash[k] - consumption_at_slope(slope, sigma), 0.0), grid[-1])


@kernel
def best_saving(
    grid: Array, continuation: Array, sigma: float, cash: Array, mixes: bool = False
) -> tuple[Array, Array]:
    """The value and the saving at each level of `cash`, which must be positive and ascending."""
    value, saving = np.empty(cash.size), np.empty(cash.size)
    _maximise(grid, continuation, sigma, cash, value, saving)
    if mixes:
        _mix(grid, continuation, sigma, cash, saving)
    return value, saving


@kernel
def save_without_trade(
    grid: Array, continuation: Array, sigma: float, cash: Array, mixes: bool
) -> tuple[Array, Array]:
    """`best_saving` for every type and income state."""
    value, saving = np.empty(cash.shape), np.empty(cash.shape)
    for kind in range(cash.shape[0]):
        for state in range(cash.shape[1]):
            found = best_saving(grid, continuation[kind], sigma, cash[kind, state], mixes)
            for k in range(grid.size):
                value[kind, state, k], saving[kind, state, k] = found[0][k], found[1][k]
    return value, saving
