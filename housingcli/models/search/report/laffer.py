"""Revenue, the market and the welfare cost along a range of transaction taxes."""

from dataclasses import replace

import numpy as np

from housingcli.models.common import laffer_report as shared
from housingcli.models.common.laffer import Curve
from housingcli.models.protocol import TaxResponse
from housingcli.models.search.report import answers, diagnostics, figures, tables
from housingcli.models.search.report.tables import FLOW, MONEY_NOTE, OF_PRICE
from housingcli.models.search.solver.rates import LumpSum, TaxPoint
from housingcli.models.search.spec import SearchSpec
from housingcli.parsing.rates import rate_text
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

SearchCurve = Curve[TaxPoint, LumpSum]
_SHOWN = {
    "mean_price": "Mean price",
    "time_on_market": "Time to sell",
}
_NO_ESTIMATE = (
    "At low rates the model's sales respond far less than real sales have, so this curve is no "
    "estimate of what the tax would raise."
)
_LEADING = (*_SHOWN, "match_success")


def _steady_state_costs(curve: SearchCurve) -> list[float]:
    return [row.replacement.steady_state_cost if row.replacement else np.nan for row in curve.rows]


def _diagnostics(curve: SearchCurve) -> Diagnostics:
    return shared.curve_diagnostics(
        curve,
        lambda point: diagnostics.of_checks(point.checks),
        lambda lump_sum: (
            diagnostics.of_checks(lump_sum.checks) if lump_sum.checks else Diagnostics()
        ),
    )


def _table(curve: SearchCurve) -> Table:
    def column(key: str) -> Column:
        label, unit = tables.MOMENTS[key]
        values = [point.moments[key] for point in curve.states]
        return Column(key, _SHOWN.get(key, label), unit, values, shown=key in _SHOWN)

    steady_state_cost = _steady_state_costs(curve)
    columns = [
        *(column(key) for key in _LEADING),
        Column("welfare_cost", "Cost, today", tables.FLOW, curve.welfare_cost),
        Column("steady_state_cost", "Cost, steady", tables.FLOW, steady_state_cost),
        shared.marginal_cost_column(curve, "Marginal"),
        Column("market", "Market", PLAIN, np.where(curve.along("is_open"), "open", "frozen")),
        shared.average_cost_column(curve, shown=False),
        *(column(key) for key in tables.MOMENTS if key not in ("revenue", *_LEADING)),
        shared.relative_sales_column(curve),
    ]
    note = (
        "Cost: the gain from raising the same revenue by a lump sum, for today's households or "
        "between steady states; at low rates it is tiny, and its sign depends on the measure. "
        "Marginal: what today's households lose for each unit raised in the step to the next row; "
        "undefined once revenue falls."
    )
    return shared.laffer_table(curve, Axis("Tax", OF_PRICE), FLOW, columns, note)


def laffer_findings(spec: SearchSpec, curve: SearchCurve) -> Findings:
    table, peak, taxes = _table(curve), curve.peak_search.peak, curve.along("tax").tolist()
    frozen = [tax for tax, market in zip(taxes, table["market"], strict=True) if market == "frozen"]
    freeze = f"The market is frozen at {rate_text(frozen[0])}." if frozen else ""
    answer = shared.laffer_answer(curve, answers.revenue_text, freeze, _NO_ESTIMATE)
    headings = {
        "mean_price": ("Average price", answers.PRICE),
        "time_on_market": ("Time to sell", Unit("quarters", decimals=2)),
        "relative_sales": ("Sales", percent("of today's", 0)),
    }
    lowest = min(frozen, default=None)
    frozen_tax = Quantity("frozen_tax", "Market frozen at", OF_PRICE, lowest, bool(frozen))
    note = (
        "Wishes to move ignore the tax, so revenue is lost only through failed matches: this "
        "curve is not an empirical estimate."
    )
    return Findings(
        f"Puts transaction taxes of {shared.rate_range(curve)} in place of "
        f"{rate_text(spec.policy.transaction_tax)}. Revenue is not returned, and nothing is "
        "recalibrated.",
        answer,
        shared.peak_quantities(curve, table, frozen_tax),
        [table],
        lambda: [figures.laffer_figure(table, peak.tax if peak else None)],
        _diagnostics(curve),
        [note, MONEY_NOTE],
        shared.laffer_brief(curve, table, answers.REVENUE, headings, spec.words["transaction_tax"]),
    )


def response_of(step: SearchCurve) -> TaxResponse:
    response = shared.tax_response_of(
        step,
        _diagnostics(step),
        price_change="the market freezes",
        cost_per_revenue="no lump sum could replace the tax",
    )
    if response.cost_per_revenue is None:
        return response
    steady_state = np.diff(_steady_state_costs(step))[0] / np.diff(step.along("revenue"))[0]
    warning = (
        f"The cost per unit of revenue, {response.cost_per_revenue:z.2f}, is for today's "
        f"households; between steady states it is {steady_state:z.2f}."
    )
    return replace(response, warnings=[*response.warnings, warning])
