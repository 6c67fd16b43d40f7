"""Completes a spec: the earnings process, then preferences and costs, then housing supply."""

from dataclasses import dataclass

import numpy as np

from housingcli.data.sample import Sample
from housingcli.errors import InputError, SolverError
from housingcli.models.common.moment_fit import MomentFit, Moments, fit_moments
from housingcli.models.common.reuse import reused
from housingcli.models.lifecycle.calibration.earnings import (
    Process,
    entry_spread,
    estimate_process,
    period_profile,
    to_period,
)
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.groups import first_ages
from housingcli.models.lifecycle.solver.warm_starts import WarmStarts
from housingcli.models.lifecycle.spec import EARNINGS_KEYS, LifecycleSpec

_DIFFERENCE = 5e-3
"""The step for derivatives, which is wide enough to pass over the kinks that the grids cause."""


@dataclass(frozen=True)
class Earnings:
    """A spec with its earnings process filled in, and the estimate that was used, if any."""

    spec: LifecycleSpec
    process: Process | None = None
    used: tuple[str, ...] = ()
    """The estimates that the spec had left out."""
    extrapolates: bool = False
    """Whether the model has ages that the panel lacks."""


@reused
def with_earnings(spec: LifecycleSpec, sample: Sample | None) -> Earnings:
    data, given = spec.data, spec.parameters
    if data is None or sample is None:
        return Earnings(spec)
    process = estimate_process(sample, data)
    ages = np.add.outer(first_ages(spec), np.arange(given.years))
    profile = period_profile(process, ages, data.replacement_rate)
    values = [profile.tolist(), *to_period(process.estimates, given.years)]
    estimated = dict(zip(EARNINGS_KEYS, values, strict=True))
    used = {key: value for key, value in estimated.items() if getattr(given, key) is None}
    is_whole = used.keys() >= {"income_persistence", "income_shock_sd"}
    if is_whole and not data.stationary and given.entry_income_sd is None:
        used["entry_income_sd"] = entry_spread(process.estimates, given.years)
    youngest, oldest = process.log_profile.domain
    try:
        spec = spec.changed(parameters=used, data=None)
    except InputError as error:
        advice = "State it under `parameters`."
        if not data.stationary and process.estimates[0] > 0.98:
            advice = (
                "Earnings are close to a random walk, which has no long-run spread. Try "
                "data.stationary: true, or state income_persistence and income_shock_sd."
            )
        raise SolverError(
            f"The panel gives a value that the model cannot take, for {error.key}: {error} {advice}"
        ) from None
    return Earnings(spec, process, tuple(used), bool(ages.min() < youngest or ages.max() > oldest))


@reused
def fit(spec: LifecycleSpec, names: tuple[str, ...]) -> MomentFit[LifecycleSpec]:
    """Fit the named parameters to the spec's targets, solving for equilibrium at each trial."""
    calibration, warm_starts = spec.calibration, WarmStarts()
    ranges = [calibration.fittable[name].upper - calibration.fittable[name].lower for name in names]
    left_out = [name for name in names if getattr(spec.parameters, name) is None]
    starts = {name: calibration.start[name] for name in left_out if name in calibration.start}

    def from_nearest(trial: LifecycleSpec) -> Moments:
        place = np.divide([getattr(trial.parameters, name) for name in names], ranges)
        found = solve_equilibrium(trial, warm_starts.start_at(place))
        warm_starts.add(place, found.start)
        return aggregates(found.households)

    return fit_moments(spec.changed(parameters=starts), names, from_nearest, _DIFFERENCE)


def with_supply(spec: LifecycleSpec, found: Moments) -> LifecycleSpec:
    """State the stock at which the price is `reference_price`, and start later searches there."""
    return spec.changed(
        parameters={"housing_stock": spec.parameters.housing_stock or found["housing_stock"]},
        solver={"start_rent": found["rent"], "start_transfer": found["transfer"]},
    )
