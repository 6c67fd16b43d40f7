"""What `calibrate` says about a stock: its turnover, and its duty beside that of the sales."""

from dataclasses import replace

from housingcli.models.costing.calibration.stock import StockCompletion
from housingcli.models.costing.report import fit as of_sales
from housingcli.models.costing.report.stock.findings import solve_findings
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Completed
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.wording import share
from housingcli.runtime import progress


def _turnover_notes(done: StockCompletion) -> list[str]:
    if not done.measured_turnover:
        return []
    turnover = done.spec.parameters.turnover
    if isinstance(turnover, float):
        return [
            f"Turnover is taken as {share(turnover, figures=3)} a year, from the share of owners "
            "who moved in within about two years."
        ]
    return [
        "Each group's turnover comes from the share of its owners who moved in within about two "
        "years. That counts purchases, and so understates the sales of older owners' homes."
    ]


def completed(done: StockCompletion) -> Completed[CostingSpec]:
    notes, fitted = _turnover_notes(done), ["turnover"] if done.measured_turnover else []
    if fitted:
        progress.notice("Measuring turnover from stock.years_at_address.")
    if done.sales is None:
        defaults = {key: value for key, value in done.defaults.items() if key == "sales_response"}
        return Completed(done.spec, [], [*of_sales.default_notes(defaults), *notes], fitted)
    sales = of_sales.completed(done.sales)
    return Completed(done.spec, sales.warnings, [*sales.notes, *notes], [*sales.fitted, *fitted])


def fit_findings(done: StockCompletion, costing: StockCosting) -> Findings:
    findings, found = solve_findings(done.spec, costing), completed(done)
    findings = replace(
        findings,
        diagnostics=findings.diagnostics + Diagnostics(warnings=found.warnings),
        notes=[*findings.notes, *found.notes],
    )
    if done.sales is None or costing.origin.sales.matched is None:
        return replace(findings, answer=" ".join([findings.answer, *_turnover_notes(done)[:1]]))
    sales = of_sales.fit_findings(done.sales, costing.origin.sales.matched.in_data)
    on_fit = ("statute_revenue", "receipts", "receipts_ratio", "anchored")
    return replace(
        findings,
        quantities=[*findings.quantities, *(q for q in sales.quantities if q.key in on_fit)],
        tables=[*findings.tables, *sales.tables],
        figures=lambda: [*findings.figures(), *sales.figures()],
    )
