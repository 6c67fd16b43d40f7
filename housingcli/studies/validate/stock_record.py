"""What `validate` says of the yearly tax on the stock: published figures beside ours, untuned."""

from dataclasses import dataclass, replace

from housingcli.results import wording
from housingcli.results.findings import Findings
from housingcli.results.result import Result
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, money, percent
from housingcli.run.engine import execute, read_data
from housingcli.run.examples import example_path
from housingcli.run.loader import load_spec
from housingcli.run.tasks import Task

_MILLIONS = money("GBP").in_millions(0)
_COUNT, _CHANGE, _SHARE = Unit(decimals=0), percent("in bills", 0), percent("of homes", 0)
_AUTHORITIES = {
    "E09000033": ("Westminster", 4.10),
    "E09000020": ("Kensington and Chelsea", 3.58),
    "E06000009": ("Blackpool", -0.56),
    "E06000021": ("Stoke-on-Trent", -0.57),
    "E06000010": ("Hull", -0.60),
}
"""The IFS's change in the mean bill if council tax were proportional to value (2020)."""
_NOTE = (
    "Flat rate: council tax made proportional to value, at equal revenue. "
    "Nothing was tuned to these figures, which were read second-hand. The surcharge runs on the "
    "OBR's own counts for 2028-29, so its static row checks only arithmetic; the OBR adds bunching "
    "and supply, and ours counts duty as the only other tax. The rows on council tax rest on "
    "MODELLED values, and the IFS's on earlier prices. Tax Policy Associates tax land."
)


@dataclass(frozen=True)
class _Row:
    measure: str
    source: str
    unit: Unit
    published: float
    ours: float

    @property
    def miss(self) -> float:
        return self.ours / self.published - 1


def _run(example: str, task: Task, overrides: dict[str, object] | None = None) -> Result:
    loaded = load_spec(example_path(example), overrides)
    return execute(loaded.spec, read_data(loaded), task)


def _surcharge_rows() -> list[_Row]:
    found = _run("england-surcharge", Task("counterfactual", "surcharge")).results
    after, duty = found["reform"], found["change"]["transaction_tax_revenue"]
    return [
        _Row("Surcharge: static yield", "OBR", _MILLIONS, 605e6, found["static_change"]),
        _Row("Once prices respond", "OBR", _MILLIONS, 575e6, after["property_tax_revenue"]),
        _Row("Homes still liable", "OBR", _COUNT, 156_000.0, after["liable_homes"]),
        _Row("Other taxes", "OBR", _MILLIONS, -55e6, duty),
    ]


def _council_tax_rows() -> list[_Row]:
    reform = {"policy": {"keep_present_tax": False}, "balance": "property_tax"}
    edits: dict[str, object] = {"reforms.proportional": reform, "tables.margin": 200}
    flat = _run("england-stock", Task("welfare", "proportional"), edits)
    assert flat.calibrated is not None
    both = execute(flat.calibrated, None, Task("welfare", "replace-both")).results
    table, found = flat.tables["by_code"], flat.results
    changes = dict(zip(table["group"], table["relative_bill_change"], strict=True))
    return [
        *(
            _Row(f"Flat rate: {name}", "IFS", _CHANGE, published, changes[code])
            for code, (name, published) in _AUTHORITIES.items()
        ),
        _Row("Gain over 200 a year", "IFS", _SHARE, 0.42, found["clear_winners_share"]),
        _Row("Lose over 200 a year", "IFS", _SHARE, 0.17, found["clear_losers_share"]),
        _Row("Both taxes replaced: gain", "TPA", _SHARE, 0.69, both["winners_share"]),
    ]


def with_stock_record(findings: Findings) -> Findings:
    """The findings of `validate`, with the published figures on a yearly tax after them."""
    surcharge, council_tax = _surcharge_rows(), _council_tax_rows()
    rows = surcharge + council_tax
    values = ["counted"] * len(surcharge) + ["modelled"] * len(council_tax)
    columns = [
        Column("measure", "Measure", PLAIN, [row.measure for row in rows]),
        Column("source", "Source", PLAIN, [row.source for row in rows]),
        Column("published", "Published", None, [row.published for row in rows]),
        Column("predicted", "Ours", None, [row.ours for row in rows]),
        Column("miss", "Miss", percent("in size", 0), [row.miss for row in rows], signed=True),
        Column("homes", "Homes", PLAIN, values),
    ]
    title, units = "Published figures on a yearly tax in England", [row.unit for row in rows]
    misses = [abs(row.miss) for row in rows]
    answer = (
        f"On {len(rows)} published figures for a yearly tax, some on modelled values, it misses by "
        f"{wording.share(min(misses), figures=1)} to {wording.share(max(misses))}."
    )
    return replace(
        findings,
        answer=f"{findings.answer} {answer}",
        tables=[*findings.tables, Table("yearly_tax", title, columns, row_units=units, note=_NOTE)],
    )
