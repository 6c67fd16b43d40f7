"""An equilibrium with its statistics, and the search for a tax that raises a given revenue."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from housingcli.errors import SolverError
from housingcli.models.assignment.economy import Economy, Taxes
from housingcli.models.assignment.households import allocate
from housingcli.models.assignment.solver import Trial, solve_prices
from housingcli.numerics import Array
from housingcli.results.findings import Diagnostics

Instrument = Literal["property_tax", "transaction_tax"]
MAX_PROPERTY_TAX = 0.2
MAX_DESTITUTE = 0.01
REVENUE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Equilibrium:
    """Arrays are by type, and flows are in currency per household and year."""

    economy: Economy
    taxes: Taxes
    market: Trial
    sellers: Array
    """The share of each type's owners who trade."""
    consumption: Array
    """The mean over those who end up living in the type."""
    diagnostics: Diagnostics

    @property
    def prices(self) -> Array:
        pricing = self.market.pricing
        return pricing.net_value + self.taxes.on_seller * pricing.tax

    @property
    def transaction_tax_paid(self) -> Array:
        return self.sellers * self.market.pricing.tax / self.economy.annuity

    @property
    def property_tax_paid(self) -> Array:
        return self.taxes.property_rate * self.market.pricing.net_value

    @property
    def queuing_cost(self) -> float:
        return float((self.sellers * self.market.pricing.queuing).mean() / self.economy.annuity)

    @property
    def is_bunched(self) -> Array:
        return np.asarray(self.market.pricing.slope == 0, dtype=float)

    @property
    def bunching_share(self) -> float:
        """Of sales."""
        return float(self.sellers @ self.is_bunched / self.sellers.sum())

    @property
    def mean_price(self) -> float:
        return float(self.prices.mean())

    @property
    def trade_share(self) -> float:
        return float(self.sellers.mean())

    @property
    def revenue(self) -> float:
        return float((self.transaction_tax_paid + self.property_tax_paid).mean())

    @property
    def average_rate(self) -> float:
        """Transaction tax paid over the value of sales."""
        return float(self.sellers @ self.market.pricing.tax / (self.sellers @ self.prices))


def _destitute_share(economy: Economy, market: Trial) -> float:
    """Households that can pay neither to stay nor for the cheapest house."""
    choices = market.choices
    needed = np.minimum(choices.property_tax, choices.outlay[0] - choices.proceeds)
    z = (np.log(np.maximum(needed, 1e-300)) - economy.log_median) / economy.shock_sd
    return float(ndtr(z).mean())


def _doubts(economy: Economy, market: Trial) -> list[str]:
    values, warnings = market.pricing.net_value, []
    destitute = _destitute_share(economy, market)
    if destitute > MAX_DESTITUTE:
        raise SolverError(
            f"{destitute:.1%} of households could not pay this property tax in any house they can "
            "reach, and the model has no default. Lower the property tax."
        )
    if destitute > 1e-4:
        warnings.append(
            f"About {destitute:.2%} of households cannot pay the property tax in any house they "
            "can reach; they are counted as paying it."
        )
    if values.min() <= 0:
        raise SolverError(
            "Markets clear only if some houses have a negative price: other costs outweigh the "
            "differences in quality. Lower other_costs."
        )
    if np.any(np.diff(values) < -1e-9 * values[1:]):
        warnings.append(
            "Some better houses are cheaper than worse ones, as they cost more to move to."
        )
    return warnings


def solve_equilibrium(
    economy: Economy, taxes: Taxes, start: Equilibrium | None = None
) -> Equilibrium:
    market = solve_prices(economy, taxes, start.market if start else None)
    market = replace(market, jacobian=np.empty((0, 0)))  # n squared numbers, no longer needed
    sellers, buyers, consumption = allocate(market.choices, economy.log_median, economy.shock_sd)
    unit = economy.mean_income
    found = Equilibrium(economy, taxes, market, sellers, unit * consumption, Diagnostics())
    # Neither check reuses the solver's sums: one counts buyers type by type, the other goods.
    spent = consumption.mean() + (sellers * economy.other_costs).mean()
    spent += (found.revenue + found.queuing_cost) / unit
    residuals = {
        "market_clearing": float(np.abs(buyers - sellers).max()) / economy.size,
        "goods_identity": abs(float(spent / economy.incomes.mean()) - 1),
    }
    if not (residuals["market_clearing"] < 1e-10 and residuals["goods_identity"] < 1e-7):
        raise SolverError(f"The solution failed its checks ({residuals}). Try fewer house types.")
    return replace(
        found, diagnostics=Diagnostics(residuals, market.steps, _doubts(economy, market))
    )


class _RevenueSearch:
    """Revenue less its target, as a function of one instrument. Each solve starts from the last."""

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
    name = "property tax" if by_property else "multiple of the reform's transaction tax"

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
    warnings = []
    if abs(miss) > REVENUE_TOLERANCE:
        if not found.taxes.statute.jumps.any():
            raise SolverError(f"Revenue could not be balanced; it is off by {miss:.1e}.")
        warnings.append(
            f"Revenue misses its target by {miss:+.2%}: it jumps here, as a house type crosses a "
            "notch. More house types make the jump smaller."
        )
    checks = Diagnostics({"revenue_balance": abs(miss)}, 0, warnings)
    return replace(found, diagnostics=found.diagnostics + checks), level
