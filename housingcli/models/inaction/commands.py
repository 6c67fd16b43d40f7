"""The inaction model behind the five commands."""

from collections.abc import Sequence

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.errors import SolverError
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.inaction.calibration.completion import complete_spec, to_fit
from housingcli.models.inaction.report.doubts import of_completion, why_unidentified
from housingcli.models.inaction.report.fit import fit_findings, notes_on, with_doubts
from housingcli.models.inaction.report.holiday import holiday_findings
from housingcli.models.inaction.report.laffer import laffer_findings, response_of
from housingcli.models.inaction.report.reform import counterfactual_findings, welfare_findings
from housingcli.models.inaction.report.steady import solve_findings
from housingcli.models.inaction.solver.gains import Gains, gains_by_rate
from housingcli.models.inaction.solver.holiday import solve_holiday
from housingcli.models.inaction.solver.rates import Rates
from housingcli.models.inaction.solver.steady import require_no_holiday, solve_steady_state
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings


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
    return with_doubts(done), fit_findings(spec, done, solve_steady_state(done.spec))


def solve(spec: InactionSpec) -> Findings:
    return solve_findings(solve_steady_state(spec))


def _compare(comparison: Comparison[InactionSpec], is_welfare: bool) -> Findings:
    baseline, reform, key = comparison.baseline, comparison.reform, f"reforms.{comparison.name}"
    require_no_holiday(baseline, f"{key}.baseline.policy.holiday")
    has_holiday = reform.policy.holiday is not None
    if is_welfare or has_holiday:
        comparison.require_unchanged(comparison.changes.keys() - {"other_costs"})
    old, new = solve_steady_state(baseline), solve_steady_state(reform)
    if has_holiday:
        path = solve_holiday(old, new, f"{key}.policy.holiday")
        return holiday_findings(old, new, path, is_welfare)
    gains = Gains(old, new)
    if is_welfare:
        return welfare_findings(gains, lambda: gains_by_rate(gains))
    return counterfactual_findings(gains)


def counterfactual(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare(comparison, is_welfare=False)


def welfare(comparison: Comparison[InactionSpec]) -> Findings:
    return _compare(comparison, is_welfare=True)


def laffer(spec: InactionSpec, taxes: Sequence[float]) -> Findings:
    return laffer_findings(solve_steady_state(spec), trace_curve(Rates(spec), taxes))


def tax_response(spec: InactionSpec, change: float) -> TaxResponse:
    return response_of(step_from_baseline(Rates(spec), change))
