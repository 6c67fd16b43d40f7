"""The steady state at any flat rate of stamp duty, multiple of the spec's, or addition to it.

The duty is always rebated.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from housingcli.law.schedule import Law, parts_of
from housingcli.models.common.market import Market, Outcome
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import (
    Budget,
    Checks,
    Equilibrium,
    solve_equilibrium,
)
from housingcli.models.lifecycle.solver.warm_starts import WarmStarts
from housingcli.models.lifecycle.solver.welfare import entrant_gain
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.lifecycle.spec.policy import HIGHEST_DUTY


@dataclass(frozen=True)
class DutyPoint:
    """The results of the steady state at one level of stamp duty."""

    values: Mapping[str, float]
    checks: Checks


class FlatRates(Market[DutyPoint, Checks]):
    """The economy at any flat rate of stamp duty.

    The welfare cost is an entrant's gain from a land tax that pays for the same transfer.
    """

    precision = 1e-3
    ceiling = HIGHEST_DUTY
    has_separate_burden = True

    def __init__(self, spec: LifecycleSpec) -> None:
        self.spec = spec.changed(policy={"rebate_transaction_tax": True})
        law = spec.policy.transaction_tax
        self.own_level = law if isinstance(law, float) and not spec.policy.buyers else math.nan
        self._untaxed = self.spec.with_tax(0.0)
        self._duty_free = solve_equilibrium(self._untaxed)
        self._taxed, self._replacements = WarmStarts(), WarmStarts()
        start = self._duty_free.start
        if start.jacobian is not None:
            # The land tax takes the transfer's place, so that column of slopes is measured anew.
            start = replace(
                start,
                jacobian=np.where(np.arange(len(start.jacobian)) == 1, np.nan, start.jacobian),
            )
        self._replacements.add(start.prices.transfer, start)
        self._awaiting_burden: deque[Equilibrium] = deque()
        """Whole equilibria, in order, which are too large to keep once `burden` has used them."""

    def spec_at(self, level: float) -> LifecycleSpec:
        return self.spec.with_tax(level)

    def _outcome(self, level: float, taxed: Equilibrium) -> Outcome[DutyPoint]:
        found, policy = taxed.households, taxed.households.spec.policy
        point, price = DutyPoint(aggregates(found), taxed.checks), found.prices.price
        tax = found.duty / (price * found.total(distribution.BOUGHT) or math.nan)
        if isinstance(policy.transaction_tax, float) and not (self.by_scale and policy.buyers):
            # A flat duty is shown as its standard rate, and any other as the mean on all purchases.
            tax = policy.transaction_tax
        sales = found.total(distribution.SELLERS)
        return Outcome(level, tax, found.duty, found.duty, sales, price, point)

    def _equilibrium(self, level: float) -> Equilibrium:
        spec, found = self.spec_at(level), self._duty_free
        if spec.policy.has_duty:
            found = solve_equilibrium(spec, self._taxed.start_at(level) or found.start)
        self._taxed.add(level, found.start)
        return found

    def solve(self, level: float, near: DutyPoint | None) -> Outcome[DutyPoint]:
        self._awaiting_burden.append(found := self._equilibrium(level))
        return self._outcome(level, found)

    def solve_unchecked(self, level: float, near: DutyPoint) -> Outcome[DutyPoint]:
        return self._outcome(level, self._equilibrium(level))

    def baseline(self, near: DutyPoint) -> Outcome[DutyPoint]:
        if not math.isnan(self.own_level):
            return self.solve_unchecked(self.own_level, near)
        return self._outcome(self.own_level, solve_equilibrium(self.spec))

    def burden(self, outcome: Outcome[DutyPoint]) -> tuple[float, Checks]:
        taxed = self._awaiting_burden.popleft()
        assert taxed.checks is outcome.state.checks
        transfer = taxed.prices.transfer
        if taxed is self._duty_free:
            return 0.0, taxed.checks
        start = self._replacements.start_at(transfer)
        assert start is not None
        start = replace(start, prices=replace(start.prices, transfer=transfer))
        other = solve_equilibrium(self._untaxed, start, Budget("land_tax"))
        self._replacements.add(transfer, other.start)
        gain = entrant_gain(taxed.households, other.households)
        return gain * taxed.households.total(distribution.CONSUMPTION), other.checks


class Multiples(FlatRates):
    """The economy at any multiple of every buyer's duty."""

    by_scale = True
    precision = 0.02

    def __init__(self, spec: LifecycleSpec) -> None:
        super().__init__(spec)
        top = max(float(tax.rates.max()) for tax in spec.policy.duties.values())
        self.own_level, self.ceiling = 1.0, 0.999 * HIGHEST_DUTY / max(top, 1e-3)

    def spec_at(self, level: float) -> LifecycleSpec:
        return self.spec.with_scale(level)


class Additions(FlatRates):
    """The economy with any flat rate on top of every buyer's duty."""

    def __init__(self, spec: LifecycleSpec) -> None:
        super().__init__(spec)
        self.own_level = 0.0

    def spec_at(self, level: float) -> LifecycleSpec:
        def raised(law: Law) -> Law:
            return law + level if isinstance(law, float) else [*parts_of(law), level]

        policy = self.spec.policy
        buyers = {kind: raised(law) for kind, law in policy.buyers.items()}
        law = raised(policy.transaction_tax)
        return self.spec.changed(policy={"transaction_tax": law, "buyers": buyers})
