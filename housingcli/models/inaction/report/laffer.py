"""Revenue and its cost along a range of tax rates."""

import math

import numpy as np

from housingcli import progress
from housingcli.models.common.laffer import Curve
from housingcli.models.common.laffer_report import (
    COST_OF_FUNDS,
    average_cost_column,
    curve_diagnostics,
    marginal_cost_column,
    peak_sentence,
    relative_sales_column,
    sawtooth_quantity,
    tax_response_of,
)
from housingcli.models.inaction.report import doubts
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
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit
from housingcli.spec.rates import rate_text

InactionCurve = Curve[SteadyState, None]
_NO_PEAK = (
    "Revenue has no peak in this model, at any rate: moves fall less than in proportion to "
    "their cost, so with other costs of zero or more a higher tax always raises more."
)


def _table(baseline: SteadyState, curve: InactionCurve) -> Table:
    units, points = Units(baseline.spec.currency), curve.states
    taxes, loss = [point.tax for point in points], [point.welfare_loss for point in points]
    columns = [
        Column("tax", "Tax", OF_PRICE, taxes),
        Column("revenue", "Revenue", units.total, curve.along("revenue")),
        Column("revenue_paper", "Paper's revenue", units.total, map(baseline.revenue_at, taxes)),
        Column("mean_stay", "Stay", STAY, [point.mean_stay for point in points]),
        Column(
            "move_rate", "Moving", MOVE_RATE, [point.move_rate for point in points], shown=False
        ),
        Column("welfare_loss", "Welfare loss", units.total, loss, shown=False),
        Column("welfare_cost", "Welfare cost", units.total, curve.welfare_cost),
        marginal_cost_column(curve),
        average_cost_column(curve),
        relative_sales_column(curve),
    ]
    note = (
        "Welfare cost: what households lose against no tax, beyond the revenue. Cost of funds: "
        "what they lose for each unit raised; the marginal cost is for the step to the next row. "
        "All use the consistent accounting."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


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
        Panel("Loss beyond the revenue", tax, Axis("Welfare cost", money), cost, now),
        Panel("Cost of funds", tax, Axis("Loss to households", COST_OF_FUNDS), funds, now),
    ]
    return Figure("laffer", "revenue and its cost by tax rate", panels)


def _diagnostics(curve: InactionCurve) -> Diagnostics:
    return curve_diagnostics(curve, doubts.of_states, lambda _: Diagnostics())


def laffer_findings(baseline: SteadyState, curve: InactionCurve) -> Findings:
    spec, units, peak = baseline.spec, Units(baseline.spec.currency), curve.summit.peak
    first, last, notes = curve.states[0], curve.states[-1], [ACCOUNTING]
    if math.isnan(curve.market.untaxed_burden):
        notes.append(
            "With no tax a move would cost less than nothing, so there is no welfare cost."
        )
    if peak is None:
        progress.notice("This range holds no revenue peak; in this model no range does.")
        answer = f"{_NO_PEAK} At {rate_text(last.tax)} it raises {units.phrase(last.revenue)}."
    else:
        answer = peak_sentence(curve, units.phrase)
    table = _table(baseline, curve)
    return Findings(
        f"Steady states at taxes of {rate_text(first.tax)} to {rate_text(last.tax)}, from a "
        f"baseline with {describe_policy(spec)}. Nothing is recalibrated.",
        answer,
        [
            Quantity("peak_tax", "Revenue peaks at", OF_PRICE, peak and peak.tax, bool(peak)),
            Quantity(
                "peak_revenue", "Revenue there", units.total, peak and peak.revenue, bool(peak)
            ),
            sawtooth_quantity(curve),
        ],
        [table],
        lambda: [_figure(table, baseline)],
        doubts.of_states(baseline) + _diagnostics(curve),
        notes,
    )


def response_of(step: InactionCurve) -> TaxResponse:
    free = "moving is free, so moves are unbounded"
    return tax_response_of(
        step,
        _diagnostics(step),
        price_change="house prices are fixed in this model",
        volume_change=free,
        revenue_change=free,
        cost_per_revenue=free,
        falling="revenue does not rise with the rate",
    )
