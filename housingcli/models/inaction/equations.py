"""Preferences, costs and the conditions on the band, under the paper's equation numbers.

Utility (2.2) is (h - minimum)^share * goods^(1 - share), with h in average houses. The five
conditions on the band, (D.11) and (D.17) to (D.19), are solved out in `solver/band.py`.
"""

import math
from dataclasses import dataclass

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
    """How the gap evolves (2.4), and how the future is discounted."""

    drift: float
    volatility: float
    discount_rate: float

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


def cost_where_flat(process: Process, gap: float, diffusion_term: float) -> float:
    """(D.10) where C' = 0, as at the reset point (D.17). The diffusion term is sigma^2 C'' / 2."""
    return (gap**2 / 2 + diffusion_term) / process.discount_rate


def density_ramp(share: Array, bend: float) -> Array:
    """One side of the density (2.11), over its peak: expm1(bend * share) / expm1(bend)."""
    ramp: Array = share * exprel(-abs(bend) * share) / exprel(-abs(bend))
    return ramp * np.exp(bend * (share - 1)) if bend > 0 else ramp


def yearly_loss(process: Process, masses: Array, costs: Array) -> float:
    """(4.1), in units of loss: the interest on households' mean present value of costs."""
    return process.discount_rate * float(masses @ costs)
