"""The inaction model behind the five commands."""

from collections.abc import Sequence
from dataclasses import replace

from housingcli.data.sample import Sample
from housingcli.errors import HousingError, SolverError
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.inaction.calibration.completion import complete_spec, to_fit
from housingcli.models.inaction.report.answers import reform_question
from housingcli.models.inaction.report.diagnostics import of_completion, why_unidentified
from housingcli.models.inaction.report.fit import fit_findings, notes_on, with_fit_warnings
from housingcli.models.inaction.report.laffer import laffer_findings, response_of
from housingcli.models.inaction.report.path import with_path
from housingcli.models.inaction.report.reform import counterfactual_findings, welfare_findings
from housingcli.models.inaction.report.steady import solve_findings
from housingcli.models.inaction.report.temporary import temporary_findings
from housingcli.models.inaction.report.timed import led_by_path, without_path
from housingcli.models.inaction.solver.gains import Gains, gains_by_rate
from housingcli.models.inaction.solver.law import law_of
from housingcli.models.inaction.solver.path import solve_path
from housingcli.models.inaction.solver.rates import Rates
from housingcli.models.inaction.solver.steady import require_no_holiday, solve_steady_state
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings
from housingcli.runtime import progress


def complete(spec: InactionSpec, sample: Sample | None) -> Completed[InactionSpec]:
    if names := to_fit(spec, refit=False):
        progress.notice(f"Calibrating what the spec leaves out: {', '.join(names)}.")
    done = complete_spec(spec, sample if names else None, names)
    if done.estimate is not None and not done.estimate.identified:
        reason = why_unidentified(done.estimate)
        raise SolverError(f"{reason} `housing calibrate` shows the profile.")
    return Completed(done.spec, of_completion(done), notes_on(done), done.fitted)


def calibrate(spec: InactionSpec, sample: Sample | None) -> tuple[InactionSpec, Findings]:
    done = complete_spec(spec, sample, to_fit(spec, refit=True))
    return with_fit_warnings(done), fit_findings(spec, done, solve_steady_state(done.spec))


def solve(spec: InactionSpec) -> Findings:
    return solve_findings(solve_steady_state(spec))


def _compare(comparison: Comparison[InactionSpec], is_welfare: bool) -> Findings:
    baseline, reform, key = comparison.baseline, comparison.reform, f"reforms.{comparison.name}"
    require_no_holiday(baseline, f"{key}.baseline.policy.holiday")
    law = law_of(comparison)
    if is_welfare or law is not None:
        comparison.require_unchanged(comparison.changes.keys() - {"other_costs"})
    old = solve_steady_state(baseline)
    gains = Gains(old, solve_steady_state(reform if law is None else law.lasting))
    path = None if law is None else solve_path(old, gains.new, law)
    if path is not None and path.law.is_temporary:
        findings = temporary_findings(path, is_welfare)
    elif is_welfare:
        today = gains.today() if path is None or not path.law.legs else path.today
        findings = welfare_findings(gains, today, lambda: gains_by_rate(gains))
    else:
        findings = counterfactual_findings(gains)
    if path is not None:
        findings = with_path(findings, path, is_welfare)
    return replace(findings, brief=replace(findings.brief, question=reform_question(comparison)))


def _compare_with_timing(comparison: Comparison[InactionSpec], is_welfare: bool) -> Findings:
    """Compare the two laws. If the reform has timing, the answer follows it in any case."""
    findings = _compare(comparison, is_welfare)
    reform = comparison.as_written
    if comparison.timing is not None or reform is None or reform.timing.is_immediate:
        return findings
    try:
        timed = _compare(replace(comparison, timing=reform.timing), is_welfare)
    except HousingError as error:
        return without_path(findings, str(error))
    return led_by_path(findings, timed)


def counterfactual(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare_with_timing(comparison, is_welfare=False)


def welfare(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare_with_timing(comparison, is_welfare=True)


def laffer(spec: InactionSpec, taxes: Sequence[float]) -> Findings:
    return laffer_findings(solve_steady_state(spec), trace_curve(Rates(spec), taxes))


def tax_response(spec: InactionSpec, change: float) -> TaxResponse:
    return response_of(step_from_baseline(Rates(spec), change))
