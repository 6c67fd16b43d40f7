"""The life-cycle model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.moment_fit import to_fit
from housingcli.models.common.moment_report import complete_by_moments
from housingcli.models.common.reuse import reused
from housingcli.models.lifecycle.calibration.completion import fit, with_earnings, with_supply
from housingcli.models.lifecycle.report import findings
from housingcli.models.lifecycle.report.fit import calibration_findings, earnings_remarks
from housingcli.models.lifecycle.report.laffer import laffer_findings, response_of
from housingcli.models.lifecycle.solver.comparison import Pair, solve_pair
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.path import Path, check_timing, solve_path
from housingcli.models.lifecycle.solver.rates import Additions, FlatRates, Multiples
from housingcli.models.lifecycle.solver.welfare import compare_welfare, gains_on_path
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings
from housingcli.runtime import progress

_PHASED_TERMS = {
    "selling_cost",
    "landlord_cost",
    "depreciation",
    "interest_rate",
    "mortgage_premium",
    "downpayment",
    "reference_price",
    "housing_stock",
    "supply_elasticity",
}
"""Parameters that can change along a path."""
_MARKET_TERMS = _PHASED_TERMS | {"price_shocks", "price_shock_probabilities", "price_shock_reading"}
"""Parameters that can differ between the two sides of a comparison of welfare."""


def complete(spec: LifecycleSpec, sample: Sample | None) -> Completed[LifecycleSpec]:
    earnings = with_earnings(spec, sample)
    if earnings.used:
        progress.notice(f"Estimating {', '.join(earnings.used)} from the panel.")
    warnings, notes = earnings_remarks(spec, earnings)
    done = complete_by_moments(earnings.spec, fit)
    spec, names = done.spec, [*earnings.used, *done.fitted]
    if spec.parameters.housing_stock is None:
        progress.notice(
            "Calibrating housing_stock, which the spec leaves out, so that the price under the "
            f"spec's policy is {spec.parameters.reference_price:g}."
        )
        moments = fit(earnings.spec, tuple(done.fitted)).moments
        spec, names = with_supply(spec, moments), [*names, "housing_stock"]
    return Completed(spec, [*warnings, *done.warnings], [*notes, *done.notes], names)


def calibrate(spec: LifecycleSpec, sample: Sample | None) -> tuple[LifecycleSpec, Findings]:
    earnings = with_earnings(spec, sample)
    done = fit(earnings.spec, to_fit(earnings.spec, refit=True))
    calibrated = with_supply(done.spec, done.moments)
    return calibrated, calibration_findings(spec, earnings, done, solve_equilibrium(calibrated))


def solve(spec: LifecycleSpec) -> Findings:
    return findings.solve_findings(solve_equilibrium(spec))


@reused
def _solve_reform(comparison: Comparison[LifecycleSpec]) -> tuple[Pair, Path | None]:
    if (timing := comparison.timing) is None:
        return solve_pair(comparison), None
    fixed = comparison.changes.keys() - _PHASED_TERMS
    comparison.require_unchanged(fixed, "a path follows the same households through a reform")
    check_timing(comparison, timing)
    pair = solve_pair(comparison)
    return pair, solve_path(pair, timing)


def counterfactual(comparison: Comparison[LifecycleSpec]) -> Findings:
    ages = {len(spec.parameters.survival) for spec in (comparison.baseline, comparison.reform)}
    fixed = ["first_age", "years", "money_unit"] + (["survival"] if len(ages) > 1 else [])
    comparison.require_unchanged(fixed, "both sides must have the same ages and units")
    return findings.counterfactual_findings(*_solve_reform(comparison))


def welfare(comparison: Comparison[LifecycleSpec]) -> Findings:
    comparison.require_unchanged(comparison.changes.keys() - _MARKET_TERMS)
    pair, path = _solve_reform(comparison)
    if path is None:
        return findings.welfare_findings(pair, compare_welfare(pair.baseline, pair.reform), None)
    return findings.welfare_findings(pair, gains_on_path(pair.baseline, path.first_values), path)


def laffer(spec: LifecycleSpec, taxes: Sequence[float]) -> Findings:
    return laffer_findings(spec, trace_curve(FlatRates(spec), taxes))


def laffer_by_scale(spec: LifecycleSpec, scales: Sequence[float]) -> Findings:
    return laffer_findings(spec, trace_curve(Multiples(spec), scales))


def tax_response(spec: LifecycleSpec, change: float) -> TaxResponse:
    return response_of(spec, step_from_baseline(Additions(spec), change))
