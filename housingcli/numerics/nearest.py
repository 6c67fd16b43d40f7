"""A first guess at one point of a family of solutions, from its nearest solved neighbours."""

import math
from collections.abc import Iterable

_LARGEST_WEIGHT_SUM = 20
"""The limit on the sum of absolute weights. More would magnify the neighbours' own errors."""


def nearest_weights(known: Iterable[float], x: float) -> dict[float, float]:
    """Weights that interpolate on a parabola through the three nearest points, or on fewer points
    if those weights would be too large."""
    near = sorted(known, key=lambda other: abs(other - x))[:3]
    while True:
        weights = {a: math.prod((x - b) / (a - b) for b in near if b != a) for a in near}
        if sum(map(abs, weights.values())) < _LARGEST_WEIGHT_SUM:
            return weights
        near.pop()
