"""Revenue and its cost along a range of tax rates."""

import math

import numpy as np

from housingcli.models.common import laffer_report as shared
from housingcli.models.common.laffer import Curve
from housingcli.models.inaction.report import answers, diagnostics
from housingcli.models.inaction.report.reform import ACCOUNTING
from housingcli.models.inaction.report.tables import (
    MOVE_RATE,
    OF_PRICE,
    STAY,
    Units,
    describe_policy,
)
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.protocol import TaxResponse
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit

InactionCurve = Curve[SteadyState, None]
_WHY_NO_PEAK = (
    "Moves fall less than in proportion to their cost, so with other costs of zero or more a "
    "higher tax always raises more."
)


def _table(baseline: SteadyState, curve: InactionCurve) -> Table:
    units, points = Units(baseline.spec.currency), curve.states
    taxes, loss = [point.tax for point in points], [point.welfare_loss for point in points]
    columns = [
        Column("revenue_paper", "Paper's revenue", units.total, map(baseline.revenue_at, taxes)),
        Column("mean_stay", "Stay", STAY, [point.mean_stay for point in points]),
        Column(
            "move_rate", "Moving", MOVE_RATE, [point.move_rate for point in points], shown=False
        ),
        Column("welfare_loss", "Welfare loss", units.total, loss, shown=False),
        Column("welfare_cost", "Welfare cost", units.total, curve.welfare_cost),
        shared.marginal_cost_column(curve),
        shared.average_cost_column(curve),
        shared.relative_sales_column(curve),
    ]
    note = (
        "Welfare cost: what households lose against no tax, beyond the revenue. Cost of funds: "
        "what they lose for each unit raised; the marginal cost is for the step to the next row. "
        "All use the consistent accounting."
    )
    return shared.laffer_table(curve, Axis("Tax", OF_PRICE), units.total, columns, note)


def _figure(table: Table, baseline: SteadyState) -> Figure:
    size = max(filter(None, table["revenue"]), default=0.0)
    divisor, name = Units(baseline.spec.currency).scaled(size)
    money, tax = Unit(f"{name} a year"), Axis("Transaction tax", OF_PRICE)
    now = [Guide("x", baseline.tax, "Baseline")]

    def line(label: str, key: str, divisor: float = 1.0) -> Series:
        return Series(label, table["tax"], np.array(table[key], dtype=float) / divisor)

    revenues = [
        line("Consistent accounting", "revenue", divisor),
        line("Paper's: moves held fixed", "revenue_paper", divisor),
    ]
    funds = [line("Marginal", "marginal_cost_of_funds"), line("Average", "average_cost_of_funds")]
    cost = [line("", "welfare_cost", divisor)]
    panels = [
        Panel("Revenue", tax, Axis("Revenue", money), revenues, now),
        Panel("Moves", tax, Axis("Moving", MOVE_RATE), [line("", "move_rate")], now),
        Panel(shared.DEADWEIGHT_LOSS, tax, Axis("Welfare cost", money), cost, now),
        Panel("Cost of funds", tax, Axis("Loss to households", shared.COST_OF_FUNDS), funds, now),
    ]
    return Figure("laffer", "revenue and its cost by tax rate", panels)


def _diagnostics(curve: InactionCurve) -> Diagnostics:
    return shared.curve_diagnostics(curve, diagnostics.of_states)


def laffer_findings(baseline: SteadyState, curve: InactionCurve) -> Findings:
    spec, peak = baseline.spec, curve.peak_search.peak

    def amount(revenue: float) -> str:
        if math.isnan(revenue):
            return "an unbounded amount"
        return f"{wording.amount(revenue, spec.currency)} a year"

    last, notes = curve.states[-1], [ACCOUNTING]
    if math.isnan(curve.market.untaxed_burden):
        notes.append(
            "With no tax a move would cost less than nothing, so there is no welfare cost."
        )
    if peak is None:
        answer = (
            "In this model a higher rate always raises more, so revenue has no peak. At "
            f"{rate_text(last.tax)} the tax raises {amount(last.revenue)}."
        )
        notes.append(_WHY_NO_PEAK)
    else:
        answer = shared.peak_sentence(curve, amount)
    more = shared.sales_sentence(curve, "moves"), shared.cost_sentence(curve, spec.currency)
    table, money = _table(baseline, curve), answers.yearly_total(spec)
    headings = {
        "mean_stay": ("Average stay", answers.YEARS),
        "welfare_cost": (shared.DEADWEIGHT_LOSS, money),
    }
    return Findings(
        f"Steady states at taxes of {shared.rate_range(curve)}, from a "
        f"baseline with {describe_policy(spec)}. Nothing is recalibrated.",
        " ".join(filter(None, [answer, *more])),
        shared.peak_quantities(curve, table, shown=peak is not None),
        [table],
        lambda: [_figure(table, baseline)],
        diagnostics.of_states(baseline) + _diagnostics(curve),
        notes,
        shared.laffer_brief(curve, table, money, headings, spec.words["transaction_tax"]),
    )


def response_of(step: InactionCurve) -> TaxResponse:
    free = "moving is free, so moves are unbounded"
    return shared.tax_response_of(
        step,
        _diagnostics(step),
        price_change="house prices are fixed in this model",
        volume_change=free,
        revenue_change=free,
        cost_per_revenue=free,
        falling="revenue does not rise with the rate",
    )
