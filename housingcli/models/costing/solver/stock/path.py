"""A reform of the taxes on a stock by fiscal year, with growth, indexing and transitions.

Time is in years from the announcement. It is cut at the turns of fiscal years, the dates of the
law and the steps of a phase-in. In the middle of each such spell, both sides of the reform are
reached from the origin of that date.
"""

import math
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from housingcli.errors import InputError
from housingcli.models.costing import equations
from housingcli.models.costing.solver.stock.comparison import (
    StockCosting,
    behaviours,
)
from housingcli.models.costing.solver.stock.credits import Credits
from housingcli.models.costing.solver.stock.growth import Growth
from housingcli.models.costing.solver.stock.origin import StockOrigin, Temporary
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.calendar import Calendar
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.runtime import progress
from housingcli.spec.timing import Cap, Timing

_YEARS = 20
_PHASE_IN_STEPS = 10
"""The duty on the extra sales rises and falls again during a phase-in. One step would overstate
it by half, and this many do so by 0.5%."""


@dataclass(frozen=True)
class StockPath:
    """Amounts in each fiscal year. The first is that of the announcement."""

    start: Array
    """When each year starts, or the announcement if that is later."""
    share: Array
    """The new law's mean weight."""
    baseline_revenue: Array
    baseline_duty: Array
    baseline_sales: Array
    duty_change: Array
    yearly_tax_change: Array
    """The change in the yearly taxes' revenue, before the two costs of the transition."""
    static_change: Array
    """The change in both taxes at the baseline's prices and sales, before those costs too."""
    sales_change: Array
    credit: Array
    unswitched: Array
    """The revenue forgone on homes that keep their old bill until they are sold."""

    @property
    def revenue_change(self) -> Array:
        return self.duty_change + self.yearly_tax_change - self.credit - self.unswitched


@dataclass(frozen=True)
class _Spell:
    """Both sides in the middle of a spell. Arrays are yearly amounts for one home of each row."""

    old: Year
    turnover: Array
    bill_change: Array
    receipts_change: Array
    totals: dict[str, float]
    """Yearly amounts for the data's number of homes, by the field of `StockPath`."""


def _turns_of_years(calendar: Calendar, timing: Timing) -> Array:
    month = int(calendar.start[5:]) if calendar.start else 1
    into_year = (month - calendar.fiscal_year_starts) % 12 / 12
    needed = math.ceil(into_year + timing.settled)
    if calendar.years is not None and calendar.years < needed:
        reason = f"ends before the reform has settled; it needs {needed} fiscal years."
        raise InputError(reason, "calendar.years")
    return np.arange((calendar.years or max(_YEARS, needed + 1)) + 1.0) - into_year


class _Spells:
    """Works out both sides of a reform at any date."""

    def __init__(
        self, costing: StockCosting, comparison: Comparison[CostingSpec], timing: Timing
    ) -> None:
        self.costing = costing
        self.timing = timing
        self.before, self.after = behaviours(comparison)
        origin = costing.origin
        self.growth = Growth.of(comparison.reform, origin.stock)
        years = (origin.year, costing.old, costing.new)
        charges = [charge for year in years for charge in year.tax.charges]
        self.growth.require_rates_for(charges, origin.stock)
        is_indexed = any(year.tax.is_indexed or year.moves.statute.is_indexed for year in years)
        self.drifts = is_indexed or origin.later(self.growth, 1) is not origin
        """Whether the sides change with time, even under a law that does not."""
        self._solved: dict[tuple[float, float, float], _Spell] = {}

    def at(self, time: float) -> _Spell:
        share = float(self.timing.share(time))
        years_left = math.inf
        if share and self.timing.lasts is not None:
            years_left = self.timing.settled - time
        key = (time if self.drifts else 0.0, share, years_left)
        if key not in self._solved:
            self._solved = {key: self._solve(*key)}
        return self._solved[key]

    def _baseline(self, origin: StockOrigin, years: float) -> Year:
        at_start = self.costing.origin
        old = self.costing.old
        if not self.drifts:
            return old
        if old is at_start.year:
            return origin.year
        moves = origin.sales.moves
        if old.moves is not at_start.sales.moves:
            moves = origin.moves_under(old.moves.statute.after(years), self.before)
        return origin.year_under(moves, old.tax.on(origin.stock, years), self.before)

    def _solve(self, time: float, share: float, years_left: float) -> _Spell:
        """During a phase-in, each law is worked out in full at one price, and the tax is their
        weighted mean."""
        origin = self.costing.origin.later(self.growth, time)
        stock = origin.stock
        years = max(time, 0.0)
        old = self._baseline(origin, years)
        totals = {
            "baseline_revenue": old.revenue,
            "baseline_duty": old.duty_revenue,
            "baseline_sales": old.moves.sales,
        }
        if not share:
            return _Spell(old, old.moves.turnover, 0 * old.bill, 0 * old.bill, totals)
        behaviour = self.after
        if years_left < math.inf:
            weight = equations.future_duty_weight(behaviour.parameters.discount_rate, years_left)
            behaviour = replace(behaviour, temporary=Temporary(old, years_left, weight))
        statute = old.moves.statute.towards(self.costing.new.moves.statute.after(years), share)
        moves = origin.moves_under(statute, behaviour)
        tax = self.costing.new.tax.on(stock, years)
        inherited = old.tax.inherited.towards(tax.inherited, share)
        price, _ = origin.prices_under(moves, inherited, behaviour)
        under_old, under_new = Year(moves, old.tax, price), Year(moves, tax, price)
        bill = (1 - share) * under_old.bill + share * under_new.bill
        receipts = (1 - share) * under_old.yearly_receipts + share * under_new.yearly_receipts
        receipts_change = receipts - old.yearly_receipts
        static_yearly = share * stock.total(tax.receipts(old.price) - old.yearly_receipts)
        static_duties = origin.sales.duty_on(old.moves, old.price, statute)
        totals |= {
            "duty_change": under_new.duty_revenue - old.duty_revenue,
            "yearly_tax_change": stock.total(receipts_change),
            "static_change": static_yearly + sum(static_duties.values()) - old.duty_revenue,
            "sales_change": moves.sales - old.moves.sales,
        }
        return _Spell(old, moves.turnover, bill - old.bill, receipts_change, totals)


class _Transition:
    """Follows the homes that are not yet sold, which may keep their old bill or use a credit."""

    def __init__(self, costing: StockCosting, timing: Timing) -> None:
        self.timing = timing
        self.collected = costing.new.tax.collected
        self.stock = costing.old.stock
        if (timing.credit or timing.at_next_sale) and not costing.old.moves.turnover.any():
            reason = "must be above zero for a credit, or a switch at the next sale."
            raise InputError(reason, "parameters.turnover")
        self.credits = Credits.of(costing.old, timing.credit) if timing.credit else None
        self.expected_sales = np.zeros(self.stock.value.size)
        self.rise_so_far = np.zeros(self.stock.value.size)
        self.credit_so_far = np.zeros(self.stock.value.size)

    def _change_until_sold(self, change: Array) -> Array:
        """The part of a change in the bill that applies to a home that has not yet been sold."""
        if isinstance(self.timing.at_next_sale, Cap):
            return np.minimum(change, self.timing.at_next_sale.cap)
        return 0 * change if self.timing.at_next_sale else change

    def _credit_used(self, rise: Array) -> Array | float:
        if self.credits is None:
            return 0.0
        used_before = self.credit_so_far
        self.rise_so_far = self.rise_so_far + rise
        self.credit_so_far = self.credits.mean_used(self.rise_so_far)
        return self.credit_so_far - used_before

    def costs(self, spell: _Spell, length: float) -> dict[str, float]:
        """The revenue forgone in the next spell, by the field of `StockPath`."""
        unsold = equations.share_unsold(self.expected_sales + spell.turnover * length / 2)
        self.expected_sales += spell.turnover * length
        faced = self._change_until_sold(spell.bill_change)
        # An old bill is collected as before, but a capped bill is one of the new tax.
        forgone = self.collected * (spell.bill_change - faced)
        if self.timing.at_next_sale is True:
            forgone = spell.receipts_change
        used = self._credit_used(np.maximum(faced, 0) * length)
        return {
            "credit": self.collected * self.stock.total(unsold * used),
            "unswitched": length * self.stock.total(unsold * forgone),
        }


def trace_stock_path(
    costing: StockCosting, comparison: Comparison[CostingSpec], timing: Timing
) -> StockPath:
    """Follow a reform by fiscal year. `costing` is its full year."""
    transition = _Transition(costing, timing)
    turns = _turns_of_years(comparison.reform.calendar, timing)
    spells = _Spells(costing, comparison, timing)
    steps = timing.announced + np.linspace(0, timing.phase_in, _PHASE_IN_STEPS + 1)
    dates = np.union1d(turns, [0, *steps, timing.settled])
    path = {field.name: np.zeros(turns.size - 1) for field in fields(StockPath)}
    path["start"] = np.maximum(turns[:-1], 0)
    homes_at_start = spells.growth.of_homes(timing.announced)
    for start, end in progress.track(list(pairwise(dates)), "Years"):
        length = end - start
        middle = (start + end) / 2
        year = np.searchsorted(turns, start, side="right") - 1
        spell = spells.at(middle)
        homes = spells.growth.of_homes(middle)
        for name, amount in spell.totals.items():
            path[name][year] += length * homes * amount
        if share := float(timing.share(middle)):
            path["share"][year] += length * share
            # Homes that are added after the start pay the new tax at once, and have no credit.
            for name, cost in transition.costs(spell, length).items():
                path[name][year] += min(homes, homes_at_start) * cost
    return StockPath(**path)
