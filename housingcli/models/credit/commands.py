"""The credit model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.models.common.moment_fit import to_fit
from housingcli.models.common.moment_report import complete_by_moments, fit_findings
from housingcli.models.credit.calibration import fit
from housingcli.models.credit.report import diagnostics, findings
from housingcli.models.credit.report.frontier import NO_PEAK, frontier_findings
from housingcli.models.credit.report.tables import MOMENTS
from housingcli.models.credit.solver.equilibrium import solve_spec
from housingcli.models.credit.solver.frontier import trace_frontier
from housingcli.models.credit.solver.paths import find_rest
from housingcli.models.credit.solver.regime import solve_regime, solve_switch
from housingcli.models.credit.solver.simulation import check_briefly
from housingcli.models.credit.solver.welfare import compare_welfare
from housingcli.models.credit.spec import CreditSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings
from housingcli.runtime import progress

_WHO_THEY_ARE = ("borrower_discount_factor", "saver_discount_factor", "borrower_share")


def complete(spec: CreditSpec, sample: Sample | None) -> Completed[CreditSpec]:
    return complete_by_moments(spec, fit)


def calibrate(spec: CreditSpec, sample: Sample | None) -> tuple[CreditSpec, Findings]:
    done = fit(spec, to_fit(spec, refit=True))
    solution = solve_spec(done.spec)
    checked = diagnostics.of_simulation(check_briefly(solution, find_rest(solution)))
    return done.spec, fit_findings(done, MOMENTS, checked)


def solve(spec: CreditSpec) -> Findings:
    return findings.solve_findings(spec, solve_regime(spec))


def counterfactual(comparison: Comparison[CreditSpec]) -> Findings:
    why = "the reform inherits each group's housing and debt"
    comparison.require_unchanged(["borrower_share"], why)
    return findings.counterfactual_findings(
        comparison, solve_switch(comparison.baseline, comparison.reform)
    )


def welfare(comparison: Comparison[CreditSpec]) -> Findings:
    comparison.require_unchanged(_WHO_THEY_ARE)
    return findings.welfare_findings(
        comparison, compare_welfare(comparison.baseline, comparison.reform)
    )


def laffer(spec: CreditSpec, taxes: Sequence[float]) -> Findings:
    progress.notice(NO_PEAK)
    return frontier_findings(spec, trace_frontier(spec, taxes))


def tax_response(spec: CreditSpec, change: float) -> TaxResponse:
    raise InputError(
        "The credit model has no transaction tax: its tax falls on holding housing or debt, and is "
        "handed back. `housing welfare` and `housing laffer` give its effects."
    )
