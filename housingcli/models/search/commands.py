"""The search model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.moment_fit import to_fit
from housingcli.models.common.moment_report import complete_by_moments, fit_findings
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.models.search.calibration import fit
from housingcli.models.search.report import diagnostics, findings
from housingcli.models.search.report.laffer import laffer_findings, response_of
from housingcli.models.search.report.tables import MOMENTS
from housingcli.models.search.solver.comparison import solve_pair
from housingcli.models.search.solver.rates import Rates
from housingcli.models.search.solver.refinement import solve_spec
from housingcli.models.search.solver.welfare import PREFERENCES, Gains
from housingcli.models.search.spec import SearchSpec
from housingcli.results.findings import Findings


def complete(spec: SearchSpec, sample: Sample | None) -> Completed[SearchSpec]:
    return complete_by_moments(spec, fit)


def calibrate(spec: SearchSpec, sample: Sample | None) -> tuple[SearchSpec, Findings]:
    done = fit(spec, to_fit(spec, refit=True))
    return done.spec, fit_findings(
        done, MOMENTS, diagnostics.of_checks(solve_spec(done.spec).checks)
    )


def solve(spec: SearchSpec) -> Findings:
    return findings.solve_findings(spec, solve_spec(spec))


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
