"""The yearly rate that holds revenue, and the net gain, at each level of the duty."""

import numpy as np

from housingcli.models.common.laffer_report import MULTIPLE
from housingcli.models.costing.report.stock import diagnostics
from housingcli.models.costing.report.stock.tables import OF_HOMES, short_view, units_of
from housingcli.models.costing.report.tables import CHANGE, OF_PRICE, SALES
from housingcli.models.costing.solver.stock.comparison import StockCosting
from housingcli.models.costing.solver.stock.rates import Swap, Swaps
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import TaxResponse
from housingcli.parsing.rates import rate_text
from housingcli.results.brief import Brief
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Panel, Series
from housingcli.results.findings import Diagnostics, Effect, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import percent
from housingcli.results.wording import amount, share

_NO_OPTIMUM = (
    "The yearly tax is assumed to change nobody's behaviour, so less tax on sales always looks "
    "better, and no best rate is named."
)


def _level_words(swaps: Swaps, level: float, spec: CostingSpec) -> str:
    duty = spec.words["transaction_tax"]
    if swaps.band is not None:
        return f"{rate_text(level)} in that band"
    if not level:
        return f"no {duty}"
    return f"{duty} multiplied by {level:g}" if swaps.by_scale else f"{duty} at {rate_text(level)}"


def _row_sentence(swaps: Swaps, row: Swap, spec: CostingSpec) -> str:
    base, gain = spec.words[spec.taxed_column or "value"], row.net_gain
    need = "needs no new yearly tax"
    if row.yearly_rate:
        what = "needs a yearly tax" if row.yearly_rate > 0 else "allows a yearly rebate"
        need = f"{what} of {share(abs(row.yearly_rate), figures=3)} of {base}"
    net = (
        f", for a net {'gain' if gain > 0 else 'loss'} of {amount(abs(gain), spec.currency)} a year"
    )
    return (
        f"With {_level_words(swaps, row.level, spec)}, equal revenue {need}{net if gain else ''}."
    )


def laffer_findings(spec: CostingSpec, swaps: Swaps) -> Findings:
    old, rows = swaps.own.old, swaps.rows
    duty = spec.words["transaction_tax"]
    units, rate = units_of(spec, old.stock), percent(f"of {spec.taxed_column or 'value'}", 3)
    x = Axis("Scale", MULTIPLE) if swaps.by_scale else Axis(units.duty, OF_PRICE)
    key, sales = "scale" if swaps.by_scale else "tax", np.array([row.sales for row in rows])
    relative = sales / old.moves.sales if old.moves.sales else np.nan * sales
    prices = [row.price_change for row in rows]
    columns = [
        Column(key, x.label, x.unit, [row.level for row in rows]),
        Column("property_tax", "Yearly tax needed", rate, [row.yearly_rate for row in rows]),
        Column(
            "transaction_tax_revenue",
            f"Revenue from {duty}",
            units.yearly,
            [r.duty_revenue for r in rows],
        ),
        Column("net_gain", "Net gain", units.yearly, [row.net_gain for row in rows], signed=True),
        Column("relative_sales", "Sales", percent("of baseline"), relative),
        Column("winners_share", "Gain", OF_HOMES, [row.winners_share for row in rows]),
        Column("price_change", "Prices", CHANGE, prices, signed=True, shown=any(prices)),
        Column("sales", "Sales", SALES, sales, shown=False),
        Column("revenue", "Revenue", units.yearly, [old.revenue] * len(rows), shown=False),
    ]
    note = "The yearly tax is flat, and added to the spec's. Below zero it is a rebate."
    table = Table("laffer", "The yearly tax that holds revenue", columns, note=note)
    varied = f"multiple of {duty}" if swaps.by_scale else f"flat rate of {duty}"
    if swaps.band is not None:
        varied = f"rate of {duty} in the band above {swaps.band:,.10g}"
    question = f"At each {varied}, what flat yearly tax on top of the present one holds revenue?"
    ends = [rows[0], *rows[1:][-1:]]
    panels = [
        Panel(title, x, Axis("", unit), [Series("", table[key], table[own])], [ZERO_LINE])
        for own, title, unit in (
            ("property_tax", "Yearly tax needed", rate),
            ("net_gain", "Net gain", units.yearly),
        )
    ]
    failures = [f"With {_level_words(swaps, x, spec)}, {why}" for x, why in swaps.failed.items()][
        :1
    ]
    shown = ("property_tax", "transaction_tax_revenue", "net_gain", "relative_sales")
    return Findings(
        question,
        " ".join([*(_row_sentence(swaps, row, spec) for row in ends), _NO_OPTIMUM]),
        [
            Quantity(
                "highest_property_tax",
                "Highest yearly tax needed",
                rate,
                max(table["property_tax"]),
            ),
            Effect("highest_net_gain", "Highest net gain", units.yearly, max(table["net_gain"])),
            Quantity("baseline_revenue", "Revenue that is held", units.yearly, old.revenue),
        ],
        [table],
        lambda: [Figure("laffer", "Trading duty for a yearly tax", panels)],
        diagnostics.diagnostics_of(swaps.own, spec) + Diagnostics(warnings=failures),
        [
            *diagnostics.stock_notes(spec),
            *([diagnostics.ONE_PRICE_EQUATION] if spec.parameters.price_response else []),
        ],
        Brief(question, tables=[short_view(table, spec, *shown, rows=table.spaced_rows(9))]),
    )


def stock_response(spec: CostingSpec, costing: StockCosting) -> TaxResponse:
    """The response of a stock with no sales to a flat addition to its duty."""
    old, new, stock = costing.old, costing.new, costing.old.stock
    extra, worth = costing.revenue_change, stock.total(old.moves.turnover * stock.value)
    found = {
        "volume_change": new.moves.sales / old.moves.sales - 1 if worth else None,
        "price_change": costing.price_change if spec.parameters.capitalisation else None,
        "revenue_change": new.duty_revenue / old.duty_revenue - 1 if old.duty_revenue else None,
        "cost_per_revenue": -costing.net_gain / extra if costing.net_gain * extra < 0 else None,
    }
    reasons = {
        "volume_change": "its homes are never sold",
        "price_change": "parameters.capitalisation is 0",
        "revenue_change": "there is no duty in the baseline",
        "cost_per_revenue": "revenue does not move with the tax",
    }
    warnings = list(diagnostics.diagnostics_of(costing, spec).warnings)
    warnings += ["Its homes' values are modelled."] if spec.is_modelled else []
    absent = {key: reason for key, reason in reasons.items() if found[key] is None}
    return TaxResponse(
        old.duty_revenue / worth if worth else 0.0, **found, absent=absent, warnings=warnings
    )
