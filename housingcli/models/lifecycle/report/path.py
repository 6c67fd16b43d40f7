"""The table, figure and sentences of a transition."""

from collections.abc import Mapping, Sequence

import numpy as np

from housingcli.models.lifecycle.report.brief import price_sentence
from housingcli.models.lifecycle.report.quantities import HOUSEHOLDS, labels_of
from housingcli.models.lifecycle.report.tables import GAIN
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.comparison import PATH_BLEND, Pair
from housingcli.models.lifecycle.solver.path import Path
from housingcli.models.lifecycle.solver.welfare import entrant_gains
from housingcli.numerics import Array
from housingcli.results import wording
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.findings import Effect, Quantity
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, Unit, percent

_YEARS = Unit("years")
_RELATIVE, _POINTS = percent("", 2), Unit("points", decimals=2)
_CHANGES = {
    "house_price": ("Price", _RELATIVE),
    "rent": ("Rent", _RELATIVE),
    "housing_stock": ("Stock", _RELATIVE),
    "ownership_rate": ("Owners", _POINTS),
    "landlord_rate": ("Landlords", _POINTS),
    "yearly_turnover": ("Turnover", percent()),
    "revenue": ("Revenue", _RELATIVE),
}
_PERIODS_DRAWN = 16


class PathReport:
    """A path's results in each period, and the ways in which they are shown."""

    def __init__(self, pair: Pair, path: Path) -> None:
        self.pair, self.path = pair, path
        spends = pair.instrument == "spending"
        self.baseline, self.final = aggregates(pair.baseline), aggregates(path.final)
        self.rows = [aggregates(period, spends) for period in path.periods]
        self.years = pair.baseline.spec.parameters.years * np.arange(len(self.rows))
        self.entrants = entrant_gains(pair.baseline, path.entrant_values)
        self.last_change = int(np.flatnonzero(np.diff(path.shares, prepend=np.nan))[-1])

    def _changes(self, key: str, rows: Sequence[Mapping[str, float]]) -> Array:
        levels, old = np.array([row[key] for row in rows], np.float64), self.baseline[key]
        return 100 * (levels - old) if _CHANGES[key][1] is _POINTS else levels / (old or np.nan) - 1

    def tables(self) -> list[Table]:
        labels = labels_of(self.pair.baseline.spec)
        results = {
            key: Column(key, *labels[key], [row[key] for row in self.rows]) for key in self.rows[0]
        }
        # Scripts may read path.csv by position, so its columns keep their places.
        top_owners = results.pop("top_ownership_rate")
        levels = [
            Column("year", "Year", _YEARS, self.years),
            *results.values(),
            Column("reform_share", "New law in force", percent(), self.path.shares),
            Column("entrant_gain", "Gain of an entrant, lifetime", GAIN, self.entrants),
            top_owners,
            Column(
                "grandfathered_rate",
                "Landlords under the old income tax",
                HOUSEHOLDS,
                self.path.grandfathered,
            ),
        ]
        settled = self.last_change
        early = {*range(min(settled, 8) + 1), *(settled + k for k in (0, 1, 2, 3, 5, 7, 11))}
        shown = [*sorted(early & {*range(len(self.rows))}), len(self.rows) - 1]
        shown = list(dict.fromkeys(shown))
        rows = [self.rows[period] for period in shown]
        changes = [Column("year", "Year", PLAIN, self.years[shown])]
        changes += [
            Column(key, label, unit, self._changes(key, rows), signed=True)
            for key, (label, unit) in _CHANGES.items()
        ]
        changes.append(
            Column("entrant_gain", "Entrant", _RELATIVE, self.entrants[shown], signed=True)
        )
        note = (
            "Each row is the period that starts in that year. Entrant: the gain, in lifetime "
            "consumption, of those who enter then."
        )
        return [
            Table(
                "path_changes", "The path, against the baseline", changes, note=note, saved=False
            ),
            Table("path", "The path", levels, shown=False),
        ]

    def quantities(self) -> list[Quantity]:
        price, rent = (self._changes(key, self.rows)[0] for key in ("house_price", "rent"))
        years = self.pair.baseline.spec.parameters.years * len(self.rows)
        return [
            Effect("first_price_change", "House price, first period", _RELATIVE, price),
            Effect("first_rent_change", "Rent, first period", _RELATIVE, rent),
            Quantity("horizon", "Length of the path", _YEARS, years, shown=False),
        ]

    def sentence(self) -> str:
        ends = [self.rows[0], self.final]
        price, rent = (self._changes(key, ends) for key in ("house_price", "rent"))
        first = f"In the first {self.years[1]} years, {price_sentence(price[0], rent[0])}."
        if self.path.final is self.pair.baseline:
            return f"{first} In the end both return to where they were."
        return f"{first} In the long run, {price_sentence(price[1], rent[1])}."

    def short_table(self) -> Table:
        changes = self.tables()[0]
        keys = ("year", "house_price", "rent", "ownership_rate", "landlord_rate")
        return changes.view(*keys, rows=sorted({*range(min(len(changes), 4)), len(changes) - 1}))

    def notes(self) -> list[str]:
        notes = [
            "The reform is announced by surprise in year 0, and all later prices are foreseen. "
            f"After {len(self.rows)} periods the path is within {self.path.arrival_gap:.3%} of the "
            "steady state."
        ]
        if ((self.path.shares > 0) & (self.path.shares < 1)).any():
            notes.append(
                "A phased reform takes one equal step at the start of each period, and each tax is "
                "a weighted mean of that under the two laws."
            )
        if (timing := self.pair.comparison.timing) is not None and timing.grandfather:
            kept = self.path.grandfathered[:2] / [row["landlord_rate"] for row in self.rows[:2]]
            notes.append(
                "Those who are landlords at the announcement keep the whole of the old income tax "
                "until they change how much they own; any change in other taxes applies to them "
                f"too. They are {wording.share(kept[0])} of landlords in the first period, and "
                f"{wording.share(kept[1])} in the second."
            )
        if self.pair.instrument.startswith("land_tax"):
            notes.append(
                "The land tax has the rate that the new steady state needs. On the way, the "
                "transfer takes up any surplus or shortfall."
            )
        if not self.pair.comparison.baseline.solver.saving_blend:
            notes.append(
                f"A path needs smooth demand, so solver.saving_blend is {PATH_BLEND:g} here. The "
                "steady states differ a little from those without --path."
            )
        return notes

    def figure(self) -> Figure:
        rows = [self.baseline, *self.rows[: self.last_change + _PERIODS_DRAWN]]
        years = self.years[1] * np.arange(-1, len(rows))
        time, panels = Axis("Years from the announcement"), []

        def panel(title: str, axis: Axis, values: Array, end: float) -> Panel:
            steps = Series("", np.repeat(years, 2)[1:-1], np.repeat(values, 2))
            return Panel(title, time, axis, [steps], [ZERO_LINE, Guide("y", end, style=1)])

        for key, (label, unit) in _CHANGES.items():
            end = float(self._changes(key, [self.final])[0])
            panels.append(panel(label, Axis("Change", unit), self._changes(key, rows), end))
        gains = np.append(0.0, self.entrants[: len(rows) - 1])
        panels.append(panel("Entrants", Axis("Gain", percent("", 2)), gains, self.entrants[-1]))
        note = "Changes from the baseline. The coloured level line is the final steady state."
        return Figure("path", "the transition", panels, note, panel_height=2.2)
