"""What later sweeps would add to one, to first order.

A change in next quarter's policy echoes in this quarter's, and so on back. The first few echoes
are worked out at every node, which is far cheaper than a sweep. What is left by then is smooth, and
all its echoes together are a small linear system. The sum is zero at a solution, so an inexact one
costs sweeps and no accuracy.
"""

from functools import reduce

import numpy as np

from housingcli.models.credit.solver.economy import Grid
from housingcli.models.credit.solver.interpolation import expect
from housingcli.numerics import Array
from housingcli.numerics.threads import Run

_TERMS = 3, 2, 7
"""Of the polynomials in productivity, resources and net worth. The first is a multiple of 3."""
_ECHOES = 4


def expected(run: Run, grid: Grid, ahead: Array, values: Array) -> Array:
    """Next quarter's mean of three values a node, from each state of `ahead`."""
    moments = np.empty((2, len(ahead), 3))
    run(expect, grid.table(values), ahead, moments)
    return np.asarray(moments[0])


def _applied(responses: Array, values: Array) -> Array:
    return np.asarray(np.einsum("rvi,vi->ri", responses, values.T.copy()).T)


class Modes:
    """Smooth functions of the state, a row each."""

    def __init__(self, run: Run, grid: Grid, ahead: Array) -> None:
        axes = (
            np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, size), terms - 1))[0].T
            for size, terms in zip(grid.shape, _TERMS, strict=True)
        )
        self.grid, self.now = grid, reduce(np.kron, axes)
        """Orthonormal over the nodes."""
        triples = np.split(self.now, len(self.now) // 3)
        self.later = np.vstack([expected(run, grid, ahead, three.T).T for three in triples])
        """Their expectation next quarter, from each node."""


class Shortcut:
    """For an iteration on three values a node.

    `responses` is indexed [result, value, node]: how each of a sweep's results moves when one value
    is higher in every state of next quarter. The first three results are the values themselves.
    """

    def __init__(self, modes: Modes, responses: Array) -> None:
        self.modes, self._responses, count = modes, responses, len(modes.now)
        echo = np.zeros((count, 3, count, 3))
        for result, value in np.ndindex(3, 3):
            if (response := responses[result, value]).any():
                echo[:, result, :, value] = modes.now * response @ modes.later.T
        self._all_echoes = np.linalg.inv(np.eye(3 * count) - echo.reshape(3 * count, -1))

    def beyond(self, run: Run, ahead: Array, change: Array) -> Array:
        """What to add to each result of a sweep that moved the values by `change`."""
        modes, total = self.modes, np.zeros(change.shape)
        for _ in range(_ECHOES):
            later = expected(run, modes.grid, ahead, change)
            total += later
            change = _applied(self._responses[:3], later)
        amounts = self._all_echoes @ (modes.now @ change).ravel()
        return _applied(self._responses, total + modes.later.T @ amounts.reshape(-1, 3))
