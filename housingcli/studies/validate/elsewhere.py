"""What `validate` says of reforms outside England: our figures beside forecasts and outturns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import Field

from housingcli.parsing.fields import Block, Count, Number, Text
from housingcli.parsing.messages import validate
from housingcli.parsing.yaml_text import parse_yaml
from housingcli.results import wording
from housingcli.results.findings import Findings
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent
from housingcli.run.engine import execute, read_data
from housingcli.run.examples import example_path
from housingcli.run.loader import load_spec
from housingcli.run.tasks import Task

_MILLION = 1e6
_AMOUNT = Unit("million", decimals=1)
_NOTE = (
    "The miss compares our final figure with the forecast. Few forecasts say whether they include "
    "responses, so our static figure is beside it. Nothing was tuned, but most of the figures were "
    "seen before the runs, and the rates of growth were chosen with hindsight."
)


class PublishedReform(Block):
    """One entry of `elsewhere.yaml`, which explains the keys."""

    name: Text
    example: Text = ""
    spec: Text = ""
    overrides: dict[str, Any] = Field(default_factory=dict)
    reform: Text
    levy: Text = ""
    year: Text = ""
    forecast: Number | None = None
    outturns: dict[Count, Number] = Field(default_factory=dict)
    source: Text
    remark: Text = ""

    @property
    def spec_path(self) -> Path:
        if self.example:
            return example_path(self.example)
        return Path(__file__).with_name("specs") / self.spec


@dataclass(frozen=True)
class Costed:
    """A published reform with our changes in revenue, in millions."""

    published: PublishedReform
    currency: str
    static: float
    final: float

    @property
    def miss(self) -> float | None:
        forecast = self.published.forecast
        return None if forecast is None else self.final / forecast - 1


def published_reforms() -> list[PublishedReform]:
    path = Path(__file__).with_suffix(".yaml")
    entries: Any = parse_yaml(path.read_text(encoding="utf-8"), path.name)[0]
    return [validate(PublishedReform, entry) for entry in entries["reforms"]]


def _cost(published: PublishedReform) -> Costed:
    loaded = load_spec(published.spec_path, published.overrides)
    task = Task("counterfactual", published.reform, path=bool(published.year))
    result = execute(loaded.spec, read_data(loaded), task)
    changes = result.results
    if published.year:
        changes = _row_of(result.tables["fiscal_years"], published.year)
    elif published.levy:
        changes = _row_of(result.tables["levies"], published.levy)
    static = changes["static_change"] / _MILLION
    final = changes["revenue_change"] / _MILLION
    return Costed(published, loaded.spec.currency, static, final)


def _row_of(table: Table, name: str) -> dict[str, Any]:
    """The row whose first cell is `name`."""
    place = list(table.columns[0].values).index(name)
    return {column.key: column.values[place] for column in table.columns}


def _outturns_text(published: PublishedReform) -> str:
    return "; ".join(f"{amount:g} in {year}" for year, amount in published.outturns.items())


def _table(rows: Sequence[Costed]) -> Table:
    reforms = [row.published for row in rows]
    columns = [
        Column("measure", "Measure", PLAIN, [reform.name for reform in reforms]),
        Column("currency", "In", PLAIN, [row.currency for row in rows]),
        Column("period", "Year", PLAIN, [reform.year or "full year" for reform in reforms]),
        Column("static", "Static", _AMOUNT, [row.static for row in rows], signed=True),
        Column("predicted", "Final", _AMOUNT, [row.final for row in rows], signed=True),
        Column("forecast", "Forecast", _AMOUNT, [each.forecast for each in reforms], signed=True),
        Column("miss", "Miss", percent("in size", 0), [row.miss for row in rows], signed=True),
        Column("outturns", "Outturns", PLAIN, map(_outturns_text, reforms)),
        Column("source", "Source", PLAIN, [reform.source for reform in reforms], shown=False),
    ]
    remarks = [reform.remark for reform in reforms if reform.remark]
    title = "Reforms outside England: our changes in revenue beside the published ones"
    return Table("outside_england", title, columns, note=" ".join([_NOTE, *remarks]))


def with_record_elsewhere(findings: Findings) -> Findings:
    """Add the reforms outside England to the findings of `validate`."""
    rows = [_cost(published) for published in published_reforms()]
    misses = {row.published.name: abs(row.miss) for row in rows if row.miss is not None}
    worst = max(misses, key=misses.__getitem__)
    answer = (
        f"On {len(misses)} forecasts outside England it misses by "
        f"{wording.share(min(misses.values()), figures=1)} to {wording.share(misses[worst])} "
        f"({worst})."
    )
    return replace(
        findings, answer=f"{findings.answer} {answer}", tables=[*findings.tables, _table(rows)]
    )
