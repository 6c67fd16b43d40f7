"""Which levies of a transaction tax a reform adds, ends, alters or indexes differently."""

from collections.abc import Mapping, Sequence
from itertools import product

from housingcli.law.bands import Payer
from housingcli.law.schedule import (
    Law,
    Schedule,
    law_in_segment,
    levy_name,
    named_levies,
    parts_of,
    schedules_in,
    segments_in,
    tax_on_buyer,
)
from housingcli.numerics.piecewise import TaxFunction

SalesTax = tuple[Law, Mapping[str, Law]]
"""A policy's `transaction_tax` and its `buyers`."""


def _every_law(sides: Sequence[SalesTax]) -> list[Law]:
    return [law for general, buyers in sides for law in (general, *buyers.values())]


def uses_levies(sides: Sequence[SalesTax]) -> bool:
    """Whether any part of these laws has a name, segments or indexing."""
    parts = (part for law in _every_law(sides) for part in schedules_in(law))
    return any(part.name or part.segments or part.indexed for part in parts)


def _differ(old: TaxFunction, new: TaxFunction) -> bool:
    gap = new + old.scaled(-1)
    return bool(abs(gap.rates).max() > 1e-12 or abs(gap.amounts).max() > 1e-6)


class LevyChanges:
    """The names of the levies that differ between a baseline and a reform, by how they differ."""

    def __init__(
        self, sides: Sequence[SalesTax], kinds: Sequence[str], segments: Sequence[str | None] | None
    ) -> None:
        """Compare two laws. With no `segments` from the data, those in the laws are used."""
        self._sides = sides
        self._kinds = list(dict.fromkeys(kinds))
        self.every_law = _every_law(sides)
        parts = [part for law in self.every_law for part in parts_of(law) if part != 0]
        self.segments = segments or [None, *segments_in(parts)]
        self.names = list(dict.fromkeys(map(levy_name, parts)))
        self.is_itemised = bool(named_levies(self.every_law) or segments_in(parts))
        self.new: list[str] = []
        self.ended: list[str] = []
        self.altered: list[str] = []
        self.reindexed: list[str] = []
        for name in self.names:
            self._classify(name)

    def laws_of(self, name: str, segment: str | None) -> list[SalesTax]:
        """Return one levy in one segment, under the baseline and under the reform."""

        def levy(law: Law) -> Law:
            parts = [p for p in parts_of(law_in_segment(law, segment)) if levy_name(p) == name]
            return parts or 0.0

        return [
            (levy(general), {kind: levy(law) for kind, law in buyers.items()})
            for general, buyers in self._sides
        ]

    def _indexed_parts(self, name: str, side: SalesTax) -> list[Schedule]:
        parts = (part for law in _every_law([side]) for part in schedules_in(law))
        return [part for part in parts if part.indexed and levy_name(part) == name]

    def _classify(self, name: str) -> None:
        by_segment = [self.laws_of(name, segment) for segment in self.segments]
        payers: tuple[Payer, ...] = ("buyer", "seller")
        cases = list(product(by_segment, self._kinds, payers))
        old, new = (
            [tax_on_buyer(*laws[side], kind, payer) for laws, kind, payer in cases]
            for side in (0, 1)
        )
        was_due, is_due = (not all(tax.is_zero for tax in taxes) for taxes in (old, new))
        is_altered = any(map(_differ, old, new))
        if was_due != is_due:
            (self.new if is_due else self.ended).append(name)
        elif is_altered:
            self.altered.append(name)
        before, after = (self._indexed_parts(name, side) for side in self._sides)
        has_new_rates = {part.indexed for part in before} != {part.indexed for part in after}
        if was_due and is_due and (has_new_rates or (before != after and not is_altered)):
            self.reindexed.append(name)
