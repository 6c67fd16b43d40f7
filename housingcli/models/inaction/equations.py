"""Preferences, costs and the conditions on the band, under the paper's equation numbers.

Utility (2.2) is (h - minimum)^share * goods^(1 - share), with h in average houses. The five
conditions on the band, (D.11) and (D.17) to (D.19), are solved out in `solver/band.py`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import exprel

from housingcli.models.inaction.spec import Parameters
from housingcli.numerics import Array


def desired_housing(parameters: Parameters, income: Array, minimum: Array) -> Array:
    """What a household would choose if moving were free (2.3)."""
    return minimum + parameters.housing_share * (income / parameters.user_cost - minimum)


def money_per_unit(parameters: Parameters) -> float:
    """The curvature of money-metric utility in ln h, for one who wants the average house (2.16)."""
    return parameters.user_cost / (
        (1 - parameters.housing_share) * (1 - parameters.minimum_housing)
    )


def move_cost(parameters: Parameters, share_of_value: float) -> float:
    """The cost of a move in units of the quadratic loss: the gamma of (2.7)."""
    return share_of_value * parameters.house_value / money_per_unit(parameters)


def mismatch_loss(gap: Array) -> Array:
    """The loss a year in (2.8), from the approximation (2.15)."""
    return gap**2 / 2


@dataclass(frozen=True)
class Process:
    """How the gap evolves (2.4), how the future is discounted, and the wait for a move."""

    drift: float
    volatility: float
    discount_rate: float
    move_delay: float = 0.0

    @staticmethod
    def of(parameters: Parameters, volatility: float) -> "Process":
        return Process(
            parameters.drift, volatility, parameters.discount_rate, parameters.move_delay
        )

    @property
    def tilt(self) -> float:
        """The theta of (2.11)."""
        return 2 * self.drift / self.volatility**2

    @property
    def roots(self) -> tuple[float, float]:
        """The smaller and the larger of alpha (D.13) and beta (D.14)."""
        variance, speed = self.volatility**2, abs(self.drift)
        larger = (math.sqrt(speed**2 + 2 * self.discount_rate * variance) + speed) / variance
        return 2 * self.discount_rate / (variance * larger), larger

    def reaches(self, rate: float) -> tuple[float, float]:
        """The decay lengths 1 / alpha and 1 / beta outside the band, where the rate of chances to
        move adds to `rate`."""
        if not self.move_delay:
            return 0.0, 0.0
        waiting = replace(self, discount_rate=rate + 1 / self.move_delay)
        small, large = waiting.roots
        return (1 / small, 1 / large) if self.drift >= 0 else (1 / large, 1 / small)

    @property
    def tails(self) -> tuple[float, float]:
        """The mean distance from the band of those who wait to move, below it and above it."""
        return self.reaches(0.0)[::-1]

    @property
    def overshoot(self) -> float:
        """How far past each end of the band the density (2.11), continued, would reach zero."""
        spread = self.volatility * math.sqrt(self.move_delay / 2)
        drift_term = self.tilt * spread / 2
        return spread * math.asinh(drift_term) / drift_term if drift_term else spread


def cost_where_flat(process: Process, gap: float, diffusion_term: float) -> float:
    """(D.10) where C' = 0, as at the reset point (D.17). The diffusion term is sigma^2 C'' / 2."""
    return (gap**2 / 2 + diffusion_term) / process.discount_rate


def cost_of_waiting(process: Process, gap: Array, cost_of_moving: float) -> Array:
    """What waiting for the next chance adds to the cost of moving at once, far outside the band.

    It is the quadratic solution of (D.10) with the term (cost_of_moving - C) / delay added.
    """
    wait = process.move_delay / (1 + process.discount_rate * process.move_delay)
    travel = process.drift * wait
    loss = mismatch_loss(gap) + travel * (gap + travel) + wait * process.volatility**2 / 2
    return wait * (loss - process.discount_rate * cost_of_moving)


def density_ramp(share: Array, bend: float) -> Array:
    """One side of the density (2.11), over its peak: expm1(bend * share) / expm1(bend)."""
    ramp: Array = share * exprel(-abs(bend) * share) / exprel(-abs(bend))
    return ramp * np.exp(bend * (share - 1)) if bend > 0 else ramp


def yearly_loss(process: Process, masses: Array, costs: Array) -> float:
    """(4.1), in units of loss: the interest on households' mean present value of costs."""
    return process.discount_rate * float(masses @ costs)
