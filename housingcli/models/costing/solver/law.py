"""The tax on each kind of buyer, and the ways in which commands vary it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from housingcli.errors import InputError
from housingcli.law.schedule import (
    DUTY,
    STANDARD,
    Law,
    Part,
    Schedule,
    is_anchored,
    levy_name,
    parts_of,
    schedules_in,
    segments_in,
    tax_function,
)
from housingcli.models.costing.spec.sales import Policy, SalesLaw
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction, TaxTable

_NO_TAX = TaxFunction.flat(0)


@dataclass(frozen=True)
class Levy:
    """A tax on one kind of buyer's purchases, and the part of it that the seller hands over."""

    whole: TaxFunction
    on_seller: TaxFunction

    @staticmethod
    def of(parts: list[Part], kind: str) -> "Levy":
        if not parts:
            return Levy(_NO_TAX, _NO_TAX)
        return Levy(tax_function(parts, kind), tax_function(parts, kind, "seller"))

    def on_proceeds(self, tax: TaxFunction) -> TaxFunction:
        """This levy or a part of it, at the lowest price that leaves the seller given proceeds."""
        if not self.on_seller.rates.any():
            return tax
        return tax.with_room_for_rounding().on_net_price(self.on_seller.with_room_for_rounding())

    def scaled(self, factor: float) -> "Levy":
        return Levy(self.whole.scaled(factor), self.on_seller.scaled(factor))

    def indexed(self, factor: float) -> "Levy":
        return Levy(self.whole.indexed(factor), self.on_seller.indexed(factor))

    def __add__(self, other: "Levy") -> "Levy":
        return Levy(self.whole + other.whole, self.on_seller + other.on_seller)


@dataclass(frozen=True)
class Charge:
    """One part of a law, as it falls on one kind of buyer."""

    kind: str
    name: str
    tax: Levy
    is_anchored: bool = True
    indexed: float = 0.0
    """The yearly rate at which its thresholds and amounts grow."""

    @staticmethod
    def of(part: Part, kind: str) -> "Charge":
        indexed = part.indexed if isinstance(part, Schedule) else None
        return Charge(kind, levy_name(part), Levy.of([part], kind), is_anchored(part), indexed or 0)

    def scaled(self, factor: float) -> "Charge":
        return replace(self, tax=self.tax.scaled(factor))

    def index(self, years: float) -> float:
        return float((1 + self.indexed) ** years)

    def after(self, years: float) -> "Charge":
        if not self.indexed:
            return self
        return replace(self, tax=self.tax.indexed(self.index(years)))


def _sum_by_kind(charges: Sequence[Charge], kinds: Iterable[str]) -> dict[str, Levy]:
    sums = {}
    for kind in kinds:
        taxes = [charge.tax for charge in charges if charge.kind == kind]
        sums[kind] = sum(taxes[1:], taxes[0]) if taxes else Levy(_NO_TAX, _NO_TAX)
    return sums


@dataclass(frozen=True)
class Taxes:
    """A law as tables with a row for each kind of buyer."""

    whole: TaxTable
    on_seller: TaxTable
    unanchored: TaxTable
    unanchored_on_seller: TaxTable


@dataclass(frozen=True)
class Statute:
    """A law, by kind of buyer."""

    levies: Mapping[str, Levy]
    unanchored: Mapping[str, Levy]
    """The part of each levy that is collected in full, whatever the ratio of receipts."""
    charges: tuple[Charge, ...]
    """The parts of which those two are sums."""

    @staticmethod
    def of(policy: SalesLaw, kinds: Iterable[str]) -> "Statute":
        kinds = list(dict.fromkeys(kinds))
        charges = [
            Charge.of(part, kind)
            for kind in kinds
            for part in parts_of(policy.law_of(kind))
            if part != 0  # A bare rate of zero is no levy.
        ]
        return Statute.of_charges(charges, kinds)

    @staticmethod
    def of_charges(charges: Sequence[Charge], kinds: Collection[str]) -> "Statute":
        unanchored = [charge for charge in charges if not charge.is_anchored]
        return Statute(
            _sum_by_kind(charges, kinds), _sum_by_kind(unanchored, kinds), tuple(charges)
        )

    @property
    def is_indexed(self) -> bool:
        return any(charge.indexed for charge in self.charges)

    def after(self, years: float) -> "Statute":
        """Return the law after so many years of indexing: itself, if no part is indexed."""
        if not (years and self.is_indexed):
            return self
        return Statute.of_charges([charge.after(years) for charge in self.charges], self.levies)

    def by_levy(self) -> dict[str, "Statute"]:
        """Divide the law into its named levies, in the order in which they are written."""
        named: dict[str, list[Charge]] = {}
        for charge in self.charges:
            named.setdefault(charge.name, []).append(charge)
        return {name: Statute.of_charges(charges, self.levies) for name, charges in named.items()}

    @property
    def taxes(self) -> dict[str, TaxFunction]:
        """The whole tax on each kind of buyer's purchases."""
        return {kind: levy.whole for kind, levy in self.levies.items()}

    def _tables(self, restate: Callable[[Levy, TaxFunction], TaxFunction]) -> Taxes:
        rows = [
            [
                restate(levy, tax)
                for part in (levy, self.unanchored[kind])
                for tax in (part.whole, part.on_seller)
            ]
            for kind, levy in self.levies.items()
        ]
        thresholds = np.unique(np.concatenate([tax.thresholds for row in rows for tax in row]))
        return Taxes(*(TaxTable.of(taxes, thresholds) for taxes in zip(*rows, strict=True)))

    @cached_property
    def on_price(self) -> Taxes:
        """The taxes as the law states them, as functions of the price."""
        return self._tables(lambda levy, tax: tax)

    @cached_property
    def on_proceeds(self) -> Taxes:
        """The taxes at the lowest price that leaves the seller given proceeds."""
        return self._tables(Levy.on_proceeds) if self.has_sellers_part else self.on_price

    def bends(self, reach: float) -> Array:
        """The proceeds at which a tax bends or jumps, or at which bunching ends."""
        tax = self.on_proceeds.whole
        return np.unique(tax.thresholds + reach * np.vstack([tax.jumps, 0 * tax.thresholds]))[1:]

    def scaled(self, factor: float, only: str | None = None) -> "Statute":
        """Multiply the whole law, or `only` the levy of that name."""
        if only is not None:
            charges = [part.scaled(factor) if part.name == only else part for part in self.charges]
            return Statute.of_charges(charges, self.levies)
        return Statute(
            {kind: levy.scaled(factor) for kind, levy in self.levies.items()},
            {kind: levy.scaled(factor) for kind, levy in self.unanchored.items()},
            tuple(charge.scaled(factor) for charge in self.charges),
        )

    def plus(self, rate: float) -> "Statute":
        """This law with a flat rate added for every buyer."""
        flat = Levy(TaxFunction.flat(rate), _NO_TAX)
        levies = {kind: levy + flat for kind, levy in self.levies.items()}
        added = tuple(Charge(kind, DUTY, flat) for kind in self.levies)
        return Statute(levies, self.unanchored, self.charges + added)

    def towards(self, other: "Statute", share: float) -> "Statute":
        """The weighted mean of two laws, with the weight `share` on the other."""
        if share in (0, 1):
            return other if share else self
        old, new = self.scaled(1 - share), other.scaled(share)
        return Statute(
            {kind: levy + new.levies[kind] for kind, levy in old.levies.items()},
            {kind: levy + new.unanchored[kind] for kind, levy in old.unanchored.items()},
            old.charges + new.charges,
        )

    @property
    def top_rate(self) -> float:
        return max(float(tax.rates.max()) for tax in self.taxes.values())

    def highest_scale(self, only: str | None = None) -> float:
        """The largest multiple of this law, or of one levy, that keeps every rate below 100%."""
        if only is None:
            return min(0.99 / max(self.top_rate, 1e-9), 1000)
        room = 0.99 - self.scaled(0, only).top_rate
        levy = self.by_levy().get(only)
        return 1000 if levy is None else min(room / max(levy.top_rate, 1e-9), 1000)

    @cached_property
    def has_sellers_part(self) -> bool:
        return any(levy.on_seller.rates.any() for levy in self.levies.values())


def _rate_at(part: Schedule, threshold: float) -> float | None:
    new = {float(at): rate for at, rate in part.rates.items()}
    rates = (new.get(threshold, b.rate) for b in part.main_bands if b.threshold == threshold)
    return next(rates, None)


def band_rate(policy: Policy, threshold: float) -> float:
    """The standard buyer's rate in the band that starts at `threshold`."""
    parts = schedules_in(policy.law_of(STANDARD))
    found = [part for part in parts if _rate_at(part, threshold) is not None]
    if not found:
        known = sorted({band.threshold for part in parts for band in part.main_bands})
        listed = ", ".join(f"{at:.10g}" for at in known) or "none"
        raise InputError(f"--band {threshold:.10g}: no band starts there. The law's are: {listed}.")
    rates = {_rate_at(part, threshold) for part in found}
    segments = (None, *segments_in(list(found)))
    overlap = any(sum(part.applies_in(segment) for part in found) > 1 for segment in segments)
    if len(rates) > 1 and not overlap:
        raise InputError(
            f"--band {threshold:.10g}: that band's rate differs by segment. Select one segment, "
            "with data.where and its own law, or write each new rate as a reform."
        )
    if overlap or any(part.scale != 1 for part in found):
        raise InputError(
            f"--band {threshold:.10g}: that band is in a scaled schedule or in several, so it has "
            "no single rate. Write the law as one schedule."
        )
    return _rate_at(found[0], threshold) or 0.0


def with_band_rate(policy: Policy, threshold: float, rate: float) -> Policy:
    """The policy with a new rate in one band, for every kind that has the standard buyer's."""
    own = band_rate(policy, threshold)

    def changed(law: Law) -> Law:
        return [
            part.model_copy(update={"rates": {**part.rates, repr(float(threshold)): rate}})
            if isinstance(part, Schedule) and _rate_at(part, threshold) == own
            else part
            for part in parts_of(law)
        ]

    buyers = {kind: changed(law) for kind, law in policy.buyers.items()}
    return Policy.model_construct(transaction_tax=changed(policy.transaction_tax), buyers=buyers)
