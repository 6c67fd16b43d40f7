"""What households do at given prices: their values, their distribution and its totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.choice import pass_back
from housingcli.models.lifecycle.solver.problem import Problem
from housingcli.models.lifecycle.solver.saving import Solution
from housingcli.models.lifecycle.solver.setup import Prices, between_periods, build_problem
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.runtime.phases import run_in_phases


@dataclass(frozen=True)
class Period:
    """The economy in one period, of a steady state or of a path."""

    spec: LifecycleSpec
    prices: Prices
    problem: Problem
    people: distribution.Distribution
    inherited: Array
    """Last period's `holdings`."""
    built: float
    """The housing that builders supply in this period."""

    def total(self, which: int) -> float:
        """One of the totals that `distribution` names, over all households."""
        return float(self.people.totals[..., which].sum())

    @cached_property
    def holdings(self) -> Array:
        return holdings_of(self.people)

    @cached_property
    def by_tenure(self) -> Array:
        """The mass after the choices, by age, income state and tenure."""
        return np.asarray(self.people.closing.sum(axis=(3, 4)))

    @property
    def stock(self) -> float:
        return stock_of(self.problem, self.holdings)

    @property
    def rented(self) -> float:
        return self.total(distribution.LIVED) + self.total(distribution.LET) - self.stock

    @property
    def duty(self) -> float:
        return self.total(distribution.DUTY)

    @property
    def land_tax(self) -> float:
        return self.problem.taxes.land_tax * self.problem.market.price * self.stock

    @property
    def _balances(self) -> Array:
        """The savings or debt brought into the period, with interest, by house and node."""
        market, nodes = self.problem.market, self.problem.grid.opening_nodes
        rates = np.where(nodes < 0, market.mortgage_rate, market.interest_rate)
        return np.asarray((1 + rates) * nodes)

    @property
    def estates(self) -> float:
        """The houses and balances of those who died since last period, which the state takes."""
        market, dying = self.problem.market, 1 - self.problem.population.survival
        houses = market.price * (1 - market.depreciation) * self.problem.plans.sizes
        wealth = houses[:, None] + self._balances
        return float(dying @ (self.inherited * wealth).sum(axis=(1, 2)))

    @property
    def builders_profit(self) -> float:
        """The part of builders' profit that funds the transfer."""
        return self.problem.taxes.profit_rebated * self.problem.market.price * self.built

    @property
    def revenue(self) -> float:
        duty = self.problem.taxes.duty_rebated * self.duty
        taxes = self.total(distribution.TAX) + self.land_tax + duty
        return taxes + self.estates + self.builders_profit

    def resource_gap(self) -> float:
        """Uses less sources of goods. It is zero at any prices, and nothing imposes that."""
        problem, market, total = self.problem, self.problem.market, self.total
        moving = total(distribution.MOVING_COSTS) + (1 - problem.taxes.duty_rebated) * self.duty
        building = market.price * self.built - self.builders_profit
        letting = market.landlord_cost * self.by_tenure[..., distribution.LANDLORD].sum()
        brought_in = (self.inherited * self._balances).sum()
        saved = (self.holdings * problem.grid.nodes).sum() - brought_in
        uses = total(distribution.CONSUMPTION) + moving + building + letting + saved
        earnings = (self.by_tenure.sum(axis=2) * problem.population.earnings).sum()
        sources = earnings + total(distribution.WINDFALL)
        standing = (1 - market.depreciation) * stock_of(problem, self.inherited)
        unsold = market.price * (standing + self.built - self.stock)
        unlet = market.rent * (total(distribution.LET) - self.rented)
        return float(uses - sources - unlet - unsold + self.revenue - market.transfer)


@dataclass(frozen=True)
class Households(Period):
    """A steady state, in which every cohort lives the same life."""

    solution: Solution

    @property
    def values(self) -> Array:
        return self.solution.values

    def values_at(self, nodes: Array) -> Array:
        """Values at other savings nodes, such as those of an economy with another price."""
        problem, own = between_periods(self.problem, nodes, self.prices.price), self.solution
        solution = empty_solution(problem)._replace(
            score_lines=own.score_lines, least_outlay=own.least_outlay
        )
        run_in_phases(pass_back, problem, solution, (0, len(own.values)), False)
        return solution.values


def holdings_of(people: distribution.Distribution) -> Array:
    """The mass after the choices, by age, house and node."""
    return np.asarray(people.closing.sum(axis=(1, 2)))


def stock_of(problem: Problem, holdings: Array) -> float:
    return float(holdings.sum(axis=(0, 2)) @ problem.plans.sizes)


def empty_solution(problem: Problem) -> Solution:
    by_node = (*problem.population.earnings.shape, *problem.grid.nodes.shape)
    by_plan = (*problem.population.earnings.shape, problem.plans.lived.size)
    draws = problem.shock.factors.size
    # Two situations keep the house, each draw has a row of trades, and one spare row pools those.
    rows = (*by_node[:3], 2 * (draws if problem.shock.hits_all else 1) + draws + 1)
    return Solution(
        values=np.empty(by_node),
        continuation=np.empty(by_node),
        euler_factor=np.empty(by_node),
        score_lines=np.empty((*by_plan, 2 * (problem.grid.cash_nodes - 1))),
        consumption=np.empty((*by_plan, problem.grid.cash_nodes)),
        least_outlay=np.empty(by_plan),
        best_score=np.empty((*rows, by_node[3])),
        best_chance=np.empty((*rows, by_node[3])),
        spans=np.empty((*rows, problem.plans.lived.size, 2), np.int16),
    )


def entrants_only(problem: Problem, with_utility: bool = False) -> distribution.Distribution:
    """A distribution that holds only the entrants, for the pass forward to fill."""
    (ages, states), (houses, nodes) = problem.population.earnings.shape, problem.grid.nodes.shape
    utility_nodes = nodes if with_utility else 0
    people = distribution.Distribution(
        mass=np.zeros((ages, states, houses, nodes)),
        tenures=np.zeros((ages, states, houses, 3, utility_nodes)),
        utility=np.zeros((ages, states, houses, utility_nodes)),
        totals=np.zeros((ages, states, distribution.TOTALS)),
        closing=np.zeros((ages, states, 3, houses, nodes)),
    )
    people.mass[0, :, 0, problem.grid.first_node[0, 0]] = problem.population.entrants
    return people


def _with_distribution(
    spec: LifecycleSpec, prices: Prices, problem: Problem, solution: Solution, with_utility: bool
) -> Households:
    people = entrants_only(problem, with_utility)
    ages = 0, len(solution.values)
    run_in_phases(distribution.pass_forward, problem, solution, ages, people.closing, people)
    holdings = holdings_of(people)
    upkeep = problem.market.depreciation * stock_of(problem, holdings)
    return Households(spec, prices, problem, people, holdings, upkeep, solution)


def solve_households(spec: LifecycleSpec, prices: Prices) -> Households:
    """Solve every household's problem at prices that never change, whether or not they clear."""
    problem = build_problem(spec, prices)
    solution = empty_solution(problem)
    run_in_phases(pass_back, problem, solution, (0, len(solution.values)), True)
    return _with_distribution(spec, prices, problem, solution, False)


def people_with_utility(found: Households) -> distribution.Distribution:
    """The distribution again, now with the utility and tenure of each state, for welfare."""
    return _with_distribution(found.spec, found.prices, found.problem, found.solution, True).people
