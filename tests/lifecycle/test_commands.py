"""Equilibrium, reforms, gains, the revenue curve and refusals, on the small economy."""

from dataclasses import replace

import numpy as np
import pytest

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle.commands import tax_response
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.models.lifecycle.solver.welfare import compare_welfare, entrant_gain
from housingcli.numerics.fifths import fifth_shares
from tests.lifecycle.economies import PRICES, results, small, with_reform


@pytest.fixture(scope="module")
def spec():
    return api.solve(small()).calibrated


def test_a_reform_that_changes_nothing_has_no_effect(spec):
    same = with_reform(spec, policy={"negative_gearing": True})
    assert set(api.counterfactual(*same).results["change"].values()) == {0}
    gains = api.welfare(*same).results
    assert gains["welfare_gain"] == gains["lifetime_gain"] == gains["winners_share"] == 0


@pytest.mark.parametrize("rent", [0.01, 0.1, 0.6])
def test_the_equilibrium_is_found_from_afar(spec, rent):
    found = solve_equilibrium(spec.changed(solver={"start_rent": rent, "start_transfer": 0}))
    assert found.prices.rent == pytest.approx(spec.solver.start_rent, rel=1e-4)
    assert found.prices.price == pytest.approx(1.18, rel=1e-4)


@pytest.mark.parametrize(("reform", "elasticity"), [("fixed-supply", 0), ("elastic-supply", 6)])
def test_the_stock_stays_on_the_supply_curve(spec, reform, elasticity):
    found = api.counterfactual(spec, reform).results["reform"]
    supply = spec.parameters.housing_stock * (found["house_price"] / 1.18) ** elasticity
    assert found["housing_stock"] == pytest.approx(supply, rel=1e-5)


def test_without_redistribution_the_government_keeps_the_revenue(spec):
    found = api.counterfactual(spec, "no-redistribution").results
    assert found["change"]["transfer"] == 0
    assert found["reform"]["spending"] == pytest.approx(found["change"]["revenue"], abs=1e-5)


def test_the_land_tax_is_revenue_neutral_and_warns_of_the_windfall(spec):
    run = api.counterfactual(spec, "land-tax")
    old, new = run.results["baseline"], run.results["reform"]
    assert old["revenue"] == pytest.approx(old["income_tax"] + old["estates"] + old["stamp_duty"])
    assert new["revenue"] == pytest.approx(old["revenue"], abs=2e-5)
    paid = 5 * new["land_tax"] * new["house_price"] * new["housing_stock"]
    assert new["stamp_duty"] == 0 < new["land_tax_revenue"] == pytest.approx(paid)
    assert any("windfall" in warning for warning in run.warnings)
    assert not any("is lost" in warning for warning in run.warnings)


def test_a_change_in_a_lost_duty_says_so(spec):
    assert any("is lost" in warning for warning in api.welfare(spec, tax=0.02).warnings)


def test_both_equivalents_are_the_rise_in_consumption_at_the_last_age():
    """Without borrowing, the oldest renters of the one home they can afford consume their cash."""
    spec = small({"downpayment": 1, "house_sizes": [500, 1000], "rental_sizes": [0.2]})
    impatient = {"taste_shock": 1e-7, "discount_factor": 0.3}
    spec = spec.changed(parameters=impatient, solver={"cash_nodes": 10_000})
    old = solve_households(spec, PRICES)
    gains = compare_welfare(old, solve_households(spec, replace(PRICES, transfer=0.27)))
    poorest = np.flatnonzero((gains.age == 4) & (gains.state == 0))[0]
    earnings = old.problem.population.earnings[4, 0]
    assert earnings < spec.policy.income_tax.thresholds[0]
    assert old.people.mass[4, 0, 0, spec.solver.debt_nodes] > 0
    rise = 0.01 / (earnings + PRICES.transfer - 0.2 * PRICES.rent)
    assert [gains.period[poorest], gains.lifetime[poorest]] == pytest.approx([rise] * 2, rel=1e-3)


def test_a_windfall_too_large_for_one_period_is_counted_apart():
    old, new = (solve_households(small(), replace(PRICES, transfer=f)) for f in (0.26, 0.6))
    gains = compare_welfare(old, new)
    assert gains.share(np.isinf(gains.period)) > 0.05
    assert gains.of().winners == pytest.approx(1)
    assert 0 < entrant_gain(old, new) < gains.of().period.mean < np.inf


def test_groups_add_up_to_the_whole(spec):
    run = api.welfare(spec, "no-negative-gearing")
    for name in ("tenure", "age", "income", "age_income", "tenure_income", "tenure_age"):
        table = run.tables[f"by_{name}"]
        mass, gain = (np.array(table[key], dtype=float) for key in ("households", "mean_gain"))
        assert np.nansum(mass * gain) == pytest.approx(run.results["welfare_gain"], abs=1e-8)
    assert run.tables["by_income"]["households"] == pytest.approx([0.2] * 5)


def test_equal_incomes_are_split_alike_between_quintiles():
    shares = fifth_shares(np.array([2.0, 1.0, 2.0]), np.array([0.6, 0.1, 0.3]))
    assert shares[:, 1] == pytest.approx([1, 0, 0, 0, 0])
    assert shares[:, 0] == pytest.approx(np.array([1, 2, 2, 2, 2]) / 9)
    assert np.array_equal(shares[:, 0], shares[:, 2])


def test_calibration_recovers_known_parameters():
    truth = {"discount_factor": 0.85, "consumption_share": 0.86}
    moments = results(solve_equilibrium(small(truth)).households)
    targets = {key: moments[key] for key in ("debt_to_income", "rent_to_wage")}
    fitted = api.calibrate(small().changed(calibration={"free": list(truth), "targets": targets}))
    assert {key: fitted.results[key] for key in truth} == pytest.approx(truth, abs=1e-3)


def test_a_saved_calibration_gives_identical_results(tmp_path):
    run = api.calibrate(small().changed(calibration={"free": []}))
    run.save(tmp_path)
    assert api.welfare(tmp_path / "calibrated.yaml").results == api.welfare(run.calibrated).results


def test_the_revenue_curve_and_its_peak(spec):
    run = api.laffer(spec, "0:0.16:0.04")
    table, peak = run.tables["laffer"], run.results["peak_tax"]
    assert table["revenue"][0] == 0 == table["welfare_cost"][0]
    assert 0.08 < peak < 0.16
    assert run.results["peak_revenue"] >= max(table["revenue"])
    rebated = spec.changed(policy={"rebate_transaction_tax": True})
    alone = api.solve(rebated.with_tax(0.08)).results
    assert table["revenue"][2] == pytest.approx(alone["stamp_duty"], rel=1e-4)
    assert any("windfall" in warning for warning in run.warnings)
    assert api.laffer(spec, "0:0.02").results["peak_tax"] is None


def test_tax_response(spec):
    response = tax_response(spec, 0.01)
    assert response.price_change < 0 < response.revenue_change < 0.01 / 0.0375
    assert "revenue_change" in tax_response(spec.with_tax(0), 0.01).absent


def test_the_commands_have_the_papers_figures(spec):
    runs = [api.counterfactual(spec), api.welfare(spec), api.laffer(spec, [0.02, 0.04])]
    drawn = {figure.name for run in runs for figure in run.figures}
    assert drawn >= {"tenure", "housing_by_income", "investment_by_age", "gains", "laffer"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"solver": {"max_savings": 0.3}}, "top of the savings grid"),
        ({"parameters": {"house_sizes": [0.6, 1.0]}}, "largest house"),
        ({"parameters": {"house_sizes": [1, 3, 5]}}, "smallest house"),
        ({"parameters": {"income_persistence": 0.97, "income_shock_sd": 0.15}}, "income_states"),
    ],
)
def test_a_grid_that_is_too_narrow_warns(changes, words):
    assert any(words in warning for warning in api.solve(small(**changes)).warnings)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("parameters.price_shock_probabilities", [0.3, 0.6, 0.04], "sum to 0.94"),
        ("parameters.price_shock_probabilities", [0.4, 0.6], "has 2 entries"),
        ("parameters.income_profile", [1, 2], "equally long"),
        ("parameters.survival", [0.9] * 14, "last entry must be 0"),
        ("parameters.house_sizes", [1, 3, 2], "rising order"),
        ("parameters.rental_sizes", [0.9], "below the smallest"),
        ("parameters.income_persistence", None, "give a panel"),
        ("policy.income_tax.thresholds", [0.2, 0.1, 1, 2], "rising order"),
        ("policy.income_tax.rates", [0.2], "equally long"),
        ("solver.cash_nodes", 10_000, "largest that can be solved"),
    ],
)
def test_bad_specs_are_refused_by_key(key, value, words):
    with pytest.raises(InputError, match=words) as refusal:
        api.solve("australia", overrides={key: value})
    assert key in str(refusal.value)


@pytest.mark.parametrize("downpayment", [0.2, 1])
def test_a_rental_market_without_landlords_cannot_clear(downpayment):
    with pytest.raises(SolverError, match=r"rental market does not clear.*landlord_cost"):
        api.solve(small({"landlord_cost": 100, "downpayment": downpayment}))


def test_gains_need_the_same_preferences(spec):
    with pytest.raises(InputError, match="same households"):
        api.welfare(*with_reform(spec, parameters={"discount_factor": 0.9}))
