"""The calibration to `calibration.economy`.

The risk-neutral market gives the start. The price is then held at its target while values and the
distribution settle, and upkeep and the efficiency of matching adjust in the same sweeps. A search
that solved the model afresh at each trial would stall where interest is low: there, a change in
upkeep of 1% of income moves the price by more than the whole down payment.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import InputError, SolverError
from housingcli.models.common.reuse import reused
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.iteration import Iterate, iterate
from housingcli.models.search.solver.price_level import HeldPrice
from housingcli.models.search.solver.quarter import Quarter
from housingcli.models.search.solver.refinement import (
    COARSE_TOLERANCE,
    grid_tops,
    ladder,
    solve_baseline,
)
from housingcli.models.search.solver.trap import find_trap
from housingcli.models.search.spec import SearchSpec
from housingcli.models.search.spec.economy import (
    DAYS_IN_A_QUARTER,
    SET_BY,
    EconomyTargets,
)
from housingcli.models.search.spec.risk_neutral import USUAL_SURPLUS
from housingcli.numerics import Array
from housingcli.numerics.moments import Goal, Unknown, estimate
from housingcli.runtime import progress

_KEY = "calibration.economy"
_USUAL_SUCCESS = 0.8
_LEAST_CONSUMPTION = 0.01
_CLOSED_FORM_ERROR = 0.02
"""The risk-neutral cost of owning is within about this of the fitted one."""
_SWEEPS = 200
_COST_GAIN = 0.3
_EFFICIENCY_GAIN = 0.5
"""The shares of their estimated errors that one sweep takes off the two parameters."""
_LONGEST_COST_STEP = 0.002
_LEVEL_WEIGHTS = {"maintenance": 100.0, "renting_disutility": 30.0, "match_efficiency": 3.0}
_IMPATIENCE = Unknown("log impatience", math.nan, math.log(5e-4), math.log(0.03), 4.0)
"""The log of 1 - discount_factor * (1 + interest_rate)."""


@dataclass(frozen=True)
class EconomyFit:
    spec: SearchSpec
    """The complete spec."""
    fitted: tuple[str, ...]


def _targets(spec: SearchSpec) -> EconomyTargets:
    assert spec.calibration.economy is not None
    return spec.calibration.economy


def overridden(spec: SearchSpec) -> dict[str, float]:
    """The value that the targets give to each parameter that the spec states otherwise."""
    implied = _targets(spec).parameters(spec.parameters.mean_income)
    return {
        name: value
        for name, value in implied.items()
        if not math.isclose(getattr(spec.parameters, name), value, rel_tol=1e-4)
    }


def _most_upkeep(spec: SearchSpec) -> float:
    given = spec.parameters
    interest = given.interest_rate * given.borrowing_limit
    return spec.lowest_income - interest - spec.policy.owner_tax - _LEAST_CONSUMPTION


def _upkeep_error(spec: SearchSpec, is_too_low: bool) -> InputError:
    """The refusal of targets that need an upkeep outside its bounds."""
    targets = _targets(spec)
    if is_too_low:
        return InputError(
            f"a rental yield of {targets.rental_yield:.2%} is too low for real interest of "
            f"{targets.interest_rate:.2%}. Owning would cost more than renting even with no "
            "upkeep, so nobody would pay the target price without a subsidy. Raise rental_yield, "
            "or take expected growth in prices off interest_rate.",
            _KEY,
        )
    return InputError(
        "the poorest owner could not pay for the house. Owners sell only if owning costs more than "
        "renting, and at this price and yield that takes more in upkeep and interest than the "
        f"lowest income, {spec.lowest_income:.3g} of the mean. Lower price_to_income or "
        "rental_yield, or raise the lowest of parameters.income_levels.",
        _KEY,
    )


def _failed_meetings_error(spec: SearchSpec, equilibrium: Equilibrium) -> InputError:
    targets = _targets(spec)
    outcome = "the market freezes"
    if equilibrium.time_on_market is not None:
        outcome = (
            f"only {equilibrium.match_success:.0%} of meetings end in a sale, and selling takes "
            f"{DAYS_IN_A_QUARTER * equilibrium.time_on_market:.0f} days"
        )
    return InputError(
        f"sales cannot be as quick as {targets.days_on_market:g} days. Even if every buyer meets "
        f"a seller each quarter, {outcome}: too few renters have saved the down payment and tax, "
        f"{spec.down_payment / 4:.2g} years' income. Raise days_on_market, loan_to_value or "
        "parameters.discount_factor.",
        _KEY,
    )


def _trap_error(spec: SearchSpec) -> InputError:
    return InputError(
        f"the down payment and tax, {spec.down_payment / 4:.2g} years' income, are so large that "
        "poorer renters never save for them. The market would then depend on its history, and not "
        "on these targets. Raise loan_to_value or parameters.discount_factor.",
        _KEY,
    )


def _stated_upkeep_error(spec: SearchSpec, break_even: float) -> InputError:
    yearly = 4 / (spec.target_price or math.nan)
    stated = spec.parameters.maintenance or 0.0
    return InputError(
        f"is {stated * yearly:.2%} of the price a year. At the target price, yield and interest, "
        "owning is then cheaper than renting, so no owner sells and the market freezes. It must be "
        f"above about {break_even:.3g}, or {break_even * yearly:.2%} a year; leave it out to have "
        "it fitted.",
        "parameters.maintenance",
    )


def _starting_spec(spec: SearchSpec) -> SearchSpec:
    """The spec with the risk-neutral market's values for what it leaves out."""
    given, market = spec.parameters, spec.risk_neutral_market()
    owner_tax = spec.policy.owner_tax
    surplus = USUAL_SURPLUS
    if given.maintenance is not None:
        surplus = market.surplus_at_cost(given.maintenance + owner_tax)
        if surplus <= 0:
            raise _stated_upkeep_error(spec, market.break_even_cost - owner_tax)
    elif given.renting_disutility is not None:
        surplus = market.surplus_at_disutility(given.renting_disutility)
        if surplus <= 0:
            raise InputError(
                "is too small for a buyer to gain as much from a house as the transaction tax "
                f"takes, so the market freezes. It must be above about {market.disutility(0):.3g}; "
                "leave it out to have it set.",
                "parameters.renting_disutility",
            )
    upkeep = market.cost_of_owning(surplus) - owner_tax
    most = _most_upkeep(spec)
    is_within_reach = -_CLOSED_FORM_ERROR < upkeep < most + _CLOSED_FORM_ERROR and most > 0
    if given.maintenance is None and not is_within_reach:
        raise _upkeep_error(spec, is_too_low=upkeep < 0 < most)
    starts = {
        "discount_factor": market.discount_factor,
        "renting_disutility": min(market.disutility(surplus), 5.0),
        "match_efficiency": min(market.sale_chance / _USUAL_SUCCESS, 1.0),
        "maintenance": min(max(upkeep, 0.0), most),
    }
    return spec.changed(parameters={name: starts[name] for name in spec.left_out})


class _Fitting(HeldPrice):
    """A `Steering` that adjusts parameters until the price and the time to sell are on target."""

    def __init__(self, spec: SearchSpec, names: list[str]) -> None:
        levels = np.array([getattr(spec.parameters, name) for name in names])
        weights = np.array([_LEVEL_WEIGHTS[name] for name in names])
        super().__init__(spec.target_price or math.nan, levels, weights)
        self.names = names
        self.targets = _targets(spec)
        market = spec.risk_neutral_market()
        # To make owning dearer does to the price what a lower dislike of renting does.
        self.per_unit_of_cost = {
            "maintenance": 1.0,
            "renting_disutility": -market.disutility_per_surplus / market.cost_per_surplus,
        }
        ranges = {
            "maintenance": (0.0, _most_upkeep(spec)),
            "renting_disutility": (0.0, 5.0),
            "match_efficiency": (0.01, 1.0),
        }
        self.lower, self.upper = np.array([ranges[name] for name in names]).T

    def economy_at(self, economy: Economy, levels: Array) -> Economy:
        values = dict(zip(self.names, levels.clip(self.lower, self.upper).tolist(), strict=True))
        parameters = economy.spec.parameters.model_copy(update=values)
        return replace(economy, spec=economy.spec.model_copy(update={"parameters": parameters}))

    def steer(self, quarter: Quarter, image: Array, levels: Array) -> Array:
        super().steer(quarter, image, levels)
        cost_step = np.clip(
            _COST_GAIN * self.excess_benefit, -_LONGEST_COST_STEP, _LONGEST_COST_STEP
        )
        levels = levels.clip(self.lower, self.upper)
        for place, name in enumerate(self.names):
            if name == "match_efficiency":
                wanted = levels[place] * self._shortfall_in_sales(quarter, image[1])
                levels[place] += _EFFICIENCY_GAIN * (min(wanted, 2.0) - levels[place])
            else:
                levels[place] += cost_step * self.per_unit_of_cost[name]
        return levels.clip(self.lower, self.upper)

    def _shortfall_in_sales(self, quarter: Quarter, masses: Array) -> float:
        """The chance of a sale that the target time implies, over that which the actual does."""
        withdrawal = quarter.economy.spec.parameters.switch_to_owning
        waited = quarter.time_on_market(masses)
        actual = 1 - waited / (1 + waited) / (1 - withdrawal)
        return self.targets.sale_chance(withdrawal) / actual if actual > 1e-6 else math.inf


def _steered_names(spec: SearchSpec) -> list[str]:
    """One parameter for the price, if one is left out, and one for the time on the market."""
    for_price = [name for name in ("maintenance", "renting_disutility") if name in spec.left_out]
    if not for_price:
        raise InputError(
            "and renting_disutility are both stated, so nothing is left to meet price_to_income. "
            "Leave out one of them, or state every parameter.",
            "parameters.maintenance",
        )
    return [for_price[0], *(name for name in spec.left_out if name == "match_efficiency")]


def _climb(spec: SearchSpec, names: list[str], top: float, mixes: bool) -> Iterate:
    """Fit on ever finer grids. The climb ends early at one whose top holds households back."""
    start = None
    for points in ladder(spec.solver.points):
        progress.step("Calibrating on a grid of", points)
        is_last = points == spec.solver.points
        tolerance = spec.solver.tolerance if is_last else COARSE_TOLERANCE
        economy = Economy(spec, points, top, mixes)
        attempt = iterate(economy, start, tolerance, most=_SWEEPS, steering=_Fitting(spec, names))
        if attempt.has_converged and Equilibrium(attempt).is_cramped:
            break
        if attempt.change < 0.1:
            start = attempt
            spec = attempt.economy.spec
    return attempt


def _fitted_equilibrium(spec: SearchSpec) -> Equilibrium:
    """The equilibrium that meets the targets. Its spec is complete, and has the grid's top."""
    names = _steered_names(spec)
    start = _starting_spec(spec)
    for top in grid_tops(start):
        attempt = _climb(start, names, top, mixes=False)
        if not attempt.has_converged:
            attempt = _climb(start, names, top, mixes=True)
        if not attempt.change < 1e100:
            break
        equilibrium = Equilibrium(attempt)
        fitted = equilibrium.spec.parameters
        if attempt.change < 0.1 and find_trap(equilibrium):
            raise _trap_error(spec)
        if not attempt.has_converged:
            break
        if equilibrium.is_cramped:
            continue
        if "match_efficiency" in names and fitted.match_efficiency == 1:
            raise _failed_meetings_error(spec, equilibrium)
        if "maintenance" in names and fitted.maintenance in (0, _most_upkeep(spec)):
            raise _upkeep_error(spec, is_too_low=fitted.maintenance == 0)
        return equilibrium
    raise SolverError(
        f"The fit to {_KEY} did not settle: after {attempt.sweeps} sweeps on "
        f"{attempt.economy.points} points it still changed by {attempt.change:.1e} (tolerance "
        f"{attempt.tolerance:g}). Try other solver.points, or a higher loan_to_value."
    )


def _with_patience_fitted(spec: SearchSpec, moment: str) -> Equilibrium:
    """Search for the discount factor that meets one further target, and fit the rest at each."""
    growth = 1 + spec.parameters.interest_rate
    usual = math.log(1 - growth * spec.risk_neutral_market().discount_factor)
    target = spec.calibration.targets[moment].value
    # If the other targets conflict, this says so in place of the search's general advice.
    tried = {usual: _fitted_equilibrium(spec)}

    def moment_at(point: Array) -> Array:
        log_impatience = float(point[0])
        if log_impatience not in tried:
            discount_factor = (1 - math.exp(log_impatience)) / growth
            trial = spec.changed(parameters={"discount_factor": discount_factor})
            tried[log_impatience] = _fitted_equilibrium(trial)
        return np.array([getattr(tried[log_impatience], moment)])

    # A search that fails has still come as near as it can, which the refusal below reports.
    with suppress(SolverError):
        estimate(
            moment_at,
            [replace(_IMPATIENCE, start=usual)],
            [Goal(moment, target)],
            tolerance=spec.calibration.tolerance,
            difference=0.01,
            max_evaluations=spec.calibration.max_evaluations,
        )
    best = min(tried.values(), key=lambda fitted: abs(getattr(fitted, moment) - target))
    nearest = getattr(best, moment)
    if abs(nearest - target) > spec.calibration.tolerance * abs(target):
        raise InputError(
            f"was not met together with {_KEY}; the nearest is {nearest:.4g}. Renters must be "
            "patient enough to save the down payment, but not so patient as to save without end.",
            f"calibration.targets.{moment}",
        )
    return best


def _require_same_market(fitted: Equilibrium, afresh: Equilibrium) -> None:
    """Refuse a fit that every later command, which solves afresh, would not find again."""
    if afresh.mean_price and math.isclose(afresh.mean_price, fitted.mean_price or 0, rel_tol=1e-3):
        return
    other = f"a price of {afresh.mean_price:.4g}" if afresh.mean_price else "no sales"
    raise SolverError(
        f"The parameters that meet {_KEY}, at a price of {fitted.mean_price:.4g}, also have an "
        f"equilibrium with {other}, so a reform's effect would not be determined. Try more "
        "solver.points, or a higher interest_rate or loan_to_value."
    )


@reused
def fit_economy(spec: SearchSpec) -> EconomyFit:
    """Fill in what the spec leaves out, or say why the targets cannot be met together."""
    if not spec.left_out:
        return EconomyFit(spec, ())
    if conflicts := overridden(spec):
        name, implied = next(iter(conflicts.items()))
        raise InputError(
            f"is {getattr(spec.parameters, name):.6g}, but {_KEY} already fixes it at "
            f"{implied:.6g}, from {', '.join(SET_BY[name])}. Leave it out, and change the "
            "target or use a reform.",
            f"parameters.{name}",
        )
    moment = spec.patience_target
    equilibrium = _with_patience_fitted(spec, moment) if moment else _fitted_equilibrium(spec)
    values = {name: getattr(equilibrium.spec.parameters, name) for name in spec.left_out}
    # The price is so sensitive that it meets its target only on the grid of the fit.
    complete = spec.changed(parameters=values, solver={"grid_top": equilibrium.economy.top})
    _require_same_market(equilibrium, solve_baseline(complete).equilibrium)
    return EconomyFit(complete, spec.left_out)
