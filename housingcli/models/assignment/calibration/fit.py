"""The search for the shock that meets the trade share, and the drift that best fits the curves."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.optimize import nnls

from housingcli.errors import HousingError, InputError, SolverError
from housingcli.models.assignment.calibration.problem import PLACES, SHOCK, Fit, Problem
from housingcli.models.assignment.solver.setup import type_ranks
from housingcli.models.assignment.spec import MAX_SHOCK_SD, MIN_SHOCK_SD, AssignmentSpec
from housingcli.numerics import Array
from housingcli.runtime import progress

_DIFFERENCE = 2e-7
_MANY_TYPES = 400
_TRADE_TOLERANCE = 1e-10
_TARGET_KEY = "calibration.targets.trade_share"


def _meet_trade_share(problem: Problem, fit: Fit, target: float) -> Fit:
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
    """Gauss-Newton steps for the drift and costs, learning the curvature that they omit.

    With a target the shock moves too, and steps follow the surface on which trade meets it.
    """

    def __init__(self, problem: Problem, target: float | None) -> None:
        self.problem, self.target = problem, target
        self.free = ([SHOCK] if target is not None else []) + problem.shape_places()
        self.limits, self.least = problem.limits()
        self.omitted = np.zeros((PLACES, PLACES))
        self.normal = np.zeros(PLACES)
        self.previous: tuple[Array, Array, Array] | None = None

    def _slopes(self, fit: Fit) -> Array:
        """The derivatives of the gaps by the point. Those of the trade share are kept in
        `normal`."""
        slopes = np.zeros((fit.gaps.size, PLACES))
        for index in self.free:
            nudged = self.problem.fit_at(fit.point + _DIFFERENCE * np.eye(PLACES)[index])
            slopes[:, index] = (nudged.gaps - fit.gaps) / _DIFFERENCE
            if self.target is not None:
                self.normal[index] = (nudged.trade_share - fit.trade_share) / _DIFFERENCE
        return slopes

    def next_from(self, fit: Fit) -> tuple[Array, float]:
        """The step, and the fall in the loss that it promises."""
        slopes, along = self._slopes(fit), np.eye(PLACES)[:, self.free]
        if self.target is not None:
            along = along @ np.linalg.svd(self.normal[None, self.free])[2][1:].T
        gradient, plain = slopes.T @ fit.gaps, slopes.T @ slopes
        plain += 1e-10 * (1 + np.trace(plain)) * np.eye(PLACES)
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
        """Restore the target for trade by secant steps: in the shock if that moves trade well, or
        else across the surface."""
        if self.target is None:
            return fit
        by_shock = self.normal[0] > 0.3 * np.linalg.norm(self.normal)
        across = np.eye(PLACES)[0] if by_shock else self.normal / np.linalg.norm(self.normal)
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


def _fit_drift(problem: Problem, fit: Fit, target: float | None) -> Fit:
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
    if "cost_shape" in problem.free:
        raise SolverError(
            "The fit of costs by rank did not settle: the survey's pattern of moves may need costs "
            "at which a better house is cheaper to move to. Use calibration.costs: proportional."
        )
    raise SolverError(
        f"The fit of the drift of incomes did not settle (shock_sd reached "
        f"{np.exp(fit.point[0]):.2f}). Lower the trade-share target, try the other "
        "calibration.drift, or state parameters.income_persistence."
    )


def _coarse_fit(spec: AssignmentSpec, free: Collection[str]) -> Array | None:
    """Where to start for many types: the fit for a sample of them, if there is one."""
    assert spec.economy is not None
    size, types = len(spec.economy.income), dict(spec.economy)
    sampled = (type_ranks(_MANY_TYPES // 2) * size).astype(int)
    fewer = {
        key: [entries[k] for k in sampled]
        for key, entries in types.items()
        if isinstance(entries, list)
    }
    try:
        return fit_economy(spec.changed(economy=fewer), free).point
    except HousingError:
        return None


def fit_economy(spec: AssignmentSpec, free: Collection[str]) -> Fit:
    """Fit what is `free`, of `quality` and the parameters; the rest are as stated."""
    problem = Problem(spec, free)
    start = _coarse_fit(spec, free) if problem.incomes.size >= _MANY_TYPES else None
    target = spec.calibration.targets.trade_share if "shock_sd" in free else None
    fit, has_shape = (
        problem.fit_at(problem.start() if start is None else start),
        bool(problem.shape_places()),
    )
    if target is not None:
        try:
            fit = _meet_trade_share(problem, fit, target)
        except SolverError:
            if not has_shape:
                raise
            # Drift moves trade too, so a target that is out of reach without it may not be.
            fit = _meet_trade_share(problem, _fit_drift(problem, fit, None), target)
    return _fit_drift(problem, fit, target) if has_shape else fit
