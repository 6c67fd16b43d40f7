"""How far one period's markets are from clearing, and its budget from balance."""

import math

import numpy as np

from housingcli.models.lifecycle.equations import log_supply
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.households import Period
from housingcli.models.lifecycle.spec import LifecycleSpec


def log_steady_supply(spec: LifecycleSpec, price: float) -> float:
    given = spec.parameters
    assert given.housing_stock is not None
    return log_supply(given.housing_stock, price / given.reference_price, given.supply_elasticity)


def steady_supply(spec: LifecycleSpec, price: float) -> float:
    return math.exp(log_steady_supply(spec, price))


def market_gaps(found: Period, log_stock: float | None, surplus: float | None) -> dict[str, float]:
    """Excess demands as shares of housing, and revenue beyond the transfer and `surplus`.

    The housing market is left out if `log_stock` is None, and the budget if `surplus` is.
    """
    lived = found.total(distribution.LIVED)
    gaps = {"rental_market": (found.rented - found.total(distribution.LET)) / lived}
    if surplus is not None:
        gaps["budget"] = found.revenue - found.prices.transfer - surplus
    if log_stock is not None:
        gaps["housing_market"] = float(np.log(lived) - log_stock)
    return gaps
