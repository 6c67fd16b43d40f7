"""The life-cycle household by other methods: grid search with simulation, and QuantEcon.

They share no code with the model's kernels, so the tests also use them as independent solvers.
Savings lie on one grid for all houses, and there are no taste shocks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from housingcli.models.lifecycle.solver.setup import Prices, population
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array, IntArray

RUIN = -1e9


def plans(spec: LifecycleSpec) -> tuple[IntArray, Array, Array]:
    """For each plan: the index of the house owned, its size, and the size lived in."""
    owned = spec.parameters.house_sizes
    rows = [(0, 0.0, home) for home in spec.parameters.rental_sizes + owned]
    rows += [(k, size, home) for k, size in enumerate(owned, 1) for home in owned[:k]]
    return tuple(np.array(column) for column in zip(*rows, strict=True))


def spendable(
    spec: LifecycleSpec, prices: Prices, earnings: float, held: Array, savings: Array, shock: float
) -> Array:
    """Consumption plus saving, by state (`held`, `savings`) and plan."""
    given, policy, price = spec.parameters, spec.policy, prices.price
    _, size, lived = plans(spec)
    held, savings = held[:, None], savings[:, None]
    let = np.maximum(size - lived, 0)
    rate = given.interest_rate + given.mortgage_premium * (savings < 0)
    interest = -rate * np.minimum(savings, 0) * let / np.maximum(size, lived)
    if policy.deductible_debt == "let_first":
        interest = rate * np.clip(-savings, 0, price * let)
    costs = price * given.depreciation * let + given.landlord_cost * (let > 0)
    profit = prices.rent * let - interest - costs * (policy.deductions != "interest")
    if policy.deductions == "interest_for_losses":
        profit = np.where(profit < 0, np.minimum(prices.rent * let - interest, 0), profit)
    if not policy.negative_gearing or policy.loss_cap is not None:
        profit = np.maximum(profit, -policy.loss_cap if policy.negative_gearing else 0)
    taxable = earnings + given.interest_rate * np.maximum(savings, 0) + profit
    edges = [*policy.income_tax.thresholds, np.inf]
    tax = sum(
        marginal * (np.clip(taxable, low, high) - low)
        for marginal, low, high in zip(policy.income_tax.rates, edges, edges[1:], strict=False)
    )
    moves = size != held
    received = np.where(moves | (given.price_shock_reading == "all"), shock, 1)
    housing = price * (received * (1 - given.depreciation) * held - size)
    housing -= moves * price * (policy.transaction_tax * size + given.selling_cost * held)
    housing -= prices.land_tax * given.years * price * size
    letting = prices.rent * (size - lived) - given.landlord_cost * (let > 0)
    return earnings + prices.transfer + (1 + rate) * savings + housing + letting - tax


def utility(spec: LifecycleSpec, consumption: Array, plan: IntArray) -> Array:
    """The last axis of `consumption` runs over `plan`."""
    given = spec.parameters
    house, _, lived = plans(spec)
    share, power = given.consumption_share, 1 - given.risk_aversion
    services = (lived * np.where(house > 0, given.ownership_premium, 1))[plan]
    flows = np.full(consumption.shape, np.inf)
    np.power(consumption, share * power, out=flows, where=consumption > 0)
    flows *= services ** ((1 - share) * power) / power
    return np.maximum(flows, RUIN, out=flows)


@dataclass(frozen=True)
class GridProblem:
    """Only states and actions within the borrowing limit are kept."""

    spec: LifecycleSpec
    prices: Prices
    held: Array
    savings: Array
    """Both by state."""
    plan: IntArray
    next_state: IntArray
    """Both by action."""

    @classmethod
    def of(cls, spec: LifecycleSpec, prices: Prices, between: int, positive: int) -> "GridProblem":
        """As in the paper, each house's limit is a grid point, with `between` steps to the next."""
        sizes = np.array([0, *spec.parameters.house_sizes])
        limits = -(1 - spec.parameters.downpayment) * prices.price * sizes
        debts = np.linspace(limits[1:], limits[:-1], between, endpoint=False).ravel()
        top = spec.solver.max_savings
        grid = np.sort([*debts, *top * np.linspace(0, 1, positive) ** 2])
        house, point = np.nonzero(grid >= limits[:, None])
        plan, next_state = np.nonzero(plans(spec)[0][:, None] == house)
        return cls(spec, prices, sizes[house], grid[point], plan, next_state)

    def rewards(self, earnings: float, shock: float) -> Array:
        cash = spendable(self.spec, self.prices, earnings, self.held, self.savings, shock)
        return utility(self.spec, cash[:, self.plan] - self.savings[self.next_state], self.plan)


def grid_search(problem: GridProblem, best_actions=None) -> tuple[Array, IntArray]:
    """Values by age, income and state, and the best action for each price shock as well."""
    given = problem.spec.parameters
    earnings, _, transition = population(problem.spec)
    values = np.zeros((len(earnings) + 1, len(transition), problem.held.size))
    policy = np.empty((*earnings.shape, len(given.price_shocks), problem.held.size), dtype=int)
    for age in reversed(range(len(earnings))):
        later = given.discount_factor * given.survival[age] * transition @ values[age + 1]
        for state, income in enumerate(earnings[age]):
            for draw, shock in enumerate(given.price_shocks):
                rewards = problem.rewards(income, shock)
                if best_actions is None:
                    rewards += later[state, problem.next_state]
                    action = rewards.argmax(axis=1)
                    best = rewards[np.arange(action.size), action]
                else:
                    best, action = best_actions(rewards, later[state])
                policy[age, state, draw] = action
                values[age, state] += given.price_shock_probabilities[draw] * best
    return values[:-1], policy


def simulate(
    problem: GridProblem, policy: IntArray, households: int, limits: Array | None = None
) -> Array:
    """Shares of renters, occupiers and landlords, from one cohort followed through life.

    With the `limits` of `search_with_settling`, each household draws its reluctance to buy.
    """
    given, random = problem.spec.parameters, np.random.default_rng(0)
    _, mass, transition = population(problem.spec)
    _, size, lived = plans(problem.spec)
    tenure = ((size > 0).astype(int) + (size > lived))[problem.plan]
    income = random.choice(len(transition), households, p=mass[0] / mass[0].sum())
    state, shares = np.zeros(households, dtype=int), np.zeros(3)
    for age, alive in enumerate(mass.sum(axis=1)):
        draw = random.choice(len(given.price_shocks), households, p=given.price_shock_probabilities)
        if limits is not None:
            draw = (random.exponential(size=households) < limits[age, income, state]).astype(int)
        action = policy[age, income, draw, state]
        shares += alive * np.bincount(tenure[action], minlength=3) / households
        state = problem.next_state[action]
        steps = transition.cumsum(axis=1)[income, :-1]
        income = (random.random((households, 1)) > steps).sum(axis=1)
    return shares


def quantecon_search(problem: GridProblem) -> tuple[Array, IntArray]:
    """Grid search with each maximisation by QuantEcon, in its sparse form.

    Expectations are taken outside it, since its transition matrix would otherwise take gigabytes.
    """
    from quantecon.markov import DiscreteDP, backward_induction

    states, actions = problem.held.size, problem.plan.size
    pairs = states * actions
    moves = (np.ones(pairs), np.tile(problem.next_state, states), np.arange(pairs + 1))
    indices = np.divmod(np.arange(pairs), actions)
    program = DiscreteDP(np.zeros(pairs), sparse.csr_matrix(moves, (pairs, states)), 0.5, *indices)

    def best_actions(rewards: Array, later: Array) -> tuple[Array, IntArray]:
        program.R = rewards.ravel()
        values, choices = backward_induction(program, 1, later / program.beta)
        return values[0], choices[0]

    return grid_search(problem, best_actions)


def search_with_settling(problem: GridProblem) -> tuple[Array, IntArray, Array]:
    """Grid search for a spec with a `settling_cost` and no price shock.

    Returns the values; the best action that rents and the best of all; and the most reluctance,
    over its mean, at which the second is taken. The expectation over reluctance is by quadrature.
    """
    given = problem.spec.parameters
    earnings, _, transition = population(problem.spec)
    values = np.zeros((len(earnings) + 1, len(transition), problem.held.size))
    policy = np.empty((*earnings.shape, 2, problem.held.size), dtype=int)
    limits = np.full(values[:-1].shape, np.inf)
    rents, tenants = plans(problem.spec)[0][problem.plan] == 0, problem.held == 0
    draws = -np.log((np.arange(4000) + 0.5) / 4000)
    for age in reversed(range(len(earnings))):
        later = given.discount_factor * given.survival[age] * transition @ values[age + 1]
        for state, income in enumerate(earnings[age]):
            rewards = problem.rewards(income, 1.0) + later[state, problem.next_state]
            rented = np.where(rents, rewards, -np.inf)
            policy[age, state] = rented.argmax(axis=1), rewards.argmax(axis=1)
            values[age, state] = rewards.max(axis=1)
            renting, best = rented.max(axis=1)[tenants], values[age, state, tenants]
            mean = given.settling_cost * np.abs(renting)
            drawn = np.maximum(renting[:, None], best[:, None] - mean[:, None] * draws)
            values[age, state, tenants] = drawn.mean(axis=1)
            limits[age, state, tenants] = (best - renting) / mean
    return values[:-1], policy, limits
