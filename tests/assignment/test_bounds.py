"""A fitted `shock_sd` that ends on its bound gets a warning."""

import pytest

import housingcli
from housingcli.models.assignment.calibration.problem import LEAST_FITTED_SHOCK_SD


def calibrated(trade_share, **parameters):
    """Incomes fall a little with the house's value, which only a strong drift can explain."""
    spec = {
        "model": "assignment",
        "economy": {
            "value": [100_000 + 30_000 * k for k in range(11)],
            "income": [50_000 - 500 * k for k in range(11)],
        },
        "parameters": parameters,
        "policy": {"transaction_tax": 0.02},
        "calibration": {"targets": {"trade_share": trade_share}},
    }
    return housingcli.calibrate(spec)


def warns(result):
    return any("shock_sd is" in warning and "bound" in warning for warning in result.warnings)


def test_a_shock_that_is_fitted_to_its_bound_gets_a_warning():
    result = calibrated(0.5)
    assert result.results["shock_sd"] == pytest.approx(LEAST_FITTED_SHOCK_SD, rel=1e-3)
    assert warns(result)


def test_a_shock_inside_its_bounds_gets_none():
    result = calibrated(0.3)
    assert result.results["shock_sd"] > 2 * LEAST_FITTED_SHOCK_SD
    assert not warns(result)
