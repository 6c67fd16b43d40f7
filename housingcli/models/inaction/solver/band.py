"""The optimal band and its cost function.

The marginal cost D = C' solves r D = u + mu D' + sigma^2 D'' / 2 and is zero at s, Q and S. For a
band of half-width h, put u = h (m + z) and D = 2 h^3 d / sigma^2, so that on -1 < z < 1

    d'' + (b - a) d' - a b d = -(m + z),

where a and b are h times the paper's alpha and beta (D.13, D.14). d is linear in the midpoint m,
and C(s) = C(S) gives m outright. Each h thus implies a cost of moving, and one search on
h replaces the paper's five equations. A negative drift is solved in the mirror, so that a <= b.

With a delay, d solves the same equation outside the band, with 1 / delay added to r. Its bounded
solution there gives a condition on d and d' at each end, which replaces d = 0 and is also linear
in m. `below` and `above` are the lengths 1 / a and 1 / b out there, and 0 without a delay.

d is stored as TERMS polynomial coefficients, then those of e^(a (z - 1)) and e^(-b (z + 1)).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.inaction.equations import Process, cost_of_waiting, cost_where_flat
from housingcli.numerics import Array
from housingcli.runtime.jit import kernel

TERMS = 28
_TOLERANCE = 1e-12
_DELAYED_TOLERANCE = 1e-9
"""A band far narrower than the drift during a wait is located with fewer digits."""


@kernel
def _evaluate(d: Array, a: float, b: float, z: float) -> tuple[float, float, float]:
    """The value, slope and an antiderivative of d."""
    value = slope = area = 0.0
    for n in range(TERMS - 1, -1, -1):
        slope = slope * z + value
        value = value * z + d[n]
        area = (area + d[n] / (n + 1)) * z
    rising, falling = d[TERMS] * math.exp(a * (z - 1)), d[TERMS + 1] * math.exp(-b * (z + 1))
    area += d[TERMS] * math.expm1(a * (z - 1)) / a - falling / b
    return value + rising + falling, slope + a * rising - b * falling, area


@kernel
def _fill_basis(basis: Array, a: float, b: float) -> None:
    """Rows 0 and 1 solve the equation for the sources 1 and z; rows 2 and 3 for no source.

    The closed form cancels when a root is small, so a small root is handled by its power series.
    """
    if b < 2:
        basis[2, 0] = basis[3, 1] = 1.0
        for row in range(4):
            for n in range(TERMS - 2):
                source = 1.0 if row == n and row < 2 else 0.0
                known = a * b * basis[row, n] - (b - a) * (n + 1) * basis[row, n + 1]
                basis[row, n + 2] = (known - source) / ((n + 1) * (n + 2))
        return
    basis[2, TERMS] = basis[3, TERMS + 1] = 1.0
    for row in range(2):
        # Dividing out the large root leaves d' - a d = level + trend z.
        level, trend = (-1 / b, 0.0) if row == 0 else (1 / (b * b), -1 / b)
        if a < 1:
            basis[row, 1], basis[row, 2] = level, (a * level + trend) / 2
            for n in range(3, TERMS):
                basis[row, n] = a * basis[row, n - 1] / n
        else:
            basis[row, 0], basis[row, 1] = -(level + trend / a) / a, -trend / a


@kernel
def _at_ends(d: Array, a: float, b: float, below: float, above: float) -> tuple[float, float]:
    left, left_slope, _ = _evaluate(d, a, b, -1.0)
    right, right_slope, _ = _evaluate(d, a, b, 1.0)
    return left - below * left_slope, right + above * right_slope


@kernel
def _fit_shape(
    basis: Array, a: float, b: float, below: float, above: float
) -> tuple[float, float, float, float]:
    """Leave d in row 0 of the zeroed `basis`.

    Returns m, the interior zero of d, its slope there, and its area from there to 1.
    """
    _fill_basis(basis, a, b)
    left2, right2 = _at_ends(basis[2], a, b, below, above)
    left3, right3 = _at_ends(basis[3], a, b, below, above)
    determinant = left2 * right3 - left3 * right2
    for row in range(2):
        left, right = _at_ends(basis[row], a, b, below, above)
        left -= below * above * (-1 - above if row else 1.0)
        right -= below * above * (1 + below if row else 1.0)
        of2 = (left * right3 - left3 * right) / determinant
        of3 = (left2 * right - left * right2) / determinant
        for n in range(TERMS + 2):
            basis[row, n] -= of2 * basis[2, n] + of3 * basis[3, n]
    d, tilted = basis[0], basis[1]
    midpoint = (_evaluate(tilted, a, b, -1.0)[2] - _evaluate(tilted, a, b, 1.0)[2]) / (
        _evaluate(d, a, b, 1.0)[2] - _evaluate(d, a, b, -1.0)[2]
    )
    for n in range(TERMS + 2):
        d[n] = midpoint * d[n] + tilted[n]
    zero, low, high = 0.0, -1.0, 1.0
    for _ in range(200):  # Newton's method, with bisection where it would leave the bracket
        value, slope, area = _evaluate(d, a, b, zero)
        step = -value / slope
        if (slope > 0 and abs(step) < 1e-13) or high - low < 1e-13:
            return midpoint, zero, slope, _evaluate(d, a, b, 1.0)[2] - area
        low, high = (zero, high) if value < 0 else (low, zero)
        # Without a delay d is also zero at both ends, but it falls there.
        zero = zero + step if slope > 0 and low < zero + step < high else (low + high) / 2
    return midpoint, zero, math.nan, math.nan


@kernel
def _find_width(
    basis: Array, small: float, large: float, below: float, above: float, variance_times_cost: float
) -> tuple[float, float, float, float, float, int]:
    """Secant steps in logs, in which the cost is nearly linear in h with a slope of 2 to 4.

    Returns h, the first three results of `_fit_shape`, the miss in log cost, and the steps taken.
    """
    half = (12 * variance_times_cost) ** 0.25  # exact as the cost goes to zero
    elasticity, step, miss, steps = 4.0, 0.0, 0.0, 0
    while True:
        basis[:] = 0.0
        midpoint, zero, slope, area = _fit_shape(
            basis, small * half, large * half, below / half, above / half
        )
        before, miss = miss, math.log(2 * half**4 * area / variance_times_cost)
        steps += 1
        if abs(miss) < _TOLERANCE or steps == 50:
            return half, midpoint, zero, slope, miss, steps
        if steps > 1:
            elasticity = min(max((miss - before) / step, 1.5), 4.5)
        step = -miss / elasticity
        half *= math.exp(step)


@kernel
def _replace_by_areas(d: Array, a: float, b: float, points: Array) -> None:
    for i in range(points.size):
        points[i] = _evaluate(d, a, b, points[i])[2]


@dataclass(frozen=True, eq=False)
class Band:
    process: Process
    move_cost: float
    lower: float
    reset: float
    upper: float
    least_cost: float
    """The cost C(Q) at the reset point Q, where it is least."""
    shape: Array
    iterations: int

    @property
    def width(self) -> float:
        return self.upper - self.lower

    def cost(self, gaps: Array) -> Array:
        """The cost C at each gap; outside the band, the cost of moving at the first chance."""
        half = self.width / 2
        z = np.clip((np.append(gaps, self.reset) - self.lower) / half - 1, -1, 1)
        z *= math.copysign(1, self.process.drift)
        small, large = self.process.roots
        _replace_by_areas(self.shape, small * half, large * half, z)
        rise: Array = 2 * half**4 / self.process.volatility**2 * (z[:-1] - z[-1])
        if self.process.move_delay:
            nearest, fade = self._nearest(gaps)
            moving = self.least_cost + self.move_cost
            rise += cost_of_waiting(self.process, gaps, moving)
            rise -= fade * cost_of_waiting(self.process, nearest, moving)
        return self.least_cost + rise

    def _nearest(self, gaps: Array) -> tuple[Array, Array]:
        """With a delay: the nearest gap in the band, and the discount on drifting back to it."""
        nearest = np.clip(gaps, self.lower, self.upper)
        below, above = self.process.reaches(self.process.discount_rate)
        return nearest, np.exp(-np.abs(gaps - nearest) / np.where(gaps < nearest, below, above))

    def next_move(self, inside: Any, alpha: Any, beta: Any, below: Any, above: Any) -> Any:
        """From a gap in the band: the discount on the next move, over that on a wait for a chance.

        The roots and the reaches are those of the discount rate, which may be complex.
        """
        up, down, both = self.upper - inside, inside - self.lower, alpha + beta

        def off_end(distance: Any, reach: Any, own: Any, other: Any) -> Any:
            return reach * (own + other * np.exp(-both * distance)) - np.expm1(-both * distance)

        first = np.exp(-alpha * up) * off_end(down, below, beta, alpha)
        first += np.exp(-beta * down) * off_end(up, above, alpha, beta)
        ends = off_end(self.width, below, beta, alpha) + off_end(self.width, above, alpha, beta)
        return first / (ends + (1 - below * above * alpha * beta) * np.expm1(-both * self.width))

    def discounted_moves(self, gaps: Array) -> Array:
        """The present value of one unit paid at every future move."""
        process, at = self.process, np.append(gaps, self.reset)
        alpha, beta = process.roots[:: 1 if process.drift >= 0 else -1]
        inside = np.clip(at, self.lower, self.upper)
        first = self.next_move(inside, alpha, beta, *process.reaches(process.discount_rate))
        if process.move_delay:
            first = 1 + (first - 1) * self._nearest(at)[1]
            first /= 1 + process.discount_rate * process.move_delay
        moves: Array = first[:-1] / (1 - first[-1])
        return moves


@lru_cache(maxsize=64)
def solve_band(process: Process, move_cost: float) -> Band:
    """The band for a cost of moving above zero."""
    (small, large), basis = process.roots, np.empty((4, TERMS + 2))
    above, below = sorted(process.reaches(process.discount_rate))
    tolerance = _DELAYED_TOLERANCE if process.move_delay else _TOLERANCE
    half, midpoint, zero, slope, miss, steps = _find_width(
        basis, small, large, below, above, process.volatility**2 * move_cost
    )
    if not abs(miss) < tolerance:
        raise SolverError(
            f"No band was found for a volatility of {process.volatility:.3g} and a drift of "
            f"{process.drift:.3g}: after {steps} steps it misses the cost of moving by a share of "
            f"{abs(miss):.1e} (tolerance {tolerance:.0e}). Try less extreme values."
        )
    signed = math.copysign(half, process.drift)
    centre, reset = signed * midpoint, signed * (midpoint + zero)
    least_cost = cost_where_flat(process, reset, half**2 * slope)
    return Band(
        process, move_cost, centre - half, reset, centre + half, least_cost, basis[0], steps
    )
