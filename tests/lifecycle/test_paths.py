"""Transitions, on the small economy."""

import numpy as np
import pytest

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle.solver import path as paths
from tests.lifecycle.economies import small, small_policy, with_reform

NO_GEARING = {"policy": {"negative_gearing": False}}
NO_DUTY = {"policy": {"transaction_tax": 0}}


@pytest.fixture(scope="module")
def spec():
    """With so few ages and houses, demand is smooth only if tastes vary more."""
    return api.solve(small_policy({"taste_shock": 0.01})).calibrated


@pytest.fixture(scope="module")
def ending_gearing(spec):
    return api.counterfactual(*with_reform(spec, **NO_GEARING), path=True)


def follow(spec, **reform):
    run = api.counterfactual(*with_reform(spec, **reform), path=True)
    residuals = run.findings.diagnostics.residuals
    assert max(residuals["resources"], residuals["mass"]) < 1e-10
    assert max(residuals.values()) <= paths.TOLERANCE
    return run.results["baseline"], {
        k: np.array(v) for k, v in run.tables["path"].to_dict().items()
    }


@pytest.mark.parametrize("grandfather", [False, True])
def test_no_reform_gives_a_flat_path_and_no_gains(spec, grandfather):
    same = with_reform(spec, policy={"negative_gearing": True}, timing={"grandfather": grandfather})
    run = api.welfare(*same, path=True)
    path = run.tables["path"]
    for key, value in api.solve(spec).results.items():
        assert path[key] == pytest.approx([value] * len(path), rel=1e-5, abs=1e-9), key
    assert run.findings.diagnostics.residuals["rental_market"] < 1e-5
    assert [run.results["lifetime_gain"], *path["entrant_gain"]] == pytest.approx(
        [0] * 31, abs=1e-12
    )
    assert run.results["winners_share"] == 0
    assert (path["grandfathered_rate"][0] > 0.01) == grandfather


def test_the_path_ends_in_the_new_steady_state_and_the_stock_follows_building(ending_gearing):
    path, results = ending_gearing.tables["path"], ending_gearing.results
    for key in ("house_price", "rent", "transfer", "housing_stock", "ownership_rate"):
        assert path[key][-1] == pytest.approx(results["reform"][key], rel=2e-4)
    old = results["baseline"]["housing_stock"]
    stock = np.array([old, *path["housing_stock"]])
    built = 0.104 * old * (np.array(path["house_price"]) / 1.18) ** 2
    assert stock[1:] == pytest.approx(0.896 * stock[:-1] + built, rel=4e-4)
    assert path["revenue"] == pytest.approx(path["transfer"], abs=1e-4)


def test_a_longer_horizon_changes_nothing(spec, ending_gearing):
    _, longer = follow(spec.changed(solver={"horizon": 60}), **NO_GEARING)
    for key in ("house_price", "rent", "ownership_rate"):
        assert longer[key][:30] == pytest.approx(ending_gearing.tables["path"][key], rel=2e-4)


def test_buyers_wait_for_a_cut_that_is_announced(spec):
    old, path = follow(spec, **NO_DUTY, timing={"announced": 5, "phase_in": 10}, balance="land_tax")
    assert path["reform_share"][:4].tolist() == [0, 0.5, 1, 1]
    assert path["yearly_turnover"][0] < old["yearly_turnover"] < path["yearly_turnover"][2]
    assert path["land_tax"][:3] == pytest.approx(path["land_tax"][-1] * np.array([0, 0.5, 1]))


def test_a_holiday_brings_sales_forward_and_leaves_no_trace(spec):
    run = api.counterfactual(*with_reform(spec, **NO_DUTY, timing={"lasts": 5}))
    old, path = run.results["baseline"], run.tables["path"]
    assert path["yearly_turnover"][1] < old["yearly_turnover"] < path["yearly_turnover"][0]
    assert run.results["reform"]["yearly_turnover"] == path["yearly_turnover"][0]
    assert path["stamp_duty"][0] == 0
    assert path["house_price"][-1] == pytest.approx(old["house_price"], rel=1e-4)


def test_a_phased_end_to_gearing_starts_more_gently(spec, ending_gearing):
    old, phased = follow(spec, **NO_GEARING, timing={"phase_in": 20})
    assert old["rent"] < phased["rent"][1] < ending_gearing.tables["path"]["rent"][1]


def test_grandfathering_softens_the_start_and_dies_with_its_holders(spec, ending_gearing):
    old, path = follow(spec, **NO_GEARING, timing={"grandfather": True})
    plain, kept = ending_gearing.tables["path"], path["grandfathered_rate"]
    for key in ("rent", "transfer", "ownership_rate"):
        assert old[key] < path[key][1] < plain[key][1], key
    assert path["rent"][-1] == pytest.approx(plain["rent"][-1], rel=2e-4)
    assert old["landlord_rate"] > kept[0] > kept[1] > kept[2] > 0 == kept[4:].max()


def test_a_tighter_limit_and_a_fixed_transfer_can_be_followed(spec):
    old, path = follow(spec, parameters={"downpayment": 0.3}, balance="spending")
    assert set(path["transfer"]) == {old["transfer"]}
    assert path["debt_to_income"][0] < old["debt_to_income"]


def test_the_papers_economy_has_a_path_too(tmp_path):
    run = api.counterfactual(small({"taste_shock": 0.005}), path=True)
    assert any("saving_blend" in note for note in run.notes)
    assert run.findings.diagnostics.residuals["resources"] < 1e-10
    assert "path.csv" in {file.name for file in run.save(tmp_path)}
    assert run.findings.figures()[0].name == "path"


def test_a_horizon_that_is_too_short_is_refused(spec):
    with pytest.raises(SolverError, match=r"not reached the steady state after 2.*solver\.horizon"):
        follow(spec.changed(solver={"horizon": 2}), **NO_GEARING)
    with pytest.raises(InputError, match="ends before the law's last change"):
        follow(spec.changed(solver={"horizon": 2}), **NO_GEARING, timing={"phase_in": 20})
    with pytest.raises(InputError, match="are alive; raise it to at least 5"):
        follow(spec.changed(solver={"horizon": 4}), **NO_GEARING, timing={"grandfather": True})


def test_a_path_that_does_not_converge_says_where(spec, monkeypatch):
    monkeypatch.setattr(paths, "_MOST_EVALUATIONS", 1)
    with pytest.raises(SolverError, match=r"does not converge.*market is out by .* in year 0"):
        follow(spec, **NO_GEARING)


@pytest.mark.parametrize(
    ("reform", "words"),
    [
        ({**NO_DUTY, "timing": {"announced": 2}}, "multiple of the model's period"),
        ({**NO_DUTY, "timing": {"grandfather": True}}, "does not change the income tax"),
        ({"parameters": {"growth": 0.01}}, "follows the same households"),
    ],
)
def test_what_a_path_cannot_honour_is_refused(spec, reform, words):
    with pytest.raises(InputError, match=words):
        follow(spec, **reform)
