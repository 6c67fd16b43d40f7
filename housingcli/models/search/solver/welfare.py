"""Consumption equivalents: the rise in baseline consumption that is as good as the reform.

The cost of renting is not scaled. With W the mean value per quarter and F the baseline's expected
cost of renting per quarter, 1 + gain = ((W1 + F) / (W0 + F))^(1 / (1 - sigma)).

The steady-state measure takes W1 over the reform's own distribution, and so counts any extra
wealth as free. The inherited measure takes it over the baseline's: today's households keep their
assets and face the new equilibrium at once. Neither follows a transition.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from housingcli.models.search.solver.economy import BUYER, OWNERS, RENTERS, TYPE_NAMES
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.numerics import Array
from housingcli.numerics.fifths import fifth_shares

PREFERENCES = (
    "discount_factor",
    "risk_aversion",
    "renting_disutility",
    "switch_to_owning",
    "switch_to_renting",
)
"""A reform that changes one of these compares different people."""
_POSITIONS = ("borrowing_limit", "owner_share")
"""The parameters that fix what households hold. If a reform changes one, households cannot all keep
what they have."""
_INDIFFERENT = 1e-7
_FIFTHS = ("poorest", "second", "middle", "fourth", "richest")


def _groups(masses: Array) -> dict[str, Array]:
    """Each group's households. A node that straddles two fifths is divided between them."""
    groups = {name: masses * (np.arange(4) == k)[:, None] for k, name in enumerate(TYPE_NAMES)}
    for tenure, types in (("Renters", RENTERS), ("Owners", OWNERS)):
        by_node = masses[types].sum(axis=0)
        fifths = fifth_shares(np.arange(float(by_node.size)), by_node)
        for name, inside in zip(_FIFTHS, fifths, strict=True):
            groups[f"{tenure}, {name} fifth"] = group = np.zeros_like(masses)
            group[types] = masses[types] * inside
    return groups


@dataclass(frozen=True)
class GroupGain:
    """One group's gain from a reform. NaN marks a measure that is not defined."""

    share: float
    inherited: float
    steady_state: float
    winners: float
    losers: float


@dataclass(frozen=True)
class Gains:
    """The two equilibria share one grid."""

    baseline: Equilibrium
    reform: Equilibrium

    @property
    def can_inherit(self) -> bool:
        old, new = self.baseline.spec.parameters, self.reform.spec.parameters
        return all(getattr(old, name) == getattr(new, name) for name in _POSITIONS)

    @cached_property
    def _renting_cost(self) -> Array:
        """The baseline's expected cost of renting from each state, as a present value."""
        economy = self.baseline.economy
        term = np.zeros_like(self.baseline.masses)
        term[BUYER] = economy.disutility
        term, total = self.baseline.quarter.expect(term), np.zeros_like(term)
        while np.ptp(term) > 1e-13:
            total += term
            term = economy.beta * self.baseline.quarter.expect(term)
        # Once the starting state is forgotten, the rest is a geometric series.
        return total + term / (1 - economy.beta)

    def _equivalent(self, old: Array | float, new: Array | float, cost: Array | float) -> Array:
        """The equivalent rise in consumption, from present values whose utility is 0 at c = 1. It
        is NaN if no rise would be enough."""
        economy = self.baseline.economy
        before, after = (np.asarray((1 - economy.beta) * (value + cost)) for value in (old, new))
        curvature = 1 - economy.sigma
        with np.errstate(all="ignore"):
            if curvature:
                before, after = (np.log1p(curvature * x) / curvature for x in (before, after))
            return np.asarray(np.expm1(after - before))

    @cached_property
    def by_state(self) -> Array:
        """The inherited gain, by [type, b]."""
        if not self.can_inherit:
            return np.full(self.baseline.masses.shape, np.nan)
        return self._equivalent(self.baseline.values, self.reform.values, self._renting_cost)

    def _measures(self, old: Array, new: Array, cost: float) -> tuple[float, float]:
        before = float(np.average(self.baseline.values, weights=old))
        inherited, steady_state = (
            float(self._equivalent(before, np.average(self.reform.values, weights=who), cost))
            for who in (old, new)
        )
        return inherited if self.can_inherit else np.nan, steady_state

    def _of_group(self, old: Array, new: Array, cost: float) -> GroupGain:
        change = (1 - self.baseline.economy.beta) * (self.reform.values - self.baseline.values)
        winners, losers = (
            float(np.average(sign * change > _INDIFFERENT, weights=old))
            if self.can_inherit
            else np.nan
            for sign in (1, -1)
        )
        return GroupGain(float(old.sum()), *self._measures(old, new, cost), winners, losers)

    @cached_property
    def overall(self) -> GroupGain:
        economy = self.baseline.economy
        cost = economy.disutility * self.baseline.unhappy_renters / (1 - economy.beta)
        return self._of_group(self.baseline.masses, self.reform.masses, cost)

    def by_group(self) -> dict[str, GroupGain]:
        """The gains by type, and by fifth of saving among renters and among owners."""
        old, new = _groups(self.baseline.masses), _groups(self.reform.masses)
        return {
            name: self._of_group(who, new[name], np.average(self._renting_cost, weights=who))
            for name, who in old.items()
        }
