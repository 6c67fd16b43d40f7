"""Revenue and its cost along a range of tax rates."""

import math
from collections.abc import Sequence

import numpy as np

from housingcli import progress
from housingcli.models.inaction.spec import InactionSpec
from housingcli.models.inaction.steady import SteadyState, solve_steady_state
from housingcli.models.inaction.tables import MOVE_RATE, OF_PRICE, STAY, Units, describe_policy
from housingcli.models.inaction.welfare_report import ACCOUNTING
from housingcli.numerics.laffer import average_cost_of_funds, marginal_cost_of_funds, refine_peak
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit
from housingcli.spec.rates import rate_text

_COST = Unit("per unit raised", decimals=2)
_NO_PEAK = (
    "Revenue has no peak in this model, at any rate: moves fall less than in proportion to "
    "their cost, so with other costs of zero or more a higher tax always raises more."
)


def _table(baseline: SteadyState, points: Sequence[SteadyState], untaxed_loss: float) -> Table:
    units = Units(baseline.spec.currency)
    taxes, revenue = [point.tax for point in points], np.array([point.revenue for point in points])
    loss = np.array([point.welfare_loss for point in points])
    cost = loss - untaxed_loss - revenue
    marginal = marginal_cost_of_funds(revenue, loss - revenue)
    columns = [
        Column("tax", "Tax", OF_PRICE, taxes),
        Column("revenue", "Revenue", units.total, revenue),
        Column("revenue_paper", "Paper's revenue", units.total, map(baseline.revenue_at, taxes)),
        Column("mean_stay", "Stay", STAY, [point.mean_stay for point in points]),
        Column(
            "move_rate", "Moving", MOVE_RATE, [point.move_rate for point in points], shown=False
        ),
        Column("welfare_loss", "Welfare loss", units.total, loss, shown=False),
        Column("welfare_cost", "Welfare cost", units.total, cost),
        Column("marginal_cost_of_funds", "Marginal cost", _COST, marginal),
        Column(
            "average_cost_of_funds", "Average cost", _COST, average_cost_of_funds(revenue, cost)
        ),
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
        Panel("Cost of funds", tax, Axis("Loss to households", _COST), funds, now),
    ]
    return Figure("laffer", "revenue and its cost by tax rate", panels)


def laffer_findings(spec: InactionSpec, taxes: Sequence[float]) -> Findings:
    def at(tax: float) -> SteadyState:
        return solve_steady_state(spec.with_tax(tax))

    baseline, units = solve_steady_state(spec), Units(spec.currency)
    points = [at(tax) for tax in progress.track(taxes, "Tax rates")]
    peak, untaxed_loss, notes = None, math.nan, [ACCOUNTING]
    if (spec.parameters.other_costs or 0.0) < 0:
        notes.append(
            "With no tax a move would cost less than nothing, so there is no welfare cost."
        )
    else:
        untaxed_loss = at(0.0).welfare_loss
        peak = refine_peak(lambda tax: at(tax).revenue, taxes, [point.revenue for point in points])
    if peak is None:
        progress.notice("This range holds no revenue peak; in this model no range does.")
        last = f"At {rate_text(taxes[-1])} it raises {units.phrase(points[-1].revenue)}."
        answer = f"{_NO_PEAK} {last}"
    else:
        answer = (
            f"Revenue peaks at a tax of {peak.at:.1%}, where it is {units.phrase(peak.height)}."
        )
    table = _table(baseline, points, untaxed_loss)
    diagnostics = sum((point.diagnostics for point in points), baseline.diagnostics)
    return Findings(
        f"Steady states at taxes of {rate_text(taxes[0])} to {rate_text(taxes[-1])}, from a "
        f"baseline with {describe_policy(spec)}. Nothing is recalibrated.",
        answer,
        [
            Quantity("peak_tax", "Revenue peaks at", OF_PRICE, peak and peak.at, bool(peak)),
            Quantity(
                "peak_revenue", "Revenue there", units.total, peak and peak.height, bool(peak)
            ),
        ],
        [table],
        lambda: [_figure(table, baseline)],
        diagnostics,
        notes,
    )
