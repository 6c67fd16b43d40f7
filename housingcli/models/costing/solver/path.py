"""A reform month by month: growth, the phasing of the law, and sales re-timed around its dates.

Time is in months from the announcement. It is cut into spells within which nothing changes.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from housingcli.errors import InputError
from housingcli.models.costing import equations
from housingcli.models.costing.solver.comparison import Costing
from housingcli.models.costing.solver.density import Nodes
from housingcli.models.costing.solver.ledger import Side, Totals, amounts_at, sides_by_kind
from housingcli.models.costing.solver.response import Sides
from housingcli.models.costing.solver.setup import responses_of
from housingcli.models.costing.spec import Calendar, CostingSpec
from housingcli.numerics import Array, IntArray
from housingcli.numerics.evidence import Evidence
from housingcli.runtime import progress
from housingcli.spec.timing import Timing

_SAME_DAY = 0.05
"""In months. A date this near the turn of a month is that turn: 0.417 years is 5 months."""


@dataclass(frozen=True)
class Path:
    """Amounts for each month, not rates. It opens with the fiscal year of the announcement."""

    month: IntArray
    old: Totals
    new: Totals
    static: Array
    retimed_sales: Array
    """Those that arrive, less those that leave."""
    by_retiming: Array
    share: Array
    """The new law's mean weight."""
    evidence: Evidence


@dataclass(frozen=True)
class _Jump:
    """A date, known in advance, on which the law changes at once."""

    date: float
    shares: tuple[float, float]
    """The new law's weight just before, and just after."""
    window: tuple[float, float]
    """The sales between these times can cross the date."""


def _in_months(years: float) -> float:
    months = 12 * years
    return float(round(months)) if abs(months - round(months)) < _SAME_DAY < months else months


def _jumps(timing: Timing, near: float) -> list[_Jump]:
    start, end = timing.announced, timing.announced + (timing.lasts or math.inf)
    jumps = []
    if start > 0 and not timing.phase_in:
        jumps.append(_Jump(start, (0, 1), (max(start - near, 0), min(start + near, end))))
    if timing.lasts is not None:
        jumps.append(_Jump(end, (1, 0), (max(end - near, start), end + near)))
    return jumps


def _months(calendar: Calendar, settled: float) -> IntArray:
    """`settled` is when the last sale has been re-timed."""
    into_year = (
        (int(calendar.start[5:]) - calendar.fiscal_year_starts) % 12 if calendar.start else 0
    )
    needed = math.ceil((into_year + settled) / 12)
    if calendar.years is not None and calendar.years < needed:
        reason = f"ends before the reform has settled; it needs {needed} fiscal years."
        raise InputError(reason, "calendar.years")
    return np.arange(12 * (calendar.years or max(5, needed + 1))) - into_year


class _Months:
    def __init__(self, costing: Costing, spec: CostingSpec, timing: Timing) -> None:
        self.costing, self.calendar, self.retiming = (
            costing,
            spec.calendar,
            spec.parameters.retiming,
        )
        # The timing's own methods work in any unit.
        self.timing = timing.model_copy(update={key: x and _in_months(x) for key, x in timing})
        self.jumps = _jumps(self.timing, spec.parameters.retiming_months)
        self.early = responses_of(spec.parameters, costing.economy, first_year=True)
        settled = max([self.timing.settled, *(jump.window[1] for jump in self.jumps)])
        self.month = _months(self.calendar, settled)
        self.old, self.new, self.moved = np.zeros((3, 5, self.month.size))
        self.static = np.zeros(self.month.size)
        self.sides = lru_cache(maxsize=1)(self._sides)

    def spells(self) -> list[tuple[float, float]]:
        start = self.timing.announced
        dates = [start, start + 12, start + self.timing.phase_in, self.timing.settled]
        dates += [time for jump in self.jumps for time in jump.window]
        turns = np.append(self.month, self.month[-1] + 1)
        return list(pairwise(np.union1d(turns, np.minimum(dates, turns[-1])).tolist()))

    def _sides(
        self, share: float, inflation: float, is_early: bool
    ) -> tuple[Side, dict[str, Sides]]:
        economy, old, new = self.costing.economy, self.costing.old, self.costing.new
        sales = {kind: density.inflated(inflation) for kind, density in economy.sales.items()}
        side = Side(
            old.statute.towards(new.statute, share), self.early if is_early else new.responses
        )
        return side, sides_by_kind(replace(economy, sales=sales), old, side)

    def _retime(self, time: float, side: Side, kind: str, sides: Sides, length: float) -> None:
        """Sales keep the price agreed, and land in the month on the other side of the date."""
        costing, staying, price = self.costing, sides.reform, sides.baseline.price
        for jump in (jump for jump in self.jumps if jump.window[0] < time < jump.window[1]):
            waits = time < jump.date
            other = costing.old.statute.towards(costing.new.statute, jump.shares[waits])
            saving = equations.rate_change(
                other.taxes[kind](price), side.statute.taxes[kind](price), price
            )
            share = equations.retimed_share(self.retiming, saving)
            moving = Nodes(staying.price, share * staying.sales, share * staying.taxed)
            staying = Nodes(
                staying.price, staying.sales - moving.sales, staying.taxed - moving.taxed
            )
            arrival = math.floor(jump.date) if waits else math.ceil(jump.date) - 1
            for month, statute, sign in ((math.floor(time), side.statute, -1), (arrival, other, 1)):
                amounts = amounts_at(moving, statute, kind).sum(axis=1)
                self.moved[:, month - self.month[0]] += sign * length * amounts

    def add(self, start: float, end: float) -> None:
        time, calendar = (start + end) / 2, self.calendar
        place, years = math.floor(time) - self.month[0], (math.floor(time) + 0.5) / 12
        years += calendar.since_data
        length = (end - start) / 12 * (1 + calendar.sales_growth) ** years
        share, is_early = float(self.timing.share(time)), time < self.timing.announced + 12
        side, by_kind = self.sides(share, (1 + calendar.price_growth) ** years, is_early)
        for kind, sides in by_kind.items():
            old = sides.baseline
            self.old[:, place] += length * amounts_at(old, self.costing.old.statute, kind).sum(
                axis=1
            )
            self.new[:, place] += length * amounts_at(sides.reform, side.statute, kind).sum(axis=1)
            self.static[place] += (
                length * (old.taxed * old.price) @ sides.change.rate_change(old.price)
            )
            self._retime(time, side, kind, sides, length)


def trace_path(costing: Costing, spec: CostingSpec, timing: Timing) -> Path:
    """`spec` is the reform's."""
    months = _Months(costing, spec, timing)
    for spell in progress.track(months.spells(), "Months"):
        months.add(*spell)
    old, moved = Totals(*months.old), Totals(*months.moved)
    share = months.timing.mean_share(np.append(months.month, months.month[-1] + 1))
    evidence = Evidence({"retimed_sales": float(abs(moved.sales.sum()) / old.sales.sum())})
    new = Totals(*(months.new + months.moved))
    return Path(months.month, old, new, months.static, moved.sales, moved.revenue, share, evidence)
