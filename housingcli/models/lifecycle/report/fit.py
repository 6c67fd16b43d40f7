"""What is said of the earnings process and of the fit."""

from dataclasses import replace

from housingcli.models.common.moment_fit import MomentFit
from housingcli.models.common.moment_report import fit_findings
from housingcli.models.lifecycle.calibration.completion import Earnings
from housingcli.models.lifecycle.calibration.earnings import Process, entry_spread, to_period
from housingcli.models.lifecycle.report import diagnostics, figures
from housingcli.models.lifecycle.report.quantities import LABELS, SIZE, quantities_of
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import Equilibrium
from housingcli.models.lifecycle.spec import EARNINGS_KEYS, LifecycleSpec
from housingcli.numerics.tauchen_hussey import tauchen_hussey
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit

_ESTIMATE = Unit(decimals=4)
_YEARLY = {
    "yearly_persistence": "Persistence",
    "yearly_innovation_variance": "Variance of the innovation",
    "yearly_transitory_variance": "Variance of the transitory part",
    "entry_variance": "Variance of the persistent part at entry",
}


def _entry_warnings(spec: LifecycleSpec) -> list[str]:
    given = spec.parameters
    assert given.income_persistence is not None and given.income_shock_sd is not None
    if (wanted := given.entry_income_sd) is None:
        return []
    chain = tauchen_hussey(given.income_states, given.income_persistence, given.income_shock_sd)
    kept = chain.spread(chain.shares_with(wanted))
    warning = (
        f"Entrants' log earnings get a spread of {kept:.2f}, not {wanted:.2f}: the income states "
        "allow no nearer. Use an odd and larger parameters.income_states."
    )
    return [warning] if abs(kept - wanted) > 0.01 else []


def earnings_remarks(given: LifecycleSpec, earnings: Earnings) -> tuple[list[str], list[str]]:
    """The warnings and the notes on how the panel was used."""
    process, used = earnings.process, earnings.used
    if process is None or given.data is None:
        return [], []
    warnings = []
    if unused := [key for key in EARNINGS_KEYS if key not in used]:
        warnings.append(
            f"The panel's estimate is not used for what the spec states: {', '.join(unused)}. "
            "Remove those keys from `parameters` to use it."
        )
    if "income_profile" in used and earnings.extrapolates:
        youngest, oldest = process.log_profile.domain
        warnings.append(
            f"The panel covers ages {youngest:g} to {oldest:g}. Earnings are assumed flat before "
            f"them, and {given.data.replacement_rate:.0%} of their last level after them "
            "(data.replacement_rate)."
        )
    warnings += _entry_warnings(earnings.spec)
    note = f"Estimated from {process.people:,} people in the panel: {', '.join(used)}."
    return warnings, [note] if used else []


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
        Quantity(
            "entry_income_sd",
            "Panel: s.d. in the first period",
            _ESTIMATE,
            entry_spread(process.estimates, spec.parameters.years),
            shown=spec.parameters.entry_income_sd is not None,
        ),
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


def calibration_findings(
    given: LifecycleSpec, earnings: Earnings, fit: MomentFit[LifecycleSpec], solved: Equilibrium
) -> Findings:
    found, process = solved.households, earnings.process
    warnings, notes = earnings_remarks(given, earnings)
    report = fit_findings(
        fit,
        LABELS,
        Diagnostics(warnings=[*warnings, *diagnostics.period_warnings(given)])
        + diagnostics.of_checks(solved.checks),
    )
    quantities, tables = ([], []) if process is None else _process_report(process, found.spec)
    stock = found.spec.parameters.housing_stock
    quantities.append(Quantity("housing_stock", "Supply at the reference price", SIZE, stock))
    prices = [
        q
        for q in quantities_of(found.spec, aggregates(found))
        if q.key in ("house_price", "rent", "transfer")
    ]
    return replace(
        report,
        quantities=[*report.quantities, *quantities, *prices],
        tables=[*tables, *report.tables],
        figures=lambda: [
            *report.figures(),
            figures.tenure({"": found}),
            *([] if process is None else [figures.earnings(process)]),
        ],
        notes=[
            "A target of weight 0 is shown and not fitted. Value, loan and income ratios are "
            "ratios of medians: values among owners, and loans among debtors.",
            *notes,
        ],
    )
