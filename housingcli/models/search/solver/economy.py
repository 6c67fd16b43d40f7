"""A complete spec as the solver sees it: numbers and arrays on one grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from housingcli.models.search import equations
from housingcli.models.search.spec import SearchSpec
from housingcli.numerics import Array

HAPPY_RENTER, BUYER, SELLER, HAPPY_OWNER = range(4)
"""Buyers are unhappy renters, and sellers are unhappy owners."""
RENTERS, ON_MARKET, OWNERS = slice(0, 2), slice(1, 3), slice(2, 4)
TYPE_NAMES = ("Happy renters", "Unhappy renters", "Unhappy owners", "Happy owners")
_TABLE_POINTS_PER_NODE = 10


@dataclass(frozen=True)
class Economy:
    spec: SearchSpec
    points: int
    top: float
    mixes: bool = False
    """Whether the households at a node may divide between two equally good plans."""

    @property
    def beta(self) -> float:
        assert self.spec.parameters.discount_factor is not None
        return self.spec.parameters.discount_factor

    @property
    def sigma(self) -> float:
        return self.spec.parameters.risk_aversion

    @property
    def disutility(self) -> float:
        assert self.spec.parameters.renting_disutility is not None
        return self.spec.parameters.renting_disutility

    @property
    def maintenance(self) -> float:
        assert self.spec.parameters.maintenance is not None
        return self.spec.parameters.maintenance

    @cached_property
    def grid(self) -> Array:
        """The grid of saving. It is quadratic, so that it is dense at the borrowing limit and a
        square root finds any point's cell."""
        return self.top * np.linspace(0, 1, self.points) ** 2

    @cached_property
    def table_cash(self) -> Array:
        """Where the values after a trade are tabulated. It starts above 0, where u is finite."""
        size = _TABLE_POINTS_PER_NODE * self.points
        return 2 * float(self.cash.max()) * (np.arange(1, size + 1, dtype=np.float64) / size) ** 2

    @cached_property
    def incomes(self) -> Array:
        return self.spec.parameters.wage * np.array(self.spec.parameters.income_levels, np.float64)

    @cached_property
    def income_chances(self) -> Array:
        chances = np.array(self.spec.parameters.income_probabilities, np.float64)
        return chances / float(chances.sum())

    @property
    def mean_income(self) -> float:
        return float(self.income_chances @ self.incomes)

    @cached_property
    def switches(self) -> Array:
        """The chance of each type at the start of a quarter (columns), given the last type
        (rows)."""
        up, down = self.spec.parameters.switch_to_owning, self.spec.parameters.switch_to_renting
        return np.kron(np.eye(2), [[1 - up, up], [down, 1 - down]]).astype(float)

    @cached_property
    def limits(self) -> Array:
        """The lowest financial position of each type."""
        return np.repeat([0.0, -self.spec.parameters.borrowing_limit], 2)

    @cached_property
    def costs(self) -> Array:
        """What each type pays in a quarter for housing and in recurrent taxes."""
        p, policy = self.spec.parameters, self.spec.policy
        return np.repeat(
            np.add([p.rent, self.maintenance + policy.owner_tax], policy.lump_sum_tax), 2
        )

    @cached_property
    def positions(self) -> Array:
        """The paper's s: assets, or minus debt, at the end of a quarter, by [type, b]."""
        return self.limits[:, None] + self.grid

    @cached_property
    def wealth(self) -> Array:
        """The paper's a: last quarter's position with interest, plus income."""
        growth = 1 + self.spec.parameters.interest_rate
        return growth * self.positions[:, None] + self.incomes[:, None]

    @cached_property
    def cash(self) -> Array:
        return equations.cash_without_trade(
            self.wealth, self.costs[:, None, None], self.limits[:, None, None]
        )

    @property
    def released(self) -> float:
        committed = self.costs + self.limits
        return float(committed[BUYER] - committed[HAPPY_OWNER])

    @property
    def excess_buyers(self) -> float:
        """The mass of buyers less that of sellers. A trade removes one of each, so tastes and the
        stock of houses fix it."""
        p = self.spec.parameters
        return p.switch_to_owning / (p.switch_to_owning + p.switch_to_renting) - p.owner_share

    def type_totals(self, short_side: float) -> Array:
        """The mass of each type, given that of the market's short side."""
        buyers = short_side + max(self.excess_buyers, 0)
        sellers = short_side + max(-self.excess_buyers, 0)
        owners = self.spec.parameters.owner_share
        return np.array([1 - owners - buyers, buyers, sellers, owners - sellers])

    def meeting_chances(self, short_side: float) -> tuple[float, float]:
        efficiency, totals = self.spec.parameters.match_efficiency, self.type_totals(short_side)
        assert efficiency is not None
        return equations.meeting_chances(efficiency, totals[BUYER], totals[SELLER])

    def utility(self, consumption: Array) -> Array:
        return equations.utilities(consumption, self.sigma)
