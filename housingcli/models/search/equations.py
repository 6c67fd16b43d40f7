"""Preferences, budgets, matching and the bargain, under the paper's equation numbers.

Cash is what can be consumed or saved above the household's own limit, so that c = cash - b'.
`solver/saving.py` solves the saving problem (6) exactly.
"""

import math

import numpy as np

from housingcli.numerics import Array
from housingcli.runtime.jit import kernel


def utilities(consumption: Array, sigma: float) -> Array:
    """Utility of each consumption, shifted to be 0 at c = 1 so that it stays accurate as sigma
    nears 1."""
    if sigma == 1:
        return np.log(consumption)
    return np.expm1((1 - sigma) * np.log(consumption)) / (1 - sigma)


@kernel
def utility(consumption: float, sigma: float) -> float:
    """The same utility for one number in compiled code, with a quick form for the paper's sigma."""
    if sigma == 2:
        return 1 - 1 / consumption
    if sigma == 1:
        return math.log(consumption)
    return math.expm1((1 - sigma) * math.log(consumption)) / (1 - sigma)


def cash_without_trade(wealth: Array, housing_cost: Array, limit: Array) -> Array:
    """The budget (1)."""
    return wealth - (housing_cost + limit)


def cash_from_trade(released: float, tax: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """A buyer's budget (2) and a seller's (3): cash from a trade, and for each unit of price."""
    return (released, -1 - tax), (-released, 1.0)


@kernel
def consumption_at_slope(slope: float, sigma: float) -> float:
    """The first-order condition of (6): u'(c) equals the slope of the continuation value."""
    return 1 / math.sqrt(slope) if sigma == 2 else float(slope ** (-1 / sigma))


@kernel
def money_per_utility(consumption: float, sigma: float) -> float:
    """1 / u'(c), which turns a surplus into money in (A3)."""
    return consumption * consumption if sigma == 2 else float(consumption**sigma)


def value_before_matching(no_trade: Array, meeting_chance: Array, mean_surplus: Array) -> Array:
    """(9) and (10), with the value of a meeting, (15) and (16), as no trade plus its surplus."""
    return no_trade + meeting_chance * mean_surplus


@kernel(inline="always")
def reservation_price(indifferent_cash: float, cash_if_free: float, cash_per_price: float) -> float:
    """The price at which the surplus, (11) or (12), is zero."""
    return (indifferent_cash - cash_if_free) / cash_per_price


@kernel(inline="always")
def room_for_trade(most_paid: float, least_taken: float) -> float:
    """The left side of (14): a pair trades if this is not negative."""
    return most_paid - least_taken


@kernel(inline="always")
def nash_imbalance(buyer_surplus: float, seller_surplus: float, markup: float) -> float:
    """(A3), zero at the Nash price (13). Surpluses are in money, S / u'(c); markup is 1 + tax."""
    return buyer_surplus / markup - seller_surplus


def meeting_chances(efficiency: float, buyers: float, sellers: float) -> tuple[float, float]:
    """(17) and (18): a buyer's chance of meeting a seller, and the reverse."""
    meetings = efficiency * min(buyers, sellers)
    return meetings / buyers, meetings / sellers
