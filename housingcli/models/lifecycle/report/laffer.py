"""Stamp duty's revenue and cost along a range of rates."""

import numpy as np

from housingcli.law.schedule import law_name
from housingcli.models.common import laffer_report as shared
from housingcli.models.common.answer_report import with_caveats
from housingcli.models.common.laffer import Curve
from housingcli.models.lifecycle.report import diagnostics, figures, weak_margins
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
from housingcli.results.figure import Axis
from housingcli.results.findings import Diagnostics, Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, money, percent

LifecycleCurve = Curve[DutyPoint, Checks]


def _table(spec: LifecycleSpec, curve: LifecycleCurve) -> Table:
    def result(key: str, label: str, unit: Unit, *, shown: bool = True) -> Column:
        return Column(key, label, unit, [point.values[key] for point in curve.states], shown=shown)

    has_shocks = set(spec.parameters.price_shocks) != {1}
    land_tax = [row.replacement and row.replacement.prices.land_tax for row in curve.rows]
    columns = [
        result("turnover", "Selling", percent("of owners")),
        result("house_price", "Price", PRICE),
        result("ownership_rate", "Owners", percent("of all")),
        result("windfall", "Windfall", OF_EARNINGS, shown=has_shocks),
        Column("welfare_cost", "Welfare cost", OF_EARNINGS, curve.welfare_cost),
        shared.marginal_cost_column(curve),
        shared.average_cost_column(curve, shown=False),
        Column("replacement_land_tax", "Land tax", LAND_TAX, land_tax, shown=False),
        result("rent", "Rent", PRICE, shown=False),
        result("transfer", "Transfer", OF_EARNINGS, shown=False),
        result("landlord_rate", "Landlords", percent("of all"), shown=False),
        shared.relative_sales_column(curve),
        result("yearly_turnover", *LABELS["yearly_turnover"], shown=False),
    ]
    if spec.parameters.money_unit is not None:
        columns.append(result("yearly_stamp_duty", "Revenue", money(spec.currency, "a year")))
    note = (
        "Welfare cost: an entrant's lifetime gain from a land tax that pays for the same transfer, "
        "times mean consumption. The marginal cost of funds is for the step to the next row, and "
        "undefined once revenue falls."
    )
    return shared.laffer_table(curve, Axis("Duty", OF_PRICE), OF_EARNINGS, columns, note)


def _diagnostics(spec: LifecycleSpec, curve: LifecycleCurve) -> Diagnostics:
    distances = np.abs(curve.along("level") - curve.market.own_level)
    nearest = curve.states[np.nan_to_num(distances).argmin()]
    found = shared.curve_diagnostics(
        curve, lambda point: diagnostics.of_checks(point.checks), diagnostics.of_checks
    )
    warnings = [
        *diagnostics.windfall_warnings(spec, nearest.values),
        *diagnostics.period_warnings(spec),
    ]
    return Diagnostics(warnings=warnings) + found


def laffer_findings(spec: LifecycleSpec, curve: LifecycleCurve) -> Findings:
    peak, table = curve.peak_search.peak, _table(spec, curve)
    own = law_name(spec.policy.transaction_tax)
    change = f"Puts stamp duties of {shared.rate_range(curve)} in place of {own}"
    if curve.market.by_scale:
        change = f"Multiplies every buyer's stamp duty by {shared.rate_range(curve)}"
    elif spec.policy.buyers:
        change += " and of the duties under policy.buyers"
    revenue = percent("of all earnings", 2)
    headings = {
        "relative_sales": ("Sales", percent("of today's", 0)),
        "ownership_rate": ("Owners", percent("of households", 0)),
        "welfare_cost": (shared.DEADWEIGHT_LOSS, revenue),
    }
    answer = shared.laffer_answer(curve, revenue.phrase, shared.sales_sentence(curve))
    caveats = list(weak_margins.economy_caveats(spec))
    if not spec.parameters.move_probability:
        caveats = [*weak_margins.duty_caveats(spec), *caveats]
    return Findings(
        f"{change}. The duty is revenue, rebated through the transfer, whatever the spec says. "
        "Nothing is recalibrated.",
        with_caveats(answer, caveats),
        shared.peak_quantities(curve, table),
        [table],
        lambda: [figures.laffer(table, peak.tax if peak else None)],
        _diagnostics(spec, curve),
        notes_on(spec),
        shared.laffer_brief(curve, table, revenue, headings, spec.words["transaction_tax"]),
    )


def response_of(spec: LifecycleSpec, step: LifecycleCurve) -> TaxResponse:
    return shared.tax_response_of(
        step,
        _diagnostics(spec, step),
        volume_change="nobody sells in the baseline",
        cost_per_revenue="no land tax of equal revenue was found",
    )
