"""The two sides of a reform, with `balance` solved for."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import SolverError
from housingcli.law.schedule import STANDARD
from housingcli.models.costing import equations
from housingcli.models.costing.solver.density import GAUSS_NODES, GAUSS_WEIGHTS
from housingcli.models.costing.solver.ledger import Ledger, meet, tally
from housingcli.models.costing.solver.market import Market, Side
from housingcli.models.costing.solver.responses import Responses
from housingcli.models.costing.solver.segments import build_economies, comparisons_by_segment
from housingcli.models.costing.solver.setup import Economy
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.costing.spec.parameters import Parameters
from housingcli.models.costing.spec.sales import Segment
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence
from housingcli.numerics.roots import bracketed_roots

_TOLERANCE = 1e-8


class SalesCosting(ABC):
    """A full year of all sales, under a baseline and under a reform."""

    ledger: Ledger
    evidence: Evidence
    scale: float | None
    """What `balance` multiplied the reform's tax by."""

    @property
    @abstractmethod
    def markets(self) -> Mapping[Segment, "Costing"]:
        """The costing of each separate market."""

    @property
    def is_segmented(self) -> bool:
        return None not in self.markets

    @property
    def kinds(self) -> list[str]:
        """The kinds of buyer, which are the ledger's rows."""
        return _kinds_in(self.markets.values())

    @property
    def segments_by_size(self) -> list[Segment]:
        """The segments, from the one with the most sales to the one with the fewest."""
        return sorted(self.markets, key=lambda name: -self.markets[name].economy.total_sales)

    @property
    def largest(self) -> "Costing":
        """The market with the most sales. All share its bands, responses and bunching."""
        return self.markets[self.segments_by_size[0]]

    @property
    def has_sellers_part(self) -> bool:
        sides = (side for market in self.markets.values() for side in (market.old, market.new))
        return any(side.statute.has_sellers_part for side in sides)

    @property
    def highest_price_response(self) -> float:
        """The strongest response of any price to the reform."""
        return max(float(market.new.responses.price.max()) for market in self.markets.values())

    @property
    def revenue_change(self) -> float:
        """The change in revenue, without the rounding that `balance` leaves."""
        change = float(self.ledger.change.sum())
        return change if abs(change) > 1e-10 * self.ledger.old.revenue.sum() else 0.0

    def total_of(self, ledgers: Sequence[Ledger]) -> Ledger:
        """Add up a ledger for each of the markets."""
        return _total_ledger(self.markets.values(), ledgers)


@dataclass(frozen=True)
class Costing(SalesCosting):
    """The costing of one market."""

    economy: Economy
    old: Side
    new: Side
    ledger: Ledger
    evidence: Evidence
    scale: float | None = None

    @property
    def markets(self) -> Mapping[Segment, "Costing"]:
        return {None: self}


@dataclass(frozen=True)
class SegmentedCosting(SalesCosting):
    """The sum of the costings of separate markets."""

    segments: Mapping[Segment, Costing]
    ledger: Ledger
    evidence: Evidence
    scale: float | None = None

    @property
    def markets(self) -> Mapping[Segment, Costing]:
        return self.segments


def _kinds_in(markets: Collection[Costing]) -> list[str]:
    kinds = list(dict.fromkeys(kind for market in markets for kind in market.economy.sales))
    return kinds if len(markets) == 1 else sorted(kinds, key=lambda kind: kind != STANDARD)


def _total_ledger(markets: Collection[Costing], ledgers: Sequence[Ledger]) -> Ledger:
    if len(ledgers) == 1:
        return ledgers[0]
    kinds = _kinds_in(markets)
    rows = [[kinds.index(kind) for kind in market.economy.sales] for market in markets]
    return Ledger.of_markets(ledgers, rows, len(kinds))


def _added_up(markets: Mapping[Segment, Costing]) -> Costing | SegmentedCosting:
    if None in markets:
        return markets[None]
    ledger = _total_ledger(markets.values(), [market.ledger for market in markets.values()])
    evidence = sum((market.evidence for market in markets.values()), Evidence())
    return SegmentedCosting(markets, ledger, evidence)


def side_of(spec: CostingSpec, economy: Economy) -> Side:
    return Side(economy.statute(spec.policy), Responses.of(spec.parameters, economy.sales))


def _base_residual(economy: Economy, total: Ledger) -> float:
    """How far the Gauss rule misses the number and the value of the sales."""
    misses = total.data_sales / economy.total_sales - 1, total.data_value / economy.total_value - 1
    return float(np.abs(misses).max())


def cost(economy: Economy, old: Side, new: Side) -> Costing:
    """Add up a full year under two laws, and check the sums."""
    ledger = tally(economy, old, new)
    total = ledger.summed()
    parts = total.static + total.by_sales + total.by_prices + total.by_bunching
    residuals = {
        "base": _base_residual(economy, total),
        "parts": float(abs(parts - total.change) / (total.old.value + total.new.value)),
    }
    if not (worst := np.max(list(residuals.values()))) < _TOLERANCE:
        raise SolverError(
            f"The costing's sums miss by {worst:.1e} (tolerance {_TOLERANCE:g}). Check for extreme "
            "responses, or a band whose mean is at one of its limits."
        )
    return Costing(economy, old, new, ledger, Evidence(residuals))


def solve_spec(spec: CostingSpec) -> SalesCosting:
    specs = spec.by_segment()
    markets = {}
    for segment, economy in build_economies(spec).items():
        side = side_of(specs[segment], economy)
        markets[segment] = cost(economy, side, side)
    return _added_up(markets)


def _with_scale(side: Side, scale: float, levy: str | None) -> Side:
    return replace(side, statute=side.statute.scaled(scale, levy))


def _balanced(markets: Collection[Market], levy: str | None, key: str) -> tuple[float, Evidence]:
    """The lowest scale of the reform's tax, or of one levy, that raises the baseline's revenue over
    all markets."""
    target = sum(meet(market.economy, market.old, market.old).revenues()[0] for market in markets)
    tried: dict[float, float] = {}
    if levy is not None:
        years = (meet(m.economy, m.old, _with_scale(m.new, 0, levy)) for m in markets)
        surplus = sum(year.revenues()[1] for year in years) - target
        if surplus > _TOLERANCE * target:
            raise SolverError(
                f"no level of the levy '{levy}' holds revenue: without it, the reform already "
                f"raises {surplus:,.0f} more than the baseline. Balance with another levy.",
                key,
            )
        if surplus >= -_TOLERANCE * target:
            return 0.0, Evidence()
    if target == 0:
        return 0.0, Evidence()

    def excess(scales: Array) -> Array:
        if (scale := float(scales[0])) not in tried:
            years = (meet(m.economy, m.old, _with_scale(m.new, scale, levy)) for m in markets)
            tried[scale] = sum(year.revenues()[1] for year in years) / target - 1
        return np.array([tried[scale]])

    low = np.zeros(1)
    highest = min(market.new.statute.highest_scale(levy) for market in markets)
    for high in highest * np.geomspace(1 / 128, 1, 29)[:, None]:
        if excess(high) >= 0:
            break
        low = high
    else:
        scaled = "the reform's tax" if levy is None else f"the levy '{levy}'"
        raise SolverError(
            f"no multiple of {scaled} raises the baseline's revenue; the most is about "
            f"{1 + max(tried.values()):.0%} of it. Widen the base of the tax, or remove this.",
            key,
        )
    scale = bracketed_roots(excess, low, high, 1e-12)
    # A register's revenue jumps as the scale moves a heap of prices over a notch.
    if (miss := abs(excess(scale)[0])) > 1e-3:
        raise SolverError(
            f"revenue jumps past the baseline's at a scale of {scale[0]:.4g}, and misses it by "
            f"{miss:.2%}, as prices cross a notch. Try a price_response and a bunching "
            "share of 0.",
            key,
        )
    return float(scale[0]), Evidence({"balance": miss}, len(tried))


def mean_future_weight(discount_rate: float, lasts: float) -> float:
    """The mean of equation (8)'s weight over the life of a temporary law."""
    years_left = lasts * (1 + GAUSS_NODES) / 2
    weights = [equations.future_duty_weight(discount_rate, years) for years in years_left]
    return float(GAUSS_WEIGHTS @ weights / 2)


def _responses_while_it_lasts(parameters: Parameters, economy: Economy, lasts: float) -> Responses:
    """The mean responses over the life of a temporary law, whose first year may have its own."""
    lasting, first_year = (
        Responses.of(parameters, economy.sales, first_year=is_first) for is_first in (False, True)
    )
    mean = lasting.towards(first_year, min(1 / lasts, 1))
    return mean.for_temporary_law(mean_future_weight(parameters.discount_rate, lasts))


def _market(comparison: Comparison[CostingSpec], economy: Economy, moves_prices: bool) -> Market:
    timing = comparison.timing
    old, new = side_of(comparison.baseline, economy), side_of(comparison.reform, economy)
    if not moves_prices:
        new = replace(new, responses=new.responses.without_price_response())
    elif timing is not None and timing.lasts is not None:
        responses = _responses_while_it_lasts(comparison.reform.parameters, economy, timing.lasts)
        new = replace(new, responses=responses)
    return Market(economy, old, new)


def solve_pair(comparison: Comparison[CostingSpec], moves_prices: bool = True) -> SalesCosting:
    """Cost a reform. Unless it `moves_prices`, homes keep the baseline's market prices."""
    comparison.require_unchanged({"buyer_shares", "bunching"}, "both laws meet one base")
    comparisons = comparisons_by_segment(comparison)
    markets = {
        segment: _market(comparisons[segment], economy, moves_prices)
        for segment, economy in build_economies(comparison.baseline).items()
    }
    if comparison.balance is None:
        return _added_up({name: cost(m.economy, m.old, m.new) for name, m in markets.items()})
    levy = comparison.balance_levy
    scale, evidence = _balanced(markets.values(), levy, f"reforms.{comparison.name}.balance")
    costing = _added_up(
        {
            name: cost(m.economy, m.old, _with_scale(m.new, scale, levy))
            for name, m in markets.items()
        }
    )
    return replace(costing, scale=scale, evidence=costing.evidence + evidence)
