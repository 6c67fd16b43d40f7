"""Equilibria with a poverty trap.

If the down payment is large, renters below some wealth do not save for it and those above do. The
two classes hardly mix, so the share in the trap drifts for thousands of quarters, and sweeps do
not settle. The price falls as that share grows, until the trapped are only just unwilling to save.
So the share is held fixed while the rest converges, and is then moved until no one crosses on net.

Below that share a trickle falls into the trap; just above it the trapped leave in a flood, which
can then sustain itself at lower shares too. Each share is therefore approached from below.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from housingcli.models.search.solver.economy import BUYER, RENTERS, Economy
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.iteration import MIXING_STEPS, Iterate, iterate
from housingcli.numerics import Array

_LEAST_TRAPPED = 0.02
_MOST_SHARES, _SWEEPS_A_SHARE = 70, 150
_FIRST_STEP, _LONGEST_STEP, _FARTHEST, _NARROWEST = 0.1, 0.8, 12.0, 2e-5
"""The sizes of the search's steps, in the log odds of the share of renters who are trapped."""


@dataclass(frozen=True)
class Trap:
    barrier: float
    """The saving from which would-be buyers start to save for a house."""
    share: float
    """The share of renters whose saving is below the barrier."""

    def resized(self, solution: Iterate) -> "Trap":
        return Trap(self.barrier, _share_below(solution.economy, solution.masses, self.barrier))


def _share_below(economy: Economy, masses: Array, barrier: float) -> float:
    return float(masses[RENTERS, economy.grid < barrier].sum() / masses[RENTERS].sum())


def find_trap(found: Equilibrium) -> Trap | None:
    """Where buyers on the highest income run their savings down, while richer ones build up."""
    economy = found.economy
    saves = found.quarter.saving[BUYER, economy.incomes.argmax()] >= economy.grid
    for node in np.flatnonzero(~saves[:-1] & saves[1:]):
        barrier = float(economy.grid[node])
        share = _share_below(economy, found.masses, barrier)
        if share > _LEAST_TRAPPED and found.masses[BUYER, node:].sum() > 1e-6:
            return Trap(barrier, share)
    return None


def _next_odds(inflows: dict[float, float]) -> float:
    """The next log odds to try, from the net inflow at those tried so far. Past its root the inflow
    is nearly a straight line."""
    below = [odds for odds, inflow in inflows.items() if inflow > 0]
    above = sorted(odds for odds, inflow in inflows.items() if inflow <= 0)
    if not (below and above):
        step = min(_FIRST_STEP * 2 ** (len(inflows) - 1), _LONGEST_STEP)
        return float(max(below) + step if below else above[0] - step)
    low, high = max(below), above[0]
    if len(above) > 1 and len(inflows) % 2 and -math.inf < inflows[above[1]] < inflows[high]:
        secant = high - inflows[high] * (above[1] - high) / (inflows[above[1]] - inflows[high])
        if low < secant < high:
            return secant
    return (low + high) / 2


def settle_trap(economy: Economy, start: Iterate, trap: Trap, tolerance: float) -> Iterate:
    """The iterate says whether it converged; its change includes the net flow into the trap."""
    is_below, inflows = economy.grid < trap.barrier, {}
    odds, inflow, sweeps = math.log(trap.share / max(1 - trap.share, 1e-4)), 0.0, 0

    def hold(masses: Array) -> Array:
        nonlocal inflow
        share, wanted = _share_below(economy, masses, trap.barrier), 1 / (1 + math.exp(-odds))
        inflow = share - wanted
        masses[RENTERS] *= np.where(is_below, wanted / share, (1 - wanted) / max(1 - share, 1e-300))
        return masses

    low, trickle = -math.inf, math.inf
    for _ in range(_MOST_SHARES):
        attempt = iterate(economy, start, tolerance / 5, most=_SWEEPS_A_SHARE, hold=hold)
        sweeps += attempt.sweeps
        if attempt.has_converged and abs(inflow) < tolerance / 3:
            return replace(
                attempt, change=attempt.change + abs(inflow), tolerance=tolerance, sweeps=sweeps
            )
        inflows[odds] = inflow if attempt.has_converged else -math.inf
        if inflows[odds] > 0:
            start, low, trickle = attempt, odds, inflow
        elif low == -math.inf and attempt.change < 1:
            start = attempt
        elif odds - low < _NARROWEST and trickle < MIXING_STEPS * tolerance:
            # The trapped are indifferent here, so as many may leave as the trickle brings in.
            return replace(
                start,
                change=max(start.change, trickle / MIXING_STEPS),
                tolerance=tolerance,
                sweeps=sweeps,
            )
        high = min((x for x, flow in inflows.items() if flow <= 0), default=math.inf)
        if high - low < _NARROWEST and odds != high:
            # It may have been reached by too long a step, so it is tried again from close by.
            del inflows[high]
            odds = high
        elif abs(odds := _next_odds(inflows)) > _FARTHEST or odds in inflows:
            break
    free = iterate(economy, start, tolerance, most=_SWEEPS_A_SHARE)
    return replace(free, sweeps=free.sweeps + sweeps)
