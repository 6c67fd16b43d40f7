"""The maximum of a curve that is known on a grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.numerics import Array


@dataclass(frozen=True)
class Peak:
    at: float
    height: float


def refine_peak(
    curve: Callable[[float], float],
    grid: Sequence[float],
    heights: Sequence[float] | Array,
    tolerance: float = 1e-6,
) -> Peak | None:
    """The maximum near the highest grid point, or None if it is at an end of the grid."""
    last = len(grid) - 1
    if last < 1:
        return None
    best = int(np.nanargmax(heights))
    at_end = best in (0, last)
    if at_end:
        # The peak can still lie inside the end interval; the slope at the end tells.
        neighbour = grid[1 if best == 0 else last - 1]
        if not curve(grid[best] + 1e-3 * (neighbour - grid[best])) > heights[best]:
            return None
    from scipy.optimize import minimize_scalar

    bounds = grid[max(best - 1, 0)], grid[min(best + 1, last)]
    found = minimize_scalar(
        lambda x: -curve(float(x)), bounds=bounds, method="bounded", options={"xatol": tolerance}
    )
    if -found.fun > heights[best]:
        return Peak(float(found.x), float(-found.fun))
    return None if at_end else Peak(grid[best], float(heights[best]))
