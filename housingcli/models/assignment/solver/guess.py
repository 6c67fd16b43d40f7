"""Cut-offs from which to start Newton's method, if there is no like solution."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from housingcli.models.assignment.solver.clearing import fill_outlays
from housingcli.models.assignment.solver.economy import Economy
from housingcli.numerics import Array
from housingcli.runtime.jit import kernel

_ROUNDS = 3


@lru_cache(maxsize=4)
def _normal_quantiles(types: int) -> Array:
    return np.asarray(ndtri(np.arange(1, types) / types))


@kernel
def _wealth_quantiles(
    z: Array,
    incomes: Array,
    shock_sd: float,
    quality: Array,
    other_costs: Array,
    rho: float,
    lowest: float,
) -> Array:
    n = incomes.size
    cutoffs, outlay, carry = np.empty(n - 1), np.empty(n), np.empty(n - 1)
    outlay[0], shock_variance = lowest, math.expm1(shock_sd**2)
    for done in range(_ROUNDS):
        mean = square = 0.0
        for j in range(n):
            dearer = outlay[j] - lowest - (other_costs[j] - other_costs[0]) if done else 0.0
            mean += (incomes[j] + dearer) / n
            square += ((incomes[j] + dearer) ** 2 + shock_variance * incomes[j] ** 2) / n
        spread = math.sqrt(math.log(square / mean**2))
        for k in range(n - 1):
            cutoffs[k] = lowest + mean * math.exp(spread * (z[k] - spread / 2))
        fill_outlays(cutoffs, quality, rho, outlay, carry)
    return cutoffs


def for_prices(economy: Economy, lowest_outlay: float) -> Array:
    """Without costs of moving, a cut-off is the wealth of its rank. Wealth beyond the cheapest
    house is taken as log-normal, at the prices of the round before."""
    households = _normal_quantiles(economy.size), economy.incomes, economy.shock_sd
    return _wealth_quantiles(
        *households, economy.quality, economy.other_costs, economy.rho, lowest_outlay
    )


def for_qualities(economy: Economy, outlay: Array) -> Array:
    """First cut-offs for a fit of qualities: consumption on the two sides of each step has the
    rank's income as its geometric mean."""
    spread = np.hypot(economy.log_median.std(), economy.shock_sd)
    incomes = np.exp(economy.log_median.mean() + spread * _normal_quantiles(economy.size))
    half_step = 0.5 * np.diff(outlay)
    return np.asarray(outlay[1:] + np.hypot(half_step, incomes) - half_step)
