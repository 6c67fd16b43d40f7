"""`calibration.economy`, and the causes that are given when a market does not work."""

from functools import cache

import pytest
from pytest import approx

import housingcli
from benchmarks.search_economies import outcome_of, plausible_specs
from housingcli.errors import InputError, SolverError
from tests.search.finland import finland

NAMES = (
    *("price_to_income", "days_on_market", "turnover", "ownership_rate"),
    *("interest_rate", "rental_yield", "loan_to_value"),
)
UK = (6.5, 117, 0.045, 0.65, 0.02, 0.045, 0.9), 0.025
US = (4.5, 60, 0.055, 0.65, 0.025, 0.06, 0.95), 0.005
LOW_INTEREST_HIGH_TAX = (4.7, 45, 0.05, 0.65, 0.013, 0.042, 0.92), 0.05
ECONOMY = "calibration.economy."


def spec_of(economy, points=70):
    targets, tax = economy
    return {
        "model": "search",
        "policy": {"transaction_tax": tax},
        "calibration": {"economy": dict(zip(NAMES, targets, strict=True))},
        "solver": {"points": points},
    }


@cache
def fitted(economy, points=70):
    return housingcli.calibrate(spec_of(economy, points))


def largest_miss(result):
    return max(map(abs, result.tables["economy"]["miss"]))


@pytest.mark.parametrize(
    ("economy", "closed_form", "solved"),
    [
        (UK, (0.021839, 0.011760, 0.99407, 0.1675), (0.2052, 0.441, 0.965, 5.31)),
        (US, (0.026244, 0.014131, 0.98391, 0.1596), (0.1858, 0.731, 0.811, 1.95)),
    ],
)
def test_the_fit_agrees_with_a_separate_implementation(economy, closed_form, solved):
    result = fitted(economy, 200)
    keys = ("switch_to_owning", "switch_to_renting", "discount_factor", "renting_disutility")
    assert [result.results[key] for key in keys] == approx(closed_form, rel=4e-4)
    within = {"maintenance": 1e-3, "match_efficiency": 0.01, "match_success": 0.015}
    within["renter_wealth"] = 0.05
    for (key, tolerance), value in zip(within.items(), solved, strict=True):
        assert result.results[key] == approx(value, abs=tolerance), key
    assert largest_miss(result) < 1e-4 and result.warnings == []


def test_finlands_targets_recover_the_papers_parameters():
    targets = (3.65, 0.61 * 365.25 / 4, 0.097, 0.5, 1.01**4 - 1, 0.22 / 3.65, 0.95), 0.016
    incomes = {"income_levels": [0.25, 1], "income_probabilities": [0.08, 0.92]}
    results = housingcli.calibrate(spec_of(targets, 100) | {"parameters": incomes}).results
    # The tolerances are the rounding of the printed values.
    assert results["discount_factor"] == approx(0.98, abs=0.005)
    assert results["maintenance"] == approx(0.11, abs=0.005)
    assert results["match_efficiency"] == approx(0.8, abs=0.05)
    assert results["switch_to_owning"] == approx(0.025, abs=0.0005)


def test_the_plain_solver_finds_the_same_baseline_and_reform():
    complete = fitted(US).calibrated
    held = housingcli.counterfactual(complete, tax=0.015).results
    plain = housingcli.counterfactual(complete, tax=0.015, overrides={ECONOMY[:-1]: None}).results
    for side in ("baseline", "reform"):
        for key in ("mean_price", "time_on_market", "renter_wealth"):
            assert held[side][key] == approx(plain[side][key], rel=1e-4)
    assert held["baseline"]["mean_price"] == approx(18, rel=1e-5)


def test_low_interest_with_a_high_tax_is_solved_in_few_sweeps():
    result = fitted(LOW_INTEREST_HIGH_TAX)
    assert largest_miss(result) < 1e-4
    assert result.findings.diagnostics.iterations < 400


def test_seeded_economies_are_fitted():
    assert [outcome_of(spec).status for spec in plausible_specs(3, 100)] == 3 * ["fitted"]


def test_every_result_gives_the_upkeep_and_says_that_tax_effects_are_not_identified():
    assert fitted(UK, 200).results["yearly_upkeep"] == approx(4 * 0.2052 / 26, abs=2e-4)
    for spec in (spec_of(US), fitted(US).calibrated):
        notes = " ".join(housingcli.solve(spec).summary()["notes"])
        assert "upkeep of 4.1% of the price" in notes and "do not identify the effect" in notes


def test_variants_meet_the_same_targets_and_differ_on_a_tax():
    complete = fitted(US).calibrated
    waits = []
    for variant in complete.variants()[:4]:
        results = housingcli.counterfactual(complete, tax=0.01, overrides=variant.edits).results
        assert results["baseline"]["mean_price"] == approx(18, rel=1e-4)
        assert results["baseline"]["time_on_market"] == approx(60 / 91.3125, rel=1e-4)
        waits.append(results["change"]["time_on_market"])
    patient, impatient, small_surplus, large_surplus = waits
    assert patient < impatient / 2 and 0 < large_surplus < small_surplus


@pytest.mark.parametrize(
    "edits",
    [
        {"parameters.maintenance": 0.19},
        {"parameters.renting_disutility": 0.2},
        {"parameters.wage": 1.1, "parameters.risk_aversion": 3, "policy.owner_tax": 0.01},
        {"calibration.targets.match_success": 0.9},
    ],
)
def test_what_is_stated_is_kept_and_the_targets_are_still_met(edits):
    result = housingcli.calibrate(spec_of(US), overrides=edits)
    assert largest_miss(result) < 1e-4
    for key, value in edits.items():
        section, name = key.split(".", 1)
        if section == "parameters":
            assert getattr(result.calibrated.parameters, name) == value


def test_stated_parameters_that_defeat_a_target_get_a_warning():
    result = housingcli.solve(spec_of(US), overrides={"parameters.match_efficiency": 0.5})
    assert any("misses days_on_market" in warning for warning in result.warnings)
    result = housingcli.solve(fitted(US).calibrated, overrides={ECONOMY + "loan_to_value": 0.9})
    assert any("disagrees with borrowing_limit" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"parameters.maintenance": 0.13}, "2.00% of the price a year.* cheaper than renting"),
        ({"parameters.renting_disutility": 0.04}, "as the transaction tax takes"),
        ({ECONOMY + "rental_yield": 0.01, ECONOMY + "interest_rate": 0.05}, "without a subsidy"),
        ({ECONOMY + "rental_yield": 0.09}, "poorest renter"),
        ({ECONOMY + "rental_yield": 0.075}, "poorest owner"),
        ({ECONOMY + "rental_yield": 0.16}, "rent of 104% of mean income"),
        ({"parameters.switch_to_owning": 0.03}, "already fixes it at 0.02183"),
        ({ECONOMY + "ownership_rate": 0.95, ECONOMY + "turnover": 0.2}, "too few to buy"),
        ({"parameters.discount_factor": 0.97}, "too few renters have saved the down payment"),
        ({"parameters.maintenance": 0.2, "parameters.renting_disutility": 0.2}, "both stated"),
        (
            {
                ECONOMY + "loan_to_value": 0.7,
                "parameters.discount_factor": 0.98,
                "parameters.renting_disutility": 0.7,
            },
            "poorer renters never save",
        ),
        ({"calibration.targets.renter_wealth": 1}, "was not met together.* the nearest is 4"),
        ({"calibration.targets.mean_price": 20}, "room for one more target"),
        ({"calibration.free": ["rent"]}, "cannot be used with calibration.economy"),
        ({ECONOMY + "turnovr": 0.1}, r"economy\.turnovr: .*Did you mean 'turnover'"),
        ({"parameters.income_levels": [1]}, r"parameters\.income_probabilities: has 2 entries"),
    ],
)
def test_targets_that_cannot_be_met_are_refused_with_the_cause(edits, cause):
    with pytest.raises(InputError, match=cause):
        housingcli.calibrate(spec_of(UK), overrides=edits)


def test_a_fit_that_a_fresh_solution_would_not_find_again_is_refused():
    with pytest.raises(SolverError, match="also have an equilibrium with a price of"):
        housingcli.solve(spec_of(UK), overrides={ECONOMY + "interest_rate": 0})


@pytest.mark.parametrize(
    ("changes", "cause", "remedy"),
    [
        ({"interest_rate": 0.005}, "owners keep their houses", {"maintenance": 0.179}),
        ({"interest_rate": 0.005}, "do not save the gap", {"borrowing_limit": 19, "wage": 1.1}),
        (
            {"policy": {"transaction_tax": 0.14}},
            "tax takes the gain",
            {"policy": {"transaction_tax": 0.05}},
        ),
    ],
)
def test_a_frozen_market_names_a_cause_whose_remedy_works(changes, cause, remedy):
    (warning,) = housingcli.solve(finland(60, **changes)).warnings
    assert cause in warning
    assert not housingcli.solve(finland(60, **changes | remedy)).results["frozen"]


def test_a_calibration_that_starts_frozen_says_why():
    with pytest.raises(SolverError, match="owners keep their houses") as caught:
        housingcli.calibrate(finland(60, interest_rate=0.005))
    assert "starting values" not in str(caught.value)


def test_more_houses_than_would_be_owners_get_a_warning_whose_remedy_works():
    (warning,) = housingcli.solve(finland(owner_share=0.55)).warnings
    assert "Sellers always outnumber buyers" in warning and "1.222 times" in warning
    balanced = housingcli.solve(finland(owner_share=0.55, switch_to_owning=0.025 * 1.222))
    assert balanced.warnings == [] and balanced.results["time_on_market"] < 1
