"""The market at trial cut-offs: households' choices, the flows between types, and their slopes."""

from dataclasses import dataclass, field

import numpy as np

from housingcli.models.assignment.equations import quality_step, tie
from housingcli.models.assignment.solver.clearing import (
    boundary_flows,
    fill_outlays,
    no_trade_bounds,
)
from housingcli.models.assignment.solver.economy import Economy, OutlayCurve, Pricing, Taxes
from housingcli.models.assignment.solver.households import Choices
from housingcli.numerics import Array, IntArray

Factors = tuple[Array, IntArray]


@dataclass(frozen=True)
class Trial:
    """The market at some cut-offs."""

    choices: Choices
    pricing: Pricing
    flows: Array
    imbalance: Array
    """log(flow up / flow down), by boundary."""
    jacobian: Array | None
    """Overwritten by the Newton step that uses it."""
    steps: int = 0
    memory: list[Factors] = field(default_factory=list)
    """The last factorised Jacobian, shared by all the solutions that start from one another."""

    @property
    def excess_demand(self) -> float:
        """The largest, over the types, as a share of all households."""
        net = np.concatenate(([0.0], self.flows[1] - self.flows[0], [0.0]))
        return float(np.abs(net[1:] - net[:-1]).max())


class Market:
    def __init__(self, economy: Economy, taxes: Taxes) -> None:
        self.economy, self.taxes = economy, taxes
        self.curve = OutlayCurve(
            taxes, economy.interest_rate, economy.annuity, economy.mean_income, economy.other_costs
        )
        self.lowest_outlay = float(self.curve.outlay(np.array([economy.lowest_value]))[0])
        self._types = np.arange(economy.size, dtype=np.int64)

    def _flows(self, pricing: Pricing) -> tuple[Array, Array]:
        """Sale proceeds and the property tax."""
        value = pricing.net_value / self.economy.mean_income
        return self.economy.interest_rate * value, self.taxes.property_rate * value

    def _trial(
        self,
        cutoffs: Array,
        quality: Array,
        outlay: Array,
        carry: Array | None,
        response: Array,
        slopes: bool,
    ) -> Trial:
        economy, pricing = self.economy, self.curve.pricing(outlay)
        proceeds, property_tax = self._flows(pricing)
        for_prices = carry is not None
        bound, partner, by_own, by_partner = no_trade_bounds(
            self._types, cutoffs, quality, outlay, proceeds + property_tax, economy.rho, for_prices
        )
        if for_prices:
            by_own *= self.curve.holding * pricing.slope
        proceeds_slope = for_prices * economy.interest_rate / economy.mean_income * pricing.slope
        jacobian = np.empty((cutoffs.size * slopes, cutoffs.size))
        flows = boundary_flows(
            *(cutoffs, bound, partner, by_own, by_partner, proceeds, proceeds_slope),
            *(economy.log_median, economy.shock_sd),
            *(np.ones(cutoffs.size) if carry is None else carry, response, jacobian),
        )
        choices = Choices(cutoffs, bound[0], bound[1], quality, proceeds, outlay, property_tax)
        return Trial(
            choices, pricing, flows, np.log(flows[1] / flows[0]), jacobian if slopes else None
        )

    def with_prices_from(self, cutoffs: Array, slopes: bool = True) -> Trial:
        outlay, carry = np.full(cutoffs.size + 1, self.lowest_outlay), np.empty(cutoffs.size)
        fill_outlays(cutoffs, self.economy.quality, self.economy.rho, outlay, carry)
        return self._trial(cutoffs, self.economy.quality, outlay, carry, 1 - carry, slopes)

    def with_qualities_from(
        self, cutoffs: Array, outlay: Array, slopes: bool = True
    ) -> Trial | None:
        rho, consumption = self.economy.rho, cutoffs - outlay[1:]
        if not consumption.min() > 0:
            return None
        growth = np.log1p(np.diff(outlay) / consumption)
        quality = indifferent_qualities(consumption, outlay, rho)
        response = consumption ** (rho - 1) * np.expm1((rho - 1) * growth)
        return self._trial(cutoffs, quality, outlay, None, response, slopes)

    def choices_at(self, outlay: Array) -> tuple[Choices, Pricing]:
        """Best choices at any increasing outlays, where some types may find no buyer."""
        quality, rho = self.economy.quality, self.economy.rho
        members, ties = [0], [-np.inf]
        for k in range(1, quality.size):
            while True:
                last = members[-1]
                wealth = (
                    outlay[k] + tie(outlay[k] - outlay[last], quality[k] - quality[last], rho)[0]
                )
                if wealth > ties[-1]:
                    break
                members.pop()
                ties.pop()
            members.append(k)
            ties.append(wealth)
        bought, between = np.array(members, dtype=np.int64), np.array(ties[1:])
        pricing = self.curve.pricing(outlay)
        proceeds, property_tax = self._flows(pricing)
        keep = proceeds + property_tax
        low, high = no_trade_bounds(bought, between, quality, outlay, keep, rho, False)[0]
        cutoffs = np.repeat(between, np.diff(bought))
        never_stays = low > high
        low[never_stays] = high[never_stays] = cutoffs[never_stays[:-1]]
        return Choices(cutoffs, low, high, quality, proceeds, outlay, property_tax), pricing


def indifferent_qualities(consumption: Array, outlay: Array, rho: float) -> Array:
    """Qualities at which a buyer of k + 1 who consumes `consumption[k]` would as soon have k.

    The middle type's is zero: at low elasticities the gaps span many orders of magnitude, and
    counting from the bottom would round away those at the top.
    """
    gaps = quality_step(consumption, np.diff(outlay), rho)
    middle = outlay.size // 2
    return np.concatenate((-np.cumsum(gaps[:middle][::-1])[::-1], [0.0], np.cumsum(gaps[middle:])))
