"""Gains from a reform, for each household of the baseline and for entrants."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from housingcli.models.lifecycle.equations import consumption_equivalent
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.groups import NOBODY, Grouping, ratio
from housingcli.models.lifecycle.solver.households import Households, people_with_utility
from housingcli.numerics import Array, IntArray

LARGEST_GAIN = 10.0
"""Utility is bounded above, so an equivalent can be vast or not exist. Means omit larger ones."""
RUINOUS_LOSS = -0.99
_NO_GAIN = 1e-12


@dataclass(frozen=True)
class Summary:
    """One measure of gain, summarised over one group. All are NaN if the group is empty."""

    mean: float
    median: float
    sd: float


@dataclass(frozen=True)
class GroupGains:
    """A group's share of all households, the share of it that gains, and both measures of gain."""

    mass: float
    winners: float
    period: Summary
    lifetime: Summary


@dataclass(frozen=True)
class Gains:
    """Everyone's gain, with one entry for each state and baseline tenure that has mass."""

    age: IntArray
    state: IntArray
    tenure: IntArray
    mass: Array
    period: Array
    """The rise in this period's consumption alone that is as good as the reform."""
    lifetime: Array
    """The like rise in consumption in every remaining period."""

    def share(self, chosen: NDArray[np.bool_]) -> float:
        return float(self.mass @ chosen / self.mass.sum())

    def of(self, shares: Array | None = None, tenure: int | None = None) -> GroupGains:
        """The gains of all, or of one tenure and of `shares` of each age and income state."""
        mass = self.mass if shares is None else self.mass * shares[self.age, self.state]
        mass = mass if tenure is None else mass * (self.tenure == tenure)
        inside = mass > 0
        mass, period, lifetime = mass[inside], self.period[inside], self.lifetime[inside]
        winners = float(ratio(mass @ (lifetime > _NO_GAIN), mass.sum()))
        return GroupGains(mass.sum(), winners, _summary(period, mass), _summary(lifetime, mass))

    def by(self, grouping: Grouping, tenure: int | None = None) -> list[GroupGains]:
        return [self.of(shares, tenure) for shares in grouping.shares]


def _summary(gains: Array, mass: Array) -> Summary:
    bounded = gains <= LARGEST_GAIN
    if mass[bounded].sum() <= NOBODY:
        return Summary(np.nan, np.nan, np.nan)
    median = np.quantile(gains, 0.5, weights=mass, method="inverted_cdf")
    mean = np.average(gains[bounded], weights=mass[bounded])
    variance = np.average((gains[bounded] - mean) ** 2, weights=mass[bounded])
    return Summary(float(mean), float(median), float(np.sqrt(variance)))


def _gains(baseline: Households, values: Array, by_last_tenure: bool) -> Gains:
    """Compare the baseline with `values`: those under the reform, by tenure and baseline state."""
    people, problem = people_with_utility(baseline), baseline.problem
    tenures = people.tenures
    if by_last_tenure:
        tenures = np.zeros(tenures.shape)
        tenures[0, :, :, distribution.RENTER] = people.mass[0]
        for before, closing in enumerate(people.closing[:-1]):
            chances = problem.population.survival[before] * problem.population.transition.T
            tenures[before + 1] = np.tensordot(chances, closing, 1).swapaxes(1, 2)
    has_utility = (people.utility < 0)[:, :, :, None]
    age, state, house, tenure, node = np.nonzero((tenures > 0) & has_utility)
    at = age, state, house, node
    old, new = baseline.values[at], values[(tenure, *at)]
    flow = people.utility[at] / people.tenures.sum(axis=3)[at]
    return Gains(
        age,
        state,
        tenure,
        tenures[age, state, house, tenure, node],
        consumption_equivalent(1 + (new - old) / flow, problem.preferences.curvature, LARGEST_GAIN),
        consumption_equivalent(new / old, problem.preferences.curvature, LARGEST_GAIN),
    )


def compare_welfare(baseline: Households, reform: Households) -> Gains:
    """Each household is placed in the new steady state. Tenure is its choice in the baseline."""
    values = reform.values_at(baseline.problem.grid.nodes)
    return _gains(baseline, np.stack([values] * 3), by_last_tenure=False)


def gains_on_path(baseline: Households, first_values: Array) -> Gains:
    """Tenure is what a household has when the reform is announced; entrants are renters."""
    return _gains(baseline, first_values, by_last_tenure=True)


def _entrant_value(side: Households) -> Array:
    return np.asarray((side.people.mass[0] * side.values[0]).sum())


def entrant_gains(baseline: Households, values: Array) -> Array:
    """The lifetime equivalent for someone about to enter, who does not yet know their income."""
    factor = np.asarray(values / _entrant_value(baseline))
    return consumption_equivalent(factor, baseline.problem.preferences.curvature, LARGEST_GAIN)


def entrant_gain(baseline: Households, reform: Households) -> float:
    return float(entrant_gains(baseline, _entrant_value(reform)))
