"""The level of prices, which is the slowest thing to settle when households are patient.

A house is worth the discounted gap between rent and upkeep, so a sweep closes only a small share of
an error in its price. Meanwhile the error changes the down payment, and with it who saves, which
defeats acceleration. With the price held fixed, all else settles in a few dozen sweeps. So the
price is held, by shifting owners' values, and is then moved until it needs no holding.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from housingcli.models.search.solver.economy import OWNERS, Economy
from housingcli.models.search.solver.iteration import Iterate, iterate, steps_in_a_sweep
from housingcli.models.search.solver.quarter import Quarter
from housingcli.numerics import Array

_PULL = 0.7
"""The share of the gap from the held price that one sweep closes."""
_MOST_PRICES = 12
_SWEEPS_A_PRICE = 100
_LONGEST_STEP = 0.05
"""The largest change in the held price, as a share of it."""
_GRID_ERROR = 0.02
_LOOSEST = 1e-3


@dataclass
class HeldPrice:
    """A `Steering` that holds the mean price, and adjusts no parameter."""

    price: float
    levels: Array = field(default_factory=lambda: np.empty(0))
    weights: Array = field(default_factory=lambda: np.empty(0))
    excess_benefit: float = 0.0
    """The further quarterly cost of owning at which the last sweep would have needed no holding."""

    def economy_at(self, economy: Economy, levels: Array) -> Economy:
        return economy

    def steer(self, quarter: Quarter, image: Array, levels: Array) -> Array:
        economy = quarter.economy
        correction = _PULL * (quarter.price_level() - self.price)
        image[0, OWNERS] -= correction * economy.spec.parameters.marginal_utility
        self.excess_benefit = correction / (1 + steps_in_a_sweep(economy))
        return levels


def _next_price(excesses: dict[float, float], usual_slope: float) -> float:
    """A secant step on the excess benefit of owning, which falls as the price rises."""
    *earlier, price = excesses
    step = excesses[price] / usual_slope
    if earlier:
        last_step = price - earlier[-1]
        slope = (excesses[earlier[-1]] - excesses[price]) / last_step
        # Where the excess does not fall, the root lies further on, and the steps grow to find it.
        step = excesses[price] / slope if slope > 0 else math.copysign(3 * last_step, step)
    reach = _LONGEST_STEP * abs(price)
    return price + min(max(step, -reach), reach)


def iterate_by_price(
    economy: Economy, start: Iterate | None, tolerance: float, *, most: int | None = None
) -> Iterate:
    """As `iterate`, after a search for the level of prices if the spec has a target for it."""
    price = economy.spec.target_price
    if price is None:
        return iterate(economy, start, tolerance, most=most)
    if start is not None and start.held_price is not None:
        # A calibrated economy has its target price on the finest grid, and nearly so on others.
        is_refined = start.economy.points < economy.points == economy.spec.solver.points
        if not (is_refined and abs(start.held_price / price - 1) < _GRID_ERROR):
            price = start.held_price
    excesses: dict[float, float] = {}
    sweeps = 0
    accuracy = _LOOSEST if start is None else max(tolerance, _LOOSEST / 100)
    for _ in range(_MOST_PRICES):
        holding = HeldPrice(price)
        attempt = iterate(economy, start, accuracy, most=_SWEEPS_A_PRICE, steering=holding)
        sweeps += attempt.sweeps
        if not attempt.change < 1:
            break
        start = attempt
        drift = abs(holding.excess_benefit) * steps_in_a_sweep(economy)
        if drift < tolerance:
            break
        if drift < 3 * accuracy and accuracy > tolerance:
            # The drift may be no more than the iteration's error, so it is measured again.
            accuracy = max(accuracy / 100, tolerance / 2)
            continue
        excesses[price] = holding.excess_benefit
        price = _next_price(excesses, 1 - economy.beta)
        if price in excesses:
            break
        accuracy = min(max(drift / 100, tolerance / 2), _LOOSEST)
    free = iterate(economy, start, tolerance, most=most)
    return replace(free, sweeps=free.sweeps + sweeps, held_price=price)
