"""The search for a tax that raises a given revenue."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from scipy.optimize import brentq

from housingcli.errors import SolverError
from housingcli.models.assignment.solver.economy import Economy, Taxes
from housingcli.models.assignment.solver.equilibrium import Equilibrium, solve_equilibrium
from housingcli.numerics.evidence import Evidence

Instrument = Literal["property_tax", "transaction_tax"]
MAX_PROPERTY_TAX = 0.2
REVENUE_TOLERANCE = 1e-9


class _RevenueSearch:
    """The search for the level of one instrument at which revenue meets its target. Each solution
    starts from the last."""

    def __init__(
        self, start: Equilibrium, taxes_at: Callable[[float], Taxes], target: float
    ) -> None:
        self.last, self.taxes_at, self.target = start, taxes_at, target
        self.gaps: dict[float, float] = {}

    def solve(self, level: float) -> Equilibrium:
        self.last = solve_equilibrium(self.last.economy, self.taxes_at(level), self.last)
        return self.last

    def gap(self, level: float) -> float:
        if level not in self.gaps:
            gap = self.solve(level).revenue - self.target
            self.gaps[level] = 0.0 if abs(gap) <= 1e-2 * REVENUE_TOLERANCE * self.target else gap
        return self.gaps[level]

    def root(self, first_try: float, limit: float, name: str) -> float:
        """The lowest level that raises the target, by growing a bracket from zero."""
        low, high = 0.0, min(first_try, limit)
        for _ in range(80):
            try:
                if self.gap(high) >= 0:
                    return float(brentq(self.gap, low, high, xtol=1e-16, rtol=1e-13))
            except SolverError:
                limit = high * (1 - 1e-3)
                high = 0.5 * (low + high)
                if high - low < 2e-3 * high:
                    break
                continue
            if high >= limit:
                break
            low, high = high, min(1.25 * high, limit)
        most = self.target + max(self.gaps.values())
        raise SolverError(
            f"No {name} can raise a revenue of {self.target:,.1f} per household and year: the "
            f"most found is about {most:,.1f}. Ask for less revenue, or keep more of the other tax."
        )


def balance_revenue(
    economy: Economy,
    taxes: Taxes,
    instrument: Instrument,
    target: float,
    start: Equilibrium | None = None,
) -> tuple[Equilibrium, float]:
    """The equilibrium that raises `target`, and the property tax or schedule scale that does it."""
    by_property = instrument == "property_tax"
    name = "property tax" if by_property else "multiple of its transaction tax"

    def taxes_at(level: float) -> Taxes:
        return replace(taxes, property_rate=level) if by_property else taxes.scaled(level)

    untaxed = solve_equilibrium(economy, taxes_at(0.0), start)
    shortfall = target - untaxed.revenue
    # A market that has all but frozen raises too little to measure a relative miss against.
    yardstick = max(target, 1e-5 * economy.mean_income)
    if abs(shortfall) <= REVENUE_TOLERANCE * yardstick:
        return untaxed, 0.0
    if shortfall < 0:
        raise SolverError(
            f"No {name} can bring revenue to {target:,.1f} per household and year: the reform "
            f"raises {untaxed.revenue:,.1f} without one, so it would have to be negative. "
            "Remove `balance`, or lower the other tax."
        )
    search = _RevenueSearch(untaxed, taxes_at, target)
    search.gaps[0.0] = -shortfall
    if by_property:
        level = search.root(1.1 * shortfall / untaxed.mean_price, MAX_PROPERTY_TAX, name)
    else:
        at_unchanged_trade = (untaxed.sellers * taxes.statute(untaxed.prices)).mean()
        if not at_unchanged_trade > 0:
            raise SolverError("The reform's transaction tax is zero at these prices at any scale.")
        first_try = shortfall * economy.annuity / at_unchanged_trade
        level = search.root(first_try, 0.99 / taxes.statute.rates.max(), name)
    found = search.solve(level)
    miss = (found.revenue - target) / yardstick
    if abs(miss) > REVENUE_TOLERANCE and not found.taxes.statute.jumps.any():
        raise SolverError(f"Revenue could not be balanced; it is off by {miss:.1e}.")
    evidence = found.evidence + Evidence({"revenue_balance": abs(miss)})
    return replace(found, evidence=evidence, revenue_miss=miss), level
