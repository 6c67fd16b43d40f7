import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import norm

from housingcli.models.inaction.equations import Process
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import solve_band
from housingcli.models.inaction.solver.durations import density_by_tenure, stay_density
from tests.inaction.synthetic import simulate_households

# From no drift to one that dwarfs the shocks, so that both series for the durations are used.
CASES = [(-0.0032, 0.248), (0.0, 0.25), (1e-10, 0.25), (0.03, 0.1), (0.04, 0.06), (-0.05, 0.005)]


def band_of(drift=-0.0032, volatility=0.248):
    return solve_band(Process(drift, volatility, 0.05), 1.27)


def test_reference_values():
    band = band_of()
    assert band.least_cost == approx(2.9040333, abs=1e-7)
    assert stay_density(band, np.array([5.0, 17.0])) == approx([0.0536805, 0.0269194], abs=1e-7)
    logs = gaps.noisy_log_density(band, 0.3, np.array([0.0, -3.0, 10.0]))
    assert logs == approx([-0.289451, -27.803300, -456.083975], abs=1e-6)
    years, weights = gaps.gauss_nodes(np.linspace(0, 600, 601))
    mean_tenure = weights @ (years**2 * stay_density(band, years)) / (2 * gaps.mean_stay(band))
    assert mean_tenure == approx(14.1757, abs=1e-4)


@pytest.mark.parametrize("drift", [0.0, 1e-10])
def test_without_drift_the_density_is_a_triangle(drift):
    band, at = band_of(drift, 0.25), np.linspace(-1.2, 1.2, 13)
    top = band.upper
    assert gaps.density(band, at) == approx(np.maximum(top - abs(at), 0) / top**2, abs=1e-8)
    nodes, masses = gaps.households(band)
    assert masses @ nodes**2 == approx(top**2 / 6)
    assert gaps.mean_stay(band) == approx(top**2 / 0.25**2)
    assert gaps.quantiles(band, np.array([0.125, 0.5])) == approx([-top / 2, 0], abs=1e-6)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("noise", [0.02, 0.4])
def test_noisy_density_against_adaptive_quadrature(case, noise):
    band = band_of(*case)
    measured = np.array([band.lower - 3 * noise, 0.1, band.reset + 4 * noise])

    def integrand(u, x):
        return gaps.density(band, np.array([u]))[0] * np.exp(-0.5 * ((x - u) / noise) ** 2)

    breaks = [band.lower + 0.01, band.reset, band.reset + 0.01]
    slow = [
        quad(integrand, band.lower, band.upper, (x,), points=breaks, epsabs=0, limit=200)[0]
        for x in measured
    ]
    expected = np.log(np.array(slow) * norm.pdf(0, scale=noise))
    assert gaps.noisy_log_density(band, noise, measured) == approx(expected, abs=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_stays_have_mass_one_and_the_stated_mean(case):
    band = band_of(*case)
    years, weights = gaps.gauss_nodes(np.linspace(0, 800, 3201))
    masses = weights * stay_density(band, years)
    assert masses.sum() == approx(1, abs=1e-9)
    assert masses @ years == approx(gaps.mean_stay(band), rel=1e-8)


@pytest.mark.parametrize("case", CASES)
def test_tenure_has_the_density_of_unfinished_stays(case):
    band, starts = band_of(*case), np.array([0, 0.5, 2, 10, 18, 30, 90.0])
    at, weights = gaps.gauss_nodes(gaps.panel_edges(band, 0.01))
    joint = density_by_tenure(band, at, starts)
    years, widths = gaps.gauss_nodes(np.linspace(0, 800, 3201))
    stays = widths * stay_density(band, years)
    longer = [stays @ np.maximum(years - start, 0) / gaps.mean_stay(band) for start in starts]
    assert weights @ joint == approx(-np.diff([*longer, 0]), abs=1e-7)
    assert joint.sum(axis=1) == approx(gaps.density(band, at), abs=1e-9)


@pytest.mark.parametrize("case", [(-0.0032, 0.248), (0.04, 0.09)])
def test_joint_distribution_against_simulated_households(case):
    band, size = band_of(*case), 20_000
    simulated, years = simulate_households(band, size, np.random.default_rng(1), years=150)
    starts, edges = np.array([0, 3, 10, 25.0]), np.sort([band.lower, -0.4, band.reset, 0.4, 2])
    counts = np.histogram2d(simulated, years, [edges, [*starts, 999]])[0]
    at, weights = gaps.gauss_nodes(np.minimum(edges, band.upper))
    expected = size * (weights[:, None] * density_by_tenure(band, at, starts)).reshape(
        4, -1, 4
    ).sum(1)
    assert np.abs((counts - expected) / np.sqrt(expected + 1)).max() < 4
