"""A calibration with high growth against a separate implementation of the same model.

The tolerances were set by doubling the grids.
"""

import numpy as np
import pytest

from housingcli import api
from tests.lifecycle.economies import high_growth, in_percent

PRICE, RENT, POINTS, TURNOVER = 0.1, 0.3, 0.4, 0.1
# Price and rent in %, owners and landlords in points, and turnover in % a year.
STEADY_STATES = {
    "no-negative-gearing": (-1.05, 7.4, 3.8, -2.7, 5.1),
    "losses-against-gains": (-0.46, 1.4, 1.4, -1.8, 5.1),
    "land-tax": (0.58, 0.6, -0.5, 0.3, 7.1),
    "first-time-relief": (0.21, 0.0, 1.1, -0.5, 5.05),
    "investor-surcharge": (0.20, 3.63, 1.5, -0.8, 4.91),
}
# Ending negative gearing: the tolerance, then the years 0, 5, 15 and 35.
PATH = {
    "house_price": (0.15, -3.20, -2.28, -1.54, -1.15),
    "rent": (0.3, 3.53, 4.79, 6.16, 7.09),
    "transfer": (0.1, 0.28, 0.42, 1.07, 1.48),
    "housing_stock": (0.2, -0.66, -1.06, -1.50, -1.84),
    "ownership_rate": (0.4, 3.8, 4.0, 3.9, 3.9),
    "landlord_rate": (0.4, -3.2, -3.2, -3.0, -2.8),
    "entrant_gain": (0.03, 0.39, 0.37, 0.37, 0.37),
}
# Mean lifetime gain in %, and winners: all, renters, occupiers, landlords, and those over 65.
GAINS, WINNERS = [-0.10, 0.26, -0.10, -0.86, -0.85], [0.59, 0.73, 0.62, 0.19, 0.02]


@pytest.fixture(scope="module")
def baseline():
    return api.solve(high_growth())


@pytest.mark.parametrize("reform", STEADY_STATES)
def test_steady_states(reform, baseline):
    run = api.counterfactual(high_growth(), reform)
    keys = ("house_price", "rent", "ownership_rate", "landlord_rate", "yearly_turnover")
    tolerances = (PRICE, RENT, POINTS, POINTS, TURNOVER)
    for key, value, tolerance in zip(keys, STEADY_STATES[reform], tolerances, strict=True):
        found = in_percent(key, run.results["reform"][key], baseline.results)
        assert found == pytest.approx(value, abs=tolerance), key
    assert [warning[:34] for warning in run.warnings] == ["Most owners own the smallest house"]
    assert "compares two long runs" in run.findings.answer


def test_a_path_and_the_gains_of_those_alive(baseline):
    run = api.welfare(high_growth(), "no-negative-gearing", path=True)
    path, results = run.tables["path"], run.results
    assert path["year"][:2] == [0, 5]
    for key, (tolerance, *values) in PATH.items():
        found = in_percent(key, path[key], baseline.results)[[0, 1, 3, 7]]
        assert found == pytest.approx(values, abs=tolerance), key
    by_tenure, by_age = run.tables["by_tenure"], run.tables["by_age"]
    means = [results["lifetime_gain"], *by_tenure["mean_lifetime_gain"]]
    winners = [results["winners_share"], *by_tenure["winners_share"], by_age["winners_share"][-1]]
    means.append(by_age["mean_lifetime_gain"][-1])
    assert 100 * np.array(means) == pytest.approx(GAINS, abs=0.04)
    assert winners == pytest.approx(WINNERS, abs=0.06)
    assert path["entrant_gain"][-1] == pytest.approx(results["final_entrant_gain"], abs=1e-5)
    assert run.findings.diagnostics.residuals["resources"] < 1e-10
    assert [warning[:34] for warning in run.warnings] == ["Most owners own the smallest house"]
