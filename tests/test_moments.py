"""The method of moments, on models so simple that a failure points at the estimator."""

from typing import ClassVar

import numpy as np
import pytest
from pydantic import model_validator

from housingcli.errors import InputError, SolverError
from housingcli.models.common.moment_fit import fit_moments, to_fit
from housingcli.models.common.moment_report import complete_by_moments, fit_findings, fit_warnings
from housingcli.numerics.moments import Goal, Unknown, estimate
from housingcli.parsing.fields import Block, Number, setting
from housingcli.parsing.messages import validate
from housingcli.results.findings import Diagnostics
from housingcli.results.units import PLAIN
from housingcli.spec.base import Spec
from housingcli.spec.moments import Fittable, MomentCalibration


def unknowns(*starts, lower=0.0, upper=5.0):
    return [Unknown("abc"[k], start, lower, upper, 5.0) for k, start in enumerate(starts)]


def goals(*values):
    return [Goal(f"m{k}", value) for k, value in enumerate(values)]


def curved(x):
    return np.array([x[0] + x[1] ** 2, np.exp(x[0] / 2) + x[2], x[1] * x[2] + 1])


@pytest.mark.parametrize("seed", range(10))
def test_known_parameters_are_recovered_in_few_evaluations(seed):
    truth = np.random.default_rng(seed).uniform(1, 3, 3)
    found = estimate(curved, unknowns(2, 2, 2), goals(*curved(truth)), tolerance=1e-7)
    assert found.values == pytest.approx(truth, rel=1e-5)
    assert found.evaluations <= 22
    assert (found.on_bound, found.unidentified, found.standard_errors) == ({}, (), None)


def test_a_linear_model_gives_weighted_least_squares_and_its_sandwich():
    design = np.array([[1.0, 0.5], [0.2, 1.0], [1.0, 1.0], [2.0, -0.3]])
    data, errors = np.array([2.1, 2.0, 3.3, 1.2]), np.array([0.1, 0.2, 0.1, 0.4])
    weights = np.array([1.0, 3.0, 0.5, 2.0])
    targets = [Goal("m", *row) for row in zip(data, weights, errors, strict=True)]
    found = estimate(lambda x: design @ x, unknowns(4, 4), targets)
    scaled = design.T * weights / errors**2
    response = np.linalg.solve(scaled @ design, scaled)
    assert found.values == pytest.approx(response @ data, rel=1e-6)
    covariance = response @ np.diag(errors**2) @ response.T
    assert found.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-6)


def test_standard_errors_match_the_spread_of_estimates_over_samples():
    rng, exact = np.random.default_rng(0), curved([2.0, 1.5, 1.0])
    fits = [
        estimate(curved, unknowns(2, 1.5, 1), [Goal("m", m, 1, 0.02) for m in sample])
        for sample in rng.normal(exact, 0.02, (200, 3))
    ]
    spread = np.std([fit.values for fit in fits], axis=0)
    # The standard deviation of 200 draws is itself uncertain by 5%.
    assert fits[0].standard_errors == pytest.approx(spread, rel=0.15)


def test_a_bound_is_reported_and_never_crossed():
    def model(x):
        assert (x >= 0).all() and (x <= 5).all()
        return x

    found = estimate(model, unknowns(1, 1), [Goal("m0", 7, 1, 0.1), Goal("m1", 2, 1, 0.1)])
    assert found.on_bound == {"a": "upper"}
    assert found.values == pytest.approx([5, 2])
    assert found.standard_errors == pytest.approx([np.nan, 0.1], nan_ok=True)


@pytest.mark.parametrize(
    ("model", "targets", "names"),
    [
        (lambda x: np.array([x[0] * x[1], (x[0] * x[1]) ** 2, x[2]]), (2, 4, 3), ("a", "b")),
        (lambda x: np.array([x[0], x[1], x[0] + x[1]]), (2, 2, 4), ("c",)),
        (lambda x: np.array([x[0], x[1] + x[2]]), (2, 3), ("b", "c")),
        (lambda x: np.ones(3), (2, 2, 2), ("a", "b", "c")),
    ],
)
def test_parameters_that_the_targets_cannot_tell_apart_are_named(model, targets, names):
    assert estimate(model, unknowns(1, 1.2, 1), goals(*targets)).unidentified == names


def fails_above(limit, failures):
    def model(x):
        if x[0] > limit:
            failures.append(x[0])
            raise SolverError("No equilibrium.")
        return x**4

    return model


def test_a_failure_at_a_trial_point_is_survived():
    failures = []
    found = estimate(fails_above(1.05, failures), unknowns(0.4), goals(1.0))
    assert failures
    assert found.values == pytest.approx([1], abs=1e-4)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (fails_above(1.1, []), {}, "no solution.*No equilibrium"),
        (fails_above(0.5, []), {}, "cannot start.*No equilibrium"),
        (lambda x: x * np.nan, {}, "m0 is undefined"),
        (lambda x: x**3, {"max_evaluations": 3}, "did not settle in 3"),
        (lambda x: 5 - np.abs(x - 2), {}, "found no parameters.*target of 16"),
    ],
)
def test_a_search_that_fails_says_why(model, options, message):
    with pytest.raises(SolverError, match=message):
        estimate(model, unknowns(1), goals(16), **options)


class Parameters(Block):
    a: Number | None = setting(None, "", gt=0)
    b: Number = setting(1.0, "")


class Calibration(MomentCalibration):
    fittable: ClassVar = {"a": Fittable(0.1, 5, 1), "b": Fittable(0, 5, 1)}
    moments: ClassVar = ("total", "gap", "double")


class Toy(Spec):
    parameters: Parameters = setting(Parameters, "")
    calibration: Calibration = setting(Calibration, "")

    @model_validator(mode="after")
    def _can_be_fitted(self):
        self.calibration.check_against(self.parameters)
        return self


def toy(parameters=None, **calibration):
    return validate(Toy, {"model": "toy", "parameters": parameters, "calibration": calibration})


def toy_moments(spec):
    a, b = spec.parameters.a, spec.parameters.b
    return {"total": a + b, "gap": a - b, "double": 2 * a}


def fit_toy(spec, names=None):
    return fit_moments(spec, names or to_fit(spec, refit=True), toy_moments)


def findings_of(fit):
    return fit_findings(fit, {key: (key, PLAIN) for key in Calibration.moments}, Diagnostics())


def test_completion_fits_only_what_is_left_out():
    done = complete_by_moments(toy(free=["b"], targets={"total": 4}), fit_toy)
    assert dict(done.spec.parameters) == pytest.approx({"a": 3, "b": 1}, rel=1e-4)
    assert complete_by_moments(done.spec, None).spec is done.spec
    assert validate(Toy, done.spec.document()) == done.spec


def test_calibration_reports_estimates_errors_and_unfitted_targets():
    targets = {
        "total": {"value": 5, "standard_error": 0.3},
        "gap": {"value": "100%", "standard_error": 0.4},
        "double": {"value": 12, "weight": 0},
    }
    fit = fit_toy(toy(free=["b"], targets=targets))
    findings = findings_of(fit)
    results = {quantity.key: quantity.value for quantity in findings.quantities}
    assert [results[key] for key in ("a", "b", "a_standard_error")] == pytest.approx([3, 2, 0.25])
    assert findings.tables[1]["miss"] == pytest.approx([0, 0, -0.5], abs=1e-6)
    assert not findings.diagnostics.warnings
    assert findings.answer.startswith("The model meets every target")
    assert findings.answer.endswith("the furthest off is 'double', at 6 against 12.")
    assert "match 2 targets, by adjusting 2 parameters" in findings.brief.question


def test_the_answer_names_the_target_that_is_missed_most():
    fit = fit_toy(toy(free={"a": {"upper": 2}}, targets={"double": 5, "total": 9}))
    assert findings_of(fit).answer == (
        "The model misses its targets by up to 67%. Furthest off is 'total', at 3 against 9."
    )


def test_with_nothing_to_fit_the_targets_are_still_compared():
    fit = fit_toy(toy({"a": 2}, targets={"total": 4}))
    assert "Nothing was fitted" in findings_of(fit).answer
    assert fit.misses() == {"total": -0.25}


@pytest.mark.parametrize(
    ("free", "targets", "warning"),
    [
        ({"a": [1, 2]}, {"total": 9}, "a sits on its upper bound, 2"),
        ({"a": {"upper": 2}}, {"total": 9}, "misses a target by 66.67%"),
        (["b"], {"total": 4}, "Not identified: a, b; there are fewer targets"),
        ([], {"total": {"value": 4, "standard_error": 1}, "gap": 2}, "are ignored"),
        ([], {k: {"value": 3, "standard_error": 0.1} for k in ("total", "gap")}, "J = 200"),
    ],
)
def test_doubts_about_a_fit_become_warnings(free, targets, warning):
    fit = fit_toy(toy(free=free, targets=targets))
    assert warning in " ".join(fit_warnings(fit))


@pytest.mark.parametrize(
    ("calibration", "key", "message"),
    [
        ({}, "targets", "give a target to fit a"),
        ({"targets": {"totl": 1}}, "targets.totl", "Did you mean 'total'"),
        ({"targets": {"total": True}}, "targets.total", "must be a number"),
        ({"free": ["c"]}, "free", "cannot be fitted"),
        ({"free": "a"}, "free", "must be a list"),
        ({"free": {"a": [0, 1]}, "targets": {"gap": 1}}, "free.a", "must be above 0"),
        ({"free": {"a": {"lower": 6}}, "targets": {"gap": 1}}, "free.a", "below the upper"),
    ],
)
def test_a_bad_section_is_refused_at_its_key(calibration, key, message):
    with pytest.raises(InputError, match=message) as caught:
        toy(**calibration)
    assert caught.value.key == f"calibration.{key}"
