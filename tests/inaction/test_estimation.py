from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from housingcli import api
from housingcli.data.sample import DataReport, Sample
from housingcli.errors import InputError, SolverError
from housingcli.models.inaction.calibration.criteria import Criterion, Point
from housingcli.models.inaction.calibration.estimation import _sandwich, _standard_errors
from housingcli.models.inaction.calibration.survey import build_histogram
from housingcli.models.inaction.calibration.volatility import volatility_for_stay
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.spec import InactionSpec
from housingcli.parsing.messages import validate
from housingcli.run.engine import execute
from housingcli.run.tasks import Task
from tests.inaction.synthetic import (
    DUTCH,
    SHIPPED,
    TRUTH,
    dutch_band,
    shipped_survey,
    simulate_survey,
)

NOISY = {"volatility": 0.1355, "total_cost": 0.03, "noise": 0.36}
STAY = {"targets": {"mean_stay": 17}}


@cache
def simulated(size=27_000, **truth):
    survey = simulate_survey(size, 7, **(truth or TRUTH))
    columns = {"gap": survey["gap"], "years_at_address": survey["years"]}
    return Sample(columns, survey["weight"], DataReport("survey.csv", "", size, size))


def with_columns(sample, **columns):
    return replace(sample, columns={**sample.columns, **columns})


def fit(sample, method, calibration=None, parameters=None, command="calibrate", **data):
    document = {
        "model": "inaction",
        "data": {"file": "survey.csv", "gap": "gap", "years_at_address": "years", **data},
        "parameters": parameters or {},
        "policy": {"transaction_tax": 0.02},
        "calibration": {"method": method, **(calibration or {})},
    }
    return execute(validate(InactionSpec, document), sample, Task(command))


def assert_recovers(result, truth):
    assert result.results["identified"]
    assert result.warnings == []
    for name, value in truth.items():
        assert abs(result.results[name] - value) < 3 * result.results[f"{name}_se"], name


@pytest.mark.parametrize(
    ("truth", "method", "calibration", "relative_errors"),
    [
        (TRUTH, "joint", {}, (0.014, 0.028, 0.023)),
        (NOISY, "joint", {}, (0.050, 0.099, 0.020)),
        (TRUTH, "likelihood", STAY, (0.023, 0.047, 0.043)),
    ],
)
def test_likelihoods_recover_known_parameters(truth, method, calibration, relative_errors):
    sample = simulated(**truth)
    result = fit(sample, method, calibration)
    assert_recovers(result, truth)
    # Reference errors hold at the truth, and for somewhat different bars and classes.
    stay, point = calibration.get("targets", {}).get("mean_stay"), Point(**truth, noise_mean=0.0)
    criterion = Criterion(DUTCH, build_histogram(result.spec, sample), True, stay)
    free = list(truth)[bool(stay) :]
    errors = _standard_errors(criterion, point, free, _sandwich(criterion, point, free)[1])
    assert [errors[name] / truth[name] for name in truth] == approx(relative_errors, rel=0.15)


def test_least_squares_recovers_a_band_without_noise():
    result = fit(simulated(**{**TRUTH, "noise": 0}), "least_squares", STAY)
    assert_recovers(result, {"volatility": 0.2478, "total_cost": 0.10})
    assert result.results["mean_stay"] == approx(17, rel=1e-10)


def test_coded_and_blank_tenure_and_an_offset():
    sample, starts = simulated(**TRUTH), [0, 1, 2, 5, 10, 20, 30]
    codes = 10.0 - np.searchsorted(starts, sample.columns["years_at_address"], side="right")
    codes[::3] = np.nan
    sample = with_columns(sample, gap=sample.columns["gap"] + 0.4, years_at_address=codes)
    classes = {"tenure_from": starts, "tenure_codes": list(range(9, 2, -1))}
    result = fit(sample, "joint", parameters={"noise_mean": None}, **classes)
    assert_recovers(result, {**TRUTH, "noise_mean": 0.4})
    warnings = " ".join(fit(sample, "joint", parameters={"other_costs": 0.08}).warnings)
    assert "class codes" in warnings and "mean gap" in warnings and "Poor fit" in warnings


def test_bars_give_the_maximum_of_the_exact_likelihood():
    sample, grid = simulated(**TRUTH), np.linspace(-3, 3, 601)

    def minus_likelihood(x):
        cost, noise = np.exp(x)
        volatility = volatility_for_stay(17, -0.0032, 0.05, dutch_band(1, cost).move_cost)
        logs = gaps.noisy_log_density(dutch_band(volatility, cost), noise, grid)
        return -np.average(np.interp(sample.columns["gap"], grid, logs), weights=sample.weights)

    exact = np.exp(minimize(minus_likelihood, np.log([0.08, 0.35]), method="Nelder-Mead").x)
    results = fit(sample, "likelihood", STAY).results
    for name, value in zip(("total_cost", "noise"), exact, strict=True):
        assert abs(results[name] - value) < 0.5 * results[f"{name}_se"]


@pytest.mark.parametrize(("method", "noise"), [("likelihood", 0.3), ("least_squares", 0)])
def test_gaps_alone_do_not_identify_the_cost(method, noise):
    sample = simulated(**{**TRUTH, "noise": noise})
    result = fit(sample, method)
    assert not result.results["identified"]
    assert result.results["total_cost_se"] is None
    assert "do not identify" in result.findings.answer
    assert result.tables["profile"] in result.shown_tables
    assert "did not identify" in result.calibrated.assumptions[-1]
    with pytest.raises(SolverError, match="do not identify"):
        fit(sample, method, command="solve")


def test_weights_count_as_copies_and_clusters_as_one_draw():
    sample = simulated(3000, **TRUTH)
    rows = np.append(np.arange(3000), np.arange(1000))
    copies = {role: values[rows] for role, values in sample.columns.items()}
    copied = replace(sample, columns=copies, weights=np.ones(4000), clusters=rows)
    weighted = replace(sample, weights=5.0 * np.bincount(rows))
    first, second = (fit(each, "joint").results for each in (copied, weighted))
    for key in (*TRUTH, "total_cost_se", "noise_se"):
        assert first[key] == approx(second[key], rel=1e-4)


def test_what_is_stated_is_kept_unless_freed():
    sample, stated = (
        simulated(3000, **TRUTH),
        {"volatility": 0.2, "other_costs": 0.08, "noise": 0.3},
    )
    assert fit(sample, "joint", parameters=stated).results["volatility"] == 0.2
    free = {"free": ["volatility"]}
    assert fit(sample, "joint", free, stated, "solve").results["volatility"] == 0.2
    assert_recovers(fit(sample, "joint", free, stated), {"volatility": 0.2478})


@pytest.mark.parametrize(
    ("role", "change", "words"),
    [
        ("gap", lambda gap: 0 * gap + 0.2, "identical"),
        ("gap", lambda gap: 100 * gap, "natural logs"),
        ("years_at_address", lambda years: years - 9, "data.missing"),
        ("years_at_address", lambda years: 2005 - years, "years from 0 to 200"),
        ("years_at_address", lambda years: years * np.nan, "blank"),
    ],
)
def test_unusable_surveys_are_refused(role, change, words):
    sample = simulated(3000, **TRUTH)
    with pytest.raises(InputError, match=words):
        fit(with_columns(sample, **{role: change(sample.columns[role])}), "joint")


def test_the_shipped_sample_is_reproducible_and_gives_back_its_parameters():
    shipped = np.loadtxt(SHIPPED, delimiter=",", skiprows=1)
    np.testing.assert_allclose(shipped, np.column_stack(list(shipped_survey().values())))
    result = api.calibrate("netherlands-survey")
    assert result.synthetic
    assert_recovers(result, TRUTH)


def test_milwaukee_shows_the_stay_but_not_the_cost():
    stated = api.calibrate("milwaukee-moves")
    free = api.calibrate("milwaukee-moves", overrides={"parameters.other_costs": None})
    assert stated.results["identified"] and not free.results["identified"]
    # About 4.9% of owners moved in within a year.
    assert stated.results["mean_stay"] == approx(1 / 0.049, rel=0.15)
    assert any("Poor fit to gaps" in warning for warning in stated.warnings)
