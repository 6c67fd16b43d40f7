"""A reform month by month: growth, the phasing of the law, and sales re-timed around its dates.

Time is in months from the announcement. It is cut into spells within which nothing changes.
"""

import math
from dataclasses import dataclass, fields
from functools import lru_cache
from itertools import pairwise

import numpy as np

from housingcli.errors import InputError
from housingcli.models.costing import equations
from housingcli.models.costing.solver.comparison import Costing, SalesCosting
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.ledger import Meeting, Totals, meet
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.responses import Responses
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
    """The re-timed sales that arrive in each month, less those that leave it."""
    by_retiming: Array
    share: Array
    """The new law's mean weight in each month."""
    is_indexed: bool
    """Whether any part of the data's law, the baseline or the reform is indexed."""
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
    """A window is no longer than the spell on either side of its date, since sales can neither
    act on a law before it is announced nor crowd a whole month into a day."""
    start, lasts = timing.announced, timing.lasts or math.inf
    jumps = []
    if start > 0 and not timing.phase_in:
        width = min(near, start, lasts)
        jumps.append(_Jump(start, (0, 1), (start - width, start + width)))
    if timing.lasts is not None:
        end, width = start + lasts, min(near, lasts)
        jumps.append(_Jump(end, (1, 0), (end - width, end + width)))
    return jumps


def _months(calendar: Calendar, settled: float) -> IntArray:
    """The months of whole fiscal years, until after the last sale is re-timed at `settled`."""
    into_year = (
        (int(calendar.start[5:]) - calendar.fiscal_year_starts) % 12 if calendar.start else 0
    )
    needed = math.ceil((into_year + settled) / 12)
    if calendar.years is not None and calendar.years < needed:
        reason = f"ends before the reform has settled; it needs {needed} fiscal years."
        raise InputError(reason, "calendar.years")
    return np.arange(12 * (calendar.years or max(5, needed + 1))) - into_year


class _Months:
    """One market's totals for each month, to which one spell after another is added."""

    def __init__(self, costing: Costing, spec: CostingSpec, timing: Timing) -> None:
        self.costing, self.calendar, self.parameters = costing, spec.calendar, spec.parameters
        # The timing's own methods work in any unit.
        in_months = {key: getattr(timing, key) for key in ("announced", "phase_in", "lasts")}
        self.timing = timing.model_copy(
            update={key: years and _in_months(years) for key, years in in_months.items()}
        )
        self.jumps = _jumps(self.timing, spec.parameters.retiming_months)
        self.lasting, self.first_year = (
            Responses.of(spec.parameters, costing.economy.sales, first_year=is_first)
            for is_first in (False, True)
        )
        settled = max([self.timing.settled, *(jump.window[1] for jump in self.jumps)])
        self.month = _months(self.calendar, settled)
        self.old, self.new, self.moved = np.zeros((3, len(fields(Totals)), self.month.size))
        self.static = np.zeros(self.month.size)
        laws = (costing.economy.observed, costing.old.statute, costing.new.statute)
        self.is_indexed = any(law.is_indexed for law in laws)
        self.year_at = lru_cache(maxsize=1)(self._year_at)

    def spells(self) -> list[tuple[float, float]]:
        start = self.timing.announced
        dates = [start, start + 12, start + self.timing.phase_in, self.timing.settled]
        dates += [time for jump in self.jumps for time in jump.window]
        turns = np.append(self.month, self.month[-1] + 1)
        return list(pairwise(np.union1d(turns, np.minimum(dates, turns[-1])).tolist()))

    def _future_weight(self, time: float, responses: Responses) -> float | None:
        """The weight of future duty in prices at this time, or None if all of it counts."""
        if self.timing.lasts is None or not self.timing.share(time) or responses.price.max() <= 1:
            return None
        years_left = (self.timing.announced + self.timing.lasts - time) / 12
        return equations.future_duty_weight(self.parameters.discount_rate, years_left)

    def _law(self, share: float, indexed_for: float) -> Statute:
        """Return the law with this weight on the reform, after so many years of indexing."""
        return self.costing.old.statute.towards(self.costing.new.statute, share).after(indexed_for)

    def _year_at(
        self,
        share: float,
        inflation: float,
        indexed_for: float,
        responses: Responses,
        future_weight: float | None,
    ) -> tuple[Meeting, Array]:
        """A year at one spell's law and prices, and its totals under both sides and static."""
        old = Side(self._law(0, indexed_for), self.costing.old.responses)
        if future_weight is not None:
            responses = responses.for_temporary_law(future_weight)
        side = Side(self._law(share, indexed_for), responses)
        year = meet(self.costing.economy.inflated(inflation).after(indexed_for), old, side)
        amounts = [*year.old_amounts(), *year.new_amounts(), year.static_change()]
        return year, np.array([amount.sum() for amount in amounts])

    def _retime(self, time: float, year: Meeting, length: float, indexed_for: float) -> None:
        """Move sales to the month on the other side of a date. They keep the price agreed."""
        homes, staying = year.sales.homes, year.new_sales
        own = year.market.new.statute
        for jump in (jump for jump in self.jumps if jump.window[0] < time < jump.window[1]):
            waits = time < jump.date
            other = self._law(jump.shares[waits], indexed_for)
            there, here = (law.on_proceeds.whole(homes.proceeds) for law in (other, own))
            saving = equations.rate_change(there, here, homes.price)
            moving = staying * equations.retimed_share(self.parameters.retiming, saving)
            staying = staying - moving
            arrival = math.floor(jump.date) if waits else math.ceil(jump.date) - 1
            for month, statute, sign in ((math.floor(time), own, -1), (arrival, other, 1)):
                amounts = np.sum(year.amounts(moving, year.new, statute), axis=(1, 2))
                self.moved[:, month - self.month[0]] += sign * length * amounts

    def add(self, start: float, end: float) -> None:
        time, calendar = (start + end) / 2, self.calendar
        place = math.floor(time) - self.month[0]
        since_announcement = (math.floor(time) + 0.5) / 12
        years = calendar.since_data + since_announcement
        # A law that is not indexed is the same in every month, which the cache can then use.
        indexed_for = since_announcement if self.is_indexed else 0.0
        length = (end - start) / 12 * (1 + calendar.sales_growth) ** years
        responses = self.first_year if time < self.timing.announced + 12 else self.lasting
        year, totals = self.year_at(
            float(self.timing.share(time)),
            (1 + calendar.price_growth) ** years,
            indexed_for,
            responses,
            self._future_weight(time, responses),
        )
        old, new = np.split(length * totals[:-1], 2)
        self.old[:, place] += old
        self.new[:, place] += new
        self.static[place] += length * totals[-1]
        self._retime(time, year, length, indexed_for)


def trace_path(costing: SalesCosting, spec: CostingSpec, timing: Timing) -> Path:
    """Follow a reform month by month, and add up its markets. `spec` is the reform's."""
    markets = [_Months(market, spec, timing) for market in costing.markets.values()]
    first = markets[0]
    for spell in progress.track(first.spells(), "Months"):
        for market in markets:
            market.add(*spell)
    old = Totals(*np.sum([market.old for market in markets], axis=0))
    new = Totals(*np.sum([market.new + market.moved for market in markets], axis=0))
    moved = Totals(*np.sum([market.moved for market in markets], axis=0))
    return Path(
        month=first.month,
        old=old,
        new=new,
        static=np.sum([market.static for market in markets], axis=0),
        retimed_sales=moved.sales,
        by_retiming=moved.revenue,
        share=first.timing.mean_share(np.append(first.month, first.month[-1] + 1)),
        is_indexed=any(market.is_indexed for market in markets),
        evidence=Evidence({"retimed_sales": float(abs(moved.sales.sum()) / old.sales.sum())}),
    )
