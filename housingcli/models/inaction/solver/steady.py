"""The steady state of a complete spec, in money."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.errors import InputError, SolverError
from housingcli.models.inaction.equations import (
    Process,
    mismatch_loss,
    money_per_unit,
    move_cost,
    yearly_loss,
)
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band, solve_band
from housingcli.models.inaction.spec import InactionSpec
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

_TOLERANCE = 1e-7
_NEARLY_FREE = 1e-10


@dataclass(frozen=True)
class SteadyState:
    """A steady state. Money is for all households and a year, and what is unbounded because moving
    is free is NaN."""

    spec: InactionSpec
    band: Band | None
    """The inaction band, or None if moving is free and instant: every household is then always in
    the house it wants."""
    mean_stay: float
    mismatch_loss: float
    moving_outlay: float
    evidence: Evidence

    @property
    def tax(self) -> float:
        return self.spec.policy.transaction_tax

    @property
    def move_rate(self) -> float:
        return 1 / self.mean_stay if self.mean_stay else math.nan

    @property
    def welfare_loss(self) -> float:
        """The loss against free moves, with the tax counted as a loss (4.1)."""
        return self.mismatch_loss + self.moving_outlay

    @property
    def revenue(self) -> float:
        return self.revenue_at(self.tax)

    def revenue_at(self, tax: float) -> float:
        """What `tax` would raise if moves stayed as they are here: the paper's accounting."""
        parameters = self.spec.parameters
        return tax * parameters.house_value * parameters.households * self.move_rate if tax else 0.0

    def cost(self, at: Array) -> Array:
        """A household's present value of mismatch and moves, by its gap."""
        if self.band is None:
            return np.zeros(at.size)
        return money_per_unit(self.spec.parameters) * self.band.cost(at)

    def taxes_due(self, at: Array) -> Array:
        """A household's present value of transaction tax, by its gap."""
        if self.band is None:
            return np.full(at.size, math.nan if self.tax else 0.0)
        return self.tax * self.spec.parameters.house_value * self.band.discounted_moves(at)


def require_no_holiday(spec: InactionSpec, key: str) -> None:
    if spec.policy.holiday is not None:
        raise InputError(
            "a holiday is temporary, so it cannot be the baseline. Put it in the `policy` of a "
            "reform, and run `counterfactual` or `welfare`.",
            key,
        )


def fee_of(spec: InactionSpec, total_cost: float) -> float:
    """The cost of a move in units of loss. With a delay, free moves are the limit of cheap ones."""
    fee = move_cost(spec.parameters, total_cost)
    return max(fee, _NEARLY_FREE) if spec.parameters.move_delay else fee


def solve_steady_state(spec: InactionSpec) -> SteadyState:
    parameters = spec.parameters
    assert parameters.volatility is not None
    if spec.total_cost == 0 and not parameters.move_delay:
        return SteadyState(spec, None, 0.0, 0.0, 0.0, Evidence())
    process = Process.of(parameters, parameters.volatility)
    band = solve_band(process, fee_of(spec, spec.total_cost))
    stay, (at, masses) = gaps.mean_stay(band), gaps.households(band)
    mismatch, outlay = float(masses @ mismatch_loss(at)), band.move_cost / stay
    # The band was found from the backward equation and the density from the forward one.
    amortised = yearly_loss(process, masses, band.cost(at))
    residuals = {
        "loss_identity": abs(amortised / (mismatch + outlay) - 1),
        "density_mass": abs(float(masses.sum()) - 1),
    }
    for name, size in residuals.items():
        if not size < _TOLERANCE:
            raise SolverError(
                f"The steady state fails its check '{name}' by {size:.1e} (tolerance "
                f"{_TOLERANCE:.0e}). Try a larger volatility or a smaller drift."
            )
    money = parameters.households * money_per_unit(parameters)
    evidence = Evidence(residuals, band.iterations)
    return SteadyState(spec, band, stay, money * mismatch, money * outlay, evidence)
