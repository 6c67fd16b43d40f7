"""What a permanent reform is worth, under the paper's accounting and the consistent one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.steady import SteadyState, solve_steady_state
from housingcli.numerics import Array

_RANKS = (np.arange(2000) + 0.5) / 2000


@dataclass(frozen=True)
class Today:
    """The gains of today's households: present values per household, from today's gaps on, against
    the old steady state."""

    gain: float
    revenue_change: float
    by_gap: Callable[[Array], Array]


@dataclass(frozen=True)
class Gains:
    """The gains between steady states, for all households and a year."""

    old: SteadyState
    new: SteadyState

    @property
    def households(self) -> float:
        return self.old.welfare_loss - self.new.welfare_loss

    @property
    def revenue_change(self) -> float:
        return self.new.revenue - self.old.revenue

    @property
    def revenue_change_paper(self) -> float:
        return self.old.revenue_at(self.new.tax) - self.old.revenue

    @property
    def net(self) -> float:
        return self.households + self.revenue_change

    @property
    def net_paper(self) -> float:
        return self.households + self.revenue_change_paper

    @property
    def moves_change(self) -> float:
        return self.new.move_rate / self.old.move_rate - 1

    def by_gap(self, at: Array) -> Array:
        """The present value of the reform to a household with each gap today."""
        return self.old.cost(at) - self.new.cost(at)

    def today(self) -> Today:
        """The gains of today's households, if the reform is whole at once."""
        old, new = self.old, self.new
        at, masses = (
            (np.zeros(1), np.ones(1)) if old.band is None else gaps.households(old.band, new.band)
        )
        extra_tax = new.taxes_due(at) - old.taxes_due(at)
        return Today(float(masses @ self.by_gap(at)), float(masses @ extra_tax), self.by_gap)


def ranked_gaps(state: SteadyState) -> Array:
    """The gaps of equally large groups of households, from the most cramped to the least."""
    return np.zeros(_RANKS.size) if state.band is None else gaps.quantiles(state.band, _RANKS)


def gains_by_rate(gains: Gains) -> list[Gains]:
    """The gains from the same baseline to each rate between the lowest possible and the higher of
    the two."""
    old = gains.old
    lowest = max(0.0, -(old.spec.parameters.other_costs or 0.0))
    taxes = np.linspace(lowest, max(old.tax, gains.new.tax, lowest + 0.01), 61)
    return [Gains(old, solve_steady_state(old.spec.with_tax(tax))) for tax in taxes.tolist()]
