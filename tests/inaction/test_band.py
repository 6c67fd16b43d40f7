import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import fsolve

from benchmarks.inaction_peer import peer_band, peer_problem
from housingcli.errors import SolverError
from housingcli.models.inaction.calibration.volatility import volatility_for_stay
from housingcli.models.inaction.equations import Process
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import solve_band
from tests.inaction.strategies import drifts, powers

processes = st.builds(Process, drifts, powers(-3, 0.69), powers(-3, -0.31))


def ends(band):
    return np.array([band.lower, band.reset, band.upper])


@pytest.mark.parametrize(
    ("drift", "volatility", "expected", "stay"),
    [
        (-0.0032, 0.248, (-1.01740672, 0.01095957, 1.02936875), 17.0149858),
        (0.0, 0.25, (-1.02711697, 0.0, 1.02711697), 1.02711697**2 / 0.25**2),
        (-0.05, 0.005, (-0.52828741, 0.38939551, 0.90303225), 18.353659),
    ],
)
def test_reference_values(drift, volatility, expected, stay):
    band = solve_band(Process(drift, volatility, 0.05), 1.27)
    assert ends(band) == approx(expected, abs=1e-8)
    assert gaps.mean_stay(band) == approx(stay, abs=1e-6)


@pytest.mark.parametrize(
    ("mu", "sigma", "gamma"), [(-0.0032, 0.248, 1.27), (0.02, 0.1, 0.5), (-0.01, 0.08, 9.0)]
)
def test_agrees_with_the_papers_five_equations(mu, sigma, gamma):
    r = 0.05
    root = math.sqrt(mu**2 + 2 * r * sigma**2)
    alpha, beta = (root - mu) / sigma**2, (root + mu) / sigma**2

    def cost(x, a, b):
        level = sigma**2 / (2 * r**2) + mu**2 / r**3
        return a * np.exp(alpha * x) + b * np.exp(-beta * x) + level + mu * x / r**2 + x**2 / 2 / r

    def weights(x):
        basis = np.column_stack([np.exp(alpha * x), np.exp(-beta * x)])
        plain = cost(x, 0, 0)
        return np.linalg.solve(basis[::2] - basis[1], gamma + plain[1] - plain[::2])

    def slopes(x):
        return cost(x + 1e-30j, *weights(x)).imag * 1e30

    start = (12 * sigma**2 * gamma) ** 0.25
    found = fsolve(slopes, [-start, 0.01, start], xtol=1e-11)
    band = solve_band(Process(mu, sigma, r), gamma)
    assert ends(band) == approx(found, abs=1e-8)
    at = np.linspace(band.lower, band.upper, 9)
    assert band.cost(at) == approx(cost(at, *weights(found)), rel=1e-8)
    assert band.cost(np.array([-9.0, 9.0])) == approx(band.least_cost + gamma)


@pytest.mark.parametrize("process", [Process(-0.0032, 0.248, 0.05), Process(0.03, 0.12, 0.08)])
def test_agrees_with_discrete_dynamic_programming(process):
    spacing = 0.002
    found = peer_band(peer_problem(process, 1.27, spacing, 1.3), spacing, 1.3)
    assert ends(solve_band(process, 1.27)) == approx(found, abs=spacing)


def test_small_costs_give_the_fourth_root_rule():
    band = solve_band(Process(-0.0032, 0.25, 0.05), 1e-8)
    assert band.width / 2 == approx((12 * 0.25**2 * 1e-8) ** 0.25, rel=1e-5)
    assert gaps.mean_stay(band) == approx(math.sqrt(12e-8) / 0.25, rel=2e-5)


def test_a_pure_trend_gives_the_cube_root_rule():
    # With no shocks and no discounting, a sawtooth of height w costs w^2 / 24 + gamma mu / w.
    band = solve_band(Process(-0.5, 0.001, 0.001), 0.01)
    assert band.reset - band.lower == approx((12 * 0.01 * 0.5) ** (1 / 3), rel=1e-3)
    assert gaps.mean_stay(band) == approx((band.reset - band.lower) / 0.5, rel=1e-9)


@settings(max_examples=200)
@given(processes, powers(-13, 3.3))
def test_identities_hold_over_the_whole_range(process, gamma):
    band = solve_band(process, gamma)
    at, masses = gaps.households(band)
    rate, stay = process.discount_rate, gaps.mean_stay(band)
    assert band.lower < band.reset < band.upper
    assert masses.sum() == approx(1, rel=1e-9)
    assert rate * masses @ band.cost(at) / (masses @ at**2 / 2 + gamma / stay) == approx(
        1, rel=1e-9
    )
    assert rate * stay * masses @ band.discounted_moves(at) == approx(1, rel=1e-4)


@given(processes, powers(-6, 2), st.floats(0.5, 2))
def test_scaling_and_mirroring(process, gamma, k):
    band = solve_band(process, gamma)
    other = Process(-k * process.drift, k * process.volatility, process.discount_rate)
    image = solve_band(other, k**2 * gamma)
    assert -ends(image)[::-1] == approx(k * ends(band), abs=1e-9 * band.width)
    assert gaps.mean_stay(image) == approx(gaps.mean_stay(band), rel=1e-8)


@given(processes, powers(-6, 3))
def test_the_stay_rises_less_than_the_cost_so_revenue_has_no_peak(process, gamma):
    short, long = (gaps.mean_stay(solve_band(process, cost)) for cost in (gamma, 1.1 * gamma))
    assert 1 < long / short < 1.1


def test_discounted_moves_are_the_derivative_of_the_cost_in_gamma():
    process, at = Process(-0.02, 0.15, 0.05), np.array([-2, -0.4, 0.1, 0.5])
    low, middle, high = (solve_band(process, 1 + step) for step in (-1e-5, 0, 1e-5))
    assert middle.discounted_moves(at) == approx((high.cost(at) - low.cost(at)) / 2e-5, rel=1e-7)


@pytest.mark.parametrize("stay", [0.9, 17, 140, 146.5])
def test_of_two_volatilities_for_a_stay_the_larger_is_taken(stay):
    volatility = volatility_for_stay(stay, -0.0032, 0.05, 1.27)
    assert volatility > 0.024  # the top of the hump
    band = solve_band(Process(-0.0032, volatility, 0.05), 1.27)
    assert gaps.mean_stay(band) == approx(stay, rel=1e-11)


@pytest.mark.parametrize(("stay", "words"), [(200, "longest is 147 years"), (0.1, "shortest is")])
def test_a_stay_out_of_reach_is_refused_with_the_nearest(stay, words):
    with pytest.raises(SolverError, match=words):
        volatility_for_stay(stay, -0.0032, 0.05, 1.27)
