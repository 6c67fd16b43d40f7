"""The change in revenue under the other assumptions that could decide its sign."""

from dataclasses import dataclass, replace
from typing import Literal

from housingcli.law.schedule import Law, Part, Schedule, is_anchored, parts_of, tax_function
from housingcli.models.costing.solver.comparison import Costing
from housingcli.models.costing.solver.law import Levy, Statute
from housingcli.models.costing.solver.ledger import meet
from housingcli.models.costing.solver.market import Side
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


def _anchored_the_other_way(
    comparison: Comparison[CostingSpec], statute: Statute
) -> tuple[Assumption, Statute] | None:
    old, new = comparison.baseline.policy, comparison.reform.policy
    added = {k: _added_parts(old.law_of(k), new.law_of(k), k) for k in statute.levies}
    if not (comparison.baseline.is_anchored and any(added.values())):
        return None
    in_full = all(is_anchored(part) for parts in added.values() for part in parts)
    unanchored = {}
    for kind, parts in added.items():
        kept = [p for p in parts_of(new.law_of(kind)) if not is_anchored(p) and p not in parts]
        unanchored[kind] = Levy.of(kept + parts if in_full else kept, kind)
    return "unanchored" if in_full else "anchored", replace(statute, unanchored=unanchored)


def vary_assumptions(comparison: Comparison[CostingSpec], costing: Costing) -> Sensitivity:
    """Cost the reform without switching, without a price response, and with any new part of the
    tax anchored the other way. A reform that holds revenue has no sign to decide."""
    total, sides = costing.ledger.summed(), (costing.old, costing.new)
    stated = Estimate("stated", float(total.static), costing.revenue_change)
    if costing.scale is not None:
        return Sensitivity(stated, [])
    pairs: dict[Assumption, list[Side]] = {}
    if len(costing.economy.sales) > 1 and any(s.responses.switching is not None for s in sides):
        pairs["no_switching"] = [Side(s.statute, s.responses.without_switching()) for s in sides]
    if any(side.responses.price.any() for side in sides):
        pairs["no_price_response"] = [
            Side(side.statute, side.responses.without_price_response()) for side in sides
        ]
    if other := _anchored_the_other_way(comparison, costing.new.statute):
        pairs[other[0]] = [costing.old, replace(costing.new, statute=other[1])]
    others = []
    for assumption, (old, new) in pairs.items():
        year = meet(costing.economy, old, new)
        before, after = year.revenues()
        change = after - before if abs(after - before) > 1e-10 * before else 0.0
        others.append(Estimate(assumption, float(year.static_change().sum()), change))
    return Sensitivity(stated, others)
