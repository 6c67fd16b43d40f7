"""The costing model behind the five commands."""

from collections.abc import Sequence
from dataclasses import replace

from housingcli.data.sample import Sample
from housingcli.models.common.laffer import step_from_baseline, trace_curve
from housingcli.models.common.laffer_report import tax_response_of
from housingcli.models.costing.calibration.completion import complete_spec
from housingcli.models.costing.calibration.stock import complete_stock
from housingcli.models.costing.report import findings, fit
from housingcli.models.costing.report.laffer import diagnostics_of, laffer_findings
from housingcli.models.costing.report.stock import findings as stock_findings
from housingcli.models.costing.report.stock import fit as stock_fit
from housingcli.models.costing.report.stock import laffer as stock_laffer
from housingcli.models.costing.report.stock.diagnostics import SALES_ALONE, sales_alone_warnings
from housingcli.models.costing.solver.appraisal import appraise
from housingcli.models.costing.solver.comparison import solve_spec
from housingcli.models.costing.solver.outlook import outlook_of
from housingcli.models.costing.solver.rates import Additions, BandRates, FlatRates, Multiples
from housingcli.models.costing.solver.stock import rates as swaps
from housingcli.models.costing.solver.stock.comparison import (
    is_about_sales_alone,
    solve_stock,
    solve_stock_pair,
)
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.results.findings import Diagnostics, Findings


def complete(spec: CostingSpec, sample: Sample | None) -> Completed[CostingSpec]:
    if spec.has_stock:
        return stock_fit.completed(complete_stock(spec, sample))
    return fit.completed(complete_spec(spec, sample))


def calibrate(spec: CostingSpec, sample: Sample | None) -> tuple[CostingSpec, Findings]:
    if spec.has_stock:
        stock = complete_stock(spec, sample)
        return stock.spec, stock_fit.fit_findings(stock, solve_stock(stock.spec))
    done = complete_spec(spec, sample)
    return done.spec, fit.fit_findings(done, solve_spec(done.spec))


def solve(spec: CostingSpec) -> Findings:
    if spec.has_stock:
        return stock_findings.solve_findings(spec, solve_stock(spec))
    return findings.solve_findings(spec, solve_spec(spec))


def _on_sales(found: Findings, comparison: Comparison[CostingSpec]) -> Findings:
    if not comparison.baseline.has_stock:
        return found
    diagnostics = found.diagnostics + Diagnostics(warnings=sales_alone_warnings(comparison))
    return replace(found, diagnostics=diagnostics, notes=[SALES_ALONE, *found.notes])


def counterfactual(comparison: Comparison[CostingSpec]) -> Findings:
    if not is_about_sales_alone(comparison):
        costing = solve_stock_pair(comparison)
        return stock_findings.counterfactual_findings(
            comparison, costing, outlook_of(comparison, costing)
        )
    return _on_sales(findings.counterfactual_findings(appraise(comparison)), comparison)


def welfare(comparison: Comparison[CostingSpec]) -> Findings:
    if not is_about_sales_alone(comparison):
        costing = solve_stock_pair(comparison)
        return stock_findings.welfare_findings(comparison, costing, outlook_of(comparison, costing))
    return _on_sales(findings.welfare_findings(appraise(comparison)), comparison)


def laffer(spec: CostingSpec, taxes: Sequence[float]) -> Findings:
    if spec.has_stock:
        return stock_laffer.laffer_findings(spec, swaps.swaps_by_rate(spec, taxes))
    market = FlatRates(spec)
    return laffer_findings(market, trace_curve(market, taxes))


def laffer_by_scale(spec: CostingSpec, scales: Sequence[float]) -> Findings:
    if spec.has_stock:
        return stock_laffer.laffer_findings(spec, swaps.swaps_by_scale(spec, scales))
    market = Multiples(spec)
    return laffer_findings(market, trace_curve(market, scales))


def laffer_by_band(spec: CostingSpec, threshold: float, taxes: Sequence[float]) -> Findings:
    if spec.has_stock:
        return stock_laffer.laffer_findings(spec, swaps.swaps_by_band(spec, threshold, taxes))
    market = BandRates(spec, threshold)
    return laffer_findings(market, trace_curve(market, taxes))


def tax_response(spec: CostingSpec, change: float) -> TaxResponse:
    if not spec.has_sales:
        return stock_laffer.stock_response(spec, swaps.with_added_duty(spec, change))
    market = Additions(spec)
    return tax_response_of(step_from_baseline(market, change), diagnostics_of(market, change))
