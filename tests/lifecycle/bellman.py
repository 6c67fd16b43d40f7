"""One step of the Bellman equation with growth, taxes and moves, sharing no code with the model.

It searches over plans, and over lotteries between neighbouring savings nodes.
"""

import numpy as np
from scipy.integrate import quad

BANDS = {"kind": "marginal", "bands": [{"above": 0, "rate": 0.01}, {"above": 4e5, "rate": 0.08}]}
FINE_CASH = {"debt_nodes": 4, "savings_nodes": 8, "max_savings": 3, "cash_nodes": 3000}


def duty_on(spec, kind, value):
    law = spec.policy.buyers.get(kind, spec.policy.transaction_tax)
    if isinstance(law, float):
        return law * value
    return 0.01 * value + 0.07 * max(value - 4e5 / 347_800, 0)


def value_of_deferral(given):
    """The present value of a tax on the whole gain at the sale, over that of one on each day's."""
    if not given.holding_years:
        return 1.0
    years, price = given.holding_years, (1 + given.growth) * (1 + given.inflation)
    interest = (1 + given.interest_rate) ** (1 / 5) * (1 + given.inflation)
    accruing = quad(lambda t: np.log(price) * price**t / interest**t, 0, years)[0]
    return (price**years - 1) / interest**years / accruing


def income_tax(spec, prices, earnings, size, lived, savings):
    """The tax is worked out in next period's currency, then set against next period's earnings."""
    given, policy, price = spec.parameters, spec.policy, prices.price
    inflation = (1 + given.inflation) ** 5
    rise = inflation * (1 + given.growth) ** 5
    earned = ((1 + given.interest_rate) * inflation - 1) / rise
    paid = ((1 + given.interest_rate + given.mortgage_premium) * inflation - 1) / rise
    let, debt = max(size - lived, 0), np.maximum(-savings, 0)
    let_debt = np.minimum(debt, 0.8 * price * let)
    gain = policy.taxable_gain_share * value_of_deferral(given) * (rise - 1) * price * let / rise
    upkeep = price * (given.depreciation + 5 * prices.land_tax) * let
    net = prices.rent * let - upkeep - given.landlord_cost * (let > 0) - paid * let_debt
    if not policy.negative_gearing:
        net = np.maximum(net, -gain if policy.losses_offset_gains else 0)
    imputed = (prices.rent - price * given.depreciation) * lived * (size > 0)
    home = policy.taxable_imputed_rent * imputed
    home -= policy.owner_interest_deduction * paid * (debt - let_debt)
    taxable = earnings + earned * np.maximum(savings, 0) + net + gain + home
    edges = [*policy.income_tax.thresholds, np.inf]
    bands = zip(policy.income_tax.rates, edges, edges[1:], strict=False)
    return sum(rate * (np.clip(taxable, low, high) - low) for rate, low, high in bands)


def value_by_house(found, values, age, state, old, must_move):
    """The best value with each house, by house and opening node, given next period's `values`."""
    spec, prices, problem = found.spec, found.prices, found.problem
    given, price, earnings = spec.parameters, prices.price, problem.population.earnings[age, state]
    growth, gamma = (1 + given.growth) ** 5, -given.consumption_share
    sizes, savings = [0, *given.house_sizes], problem.grid.nodes[old]
    best = np.full((len(sizes), savings.size), -np.inf)
    rates = given.interest_rate + given.mortgage_premium * (savings < 0)
    wealth = earnings + prices.transfer + (1 + rates) * savings / growth
    for house, size in enumerate(sizes):
        nodes = problem.grid.nodes[house]
        allowed = nodes >= 0 if age == 4 or house == 0 else np.isfinite(nodes)
        later = np.zeros(nodes.size)
        if age < 4:
            patience = given.discount_factor * growth**gamma * given.survival[age]
            later = patience * problem.population.transition[state] @ values[age + 1, :, house]
        steps = np.linspace(0, allowed.sum() - 1, 100 * (allowed.sum() - 1) + 1)
        for lived in given.house_sizes[:house] or given.rental_sizes + given.house_sizes:
            let = max(size - lived, 0)
            cash = wealth + price * ((1 - given.depreciation) * sizes[old] - size)
            cash += prices.rent * (size - lived) - given.landlord_cost * (let > 0)
            cash -= 5 * prices.land_tax * price * size
            if house != old:
                kind = "first_time" if old == 0 and let == 0 else "standard"
                duty = duty_on(spec, kind, price * lived) + duty_on(spec, "additional", price * let)
                cash -= given.selling_cost * price * sizes[old] + duty * (house > 0)
            elif must_move and old > 0:
                home = price * lived
                moving = given.selling_cost * home + duty_on(spec, "standard", home)
                cash -= 0.1 * earnings * (1 - np.exp(-moving / (0.1 * earnings)))
            outlay = nodes + income_tax(spec, prices, earnings, size, lived, nodes)
            outlay, ahead = (
                np.interp(steps, range(allowed.sum()), x[allowed]) for x in (outlay, later)
            )
            spent = np.maximum(cash[:, None] - outlay, 1e-12)
            services = lived * (given.ownership_premium if house else 1)
            flow = -(spent**gamma) * services ** (given.consumption_share - 1)
            best[house] = np.maximum(best[house], (flow + ahead).max(axis=1))
    return best


def expected_value(found, age, state, old):
    """The value of a state in a steady state, over reasons to move and the reluctance to buy."""
    given = found.spec.parameters
    content = value_by_house(found, found.values, age, state, old, False)
    if old > 0:
        moving = value_by_house(found, found.values, age, state, old, True)
        chance = given.move_probability
        return (1 - chance) * content.max(axis=0) + chance * moving.max(axis=0)
    renting, buying = content[0, :, None], content[1:].max(axis=0)[:, None]
    draws = -np.log((np.arange(20_000) + 0.5) / 20_000)
    reluctance = (given.settling_cost or 0) * np.abs(renting) * draws
    return np.maximum(renting, buying - reluctance).mean(axis=1)
