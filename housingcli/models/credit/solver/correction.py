"""An approximate Newton correction: what all later sweeps would add to one, to first order.

A change in next quarter's policy changes this quarter's, and so on back: a Neumann series. Its
first few terms are worked out roughly at every node, at a fraction of a sweep's cost. What is left
by then is smooth, so the rest of the series is a small linear system. The sum is zero at a
solution, so an inexact one costs sweeps and no accuracy.
"""

from functools import reduce

import numpy as np

from housingcli.models.credit.solver.economy import Grid
from housingcli.models.credit.solver.interpolation import CHANCE, COORDINATE, LEVEL, PLACE, expect
from housingcli.numerics import Array, IntArray
from housingcli.runtime.jit import inlined, no_alloc
from housingcli.runtime.threads import Run

_BASIS_TERMS = 3, 2, 7
"""The number of polynomial terms in productivity, resources and net worth. The first must be a
multiple of 3."""
_SERIES_TERMS = 7


def expected(run: Run, grid: Grid, ahead: Array, values: Array) -> Array:
    """Next quarter's mean of three values a node, from each state of `ahead`."""
    moments = np.empty((2, len(ahead), 3))
    run(expect, grid.table(values), ahead, moments)
    return np.asarray(moments[0])


@no_alloc
def _corners(axis: Array, points: int, ahead: Array, starts: IntArray, weights: Array) -> None:
    """For each branch, a cell in resources and net worth: where it starts among all nodes' values,
    and the weights of its four corners."""
    for i in range(ahead.shape[0]):
        likely = 0.0
        for j in range(ahead.shape[1]):
            likely += ahead[i, j, CHANCE]
        for j in range(ahead.shape[1]):
            to, w, row = ahead[i, j], weights[i, j], 0
            for inner in range(1, axis.size - 1):
                row += to[COORDINATE] > axis[inner]
            cell = int(min(max(to[PLACE], 0.0), points - 2.0))
            up, along = (to[COORDINATE] - axis[row]) / (axis[row + 1] - axis[row]), to[PLACE] - cell
            low, high = to[CHANCE] / likely * (1 - up), to[CHANCE] / likely * up
            starts[i, j] = 3 * ((int(to[LEVEL]) * axis.size + row) * points + cell)
            w[0], w[1], w[2], w[3] = (
                low - low * along,
                low * along,
                high - high * along,
                high * along,
            )


@inlined
def _blend(values: Array, start: int, value: int, points: int, w: Array) -> float:
    flat, low, high = values.flat, start + value, start + value + 3 * points
    return float(
        (w[0] * flat[low] + w[1] * flat[low + 3]) + (w[2] * flat[high] + w[3] * flat[high + 3])
    )


@no_alloc
def _fill_series(
    starts: IntArray,
    weights: Array,
    points: int,
    responses: Array,
    series_terms: Array,
    total: Array,
) -> None:
    """Fill `series_terms` from its first, and add next quarter's mean of all but the last to
    `total`."""
    for k in range(len(series_terms) - 1):
        old, new = series_terms[k], series_terms[k + 1]
        for i in range(len(starts)):
            a = b = c = 0.0
            for j in range(starts.shape[1]):
                a += _blend(old, starts[i, j], 0, points, weights[i, j])
                b += _blend(old, starts[i, j], 1, points, weights[i, j])
                c += _blend(old, starts[i, j], 2, points, weights[i, j])
            total[i, 0], total[i, 1], total[i, 2] = (
                total[i, 0] + a,
                total[i, 1] + b,
                total[i, 2] + c,
            )
            for r in range(3):
                new[i, r] = responses[i, r, 0] * a + responses[i, r, 1] * b + responses[i, r, 2] * c


class SmoothBasis:
    """A basis of smooth functions of the state, a row each."""

    def __init__(self, run: Run, grid: Grid, ahead: Array) -> None:
        axes = (
            np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, size), terms - 1))[0].T
            for size, terms in zip(grid.shape, _BASIS_TERMS, strict=True)
        )
        self.grid, self.now = grid, reduce(np.kron, axes)
        """The basis at the nodes, over which it is orthonormal."""
        triples = np.split(self.now, len(self.now) // 3)
        self.later = np.vstack([expected(run, grid, ahead, three.T).T for three in triples])
        """The expectation of each basis function next quarter, from each node."""


class NewtonCorrection:
    """The correction for an iteration on three values a node.

    `responses` is indexed [node, result, value]: how each of a sweep's results moves when one value
    is higher in every state of next quarter. The first three results are the values themselves.
    """

    def __init__(self, smooth_basis: SmoothBasis, responses: Array) -> None:
        self.smooth_basis, self._responses, count = (
            smooth_basis,
            np.ascontiguousarray(responses),
            len(smooth_basis.now),
        )
        one_step = np.zeros((count, 3, count, 3))
        for result, value in np.ndindex(3, 3):
            if (response := responses[:, result, value]).any():
                one_step[:, result, :, value] = smooth_basis.now * response @ smooth_basis.later.T
        self._series_sum = np.linalg.inv(np.eye(3 * count) - one_step.reshape(3 * count, -1))

    def beyond(self, ahead: Array, change: Array) -> Array:
        """What to add to each result of a sweep that moved the values by `change`."""
        smooth_basis, grid = self.smooth_basis, self.smooth_basis.grid
        rare = grid.branches // 4  # more than two standard deviations out
        likely, points = ahead[:, rare : grid.branches - rare], grid.shape[2]
        starts = np.empty(likely.shape[:2], np.int64)
        weights = np.empty((*likely.shape[:2], 4))
        series_terms, total = np.empty((_SERIES_TERMS + 1, *change.shape)), np.zeros(change.shape)
        series_terms[0] = change
        _corners(grid.coordinates, points, likely, starts, weights)
        _fill_series(starts, weights, points, self._responses, series_terms, total)
        amounts = self._series_sum @ (smooth_basis.now @ series_terms[-1]).ravel()
        total += (amounts.reshape(-1, 3).T @ smooth_basis.later).T
        return np.asarray(np.einsum("irv,iv->ir", self._responses, total))
