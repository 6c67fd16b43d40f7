"""The fixed point in values and distribution together, on one grid.

A sweep solves one quarter, then carries its change in values further back and the distribution
further forward at fixed choices. What remains is slow, above all the level of prices, and
Anderson acceleration removes it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from housingcli.models.search.solver.bargaining import Market
from housingcli.models.search.solver.economy import HAPPY_RENTER, OWNERS, Economy
from housingcli.models.search.solver.movement import advance, carry_back
from housingcli.models.search.solver.quarter import Quarter, short_side
from housingcli.numerics import Array
from housingcli.numerics.anderson import Anderson
from housingcli.runtime import progress
from housingcli.runtime.threads import team

_STEPS, MIXING_STEPS = 10, 40
"""How many quarters one sweep carries the values back, and the distribution forward."""
_COLD_SWEEPS, _WARM_SWEEPS = 30, 1
"""How many plain sweeps come before acceleration, from a cold start and from a warm one."""
_PATIENCE = 25
_USUAL_SAVING = 1.7
_MASS_WEIGHT = 30.0
_QUIET_SWEEPS, _QUIET_BARGAINS = 300, 3e7
"""The work after which the iteration shows its own progress, in place of its caller's."""


@dataclass(frozen=True)
class Iterate:
    economy: Economy
    values: Array
    """The value function, up to a constant."""
    masses: Array
    change: float
    tolerance: float
    sweeps: int
    held_price: float | None = None
    """Where a search for the level of prices ended, and the next may begin."""

    @property
    def has_converged(self) -> bool:
        return self.change < self.tolerance


class Steering(Protocol):
    """Adjusts each sweep so as to meet a condition, perhaps through parameters: its `levels`."""

    levels: Array
    weights: Array
    """The weight of a change in each level, against one in values."""

    def economy_at(self, economy: Economy, levels: Array) -> Economy: ...

    def steer(self, quarter: Quarter, image: Array, levels: Array) -> Array:
        """Adjust the sweep's values and masses in `image`, and return the next levels."""


def steps_in_a_sweep(economy: Economy) -> int:
    return MIXING_STEPS if economy.mixes else _STEPS


def _feasible(economy: Economy, masses: Array) -> Array:
    """The distribution, corrected to be positive and to have the economy's owners and tastes."""
    masses = np.maximum(masses, 0) + 1e-30
    most = economy.type_totals(0.0)[[0, -1]].min()
    totals = economy.type_totals(min(short_side(economy, masses), 0.999 * most))
    scaled: Array = masses * (totals / masses.sum(axis=1))[:, None]
    return scaled


def _cold_start(economy: Economy) -> tuple[Array, Array]:
    values = np.tile(economy.utility(0.75 + 0.1 * economy.grid) / 0.1, (4, 1))
    values[OWNERS] -= 1
    saved = _USUAL_SAVING
    if economy.spec.target_price is not None:
        # Buyers who could not pay the target price would freeze the market at the start.
        saved = min(saved + max(economy.spec.down_payment, 0), economy.top)
    bump = np.exp(-((economy.grid - saved) ** 2)) * np.gradient(economy.grid)
    return values, economy.type_totals(0.01)[:, None] * bump / bump.sum()


def _carried_over(economy: Economy, start: Iterate) -> tuple[Array, Array]:
    """The starting point `start`, interpolated onto this economy's grid."""
    if (start.economy.points, start.economy.top) == (economy.points, economy.top):
        return start.values, start.masses
    old, new = start.economy.grid, economy.grid
    slopes = (start.values[:, -1] - start.values[:, -2]) / (old[-1] - old[-2])
    values = np.array([np.interp(new, old, row) for row in start.values])
    values += slopes[:, None] * np.maximum(new - old[-1], 0)
    old_edges, new_edges = (np.append((grid[1:] + grid[:-1]) / 2, 1e9) for grid in (old, new))
    old_edges[-1] = old[-1]
    below = [np.interp(new_edges, old_edges, row) for row in start.masses.cumsum(axis=1)]
    return values, np.diff(below, prepend=0)


def _sweep(quarter: Quarter, state: Array) -> Array:
    values, masses = state
    economy = quarter.economy
    steps = steps_in_a_sweep(economy)
    values = quarter.values + carry_back(
        quarter.movement, quarter.values - values, economy.beta, steps
    )
    masses = advance(quarter.movement, masses, steps)
    # The level of values affects no choice, and would converge only at the rate beta.
    level = values[HAPPY_RENTER, economy.points // 2]
    return np.array([values - level, _feasible(economy, masses)])


def iterate(
    economy: Economy,
    start: Iterate | None,
    tolerance: float,
    *,
    most: int | None = None,
    hold: Callable[[Array], Array] | None = None,
    steering: Steering | None = None,
) -> Iterate:
    """Sweep until nothing changes or the sweeps run out; the result says which.

    `hold` adjusts the masses after each sweep. With `steering`, the result's economy has the
    parameters at which it ended.
    """
    values, masses = _cold_start(economy) if start is None else _carried_over(economy, start)
    state = np.array([values, _feasible(economy, masses)])
    # Values plunge where cash is nearly nil, and are measured against that.
    value_weights = 1 / (1 + economy.income_chances @ np.maximum(-economy.utility(economy.cash), 0))
    levels = next_levels = level_weights = np.empty(0)
    if steering is not None:
        levels, level_weights = steering.levels, steering.weights
    weights = [value_weights.ravel(), np.full(masses.size, _MASS_WEIGHT), level_weights]
    mixer = Anderson(state.size + levels.size, weights=np.concatenate(weights))
    plain_until, best, best_sweep = _COLD_SWEEPS if start is None else _WARM_SWEEPS, np.inf, 0
    limit = economy.spec.solver.max_sweeps
    # A wild accelerated step can overflow; it then shows as a change that is not finite.
    with team() as run, np.errstate(all="ignore"):
        market = Market(economy, run)
        for sweep in range(1, min(most or limit, limit) + 1):
            if sweep * market.splits.size > _QUIET_BARGAINS or sweep > _QUIET_SWEEPS:
                progress.step(f"Sweeps on {economy.points} points", sweep)
            if steering is not None:
                economy = steering.economy_at(economy, levels)
            quarter = Quarter(economy, state[0], state[1], market)
            image = _sweep(quarter, state)
            if steering is not None:
                next_levels = steering.steer(quarter, image, levels)
            if hold is not None:
                image[1] = _feasible(economy, hold(image[1]))
            moved = np.abs(image - state)
            change = float(np.maximum((moved[0] * value_weights).max(), moved[1].sum()))
            change += float(np.abs(next_levels - levels) @ level_weights)
            if not tolerance <= change < 1e100:
                break
            if change < best or sweep <= plain_until:
                best, best_sweep = change, sweep
            elif sweep - best_sweep > _PATIENCE:
                mixer.reset()
                plain_until = sweep + _COLD_SWEEPS
            if sweep <= plain_until:
                state, levels = image, next_levels
            else:
                mixed = mixer.step(np.append(state, levels), np.append(image, next_levels))
                state, levels = mixed[: image.size].reshape(image.shape), mixed[image.size :]
            state[1] = _feasible(economy, state[1])
    return Iterate(economy, image[0], image[1], change, tolerance, sweep)
