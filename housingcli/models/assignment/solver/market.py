"""The market at trial cut-offs: households' choices, the flows between types, and their slopes."""

from dataclasses import dataclass, field

import numpy as np

from housingcli.models.assignment.equations import quality_step
from housingcli.models.assignment.solver.clearing import (
    BOUND,
    BY_OWN,
    boundary_flows,
    fill_outlays,
    no_trade_bounds,
)
from housingcli.models.assignment.solver.cutoffs import indifferent_consumption
from housingcli.models.assignment.solver.economy import Economy, OutlayCurve, Pricing, Taxes
from housingcli.models.assignment.solver.households import Choices, runner
from housingcli.numerics import Array, IntArray
from housingcli.runtime.threads import MOST_THREADS

Factors = tuple[Array, IntArray]


@dataclass(frozen=True)
class Trial:
    """The market at some cut-offs."""

    choices: Choices
    pricing: Pricing
    flows: Array
    imbalance: Array
    """The log of the flow up over the flow down, at each boundary between types."""
    jacobian: Array | None
    """The derivatives of the imbalance. The Newton step that uses them overwrites them."""
    steps: int = 0
    memory: list[Factors] = field(default_factory=list)
    """The last factorised Jacobian, shared by all the solutions that start from one another."""

    @property
    def merit(self) -> float:
        return float(self.imbalance.dot(self.imbalance))

    @property
    def worst(self) -> float:
        return float(abs(self.imbalance).max())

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
        self._run = runner(economy.size)
        self._scratch = np.empty((MOST_THREADS, 5, 2, economy.size))

    def _flows(self, pricing: Pricing) -> tuple[Array, Array]:
        """Sale proceeds and the property tax."""
        value, unit = pricing.net_value, self.economy.mean_income
        return self.economy.interest_rate / unit * value, self.taxes.property_rate / unit * value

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
        bounds, partner = no_trade_bounds(
            self._types, cutoffs, quality, outlay, proceeds + property_tax, economy.rho, for_prices
        )
        if for_prices:
            bounds[BY_OWN] *= self.curve.holding * pricing.slope
        proceeds_slope = for_prices * economy.interest_rate / economy.mean_income * pricing.slope
        flows = np.empty((2, cutoffs.size))
        jacobian = np.empty((cutoffs.size * slopes, cutoffs.size))
        self._run(
            boundary_flows,
            *(cutoffs, bounds, partner, proceeds, proceeds_slope, economy.log_median),
            *(economy.shock_sd, np.ones(cutoffs.size) if carry is None else carry, response),
            *(self._scratch, flows, jacobian),
        )
        choices = Choices(
            cutoffs, bounds[BOUND, 0], bounds[BOUND, 1], quality, proceeds, outlay, property_tax
        )
        imbalance = np.log(flows[1] / flows[0])
        return Trial(choices, pricing, flows, imbalance, jacobian if slopes else None)

    def with_prices_from(self, cutoffs: Array, slopes: bool = True) -> Trial:
        outlay, carry = np.empty(cutoffs.size + 1), np.empty(cutoffs.size)
        outlay[0] = self.lowest_outlay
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
                    outlay[k]
                    + indifferent_consumption(
                        outlay[k] - outlay[last], quality[k] - quality[last], rho
                    )[0]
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
        low, high = no_trade_bounds(bought, between, quality, outlay, keep, rho, False)[0][BOUND]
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
