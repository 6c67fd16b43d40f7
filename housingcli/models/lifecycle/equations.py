"""Preferences, taxes, the budget and supply, under the paper's equation numbers.

The budget (9) is c + s' + tax = `cash_before_trade` + `trade_proceeds`. The solver adds the parts
itself, since only the first depends on savings and only the second on the house that is sold.
Terms without a number are not in the paper, and vanish at their default settings.

With growth, all money is measured against the period's mean earnings: see `detrended`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inner

ENTERS, TRADES, RELOCATES = range(3)
"""A buyer has no house, changes the size owned, or moves to a home like the last."""


class IncomeTaxLaw(NamedTuple):
    weight: float
    """While a reform is phased in, the tax is a weighted mean of the tax under two laws."""
    thresholds: Array
    rate_steps: Array
    """The rise in the marginal rate at each threshold."""
    loss_cap: float
    debt_on_let_first: bool
    let_debt_limit: float
    """With `debt_on_let_first`, as a share of the value let."""
    deducts_costs: bool
    costs_make_losses: bool
    deducts_land_tax: bool
    gain_share: float
    losses_offset_gains: bool
    owner_interest_share: float
    imputed_rent_share: float


class Problem(NamedTuple):
    """The household's problem at one period's prices. Rates are detrended."""

    earnings: Array
    """By age and income state."""
    transition: Array
    newborns: Array
    """Mass by income state."""
    survival: Array
    discount_factor: float
    curvature: float
    powers: Array
    """A table for raising consumption to the power `curvature`."""
    taste_shock: float
    saving_blend: float

    sizes: Array
    nodes: Array
    """Savings by house and node; each row starts at that house's borrowing limit."""
    opening_nodes: Array
    """Last period's `nodes`, on which balances arrive."""
    first_node: IntArray
    """By age and house. A household that cannot borrow skips the nodes of debt."""
    cash_nodes: int
    cash_step: float
    """Cash node i lies at cash_step * i^2."""
    first_plan: IntArray
    """The plans that own house k are first_plan[k] up to first_plan[k + 1]."""
    lived: Array
    housing_factor: Array
    """Both by plan."""

    price: float
    next_price: float
    rent: float
    transfer: float
    interest_rate: float
    mortgage_rate: float
    erosion: float
    """n: the share of a fixed sum of currency that growth and inflation take in a period."""
    depreciation: float
    selling_cost: float
    landlord_cost: float
    shocks: Array
    shock_chances: Array
    sells_blind: bool
    shock_hits_all: bool
    shock_hits_upsizers: bool
    move_probability: float
    staying_cost: float

    laws: tuple[IncomeTaxLaw, IncomeTaxLaw]
    taxes_closing_balance: bool
    duty: Array
    """By kind of purchase and plan."""
    land_tax: float
    """For a whole period."""
    duty_rebated: float
    profit_rebated: float
    """The shares of stamp duty, and of builders' sales, that fund the transfer."""


def housing_factor(services: Array, consumption_share: float, risk_aversion: float) -> Array:
    """Housing's factor in utility (2), which is housing_factor * c^curvature."""
    power = 1 - risk_aversion
    return np.asarray(services ** ((1 - consumption_share) * power) / power)


def detrended(rate: float, growth_factor: float) -> float:
    """A real rate of interest, for sums that are measured against growing earnings."""
    return (rate - (growth_factor - 1)) / growth_factor


def detrended_discount(discount_factor: float, growth_factor: float, curvature: float) -> float:
    """Consumption grows and the sizes of houses do not, so utility grows by G^curvature."""
    return float(discount_factor * growth_factor**curvature)


def erosion(growth_factor: float, inflation_factor: float) -> float:
    """n. Nominal interest is the detrended rate plus n, and a house's nominal gain is n p."""
    return 1 - 1 / (growth_factor * inflation_factor)


@inner
def let_debt(problem: Problem, law: IncomeTaxLaw, size: float, let: float, savings: float) -> float:
    """The debt that counts as the letting's: in (6), the let share of it."""
    debt = max(-savings, 0.0)
    first = min(debt, law.let_debt_limit * problem.price * let)
    return first if law.debt_on_let_first else debt * (let / size)


@inner
def net_rent(
    problem: Problem, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> tuple[float, float]:
    """(6), in two parts: rent less nominal interest, and other costs."""
    interest = (problem.mortgage_rate + problem.erosion) * let_debt(
        problem, law, size, let, savings
    )
    holding = problem.depreciation + (problem.land_tax if law.deducts_land_tax else 0.0)
    return problem.rent * let - interest, problem.price * holding * let + problem.landlord_cost


@inner
def taxable_gain(problem: Problem, law: IncomeTaxLaw, let: float) -> float:
    """Part of the nominal gain that is expected on let housing, taxed as it accrues."""
    return law.gain_share * (problem.next_price - (1 - problem.erosion) * problem.price) * let


@inner
def income_before_housing(problem: Problem, earnings: float, savings: float) -> float:
    """The first two terms of taxable income (7)."""
    return earnings + (problem.interest_rate + problem.erosion) * max(savings, 0.0)


@inner
def income_from_letting(
    problem: Problem, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> float:
    """The last term of (7), or of (8) if no loss may be deducted; and the taxed gain."""
    margin, costs = net_rent(problem, law, size, let, savings)
    net = margin - costs if law.deducts_costs else margin
    net = net if law.costs_make_losses else max(net, min(margin, 0.0))
    gain = taxable_gain(problem, law, let)
    return max(net, -law.loss_cap - (max(gain, 0.0) if law.losses_offset_gains else 0.0)) + gain


@inner
def income_from_home(
    problem: Problem, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> float:
    """An owner's imputed rent, net of upkeep, less interest on the debt that is not let."""
    imputed = max(problem.rent - problem.price * problem.depreciation, 0.0) * (size - let)
    debt = max(-savings, 0.0) - let_debt(problem, law, size, let, savings)
    interest = (problem.mortgage_rate + problem.erosion) * debt
    return law.imputed_rent_share * imputed - law.owner_interest_share * interest


@inner
def bracket_tax(taxable: float, threshold: float, rise: float) -> float:
    """T(Y) is the sum of these, one for each rise in the marginal rate."""
    return rise * max(taxable - threshold, 0.0)


@inner
def cash_before_trade(
    problem: Problem, earnings: float, size: float, let: float, savings: float
) -> float:
    """(9) without income tax and the house's sale and purchase. A tenant lets a negative amount."""
    rate = problem.mortgage_rate if savings < 0 else problem.interest_rate
    letting = problem.rent * let - (problem.landlord_cost if let > 0 else 0.0)
    land_tax = problem.land_tax * problem.price * size
    return earnings + problem.transfer + letting - land_tax + (1 + rate) * savings


def duty_by_purchase(
    home: Array,
    letting: Array,
    standard: Callable[[Array], Array],
    first_time: Callable[[Array], Array],
    additional: Callable[[Array], Array],
) -> Array:
    """By kind of purchase. The values lived in and let are taxed as two dwellings."""
    trading = standard(home) + np.where(letting > 0, additional(letting), 0.0)
    return np.array([np.where(letting > 0, trading, first_time(home)), trading, standard(home)])


@inner
def shock_received(problem: Problem, draw: int, old: int, new: int) -> float:
    hit = new < old or (new > old and problem.shock_hits_upsizers) or problem.shock_hits_all
    return float(problem.shocks[draw]) if hit else 1.0


@inner
def transaction_costs(problem: Problem, old: int, plan: int) -> tuple[float, float]:
    """TC in (9), for a household that changes its house: the agent's fee, and stamp duty."""
    fee = problem.selling_cost * problem.price * problem.sizes[old]
    return fee, problem.duty[TRADES if old > 0 else ENTERS, plan]


@inner
def reason_to_move(problem: Problem, earnings: float, plan: int) -> tuple[float, float]:
    """For an owner who has one and keeps the size: the chance of moving, and the expected cost.

    Staying costs an exponential amount, and the owner pays that or the move, whichever is less.
    """
    moving = problem.selling_cost * problem.price * problem.lived[plan]
    staying = problem.staying_cost * earnings
    chance = math.exp(-(moving + problem.duty[RELOCATES, plan]) / staying)
    return chance, staying * (1 - chance)


@inner
def trade_proceeds(problem: Problem, old: int, new: int, draw: int) -> float:
    """The rest of (9), before `transaction_costs`. One who keeps the house pays its upkeep."""
    held = problem.sizes[old] * (1 - problem.depreciation) * shock_received(problem, draw, old, new)
    return float(problem.price * (held - problem.sizes[new]))


def log_supply(stock: float, relative_price: float, elasticity: float) -> float:
    """(14) in a steady state. In logs, since a high elasticity would overflow far from it."""
    return math.log(stock) + elasticity * math.log(relative_price)


def stock_after(stock: float, depreciation: float, built: float) -> float:
    """Builders supply `depreciation` times the steady stock at the period's price."""
    return (1 - depreciation) * stock + built


def builders_margin(elasticity: float) -> float:
    """Profit as a share of sales: the area above a supply curve of constant elasticity."""
    return 1 / (1 + elasticity)


def consumption_equivalent(factor: Array, curvature: float, largest: float) -> Array:
    """(19): the rise in consumption that multiplies utility by `factor`, up to `largest`."""
    bounded = factor > (1 + largest) ** curvature
    return np.where(bounded, np.where(bounded, factor, 1.0) ** (1 / curvature) - 1, np.inf)
