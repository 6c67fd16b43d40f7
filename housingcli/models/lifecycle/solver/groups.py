"""Households by age and by quintile of earnings, and what each group holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.households import Period
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_shares

QUINTILES = ("Q1", "Q2", "Q3", "Q4", "Q5")
TENURES = ("Renter", "Owner-occupier", "Landlord")
NOBODY = 1e-9
"""A group with less mass has no statistics."""


def ratio(part: Array | float, whole: Array | float) -> Array:
    """`part` over `whole`, or NaN where the whole is an empty group."""
    return np.asarray(part / np.where(np.asarray(whole) > NOBODY, whole, np.nan))


def weighted_median(values: Array, mass: Array) -> float:
    if mass.sum() <= NOBODY:
        return np.nan
    return float(np.quantile(values.ravel(), 0.5, weights=mass.ravel(), method="inverted_cdf"))


def first_ages(spec: LifecycleSpec) -> list[int]:
    given = spec.parameters
    return [given.first_age + given.years * age for age in range(len(given.survival))]


@dataclass(frozen=True)
class Grouping:
    """A division of households into groups, by their age and income state."""

    labels: Sequence[tuple[str, ...]]
    shares: Array
    """The share of each age and income state that belongs to each group, by group first."""

    def sum(self, amounts: Array) -> Array:
        return np.asarray((self.shares * amounts).sum(axis=(1, 2)))

    def crossed(self, other: "Grouping") -> "Grouping":
        """The grouping that divides each of these groups by those of `other`."""
        labels = [own + theirs for own in self.labels for theirs in other.labels]
        shares = self.shares[:, None] * other.shares
        return Grouping(labels, shares.reshape(-1, *shares.shape[2:]))


def by_age(found: Period, starts: Sequence[int] | None = None) -> Grouping:
    """Groups that start at the given ages; by default, one for each period of life."""
    ages = first_ages(found.spec)
    later = ages[1:] if starts is None else starts
    # A period belongs whole to the group of its first year, and the labels say so.
    cuts = sorted({0, len(ages), *np.searchsorted(ages, later).tolist()})
    shares = np.zeros((len(cuts) - 1, *found.problem.population.earnings.shape))
    labels = []
    for group, (first, stop) in enumerate(pairwise(cuts)):
        shares[group, first:stop] = 1
        labels.append((f"{ages[first]}-{ages[stop - 1] + found.spec.parameters.years - 1}",))
    return Grouping(labels, shares)


def by_age_group(found: Period) -> Grouping:
    return by_age(found, found.spec.groups.ages)


def by_income(found: Period) -> Grouping:
    shares = fifth_shares(found.problem.population.earnings, found.by_tenure.sum(axis=2))
    return Grouping([(name,) for name in QUINTILES], shares)


def by_income_state(found: Period) -> Grouping:
    """Income relative to one's age group. Five such states appear to be the paper's quintiles."""
    ages, states = found.problem.population.earnings.shape
    shares = np.repeat(np.eye(states)[:, None], ages, axis=1)
    return Grouping([(f"Q{state + 1}",) for state in range(states)], shares)


def holdings_by(found: Period, grouping: Grouping) -> dict[str, Array]:
    """Means over each group's households; `let_per_landlord` is over its landlords."""
    tenure, problem = found.by_tenure, found.problem
    totals, closing = found.people.totals, found.people.closing
    mass, landlords = grouping.sum(tenure.sum(axis=2)), tenure[..., distribution.LANDLORD]
    debts = (closing[:, :, distribution.LANDLORD] * np.maximum(-problem.grid.nodes, 0)).sum(
        axis=(2, 3)
    )
    amounts = {
        "renter_rate": tenure[..., distribution.RENTER],
        "ownership_rate": tenure[..., distribution.OCCUPIER] + landlords,
        "occupier_rate": tenure[..., distribution.OCCUPIER],
        "landlord_rate": landlords,
        "housing_lived_in": totals[..., distribution.LIVED],
        "housing_owned": closing.sum(axis=(2, 4)) @ problem.plans.sizes,
        "investment": problem.market.price * totals[..., distribution.LET],
        "landlord_debt": debts,
    }
    return {
        "households": mass,
        **{key: ratio(grouping.sum(amount), mass) for key, amount in amounts.items()},
        "let_per_landlord": ratio(
            grouping.sum(totals[..., distribution.LET]), grouping.sum(landlords)
        ),
    }


def means_by_age(period: Period) -> dict[str, Array]:
    """The mean flows of each period of life, and the mean stocks at its end."""
    problem, people = period.problem, period.people
    mass = period.by_tenure.sum(axis=2)
    totals = people.totals.sum(axis=1)
    owned = period.holdings.sum(axis=2) @ problem.plans.sizes
    savings = (period.holdings * np.maximum(problem.grid.nodes, 0)).sum(axis=(1, 2))
    debt = (period.holdings * np.maximum(-problem.grid.nodes, 0)).sum(axis=(1, 2))
    housing_wealth = problem.market.price * owned
    amounts = {
        "earnings": (mass * problem.population.earnings).sum(axis=1),
        "consumption": totals[:, distribution.CONSUMPTION],
        "net_wealth": housing_wealth + savings - debt,
        "housing_wealth": housing_wealth,
        "savings": savings,
        "debt": debt,
        "housing_lived_in": totals[:, distribution.LIVED],
        "housing_owned": owned,
    }
    return {key: ratio(amount, mass.sum(axis=1)) for key, amount in amounts.items()}


def top_ownership_rate(found: Period) -> float:
    """Owners as a share of the fifth of households with the highest earnings."""
    top = by_income(found).shares[-1]
    by_tenure = (top[..., None] * found.by_tenure).sum(axis=(0, 1))
    return float(1 - by_tenure[distribution.RENTER] / by_tenure.sum())


def landlord_rate_by_mortgage(found: Period) -> Array:
    """Landlords as a share of each quintile of debtors, smallest mortgages first."""
    indebted = found.problem.grid.nodes < 0
    mass = found.people.closing.sum(axis=(0, 1))[:, indebted]
    if not indebted.any():
        return np.full(5, np.nan)
    shares = fifth_shares(-found.problem.grid.nodes[indebted], mass.sum(axis=0))
    return ratio(shares @ mass[distribution.LANDLORD], shares @ mass.sum(axis=0))
