"""The price of each home once taxes are capitalised: equation (S4)."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from housingcli.models.costing import equations
from housingcli.models.costing.solver.stock.duty import Duty
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.solver.stock.yearly_tax import InheritedTax
from housingcli.numerics import Array

_LEAST_SLOPE = 1e-6
"""A rebate near the discount rate would lift prices without end."""
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Capitalisation:
    share: float
    discount_rate: float
    turnover: Array
    """The sales per home and year that buyers expect, which are those of the origin."""
    years: float = math.inf
    """The time for which the law is still in force."""

    @property
    def annuity(self) -> float:
        """The present value of one a year, while the law lasts."""
        return equations.future_duty_weight(self.discount_rate, self.years) / self.discount_rate

    def of(self, bill: Array | float, duty: Array, buyers_duty: Array) -> Array:
        """The tax that a buyer takes off the price."""
        return equations.capitalised_tax(
            np.asarray(bill), duty, buyers_duty, self.turnover, self.share, self.annuity
        )


def capitalised_prices(
    start: Year, tax: InheritedTax, duty: Duty, capitalisation: Capitalisation
) -> tuple[Array, Array | float]:
    """Each home's price under other taxes than those of `start`, and how far it is held down.

    A home takes the highest price at which it costs its buyer no more than in `start`, counting the
    tax that is capitalised. That cost is a straight line between thresholds, so the solution is
    exact. The second result is the field `held_down` of a `Year`.
    """
    if not capitalisation.share:
        return start.price, start.held_down
    old_price = start.price
    old_bill = start.tax.inherited(old_price)
    old_buyers_duty = start.moves.duty.on_buyer(old_price)
    budget = old_price + capitalisation.of(old_bill, start.duty_on_sale, old_buyers_duty)
    price = np.zeros(old_price.size)
    unspent = np.zeros(old_price.size)
    thresholds = np.union1d(tax.thresholds, duty.paid.thresholds)
    for low, high in pairwise(np.append(thresholds, np.inf)):
        bill, yearly_rate = tax.just_above(low)
        duty_paid, duty_rate = duty.paid.just_above(low)
        buyers_duty, buyers_rate = duty.on_buyer.just_above(low)
        room = budget - low - capitalisation.of(bill, duty_paid, buyers_duty)
        slope = np.maximum(1 + capitalisation.of(yearly_rate, duty_rate, buyers_rate), _LEAST_SLOPE)
        is_reached = room > 0
        price = np.where(is_reached, np.minimum(low + room / slope, high), price)
        unspent = np.where(is_reached, room - slope * (price - low), unspent)
    rounding = _ROUNDING * np.abs(budget)
    # Rounding must not lift a home that stays at a threshold over it.
    price = np.where(np.abs(price - old_price) > rounding, price, old_price)
    # A notch that only stops a price from rising takes nothing from the owner, whose tax falls.
    unspent = np.where((unspent > rounding) & (price < old_price), unspent, 0)
    return price, start.held_down + unspent / (capitalisation.share * capitalisation.annuity)
