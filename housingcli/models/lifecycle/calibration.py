"""Completes a spec: the earnings process, then preferences and costs, then housing supply."""

from dataclasses import dataclass, replace

import numpy as np

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.errors import InputError, SolverError
from housingcli.models.lifecycle import figures
from housingcli.models.lifecycle.aggregates import SIZE, aggregates
from housingcli.models.lifecycle.earnings import (
    Process,
    estimate_process,
    period_profile,
    to_period,
)
from housingcli.models.lifecycle.equilibrium import Start, solve_equilibrium
from housingcli.models.lifecycle.groups import first_ages
from housingcli.models.lifecycle.spec import EARNINGS_KEYS, LifecycleSpec
from housingcli.models.moment_fit import complete_by_moments, fit_moments
from housingcli.models.protocol import Completed
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit

_DIFFERENCE = 5e-3
"""Wide enough to step over the kinks that the grids put in the moments."""
_ESTIMATE = Unit(decimals=4)
_YEARLY = {
    "yearly_persistence": "Persistence",
    "yearly_innovation_variance": "Variance of the innovation",
    "yearly_transitory_variance": "Variance of the transitory part",
    "entry_variance": "Variance of the persistent part at entry",
}


@dataclass
class _Moments:
    """Each equilibrium starts from the one before."""

    start: Start | None = None

    def __call__(self, spec: LifecycleSpec) -> list[Quantity]:
        found = solve_equilibrium(spec, self.start)
        self.start = found.start
        return aggregates(found.households)


def _with_earnings(
    spec: LifecycleSpec, sample: Sample | None
) -> tuple[Completed[LifecycleSpec], Process | None]:
    data, given = spec.data, spec.parameters
    if data is None or sample is None:
        return Completed(spec), None
    process = estimate_process(sample, data)
    ages = np.add.outer(first_ages(spec), np.arange(given.years))
    profile = period_profile(process, ages, data.replacement_rate)
    values = [profile.tolist(), *to_period(process.estimates, given.years)]
    estimated = dict(zip(EARNINGS_KEYS, values, strict=True))
    used = {key: value for key, value in estimated.items() if getattr(given, key) is None}
    warnings, notes = [], []
    if unused := [key for key in EARNINGS_KEYS if key not in used]:
        warnings.append(
            f"The panel's estimate is not used for what the spec states: {', '.join(unused)}. "
            "Remove those keys from `parameters` to use it."
        )
    if used:
        progress.notice(f"Estimating {', '.join(used)} from the panel.")
        notes.append(f"Estimated from {process.people:,} people in the panel: {', '.join(used)}.")
    youngest, oldest = process.log_profile.domain
    if "income_profile" in used and (ages.min() < youngest or ages.max() > oldest):
        warnings.append(
            f"The panel covers ages {youngest:g} to {oldest:g}. Earnings are assumed flat before "
            f"them, and {data.replacement_rate:.0%} of their last level after them "
            "(data.replacement_rate)."
        )
    try:
        return Completed(
            spec.changed(parameters=used, data=None), warnings, notes, list(used)
        ), process
    except InputError as error:
        raise SolverError(
            f"The panel gives a value that the model cannot take, for {error.key}: {error} State "
            "it under `parameters`."
        ) from None


def _with_supply(spec: LifecycleSpec, start: Start | None) -> LifecycleSpec:
    """State the stock at which the price is `reference_price`, and start later searches there."""
    found = solve_equilibrium(spec, start)
    stock = spec.parameters.housing_stock or found.households.stock
    return spec.changed(
        parameters={"housing_stock": stock},
        solver={"start_rent": found.prices.rent, "start_transfer": found.prices.transfer},
    )


def complete(spec: LifecycleSpec, sample: Sample | None) -> Completed[LifecycleSpec]:
    earnings, moments = _with_earnings(spec, sample)[0], _Moments()
    fitted = complete_by_moments(earnings.spec, moments, difference=_DIFFERENCE)
    spec, names = fitted.spec, [*earnings.fitted, *fitted.fitted]
    if spec.parameters.housing_stock is None:
        progress.notice(
            "Calibrating housing_stock, which the spec leaves out, so that the price under the "
            f"spec's policy is {spec.parameters.reference_price:g}."
        )
        spec, names = _with_supply(spec, moments.start), [*names, "housing_stock"]
    warnings, notes = [*earnings.warnings, *fitted.warnings], [*earnings.notes, *fitted.notes]
    return Completed(spec, warnings, notes, names)


def _process_report(process: Process, spec: LifecycleSpec) -> tuple[list[Quantity], list[Table]]:
    persistence, shock_sd = to_period(process.estimates, spec.parameters.years)
    quantities = [
        Quantity(key + suffix, label + words, _ESTIMATE, value, shown=False)
        for suffix, words, values in (
            ("", "", process.estimates),
            ("_standard_error", ", standard error", process.standard_errors),
        )
        for (key, label), value in zip(_YEARLY.items(), values, strict=True)
    ]
    quantities += [
        Quantity("income_persistence", "Panel: persistence over a period", _ESTIMATE, persistence),
        Quantity("income_shock_sd", "Panel: s.d. of a period's shock", _ESTIMATE, shock_sd),
    ]
    columns = [
        Column("key", "Key", PLAIN, _YEARLY, shown=False),
        Column("parameter", "Parameter", PLAIN, _YEARLY.values()),
        Column("estimate", "Estimate", _ESTIMATE, process.estimates),
        Column("standard_error", "Std. error", _ESTIMATE, process.standard_errors),
    ]
    note = (
        f"{process.lags.size:,} covariances from {process.people:,} people and {process.rows:,} "
        "rows. Errors are clustered by person; an estimate on a bound has none."
    )
    return quantities, [Table("earnings_process", "Log earnings, yearly", columns, note=note)]


def calibrate(spec: LifecycleSpec, sample: Sample | None) -> tuple[LifecycleSpec, Findings]:
    (earnings, process), moments = _with_earnings(spec, sample), _Moments()
    fit = fit_moments(earnings.spec, moments, refit=True, difference=_DIFFERENCE)
    spec = _with_supply(fit.spec, moments.start)
    found = solve_equilibrium(spec)
    report = fit.findings(Diagnostics(warnings=earnings.warnings) + found.diagnostics)
    quantities, tables = ([], []) if process is None else _process_report(process, spec)
    stock = spec.parameters.housing_stock
    quantities.append(Quantity("housing_stock", "Supply at the reference price", SIZE, stock))
    prices = [
        q for q in aggregates(found.households) if q.key in ("house_price", "rent", "transfer")
    ]
    return spec, replace(
        report,
        quantities=[*report.quantities, *quantities, *prices],
        tables=[*tables, *report.tables],
        figures=lambda: [
            *fit.figures(),
            figures.tenure({"": found.households}),
            *([] if process is None else [figures.earnings(process)]),
        ],
        notes=[
            "A target of weight 0 is shown and not fitted. Value, loan and income ratios are "
            "ratios of medians: values among owners, and loans among debtors.",
            *earnings.notes,
        ],
    )
