"""The assignment model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.errors import HousingError, InputError
from housingcli.models.assignment.calibration.completion import (
    at_other_elasticities,
    complete_spec,
    to_fit,
    with_curves,
)
from housingcli.models.assignment.report import findings, fit
from housingcli.models.assignment.report.laffer import (
    AssignmentCurve,
    diagnostics_of,
    laffer_findings,
)
from housingcli.models.assignment.solver.comparison import solve_pair, solve_references
from housingcli.models.assignment.solver.rates import Additions, FlatRates, Multiples
from housingcli.models.assignment.solver.setup import solve_spec
from housingcli.models.assignment.solver.welfare import compare_welfare
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.laffer_report import tax_response_of
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings


def complete(spec: AssignmentSpec, sample: Sample | None) -> Completed[AssignmentSpec]:
    fit.announce(names := to_fit(with_curves(spec, sample)[0], refit=False))
    return fit.completed(complete_spec(spec, sample, names))


def calibrate(spec: AssignmentSpec, sample: Sample | None) -> tuple[AssignmentSpec, Findings]:
    done = complete_spec(spec, sample, to_fit(spec, refit=True))
    return done.spec, fit.fit_findings(done, lambda: at_other_elasticities(done.spec))


def solve(spec: AssignmentSpec) -> Findings:
    return findings.solve_findings(spec, solve_spec(spec))


def counterfactual(comparison: Comparison[AssignmentSpec]) -> Findings:
    return findings.counterfactual_findings(solve_pair(comparison))


def welfare(comparison: Comparison[AssignmentSpec]) -> Findings:
    comparison.require_unchanged(comparison.changes.keys() - {"other_costs", "cost_shape"})
    pair = solve_pair(comparison)
    gains = compare_welfare(pair.baseline, pair.reform)
    return findings.welfare_findings(pair, gains, lambda: solve_references(pair))


def _laffer(spec: AssignmentSpec, market: type[FlatRates], levels: Sequence[float]) -> Findings:
    def at_elasticities() -> dict[float, AssignmentCurve | HousingError]:
        curves: dict[float, AssignmentCurve | HousingError] = {}
        for value, done in at_other_elasticities(spec).items():
            try:
                curves[value] = (
                    done
                    if isinstance(done, HousingError)
                    else trace_curve(market(done.spec), levels)
                )
            except HousingError as error:
                curves[value] = error
        return curves

    return laffer_findings(spec, trace_curve(market(spec), levels), at_elasticities)


def laffer(spec: AssignmentSpec, taxes: Sequence[float]) -> Findings:
    return _laffer(spec, FlatRates, taxes)


def laffer_by_scale(spec: AssignmentSpec, scales: Sequence[float]) -> Findings:
    if spec.policy.transaction_tax == 0:
        raise InputError(
            "is zero, so there is nothing to scale; use --tax.", "policy.transaction_tax"
        )
    return _laffer(spec, Multiples, scales)


def tax_response(spec: AssignmentSpec, change: float) -> TaxResponse:
    step = step_from_baseline(Additions(spec), change)
    why = "no property tax of equal revenue was found"
    return tax_response_of(step, diagnostics_of(step), cost_per_revenue=why)
