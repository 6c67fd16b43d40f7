"""Roots of a few equations that are slow to evaluate and smooth only up to small jumps."""

from collections.abc import Callable

import numpy as np

from housingcli.numerics import Array


def broyden(
    equations: Callable[[Array], Array],
    start: Array,
    jacobian: Array | None = None,
    *,
    tolerance: float,
    difference: float,
    longest_step: float,
    max_evaluations: int,
) -> Array | None:
    """Newton steps of bounded length, with a Jacobian that learns from every evaluation.

    The unknowns should have like scales. `difference` is the step of the numerical derivatives,
    which fill any columns of NaN, and are all taken again after two failed steps in a row. The
    caller keeps the best evaluation and judges it. The last Jacobian is returned, as a start for a
    nearby problem.
    """
    point, residuals = start, equations(start)
    evaluations, radius, failures = 1, longest_step, 0
    while np.abs(residuals).max(initial=0) > tolerance and evaluations < max_evaluations:
        if jacobian is None or failures == 2:
            jacobian = np.full((residuals.size, point.size), np.nan)
        for column in np.flatnonzero(np.isnan(jacobian[0])):
            shift = difference * np.eye(point.size)[column]
            slopes = (equations(point + shift) - residuals) / difference
            jacobian, evaluations = np.where(shift > 0, slopes[:, None], jacobian), evaluations + 1
        step = -np.linalg.lstsq(jacobian, residuals, rcond=1e-9)[0]
        length = min(float(np.abs(step).max()), radius)
        if length < 1e-3 * tolerance:
            break
        step *= length / np.abs(step).max()
        found = equations(point + step)
        evaluations += 1
        jacobian = jacobian + np.outer(found - residuals - jacobian @ step, step) / (step @ step)
        if found @ found < residuals @ residuals:
            point, residuals, failures = point + step, found, 0
            radius = min(longest_step, max(radius, 2 * length))
        else:
            failures += 1
            radius = length / 2 if failures > 1 else radius
    return jacobian
