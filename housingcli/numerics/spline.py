"""A cubic spline through a few points. scipy's would take longer to import than to use."""

import numpy as np

from housingcli.numerics import Array


class Spline:
    """A not-a-knot spline: its first two pieces are one cubic, as are its last two.

    Through three points it is a parabola, and through two a line.
    """

    def __init__(self, knots: Array, heights: Array) -> None:
        self._knots, self._widths = knots, np.diff(knots)
        widths, rises, count = self._widths, np.diff(heights), len(knots)
        system, wanted = np.eye(count), np.zeros(count)
        wanted[1:-1] = 6 * np.diff(rises / widths)
        for k in range(1, count - 1):
            system[k, k - 1 : k + 2] = widths[k - 1], 2 * (widths[k - 1] + widths[k]), widths[k]
        if count == 3:
            system[[0, -1], 1] = -1
        elif count > 3:
            system[0, :3] = widths[1], -widths[0] - widths[1], widths[0]
            system[-1, -3:] = widths[-1], -widths[-2] - widths[-1], widths[-2]
        bends = np.linalg.solve(system, wanted)
        squares, cubes = bends[:-1] * widths**2 / 2, np.diff(bends) * widths**2 / 6
        self._pieces = np.column_stack([cubes, squares, rises - squares - cubes, heights[:-1]])
        """Polynomials in the share of the way across, highest power first."""

    def __call__(self, x: float) -> float:
        k = int(np.searchsorted(self._knots[1:-1], x))
        return float(np.polyval(self._pieces[k], (x - self._knots[k]) / self._widths[k]))

    def _zeros(self, pieces: Array) -> list[float]:
        # A leading term that is only rounding would spoil the other roots.
        pieces = np.where(abs(pieces) > 1e-12 * abs(pieces).max(axis=1)[:, None], pieces, 0)
        return [
            float(knot + width * np.clip(share.real, 0, 1))
            for knot, width, piece in zip(self._knots[:-1], self._widths, pieces, strict=True)
            for share in np.roots(piece)
            if share.imag == 0 and -1e-9 <= share.real <= 1 + 1e-9
        ]

    def roots(self) -> list[float]:
        """The zeros between the outer knots. One at a knot may be listed twice."""
        return self._zeros(self._pieces)

    def turning_points(self) -> list[float]:
        return self._zeros(self._pieces[:, :3] * [3, 2, 1])
