import math

import numpy as np
import pytest

from housingcli.numerics.peak import refine_peak

SHAPES = {
    "smooth": lambda gap: -math.expm1(4 * gap) + 4 * gap,
    "kinked": lambda gap: min(gap, -30 * gap),
    "tooth": lambda gap: gap if gap <= 0 else -5 - gap,
    "undefined_beyond": lambda gap: gap if gap <= 0 else math.nan,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_peak_is_located_to_the_tolerance(shape):
    grid = np.linspace(0, 1, 6).tolist()
    for peak in np.random.default_rng(1).uniform(0.01, 0.99, 100):
        calls = []

        def curve(x, peak=peak, calls=calls):
            calls.append(x)
            return SHAPES[shape](x - peak)

        found = refine_peak(curve, grid, [curve(x) for x in grid], 1e-6)
        assert found == pytest.approx(peak, abs=1e-6)
        assert len(calls) - len(grid) < (20 if shape == "smooth" else 70)


@pytest.mark.parametrize("slope", [-1, 1])
def test_a_curve_that_is_highest_at_an_end_has_no_peak(slope):
    assert refine_peak(lambda x: slope * x, [0, 1, 2], [0, slope, 2 * slope]) is None
