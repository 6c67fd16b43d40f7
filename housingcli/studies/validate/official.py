"""Costs the UK's own measures on the `england` example, beside the official forecasts."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from housingcli import api
from housingcli.law.bands import FIRST_TIME
from housingcli.law.presets import named_preset
from housingcli.models.costing.solver.comparison import Costing, cost, side_of
from housingcli.models.costing.solver.law import band_rate, with_band_rate
from housingcli.models.costing.solver.path import trace_path
from housingcli.models.costing.solver.setup import build_economy
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import Policy
from housingcli.parsing.fields import Block, Count, Number, Rate, Text
from housingcli.parsing.messages import validate
from housingcli.parsing.yaml_text import parse_yaml
from housingcli.run.examples import example_path
from housingcli.runtime import progress
from housingcli.spec.timing import Timing

_MILLION, _POINT = 1e6, 0.01


class Step(Block):
    old: Text
    new: Text
    lasts: Number | None = None
    sign: Literal[1, -1] = 1


class Measure(Block):
    name: Text
    event: Text
    year: Count
    official: Number
    in_view: Text = ""
    steps: tuple[Step, ...] = ()
    """Empty if the example's data cannot show the measure."""


class ReckonerRow(Block):
    name: Text
    cut: Number
    rise: Number
    band: Number | None = None
    relief_band: Number | None = None
    """The band of the first-time buyers' relief whose rate moves with this one."""
    buyer: Text = ""
    """In place of a band: the kind of buyer whose surcharge changes."""
    in_view: Text = ""


class Reckoner(Block):
    law: Text
    year: Count
    rows: tuple[ReckonerRow, ...]


class ReliefEffects(Block):
    measure: Text
    price_change: Rate
    purchases: Number


class OfficialFigures(Block):
    example: Text
    data_year: Count
    price_growth: Rate
    laws: dict[str, Policy]
    measures: tuple[Measure, ...]
    reckoner: Reckoner
    relief: ReliefEffects


@cache
def official_figures() -> OfficialFigures:
    path = Path(__file__).with_suffix(".yaml")
    return validate(OfficialFigures, parse_yaml(path.read_text(encoding="utf-8"), path.name)[0])


@dataclass(frozen=True)
class Row:
    """An official figure beside ours."""

    name: str
    period: str
    official: float
    ours: float | None
    """None if the row was not run."""
    in_view: str = ""
    """The parameter that was chosen with this row in view, if any."""

    @property
    def miss(self) -> float | None:
        """Ours over the official figure, less one. It is positive if ours is the larger amount."""
        return None if self.ours is None else self.ours / self.official - 1


@dataclass(frozen=True)
class Record:
    spec: CostingSpec
    measures: list[Row]
    reckoner: list[Row]
    relief_price_change: Row
    relief_purchases: Row


def _fiscal_year(year: int) -> str:
    return f"{year}-{(year + 1) % 100:02}"


class _Costings:
    """The example's sales, costed at the prices of any year."""

    def __init__(self, figures: OfficialFigures) -> None:
        with progress.reporting_to(progress.Reporter()):
            spec = api.calibrate(example_path(figures.example)).calibrated
        assert isinstance(spec, CostingSpec)
        self.figures, self.spec, self.economy = figures, spec, build_economy(spec)

    def full_year(self, old: Policy, new: Policy, year: int) -> Costing:
        growth = (1 + self.figures.price_growth) ** (year - self.figures.data_year)
        economy = self.economy.inflated(growth)
        side = side_of(self.spec, economy)
        before, after = (replace(side, statute=economy.statute(law)) for law in (old, new))
        return cost(economy, before, after)

    def of_step(self, step: Step, year: int) -> Costing:
        return self.full_year(self.figures.laws[step.old], self.figures.laws[step.new], year)

    def _revenue_change(self, step: Step, year: int) -> float:
        costing = self.of_step(step, year)
        if step.lasts is None:
            return costing.revenue_change
        path = trace_path(costing, self.spec, Timing(lasts=step.lasts))
        return float((path.new.revenue - path.old.revenue).sum())

    def measure_row(self, measure: Measure) -> Row:
        changes = [step.sign * self._revenue_change(step, measure.year) for step in measure.steps]
        is_temporary = any(step.lasts for step in measure.steps)
        return Row(
            f"{measure.name} ({measure.event})",
            "all years" if is_temporary else _fiscal_year(measure.year),
            _MILLION * measure.official,
            sum(changes) if changes else None,
            measure.in_view,
        )

    def reckoner_row(self, row: ReckonerRow, direction: Literal["cut", "rise"]) -> Row:
        reckoner, ours = self.figures.reckoner, None
        if row.band is not None or row.buyer in self.economy.sales:
            old = validate(Policy, {"transaction_tax": reckoner.law})
            new = _moved(reckoner.law, row, _POINT if direction == "rise" else -_POINT)
            ours = self.full_year(old, new, reckoner.year).revenue_change
        official, year = _MILLION * getattr(row, direction), _fiscal_year(reckoner.year)
        return Row(f"{row.name}, {direction}", year, official, ours, row.in_view)


def _moved(law: str, row: ReckonerRow, change: float) -> Policy:
    """A preset's law with the rate of one band, or one kind's surcharge, moved by `change`."""

    def written_out(kind: str) -> list[dict[str, Any]]:
        return [part.model_dump() for part in named_preset(law).parts(kind)]

    buyers = {}
    if row.buyer:
        buyers[row.buyer] = written_out(row.buyer)
        buyers[row.buyer][-1]["bands"][0]["rate"] += change
    if row.relief_band is not None:
        buyers[FIRST_TIME] = written_out(FIRST_TIME)
        for band in buyers[FIRST_TIME][0]["relief"]["bands"]:
            if band["above"] == row.relief_band:
                band["rate"] += change
    policy = validate(Policy, {"transaction_tax": law, "buyers": buyers})
    if row.band is None:
        return policy
    return with_band_rate(policy, row.band, band_rate(policy, row.band) + change)


def official_record() -> Record:
    figures = official_figures()
    costings, relief = _Costings(figures), figures.relief
    measure = next(each for each in figures.measures if each.name == relief.measure)
    ledger = costings.of_step(measure.steps[0], measure.year).ledger
    first_time = list(costings.economy.sales).index(FIRST_TIME)
    purchases = float((ledger.new.sales - ledger.old.sales)[first_time].sum())
    prices, year = float(ledger.summed().price_change), _fiscal_year(measure.year)
    rows = figures.reckoner.rows
    return Record(
        costings.spec,
        [costings.measure_row(each) for each in progress.track(figures.measures, "Costings")],
        [costings.reckoner_row(row, direction) for row in rows for direction in ("cut", "rise")],
        Row("Change in prices", year, relief.price_change, prices, "price_response"),
        Row("More first-time purchases", year, relief.purchases, purchases),
    )
