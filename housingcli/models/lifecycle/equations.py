"""The budget, preferences, taxes and supply, under the paper's equation numbers.

Terms without a number are not in the paper, and vanish at their default settings. With growth, all
money is measured against the period's mean earnings: see `detrended`.
"""

import math
from collections.abc import Callable

import numpy as np

from housingcli.models.lifecycle.solver.problem import (
    CHANGE_OF_SIZE,
    FIRST_PURCHASE,
    RELOCATION,
    TRADING,
    WANTING_TO_MOVE,
    IncomeTaxLaw,
    Market,
    Plans,
    PriceShock,
    Problem,
    Taxes,
)
from housingcli.numerics import Array
from housingcli.runtime.jit import inner

# The budget (9):
#
#     consumption = cash_before_trade + housing_proceeds - cost_of_saving
#
# Only the first part depends on the savings brought in, only the second on the house brought in,
# and only the third on the savings chosen, so the solver works out each on its own grid. Income
# tax belongs to the first or to the third, by the balance that is taxed, and is zero in the other.


@inner
def cash_before_trade(
    market: Market,
    land_tax: float,
    earnings: float,
    size: float,
    let: float,
    savings: float,
    income_tax: float,
) -> float:
    """Earnings, the transfer, net rent and savings with interest, less the taxes on them.

    A tenant pays rent by letting a negative amount.
    """
    rate = market.mortgage_rate if savings < 0 else market.interest_rate
    letting = market.rent * let - (market.landlord_cost if let > 0 else 0.0)
    tax_on_land = land_tax * market.price * size
    return earnings + market.transfer + letting - tax_on_land + (1 + rate) * savings - income_tax


@inner
def housing_proceeds(
    problem: Problem, earnings: float, situation: int, draw: int, move: tuple[int, int, int]
) -> float:
    """The value of the old house after upkeep, less the price of the new and the costs of moving.

    `move` is the old house, the new one and the plan. `draw` picks the price shock.
    """
    (old, new, plan), market, sizes = move, problem.market, problem.plans.sizes
    shock = shock_received(problem.shock, draw, sizes[old], sizes[new])
    proceeds = float(market.price * (sizes[old] * (1 - market.depreciation) * shock - sizes[new]))
    if situation == TRADING:
        fee, duty = transaction_costs(market, problem.taxes.duty, sizes[old], plan)
        return proceeds - fee - duty
    if situation == WANTING_TO_MOVE:
        return proceeds - reason_to_move(problem, earnings, plan)[1]
    return proceeds


@inner
def cost_of_saving(savings: float, income_tax: float) -> float:
    """What it takes to end the period with `savings`, which are negative for a mortgage."""
    return savings + income_tax


# Buying, selling and moving.


@inner
def can_trade(plans: Plans, old: int, new: int) -> bool:
    """Whether one who holds house `old` can change it for house `new`."""
    return bool(new < plans.on_market and plans.sizes[new] != plans.sizes[old])


@inner
def shock_received(shock: PriceShock, draw: int, old_size: float, new_size: float) -> float:
    """The factor omega on the value of the old house, or 1 for an owner whom the shock misses."""
    is_hit = new_size < old_size or (new_size > old_size and shock.hits_upsizers) or shock.hits_all
    return float(shock.factors[draw]) if is_hit else 1.0


@inner
def transaction_costs(
    market: Market, duty: Array, old_size: float, plan: int
) -> tuple[float, float]:
    """TC in (9), for a household that changes its house: the agent's fee, and stamp duty."""
    fee = market.selling_cost * market.price * old_size
    return fee, duty[CHANGE_OF_SIZE if old_size > 0 else FIRST_PURCHASE, plan]


def duty_by_purchase(
    home: Array,
    letting: Array,
    standard: Callable[[Array], Array],
    first_time: Callable[[Array], Array],
    additional: Callable[[Array], Array],
) -> Array:
    """Stamp duty by kind of purchase. The values lived in and let are taxed as two dwellings."""
    trading = standard(home) + np.where(letting > 0, additional(letting), 0.0)
    return np.array([np.where(letting > 0, trading, first_time(home)), trading, standard(home)])


@inner
def reason_to_move(problem: Problem, earnings: float, plan: int) -> tuple[float, float]:
    """The chance of a move and its expected cost, for an owner who has a reason and keeps the size.

    Staying costs an exponential amount, and the owner pays that or the move, whichever is less.
    """
    fee = problem.market.selling_cost * problem.market.price * problem.plans.lived[plan]
    staying = problem.preferences.staying_cost * earnings
    chance = math.exp(-(fee + problem.taxes.duty[RELOCATION, plan]) / staying)
    return chance, staying * (1 - chance)


@inner
def reluctance_to_buy(settling_cost: float, renting: float, choosing: float) -> tuple[float, float]:
    """The chance that a household without a house is willing to buy, and its expected value.

    `renting` is its value if it rents, and `choosing` that if it could rent or buy at no cost.
    Buying costs an exponential amount of utility, whose mean is `settling_cost` times the first.
    """
    mean, advantage = settling_cost * abs(renting), max(choosing - renting, 0.0)
    chance = -math.expm1(-advantage / mean)
    return chance, renting + advantage - mean * chance


# Preferences and growth.


def housing_factor(services: Array, consumption_share: float, risk_aversion: float) -> Array:
    """Housing's factor in utility (2), which is housing_factor * c^curvature."""
    power = 1 - risk_aversion
    return np.asarray(services ** ((1 - consumption_share) * power) / power)


def consumption_equivalent(factor: Array, curvature: float, largest: float) -> Array:
    """The rise in consumption that multiplies utility by `factor` (19); infinite past `largest`."""
    bounded = factor > (1 + largest) ** curvature
    return np.where(bounded, np.where(bounded, factor, 1.0) ** (1 / curvature) - 1, np.inf)


def detrended(rate: float, growth_factor: float) -> float:
    """A real rate of interest, for sums that are measured against growing earnings."""
    return (rate - (growth_factor - 1)) / growth_factor


def detrended_discount(discount_factor: float, growth_factor: float, curvature: float) -> float:
    """Consumption grows and the sizes of houses do not, so utility grows by G^curvature."""
    return float(discount_factor * growth_factor**curvature)


def erosion(growth_factor: float, inflation_factor: float) -> float:
    """The share n of a fixed sum of currency that growth and inflation take in a period.

    Nominal interest is the detrended rate plus n, and a house's nominal gain is n p.
    """
    return 1 - 1 / (growth_factor * inflation_factor)


# Income tax.


@inner
def new_law_weight(taxes: Taxes, plans: Plans, house: int) -> float:
    """The new law's weight in the income tax of a house's owner. It is 0 if grandfathered."""
    return taxes.new_law_share if house < plans.on_market else 0.0


@inner
def let_debt(market: Market, law: IncomeTaxLaw, size: float, let: float, savings: float) -> float:
    """The debt that counts as the letting's: in (6), the let share of it."""
    debt = max(-savings, 0.0)
    first = min(debt, law.let_debt_limit * market.price * let)
    return first if law.debt_on_let_first else debt * (let / size)


@inner
def net_rent(
    market: Market, land_tax: float, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> tuple[float, float]:
    """Net rental income (6), in two parts: rent less nominal interest, and other costs."""
    interest = (market.mortgage_rate + market.erosion) * let_debt(market, law, size, let, savings)
    holding = market.depreciation + (land_tax if law.deducts_land_tax else 0.0)
    return market.rent * let - interest, market.price * holding * let + market.landlord_cost


def deferral_factor(price_growth: float, interest: float, years: float) -> float:
    """The present value of a tax on gains at a sale after `years`, over that of one as they accrue.

    `price_growth` and `interest` are nominal, continuously compounded and yearly.
    """

    def mean_growth(rate: float) -> float:
        return math.expm1(rate * years) / (rate * years) if rate * years else 1.0

    at_sale = math.exp(-interest * years) * mean_growth(price_growth)
    return at_sale / mean_growth(price_growth - interest)


@inner
def taxable_gain(market: Market, law: IncomeTaxLaw, let: float) -> float:
    """The taxed part of the nominal gain that is expected on let housing in this period."""
    return law.gain_share * (market.next_price - (1 - market.erosion) * market.price) * let


@inner
def income_before_housing(market: Market, earnings: float, savings: float) -> float:
    """Earnings and nominal interest received: the first two terms of taxable income (7)."""
    return earnings + (market.interest_rate + market.erosion) * max(savings, 0.0)


@inner
def income_from_letting(
    market: Market, land_tax: float, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> float:
    """The last term of (7), or of (8) if no loss may be deducted, plus the taxed gain."""
    margin, costs = net_rent(market, land_tax, law, size, let, savings)
    net = margin - costs if law.deducts_costs else margin
    net = net if law.costs_make_losses else max(net, min(margin, 0.0))
    gain = taxable_gain(market, law, let)
    return max(net, -law.loss_cap - (max(gain, 0.0) if law.losses_offset_gains else 0.0)) + gain


@inner
def income_from_home(
    market: Market, law: IncomeTaxLaw, size: float, let: float, savings: float
) -> float:
    """An owner's imputed rent, net of upkeep, less interest on the debt that is not let."""
    imputed = max(market.rent - market.price * market.depreciation, 0.0) * (size - let)
    debt = max(-savings, 0.0) - let_debt(market, law, size, let, savings)
    interest = (market.mortgage_rate + market.erosion) * debt
    return law.imputed_rent_share * imputed - law.owner_interest_share * interest


@inner
def bracket_tax(taxable: float, threshold: float, rise: float) -> float:
    """One term of the tax T(Y), which has one for each rise in the marginal rate."""
    return rise * max(taxable - threshold, 0.0)


# Supply.


def log_supply(stock: float, relative_price: float, elasticity: float) -> float:
    """The log of the steady state's supply (14). A high elasticity would overflow in levels."""
    return math.log(stock) + elasticity * math.log(relative_price)


def stock_after(stock: float, depreciation: float, built: float) -> float:
    """The stock one period later, when part has worn out and more has been built."""
    return (1 - depreciation) * stock + built


def builders_margin(elasticity: float) -> float:
    """Profit as a share of sales: the area above a supply curve of constant elasticity."""
    return 1 / (1 + elasticity)
