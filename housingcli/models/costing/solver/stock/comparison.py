"""The two sides of a reform of the taxes on a stock, with `balance` solved for."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.costing import equations
from housingcli.models.costing.solver.comparison import mean_future_weight
from housingcli.models.costing.solver.stock.balance import balance_duty, balance_yearly_tax
from housingcli.models.costing.solver.stock.origin import Behaviour, StockOrigin, Temporary
from housingcli.models.costing.solver.stock.year import Year
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

_NO_CHANGE = 1e-11
"""A change below this share of a home's value is rounding."""
_SHARED = {"buyer_shares", "bunching", "turnover", "turnover_factor"}


@dataclass(frozen=True)
class StockCosting:
    """A full year under a baseline and under a reform."""

    origin: StockOrigin
    old: Year
    new: Year
    scales: Array | None = None
    """What `balance` multiplied the tax by, overall or in each group."""
    within: str | None = None
    """The column of those groups."""

    def _beyond_rounding(self, change: Array) -> Array:
        return np.where(np.abs(change) > _NO_CHANGE * self.old.stock.value, change, 0.0)

    @cached_property
    def bill_change(self) -> Array:
        return self._beyond_rounding(self.new.bill - self.old.bill)

    @cached_property
    def expected_change(self) -> Array:
        duty_change = self.new.duty_on_sale - self.old.duty_on_sale
        turnover = self.old.moves.taxed_turnover
        change = equations.expected_change(self.bill_change, turnover, duty_change)
        return self._beyond_rounding(change)

    @property
    def held_down_change(self) -> Array:
        return self._beyond_rounding(np.asarray(self.new.held_down - self.old.held_down))

    @property
    def owners_loss(self) -> Array:
        """What decides who wins. An owner whose price falls to a threshold pays less, and loses."""
        return self._beyond_rounding(self.expected_change + self.held_down_change)

    def _unless_rounding(self, change: float, share_of_revenue: float = 1e-9) -> float:
        return change if abs(change) > share_of_revenue * abs(self.old.revenue) else 0.0

    @property
    def revenue_change(self) -> float:
        """The change in both taxes' revenue, without the rounding that `balance` leaves."""
        return self._unless_rounding(self.new.revenue - self.old.revenue)

    @cached_property
    def static_duties(self) -> dict[str, float]:
        """What each levy of the reform's duty would raise on the baseline's sales and prices."""
        return self.origin.sales.duty_on(self.old.moves, self.old.price, self.new.moves.statute)

    @property
    def static_duty(self) -> float:
        return sum(self.static_duties.values())

    @property
    def static_change(self) -> float:
        """The change in revenue if the baseline's sales and prices stayed as they are."""
        yearly = self.old.stock.total(self.new.tax.receipts(self.old.price))
        return self._unless_rounding(yearly + self.static_duty - self.old.revenue)

    @property
    def net_gain(self) -> float:
        return self._unless_rounding(self.new.moves.net_gain - self.old.moves.net_gain, 1e-10)

    @property
    def price_change(self) -> float:
        stock = self.old.stock
        worth = stock.total(self.old.market_price)
        change = stock.total(self.new.market_price) / worth - 1 if worth else 0.0
        return change if abs(change) > _NO_CHANGE else 0.0

    @property
    def evidence(self) -> Evidence:
        """The change in revenue is checked against the homes' expected changes, which leave out
        only what is not collected, the change in sales, and duty that falls on no home."""
        old, new, stock = self.old, self.new, self.old.stock
        uncollected = (new.bill - new.yearly_receipts) - (old.bill - old.yearly_receipts)
        from_sales = (new.moves.taxed_turnover - old.moves.taxed_turnover) * new.duty_on_sale
        parts = stock.total(self.expected_change - uncollected + from_sales)
        parts += new.unmatched_duty - old.unmatched_duty
        size = max(old.revenue, new.revenue, 1e-3 * stock.total(stock.value))
        residuals = {"parts": abs(parts - (new.revenue - old.revenue)) / size}
        if self.scales is not None:
            residuals["balance"] = abs(new.revenue - old.revenue) / size
        matched = self.origin.sales.matched
        return Evidence(residuals) + (matched.in_data.evidence if matched else Evidence())


def changes_yearly_tax(comparison: Comparison[CostingSpec]) -> bool:
    old, new = (
        side.yearly_statute(side.policy) for side in (comparison.baseline, comparison.reform)
    )
    return old != new or comparison.balance == "property_tax"


def keeps_price_response(comparison: Comparison[CostingSpec]) -> bool:
    """The sales' price response is itself capitalised duty. So it applies only where the duty
    alone changes and nothing else is capitalised, or a change would be counted twice."""
    return not (changes_yearly_tax(comparison) or comparison.reform.parameters.capitalisation)


def is_about_sales_alone(comparison: Comparison[CostingSpec]) -> bool:
    """Whether there is no stock, or this is the path of a change in duty alone, which the sales
    follow month by month."""
    timing = comparison.timing
    if not comparison.baseline.has_stock:
        return True
    if timing is None or timing.optional_keys or not comparison.baseline.has_sales:
        return False
    return keeps_price_response(comparison) and "collected" not in comparison.changes


def behaviours(comparison: Comparison[CostingSpec]) -> tuple[Behaviour, Behaviour]:
    """How the baseline and the reform respond. The price response applies to both or to neither."""
    has_price_response = keeps_price_response(comparison)
    return (
        Behaviour(comparison.baseline.parameters, has_price_response),
        Behaviour(comparison.reform.parameters, has_price_response),
    )


def solve_stock(spec: CostingSpec, has_price_response: bool | None = None) -> StockCosting:
    """A full year under the spec's policy. By default the price response is as in a reform from the
    origin to that policy."""
    origin = StockOrigin.of(spec)
    if has_price_response is None:
        has_same_tax = spec.yearly_statute(spec.policy) == spec.yearly_statute(spec.origin)
        has_price_response = has_same_tax and not spec.parameters.capitalisation
    year = origin.baseline_of(spec, Behaviour(spec.parameters, has_price_response))
    return StockCosting(origin, year, year)


def _require_payable(costing: StockCosting, key: str) -> None:
    """A balancing tax may be a rebate on the present one, but no more, and may not take a home."""
    new, stock = costing.new, costing.new.stock
    groups = stock.groups[costing.within] if costing.within else stock.everyone
    bills, new_tax, worth = (stock.totals(groups, x) for x in (new.bill, new.new_tax, new.price))
    is_ruinous = new_tax > stock.totals(groups, new.price * (new.new_tax > 0))
    for charge in new.tax.balancing_charges:
        schedule = charge.schedule_on_value(stock.columns)
        if schedule is not None and charge.scale is None and costing.scales is not None:
            is_ruinous |= costing.scales * schedule.rates.max() >= 1
    for place in np.flatnonzero((bills < -_NO_CHANGE * worth) | is_ruinous):
        where = f" in {groups.names[place]}" if costing.within else ""
        if bills[place] < 0:
            raise SolverError(
                f"no yearly tax holds revenue{where}: the reform raises {-new_tax[place]:,.0f} "
                "more than the baseline without one. Lower its duty, or balance with "
                "transaction_tax.",
                key,
            )
        raise SolverError(
            f"no rate below 100% holds revenue{where}: too little value is taxed. Lower the "
            "thresholds of the yearly tax, or remove this.",
            key,
        )


def solve_stock_pair(comparison: Comparison[CostingSpec]) -> StockCosting:
    """A full year of a reform, and of its baseline."""
    comparison.require_unchanged(_SHARED, "both laws meet one base")
    reform, timing = comparison.reform, comparison.timing
    origin = StockOrigin.of(comparison.baseline)
    before, after = behaviours(comparison)
    old = origin.baseline_of(comparison.baseline, before)
    if timing is not None and timing.lasts is not None:
        weight = mean_future_weight(reform.parameters.discount_rate, timing.lasts)
        temporary = Temporary(old, timing.lasts, weight)
        after = Behaviour(after.parameters, after.has_price_response, temporary)
    statute = origin.sales.statute(reform.policy)
    tax = origin.tax_of(reform)
    if comparison.balance is None:
        new = origin.year_under(origin.moves_under(statute, after), tax, after)
        return StockCosting(origin, old, new)
    key = f"reforms.{comparison.name}.balance"
    written = reform.reforms[comparison.name]
    levy = comparison.balance_levy
    if comparison.balance == "transaction_tax":

        def year_at(scale: float) -> Year:
            moves = origin.moves_under(statute.scaled(scale, levy), after)
            return origin.year_under(moves, tax, after)

        scale = balance_duty(old, year_at, statute.highest_scale(levy), key)
        return StockCosting(origin, old, year_at(scale), np.array([scale]))
    column = written.balance_within
    new, scales = balance_yearly_tax(
        old,
        tax.balancing_with(levy),
        partial(origin.year_under, origin.moves_under(statute, after), behaviour=after),
        None if column is None else origin.stock.groups[column],
        key,
    )
    costing = StockCosting(origin, old, new, scales, column)
    _require_payable(costing, key)
    return costing
