"""From a spec and its survey to a complete spec."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.inaction.criteria import Criterion, Point
from housingcli.models.inaction.estimation import MIN_NOISE, Estimate, estimate
from housingcli.models.inaction.preferences import move_cost
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.inaction.steady import require_no_holiday
from housingcli.models.inaction.survey import build_histogram
from housingcli.models.inaction.volatility import volatility_for_stay
from housingcli.numerics import Array

PROFILED = {"total_cost": "the cost of moving", "volatility": "the volatility"}
_POOR_FIT = 0.02
_NOTHING_TO_FIT = {"method": None, "free": ()}


@dataclass(frozen=True)
class Completion:
    spec: InactionSpec
    fitted: tuple[str, ...]
    estimate: Estimate | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def _largest_cumulative_miss(misses: Array) -> float:
    return float(np.abs(misses.cumsum()).max())


def fit_distances(found: Estimate) -> tuple[float, float | None]:
    """Kolmogorov distances between model and data: for gaps, and for tenure if it is used."""
    shares = found.criterion.histogram.shares
    misses = found.criterion.predicted(found.best.point) - shares
    by_gap, known = _largest_cumulative_miss(misses.sum(axis=1)), shares[:, :-1].sum()
    return by_gap, _largest_cumulative_miss(misses[:, :-1].sum(axis=0) / known) if known else None


def why_unidentified(found: Estimate) -> str:
    assert found.profile is not None
    name, (low, high) = found.profile.name, found.profile.accepted
    show = "{:.1%}".format if name == "total_cost" else "{:.3g}".format
    reasons = (
        [f"values from {show(low)} to {show(high)} fit about as well"] if high > 1.1 * low else []
    )
    if PROFILED.keys() & set(found.at_bound):
        reasons.append("the best fit lies at the edge of the range searched")
    remedies = ["state parameters.other_costs" if name == "total_cost" else "state the volatility"]
    if not found.criterion.histogram.tenure_from.size:
        if found.criterion.stay is None:
            remedies.append("give calibration.targets.mean_stay")
        remedies.append("use data.years_at_address in the `joint` method")
    return (
        f"The data do not identify {PROFILED[name]}: "
        f"{', and '.join(reasons) or 'its standard error is too large'}. "
        f"To pin it down, {', or '.join(remedies)}."
    )


def _fit_warnings(found: Estimate, free: list[str]) -> list[str]:
    data, point = found.criterion.histogram, found.best.point
    warnings = list(data.warnings)
    if not found.identified:
        warnings.append(why_unidentified(found))
    elif {"volatility", "total_cost"} <= set(free) and not data.tenure_from.size:
        warnings.append(
            "Gaps alone show the width of the band. Only their skew tells volatility from the "
            "cost of moving, so both rest on the assumed drift. Check the mean stay, or impose it."
        )
    for name in sorted(set(found.at_bound) - PROFILED.keys()):
        warnings.append(f"{name} is at the edge of the range searched, {getattr(point, name):.3g}.")
    limit = max(_POOR_FIT, 1.63 / math.sqrt(data.effective_size))  # Kolmogorov's 1% point
    for subject, distance in zip(("gaps", "time since moving"), fit_distances(found), strict=True):
        if distance is not None and distance > limit:
            warnings.append(
                f"Poor fit to {subject}: the model's cumulative share misses the data's by up to "
                f"{100 * distance:.1f} points. Standard errors do not cover a wrong model. "
                "`housing calibrate --plot` shows where it misses."
            )
    if "noise_mean" not in free and abs(data.mean - point.noise_mean) > 0.2 * math.sqrt(
        data.variance
    ):
        warnings.append(
            f"The mean gap is {data.mean:+.2f}, where the model expects about "
            f"{point.noise_mean:.2f}. Check housing_share and user_cost, or set "
            "parameters.noise_mean to null to estimate the offset."
        )
    return warnings


def _fit_survey(spec: InactionSpec, sample: Sample, fitted: tuple[str, ...]) -> Completion:
    stated, is_likelihood = spec.parameters, spec.method != "least_squares"
    if is_likelihood and "noise" not in fitted and (stated.noise or 0) < MIN_NOISE:
        raise InputError(
            f"a likelihood needs noise of {MIN_NOISE} or more. Leave it out to estimate it, or "
            "use calibration.method least_squares.",
            "parameters.noise",
        )
    stay = spec.calibration.targets.mean_stay if "volatility" in fitted else None
    free = ["total_cost" if name == "other_costs" else name for name in fitted]
    if stay is not None:
        free.remove("volatility")
    cost = math.nan if "other_costs" in fitted else spec.total_cost
    known = Point(
        stated.volatility or math.nan, cost, stated.noise or 0.0, stated.noise_mean or 0.0
    )
    histogram = build_histogram(spec, sample)
    found = estimate(Criterion(stated, histogram, is_likelihood, stay), known, free)
    values = found.best.point._asdict()
    values["other_costs"] = values["total_cost"] - spec.policy.transaction_tax
    complete = spec.changed(
        data=None,
        parameters={name: values[name] for name in {*fitted, "noise"}},
        calibration=_NOTHING_TO_FIT,
    )
    if not found.identified:  # so that the doubt travels with calibrated.yaml
        doubt = "the volatility and the cost of moving, which the survey did not identify."
        complete = complete.model_copy(update={"assumptions": [*spec.assumptions, doubt]})
    return Completion(complete, fitted, found, tuple(_fit_warnings(found, free)), histogram.notes)


def complete_spec(spec: InactionSpec, sample: Sample | None, refit: bool) -> Completion:
    require_no_holiday(spec, "policy.holiday")
    stated, names = spec.parameters, ["volatility"]
    if sample is not None:
        names += ["other_costs", "noise_mean"] + ["noise"] * (spec.method != "least_squares")
    again = spec.calibration.free if refit else ()
    fitted = tuple(name for name in names if getattr(stated, name) is None or name in again)
    fits_survey = sample is not None and (refit or bool(fitted))
    if (fitted or fits_survey) and "other_costs" not in fitted and spec.total_cost == 0:
        raise InputError(
            "with the tax, this makes moving free, so no volatility gives a stay or a gap above "
            "zero. Calibrate at a positive cost, and make moving free in a reform.",
            "parameters.other_costs",
        )
    if fitted and not refit:
        progress.notice(f"Calibrating what the spec leaves out: {', '.join(fitted)}.")
    if sample is not None and fits_survey:
        return _fit_survey(spec, sample, fitted)
    values = {"noise": stated.noise or 0.0}
    if fitted:
        stay, cost = spec.calibration.targets.mean_stay, move_cost(stated, spec.total_cost)
        values["volatility"] = volatility_for_stay(stay, stated.drift, stated.discount_rate, cost)
    return Completion(
        spec.changed(data=None, parameters=values, calibration=_NOTHING_TO_FIT), fitted
    )
