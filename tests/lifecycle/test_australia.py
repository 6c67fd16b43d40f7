"""The example against a separate implementation of the same model, at tolerances set by grids."""

from dataclasses import replace

import numpy as np
import pytest

from housingcli import api
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.setup import Prices
from tests.lifecycle.economies import australia, results

# Tolerance; then baseline and reform with the paper's parameters; then both refitted.
STEADY_STATES = {
    "house_price": (0.001, 1.180, 1.1817, 1.180, 1.1817),
    "rent": (0.001, 0.1710, 0.1734, 0.1601, 0.1629),
    "transfer": (0.001, 0.2612, 0.2621, 0.2589, 0.2599),
    "ownership_rate": (0.005, 0.708, 0.710, 0.672, 0.674),
    "landlord_rate": (0.005, 0.191, 0.158, 0.172, 0.140),
    "mortgaged_share": (0.025, 0.567, None, 0.535, None),
    "rent_to_wage": (0.005, 0.183, None, 0.144, None),
    "geared_share": (0.03, 0.32, 0.12, 0.41, 0.22),
    "mortgage_size": (0.02, 0.36, 0.36, 0.35, 0.35),
    "debt_to_income": (0.005, 0.144, 0.144, 0.127, 0.127),
    "investment_per_landlord": (0.03, 1.07, 1.27, 1.15, 1.38),
    "let_share": (0.005, 0.195, 0.191, 0.208, 0.202),
    "housing_stock": (0.005, 0.8851, 0.8876, 0.8066, 0.8090),
    "value_to_income": (0.03, 1.38, None, 1.38, None),
    "loan_to_income": (0.03, 0.39, None, 0.39, None),
    "loan_to_value": (0.03, 0.29, None, 0.29, None),
}
# Mean gain, winners; then median gain and winners by tenure.
GAINS = [
    (0.0023, 0.72, [-0.001, 0.003, 0.005], [0.17, 0.96, 0.93]),
    (0.0026, 0.76, [0.0, 0.003, 0.006], [0.32, 0.99, 0.95]),
]


@pytest.fixture(scope="module")
def specs():
    return api.solve("australia").calibrated, api.calibrate("australia").calibrated


@pytest.mark.parametrize("refit", [0, 1])
def test_steady_states(specs, refit):
    run = api.counterfactual(specs[refit], "no-negative-gearing")
    for key, (tolerance, *values) in STEADY_STATES.items():
        for side, value in zip(("baseline", "reform"), values[2 * refit :], strict=False):
            if value is not None:
                assert run.results[side][key] == pytest.approx(value, abs=tolerance), (side, key)
    # The levels' tolerance is wider than this effect, so it is held apart.
    assert run.results["change"]["ownership_rate"] == pytest.approx(0.002, abs=0.001)
    residuals = run.findings.diagnostics.residuals
    assert max(residuals[name] for name in ("rental_market", "housing_market", "budget")) < 1e-5
    assert residuals["resources"] < 1e-8
    assert run.warnings == []
    assert any("does not reproduce" in note for note in run.notes)


@pytest.mark.parametrize("refit", [0, 1])
def test_gains(specs, refit):
    run = api.welfare(specs[refit], "no-negative-gearing")
    mean, winners, medians, shares = GAINS[refit]
    assert run.results["welfare_gain"] == pytest.approx(mean, abs=0.001)
    assert run.results["winners_share"] == pytest.approx(winners, abs=0.04)
    assert run.tables["by_tenure"]["median_gain"] == pytest.approx(medians, abs=0.001)
    assert run.tables["by_tenure"]["winners_share"] == pytest.approx(shares, abs=0.05)


def test_refitted_parameters(specs):
    given = specs[1].parameters
    fitted = given.landlord_cost, given.discount_factor, given.ownership_premium
    assert [*fitted, given.consumption_share] == pytest.approx(
        [0.0223, 0.876, 1.564, 0.9], rel=5e-3
    )


def test_a_solution_inside_a_jump_in_saving_is_found():
    """At this duty, rental demand jumps past supply as one crowded state changes its saving."""
    spec = australia().with_tax(0.01)
    found = solve_equilibrium(spec)
    assert found.checks.evidence.residuals["rental_market"] < 1e-5
    sides = [replace(found.prices, rent=found.prices.rent + step) for step in (-1e-4, 1e-4)]
    low, high = (solve_households(spec, prices) for prices in sides)
    assert low.rented - low.total(distribution.LET) > 0 > high.rented - high.total(distribution.LET)


def test_most_lose_without_redistribution(specs):
    run = api.welfare(specs[0], "no-redistribution")
    assert run.results["welfare_gain"] == pytest.approx(-0.0023, abs=0.001)
    assert run.results["winners_share"] == pytest.approx(0.25, abs=0.04)


@pytest.mark.parametrize(
    ("reform", "price"), [("fixed-supply", 1.1861), ("elastic-supply", 1.1807)]
)
def test_supply_elasticities(specs, reform, price):
    found = api.counterfactual(specs[0], reform).results
    assert found["reform"]["house_price"] == pytest.approx(price, abs=0.001)


@pytest.mark.parametrize(
    ("reading", "owners", "landlords", "rent"),
    [("option", 0.673, 0.164, 0.171), ("blind", 0.263, 0, 0.284), ("all", 0.174, 0, 0.366)],
)
def test_readings_of_the_price_shock(reading, owners, landlords, rent):
    spec = australia().changed(parameters={"price_shock_reading": reading})
    fixed = results(solve_households(spec, Prices(1.18, 0.164, 0.229, 0.0)))
    shares = np.array([fixed["ownership_rate"], fixed["landlord_rate"]])
    assert shares == pytest.approx([owners, landlords], abs=0.005)
    cleared = results(solve_equilibrium(spec).households)
    assert cleared["rent"] == pytest.approx(rent, abs=0.001)
    assert (cleared["windfall"] > 0.14) == (reading == "option")
