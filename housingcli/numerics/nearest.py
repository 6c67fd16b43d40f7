"""A first guess at one point of a family of solutions, from its nearest solved neighbours."""

import math
from collections.abc import Iterable

_WILDEST = 20
"""A larger sum of absolute weights would magnify the neighbours' own errors too much."""


def nearest_weights(known: Iterable[float], x: float) -> dict[float, float]:
    """On a parabola through the three nearest points, or on fewer if that would be wild."""
    near = sorted(known, key=lambda other: abs(other - x))[:3]
    while True:
        weights = {a: math.prod((x - b) / (a - b) for b in near if b != a) for a in near}
        if sum(map(abs, weights.values())) < _WILDEST:
            return weights
        near.pop()
