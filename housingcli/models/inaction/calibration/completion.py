"""From a spec and its survey to a complete spec."""

import math
from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.common.reuse import reused
from housingcli.models.inaction.calibration.criteria import Criterion, Point
from housingcli.models.inaction.calibration.estimation import MIN_NOISE, Estimate, estimate
from housingcli.models.inaction.calibration.survey import build_histogram
from housingcli.models.inaction.calibration.volatility import volatility_for_stay
from housingcli.models.inaction.equations import move_cost
from housingcli.models.inaction.solver.steady import require_no_holiday
from housingcli.models.inaction.spec import InactionSpec
from housingcli.numerics import Array

_NOTHING_TO_FIT = {"method": None, "free": ()}


@dataclass(frozen=True)
class Completion:
    spec: InactionSpec
    fitted: tuple[str, ...]
    estimate: Estimate | None = None
    searched: tuple[str, ...] = ()
    """The fields of `Point` that the estimate varied."""


def _largest_cumulative_miss(misses: Array) -> float:
    return float(np.abs(misses.cumsum()).max())


def kolmogorov_distances(found: Estimate) -> tuple[float, float | None]:
    """Kolmogorov distances between model and data: for gaps, and for tenure if it is used."""
    shares = found.criterion.histogram.shares
    misses = found.criterion.predicted(found.best.point) - shares
    by_gap, known = _largest_cumulative_miss(misses.sum(axis=1)), shares[:, :-1].sum()
    return by_gap, _largest_cumulative_miss(misses[:, :-1].sum(axis=0) / known) if known else None


def _fit_survey(spec: InactionSpec, sample: Sample, fitted: tuple[str, ...]) -> Completion:
    stated, is_likelihood = spec.parameters, spec.method != "least_squares"
    if stated.move_delay:
        raise InputError(
            "a survey cannot be fitted with a delay. Run `calibrate` without one. Then, in its "
            "calibrated.yaml, set the delay, remove the volatility, and give the fitted stay as "
            "calibration.targets.mean_stay.",
            "parameters.move_delay",
        )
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
    return Completion(complete, fitted, found, tuple(free))


def to_fit(spec: InactionSpec, refit: bool) -> tuple[str, ...]:
    """What `spec` leaves out, and with `refit` also `calibration.free`."""
    names = ["volatility"]
    if spec.data is not None:
        names += ["other_costs", "noise_mean"] + (
            ["noise"] if spec.method != "least_squares" else []
        )
    again = spec.calibration.free if refit else ()
    return tuple(name for name in names if getattr(spec.parameters, name) is None or name in again)


@reused
def complete_spec(spec: InactionSpec, sample: Sample | None, fitted: tuple[str, ...]) -> Completion:
    """Fit what the spec leaves out. With a sample, the model is compared with it even if nothing is
    to be fitted."""
    require_no_holiday(spec, "policy.holiday")
    stated, fits_survey = spec.parameters, sample is not None
    if (fitted or fits_survey) and "other_costs" not in fitted and spec.total_cost == 0:
        raise InputError(
            "with the tax, this makes moving free, so the stay says nothing about the "
            "volatility. Calibrate at a positive cost, and make moving free in a reform.",
            "parameters.other_costs",
        )
    if sample is not None:
        return _fit_survey(spec, sample, fitted)
    values = {"noise": stated.noise or 0.0}
    if fitted:
        stay, cost = spec.calibration.targets.mean_stay, move_cost(stated, spec.total_cost)
        values["volatility"] = volatility_for_stay(
            stay, stated.drift, stated.discount_rate, cost, stated.move_delay
        )
    return Completion(
        spec.changed(data=None, parameters=values, calibration=_NOTHING_TO_FIT), fitted
    )
