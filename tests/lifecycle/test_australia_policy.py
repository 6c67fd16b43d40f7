"""The example for policy against a separate implementation, at tolerances set by doubled grids."""

import numpy as np
import pytest

from housingcli import api
from housingcli.run.loader import load_spec
from tests.lifecycle.economies import australia, australia_policy

PRICE, RENT, POINTS, TURNOVER = 0.1, 0.3, 0.4, 0.1
# Price and rent in %, owners and landlords in points, and turnover in % a year.
STEADY_STATES = {
    "no-negative-gearing": (-1.05, 7.4, 3.8, -2.7, 5.1),
    "losses-against-gains": (-0.46, 1.4, 1.4, -1.8, 5.1),
    "land-tax": (0.58, 0.6, -0.5, 0.3, 7.1),
    "first-time-relief": (0.21, 0.0, 1.1, -0.5, 5.05),
    "investor-surcharge": (0.20, 3.63, 1.5, -0.8, 4.91),
}
# The tolerance, then the years 0, 5, 15 and 35.
PATHS = {
    "no-negative-gearing": {
        "house_price": (0.15, -3.20, -2.28, -1.54, -1.15),
        "rent": (0.3, 3.53, 4.79, 6.16, 7.09),
        "transfer": (0.1, 0.28, 0.42, 1.07, 1.48),
        "housing_stock": (0.2, -0.66, -1.06, -1.50, -1.84),
        "ownership_rate": (0.4, 3.8, 4.0, 3.9, 3.9),
        "landlord_rate": (0.4, -3.2, -3.2, -3.0, -2.8),
        "entrant_gain": (0.03, 0.39, 0.37, 0.37, 0.37),
    },
    "land-tax-phased": {
        "house_price": (0.15, -0.19, 0.13, 0.84, 0.74),
        "rent": (0.3, 0.82, 1.37, 1.92, 1.10),
        "yearly_turnover": (0.1, 5.23, 5.84, 7.52, 7.11),
    },
}
# Mean lifetime gain in %, and winners: all, renters, occupiers, landlords, and those over 65.
GAINS = {
    "no-negative-gearing": ([-0.10, 0.26, -0.10, -0.86, -0.85], [0.59, 0.73, 0.62, 0.19, 0.02]),
    "land-tax-phased": ([-0.08, -0.03, -0.13, -0.06, -0.06], [0.20, 0.28, 0.05, 0.46, 0.15]),
}


@pytest.fixture(scope="module")
def baseline():
    return api.solve("australia-policy")


def in_percent(key, values, baseline):
    values = np.array(values)
    if key in ("entrant_gain", "yearly_turnover"):
        return 100 * values
    return 100 * (values - baseline[key]) / (1 if key.endswith("_rate") else baseline[key])


def test_the_stated_parameters_meet_the_targets_and_nothing_is_fitted_again(baseline):
    found = baseline.results
    for key, target in australia_policy().calibration.targets.items():
        if target.weight:
            assert found[key] == pytest.approx(target.value, rel=2e-4), key
    assert [found["house_price"], found["windfall"]] == pytest.approx([1.18, 0], abs=1e-5)
    assert baseline.calibrated == australia_policy()
    assert baseline.warnings == []
    assert found["yearly_rent"] == pytest.approx(found["rent"] * 347_800 / 5)


@pytest.mark.parametrize("reform", STEADY_STATES)
def test_steady_states(reform, baseline):
    run = api.counterfactual("australia-policy", reform)
    keys = ("house_price", "rent", "ownership_rate", "landlord_rate", "yearly_turnover")
    tolerances = (PRICE, RENT, POINTS, POINTS, TURNOVER)
    for key, value, tolerance in zip(keys, STEADY_STATES[reform], tolerances, strict=True):
        found = in_percent(key, run.results["reform"][key], baseline.results)
        assert found == pytest.approx(value, abs=tolerance), key
    assert run.warnings == []
    assert any("compares steady states" in note for note in run.notes)


@pytest.mark.parametrize("reform", PATHS)
def test_paths_and_the_gains_of_those_alive(reform, baseline):
    run = api.welfare("australia-policy", reform, path=True)
    path, results = run.tables["path"], run.results
    assert path["year"][:2] == [0, 5]
    for key, (tolerance, *values) in PATHS[reform].items():
        found = in_percent(key, path[key], baseline.results)[[0, 1, 3, 7]]
        assert found == pytest.approx(values, abs=tolerance), key
    by_tenure, by_age = run.tables["by_tenure"], run.tables["by_age"]
    means = [results["lifetime_gain"], *by_tenure["mean_lifetime_gain"]]
    winners = [results["winners_share"], *by_tenure["winners_share"], by_age["winners_share"][-1]]
    means.append(by_age["mean_lifetime_gain"][-1])
    assert 100 * np.array(means) == pytest.approx(GAINS[reform][0], abs=0.04)
    assert winners == pytest.approx(GAINS[reform][1], abs=0.06)
    assert path["entrant_gain"][-1] == pytest.approx(results["final_entrant_gain"], abs=1e-5)
    assert run.findings.diagnostics.residuals["resources"] < 1e-10
    assert run.warnings == []


def test_without_growth_ending_gearing_lowers_no_price():
    (variant,) = (v for v in australia_policy().variants() if v.label == "0.0% a year")
    found = api.counterfactual("australia-policy", overrides=variant.edits).results
    old, new = found["baseline"], found["reform"]
    assert old["landlord_rate"] == pytest.approx(0.172, rel=1e-3)
    assert old["geared_share"] == pytest.approx(0.21, abs=0.03)
    assert in_percent("house_price", new["house_price"], old) == pytest.approx(0.1, abs=0.05)
    assert in_percent("rent", new["rent"], old) == pytest.approx(1.4, abs=RENT)


@pytest.mark.parametrize("spec", [australia, australia_policy])
def test_every_variant_is_another_valid_spec(spec):
    variants = spec().variants()
    edited = [load_spec(spec(), variant.edits).spec for variant in variants]
    assert 5 <= len(variants) <= 8
    assert all(other != spec() for other in edited)
