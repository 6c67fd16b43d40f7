"""From a spec and prices to the household's problem."""

from dataclasses import dataclass

import numpy as np

from housingcli.models.lifecycle.equations import Problem, comfort
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.tauchen_hussey import tauchen_hussey


@dataclass(frozen=True)
class Prices:
    """What households take as given and an equilibrium may solve for."""

    price: float
    rent: float
    transfer: float
    land_tax: float
    """A fraction of value a year."""


def population(spec: LifecycleSpec) -> tuple[Array, Array, Array]:
    """Earnings and mass by age and income state, and the transition between states."""
    given = spec.parameters
    assert given.income_persistence is not None and given.income_shock_sd is not None
    chain = tauchen_hussey(given.income_states, given.income_persistence, given.income_shock_sd)
    alive = np.cumprod([1.0, *given.survival[:-1]])
    mass = np.outer(alive / alive.sum(), chain.stationary)
    earnings = np.outer(np.array(given.income_profile), np.exp(chain.states))
    return earnings / (mass * earnings).sum(), mass, chain.transition


def _savings_nodes(spec: LifecycleSpec, limits: Array) -> Array:
    """Debt nodes move with the price, so that the borrowing limit is always one of them."""
    grid = spec.solver
    debt = np.outer(limits, np.linspace(-1, 0, grid.debt_nodes, endpoint=False))
    savings = grid.max_savings * np.linspace(0, 1, grid.savings_nodes) ** 2
    return np.hstack([debt, np.tile(savings, (limits.size, 1))])


def build_problem(spec: LifecycleSpec, prices: Prices) -> Problem:
    given, policy, grid = spec.parameters, spec.policy, spec.solver
    assert given.discount_factor is not None and given.consumption_share is not None
    assert given.ownership_premium is not None and given.landlord_cost is not None
    earnings, mass, transition = population(spec)
    owned = given.house_sizes
    homes = [given.rental_sizes + owned, *(owned[:k] for k in range(1, len(owned) + 1))]
    first_plan = np.cumsum([0, *map(len, homes)])
    lived = np.concatenate(homes)
    services = lived * np.where(np.arange(lived.size) < first_plan[1], 1, given.ownership_premium)
    power = 1 - given.risk_aversion
    sizes = np.array([0.0, *owned])
    limits = (1 - given.downpayment) * prices.price * sizes
    # No household can have more, so the cash grid has no edge to run into.
    most_cash = (
        earnings.max()
        + abs(prices.transfer)
        + (1 + given.interest_rate) * grid.max_savings
        + sizes[-1] * (prices.price * max(1, *given.price_shocks) + prices.rent)
        + sizes[-1] * prices.price * given.years * abs(prices.land_tax)
    )
    cap = np.inf if policy.loss_cap is None else policy.loss_cap
    chances = np.array(given.price_shock_probabilities)
    return Problem(
        earnings=earnings,
        transition=transition,
        newborns=mass[0],
        survival=np.array(given.survival),
        discount_factor=given.discount_factor,
        curvature=given.consumption_share * power,
        taste_shock=given.taste_shock,
        sizes=sizes,
        nodes=_savings_nodes(spec, limits),
        first_node=np.where(limits > 1e-9, 0, grid.debt_nodes),
        cash_nodes=grid.cash_nodes,
        cash_step=float(most_cash) / (grid.cash_nodes - 1) ** 2,
        first_plan=first_plan,
        lived=lived,
        comfort=comfort(services, given.consumption_share, given.risk_aversion),
        price=prices.price,
        rent=prices.rent,
        transfer=prices.transfer,
        interest_rate=given.interest_rate,
        mortgage_rate=given.interest_rate + given.mortgage_premium,
        depreciation=given.depreciation,
        selling_cost=given.selling_cost,
        landlord_cost=given.landlord_cost,
        shocks=np.array(given.price_shocks),
        shock_chances=chances / chances.sum(),
        sells_blind=given.price_shock_reading == "blind",
        shock_hits_all=given.price_shock_reading == "all",
        thresholds=np.array(policy.income_tax.thresholds, dtype=float),
        rate_steps=np.diff([0.0, *policy.income_tax.rates]),
        loss_cap=cap if policy.negative_gearing else 0.0,
        debt_on_let_first=policy.deductible_debt == "let_first",
        deducts_costs=policy.deductions != "interest",
        costs_make_losses=policy.deductions == "all",
        duty=policy.transaction_tax,
        land_tax=prices.land_tax * given.years,
    )
