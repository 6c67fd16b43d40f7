"""The saving problem, equation (6), solved exactly for a piecewise linear continuation value.

On a segment of slope k the best consumption is k^(-1/sigma), so each segment is a candidate over
one interval of cash, and each grid point over the interval between its two segments'. A buyer's
continuation value is not concave; the intervals then overlap, and the best candidate wins.
"""

import numpy as np

from housingcli.models.search.equations import consumption_at_slope, utility
from housingcli.numerics import Array
from housingcli.numerics.jit import kernel

_NEVER = 1e30
"""Consumption at which a segment that does not rise would be chosen."""


@kernel
def _maximise(
    grid: Array, continuation: Array, sigma: float, cash: Array, value: Array, saving: Array
) -> None:
    first, before = 0, 0.0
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


def best_saving(grid: Array, continuation: Array, sigma: float, cash: Array) -> tuple[Array, Array]:
    """The value and the saving at each level of `cash`, which must be positive and ascending."""
    value, saving = np.full(cash.size, -np.inf), np.zeros(cash.size)
    _maximise(grid, continuation, sigma, cash, value, saving)
    return value, saving
