import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from housingcli.numerics.spline import Spline


@pytest.mark.parametrize("count", [2, 3, 4, 5, 13])
def test_the_spline_is_scipys(count):
    rng = np.random.default_rng(count)
    for _ in range(30):
        knots, heights = np.cumsum(rng.uniform(0.001, 0.01, count)), rng.normal(0, 1e-3, count)
        ours, theirs = Spline(knots, heights), CubicSpline(knots, heights, extrapolate=False)
        points = rng.uniform(knots[0], knots[-1], 5)
        assert [ours(x) for x in points] == pytest.approx(theirs(points), abs=1e-13)
        assert sorted(ours.roots()) == pytest.approx(sorted(theirs.roots()), abs=1e-9)
        turns = sorted(theirs.derivative().roots())
        assert sorted(ours.turning_points()) == pytest.approx(turns, abs=1e-9)


def test_a_root_at_a_knot_is_found():
    knots = np.linspace(-0.01, 0.05, 13)
    assert set(np.round(Spline(knots, knots * (0.03 - knots)).roots(), 12)) == {0, 0.03}
