"""The household's problem at one period's prices, as the plain values that compiled code takes.

`Problem`, at the end, is made of the groups before it. `setup.py` builds it from a spec. Rates are
for one period and net of growth, and money is in that period's mean earnings.
"""

from typing import NamedTuple, cast

import numpy as np

from housingcli.numerics import Array, IntArray

# numba compiles a function anew for each Python integer constant that it is called with, but only
# once for all of NumPy's.
KEEPING, WANTING_TO_MOVE, TRADING = cast(list[int], np.arange(3))
"""A household keeps its house, keeps that size although it has a reason to move, or changes it."""
FIRST_PURCHASE, CHANGE_OF_SIZE, RELOCATION = range(3)
"""The kinds of purchase: with no house to sell, of another size, or of a home like the last."""


class Population(NamedTuple):
    """Who the households are, and what they earn."""

    earnings: Array
    """Earnings by age and income state."""
    transition: Array
    """The chance of passing from each income state to each other."""
    entrants: Array
    """The share of all households that enters in each income state."""
    survival: Array
    """The chance of living another period, by age."""


class Preferences(NamedTuple):
    """What households value. A period's utility is housing_factor * consumption^curvature."""

    discount_factor: float
    curvature: float
    powers: Array
    """The table with which `arithmetic.power` raises consumption to the power `curvature`."""
    housing_factor: Array
    """Housing's factor in utility, by plan."""
    taste_shock: float
    move_probability: float
    staying_cost: float
    settling_cost: float


class Plans(NamedTuple):
    """The houses that can be owned, and the plans: a house together with a size to live in."""

    sizes: Array
    """The size of each house. House 0 is no house."""
    first_plan: IntArray
    """The plans that own house k are first_plan[k] up to first_plan[k + 1]."""
    lived: Array
    """The size lived in, by plan."""
    on_market: int
    """Anyone can choose the houses below this index. Those from it on are copies that only
    grandfathered landlords hold, and that can be kept but not bought."""


class Grid(NamedTuple):
    """The nodes of savings and of cash."""

    nodes: Array
    """Savings at the period's end, by house and node. Each row starts at its borrowing limit."""
    opening_nodes: Array
    """Last period's `nodes`, on which balances arrive."""
    first_node: IntArray
    """The lowest node allowed, by age and house. One who cannot borrow skips the nodes of debt."""
    cash_nodes: int
    cash_step: float
    """Cash node i lies at cash_step * i^2."""
    saving_blend: float


class Market(NamedTuple):
    """The prices, rates and costs that a household takes as given."""

    price: float
    next_price: float
    rent: float
    transfer: float
    interest_rate: float
    mortgage_rate: float
    erosion: float
    """The share of a fixed sum of currency that growth and inflation take in a period, n."""
    depreciation: float
    selling_cost: float
    landlord_cost: float


class PriceShock(NamedTuple):
    """The shock omega to what a seller gets, and whom it hits."""

    factors: Array
    chances: Array
    is_blind: bool
    """Whether owners decide to sell before they see it."""
    hits_all: bool
    """Whether it also hits owners who keep their house."""
    hits_upsizers: bool


class IncomeTaxLaw(NamedTuple):
    """The brackets of the income tax, and how housing enters taxable income."""

    thresholds: Array
    rate_steps: Array
    """The rise in the marginal rate at each threshold."""
    loss_cap: float
    debt_on_let_first: bool
    let_debt_limit: float
    """With `debt_on_let_first`, the most debt that counts, as a share of the value let."""
    deducts_costs: bool
    costs_make_losses: bool
    deducts_land_tax: bool
    gain_share: float
    """The share of an accruing gain that is taxed, after allowing for deferral until the sale."""
    losses_offset_gains: bool
    owner_interest_share: float
    imputed_rent_share: float


class Taxes(NamedTuple):
    """The taxes of one period, and which of them fund the transfer."""

    laws: tuple[IncomeTaxLaw, IncomeTaxLaw]
    """The new income tax and the old. They differ only during a transition."""
    new_law_share: float
    """While a reform is phased in, the tax is a mean of that under the two, with this weight."""
    on_closing_balance: bool
    """Whether the interest in taxable income is that on s', not on s."""
    duty: Array
    """Stamp duty, by kind of purchase and plan."""
    land_tax: float
    duty_rebated: float
    """The share of stamp duty that funds the transfer."""
    profit_rebated: float
    """The share of builders' sales that funds the transfer."""


class Problem(NamedTuple):
    """Everything that a household needs to know to choose in one period."""

    population: Population
    preferences: Preferences
    plans: Plans
    grid: Grid
    market: Market
    shock: PriceShock
    taxes: Taxes
