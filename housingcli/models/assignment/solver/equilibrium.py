"""An equilibrium with its statistics and its checks."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from housingcli.errors import SolverError
from housingcli.models.assignment.solver.economy import Economy, Taxes
from housingcli.models.assignment.solver.households import allocate
from housingcli.models.assignment.solver.market import Trial
from housingcli.models.assignment.solver.newton import solve_prices
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

MAX_DESTITUTE = 0.01


@dataclass(frozen=True)
class Equilibrium:
    """A market that clears. Arrays are by type, and flows are in currency per household and
    year."""

    economy: Economy
    taxes: Taxes
    market: Trial
    sellers: Array
    """The share of each type's owners who trade."""
    consumption: Array
    """The mean over those who end up living in the type."""
    evidence: Evidence
    revenue_miss: float = 0.0
    """If a tax was solved for: revenue over its target, less one."""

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
        """The share of sales that close at a threshold of the tax."""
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
    def duty_per_period(self) -> float:
        """Transaction tax handed over in the whole period, per household."""
        return float((self.sellers * self.market.pricing.tax).mean())

    @property
    def average_rate(self) -> float:
        """Transaction tax paid over the value of sales."""
        return float(self.sellers @ self.market.pricing.tax / (self.sellers @ self.prices))

    @property
    def destitute_share(self) -> float:
        """The share of households that can pay neither to stay nor for the cheapest house."""
        choices, economy = self.market.choices, self.economy
        needed = np.minimum(choices.property_tax, choices.outlay[0] - choices.proceeds)
        z = (np.log(np.maximum(needed, 1e-300)) - economy.log_median) / economy.shock_sd
        return float(ndtr(z).mean())


def _refuse_absurd(found: Equilibrium) -> None:
    if (destitute := found.destitute_share) > MAX_DESTITUTE:
        raise SolverError(
            f"{destitute:.1%} of households could not pay this property tax in any house they can "
            "reach, and the model has no default. Lower the property tax."
        )
    if found.market.pricing.net_value.min() <= 0:
        raise SolverError(
            "Markets clear only if some houses have a negative price: other costs outweigh the "
            "differences in quality. Lower other_costs."
        )


def solve_equilibrium(
    economy: Economy, taxes: Taxes, start: Equilibrium | None = None
) -> Equilibrium:
    market = solve_prices(economy, taxes, start.market if start else None)
    sellers, buyers, consumption = allocate(market.choices, economy.log_median, economy.shock_sd)
    unit = economy.mean_income
    found = Equilibrium(economy, taxes, market, sellers, unit * consumption, Evidence())
    # Neither check reuses the solver's sums: one counts buyers type by type, the other goods.
    spent = consumption.mean() + (sellers * economy.other_costs).mean()
    spent += (found.revenue + found.queuing_cost) / unit
    residuals = {
        "market_clearing": float(np.abs(buyers - sellers).max()) / economy.size,
        "goods_identity": abs(float(spent / economy.incomes.mean()) - 1),
    }
    if not (residuals["market_clearing"] < 1e-10 and residuals["goods_identity"] < 1e-7):
        raise SolverError(f"The solution failed its checks ({residuals}). Try fewer house types.")
    _refuse_absurd(found)
    return replace(found, evidence=Evidence(residuals, market.steps))
