"""What households do at given prices: their values, their distribution and its totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from housingcli.models.lifecycle.equations import Problem
from housingcli.models.lifecycle.solver import passes
from housingcli.models.lifecycle.solver.setup import Prices, build_problem
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.threads import team


@dataclass(frozen=True)
class Households:
    spec: LifecycleSpec
    prices: Prices
    problem: Problem
    worth: Array
    values: Array
    people: passes.Distribution

    def total(self, which: int) -> float:
        return float(self.people.totals[..., which].sum())

    @cached_property
    def holdings(self) -> Array:
        """Mass after the choices, by age, house and node."""
        return np.asarray(self.people.ends.sum(axis=(1, 2)))

    @cached_property
    def by_tenure(self) -> Array:
        """Mass by age, income state and tenure."""
        return np.asarray(self.people.ends.sum(axis=(3, 4)))

    @property
    def stock(self) -> float:
        return float(self.holdings.sum(axis=(0, 2)) @ self.problem.sizes)

    @property
    def rented(self) -> float:
        return self.total(passes.LIVED) + self.total(passes.LET) - self.stock

    @property
    def duty(self) -> float:
        return self.problem.duty * self.problem.price * self.total(passes.BOUGHT)

    @property
    def land_tax(self) -> float:
        return self.problem.land_tax * self.problem.price * self.stock

    @property
    def _interest(self) -> Array:
        problem = self.problem
        rates = np.where(problem.nodes < 0, problem.mortgage_rate, problem.interest_rate)
        return np.asarray(rates * problem.nodes)

    @property
    def estates(self) -> float:
        problem = self.problem
        houses = problem.price * (1 - problem.depreciation) * problem.sizes
        wealth = houses[:, None] + problem.nodes + self._interest
        return float((1 - problem.survival) @ (self.holdings * wealth).sum(axis=(1, 2)))

    @property
    def revenue(self) -> float:
        duty = self.duty if self.spec.policy.rebate_transaction_tax else 0.0
        return self.total(passes.TAX) + self.estates + self.land_tax + duty

    def resource_gap(self) -> float:
        """Uses less sources of goods. It is zero at any prices, and nothing imposes that."""
        problem, total = self.problem, self.total
        lost_duty = 0.0 if self.spec.policy.rebate_transaction_tax else self.duty
        fees = lost_duty + problem.selling_cost * problem.price * total(passes.SOLD)
        upkeep = problem.price * problem.depreciation * self.stock
        letting = problem.landlord_cost * self.by_tenure[..., passes.LANDLORD].sum()
        uses = total(passes.CONSUMPTION) + upkeep + fees + letting
        earnings = (self.by_tenure.sum(axis=2) * problem.earnings).sum()
        sources = earnings + (self.holdings * self._interest).sum() + total(passes.WINDFALL)
        unlet = problem.rent * (total(passes.LET) - self.rented)
        return float(uses - sources - unlet + self.revenue - problem.transfer)

    def values_at(self, nodes: Array) -> Array:
        """Values at other savings nodes, such as those of an economy with another price."""
        values = np.empty(self.values.shape)
        with team() as run:
            for age in range(len(values)):
                run(passes.value_step, self.problem, age, values, self.worth, nodes)
        return values


def solve_households(spec: LifecycleSpec, prices: Prices, with_utility: bool = False) -> Households:
    problem = build_problem(spec, prices)
    (ages, states), (houses, nodes) = problem.earnings.shape, problem.nodes.shape
    values = np.empty((ages, states, houses, nodes))
    worth, saving = (
        np.empty((ages, states, problem.lived.size, problem.cash_nodes)) for _ in range(2)
    )
    people = passes.Distribution(
        mass=np.zeros(values.shape),
        tenures=np.zeros((ages, states, houses, 3, nodes)),
        utility=np.zeros((ages, states, houses, nodes if with_utility else 0)),
        totals=np.zeros((ages, states, houses, passes.TOTALS)),
        ends=np.zeros((ages, states, 3, houses, nodes)),
        moved=np.zeros((states, houses, 3, houses, nodes)),
    )
    people.mass[0, :, 0, problem.first_node[0]] = problem.newborns
    with team() as run:
        for age in reversed(range(ages)):
            run(passes.saving_step, problem, age, values, worth, saving)
            run(passes.value_step, problem, age, values, worth, problem.nodes)
        for age in range(ages):
            run(passes.spreading_step, problem, age, people, worth, saving)
            passes.ageing_step(problem, age, people)
    return Households(spec, prices, problem, worth, values, people)
