"""Where to start the search for an equilibrium, given those of like economies."""

import math

import numpy as np
from numpy.typing import ArrayLike

from housingcli.models.lifecycle.solver.equilibrium import Start
from housingcli.models.lifecycle.solver.setup import Prices
from housingcli.numerics import Array

_LONGEST_STEP = 0.1
"""The furthest that a prediction may move any price from that at the nearest place."""


class WarmStarts:
    """The equilibria found so far, each at a *place*: a tax rate, or parameters on like scales."""

    def __init__(self) -> None:
        self._places: list[Array] = []
        self._starts: list[Start] = []

    def add(self, place: ArrayLike, start: Start) -> None:
        self._places.append(np.atleast_1d(np.asarray(place, dtype=float)))
        self._starts.append(start)

    def start_at(self, place: ArrayLike) -> Start | None:
        """Predict prices from the nearest places, by a parabola or, with more axes, by a plane."""
        if not self._places:
            return None
        here, places = np.atleast_1d(np.asarray(place, dtype=float)), np.array(self._places)
        distances = np.linalg.norm(places - here, axis=1)
        nearest, *others = np.argsort(distances, kind="stable")[: max(3, 2 * here.size + 1)]
        base = self._starts[int(nearest)]
        if not others or distances[nearest] == 0:
            return base
        steps = np.vstack([places[others], here]) - places[nearest]
        steps /= distances[nearest]
        if here.size == 1 and len(others) == 2:
            steps = np.hstack([steps, steps**2])
        weights = (distances[nearest] / distances[others])[:, None] ** 2
        changes = np.array([_levels(self._starts[k]) for k in others]) - _levels(base)
        slopes = np.linalg.lstsq(weights * steps[:-1], weights * changes, rcond=1e-4)[0]
        step = np.clip(steps[-1] @ slopes, -_LONGEST_STEP, _LONGEST_STEP).tolist()
        old = base.prices
        price, rent = old.price * math.exp(step[0]), old.rent * math.exp(step[1])
        prices = Prices(price, rent, old.transfer + step[2], old.land_tax + step[3])
        return Start(prices, base.jacobian)


def _levels(start: Start) -> Array:
    prices = start.prices
    return np.array([np.log(prices.price), np.log(prices.rent), prices.transfer, prices.land_tax])
