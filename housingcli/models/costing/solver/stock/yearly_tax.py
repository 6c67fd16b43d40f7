"""A yearly tax as it falls on the stock at one date: each part's amount, at any prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from housingcli.law.charges import UNNAMED, Due, YearlyCharge, YearlyStatute
from housingcli.models.costing.solver.stock.homes import Stock
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction


@dataclass(frozen=True)
class InheritedTax:
    """The yearly bill that the buyer of a home takes over, as a function of its price."""

    constant: Array
    schedules: Sequence[tuple[TaxFunction, Array | float]]
    """Each schedule on the price, with the factor by which it is multiplied for each home."""

    @property
    def thresholds(self) -> Array:
        return np.unique(np.concatenate([[0.0], *(tax.thresholds for tax, _ in self.schedules)]))

    def __call__(self, price: Array) -> Array:
        return sum((factor * tax(price) for tax, factor in self.schedules), self.constant)

    def just_above(self, price: float) -> tuple[Array, Array | float]:
        """Each home's bill and marginal rate just above one price."""
        bill = self.constant
        marginal_rate: Array | float = 0.0
        for tax, factor in self.schedules:
            amount, rate = tax.just_above(price)
            bill = bill + factor * amount
            marginal_rate = marginal_rate + factor * rate
        return bill, marginal_rate

    def towards(self, other: "InheritedTax", share: float) -> "InheritedTax":
        """The weighted mean of two bills, with the weight `share` on the other."""
        return InheritedTax(
            (1 - share) * self.constant + share * other.constant,
            [
                *((tax, (1 - share) * factor) for tax, factor in self.schedules),
                *((tax, share * factor) for tax, factor in other.schedules),
            ],
        )


def _inherited_dues(
    charges: Sequence[YearlyCharge], stock: Stock, years: float
) -> list[Due | None]:
    homes = stock.columns
    return [None if charge.is_personal(homes) else charge.due(homes, years) for charge in charges]


@dataclass(frozen=True)
class YearlyTax:
    """The present bill, if it is kept, and the parts of the new tax in their order."""

    stock: Stock
    keeps_present_tax: bool
    collected: float
    charges: Sequence[YearlyCharge]
    dues: Sequence[Due | None]
    """What each part comes to. It is None for a personal part, which waits for the price."""
    years: float = 0.0
    """The time since the announcement, over which indexed parts have grown."""
    is_balancing: Sequence[bool] = ()
    """For each part, whether `balance` multiplies it by `scale`. Empty if there is no balance."""
    scale: Array | float = 1.0

    @staticmethod
    def of(statute: YearlyStatute, stock: Stock, collected: float) -> "YearlyTax":
        charges = statute.charges
        dues = _inherited_dues(charges, stock, 0.0)
        return YearlyTax(stock, statute.keeps_present_tax, collected, charges, dues)

    def on(self, stock: Stock, years: float) -> "YearlyTax":
        """The same law, on the homes as they are so many years after the announcement."""
        if stock is self.stock and not self.is_indexed:
            return self
        dues = _inherited_dues(self.charges, stock, years)
        return replace(self, stock=stock, dues=dues, years=years)

    def _with_charges(
        self, charges: Sequence[YearlyCharge], is_balancing: list[bool]
    ) -> "YearlyTax":
        dues = _inherited_dues(charges, self.stock, self.years)
        return replace(self, charges=charges, dues=dues, is_balancing=is_balancing)

    def balancing_with(self, levy: str | None) -> "YearlyTax":
        """The tax with one levy, or all of it, ready to be scaled. If that levy is nothing at all,
        it becomes a flat rate of 100%, so that the scale is its rate."""
        is_balancing = [levy in (None, charge.levy) for charge in self.charges]
        charges = list(self.charges)
        if all(charge.is_zero for charge in compress(charges, is_balancing)):
            first = is_balancing.index(True)
            charges[first] = replace(charges[first], schedule=TaxFunction.flat(1))
        return self._with_charges(charges, is_balancing)

    def balancing_with_added_rate(self, default_base: str | None) -> "YearlyTax":
        """The tax with a flat rate as its first part, which alone is to be scaled."""
        flat = replace(YearlyCharge.of(1.0, default_base), levy=UNNAMED)
        return self._with_charges([flat, *self.charges], [True] + [False] * len(self.charges))

    @property
    def kept_bill(self) -> Array:
        present = self.stock.present_bill
        return present if self.keeps_present_tax else np.zeros(present.size)

    @property
    def is_indexed(self) -> bool:
        return any(charge.indexed for charge in self.charges)

    @property
    def balancing_charges(self) -> list[YearlyCharge]:
        return list(compress(self.charges, self.is_balancing))

    @property
    def flat_balancing_rate(self) -> float | None:
        """The rate that the balancing parts have as they are written, if it is one flat rate."""
        charges = [charge for charge in self.balancing_charges if not charge.is_zero]
        schedules = [charge.schedule for charge in charges if charge.schedule is not None]
        is_alike = len({(charge.base, charge.where) for charge in charges}) == 1
        if not is_alike or len(schedules) < len(charges) or any(c.scale for c in charges):
            return None
        whole = sum(schedules[1:], schedules[0])
        return float(whole.rates[0]) if whole.is_flat else None

    @property
    def multipliers(self) -> list[Array | float]:
        """What `balance` multiplies each part by."""
        is_balancing = self.is_balancing or [False] * len(self.charges)
        return [self.scale if is_scaled else 1.0 for is_scaled in is_balancing]

    def parts_at(self, price: Array) -> Iterator[tuple[Due, Array]]:
        """Each part, and its amount for each home. A personal part sees the bill so far."""
        bill = self.kept_bill
        for charge, due, multiplier in zip(self.charges, self.dues, self.multipliers, strict=True):
            if due is None:
                homes = replace(self.stock.columns.at_price(price), bill=bill)
                due = charge.due(homes, self.years)
            amount = multiplier * due.at(price)
            bill = bill + amount
            yield due, amount

    def __call__(self, price: Array) -> Array:
        """The new tax on each home, without the present bill."""
        return sum((amount for _, amount in self.parts_at(price)), np.zeros(price.size))

    def receipts(self, price: Array) -> Array:
        return self.kept_bill + self.collected * self(price)

    def by_levy(self, price: Array) -> dict[str, Array]:
        """The new tax on each home by levy, leaving out parts that are nothing at all."""
        levies: dict[str, Array] = {}
        for charge, (_, amount) in zip(self.charges, self.parts_at(price), strict=True):
            if not charge.is_zero:
                levies[charge.levy] = levies.get(charge.levy, 0.0) + amount
        return levies

    @property
    def inherited(self) -> InheritedTax:
        """All but the personal parts, since a buyer does not take over the seller's age or
        income."""
        constant = self.kept_bill
        schedules = []
        for due, multiplier in zip(self.dues, self.multipliers, strict=True):
            if due is None:
                continue
            if due.schedule is None:
                constant = constant + multiplier * due.factor
            else:
                schedules.append((due.schedule, multiplier * due.factor))
        return InheritedTax(constant, schedules)
