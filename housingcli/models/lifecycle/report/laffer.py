"""Stamp duty's revenue and cost along a range of rates."""

import numpy as np

from housingcli.models.common.laffer import Curve
from housingcli.models.common.laffer_report import (
    average_cost_column,
    curve_diagnostics,
    marginal_cost_column,
    peak_sentence,
    relative_sales_column,
    sawtooth_quantity,
    tax_response_of,
)
from housingcli.models.lifecycle.report import doubts, figures
from housingcli.models.lifecycle.report.quantities import (
    LABELS,
    LAND_TAX,
    OF_EARNINGS,
    OF_PRICE,
    PRICE,
)
from housingcli.models.lifecycle.report.wording import notes_on
from housingcli.models.lifecycle.solver.equilibrium import Checks
from housingcli.models.lifecycle.solver.rates import DutyPoint
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.protocol import TaxResponse
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, money, percent
from housingcli.spec.rates import rate_text
from housingcli.spec.schedule import law_name

LifecycleCurve = Curve[DutyPoint, Checks]


def _table(spec: LifecycleSpec, curve: LifecycleCurve) -> Table:
    def result(key: str, label: str, unit: Unit, *, shown: bool = True) -> Column:
        return Column(key, label, unit, [point.values[key] for point in curve.states], shown=shown)

    has_shocks = set(spec.parameters.price_shocks) != {1}
    land_tax = [row.replacement and row.replacement.prices.land_tax for row in curve.rows]
    columns = [
        Column("tax", "Duty", OF_PRICE, curve.along("tax")),
        Column("revenue", "Revenue", OF_EARNINGS, curve.along("revenue")),
        result("turnover", "Selling", percent("of owners")),
        result("house_price", "Price", PRICE),
        result("ownership_rate", "Owners", percent("of all")),
        result("windfall", "Windfall", OF_EARNINGS, shown=has_shocks),
        Column("welfare_cost", "Welfare cost", OF_EARNINGS, curve.welfare_cost),
        marginal_cost_column(curve),
        average_cost_column(curve, shown=False),
        Column("replacement_land_tax", "Land tax", LAND_TAX, land_tax, shown=False),
        result("rent", "Rent", PRICE, shown=False),
        result("transfer", "Transfer", OF_EARNINGS, shown=False),
        result("landlord_rate", "Landlords", percent("of all"), shown=False),
        relative_sales_column(curve),
        result("yearly_turnover", *LABELS["yearly_turnover"], shown=False),
    ]
    if spec.parameters.money_unit is not None:
        columns.append(result("yearly_stamp_duty", "Revenue", money(spec.currency, "a year")))
    if curve.market.by_scale:
        columns.insert(0, Column("scale", "Scale", Unit(decimals=2), curve.along("level")))
    note = (
        "Welfare cost: an entrant's lifetime gain from a land tax that pays for the same transfer, "
        "times mean consumption. The marginal cost of funds is for the step to the next row, and "
        "undefined once revenue falls."
    )
    return Table("laffer", "Revenue and its cost", columns, note=note)


def _diagnostics(spec: LifecycleSpec, curve: LifecycleCurve) -> Diagnostics:
    distances = np.abs(curve.along("level") - curve.market.own_level)
    nearest = curve.states[np.nan_to_num(distances).argmin()]
    found = curve_diagnostics(curve, lambda point: doubts.of_checks(point.checks), doubts.of_checks)
    warnings = [*doubts.windfall_warnings(spec, nearest.values), *doubts.period_warnings(spec)]
    return Diagnostics(warnings=warnings) + found


def laffer_findings(spec: LifecycleSpec, curve: LifecycleCurve) -> Findings:
    peak, table, taxes = curve.summit.peak, _table(spec, curve), curve.along("level")
    own = law_name(spec.policy.transaction_tax)
    change = (
        f"Puts stamp duties of {rate_text(taxes[0])} to {rate_text(taxes[-1])} in place of {own}"
    )
    if curve.market.by_scale:
        change = f"Multiplies every buyer's stamp duty by {taxes[0]:g} to {taxes[-1]:g}"
    elif spec.policy.buyers:
        change += " and of the duties under policy.buyers"
    return Findings(
        f"{change}. The duty is revenue, rebated through the transfer, whatever the spec says. "
        "Nothing is recalibrated.",
        peak_sentence(curve, lambda revenue: f"{revenue:.2%} of all earnings"),
        [
            Quantity("peak_tax", "Revenue peaks at", OF_PRICE, peak and peak.tax),
            Quantity("peak_revenue", "Revenue at the peak", OF_EARNINGS, peak and peak.revenue),
            sawtooth_quantity(curve),
        ],
        [table],
        lambda: [figures.laffer(table, peak.tax if peak else None)],
        _diagnostics(spec, curve),
        notes_on(spec),
    )


def response_of(spec: LifecycleSpec, step: LifecycleCurve) -> TaxResponse:
    return tax_response_of(
        step,
        _diagnostics(spec, step),
        volume_change="nobody sells in the baseline",
        cost_per_revenue="no land tax of equal revenue was found",
    )
