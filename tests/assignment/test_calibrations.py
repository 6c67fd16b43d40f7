"""The power drift, costs by rank, notches, and the period."""

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.special import ndtri

import housingcli
from housingcli import InputError

FLAT = {"policy.transaction_tax": 0.02}


def lognormal_market(types, **calibration):
    z = ndtri((np.arange(types) + 0.5) / types)
    return {
        "model": "assignment",
        "currency": "GBP",
        "economy": {
            "value": (2.1e5 * np.exp(0.5 * z)).tolist(),
            "income": (36e3 * np.exp(0.25 * z)).tolist(),
        },
        "policy": {"transaction_tax": 0.02},
        "calibration": {"drift": "power", "targets": {"trade_share": 0.35}, **calibration},
        "reforms": {
            "marginal": {
                "policy": {"transaction_tax": "uk-marginal-2014"},
                "balance": "transaction_tax",
            }
        },
    }


# From an independent implementation with another smoother: 5% on the shock and the gain, 0.05 on
# the persistence and 25 on a fifth.
@pytest.mark.parametrize(
    ("example", "edits", "shock", "persistence", "gain", "fifths"),
    [
        ("milwaukee", {}, 0.444, 0.433, 44.6, [185, 56, -21, -75, 79]),
        ("ontario", FLAT, 0.451, 0.223, 83.2, [311, 178, 49, -99, -22]),
        ("helsinki", {"calibration.drift": "power"}, 0.466, 0.339, 29.8, [103, 62, 18, -24, -10]),
    ],
)
def test_the_power_drift(example, edits, shock, persistence, gain, fifths):
    fit = housingcli.calibrate(example, overrides=edits)
    gains = housingcli.welfare(fit.calibrated)
    assert (fit.results["shock_sd"], gains.results["welfare_gain"]) == approx(
        (shock, gain), rel=0.05
    )
    assert fit.results["income_persistence"] == approx(persistence, abs=0.05)
    assert gains.tables["quintiles"]["welfare_gain"] == approx(fifths, abs=25)
    assert not fit.warnings


def test_costs_by_rank_follow_the_surveys_moves():
    fit = housingcli.calibrate("milwaukee", overrides={"calibration.costs": "by_rank"})
    moves, gains = fit.tables["moves"], housingcli.welfare(fit.calibrated)
    assert moves["data_moved_in"] == approx([0.40, 0.44, 0.41, 0.43, 0.52], abs=0.01)
    assert moves["model"] == approx([0.31, 0.29, 0.32, 0.35, 0.38], abs=0.01)
    assert gains.results["welfare_gain"] == approx(60.2, rel=0.05)
    assert gains.tables["quintiles"]["welfare_gain"] == approx([90, 80, 96, 58, -22], abs=25)
    assert fit.results["cost_shape"][1] == approx(1.5)
    assert ["quadratic term of cost_shape is at its bound" in w for w in fit.warnings] == [True]
    with pytest.raises(InputError, match="`by_rank` needs data"):
        housingcli.solve("ontario", overrides={"calibration.costs": "by_rank"})


def test_only_surveys_under_exact_take_the_power_by_default():
    def persistence(example, **edits):
        return housingcli.calibrate(example, overrides=edits).results["income_persistence"]

    assert persistence("helsinki") is None
    assert persistence("milwaukee", **{"calibration.method": "paper"}) is None
    assert persistence("milwaukee", **{"parameters.drift": [0, 0, 0]}) is None
    assert persistence("milwaukee", **{"parameters.income_persistence": 0.7}) == 0.7
    cubic = housingcli.calibrate("milwaukee", overrides={"calibration.drift": "cubic"})
    assert "reverses the order of incomes" in " ".join(cubic.warnings)


def test_the_peak_hardly_depends_on_trimming():
    curves = (
        housingcli.laffer("milwaukee", "0.04:0.2:0.04", overrides={"data.trim": trim})
        for trim in (0, 0.1)
    )
    assert np.ptp([curve.results["peak_tax"] for curve in curves]) < 0.02


@pytest.mark.parametrize("incidence", ["buyer", "seller"])
def test_a_slab_equilibrium_written_as_a_survey_is_recovered(tmp_path, incidence):
    """The refit has 100 types, so one type at a notch is a point of bunching."""
    market = lognormal_market(400) | {"policy": {"transaction_tax": 0.02, "incidence": incidence}}
    truth = housingcli.calibrate(market).calibrated.changed(
        policy={"transaction_tax": "uk-slab-2014"}
    )
    solved = housingcli.solve(truth)
    types = solved.tables["types"]
    pl.DataFrame({"value": np.round(types["price"]), "income": types["consumption"]}).write_csv(
        tmp_path / "a.csv"
    )
    survey = market | {
        "economy": None,
        "data": {"file": str(tmp_path / "a.csv"), "trim": 0},
        "policy": truth.document()["policy"],
        "calibration": {"targets": {"trade_share": solved.results["trade_share"]}},
    }
    refit = housingcli.calibrate(survey).calibrated
    assert solved.results["bunching_share"] > 0.04
    assert housingcli.solve(refit).results["bunching_share"] == approx(
        solved.results["bunching_share"], abs=0.005
    )
    true, found = housingcli.welfare(truth), housingcli.welfare(refit)
    tolerance = 0.005 * true.results["baseline_revenue"]
    assert found.results["welfare_gain"] == approx(true.results["welfare_gain"], abs=tolerance)
    assert found.tables["quintiles"]["welfare_gain"] == approx(
        true.tables["quintiles"]["welfare_gain"], abs=5
    )


def test_curves_may_tie_at_a_notch(tmp_path):
    values = [2e5, 2.3e5, 2.5e5, 2.5e5, 2.7e5, 3e5]
    pl.DataFrame({"value": values, "income": np.linspace(3e4, 5e4, 6)}).write_csv(
        tmp_path / "a.csv"
    )
    spec = lognormal_market(6) | {"economy": None, "data": {"curves": str(tmp_path / "a.csv")}}
    found = housingcli.solve(
        spec, overrides={"policy.transaction_tax": "uk-slab-2014", "parameters.other_costs": 0.01}
    )
    assert found.tables["types"]["price"] == approx(values)
    assert found.tables["types"]["queuing"][2:4] == approx([1250, 3750], rel=1e-5)


def test_the_trade_share_is_converted_between_spans_and_a_far_period_is_flagged():
    edits = {"parameters.years": 5, "calibration.targets.within_years": 10}
    short = housingcli.solve("milwaukee", overrides=edits)
    assert short.results["trade_share"] == approx(1 - 0.67**0.5)
    assert "period of 5 years is far from the mean stay, about 18" in " ".join(short.warnings)


def test_a_class_of_tenure_that_the_period_cuts_is_divided():
    edits = {"calibration.targets": {}, "parameters.years": 15}
    expected = 0.434 + 0.188 / 2  # the survey's shares within 10 years, and from 10 to 19
    assert housingcli.solve("milwaukee", overrides=edits).results["trade_share"] == approx(
        expected, abs=1e-3
    )
