"""What households do at given prices: their values, their distribution and its totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.models.lifecycle.solver import passes
from housingcli.models.lifecycle.solver.choice import pass_back
from housingcli.models.lifecycle.solver.saving import Life
from housingcli.models.lifecycle.solver.setup import Prices, build_problem
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.runtime.phases import run_in_phases


@dataclass(frozen=True)
class Period:
    """The economy in one period, of a steady state or of a path."""

    spec: LifecycleSpec
    prices: Prices
    problem: Problem
    people: passes.Distribution
    inherited: Array
    """Last period's `holdings`."""
    built: float

    def total(self, which: int) -> float:
        return float(self.people.totals[..., which].sum())

    @cached_property
    def holdings(self) -> Array:
        return holdings_of(self.people)

    @cached_property
    def by_tenure(self) -> Array:
        """Mass by age, income state and tenure."""
        return np.asarray(self.people.ends.sum(axis=(3, 4)))

    @property
    def stock(self) -> float:
        return stock_of(self.problem, self.holdings)

    @property
    def rented(self) -> float:
        return self.total(passes.LIVED) + self.total(passes.LET) - self.stock

    @property
    def duty(self) -> float:
        return self.total(passes.DUTY)

    @property
    def land_tax(self) -> float:
        return self.problem.land_tax * self.problem.price * self.stock

    @property
    def _balances(self) -> Array:
        """Last period's, with interest."""
        problem, nodes = self.problem, self.problem.opening_nodes
        rates = np.where(nodes < 0, problem.mortgage_rate, problem.interest_rate)
        return np.asarray((1 + rates) * nodes)

    @property
    def estates(self) -> float:
        problem = self.problem
        houses = problem.price * (1 - problem.depreciation) * problem.sizes
        wealth = houses[:, None] + self._balances
        return float((1 - problem.survival) @ (self.inherited * wealth).sum(axis=(1, 2)))

    @property
    def builders_profit(self) -> float:
        """The part that funds the transfer."""
        return self.problem.profit_rebated * self.problem.price * self.built

    @property
    def revenue(self) -> float:
        taxes = self.total(passes.TAX) + self.land_tax + self.problem.duty_rebated * self.duty
        return taxes + self.estates + self.builders_profit

    def resource_gap(self) -> float:
        """Uses less sources of goods. It is zero at any prices, and nothing imposes that."""
        problem, total = self.problem, self.total
        moving = total(passes.MOVING_COSTS) + (1 - problem.duty_rebated) * self.duty
        building = problem.price * self.built - self.builders_profit
        letting = problem.landlord_cost * self.by_tenure[..., passes.LANDLORD].sum()
        saved = (self.holdings * problem.nodes).sum() - (self.inherited * self._balances).sum()
        uses = total(passes.CONSUMPTION) + moving + building + letting + saved
        sources = (self.by_tenure.sum(axis=2) * problem.earnings).sum() + total(passes.WINDFALL)
        standing = (1 - problem.depreciation) * stock_of(problem, self.inherited)
        unsold = problem.price * (standing + self.built - self.stock)
        unlet = problem.rent * (total(passes.LET) - self.rented)
        return float(uses - sources - unlet - unsold + self.revenue - problem.transfer)


@dataclass(frozen=True)
class Households(Period):
    """A steady state, in which every cohort lives the same life."""

    life: Life

    @property
    def values(self) -> Array:
        return self.life.values

    def values_at(self, nodes: Array) -> Array:
        """Values at other savings nodes, such as those of an economy with another price."""
        problem = self.problem._replace(opening_nodes=nodes)
        own = self.life
        life = empty_life(problem)._replace(worth=own.worth, least_outlay=own.least_outlay)
        run_in_phases(pass_back, problem, life, (0, len(life.values)), False)
        return life.values


def holdings_of(people: passes.Distribution) -> Array:
    """Mass after the choices, by age, house and node."""
    return np.asarray(people.ends.sum(axis=(1, 2)))


def stock_of(problem: Problem, holdings: Array) -> float:
    return float(holdings.sum(axis=(0, 2)) @ problem.sizes)


def empty_life(problem: Problem) -> Life:
    by_node = (*problem.earnings.shape, *problem.nodes.shape)
    by_plan = (*problem.earnings.shape, problem.lived.size)
    rows = (*by_node[:3], 2 * problem.shocks.size**problem.shock_hits_all + problem.shocks.size + 1)
    return Life(
        values=np.empty(by_node),
        later=np.empty(by_node),
        appetite=np.empty(by_node),
        worth=np.empty((*by_plan, 2 * (problem.cash_nodes - 1))),
        consumption=np.empty((*by_plan, problem.cash_nodes)),
        least_outlay=np.empty(by_plan),
        best=np.empty((*rows, by_node[3])),
        weight=np.empty((*rows, by_node[3])),
        spans=np.empty((*rows, problem.lived.size, 2), np.int16),
    )


def entrants_only(problem: Problem, with_utility: bool = False) -> passes.Distribution:
    (ages, states), (houses, nodes) = problem.earnings.shape, problem.nodes.shape
    people = passes.Distribution(
        mass=np.zeros((ages, states, houses, nodes)),
        tenures=np.zeros((ages, states, houses, 3, nodes * with_utility)),
        utility=np.zeros((ages, states, houses, nodes * with_utility)),
        totals=np.zeros((ages, states, passes.TOTALS)),
        ends=np.zeros((ages, states, 3, houses, nodes)),
    )
    people.mass[0, :, 0, problem.first_node[0, 0]] = problem.newborns
    return people


def _settle(
    spec: LifecycleSpec, prices: Prices, problem: Problem, life: Life, with_utility: bool
) -> Households:
    people = entrants_only(problem, with_utility)
    run_in_phases(passes.pass_forward, problem, life, (0, len(life.values)), people.ends, people)
    holdings = holdings_of(people)
    upkeep = problem.depreciation * stock_of(problem, holdings)
    return Households(spec, prices, problem, people, holdings, upkeep, life)


def solve_households(spec: LifecycleSpec, prices: Prices) -> Households:
    problem = build_problem(spec, prices)
    life = empty_life(problem)
    run_in_phases(pass_back, problem, life, (0, len(life.values)), True)
    return _settle(spec, prices, problem, life, False)


def people_with_utility(found: Households) -> passes.Distribution:
    return _settle(found.spec, found.prices, found.problem, found.life, True).people
