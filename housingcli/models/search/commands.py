"""The search model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.moment_fit import to_fit
from housingcli.models.common.moment_report import complete_by_moments, fit_findings
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.models.search.calibration.economy import fit_economy
from housingcli.models.search.calibration.moments import fit
from housingcli.models.search.report import diagnostics, findings
from housingcli.models.search.report.economy_fit import (
    economy_findings,
    miss_warnings,
    stated_warnings,
    values_note,
)
from housingcli.models.search.report.laffer import laffer_findings, response_of
from housingcli.models.search.report.tables import MOMENTS
from housingcli.models.search.solver.comparison import solve_pair
from housingcli.models.search.solver.rates import Rates
from housingcli.models.search.solver.refinement import solve_baseline
from housingcli.models.search.solver.welfare import PREFERENCES, Gains
from housingcli.models.search.spec import SearchSpec
from housingcli.results.findings import Findings
from housingcli.runtime import progress


def complete(spec: SearchSpec, sample: Sample | None) -> Completed[SearchSpec]:
    if spec.calibration.economy is None:
        return complete_by_moments(spec, fit)
    if not spec.left_out:
        return Completed(spec, stated_warnings(spec))
    progress.notice(f"Calibrating {', '.join(spec.left_out)}, which the spec leaves out.")
    done = fit_economy(spec)
    warnings = miss_warnings(solve_baseline(done.spec).equilibrium)
    return Completed(done.spec, warnings, [values_note(done)], done.fitted)


def calibrate(spec: SearchSpec, sample: Sample | None) -> tuple[SearchSpec, Findings]:
    if spec.calibration.economy is not None:
        economy = fit_economy(spec)
        return economy.spec, economy_findings(economy, solve_baseline(economy.spec))
    done = fit(spec, to_fit(spec, refit=True))
    return done.spec, fit_findings(done, MOMENTS, diagnostics.of_solved(solve_baseline(done.spec)))


def solve(spec: SearchSpec) -> Findings:
    return findings.solve_findings(spec, solve_baseline(spec))


def counterfactual(comparison: Comparison[SearchSpec]) -> Findings:
    return findings.counterfactual_findings(comparison, solve_pair(comparison))


def welfare(comparison: Comparison[SearchSpec]) -> Findings:
    comparison.require_unchanged(PREFERENCES)
    pair = solve_pair(comparison)
    return findings.welfare_findings(comparison, pair, Gains(pair.baseline, pair.reform))


def laffer(spec: SearchSpec, taxes: Sequence[float]) -> Findings:
    return laffer_findings(spec, trace_curve(Rates(spec), taxes))


def tax_response(spec: SearchSpec, change: float) -> TaxResponse:
    return response_of(step_from_baseline(Rates(spec), change))
