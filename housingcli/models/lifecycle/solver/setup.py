"""From a spec and prices to the household's problem."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from housingcli.law.schedule import ADDITIONAL, FIRST_TIME, STANDARD, tax_on_buyer
from housingcli.models.lifecycle import equations
from housingcli.models.lifecycle.equations import IncomeTaxLaw, Problem
from housingcli.models.lifecycle.solver.arithmetic import power_table
from housingcli.models.lifecycle.solver.taxes import BRACKETS_AT_ONCE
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
    mass = (alive / alive.sum())[:, None] * chain.shares_by_step(given.entry_income_sd, alive.size)
    earnings = np.outer(np.array(given.income_profile), np.exp(chain.states))
    return earnings / (mass * earnings).sum(), mass, chain.transition


def _savings_nodes(spec: LifecycleSpec, limits: Array) -> Array:
    """Debt nodes move with the price, so that the borrowing limit is always one of them."""
    grid = spec.solver
    debt = np.outer(limits, np.linspace(-1, 0, grid.debt_nodes, endpoint=False))
    savings = grid.max_savings * np.linspace(0, 1, grid.savings_nodes) ** 2
    return np.hstack([debt, np.tile(savings, (limits.size, 1))])


def _income_tax_law(spec: LifecycleSpec) -> IncomeTaxLaw:
    policy = spec.policy
    cap = np.inf if policy.loss_cap is None else policy.loss_cap
    is_limited = policy.deductible_debt == "let_to_limit"
    padding = (0, -len(policy.income_tax.rates) % BRACKETS_AT_ONCE)
    return IncomeTaxLaw(
        weight=1.0,
        thresholds=np.pad(np.array(policy.income_tax.thresholds, dtype=float), padding),
        rate_steps=np.pad(np.diff([0.0, *policy.income_tax.rates]), padding),
        loss_cap=cap if policy.negative_gearing else 0.0,
        debt_on_let_first=policy.deductible_debt != "proportional",
        let_debt_limit=1 - spec.parameters.downpayment if is_limited else 1.0,
        deducts_costs=policy.deductions != "interest",
        costs_make_losses=policy.deductions == "all",
        deducts_land_tax=policy.land_tax_deductible,
        gain_share=policy.taxable_gain_share,
        losses_offset_gains=policy.losses_offset_gains,
        owner_interest_share=policy.owner_interest_deduction,
        imputed_rent_share=policy.taxable_imputed_rent,
    )


def _duty(spec: LifecycleSpec, price: float, owned: Array, lived: Array) -> Array:
    """The arrays are by plan. Thresholds are in currency, and rise with earnings."""
    policy, unit = spec.policy, spec.parameters.money_unit or 1.0

    def tax_on(kind: str) -> Callable[[Array], Array]:
        tax = tax_on_buyer(policy.transaction_tax, policy.buyers, kind)
        return lambda values: tax(unit * values) / unit

    taxes = map(tax_on, (STANDARD, FIRST_TIME, ADDITIONAL))
    duty = equations.duty_by_purchase(price * lived, price * np.maximum(owned - lived, 0), *taxes)
    return np.asarray(duty * (owned > 0))


def build_problem(spec: LifecycleSpec, prices: Prices) -> Problem:
    """In a steady state: last period's prices and the next's are these."""
    given, policy, grid = spec.parameters, spec.policy, spec.solver
    assert given.discount_factor is not None and given.consumption_share is not None
    assert given.ownership_premium is not None and given.landlord_cost is not None
    earnings, mass, transition = population(spec)
    owned = given.house_sizes
    homes = [given.rental_sizes + owned, *(owned[:k] for k in range(1, len(owned) + 1))]
    first_plan = np.cumsum([0, *map(len, homes)])
    lived = np.concatenate(homes)
    services = lived * np.where(np.arange(lived.size) < first_plan[1], 1, given.ownership_premium)
    curvature, growth = given.consumption_share * (1 - given.risk_aversion), given.growth_factor
    sizes = np.array([0.0, *owned])
    limits = (1 - given.downpayment) * prices.price * sizes
    nodes = _savings_nodes(spec, limits)
    first_node = np.tile(np.where(limits > 1e-9, 0, grid.debt_nodes), (len(earnings), 1))
    if not given.last_age_borrows:
        first_node[-1] = grid.debt_nodes
    interest_rate = equations.detrended(given.interest_rate, growth)
    # No household can have more, so the cash grid has no edge to run into.
    most_cash = (
        earnings.max()
        + abs(prices.transfer)
        + (1 + interest_rate) * grid.max_savings
        + sizes[-1] * (prices.price * max(1, *given.price_shocks) + prices.rent)
        + sizes[-1] * prices.price * given.years * abs(prices.land_tax)
        + max(-given.landlord_cost, 0)
    )
    chances, law = np.array(given.price_shock_probabilities), _income_tax_law(spec)
    margin = equations.builders_margin(given.supply_elasticity)
    return Problem(
        earnings=earnings,
        transition=transition,
        newborns=mass[0],
        survival=np.array(given.survival),
        discount_factor=equations.detrended_discount(given.discount_factor, growth, curvature),
        curvature=curvature,
        powers=power_table(curvature),
        taste_shock=given.taste_shock,
        saving_blend=grid.saving_blend,
        sizes=sizes,
        nodes=nodes,
        opening_nodes=nodes,
        first_node=first_node,
        cash_nodes=grid.cash_nodes,
        cash_step=float(most_cash) / (grid.cash_nodes - 1) ** 2,
        first_plan=first_plan,
        lived=lived,
        housing_factor=equations.housing_factor(
            services, given.consumption_share, given.risk_aversion
        ),
        price=float(prices.price),
        next_price=float(prices.price),
        rent=float(prices.rent),
        transfer=float(prices.transfer),
        interest_rate=interest_rate,
        mortgage_rate=equations.detrended(given.interest_rate + given.mortgage_premium, growth),
        erosion=equations.erosion(growth, (1 + given.inflation) ** given.years),
        depreciation=given.depreciation,
        selling_cost=given.selling_cost,
        landlord_cost=given.landlord_cost,
        shocks=np.array(given.price_shocks),
        shock_chances=chances / chances.sum(),
        sells_blind=given.price_shock_reading == "blind",
        shock_hits_all=given.price_shock_reading == "all",
        shock_hits_upsizers=given.price_shock_reading != "downsize",
        move_probability=given.move_probability or 0.0,
        staying_cost=given.staying_cost,
        laws=(law, law._replace(weight=0.0)),
        taxes_closing_balance=given.taxed_balance == "closing",
        duty=_duty(spec, prices.price, np.repeat(sizes, np.diff(first_plan)), lived),
        land_tax=float(prices.land_tax * given.years),
        duty_rebated=float(policy.rebate_transaction_tax),
        profit_rebated=margin * policy.rebate_builders_profit,
    )


def partly_reformed(old: Problem, new: Problem, share: float) -> Problem:
    """Each tax is `share` of that under `new` and the rest of that under `old`."""
    laws = [new.laws[0]._replace(weight=share), old.laws[0]._replace(weight=1 - share)]
    first, second = laws if share >= 0.5 else laws[::-1]  # the first says who is geared
    keys = ("duty", "duty_rebated", "profit_rebated")
    means = {key: share * getattr(new, key) + (1 - share) * getattr(old, key) for key in keys}
    return new._replace(laws=(first, second), **means)
