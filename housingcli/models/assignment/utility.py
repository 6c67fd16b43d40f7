"""CES utility in additive form, written so that it passes smoothly through log utility."""

import math

from housingcli.numerics.jit import kernel


@kernel
def utility_rise(consumption: float, extra: float, rho: float) -> float:
    """g(c + extra) - g(c)."""
    if consumption <= 0:
        return math.pow(extra, rho) / rho if rho > 0 else math.inf
    growth = math.log1p(extra / consumption)
    if rho == 0:
        return growth
    return math.pow(consumption, rho) * math.expm1(rho * growth) / rho


@kernel
def log_growth_for(consumption: float, utility: float, rho: float) -> float:
    """The log growth of consumption that adds `utility`; infinite past the bound of g."""
    if rho == 0:
        return utility
    scaled = rho * utility * math.pow(consumption, -rho)
    if scaled <= -1:
        return -math.inf if rho > 0 else math.inf
    return math.log1p(scaled) / rho


@kernel
def tie(cost_gap: float, quality_gap: float, rho: float) -> tuple[float, float, float]:
    """Consumption in the better house of a household torn between two, and its two derivatives.

    Above an elasticity of one, the better house can be worth every last coin; that gives zero.
    """
    if rho == 0:
        consumption = cost_gap / math.expm1(quality_gap)
    else:
        # utility_rise is convex and falling, so Newton climbs from these two lower bounds.
        consumption = cost_gap * math.exp(log_growth_for(cost_gap, -quality_gap, rho))
        if consumption > 0:
            midpoint = math.pow(quality_gap / cost_gap, 1 / (rho - 1)) - 0.5 * cost_gap
            consumption = midpoint if midpoint > consumption else consumption
            for _ in range(60):
                growth = math.log1p(cost_gap / consumption)
                excess = math.expm1(rho * growth) / rho - quality_gap * math.pow(consumption, -rho)
                step = -excess / math.expm1((rho - 1) * growth)
                consumption *= 1 + step
                if not abs(step) > 1e-9:
                    break
    if not consumption > 0:
        return 0.0, 0.0, 0.0
    by_cost = 1 / math.expm1((1 - rho) * math.log1p(cost_gap / consumption))
    return consumption, by_cost, -math.pow(consumption, 1 - rho) * (1 + by_cost)
