import numpy as np
import pytest
from pytest import approx

from housingcli import api
from housingcli.errors import InputError, SolverError
from housingcli.models.inaction import commands
from housingcli.models.inaction.equations import desired_housing, money_per_unit
from housingcli.models.inaction.solver.steady import solve_steady_state
from tests.inaction.synthetic import DUTCH, simulate_households


def costing(total, **more):
    return {"parameters.other_costs": total - 0.06, **more}


def holiday(command=api.welfare, total=0.10, **policy):
    overrides = costing(total, **{f"reforms.holiday.policy.{k}": v for k, v in policy.items()})
    return command("netherlands", "holiday", overrides=overrides)


def test_money_per_unit_is_the_curvature_of_stone_geary_utility():
    share, least, price = DUTCH.housing_share, DUTCH.minimum_housing, DUTCH.user_cost
    income = price * (least + (1 - least) / share)
    assert desired_housing(DUTCH, income, least) == approx(1)
    housing = np.exp([-1e-4, 0, 1e-4])
    worth = (price * (housing - least) / share) ** share
    worth *= ((income - price * housing) / (1 - share)) ** (1 - share)
    assert money_per_unit(DUTCH) == approx(-np.diff(worth, 2)[0] / 1e-8, rel=1e-6)
    assert money_per_unit(DUTCH) == approx(21_180.62, abs=0.01)


@pytest.mark.parametrize(
    ("total", "tax", "gain", "paper", "revenue", "net"),
    [
        (0.03, 0.05, 0.689, 0.115, 0.120, 0.810),
        (0.06, 0.02, 3.170, 0.871, -1.391, 1.778),
        (0.10, 0.05, 0.643, 0.069, -0.407, 0.236),
        (0.10, 0.02, 2.822, 0.523, -1.938, 0.884),
        (0.20, 0.02, 2.646, 0.348, -2.152, 0.494),
        (0.10, 0.00, 4.597, 1.149, -3.448, 1.149),
        (0.06, 0.00, 7.477, 4.029, -3.448, 4.029),
    ],
)
def test_both_accountings(total, tax, gain, paper, revenue, net):
    results = api.welfare("netherlands", tax=tax, overrides=costing(total)).results
    keys = ("welfare_gain", "net_gain_paper", "revenue_change", "net_gain")
    assert [results[key] / 1e9 for key in keys] == approx([gain, paper, revenue, net], abs=1e-3)


def test_todays_households_gain_less_than_the_steady_state():
    result = api.welfare("netherlands", "two-percent")
    assert result.results["gain_today"] == approx(2.657e9, abs=1e6)
    assert np.mean(result.tables["groups"]["gain"]) == approx(result.results["present_value"], 1e-4)
    assert result.results["winners_share"] == 1
    assert api.welfare("netherlands", tax=0.08).results["losers_share"] == 1


def test_no_change_gains_nothing():
    results = api.welfare("netherlands", tax=0.06).results
    assert set(results.values()) == {0}


def test_revenue_rises_without_a_peak():
    result = api.laffer("netherlands", [0.01, 0.02, 0.04, 0.06, 0.1, 0.2, 0.99])
    table = result.tables["laffer"]
    expected = [0.831, 1.510, 2.591, 3.448, 4.789, 7.112]
    assert np.array(table["revenue"][:-1]) / 1e9 == approx(expected, abs=1e-3)
    assert table["revenue"][-1] > table["revenue"][-2]
    assert table["revenue_paper"][5] == approx(table["revenue"][3] * 20 / 6)
    assert table["welfare_cost"][3] == approx(1.149e9, abs=1e6)
    assert result.results["peak_tax"] is None
    assert "no peak" in result.findings.answer


def test_free_moving_gives_a_defined_row():
    table = api.laffer("netherlands", "0:0.02", overrides=costing(0.06)).tables["laffer"]
    keys = ("revenue", "mean_stay", "welfare_loss", "move_rate")
    assert [table[key][0] for key in keys] == [0, 0, 0, None]
    taxed = api.laffer("netherlands", [0.03, 0.031], overrides=costing(0.03))
    assert taxed.tables["laffer"]["revenue"] == [None, approx(10.4e9, abs=5e7)]
    assert any("artefact" in warning for warning in taxed.warnings)


def test_tax_response():
    spec = api.solve("netherlands").calibrated
    response = commands.tax_response(spec, -0.01)
    assert response.volume_change == approx(0.058, abs=1e-3)
    assert response.revenue_change == approx(-0.407 / 3.448, abs=3e-4)
    assert response.cost_per_revenue == approx(0.236 / 0.407, abs=2e-3)
    assert response.price_change is None
    free = commands.tax_response(spec.changed(parameters={"other_costs": 0}).with_tax(0), 0.01)
    assert free.absent.keys() == {"price_change", "volume_change", "revenue_change"}


@pytest.mark.parametrize(
    ("total", "moves", "after", "gain"),
    [
        (0.06, 0.405, 0.0022, 2165),
        (0.10, 0.228, 0.0102, 1463),
        (0.15, 0.166, 0.0186, 1172),
        (0.20, 0.138, 0.0245, 1035),
    ],
)
def test_holiday_reference_values(total, moves, after, gain):
    result = holiday(total=total)
    assert result.results["holiday_moves"] == approx(moves, rel=0.02)
    assert result.results["moves_year_after"] == approx(after, abs=0.001)
    assert result.results["present_value"] == approx(gain, rel=0.005)
    assert result.findings.diagnostics.residuals["holiday_mass"] < 1e-10
    assert result.warnings == []


def test_holiday_rushes_at_both_ends():
    result = holiday(api.counterfactual)
    path = result.tables["holiday_path"]
    assert result.results["first_day_moves"] == approx(0.022, abs=0.001)
    assert path["move_rate"][11] / 12 == approx(0.059, abs=0.001)
    assert (path["lower"][11], path["upper"][11]) == approx((-0.616, 0.634), abs=0.005)
    assert result.results["change"]["mean_stay"] == 0


def test_holiday_revenue_is_the_discounted_path():
    result = holiday()
    path = result.tables["holiday_path"]
    start, end = np.array(path["start"]), np.array(path["end"])
    discounted = (np.exp(-0.05 * start) - np.exp(-0.05 * end)) / 0.05 @ path["revenue_change"]
    # The table stops after five years, when 2% of the slump is left.
    assert discounted / DUTCH.households == approx(result.results["revenue_present_value"], 0.02)


def test_holiday_moves_against_simulated_households():
    result, random = holiday(holiday={"tax": 0.02, "years": 0.25}), np.random.default_rng(3)
    band, path = solve_steady_state(result.calibrated).band, result.tables["holiday_path"]
    gaps = simulate_households(band, 20_000, random, years=50)[0]
    gaps += band.process.volatility * 0.5 * random.standard_normal(gaps.size)
    # Whoever would end the holiday outside its last band has moved by then, and few others have.
    outside = np.mean((gaps <= path["lower"][2]) | (gaps >= path["upper"][2]))
    assert result.results["holiday_moves"] == approx(outside, rel=0.1)


def test_a_holiday_without_a_cut_changes_nothing():
    results = holiday(holiday={"tax": 0.06, "years": 1}).results
    assert [results["holiday_moves"], results["moves_year_after"]] == approx([1 / 17] * 2, 2e-3)
    assert results["present_value"] == approx(0, abs=0.5)
    assert results["winners_share"] == results["losers_share"] == 0


@pytest.mark.parametrize(
    ("policy", "tolerance"),
    [
        ({"holiday": {"tax": 0.02, "years": 100}}, 0.01),
        ({"holiday": {"tax": 0.02, "years": 1}, "transaction_tax": 0.02}, 1e-3),
    ],
)
def test_a_holiday_that_never_ends_is_a_permanent_cut(policy, tolerance):
    permanent, results = api.welfare("netherlands", tax=0.02).results, holiday(**policy).results
    assert results["present_value"] == approx(permanent["present_value"], rel=tolerance)
    assert results["net_gain"] == approx(permanent["net_gain_today"], rel=tolerance)


def test_holidays_that_cannot_be_run_are_refused():
    with pytest.raises(InputError, match="moving is free"):
        holiday(total=0.06, holiday={"tax": 0.0})
    with pytest.raises(InputError, match="is above the 6%"):
        holiday(holiday={"tax": 0.07})
    with pytest.raises(SolverError, match="finest that can be run"):
        holiday(total=0.06, holiday={"tax": 1e-7})
    with pytest.raises(InputError, match="cannot be the baseline"):
        api.solve("netherlands", overrides={"policy.holiday": {"tax": 0}})
