"""The steady state at any rate of stamp duty, with the duty rebated."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from housingcli.models.common.market import Market, Outcome
from housingcli.models.lifecycle.solver import passes
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import (
    Checks,
    Equilibrium,
    Start,
    solve_equilibrium,
)
from housingcli.models.lifecycle.solver.welfare import entrant_gain
from housingcli.models.lifecycle.spec import LifecycleSpec


@dataclass(frozen=True)
class DutyPoint:
    values: Mapping[str, float]
    checks: Checks
    start: Start


class Rates(Market[DutyPoint, Checks]):
    """The welfare cost is an entrant's gain from a land tax that pays for the same transfer."""

    precision = 1e-3
    ceiling = 0.5

    def __init__(self, spec: LifecycleSpec) -> None:
        self.spec, self.own_level = spec, spec.policy.transaction_tax
        self._duty_free = solve_equilibrium(self._with_duty(0.0))
        self._replacement = Start(self._duty_free.prices)
        self._latest: Equilibrium
        """In full, for `burden`. It is too large to keep for every row."""

    def _with_duty(self, tax: float) -> LifecycleSpec:
        return self.spec.changed(policy={"transaction_tax": tax, "rebate_transaction_tax": True})

    def solve(self, level: float, near: DutyPoint | None) -> Outcome[DutyPoint]:
        self._latest = taxed = (
            solve_equilibrium(self._with_duty(level), (near or self._duty_free).start)
            if level
            else self._duty_free
        )
        found = taxed.households
        point = DutyPoint(aggregates(found), taxed.checks, taxed.start)
        sales = found.total(passes.SELLERS)
        return Outcome(level, level, found.duty, found.duty, sales, found.prices.price, point)

    def burden(self, outcome: Outcome[DutyPoint]) -> tuple[float, Checks]:
        taxed, last = self._latest, self._replacement
        assert taxed.checks is outcome.state.checks
        start = replace(last, prices=replace(last.prices, transfer=taxed.prices.transfer))
        other = solve_equilibrium(self._with_duty(0.0), start, "land_tax")
        self._replacement = other.start
        gain = entrant_gain(taxed.households, other.households)
        return gain * taxed.households.total(passes.CONSUMPTION), other.checks
