"""From a spec and prices to the household's problem."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from housingcli.law.schedule import ADDITIONAL, FIRST_TIME, STANDARD, tax_on_buyer
from housingcli.models.lifecycle import equations
from housingcli.models.lifecycle.solver.arithmetic import power_table
from housingcli.models.lifecycle.solver.problem import (
    Grid,
    IncomeTaxLaw,
    Market,
    Plans,
    Population,
    Preferences,
    PriceShock,
    Problem,
    Taxes,
)
from housingcli.models.lifecycle.solver.taxes import BRACKETS_AT_ONCE
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.lifecycle.spec.parameters import Parameters
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.numerics import Array
from housingcli.numerics.tauchen_hussey import tauchen_hussey


@dataclass(frozen=True)
class Prices:
    """What households take as given and an equilibrium may solve for."""

    price: float
    rent: float
    transfer: float
    land_tax: float
    """The rate of the land tax, as a fraction of value a year."""


def population(spec: LifecycleSpec) -> tuple[Array, Array, Array]:
    """Earnings and mass by age and income state, and the transition between states."""
    given = spec.parameters
    assert given.income_persistence is not None and given.income_shock_sd is not None
    chain = tauchen_hussey(given.income_states, given.income_persistence, given.income_shock_sd)
    alive = np.cumprod([1.0, *given.survival[:-1]])
    mass = (alive / alive.sum())[:, None] * chain.shares_by_step(given.entry_income_sd, alive.size)
    earnings = np.outer(np.array(given.income_profile), np.exp(chain.states))
    return earnings / (mass * earnings).sum(), mass, chain.transition


def _plans(given: Parameters) -> Plans:
    """A renter may live in any size, and an owner in any that can be owned, up to the house's."""
    owned = given.house_sizes
    homes = [given.rental_sizes + owned, *(owned[:k] for k in range(1, len(owned) + 1))]
    first_plan = np.cumsum([0, *map(len, homes)])
    return Plans(np.array([0.0, *owned]), first_plan, np.concatenate(homes), len(homes))


def _preferences(given: Parameters, plans: Plans) -> Preferences:
    share, patience, premium = (
        given.consumption_share,
        given.discount_factor,
        given.ownership_premium,
    )
    assert share is not None and patience is not None and premium is not None
    is_rented = np.arange(plans.lived.size) < plans.first_plan[1]
    services = plans.lived * np.where(is_rented, 1, premium)
    curvature = share * (1 - given.risk_aversion)
    return Preferences(
        discount_factor=equations.detrended_discount(patience, given.growth_factor, curvature),
        curvature=curvature,
        powers=power_table(curvature),
        housing_factor=equations.housing_factor(services, share, given.risk_aversion),
        taste_shock=given.taste_shock,
        move_probability=given.move_probability or 0.0,
        staying_cost=given.staying_cost,
        settling_cost=given.settling_cost or 0.0,
    )


def _market(given: Parameters, prices: Prices) -> Market:
    assert given.landlord_cost is not None
    growth = given.growth_factor
    return Market(
        price=float(prices.price),
        next_price=float(prices.price),
        rent=float(prices.rent),
        transfer=float(prices.transfer),
        interest_rate=equations.detrended(given.interest_rate, growth),
        mortgage_rate=equations.detrended(given.interest_rate + given.mortgage_premium, growth),
        erosion=equations.erosion(growth, (1 + given.inflation) ** given.years),
        depreciation=given.depreciation,
        selling_cost=given.selling_cost,
        landlord_cost=given.landlord_cost,
    )


def _grid(
    spec: LifecycleSpec, prices: Prices, market: Market, sizes: Array, earnings: Array
) -> Grid:
    """The nodes of debt move with the price, so that the borrowing limit is always one of them."""
    given, solver = spec.parameters, spec.solver
    limits = (1 - given.downpayment) * prices.price * sizes
    debt = np.outer(limits, np.linspace(-1, 0, solver.debt_nodes, endpoint=False))
    savings = solver.max_savings * np.linspace(0, 1, solver.savings_nodes) ** 2
    nodes = np.hstack([debt, np.tile(savings, (limits.size, 1))])
    first_node = np.tile(np.where(limits > 1e-9, 0, solver.debt_nodes), (len(earnings), 1))
    if not given.last_age_borrows:
        first_node[-1] = solver.debt_nodes
    # No household can have more, so the cash grid has no edge to run into.
    most_cash = (
        earnings.max()
        + abs(prices.transfer)
        + (1 + market.interest_rate) * solver.max_savings
        + sizes[-1] * (prices.price * max(1, *given.price_shocks) + prices.rent)
        + sizes[-1] * prices.price * given.years * abs(prices.land_tax)
        + max(-market.landlord_cost, 0)
    )
    cash_step = float(most_cash) / (solver.cash_nodes - 1) ** 2
    return Grid(nodes, nodes, first_node, solver.cash_nodes, cash_step, solver.saving_blend)


def _price_shock(given: Parameters) -> PriceShock:
    chances, reading = np.array(given.price_shock_probabilities), given.price_shock_reading
    return PriceShock(
        factors=np.array(given.price_shocks),
        chances=chances / chances.sum(),
        is_blind=reading == "blind",
        hits_all=reading == "all",
        hits_upsizers=reading != "downsize",
    )


def deferral_factor(given: Parameters) -> float:
    """The share of the tax on gains that remains, in present value, when it waits for the sale."""
    inflation = math.log1p(given.inflation)
    price_growth = math.log1p(given.growth or 0.0) + inflation
    interest = math.log1p(given.interest_rate) / given.years + inflation
    return equations.deferral_factor(price_growth, interest, given.holding_years)


def income_tax_law(policy: Policy, given: Parameters) -> IncomeTaxLaw:
    cap = np.inf if policy.loss_cap is None else policy.loss_cap
    is_limited = policy.deductible_debt == "let_to_limit"
    padding = (0, -len(policy.income_tax.rates) % BRACKETS_AT_ONCE)
    return IncomeTaxLaw(
        thresholds=np.pad(np.array(policy.income_tax.thresholds, dtype=float), padding),
        rate_steps=np.pad(np.diff([0.0, *policy.income_tax.rates]), padding),
        loss_cap=cap if policy.negative_gearing else 0.0,
        debt_on_let_first=policy.deductible_debt != "proportional",
        let_debt_limit=1 - given.downpayment if is_limited else 1.0,
        deducts_costs=policy.deductions != "interest",
        costs_make_losses=policy.deductions == "all",
        deducts_land_tax=policy.land_tax_deductible,
        gain_share=policy.taxable_gain_share * deferral_factor(given),
        losses_offset_gains=policy.losses_offset_gains,
        owner_interest_share=policy.owner_interest_deduction,
        imputed_rent_share=policy.taxable_imputed_rent,
    )


def _duty(spec: LifecycleSpec, price: float, plans: Plans) -> Array:
    """Stamp duty by kind of purchase and plan. Thresholds in currency rise with earnings."""
    policy, unit = spec.policy, spec.parameters.money_unit or 1.0
    owned, lived = np.repeat(plans.sizes, np.diff(plans.first_plan)), plans.lived

    def tax_on(kind: str) -> Callable[[Array], Array]:
        tax = tax_on_buyer(policy.transaction_tax, policy.buyers, kind)
        return lambda values: tax(unit * values) / unit

    taxes = map(tax_on, (STANDARD, FIRST_TIME, ADDITIONAL))
    duty = equations.duty_by_purchase(price * lived, price * np.maximum(owned - lived, 0), *taxes)
    return np.asarray(duty * (owned > 0))


def _taxes(spec: LifecycleSpec, prices: Prices, plans: Plans) -> Taxes:
    given, policy = spec.parameters, spec.policy
    law, margin = income_tax_law(policy, given), equations.builders_margin(given.supply_elasticity)
    return Taxes(
        laws=(law, law),
        new_law_share=1.0,
        on_closing_balance=given.taxed_balance == "closing",
        duty=_duty(spec, prices.price, plans),
        land_tax=float(prices.land_tax * given.years),
        duty_rebated=float(policy.rebate_transaction_tax),
        profit_rebated=margin if policy.rebate_builders_profit else 0.0,
    )


def build_problem(spec: LifecycleSpec, prices: Prices) -> Problem:
    """The problem in a steady state, where last period's prices and the next's are these."""
    given, (earnings, mass, transition) = spec.parameters, population(spec)
    plans, market = _plans(given), _market(given, prices)
    return Problem(
        Population(earnings, transition, mass[0], np.array(given.survival)),
        _preferences(given, plans),
        plans,
        _grid(spec, prices, market, plans.sizes, earnings),
        market,
        _price_shock(given),
        _taxes(spec, prices, plans),
    )


def between_periods(problem: Problem, opening_nodes: Array, next_price: float) -> Problem:
    """The problem of one who brings balances on other nodes, and expects another price."""
    return problem._replace(
        grid=problem.grid._replace(opening_nodes=opening_nodes),
        market=problem.market._replace(next_price=next_price),
    )


def partly_reformed(old: Problem, new: Problem, share: float) -> Problem:
    """The problem in which each tax is `share` of that under `new`, and the rest under `old`."""
    means = {
        key: share * getattr(new.taxes, key) + (1 - share) * getattr(old.taxes, key)
        for key in ("duty", "duty_rebated", "profit_rebated")
    }
    laws = new.taxes.laws[0], old.taxes.laws[0]
    return new._replace(taxes=new.taxes._replace(laws=laws, new_law_share=share, **means))
