"""The costing model behind the five commands."""

from collections.abc import Sequence

from housingcli.data.sample import Sample
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.laffer_report import tax_response_of
from housingcli.models.costing.calibration.completion import complete_spec
from housingcli.models.costing.report import findings, fit
from housingcli.models.costing.report.laffer import diagnostics_of, laffer_findings
from housingcli.models.costing.solver.appraisal import appraise
from housingcli.models.costing.solver.comparison import solve_spec
from housingcli.models.costing.solver.rates import Additions, BandRates, FlatRates, Multiples
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Findings


def complete(spec: CostingSpec, sample: Sample | None) -> Completed[CostingSpec]:
    return fit.completed(complete_spec(spec, sample))


def calibrate(spec: CostingSpec, sample: Sample | None) -> tuple[CostingSpec, Findings]:
    done = complete_spec(spec, sample)
    return done.spec, fit.fit_findings(done, solve_spec(done.spec))


def solve(spec: CostingSpec) -> Findings:
    return findings.solve_findings(spec, solve_spec(spec))


def counterfactual(comparison: Comparison[CostingSpec]) -> Findings:
    return findings.counterfactual_findings(appraise(comparison))


def welfare(comparison: Comparison[CostingSpec]) -> Findings:
    return findings.welfare_findings(appraise(comparison))


def laffer(spec: CostingSpec, taxes: Sequence[float]) -> Findings:
    market = FlatRates(spec)
    return laffer_findings(market, trace_curve(market, taxes))


def laffer_by_scale(spec: CostingSpec, scales: Sequence[float]) -> Findings:
    market = Multiples(spec)
    return laffer_findings(market, trace_curve(market, scales))


def laffer_by_band(spec: CostingSpec, threshold: float, taxes: Sequence[float]) -> Findings:
    market = BandRates(spec, threshold)
    return laffer_findings(market, trace_curve(market, taxes))


def tax_response(spec: CostingSpec, change: float) -> TaxResponse:
    market = Additions(spec)
    return tax_response_of(step_from_baseline(market, change), diagnostics_of(market, change))
