"""The best fit to a survey from several starts, its standard errors, and its profile."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from housingcli.errors import SolverError
from housingcli.models.inaction.calibration.criteria import Criterion, Point
from housingcli.models.inaction.equations import move_cost
from housingcli.models.inaction.solver.gaps import mean_stay
from housingcli.models.inaction.spec import MAX_NOISE, MAX_VOLATILITY
from housingcli.numerics import Array
from housingcli.runtime import progress

MIN_NOISE = 0.02
CRITICAL_VALUE = 3.841
"""The 95% point of chi-squared with one degree of freedom."""
LOOSE_FACTOR = 3.0
"""A parameter is not identified if a value this many times larger or smaller fits as well."""
Bounds = Mapping[str, tuple[float, float]]

_BOUNDS: Bounds = {
    "volatility": (0.005, MAX_VOLATILITY),
    "total_cost": (0.001, 1.0),
    "noise": (MIN_NOISE, MAX_NOISE),
    "noise_mean": (-5.0, 5.0),
}
_STARTS = ((0.005, 0.3), (0.02, 0.8), (0.05, 0.2), (0.1, 0.7), (0.3, 0.4), (0.6, 0.9))
"""The total cost, and the share of the variance of measured gaps that is not noise."""
_PROFILE_POINTS = 13
_STEP = 1e-6


class Optimum(NamedTuple):
    point: Point
    loss: float
    """Half the sum of squared residuals; infinite if the search did not converge."""
    steps: int


@dataclass(frozen=True)
class Profile:
    name: str
    points: Sequence[Point]
    statistics: Array
    """The test statistic at each value: chi-squared with one degree of freedom at the true one, and
    NaN where the search failed."""

    @property
    def values(self) -> Array:
        return np.array([getattr(point, self.name) for point in self.points])

    @property
    def accepted(self) -> tuple[float, float]:
        """The lowest and highest profiled value that the data do not reject at 5%."""
        values = self.values[self.statistics < CRITICAL_VALUE]
        return float(values.min()), float(values.max())


@dataclass(frozen=True)
class Estimate:
    criterion: Criterion
    best: Optimum
    starts: Sequence[Optimum]
    errors: Mapping[str, float]
    """Standard errors of what was estimated, and of the mean stay."""
    at_bound: tuple[str, ...]
    profile: Profile | None
    identified: bool


def _coordinate(name: str, value: float) -> float:
    return value if name == "noise_mean" else math.log(value)


def _moved(point: Point, free: Sequence[str], coordinates: Array) -> Point:
    pairs = zip(free, coordinates.tolist(), strict=True)
    return point._replace(**{name: x if name == "noise_mean" else math.exp(x) for name, x in pairs})


def _jacobian(function: Callable[[Point], Array], point: Point, free: Sequence[str]) -> Array:
    here = np.array([_coordinate(name, getattr(point, name)) for name in free])
    base = function(point)
    moved = [function(_moved(point, free, here + step)) for step in _STEP * np.eye(len(free))]
    return (np.array(moved) - base).T / _STEP


def _search(
    criterion: Criterion, start: Point, free: Sequence[str], bounds: Bounds, tolerance: float
) -> Optimum:
    point, steps, converged = start, 0, True
    if free:
        low, high = np.array([[_coordinate(name, x) for x in bounds[name]] for name in free]).T
        first = np.array([_coordinate(name, getattr(start, name)) for name in free])
        found = least_squares(
            lambda x: criterion.residuals(_moved(start, free, x)),
            np.clip(first, low + 1e-3, high - 1e-3),
            lambda x: _jacobian(criterion.residuals, _moved(start, free, x), free),
            (low, high),
            ftol=tolerance,
            gtol=1e-13,
            max_nfev=150,
        )
        point, steps, converged = _moved(start, free, found.x), found.nfev, found.success
    loss = float((criterion.residuals(point) ** 2).sum()) / 2 if converged else math.inf
    return Optimum(point._replace(volatility=criterion.band(point).process.volatility), loss, steps)


def _bounds(criterion: Criterion, stated: Point, free: Sequence[str]) -> Bounds:
    """An imposed stay rules out the costs at which no volatility gives it."""
    if criterion.stay is None or "total_cost" not in free:
        return _BOUNDS
    costs, feasible = np.geomspace(*_BOUNDS["total_cost"], 25).tolist(), []
    for cost in costs:
        with suppress(SolverError):
            criterion.band(stated._replace(total_cost=cost))
            feasible.append(cost)
    if len(feasible) < 2:
        raise SolverError(
            f"no volatility gives a mean stay of {criterion.stay:g} years at moving costs of "
            f"{costs[0]:.1%} to {costs[-1]:.0%}. Change the target or the drift.",
            "calibration.targets.mean_stay",
        )
    return {**_BOUNDS, "total_cost": (feasible[0], feasible[-1])}


def _start(criterion: Criterion, stated: Point, free: Sequence[str], place: int) -> Point:
    """A point that matches the variance of gaps, by the formulas for small costs."""
    data, (cost, share) = criterion.histogram, _STARTS[place]
    cost = cost if "total_cost" in free else stated.total_cost
    volatility = 6 * share * data.variance / math.sqrt(12 * move_cost(criterion.parameters, cost))
    guess = Point(volatility, cost, math.sqrt((1 - share) * data.variance), data.mean)
    return stated._replace(**{name: getattr(guess, name) for name in free})


def _sandwich(criterion: Criterion, point: Point, free: Sequence[str]) -> tuple[Array, Array]:
    """The inverse curvature of the criterion, and the covariance of the estimated coordinates."""
    data = criterion.histogram
    slopes = _jacobian(lambda trial: criterion.predicted(trial).ravel(), point, free)
    scores = slopes * criterion.cell_weights(point)[:, None]
    curvature = slopes.T @ scores
    pulls = (scores[data.cells] - data.shares.ravel() @ scores) * data.weights[:, None]
    if data.clusters is not None:
        pulls = np.column_stack([np.bincount(data.clusters, pull) for pull in pulls.T])
    else:
        # With no id to join them, a household's imputations are taken to be copies of one row.
        pulls *= math.sqrt(data.imputations)
    # The ridge turns a direction with no information into a huge error, not a singular matrix.
    inverse = np.linalg.inv(curvature + (1e-14 * np.trace(curvature) + 1e-30) * np.eye(len(free)))
    influence = pulls @ inverse
    return inverse, influence.T @ influence


def _standard_errors(
    criterion: Criterion, point: Point, free: Sequence[str], covariance: Array
) -> dict[str, float]:
    def reported(trial: Point) -> Array:
        band = criterion.band(trial)
        return np.array([band.process.volatility, *trial[1:], mean_stay(band)])

    slopes = _jacobian(reported, point, free)
    errors = np.sqrt(np.abs(((slopes @ covariance) * slopes).sum(axis=1))).tolist()
    varies = set(free)
    if criterion.stay is None and varies & {"volatility", "total_cost"}:
        varies.add("mean_stay")
    elif "total_cost" in varies:
        varies.add("volatility")
    named = zip((*Point._fields, "mean_stay"), errors, strict=True)
    return {name: error for name, error in named if name in varies}


def _trace(
    criterion: Criterion, best: Point, free: Sequence[str], bounds: Bounds, values: Array
) -> list[Optimum]:
    """Refit the rest with the first free parameter at each value, working outwards from `best`."""
    name, found = free[0], []
    centre = getattr(best, name)
    for side in (values[values < centre][::-1], values[values >= centre]):
        point = best
        for value in progress.track(side.tolist(), "Profile"):
            if "volatility" in free[1:]:  # keep the width of the band
                scale = math.sqrt(point.total_cost / value)
                point = point._replace(volatility=point.volatility * scale)
            found.append(
                _search(criterion, point._replace(**{name: value}), free[1:], bounds, 1e-6)
            )
            point = found[-1].point
    return found


def estimate(criterion: Criterion, stated: Point, wanted: Sequence[str]) -> Estimate:
    """Fit the `wanted` fields of `stated`."""
    free = [name for name in ("total_cost", "volatility", "noise", "noise_mean") if name in wanted]
    bounds = _bounds(criterion, stated, free)
    starts = [
        _search(criterion, _start(criterion, stated, free, place), free, bounds, 1e-11)
        for place in progress.track(range(len(_STARTS)), "Starting values")
    ]
    best = min(starts, key=lambda optimum: optimum.loss)
    if math.isinf(best.loss):
        raise SolverError(
            f"The fit converged from none of {len(starts)} starts, in {best.steps} steps each. "
            "State other_costs or noise, or give calibration.targets.mean_stay."
        )
    if not free:
        return Estimate(criterion, best, starts, {}, (), None, True)
    name, wide = free[0], []
    if name in ("total_cost", "volatility"):
        grid = np.geomspace(*bounds[name], _PROFILE_POINTS)
        wide = _trace(criterion, best.point, free, bounds, grid)
        if (rival := min(wide, key=lambda optimum: optimum.loss)).loss < best.loss:
            polished = _search(criterion, rival.point, free, bounds, 1e-11)
            best = min(rival, polished, key=lambda optimum: optimum.loss)
    inverse, covariance = _sandwich(criterion, best.point, free)
    at_bound = tuple(
        key
        for key in free
        if any(math.isclose(getattr(best.point, key), x, rel_tol=0.01) for x in bounds[key])
    )
    errors = _standard_errors(criterion, best.point, free, covariance)
    if not wide:
        return Estimate(criterion, best, starts, errors, at_bound, None, True)

    centre, spread = getattr(best.point, name), math.sqrt(covariance[0, 0])
    offsets = min(spread, 0.4) * np.array([-3, -2, -1, 1, 2, 3])
    near = _trace(
        criterion, best.point, free, bounds, np.clip(centre * np.exp(offsets), *bounds[name])
    )
    traced = sorted([*wide, *near, best], key=lambda optimum: getattr(optimum.point, name))
    rise = np.array([optimum.loss for optimum in traced]) - best.loss
    # Scaled by the design effect, so that weights, clusters and least squares all give chi-squared.
    scale = 2 * inverse[0, 0] / max(covariance[0, 0], 1e-100)
    statistics = np.where(np.isfinite(rise), np.maximum(rise, 0), np.nan) * scale
    profile = Profile(name, [optimum.point for optimum in traced], statistics)
    low, high = profile.accepted
    is_loose = max(centre / low, high / centre, math.exp(min(1.96 * spread, 9))) > LOOSE_FACTOR
    identified = not is_loose and not {"total_cost", "volatility"} & set(at_bound)
    return Estimate(criterion, best, starts, errors, at_bound, profile, identified)
