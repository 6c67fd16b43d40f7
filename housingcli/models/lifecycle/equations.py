"""Preferences, taxes, the budget and supply, under the paper's equation numbers.

The budget (9) is c + s' = `cash_before_trade` + `trade_proceeds`. The solver adds the two parts
itself, since only the first depends on savings and only the second on the house that is sold.
"""

import math
from typing import NamedTuple

import numpy as np

from housingcli.numerics import Array, IntArray
from housingcli.numerics.jit import kernel


class Problem(NamedTuple):
    """The household's problem at given prices."""

    earnings: Array
    """By age and income state."""
    transition: Array
    newborns: Array
    """Mass by income state."""
    survival: Array
    discount_factor: float
    curvature: float
    taste_shock: float

    sizes: Array
    nodes: Array
    """Savings by house and node; each row starts at that house's borrowing limit."""
    first_node: IntArray
    """By house. A household that cannot borrow skips the nodes of debt."""
    cash_nodes: int
    cash_step: float
    """Cash node i lies at cash_step * i^2."""
    first_plan: IntArray
    """The plans that own house k are first_plan[k] up to first_plan[k + 1]."""
    lived: Array
    comfort: Array
    """Both by plan."""

    price: float
    rent: float
    transfer: float
    interest_rate: float
    mortgage_rate: float
    depreciation: float
    selling_cost: float
    landlord_cost: float
    shocks: Array
    shock_chances: Array
    sells_blind: bool
    shock_hits_all: bool

    thresholds: Array
    rate_steps: Array
    """The rise in the marginal rate at each threshold."""
    loss_cap: float
    debt_on_let_first: bool
    deducts_costs: bool
    costs_make_losses: bool
    duty: float
    land_tax: float
    """For a whole period."""


def comfort(services: Array, consumption_share: float, risk_aversion: float) -> Array:
    """Housing's factor in utility (2), which is comfort * c^curvature."""
    power = 1 - risk_aversion
    return np.asarray(services ** ((1 - consumption_share) * power) / power)


@kernel
def net_rent(problem: Problem, size: float, let: float, savings: float) -> tuple[float, float]:
    """(6), in two parts: rent less interest on the let part of the debt, and other costs."""
    debt = max(-savings, 0.0)
    debt = min(debt, problem.price * let) if problem.debt_on_let_first else debt * (let / size)
    costs = problem.price * problem.depreciation * let + problem.landlord_cost
    return problem.rent * let - problem.mortgage_rate * debt, costs


@kernel
def shock_received(problem: Problem, draw: int, moves: bool) -> float:
    hit = (moves or problem.shock_hits_all) and draw < problem.shocks.size
    return problem.shocks[draw] if hit else 1.0


@kernel
def income_before_rent(problem: Problem, earnings: float, savings: float) -> float:
    """The first two terms of taxable income (7)."""
    return earnings + problem.interest_rate * max(savings, 0.0)


@kernel
def taxable_rent(problem: Problem, size: float, let: float, savings: float) -> float:
    """The last term of (7), or of (8) if no loss may be deducted."""
    margin, costs = net_rent(problem, size, let, savings)
    net = margin - costs if problem.deducts_costs else margin
    net = net if problem.costs_make_losses else max(net, min(margin, 0.0))
    return max(net, -problem.loss_cap)


@kernel
def bracket_tax(taxable: float, threshold: float, rise: float) -> float:
    """T(Y) is the sum of these, one for each rise in the marginal rate."""
    return rise * max(taxable - threshold, 0.0)


@kernel
def cash_before_trade(
    problem: Problem, earnings: float, size: float, let: float, savings: float, tax: float
) -> float:
    """(9) without the house's sale and purchase. A tenant lets a negative amount."""
    rate = problem.mortgage_rate if savings < 0 else problem.interest_rate
    letting = problem.rent * let - (problem.landlord_cost if let > 0 else 0.0)
    land_tax = problem.land_tax * problem.price * size
    return earnings + problem.transfer + letting - land_tax + (1 + rate) * savings - tax


@kernel
def transaction_costs(problem: Problem, sold: float, bought: float) -> float:
    """TC in (9), for a household that changes its house, by the values of the two."""
    return problem.selling_cost * sold + problem.duty * bought


@kernel
def trade_proceeds(problem: Problem, old: int, new: int, draw: int) -> float:
    """The rest of (9). One who keeps the house pays its upkeep."""
    held, bought = problem.price * problem.sizes[old], problem.price * problem.sizes[new]
    gain = held * (1 - problem.depreciation) * shock_received(problem, draw, new != old) - bought
    return float(gain - transaction_costs(problem, held, bought) if new != old else gain)


def log_supply(stock: float, relative_price: float, elasticity: float) -> float:
    """(14) in a steady state. In logs, since a high elasticity would overflow far from it."""
    return math.log(stock) + elasticity * math.log(relative_price)


def consumption_equivalent(factor: Array, curvature: float, largest: float) -> Array:
    """(19): the rise in consumption that multiplies utility by `factor`, up to `largest`."""
    bounded = factor > (1 + largest) ** curvature
    return np.where(bounded, np.where(bounded, factor, 1.0) ** (1 / curvature) - 1, np.inf)
