"""What `calibrate` says: the statute beside actual receipts."""

import numpy as np

from housingcli.models.costing.calibration.anchoring import anchors_by_row
from housingcli.models.costing.calibration.completion import Completion
from housingcli.models.costing.report import diagnostics, figures, tables
from housingcli.models.costing.report.notes import switching_notice
from housingcli.models.costing.report.revenue import revenue_tables
from housingcli.models.costing.report.tables import SALES, Units
from housingcli.models.costing.solver.comparison import SalesCosting
from housingcli.models.costing.solver.ledger import ratio
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Completed
from housingcli.results import wording
from housingcli.results.brief import Brief
from housingcli.results.findings import Diagnostics, Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit
from housingcli.runtime import progress

_RATIO = Unit("", decimals=3)
_DEFAULTS = {
    "sales_response": "the middle of the 5 to 7 that HMRC assumes",
    "price_response": "so prices do not move; studies find about 1 to 3",
}


def default_notes(defaults: dict[str, float]) -> list[str]:
    return [
        f"parameters.{name} was left out, and is taken as {value:g}, {_DEFAULTS[name]}."
        for name, value in defaults.items()
    ]


def _notes(done: Completion) -> list[str]:
    spec, fit, notes = done.spec, done.fit, default_notes(done.defaults)
    if spec.is_anchored and fit.ratio is not None:
        notes.append(
            f"Amounts of tax are anchored to actual receipts, which are {fit.ratio:.3f} times what "
            "the law raises on these sales."
        )
    elif fit.ratio is not None:
        notes.append(
            f"Amounts of tax follow the law alone. Actual receipts are {fit.ratio:.3f} times that; "
            "calibration.anchor: true would scale to them."
        )
    if spec.is_anchored and fit.unexplained and not diagnostics.is_unexplained_material(done):
        notes.append(diagnostics.unexplained_text(done))
    if done.changes_of_law and not done.pools_years:
        notes.append(diagnostics.changed_law_text(done))
    markets = spec.stated_base.markets.values()
    if any(sold.original_tax is not None for m in markets for sold in m.prices.values()):
        notes.append(
            "The statute is held against receipts at the sales' original prices. Every other "
            "amount is at the prices of the base year."
        )
    if any(band.is_guessed for band in spec.stated_base.all_bands):
        notes.append(
            "The data give no values, so mean prices come from a smooth curve through the counts. "
            "That of an open top band is a guess."
        )
    return notes


def completed(done: Completion) -> Completed[CostingSpec]:
    if done.fitted:
        progress.notice("Anchoring the law to actual receipts; `housing calibrate` shows the fit.")
    if notice := switching_notice(done.spec.parameters):
        progress.notice(notice)
    return Completed(done.spec, list(diagnostics.of_completion(done)), _notes(done), done.fitted)


def _fit_tables(done: Completion, units: Units) -> list[Table]:
    base, fit = done.spec.stated_base, done.fit
    bands = base.all_bands
    prices = [pair for market in base.markets.values() for pair in market.prices.items()]
    kinds = np.array([band.buyer for band in bands] or [kind for kind, _ in prices])
    sales = [band.sales for band in bands] or [sum(sold.sales) for _, sold in prices]
    has_receipts = not np.isnan(fit.receipts).any()

    def columns(buyers: list[str], amounts: list[list[float]]) -> list[Column]:
        count, statute, receipts = np.array(amounts).T
        return [
            tables.buyer_column(buyers, units),
            Column("sales", "Sales", SALES, count),
            Column("statute_revenue", "Statute", units.yearly, statute),
            Column("receipts", "Receipts", units.yearly, receipts, shown=has_receipts),
            Column("receipts_ratio", "Ratio", _RATIO, ratio(receipts, statute), shown=has_receipts),
        ]

    rows = np.column_stack([sales, fit.statute, fit.receipts])
    by_kind = columns(base.kinds, [rows[kinds == kind].sum(axis=0) for kind in base.kinds])
    buyers = Table("fit_by_buyer", "By the data's kinds of buyer", by_kind, len(base.kinds) > 1)
    if not bands:
        return [buyers]
    buyer, count, *amounts = columns(kinds.tolist(), rows.tolist())
    anchors = anchors_by_row(base) if done.spec.is_anchored else np.ones(len(bands))
    segments = [name for name, market in base.segments.items() for _ in market.bands]
    by_band = [
        *([Column("segment", "Segment", PLAIN, segments)] if segments else []),
        buyer,
        *tables.band_columns([(band.above, band.top) for band in bands], units),
        count,
        Column("mean_price", "Mean price", units.price, [band.mean_price for band in bands]),
        *amounts,
        Column("anchor", "Anchor", _RATIO, anchors, shown=done.spec.is_anchored),
    ]
    note = "Statute: the law applied to these sales. Ratio: receipts over that."
    return [
        Table("fit", "Statute and receipts", by_band, note=note if has_receipts else ""),
        buyers,
    ]


def fit_findings(done: Completion, costing: SalesCosting) -> Findings:
    spec, fit, units = done.spec, done.fit, Units.of(done.spec, costing)
    statute, receipts = float(fit.statute.sum()), fit.total_receipts
    levels = tables.level_quantities(costing.ledger.summed().old, units, costing)
    quantities = [
        Quantity("statute_revenue", "The law applied to the sales", units.yearly, statute),
        Quantity("receipts", "Actual receipts", units.yearly, receipts, receipts is not None),
        Quantity(
            "receipts_ratio", "Receipts over statute", _RATIO, fit.ratio, receipts is not None
        ),
        Quantity("anchored", "Anchored to receipts", PLAIN, spec.is_anchored),
        *(quantity for quantity in levels if quantity.key != "statute_revenue"),
    ]
    answer = f"The law raises {wording.amount(statute, spec.currency)} a year on these sales"
    if receipts is None:
        answer += (
            ". No receipts are given to hold that against (data.receipts, calibration.receipts)."
        )
    else:
        use = "are scaled to them" if spec.is_anchored else "use the law alone"
        answer += (
            f", and actual receipts are {wording.amount(receipts, spec.currency)}. Costings {use}."
        )
    found = _fit_tables(done, units)
    if not spec.has_stock:
        found += revenue_tables(costing, units, is_reform=False)
    law = tables.describe_policy(spec.stated_base.law or spec.policy)
    return Findings(
        f"Applies {law} to the sales in the data, and compares that with receipts.",
        answer,
        quantities,
        found,
        lambda: [figures.fit_figure(found[0], units)],
        diagnostics.of_costing(costing, spec)
        + Diagnostics(warnings=list(diagnostics.of_completion(done))),
        [*_notes(done), *diagnostics.kind_notes(spec)],
        Brief("Does the law, applied to the sales in the data, give the actual receipts?"),
    )
