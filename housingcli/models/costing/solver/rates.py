"""The sales at any flat rate, multiple of the law, rate of one band, or addition to the law."""

import math
from dataclasses import replace

from housingcli.errors import InputError
from housingcli.models.common.market import Market, Outcome
from housingcli.models.costing.solver.comparison import solve_spec
from housingcli.models.costing.solver.law import Statute, band_rate, with_band_rate
from housingcli.models.costing.solver.ledger import Ledger, tally
from housingcli.models.costing.spec import CostingSpec


class FlatRates(Market[Ledger, None]):
    """Flat rates. Each is a reform of the spec's law, whose net loss is its burden."""

    def __init__(self, spec: CostingSpec) -> None:
        self.spec, self.own = spec, solve_spec(spec)
        self.statutes = {name: market.old.statute for name, market in self.own.markets.items()}
        law = spec.policy.transaction_tax
        self.own_level = law if isinstance(law, float) and not spec.policy.buyers else math.nan
        untaxed = [statute.scaled(0) for statute in self.statutes.values()]
        self.untaxed_burden = -float(self._ledger(untaxed).net_gain)

    def _ledger(self, statutes: list[Statute]) -> Ledger:
        """Add up the change to these laws, which are one for each market."""
        ledgers = []
        for market, statute in zip(self.own.markets.values(), statutes, strict=True):
            side = replace(market.old, statute=statute)
            ledgers.append(tally(market.economy, market.old, side, exact_counts=False))
        return self.own.total_of(ledgers).summed()

    def statutes_at(self, level: float) -> list[Statute]:
        return [statute.scaled(0).plus(level) for statute in self.statutes.values()]

    def tax_at(self, level: float, ledger: Ledger) -> float:
        return level

    def _outcome(self, level: float, ledger: Ledger) -> Outcome[Ledger]:
        revenue, same_sales = float(ledger.new.revenue), float(ledger.repriced / ledger.old.sales)
        tax, sales = self.tax_at(level, ledger), float(ledger.new.sales)
        return Outcome(level, tax, revenue, revenue, sales, same_sales, ledger)

    def solve(self, level: float, near: Ledger | None) -> Outcome[Ledger]:
        return self._outcome(level, self._ledger(self.statutes_at(level)))

    def baseline(self, near: Ledger) -> Outcome[Ledger]:
        return self._outcome(self.own_level, self.own.ledger.summed())

    def burden(self, outcome: Outcome[Ledger]) -> tuple[float, None]:
        return -float(outcome.state.net_gain), None


class _Schedules(FlatRates):
    """Laws with no single rate, whose level is given as the average rate that they raise."""

    def tax_at(self, level: float, ledger: Ledger) -> float:
        return float(ledger.new.average_rate)


class Multiples(_Schedules):
    """Multiples of the spec's law."""

    by_scale = True

    def __init__(self, spec: CostingSpec) -> None:
        super().__init__(spec)
        if all(statute.top_rate == 0 for statute in self.statutes.values()):
            reason = "is zero, so there is nothing to scale; use --tax."
            raise InputError(reason, "policy.transaction_tax")
        self.own_level = 1.0
        self.ceiling = min(statute.highest_scale() for statute in self.statutes.values())

    def statutes_at(self, level: float) -> list[Statute]:
        return [statute.scaled(level) for statute in self.statutes.values()]


class Additions(_Schedules):
    """A flat rate on top of the spec's law."""

    def __init__(self, spec: CostingSpec) -> None:
        super().__init__(spec)
        self.own_level = 0.0

    def statutes_at(self, level: float) -> list[Statute]:
        return [statute.plus(level) for statute in self.statutes.values()]

    def is_subsidy(self, level: float) -> bool:
        taxes = [tax for statute in self.statutes_at(level) for tax in statute.taxes.values()]
        return any(min(tax.amounts.min(), tax.rates[0], tax.rates[-1]) < -1e-12 for tax in taxes)


class BandRates(FlatRates):
    """The spec's law with other rates in one of its bands."""

    def __init__(self, spec: CostingSpec, threshold: float) -> None:
        super().__init__(spec)
        self.threshold, self.own_level = threshold, band_rate(spec.policy, threshold)

    def statutes_at(self, level: float) -> list[Statute]:
        policy = with_band_rate(self.spec.policy, self.threshold, level)
        return [
            Statute.of(policy.in_segment(segment), statute.taxes)
            for segment, statute in self.statutes.items()
        ]
