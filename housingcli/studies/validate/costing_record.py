"""What `validate` says of `costing`: its record against official costings and the Welsh holiday."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from housingcli.models.costing.report.tables import band_text
from housingcli.results import wording
from housingcli.results.findings import Findings, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, money, percent
from housingcli.studies.validate.official import Record, Row, official_figures, official_record
from housingcli.studies.validate.welsh_holiday import Rush, welsh_rushes

_MILLIONS = money("GBP").in_millions(0)
_MISS, _CHANGE = percent("in size", 0), percent("", 0)


def _remark(row: Row) -> str:
    if row.ours is None:
        return "not run"
    return f"{row.in_view} chosen with it in view" if row.in_view else ""


def _table(name: str, title: str, rows: Sequence[Row], unit: Unit | None, note: str) -> Table:
    signed = unit is not None
    columns = [
        Column("measure", "Measure", PLAIN, [row.name for row in rows]),
        Column("period", "Year", PLAIN, [row.period for row in rows]),
        Column("official", "Official", unit, [row.official for row in rows], signed=signed),
        Column("predicted", "Ours", unit, [row.ours for row in rows], signed=signed),
        Column("miss", "Miss", _MISS, [row.miss for row in rows], signed=True),
        Column("fitted", "Fitted", PLAIN, [bool(row.in_view) for row in rows], shown=False),
        Column("remark", "Remark", PLAIN, map(_remark, rows)),
    ]
    return Table(name, title, columns, note=note)


def _official_tables(record: Record) -> list[Table]:
    relief = _table(
        "official_relief",
        "What else the OBR expected of the first-time relief",
        [record.relief_price_change, record.relief_purchases],
        None,
        "The OBR gives no period for its purchases. Ours are for a year.",
    )
    return [
        _table(
            "official_costings",
            "Official costings of UK stamp duty",
            record.measures,
            _MILLIONS,
            "The OBR's figures are for stamp duty alone. They are forecasts, not outturns. "
            "Non-residents are not run, since the data do not show them.",
        ),
        _table(
            "ready_reckoner",
            "HMRC's ready reckoner: one point on the law of April 2025",
            record.reckoner,
            _MILLIONS,
            "These are forecasts too. The small rows are differences of large amounts, so their "
            "relative misses say little.",
        ),
        replace(relief, row_units=[percent("", 2), Unit(decimals=0)]),
    ]


def _welsh_table(rushes: Sequence[Rush]) -> Table:
    labels = {
        "observed_june": "June, observed",
        "predicted_june": "Ours",
        "observed_july": "July, observed",
        "predicted_july": "Ours",
    }
    columns = [
        Column("band", "Price", PLAIN, [band_text(rush.above, rush.up_to) for rush in rushes]),
        *(
            Column(key, label, _CHANGE, [getattr(rush, key) for rush in rushes], signed=True)
            for key, label in labels.items()
        ),
    ]
    note = (
        "Sales at the main rates, over those up to 180,000, against January to May and September "
        "to December 2021. Ours use the default parameters.retiming. It is one episode, and "
        "England's holiday stepped down on the same day. Source: Welsh Revenue Authority, Land "
        "Transaction Tax statistics (Open Government Licence)."
    )
    return Table("welsh_holiday", "The end of the Welsh holiday, 30 June 2021", columns, note=note)


def with_costing_record(findings: Findings) -> Findings:
    """The findings of `validate`, with the record of `costing` after them."""
    record, rushes = official_record(), welsh_rushes()
    misses = {row: abs(row.miss) for row in record.measures if row.miss is not None}
    typical, worst = median(misses.values()), max(misses, key=misses.__getitem__)
    unfitted = median(miss for row, miss in misses.items() if not row.in_view)
    welsh = median(rush.predicted_july / rush.observed_july for rush in rushes)
    quantities = [
        Quantity("official_median_miss", "Median miss", _MISS, typical, False),
        Quantity("official_worst_miss", "Worst miss", _MISS, misses[worst], False),
        Quantity("official_unfitted_median_miss", "Median, unmarked rows", _MISS, unfitted, False),
        Quantity("welsh_holiday_ratio", "Ours over observed", Unit(decimals=2), welsh, False),
    ]
    answer = (
        f"On {len(misses)} official costings, which are forecasts and not outturns, the costing "
        f"model's median miss is {wording.share(typical)}, or {wording.share(unfitted)} without "
        "the surcharges, which were in view when switching was chosen. The worst is "
        f"{wording.share(misses[worst])}: {worst.name}. Its default re-timing gives "
        f"{wording.share(welsh)} of the fall in sales after the Welsh holiday."
    )
    note = (
        f"The official costings are run on {record.spec.name}'s sales, with prices moved to each "
        f"year at an assumed {wording.share(official_figures().price_growth)} a year, and the "
        "number and mix of sales kept. Early measures covered a wider area and another market, so "
        "close agreement there is partly luck. Nothing was tuned to these figures, but all had "
        "been read when switching was set."
    )
    return replace(
        findings,
        answer=f"{findings.answer}\n{answer}",
        quantities=[*findings.quantities, *quantities],
        tables=[*findings.tables, *_official_tables(record), _welsh_table(rushes)],
        notes=[*findings.notes, note],
    )
