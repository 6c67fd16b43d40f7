"""The homes' turnover and the duty that it yields, at the origin and under any other law.

The origin is the spec's own policy, under which the homes have their values, bills and turnover.
With sales, the totals are the sales' own, and the homes of each band share them.
"""

from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import InputError
from housingcli.models.costing import equations
from housingcli.models.costing.solver.law import Statute
from housingcli.models.costing.solver.ledger import Ledger, meet, tally
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.responses import Responses
from housingcli.models.costing.solver.stock.duty import Buyers, Duty
from housingcli.models.costing.solver.stock.homes import Stock, turnover_by_home
from housingcli.models.costing.solver.stock.sales import MatchedSales, match_sales
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.sales import Policy
from housingcli.numerics import Array


@dataclass(frozen=True)
class Moves:
    """A year's sales under one law of duty, before any tax is capitalised."""

    side: Side
    """The law, and the responses by which sales reached it."""
    duty: Duty
    turnover: Array
    taxed_turnover: Array
    """Turnover, scaled in each band so that the duty on it is the revenue from the sales."""
    sales: float
    revenue: float
    net_gain: float = 0.0
    """Against the origin."""
    price_ratio: Array | float = 1.0
    """Each home's price over its value, as far as the sales' price response moves it."""
    ledger: Ledger | None = None
    """With data on sales, under another law than the origin's: how the sales came to this."""

    @property
    def statute(self) -> Statute:
        return self.side.statute


@dataclass(frozen=True)
class HomeSales:
    """How the stock's homes are sold at the origin, from which every other law is reached."""

    stock: Stock
    buyers: Buyers
    matched: MatchedSales | None
    moves: Moves
    implied_duty: float
    """The duty on the stock at its turnover, before that is scaled to the sales' revenue."""
    knows_turnover: bool = True

    def statute(self, policy: Policy) -> Statute:
        if self.matched is not None:
            return self.matched.economy.statute(policy)
        return Statute.of(policy, self.buyers.kinds)

    def later(self, stock: Stock, inflation: float, years: float) -> "HomeSales":
        """The origin so many years after the announcement, with prices multiplied by `inflation`.
        Each home keeps the band, turnover, anchor and mix of buyers that it has in the data."""
        side = replace(self.moves.side, statute=self.moves.statute.after(years))
        matched = self.matched and self.matched.later(inflation, years)
        if side.statute is self.moves.statute and stock is self.stock and matched is self.matched:
            return self
        turnover = self.moves.turnover
        duty = self.buyers.duty(side.statute)
        paid = turnover * duty.paid(stock.value)
        if matched is None:
            moves = Moves(side, duty, turnover, turnover, self.moves.sales, stock.total(paid))
        else:
            sales, revenue = matched.sales_and_revenue(side)
            taxed = turnover * _factor(stock, self.buyers, matched.by_band(revenue), paid)
            moves = Moves(side, duty, turnover, taxed, sales, float(revenue.sum()))
        return replace(self, stock=stock, matched=matched, moves=moves)

    def under(self, side: Side, start: Moves | None = None) -> Moves:
        """The sales under another law. Their prices move on from `start`, by default the origin."""
        origin, stock = self.moves, self.stock
        value = stock.value
        duty = self.buyers.duty(side.statute)
        change = equations.rate_change(origin.duty.statutory(value), duty.statutory(value), value)
        response = self.buyers.sales_response(side.responses, value)
        turnover = equations.turnover_after(origin.turnover, response, change)
        paid = duty.paid(value)
        if self.matched is not None:
            start = start or origin
            ledger = tally(self.matched.economy, start.side, side, exact_counts=False)
            return self._shared_among_homes(
                Moves(side, duty, turnover, turnover, 0, 0), start, ledger
            )
        if not self.knows_turnover and paid.any():
            reason = "is needed to cost a transaction tax. State it, such as 4%, or give sales."
            raise InputError(reason, "parameters.turnover")
        revenue = stock.total(turnover * paid)
        surplus = equations.surplus_from_moves(value, origin.turnover, response, change)
        net_gain = stock.total(surplus) + revenue - origin.revenue
        return Moves(side, duty, turnover, turnover, stock.total(turnover), revenue, net_gain)

    def _shared_among_homes(self, moves: Moves, start: Moves, ledger: Ledger) -> Moves:
        """The homes' moves, with the totals that the model of sales gives."""
        assert self.matched is not None
        by_band = self.matched.by_band
        total = ledger.summed()
        paid = moves.turnover * moves.duty.paid(self.stock.value)
        factor = _factor(self.stock, self.buyers, by_band(ledger.new.revenue), paid)
        price_ratio = start.price_ratio
        if moves.side.responses.price.any():
            worth = by_band(ledger.market_value)
            step = np.divide(by_band(ledger.repriced), worth, np.ones(worth.size), where=worth > 0)
            price_ratio = price_ratio * step[self.buyers.band]
        return replace(
            moves,
            taxed_turnover=moves.turnover * factor,
            sales=float(total.new.sales),
            revenue=float(total.new.revenue),
            net_gain=start.net_gain + float(total.net_gain),
            price_ratio=price_ratio,
            ledger=ledger,
        )

    def duty_on(self, moves: Moves, price: Array, statute: Statute) -> dict[str, float]:
        """What each levy of a law would raise on the sales of `moves`, at these prices."""
        stock = self.stock
        levies = statute.by_levy()
        if levies and self.matched is not None:
            # A negligible share of the other law brings in its thresholds, where the sums are cut.
            side = replace(moves.side, statute=moves.statute.towards(statute, 1e-200))
            start = side if moves.side is self.moves.side else self.moves.side
            year = meet(self.matched.economy, start, side)
        revenues = {}
        for name, levy in levies.items():
            duty = self.buyers.duty(levy).paid
            revenues[name] = stock.total(moves.taxed_turnover * duty(price))
            if self.matched is not None:
                on_sales = float((year.new_sales * year.mean_receipts(levy, year.new)).sum())
                revenues[name] += on_sales - stock.total(moves.taxed_turnover * duty(stock.value))
        return revenues


def _factor(stock: Stock, buyers: Buyers, target: Array, per_home: Array) -> Array:
    """For each home, what brings its band's total of an amount to the target."""
    totals = np.bincount(buyers.band, stock.weight * per_home, target.size)
    factors = np.divide(target, totals, out=np.ones(target.size), where=totals > 0)
    return np.asarray(factors[buyers.band])


def _with_sales(spec: CostingSpec, stock: Stock, pattern: Array | None) -> HomeSales:
    matched = match_sales(spec, stock.value)
    buyers = matched.buyers
    totals = matched.in_data.ledger.old
    side = matched.in_data.old
    if (sales := matched.by_band(totals.sales).sum()) > stock.total():
        raise InputError(
            f"has {stock.total():,.0f} homes, but there are {sales:,.0f} sales a year. Both files "
            "must cover the same homes; a survey needs stock.weight.",
            "stock",
        )
    duty = buyers.duty(side.statute)
    paid = duty.paid(stock.value)
    # A band whose homes are all said never to sell still has its sales.
    pattern = np.ones(paid.size) if pattern is None else np.maximum(pattern, 1e-12)
    counted = pattern * _factor(stock, buyers, matched.by_band(totals.sales), pattern)
    turnover = counted * _factor(stock, buyers, matched.by_band(totals.revenue), counted * paid)
    revenue = float(totals.revenue.sum())
    moves = Moves(side, duty, turnover, turnover, float(totals.sales.sum()), revenue)
    return HomeSales(stock, buyers, matched, moves, stock.total(counted * paid))


def _without_sales(spec: CostingSpec, stock: Stock, stated: Array | None) -> HomeSales:
    buyers = Buyers.all_standard(stock.value.size)
    parameters = spec.parameters
    turnover = np.zeros(stock.value.size) if stated is None else stated * parameters.turnover_factor
    side = Side(Statute.of(spec.origin, buyers.kinds), Responses.of(parameters, buyers.kinds))
    duty = buyers.duty(side.statute)
    revenue = stock.total(turnover * duty.paid(stock.value))
    moves = Moves(side, duty, turnover, turnover, stock.total(turnover), revenue)
    return HomeSales(stock, buyers, None, moves, revenue, knows_turnover=stated is not None)


def sales_at_origin(spec: CostingSpec, stock: Stock) -> HomeSales:
    turnover = turnover_by_home(stock, spec.parameters.turnover)
    return (_with_sales if spec.has_sales else _without_sales)(spec, stock, turnover)
