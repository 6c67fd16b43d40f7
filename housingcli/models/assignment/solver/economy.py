"""The economy in the solver's units, and the link between a house's price and its outlay."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from housingcli.errors import InputError
from housingcli.models.assignment import equations
from housingcli.numerics import Array
from housingcli.numerics.piecewise import TaxFunction


@dataclass(frozen=True)
class Economy:
    rho: float
    quality: Array
    log_median: Array
    """Log of the median income of each type's owners, after the shock."""
    shock_sd: float
    other_costs: Array
    lowest_value: float
    """What the seller of the cheapest type keeps, in currency."""
    mean_income: float
    """In currency a year: the unit of every flow."""
    interest_rate: float
    annuity: float

    @property
    def size(self) -> int:
        return self.log_median.size

    @property
    def incomes(self) -> Array:
        return np.exp(self.log_median + 0.5 * self.shock_sd**2)


@dataclass(frozen=True)
class Taxes:
    statute: TaxFunction
    on_seller: bool = False
    property_rate: float = 0.0

    def scaled(self, factor: float) -> "Taxes":
        return replace(self, statute=self.statute.scaled(factor))

    def net_values(self, prices: Array) -> Array:
        """What sellers keep of market prices."""
        if not self.on_seller:
            return prices
        net = prices - self.statute(prices)
        # The nudge keeps rounding from carrying a price at a threshold past it.
        if not np.allclose(self.statute.on_net_price()(net * (1 - 1e-14)), prices - net, rtol=1e-9):
            raise InputError(
                "some observed values lie just past a notch, where a seller who pays the tax "
                "would keep more by asking less. They cannot be an equilibrium.",
                "policy.incidence",
            )
        return net


class Pricing(NamedTuple):
    """By type. `net_value` is in currency, `slope` is its derivative by the outlay."""

    net_value: Array
    slope: Array
    tax: Array
    """In currency on each sale, as is `queuing`."""
    queuing: Array


class OutlayCurve:
    """The outlay, other costs aside, as an increasing piecewise-linear function of the net value.

    At a notch the value stands still while the outlay crosses the jump: buyers then compete by
    queuing, which costs them what a higher price would and benefits nobody.
    """

    def __init__(
        self, taxes: Taxes, interest_rate: float, annuity: float, unit: float, other_costs: Array
    ) -> None:
        self.tax = taxes.statute.on_net_price() if taxes.on_seller else taxes.statute
        self.holding = (interest_rate + taxes.property_rate) / unit
        self.one_off = 1 / (annuity * unit)
        self.other_costs = other_costs
        # Two segments a band: the queue at its threshold, perhaps empty, then the band itself.
        self._value = np.repeat(self.tax.thresholds, 2)
        self._tax = np.column_stack([self.tax.amounts - self.tax.jumps, self.tax.amounts]).ravel()
        self._rate = np.repeat(self.tax.rates, 2)
        self._start = self.holding * self._value + self.one_off * self._tax
        self._is_band = np.arange(self._value.size) % 2 == 1
        self._slope = self._is_band / (self.holding + self.one_off * self._rate)

    def outlay(self, net_value: Array, queuing: Array | float = 0.0) -> Array:
        """For the first `net_value.size` types."""
        costs = self.other_costs[: net_value.size]
        return equations.outlay(
            net_value, self.tax(net_value) + queuing, costs, self.holding, self.one_off
        )

    def pricing(self, outlay: Array) -> Pricing:
        paid = outlay - self.other_costs
        # The nudge keeps a value that sits exactly at a threshold on the cheap side of it.
        segment = np.maximum(self._start.searchsorted(paid * (1 - 1e-14)) - 1, 1)
        beyond, slope = paid - self._start[segment], self._slope[segment]
        tax = self._tax[segment] + self._rate[segment] * slope * beyond
        queuing = np.where(self._is_band[segment], 0.0, beyond / self.one_off)
        return Pricing(self._value[segment] + slope * beyond, slope, tax, queuing)
