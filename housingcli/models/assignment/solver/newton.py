"""Newton's method on the cut-offs: for prices given qualities, or for qualities given prices."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dgetrf, dgetrs

from housingcli.errors import SolverError
from housingcli.models.assignment.equations import quality_step, tie
from housingcli.models.assignment.solver.clearing import (
    boundary_flows,
    fill_outlays,
    no_trade_bounds,
)
from housingcli.models.assignment.solver.economy import Economy, OutlayCurve, Pricing, Taxes
from housingcli.models.assignment.solver.households import Choices
from housingcli.numerics import Array

TOLERANCE = 1e-11
"""On log(flow up / flow down), which is stricter than on excess demand when trade is thin."""
ROUNDING_TOLERANCE = 1e-9
"""Accepted when rounding stops further progress."""
MAX_EXCESS_DEMAND = 1e-11
MAX_STEPS = 60


@dataclass(frozen=True)
class Trial:
    """The market at some cut-offs."""

    choices: Choices
    pricing: Pricing
    flows: Array
    jacobian: Array
    """Overwritten by the Newton step that uses it."""
    steps: int = 0

    @cached_property
    def imbalance(self) -> Array:
        return np.asarray(np.log(self.flows[1] / self.flows[0]))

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
        self, cutoffs: Array, quality: Array, outlay: Array, carry: Array | None, response: Array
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
        flows, jacobian = boundary_flows(
            *(cutoffs, bound, partner, by_own, by_partner, proceeds, proceeds_slope),
            *(economy.log_median, economy.shock_sd),
            *(np.ones(cutoffs.size) if carry is None else carry, response),
        )
        choices = Choices(cutoffs, bound[0], bound[1], quality, proceeds, outlay, property_tax)
        return Trial(choices, pricing, flows, jacobian)

    def with_prices_from(self, cutoffs: Array) -> Trial:
        outlay, carry = np.full(cutoffs.size + 1, self.lowest_outlay), np.empty(cutoffs.size)
        fill_outlays(cutoffs, self.economy.quality, self.economy.rho, outlay, carry)
        return self._trial(cutoffs, self.economy.quality, outlay, carry, 1 - carry)

    def with_qualities_from(self, cutoffs: Array, outlay: Array) -> Trial | None:
        rho, consumption = self.economy.rho, cutoffs - outlay[1:]
        if not consumption.min() > 0:
            return None
        growth = np.log1p(np.diff(outlay) / consumption)
        quality = indifferent_qualities(consumption, outlay, rho)
        response = consumption ** (rho - 1) * np.expm1((rho - 1) * growth)
        return self._trial(cutoffs, quality, outlay, None, response)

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


def _income_quantiles(economy: Economy) -> Array:
    """Roughly, the income at each boundary's rank among all households."""
    rank = np.arange(1, economy.size) / economy.size
    spread = np.hypot(economy.log_median.std(), economy.shock_sd)
    normal_quantile = 4.91 * (rank**0.14 - (1 - rank) ** 0.14)  # Tukey's approximation
    return np.asarray(np.exp(economy.log_median.mean() + spread * normal_quantile))


def _cold_cutoffs(market: Market) -> Array:
    """Cut-offs at which the torn buyers consume what a household of their rank earns."""
    economy, consumption = market.economy, _income_quantiles(market.economy)
    gaps, rho = np.diff(economy.quality), economy.rho
    scaled = np.maximum(rho * gaps * consumption**-rho, -0.9)
    growth = gaps if rho == 0 else np.log1p(scaled) / rho
    outlay_gaps = consumption * np.expm1(np.minimum(growth, 3.0))
    return np.asarray(market.lowest_outlay + np.cumsum(outlay_gaps) + consumption)


def _steps_from(first: float, values: ArrayLike) -> Array:
    """`np.diff(values, prepend=first)`, which would take a tenth of a small solve's time."""
    array = np.asarray(values)
    return np.asarray(array - np.concatenate(((first,), array[:-1])))


def _newton(
    evaluate: Callable[[Array], Trial | None], cutoffs: Array, floor: float
) -> Trial | None:
    """The last trial, solved or not.

    Steps keep the cut-offs in order, up to a little slack: the gap of a type that hardly trades
    is all but zero at the solution, and a hard bound there would trap the search.
    """
    trial, steps = evaluate(cutoffs), 0
    slack = np.full(cutoffs.size, 0.1 * (cutoffs[-1] - floor) / cutoffs.size)
    slack[0] = 0
    while trial is not None and steps < MAX_STEPS:
        imbalance = trial.imbalance
        worst, merit = np.abs(imbalance).max(), imbalance @ imbalance
        if not worst > TOLERANCE:
            break
        # Transposed, the Jacobian is already in LAPACK's order, and is factorised in place.
        factors, pivots, singular = dgetrf(trial.jacobian.T, overwrite_a=True)
        if singular:
            break
        direction = dgetrs(factors, pivots, -imbalance, trans=1)[0]
        gaps = _steps_from(floor, trial.choices.cutoffs) + slack
        growth = _steps_from(0.0, direction) / gaps
        length = min(1.0, 1 / np.abs(direction / (trial.choices.cutoffs - floor)).max())
        for _ in range(1 if worst < ROUNDING_TOLERANCE else 25):
            change = length * growth
            # Linear while a gap keeps half its size, then a hyperbola with the same slope.
            factor = np.where(change > -0.5, 1 + change, -0.25 / np.minimum(change, -0.5))
            candidate = evaluate(floor + np.cumsum(gaps * factor - slack))
            if candidate is not None:
                remaining = candidate.imbalance
                if remaining @ remaining < (1 - 1e-4 * length) * merit:
                    break
            length *= 0.5
        else:
            break
        trial, steps = candidate, steps + 1
    return replace(trial, steps=steps) if trial else None


def _is_solved(trial: Trial | None) -> bool:
    return (
        trial is not None
        and np.abs(trial.imbalance).max() < ROUNDING_TOLERANCE
        and trial.excess_demand < MAX_EXCESS_DEMAND
        and _steps_from(0.0, trial.choices.cutoffs).min() > -ROUNDING_TOLERANCE
        and trial.flows.min() > 1e-100  # two empty flows balance, but fix no price
    )


def _solve(
    attempt: Callable[[float, Array | None], Trial | None],
    start: Array | None,
    advice: str,
    least_friction: float = 0.0,
) -> Trial:
    """Try the problem itself; failing that, bring the costs of moving in by degrees."""
    with np.errstate(all="ignore"):
        for guess in (None,) if start is None else (start, None):
            direct = attempt(1.0, guess)
            if direct is not None and _is_solved(direct):
                return direct
        friction, stride, last = least_friction, 0.25, attempt(least_friction, None)
        for _ in range(40):
            if last is None or not _is_solved(last) or stride < 1e-3:
                break
            target = min(1.0, friction + stride)
            trial = attempt(target, last.choices.cutoffs)
            if trial is not None and _is_solved(trial):
                if target == 1:
                    return trial
                friction, stride, last = target, 1.5 * stride, trial
            else:
                stride /= 3
    if direct is not None and direct.flows.max(axis=0).min() < 1e-12:
        raise SolverError(
            "No equilibrium was found: trade in some house types all but stops, so their prices "
            "are not determined. Try lower taxes and other costs, or a larger shock_sd."
        )
    gap = "" if direct is None else f" (excess demand {direct.excess_demand:.1e}, "
    gap += f"tolerance {MAX_EXCESS_DEMAND:.0e})" if gap else ""
    raise SolverError(f"The housing markets did not clear{gap}. {advice}")


def _with_friction(economy: Economy, taxes: Taxes, friction: float) -> Market:
    if friction == 1:
        return Market(economy, taxes)
    eased = replace(economy, other_costs=friction * economy.other_costs)
    return Market(eased, taxes.scaled(friction))


def solve_prices(economy: Economy, taxes: Taxes, start: Trial | None = None) -> Trial:
    def attempt(friction: float, above_lowest: Array | None) -> Trial | None:
        market = _with_friction(economy, taxes, friction)
        cutoffs = _cold_cutoffs(market) if above_lowest is None else above_lowest
        cutoffs = cutoffs + max(0.0, market.lowest_outlay + 1e-3 - cutoffs[0])
        return _newton(market.with_prices_from, cutoffs, market.lowest_outlay)

    guess = None
    if start is not None:
        shift = Market(economy, taxes).lowest_outlay - start.choices.outlay[0]
        guess = start.choices.cutoffs + shift
    advice = "Try lower tax rates, a larger shock_sd or fewer house types."
    return _solve(attempt, guess, advice)


def solve_qualities(
    economy: Economy, taxes: Taxes, net_values: Array, queuing: Array, start: Trial | None = None
) -> Trial:
    """The qualities at which the observed values clear every market."""

    def attempt(friction: float, cutoffs: Array | None) -> Trial | None:
        market = _with_friction(economy, taxes, friction)
        outlay = market.curve.outlay(net_values, friction * queuing)
        if not np.diff(outlay).min() > 0:
            return None
        if cutoffs is None:
            # Consumption on the two sides of each step has the rank's income as its geometric mean.
            half_step = 0.5 * np.diff(outlay)
            cutoffs = outlay[1:] + np.hypot(half_step, _income_quantiles(economy)) - half_step
        cutoffs = np.maximum(cutoffs, outlay[1:] * (1 + 1e-9))
        return _newton(lambda w: market.with_qualities_from(w, outlay), cutoffs, outlay[0])

    advice = (
        "No qualities make the observed values an equilibrium. Check that values and incomes are "
        "in the same currency unit and that incomes are yearly; or trim the dearest houses "
        "(data.trim_top), or lower the elasticity."
    )
    if taxes.property_rate:
        advice += " The property tax may force more owners of dear houses to sell than can buy."
    # Without any friction, the types at a notch would be one and the same.
    return _solve(attempt, start.choices.cutoffs if start else None, advice, 0.05 * queuing.any())
