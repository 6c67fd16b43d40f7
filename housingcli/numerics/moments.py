"""The method of moments, for models that are slow to solve and sometimes cannot be solved.

It minimises the sum of weight * ((moment - target) / size)^2 within bounds. A target's size is
its standard error if every target has one, and otherwise its own absolute value (1 if it is 0).

The search is Gauss-Newton in a trust region. The Jacobian costs one evaluation a parameter, so
it is kept up to date by Broyden's rule and measured again only when a step disappoints. A point
at which the model raises, or a moment is not finite, counts as a failed step.

    estimate(
        lambda x: np.array([x[0] + x[1], x[0] * x[1]]),
        [Unknown("a", start=1, lower=0, upper=2, scale=2), Unknown("b", 2, 2, 5, 3)],
        [Goal("sum", 5), Goal("product", 4)],
    ).values  # 1 and 4
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from housingcli.errors import HousingError, SolverError
from housingcli.numerics import Array

_FIRST_RADIUS = 0.2
_SMALLEST_STEP = 1e-6
_STALE_DISTANCE = 0.05
"""This distance and the two above are in units of each parameter's scale."""
_NEGLIGIBLE_GAIN = 1e-7


@dataclass(frozen=True)
class Unknown:
    name: str
    start: float
    lower: float
    upper: float
    scale: float
    """The width of the parameter's plausible range."""


@dataclass(frozen=True)
class Goal:
    name: str
    value: float
    weight: float = 1.0
    standard_error: float | None = None


@dataclass(frozen=True)
class Estimate:
    values: Array
    moments: Array
    largest_miss: float
    """The largest gap between a moment and its target, relative to the target."""
    distance: float
    """The weighted sum of squared misses, which the fit minimises."""
    on_bound: dict[str, str]
    """The parameters that ended on a bound, each with 'lower' or 'upper'."""
    unidentified: tuple[str, ...]
    """Parameters that can move, alone or together, without moving any moment."""
    standard_errors: Array | None
    """The standard errors if the targets are independent. A parameter that is on a bound, or not
    identified, has NaN."""
    evaluations: int


def _bounded_least_squares(matrix: Array, wanted: Array, lower: Array, upper: Array) -> Array:
    free = np.linalg.lstsq(matrix, wanted, rcond=-1)[0]
    if ((lower <= free) & (free <= upper)).all():
        return np.asarray(free)
    from scipy.optimize import lsq_linear

    return np.asarray(lsq_linear(matrix, wanted, (lower, upper), method="bvls", tol=1e-15).x)


class _Search:
    """The state of a trust-region search. Misses are relative to the targets, and steps relative to
    the parameters' scales."""

    def __init__(
        self,
        moments: Callable[[Array], Array],
        unknowns: Sequence[Unknown],
        goals: Sequence[Goal],
        difference: float,
        max_evaluations: int,
    ) -> None:
        self.moments, self.unknowns, self.goals = moments, unknowns, goals
        self.difference, self.max_evaluations = difference, max_evaluations
        start, self.lower, self.upper, self.scales = np.array(
            [(u.start, u.lower, u.upper, u.scale) for u in unknowns], dtype=float
        ).T
        self.targets = np.array([goal.value for goal in goals], dtype=float)
        self.sizes = np.where(self.targets == 0, 1.0, np.abs(self.targets))
        errors = np.array([goal.standard_error for goal in goals], dtype=float)
        self.errors = None if np.isnan(errors).any() else errors / self.sizes
        self.roots = np.sqrt([goal.weight for goal in goals])
        if self.errors is not None:
            self.roots /= self.errors
        self.evaluations, self.failure = 0, ""
        self.point = np.clip(start, self.lower, self.upper)
        misses = self.evaluate(self.point)
        if misses is None:
            raise SolverError(
                f"The calibration cannot start from {self.describe_point()}: {self.failure} "
                "Try other starting values."
            )
        self.misses = misses
        self.measure_jacobian()

    def describe_point(self) -> str:
        pairs = zip(self.unknowns, self.point, strict=True)
        return ", ".join(f"{unknown.name} = {value:.6g}" for unknown, value in pairs)

    def error(self, what: str, advice: str) -> SolverError:
        worst = int(np.abs(self.misses).argmax())
        reached = self.targets[worst] + self.misses[worst] * self.sizes[worst]
        return SolverError(
            f"The calibration {what}. At its best point ({self.describe_point()}), "
            f"{self.goals[worst].name} is {reached:.6g} against a target of "
            f"{self.targets[worst]:.6g}. {advice}"
        )

    def evaluate(self, point: Array) -> Array | None:
        if self.evaluations >= max(self.max_evaluations, 1):
            raise self.error(
                f"did not settle in {self.evaluations} solutions of the model",
                "Start nearer, narrow the bounds, or raise calibration.max_evaluations.",
            )
        self.evaluations += 1
        try:
            found = np.asarray(self.moments(point), dtype=float)
        except HousingError as error:
            self.failure = f"{error.key}: {error}" if error.key else str(error)
            return None
        if not np.isfinite(found).all():
            self.failure = f"{self.goals[int(np.isfinite(found).argmin())].name} is undefined."
            return None
        misses: Array = (found - self.targets) / self.sizes
        return misses

    def cost(self, misses: Array) -> float:
        return float(np.sum((self.roots * misses) ** 2))

    def measure_jacobian(self) -> None:
        self.jacobian = np.column_stack([self._slopes(k) for k in range(self.point.size)])
        self.measured_at, self.is_fresh = self.point, True

    def _slopes(self, index: int) -> Array:
        here, length = self.point[index], self.difference * self.scales[index]
        ends = np.clip([here + length, here - length], self.lower[index], self.upper[index])
        if ends[0] - here < 0.5 * (here - ends[1]):
            ends = ends[::-1]
        for end in ends[ends != here]:
            point = self.point.copy()
            point[index] = end
            if (misses := self.evaluate(point)) is not None:
                slopes: Array = (misses - self.misses) * self.scales[index] / (end - here)
                return slopes
        name = self.unknowns[index].name
        raise self.error(f"cannot vary {name}", f"Next to that point: {self.failure}")

    def propose(self, radius: float) -> Array:
        """The best point of the linear model, within the bounds and the trust region."""
        weighted = self.roots[:, None] * self.jacobian
        largest = float(np.abs(weighted).max())
        if largest == 0:
            return np.array(self.point)
        # The ridge keeps the parameters still in directions that the targets do not see.
        ridge = np.diag(1e-5 * np.linalg.norm(weighted, axis=0) / largest + 1e-9)
        down, up = (self.lower - self.point) / self.scales, (self.upper - self.point) / self.scales
        step = _bounded_least_squares(
            np.vstack([weighted / largest, ridge]),
            np.concatenate([-self.roots * self.misses / largest, np.zeros(self.point.size)]),
            np.maximum(down, -radius),
            np.minimum(up, radius),
        )
        inside = self.point + step * self.scales
        # Rounding must not leave a point just off its bound.
        at_bounds = [step <= down + 1e-12, step >= up - 1e-12]
        trial: Array = np.select(at_bounds, [self.lower, self.upper], inside)
        return trial

    def descend(self, tolerance: float) -> None:
        """Move until the targets are met, or no point nearby is better."""
        radius, blocked = _FIRST_RADIUS, False
        while np.abs(self.misses).max() > tolerance:
            trial = self.propose(radius)
            step = (trial - self.point) / self.scales
            length, cost = float(np.abs(step).max()), self.cost(self.misses)
            promised = cost - self.cost(self.misses + self.jacobian @ step)
            if promised <= _NEGLIGIBLE_GAIN * cost or radius < _SMALLEST_STEP:
                if blocked:
                    break
                if self.is_fresh:
                    return
                self.measure_jacobian()
                radius = max(radius, self.difference)
                continue
            misses = self.evaluate(trial)
            if misses is None:
                radius, blocked = length / 4, length < self.difference
                if length < self.difference / 16:
                    break
                continue
            blocked, was_fresh = False, self.is_fresh
            delivered = (cost - self.cost(misses)) / promised
            if delivered > 0:
                surprise = misses - self.misses - self.jacobian @ step
                self.jacobian = self.jacobian + np.outer(surprise, step) / (step @ step)
                self.point, self.misses, self.is_fresh = trial, misses, False
            if delivered > 0.7:
                radius = max(radius, 2 * length)
            elif delivered < 0.2 and was_fresh:
                radius = length / 4
            elif delivered < 0.2:
                self.measure_jacobian()
        if blocked:
            raise self.error(
                "ran into parameters at which the model has no solution",
                f"Just beyond: {self.failure} Check the targets, or set bounds that stop short.",
            )


def _unidentified(jacobian: Array, noise: float) -> list[int]:
    """The columns that are zero, or a combination of the others, to within `noise`."""
    lengths = np.linalg.norm(jacobian, axis=0)
    directions = jacobian / np.where(lengths > noise / 10, lengths, np.inf)
    _, strengths, axes = np.linalg.svd(directions)
    unseen = axes[int(np.sum(strengths > 2 * noise)) :]
    return [int(k) for k in np.flatnonzero(np.linalg.norm(unseen, axis=0) > 0.05)]


def _standard_errors(search: _Search, inside: list[int], unseen: list[int]) -> Array | None:
    """Standard errors by the delta method, which for unequal weights is the sandwich formula."""
    if search.errors is None:
        return None
    weighted = search.roots[:, None] * search.jacobian[:, inside]
    response = np.linalg.pinv(weighted) * (search.roots * search.errors)
    errors = np.full(search.point.size, np.nan)
    errors[inside] = np.linalg.norm(response, axis=1) * search.scales[inside]
    errors[unseen] = np.nan
    return errors


def estimate(
    moments: Callable[[Array], Array],
    unknowns: Sequence[Unknown],
    goals: Sequence[Goal],
    *,
    tolerance: float = 1e-4,
    difference: float = 1e-3,
    max_evaluations: int = 200,
) -> Estimate:
    """Fit `moments`, a function from the unknowns' values to the goals', each in the given order.

    Targets are met when every relative miss is within `tolerance`. `difference` is the step of
    the numerical derivatives as a share of each scale; it must be well above the model's noise.
    The minimum is local. Raises SolverError if the search does not settle, or if it misses
    targets for no reason that the result could show: a bound, a lack of identification, or more
    targets than parameters.
    """
    search = _Search(moments, unknowns, goals, difference, max_evaluations)
    search.descend(tolerance)
    moved = np.abs((search.point - search.measured_at) / search.scales).max()
    if moved > (_STALE_DISTANCE if search.errors is None else difference):
        search.max_evaluations += 2 * len(unknowns)  # the search itself is over
        search.measure_jacobian()
    on_bound = {
        unknown.name: "lower" if value == unknown.lower else "upper"
        for unknown, value in zip(unknowns, search.point, strict=True)
        if value in (unknown.lower, unknown.upper)
    }
    inside = [k for k, unknown in enumerate(unknowns) if unknown.name not in on_bound]
    unseen = _unidentified(search.jacobian, difference)
    largest_miss = float(np.abs(search.misses).max())
    if largest_miss > tolerance and len(goals) <= len(inside) and not unseen:
        raise search.error(
            "found no parameters that meet the targets",
            "Check the targets, try other starting values, or raise calibration.tolerance.",
        )
    return Estimate(
        search.point,
        search.targets + search.misses * search.sizes,
        largest_miss,
        search.cost(search.misses),
        on_bound,
        tuple(unknowns[k].name for k in unseen),
        _standard_errors(search, inside, unseen),
        search.evaluations,
    )
