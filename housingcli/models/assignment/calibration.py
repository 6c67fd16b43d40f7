"""Fitting qualities, the drift of incomes and the size of the shock to observed curves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from housingcli import progress
from housingcli.errors import InputError, SolverError
from housingcli.models.assignment.economy import Economy
from housingcli.models.assignment.households import Choices, allocate
from housingcli.models.assignment.setup import build_economy, build_taxes, income_distribution
from housingcli.models.assignment.solver import (
    Market,
    Trial,
    indifferent_qualities,
    solve_prices,
    solve_qualities,
)
from housingcli.models.assignment.spec import MAX_SHOCK_SD, MIN_SHOCK_SD, AssignmentSpec
from housingcli.numerics import Array

_DIFFERENCE = 1e-6
_TARGET_KEY = "calibration.targets.trade_share"


@dataclass(frozen=True)
class Fit:
    """The model at one trial of the drift and the shock."""

    point: Array
    """log shock_sd, then the three drift coefficients."""
    quality: Array
    trade_share: float
    income_gaps: Array
    """Residents' consumption, before property tax, less observed income; in mean incomes."""
    iterations: int = 0


class _Problem:
    def __init__(self, spec: AssignmentSpec, free: Collection[str]) -> None:
        assert spec.economy is not None
        assert spec.economy.value is not None or "quality" not in free
        self.spec, self.taxes = spec, build_taxes(spec)
        self.base = build_economy(spec)
        self.incomes = np.array(spec.economy.income) / self.base.mean_income
        self.reference_sd = None if "shock_sd" in free else spec.parameters.reference_shock_sd
        self.last: Trial | None = None
        self.choose: Callable[[Economy], Choices] = self._at_equilibrium_prices
        if "quality" in free:
            self.net_values = self.taxes.net_values(np.array(spec.economy.value))
            self.choose = self._at_observed_prices
            if spec.calibration.method == "paper":
                choices = self._by_indifference_formula()
                self.choose = lambda _: choices

    def _at_equilibrium_prices(self, economy: Economy) -> Choices:
        self.last = solve_prices(economy, self.taxes, self.last)
        return self.last.choices

    def _at_observed_prices(self, economy: Economy) -> Choices:
        self.last = solve_qualities(economy, self.taxes, self.net_values, self.last)
        return self.last.choices

    def _by_indifference_formula(self) -> Choices:
        """Equation (17): the owner of k, on the observed income, is torn between k and k + 1."""
        outlay = Market(self.base, self.taxes).curve.outlay(self.net_values)
        left = self.incomes[:-1] - np.diff(outlay)
        if left.min() <= 0:
            raise InputError(
                f"the paper's formula fails at type {left.argmin() + 1}: the step to the next "
                "house costs more than the income there. Use the method 'exact'.",
                "calibration.method",
            )
        quality = indifferent_qualities(left, outlay, self.base.rho)
        return Market(replace(self.base, quality=quality), self.taxes).choices_at(outlay)[0]

    def fit_at(self, point: Array) -> Fit:
        shock_sd = float(np.exp(point[0]))
        log_median = income_distribution(self.incomes, point[1:], self.reference_sd or shock_sd)
        choices = self.choose(replace(self.base, log_median=log_median, shock_sd=shock_sd))
        sellers, buyers, total = allocate(choices, log_median, shock_sd)
        residents = 1 - sellers + buyers
        consumption = np.where(residents > 1e-12, total / np.maximum(residents, 1e-12), np.nan)
        gaps = np.nan_to_num(consumption + choices.property_tax - self.incomes)
        return Fit(point, choices.quality, float(sellers.mean()), gaps)


def _meet_trade_share(problem: _Problem, fit: Fit, target: float, tolerance: float) -> Fit:
    """Move the shock until trade meets its target: secant steps, kept inside a bracket."""
    limits = np.log([MIN_SHOCK_SD, MAX_SHOCK_SD])
    low, high, slope = limits[0] - 1e-9, limits[1] + 1e-9, 1.0
    for _ in range(60):
        miss, at = np.log(max(fit.trade_share, 1e-300) / target), fit.point[0]
        if abs(miss) < tolerance:
            return fit
        low, high = (at, high) if miss < 0 else (low, at)
        if high - low < (1e-8 if abs(miss) > 1e-3 else 1e-15):
            break
        aim = float(np.clip(at - np.clip(miss / slope, -0.5, 0.5), *limits))
        aim = aim if low < aim < high else 0.5 * (low + high)
        try:
            moved = problem.fit_at(np.append(aim, fit.point[1:]))
        except SolverError:
            low, high = (low, aim) if miss < 0 else (aim, high)
            if high - low < 0.02:
                break
            continue
        slope = (np.log(max(moved.trade_share, 1e-300) / target) - miss) / (aim - at)
        slope, fit = (slope if slope > 0 else 1e-3), moved
    raise SolverError(
        f"a trade share of {target:.1%} is out of reach: the nearest found is "
        f"{fit.trade_share:.1%}, at a shock_sd of {np.exp(fit.point[0]):.2f} (allowed: "
        f"{MIN_SHOCK_SD} to {MAX_SHOCK_SD}). Check the target and other_costs, and that values "
        "and yearly incomes are in the same unit.",
        _TARGET_KEY,
    )


def _drift_direction(problem: _Problem, fit: Fit, coefficients: int, on_target: bool) -> Array:
    """A Gauss-Newton step for the drift, along which the shock keeps trade where it is."""
    moved = [0] * on_target + list(range(1, 1 + coefficients))
    nudged = [problem.fit_at(fit.point + _DIFFERENCE * np.eye(4)[index]) for index in moved]
    by_gaps = np.array([other.income_gaps - fit.income_gaps for other in nudged]).T / _DIFFERENCE
    along = np.eye(len(moved))[:, on_target:]
    if on_target:
        by_trade = np.array([other.trade_share - fit.trade_share for other in nudged])
        along[0] = -by_trade[1:] / by_trade[0]
    direction = np.zeros(4)
    direction[moved] = along @ np.linalg.lstsq(by_gaps @ along, -fit.income_gaps, rcond=1e-6)[0]
    return direction


def _fit_drift(problem: _Problem, fit: Fit, target: float | None) -> Fit:
    coefficients = min(3, problem.incomes.size - 1)
    for iteration in range(1, 101):
        progress.step("Calibrating", iteration)
        direction = _drift_direction(problem, fit, coefficients, target is not None)
        size, loss = np.abs(direction).max(), fit.income_gaps @ fit.income_gaps
        if size < 1e-6:
            return replace(fit, iterations=iteration)
        for length in min(1.0, 0.5 / size) * 0.5 ** np.arange(12):
            try:
                trial = problem.fit_at(fit.point + length * direction)
                if target is not None:
                    trial = _meet_trade_share(problem, trial, target, 1e-11)
            except (InputError, SolverError):
                continue
            if trial.income_gaps @ trial.income_gaps < loss:
                fit = trial
                break
        else:
            # The loss has kinks where a no-trade bound changes partner; its minimum can be one.
            if size < 1e-2:
                return replace(fit, iterations=iteration)
            break
    raise SolverError(
        "The drift of incomes could not be fitted: the best fit gives some house types no income. "
        "State parameters.drift, such as [0, 0, 0], or trim the dearest houses (data.trim_top)."
    )


def fit_economy(spec: AssignmentSpec, free: Collection[str]) -> Fit:
    """Fit whichever of `quality`, `drift` and `shock_sd` are `free`; the rest are as stated."""
    problem, stated = _Problem(spec, free), spec.parameters
    target = spec.calibration.targets.trade_share if "shock_sd" in free else None
    shock_sd = 0.45 if stated.shock_sd is None or "shock_sd" in free else stated.shock_sd
    drift = [0.0] * 3 if stated.drift is None or "drift" in free else stated.drift
    fit = problem.fit_at(np.array([np.log(shock_sd), *drift]))
    if target is not None:
        try:
            fit = _meet_trade_share(problem, fit, target, 1e-11)
        except SolverError:
            if "drift" not in free:
                raise
            # Drift moves trade too, so a target that is out of reach without it may not be.
            fit = _meet_trade_share(problem, _fit_drift(problem, fit, None), target, 1e-11)
    return _fit_drift(problem, fit, target) if "drift" in free else fit
