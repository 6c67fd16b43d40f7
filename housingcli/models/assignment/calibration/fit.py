"""Fitting qualities, the drift of incomes and the size of the shock to observed curves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from housingcli import progress
from housingcli.errors import InputError, SolverError
from housingcli.models.assignment.solver.economy import Economy
from housingcli.models.assignment.solver.households import Choices, allocate
from housingcli.models.assignment.solver.newton import (
    Market,
    Trial,
    indifferent_qualities,
    solve_prices,
    solve_qualities,
)
from housingcli.models.assignment.solver.setup import (
    build_economy,
    build_taxes,
    drift_basis,
    income_distribution,
)
from housingcli.models.assignment.spec import MAX_SHOCK_SD, MIN_SHOCK_SD, AssignmentSpec
from housingcli.numerics import Array

LEAST_INCOME_KEPT = 0.05
"""A fitted drift leaves every type at least this share of its income."""
_DIFFERENCE = 2e-7
_TRADE_TOLERANCE = 1e-10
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

    @property
    def loss(self) -> float:
        return float(self.income_gaps @ self.income_gaps)

    @property
    def drift_is_at_bound(self) -> bool:
        kept = 1 + drift_basis(self.income_gaps.size) @ self.point[1:]
        return bool(kept.min() < 1.01 * LEAST_INCOME_KEPT)


class _Problem:
    def __init__(self, spec: AssignmentSpec, free: Collection[str]) -> None:
        assert spec.economy is not None
        assert spec.economy.value is not None or "quality" not in free
        self.spec, self.taxes = spec, build_taxes(spec)
        # Qualities are fitted unscaled: quality_scale is applied to the result.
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
        # Per house, not per resident. The two agree in equilibrium; at the paper's fixed prices
        # this is what makes excess demand count as misfit.
        gaps = total + (1 - sellers + buyers) * choices.property_tax - self.incomes
        return Fit(point, choices.quality, float(sellers.mean()), gaps)


def _meet_trade_share(problem: _Problem, fit: Fit, target: float) -> Fit:
    """Move the shock until trade meets its target: secant steps, kept inside a bracket."""
    limits = np.log([MIN_SHOCK_SD, MAX_SHOCK_SD])
    low, high, slope = limits[0] - 1e-9, limits[1] + 1e-9, 1.0
    for _ in range(60):
        miss, at = np.log(max(fit.trade_share, 1e-300) / target), fit.point[0]
        if abs(miss) < _TRADE_TOLERANCE:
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


def _bounded_step(hessian: Array, gradient: Array, basis: Array, room: Array) -> Array:
    """Minimise the quadratic while basis x >= -room, as a least-distance problem."""
    step = np.linalg.solve(hessian, -gradient)
    slack = basis @ step + room
    if slack.min() >= 0:
        return np.asarray(step)
    inverse = np.linalg.inv(np.linalg.cholesky(hessian).T)
    system, goal = np.vstack([(basis @ inverse).T, -slack]), np.eye(step.size + 1)[-1]
    residual = system @ nnls(system, goal)[0] - goal
    return np.asarray(step - inverse @ residual[:-1] / residual[-1])


class _DriftSteps:
    """Gauss-Newton steps for the drift, with the curvature that they omit learnt on the way.

    With a target the shock moves too, and steps follow the surface on which trade meets it.
    """

    def __init__(self, problem: _Problem, target: float | None) -> None:
        self.problem, self.target = problem, target
        size = problem.incomes.size
        self.free = [0] * (target is not None) + list(range(1, min(4, size)))
        # Rows of `limits` @ point >= `least`: incomes stay positive, and the shock in its range.
        by_shock = np.eye(4)[:1]
        self.limits = np.vstack([np.pad(drift_basis(size), ((0, 0), (1, 0))), by_shock, -by_shock])
        self.least = np.r_[
            np.full(size, LEAST_INCOME_KEPT - 1), np.log(2 * MIN_SHOCK_SD), -np.log(MAX_SHOCK_SD)
        ]
        self.omitted = np.zeros((4, 4))
        self.normal = np.zeros(4)
        self.previous: tuple[Array, Array, Array] | None = None

    def _slopes(self, fit: Fit) -> Array:
        """Derivatives of the income gaps by the point; those of trade go to `normal`."""
        slopes = np.zeros((fit.income_gaps.size, 4))
        for index in self.free:
            nudged = self.problem.fit_at(fit.point + _DIFFERENCE * np.eye(4)[index])
            slopes[:, index] = (nudged.income_gaps - fit.income_gaps) / _DIFFERENCE
            if self.target is not None:
                self.normal[index] = (nudged.trade_share - fit.trade_share) / _DIFFERENCE
        return slopes

    def next_from(self, fit: Fit) -> tuple[Array, float]:
        """The step, and the fall in the loss that it promises."""
        slopes, along = self._slopes(fit), np.eye(4)[:, self.free]
        if self.target is not None:
            along = along @ np.linalg.svd(self.normal[None, self.free])[2][1:].T
        gradient, plain = slopes.T @ fit.income_gaps, slopes.T @ slopes
        plain += 1e-10 * (1 + np.trace(plain)) * np.eye(4)
        if self.previous is not None:
            now = fit.point, gradient, self.normal
            moved, turned, bent = (new - old for new, old in zip(now, self.previous, strict=True))
            multiplier = gradient @ self.normal / (self.normal @ self.normal or 1.0)
            surprise = turned - multiplier * bent - (plain + self.omitted) @ moved
            if abs(surprise @ moved) > 1e-3 * np.linalg.norm(surprise) * np.linalg.norm(moved):
                self.omitted += np.outer(surprise, surprise) / (surprise @ moved)
            is_convex = np.linalg.eigvalsh(along.T @ (0.9 * plain + self.omitted) @ along).min() > 0
            if np.abs(moved).max() > 0.2 or not is_convex:
                self.omitted[:] = 0
        self.previous = fit.point, gradient, self.normal.copy()
        hessian, pull = along.T @ (plain + self.omitted) @ along, along.T @ gradient
        room = np.maximum(self.limits @ fit.point - self.least, 0)
        step = _bounded_step(hessian, pull, self.limits @ along, room)
        return along @ step, -float(step @ (2 * pull + hessian @ step))

    def back_on_target(self, fit: Fit) -> Fit | None:
        """Secant steps: in the shock if that moves trade well, or else across the surface."""
        if self.target is None:
            return fit
        by_shock = self.normal[0] > 0.3 * np.linalg.norm(self.normal)
        across = np.eye(4)[0] if by_shock else self.normal / np.linalg.norm(self.normal)
        slope = float(self.normal @ across)
        for _ in range(10):
            miss = fit.trade_share - self.target
            if abs(miss) < _TRADE_TOLERANCE * self.target:
                return fit if MIN_SHOCK_SD <= np.exp(fit.point[0]) <= MAX_SHOCK_SD else None
            if not abs(miss) < 0.5 * slope:
                break
            fit, distance = self.problem.fit_at(fit.point - miss / slope * across), -miss / slope
            slope = (fit.trade_share - self.target - miss) / distance
        return None


def _fit_drift(problem: _Problem, fit: Fit, target: float | None) -> Fit:
    steps, reach = _DriftSteps(problem, target), 0.5
    for iteration in range(1, 61):
        progress.step("Calibrating", iteration)
        direction, promised = steps.next_from(fit)
        size = np.abs(direction).max()
        if size < 1e-5 or promised < 1e-9 * fit.loss:
            return replace(fit, iterations=iteration)
        for length in min(1.0, reach / size) * 0.4 ** np.arange(8):
            try:
                trial = steps.back_on_target(problem.fit_at(fit.point + length * direction))
            except (InputError, SolverError):
                continue
            if trial is not None and trial.loss < fit.loss - 0.2 * length * promised:
                fit, reach = trial, float(np.clip(3 * length * size, 0.02, 0.5))
                break
        else:
            break
    # The loss has kinks where a no-trade bound changes partner, and its minimum can be one.
    if promised < 0.01 * fit.loss:
        return replace(fit, iterations=iteration)
    raise SolverError(
        f"The fit of the drift of incomes did not settle (shock_sd reached "
        f"{np.exp(fit.point[0]):.2f}). Lower the trade-share target, or state parameters.drift, "
        "such as [0, 0, 0]."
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
            fit = _meet_trade_share(problem, fit, target)
        except SolverError:
            if "drift" not in free:
                raise
            # Drift moves trade too, so a target that is out of reach without it may not be.
            fit = _meet_trade_share(problem, _fit_drift(problem, fit, None), target)
    return _fit_drift(problem, fit, target) if "drift" in free else fit
