"""Newton's method on the cut-offs: for prices given qualities, or for qualities given prices."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from housingcli.errors import SolverError
from housingcli.models.assignment.solver.clearing import (
    step_length,
    stepped,
)
from housingcli.models.assignment.solver.economy import Economy, Taxes
from housingcli.models.assignment.solver.market import Factors, Market, Trial
from housingcli.numerics import Array

TOLERANCE = 1e-11
"""On log(flow up / flow down), which is stricter than on excess demand when trade is thin."""
ROUNDING_TOLERANCE = 1e-9
"""Accepted when rounding stops further progress."""
MAX_EXCESS_DEMAND = 1e-11
MAX_STEPS = 60
_LARGE = 250
"""From this many types, factorising a Jacobian costs more than several steps with an old one."""
_NEAR = 1e-3
"""An imbalance from which one Jacobian serves to the end, whatever the size."""
_OLD_STEP_GAIN = 0.05
"""An old Jacobian serves while each step leaves at most this share of the squared imbalance."""

Evaluate = Callable[[Array, bool], Trial | None]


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


def _step(
    evaluate: Evaluate,
    trial: Trial,
    factors: Factors,
    floor: float,
    slack: float,
    tries: int,
    slopes: bool,
) -> Trial | None:
    """A Newton step, halved until it lessens the imbalance; None if it never does."""
    cutoffs, merit = trial.choices.cutoffs, trial.imbalance @ trial.imbalance
    direction = dgetrs(*factors, -trial.imbalance, trans=1)[0]
    length = step_length(cutoffs, direction, floor)
    for _ in range(tries):
        found = evaluate(stepped(cutoffs, direction, length, floor, slack), slopes)
        if found is not None and found.imbalance @ found.imbalance < (1 - 1e-4 * length) * merit:
            return found
        length *= 0.5
    return None


def _newton(
    evaluate: Evaluate, cutoffs: Array, floor: float, memory: list[Factors]
) -> Trial | None:
    """The last trial, solved or not."""
    is_large, slack = cutoffs.size >= _LARGE, 0.1 * (cutoffs[-1] - floor) / cutoffs.size
    old = memory[0] if memory and is_large else None
    trial, steps = evaluate(cutoffs, old is None), 0
    while trial is not None and steps < MAX_STEPS * (1 + is_large):
        worst, steps = np.abs(trial.imbalance).max(), steps + 1
        if not worst > TOLERANCE:
            break
        if old is not None:
            found = _step(evaluate, trial, old, floor, slack, 1, False)
            merit, trial = trial.imbalance @ trial.imbalance, found or trial
            if not trial.imbalance @ trial.imbalance < _OLD_STEP_GAIN * merit:
                old = None
            continue
        trial = trial if trial.jacobian is not None else evaluate(trial.choices.cutoffs, True)
        assert trial is not None and trial.jacobian is not None
        # Transposed, the Jacobian is already in LAPACK's order, and is factorised in place.
        factors, pivots, singular = dgetrf(trial.jacobian.T, overwrite_a=True)
        if singular:
            break
        old = (factors, pivots) if is_large or worst < _NEAR else None
        memory[:] = [(factors, pivots)] * is_large
        tries, slopes = 1 if worst < ROUNDING_TOLERANCE else 25, old is None
        if (
            found := _step(evaluate, trial, (factors, pivots), floor, slack, tries, slopes)
        ) is None:
            break
        trial = found
    return trial and replace(trial, jacobian=None, steps=max(steps - 1, 0), memory=memory)


def _is_solved(trial: Trial | None) -> bool:
    return (
        trial is not None
        and np.abs(trial.imbalance).max() < ROUNDING_TOLERANCE
        and trial.excess_demand < MAX_EXCESS_DEMAND
        and np.diff(trial.choices.cutoffs).min(initial=trial.choices.cutoffs[0])
        > -ROUNDING_TOLERANCE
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
        return _newton(
            market.with_prices_from, cutoffs, market.lowest_outlay, start.memory if start else []
        )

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
        return _newton(
            lambda w, slopes: market.with_qualities_from(w, outlay, slopes),
            cutoffs,
            outlay[0],
            start.memory if start else [],
        )

    advice = (
        "No qualities make the observed values an equilibrium. Check that values and incomes are "
        "in the same currency unit and that incomes are yearly; or trim the dearest houses "
        "(data.trim_top), or lower the elasticity."
    )
    if taxes.property_rate:
        advice += " The property tax may force more owners of dear houses to sell than can buy."
    # Without any friction, the types at a notch would be one and the same.
    return _solve(attempt, start.choices.cutoffs if start else None, advice, 0.05 * queuing.any())
