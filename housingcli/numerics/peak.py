"""The maximum of a curve that is known on a grid."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from housingcli.numerics import Array

_GOLDEN = (3 - math.sqrt(5)) / 2


def _to_vertex(first: tuple[float, float], second: tuple[float, float]) -> float:
    """The step to the top of the parabola through the origin and two points; NaN if it has none."""
    (a, at_a), (b, at_b) = first, second
    bend = (at_a / a - at_b / b) / (a - b)
    return (a - at_a / a / bend) / 2 if bend < 0 else math.nan


def refine_peak(
    curve: Callable[[float], float],
    grid: Sequence[float],
    heights: Sequence[float] | Array,
    tolerance: float = 1e-6,
) -> float | None:
    """Where the maximum near the highest grid point is, or None if at an end of the grid.

    Parabolas through the best three points so far, the grid's among them, and golden sections
    where those do not close in.
    """
    last = len(grid) - 1
    if last < 1:
        return None
    best = int(np.nanargmax(heights))
    tried = {grid[k]: float(heights[k]) for k in range(max(best - 1, 0), min(best + 1, last) + 1)}
    if best in (0, last):
        # The peak can still lie inside the end interval; the slope at the end tells.
        inside = grid[best] + 1e-3 * (grid[1 if best == 0 else last - 1] - grid[best])
        tried[inside] = curve(inside)
        if not tried[inside] > heights[best]:
            return None
    steps = [math.inf, math.inf]
    while True:
        top, *rivals = sorted(tried, key=lambda x: np.nan_to_num(-tried[x], nan=np.inf))[:3]
        below = max((x for x in tried if x < top), default=top) - top
        above = min((x for x in tried if x > top), default=top) - top
        wider = max(below, above, key=abs)
        if abs(wider) <= tolerance:
            return top
        step = _to_vertex(*((x - top, tried[x] - tried[top]) for x in rivals))
        if not (below < step < above and abs(step) < steps[-2] / 2):
            step = _GOLDEN * wider
        # A shorter step would learn nothing. One on each side closes the bracket.
        if min(abs(step), step - below, above - step) < tolerance / 3:
            step = math.copysign(tolerance / 2, wider)
        steps.append(abs(step))
        tried[top + step] = curve(top + step)
