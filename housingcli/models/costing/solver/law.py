"""The tax on each kind of buyer, and the ways in which commands vary it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.errors import InputError
from housingcli.law.schedule import STANDARD, Law, Schedule, parts_of, schedules_in, tax_on_buyer
from housingcli.models.costing.spec.sales import Policy
from housingcli.numerics.piecewise import TaxFunction


@dataclass(frozen=True)
class Statute:
    taxes: Mapping[str, TaxFunction]
    on_seller: Mapping[str, TaxFunction]
    """The part of each that the seller hands over."""

    @staticmethod
    def of(policy: Policy, kinds: Iterable[str]) -> "Statute":
        law, buyers = policy.transaction_tax, policy.buyers
        taxes = {kind: tax_on_buyer(law, buyers, kind) for kind in kinds}
        return Statute(taxes, {kind: tax_on_buyer(law, buyers, kind, "seller") for kind in taxes})

    def _each(self, change: Callable[[TaxFunction], TaxFunction]) -> "Statute":
        sides = (self.taxes, self.on_seller)
        return Statute(*({kind: change(tax) for kind, tax in side.items()} for side in sides))

    def scaled(self, factor: float) -> "Statute":
        return self._each(lambda tax: tax.scaled(factor))

    def plus(self, rate: float) -> "Statute":
        """With a flat rate on every buyer."""
        taxes = {kind: tax + TaxFunction.flat(rate) for kind, tax in self.taxes.items()}
        return Statute(taxes, self.on_seller)

    def towards(self, other: "Statute", share: float) -> "Statute":
        if share in (0, 1):
            return other if share else self
        old, new = self.scaled(1 - share), other.scaled(share)
        return Statute(
            {kind: tax + new.taxes[kind] for kind, tax in old.taxes.items()},
            {kind: tax + new.on_seller[kind] for kind, tax in old.on_seller.items()},
        )

    @property
    def top_rate(self) -> float:
        return max(float(tax.rates.max()) for tax in self.taxes.values())

    @property
    def highest_scale(self) -> float:
        return min(0.99 / max(self.top_rate, 1e-9), 1000)

    @property
    def has_sellers_part(self) -> bool:
        return any(tax.rates.any() for tax in self.on_seller.values())

    @property
    def notches(self) -> set[tuple[str, float, float]]:
        """The kind of buyer, the price, and the jump in the tax there."""
        return {
            (kind, round(float(tax.thresholds[place]), 4), round(float(tax.jumps[place]), 4))
            for kind, tax in self.taxes.items()
            for place in np.flatnonzero(tax.jumps)
        }


def _rate_at(part: Schedule, threshold: float) -> float | None:
    new = {float(at): rate for at, rate in part.rates.items()}
    rates = (new.get(threshold, b.rate) for b in part.main_bands if b.threshold == threshold)
    return next(rates, None)


def band_rate(policy: Policy, threshold: float) -> float:
    """The standard buyer's rate in the band that starts at `threshold`."""
    parts = schedules_in(policy.buyers.get(STANDARD, policy.transaction_tax))
    found = [part for part in parts if _rate_at(part, threshold) is not None]
    if not found:
        known = sorted({band.threshold for part in parts for band in part.main_bands})
        listed = ", ".join(f"{at:.10g}" for at in known) or "none"
        raise InputError(f"--band {threshold:.10g}: no band starts there. The law's are: {listed}.")
    if len(found) > 1 or found[0].scale != 1:
        raise InputError(
            f"--band {threshold:.10g}: that band is in a scaled schedule or in several, so it has "
            "no single rate. Write the law as one schedule."
        )
    return _rate_at(found[0], threshold) or 0.0


def with_band_rate(policy: Policy, threshold: float, rate: float) -> Policy:
    """A new rate for every kind of buyer whose schedule has the standard buyer's band."""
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
