"""The change in revenue under the other assumptions that could decide its sign."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from housingcli.law.schedule import Law, Part, Schedule, is_anchored, parts_of, tax_function
from housingcli.models.costing.solver.comparison import Costing, SalesCosting
from housingcli.models.costing.solver.law import Levy
from housingcli.models.costing.solver.ledger import meet
from housingcli.models.costing.solver.market import Side
from housingcli.models.costing.solver.responses import Responses
from housingcli.models.costing.solver.segments import comparisons_by_segment
from housingcli.models.costing.spec import CostingSpec
from housingcli.models.protocol import Comparison

Assumption = Literal["stated", "no_switching", "no_price_response", "anchored", "unanchored"]
"""The last two are for the part of the tax that the reform adds."""


@dataclass(frozen=True)
class Estimate:
    """The change in revenue in a full year, under one assumption."""

    assumption: Assumption
    static: float
    total: float


@dataclass(frozen=True)
class Sensitivity:
    stated: Estimate
    others: list[Estimate]

    @property
    def decisive(self) -> list[Estimate]:
        """The estimates that change the sign of the stated one, or halve or double it."""
        own = self.stated.total
        return [
            other
            for other in self.others
            if other.total != own and not (own and 0.5 < other.total / own < 2)
        ]

    @property
    def span(self) -> tuple[float, float]:
        totals = [estimate.total for estimate in (self.stated, *self.others)]
        return min(totals), max(totals)

    @property
    def other_anchoring(self) -> Estimate | None:
        """The estimate with the new part anchored the other way, if it differs by a tenth."""
        for other in self.others:
            if other.assumption in ("anchored", "unanchored"):
                sizes = abs(other.static), abs(self.stated.static)
                if abs(other.static - self.stated.static) > 0.1 * min(sizes):
                    return other
        return None


def _added_parts(old: Law, new: Law, kind: str) -> list[Part]:
    """The parts of a new law that neither repeat one of the old law nor take its place."""

    def key(part: Part) -> bytes:
        return tax_function(part, kind).fingerprint

    before, after = (
        [part for part in parts_of(law) if tax_function(part, kind).rates.any()]
        for law in (old, new)
    )
    # A surcharge that was inside a preset is not new when it is written out.
    within = [tax for part in before if isinstance(part, Schedule) for tax in part.taxes(kind)]
    known = {*map(key, before), *(tax.function().fingerprint for tax in within)}
    replaced = sum(key(part) not in map(key, after) for part in before)
    fresh = [part for part in after if key(part) not in known]
    return [part for place, part in enumerate(fresh) if place >= replaced or not is_anchored(part)]


_Pairs = list[tuple[Side, Side]]
"""The baseline and the reform of each market."""


def _anchored_the_other_way(
    comparison: Comparison[CostingSpec], costing: SalesCosting
) -> dict[Assumption, _Pairs]:
    if not comparison.baseline.is_anchored:
        return {}
    comparisons = comparisons_by_segment(comparison)
    added = {}
    for segment, market in costing.markets.items():
        old, new = comparisons[segment].baseline.policy, comparisons[segment].reform.policy
        for kind in market.economy.sales:
            added[segment, kind] = _added_parts(old.law_of(kind), new.law_of(kind), kind)
    if not any(added.values()):
        return {}
    in_full = all(is_anchored(part) for parts in added.values() for part in parts)
    pairs = []
    for segment, market in costing.markets.items():
        unanchored = {}
        for kind in market.economy.sales:
            parts = added[segment, kind]
            law = comparisons[segment].reform.policy.law_of(kind)
            kept = [part for part in parts_of(law) if not is_anchored(part) and part not in parts]
            unanchored[kind] = Levy.of(kept + parts if in_full else kept, kind)
        statute = replace(market.new.statute, unanchored=unanchored)
        pairs.append((market.old, replace(market.new, statute=statute)))
    return {"unanchored" if in_full else "anchored": pairs}


def _with_responses(markets: list[Costing], change: Callable[[Responses], Responses]) -> _Pairs:
    def changed(side: Side) -> Side:
        return Side(side.statute, change(side.responses))

    return [(changed(market.old), changed(market.new)) for market in markets]


def _estimate(assumption: Assumption, markets: list[Costing], pairs: _Pairs) -> Estimate:
    amounts = np.zeros(3)
    for market, (old, new) in zip(markets, pairs, strict=True):
        year = meet(market.economy, old, new)
        amounts += (*year.revenues(), year.static_change().sum())
    before, after, static = amounts.tolist()
    change = after - before if abs(after - before) > 1e-10 * before else 0.0
    return Estimate(assumption, static, change)


def vary_assumptions(comparison: Comparison[CostingSpec], costing: SalesCosting) -> Sensitivity:
    """Cost the reform without switching, without a price response, and with any new part of the
    tax anchored the other way. A reform that holds revenue has no sign to decide."""
    stated = Estimate("stated", float(costing.ledger.summed().static), costing.revenue_change)
    if costing.scale is not None:
        return Sensitivity(stated, [])
    markets = list(costing.markets.values())
    responses = [side.responses for market in markets for side in (market.old, market.new)]
    has_rivals = any(len(market.economy.sales) > 1 for market in markets)
    cases: dict[Assumption, _Pairs] = {}
    if has_rivals and any(response.switching is not None for response in responses):
        cases["no_switching"] = _with_responses(markets, Responses.without_switching)
    if any(response.price.any() for response in responses):
        cases["no_price_response"] = _with_responses(markets, Responses.without_price_response)
    cases |= _anchored_the_other_way(comparison, costing)
    return Sensitivity(stated, [_estimate(name, markets, pairs) for name, pairs in cases.items()])
