"""The market at any flat rate, multiple of the spec's tax, or addition to it."""

import math

from housingcli.models.assignment.solver.equilibrium import Equilibrium, solve_equilibrium
from housingcli.models.assignment.solver.setup import build_economy, build_taxes, solve_spec
from housingcli.models.assignment.solver.welfare import Gains, gains_from_property_tax
from housingcli.models.assignment.spec import AssignmentSpec
from housingcli.models.common.market import Market, Outcome


def _outcome(level: float, tax: float, found: Equilibrium) -> Outcome[Equilibrium]:
    duty = float(found.transaction_tax_paid.mean())
    return Outcome(level, tax, found.revenue, duty, found.trade_share, found.mean_price, found)


class FlatRates(Market[Equilibrium, Gains]):
    """The welfare cost is the gain from raising the same revenue on property."""

    def __init__(self, spec: AssignmentSpec) -> None:
        self.spec, self.economy = spec, build_economy(spec)
        law = spec.policy.transaction_tax
        self.own_level = law if isinstance(law, float) else math.nan

    def spec_at(self, level: float) -> AssignmentSpec:
        return self.spec.with_tax(level)

    def tax_at(self, level: float, found: Equilibrium) -> float:
        return level

    def solve(self, level: float, near: Equilibrium | None) -> Outcome[Equilibrium]:
        if level == self.own_level:
            found = solve_spec(self.spec)
        else:
            found = solve_equilibrium(self.economy, build_taxes(self.spec_at(level)), near)
        return _outcome(level, self.tax_at(level, found), found)

    def baseline(self, near: Equilibrium) -> Outcome[Equilibrium]:
        found = solve_spec(self.spec)
        return _outcome(self.own_level, found.average_rate, found)

    def burden(self, outcome: Outcome[Equilibrium]) -> tuple[float, Gains]:
        gains = gains_from_property_tax(outcome.state)
        return float(gains.mean.mean()), gains


class _Schedules(FlatRates):
    def tax_at(self, level: float, found: Equilibrium) -> float:
        return found.average_rate


class Multiples(_Schedules):
    by_scale = True

    def __init__(self, spec: AssignmentSpec) -> None:
        super().__init__(spec)
        statute = build_taxes(spec).statute
        self.own_level, self.has_notches = 1.0, bool(statute.jumps.any())
        self.ceiling = min(0.99 / max(float(statute.rates.max()), 1e-3), 1000)

    def spec_at(self, level: float) -> AssignmentSpec:
        return self.spec.with_scale(level)


class Additions(_Schedules):
    """A flat rate on top of the spec's tax."""

    def __init__(self, spec: AssignmentSpec) -> None:
        super().__init__(spec)
        self.own_level = 0.0

    def spec_at(self, level: float) -> AssignmentSpec:
        law = self.spec.policy.transaction_tax
        if isinstance(law, float):
            return self.spec.with_tax(law + level)
        parts = law if isinstance(law, list) else [law]
        return self.spec.changed(policy={"transaction_tax": [*parts, level]})
