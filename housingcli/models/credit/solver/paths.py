"""The economy along given paths of productivity, with every quarter solved at its actual state."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.credit.equations import Economy
from housingcli.models.credit.solver import quarter
from housingcli.models.credit.solver.equilibrium import Solution
from housingcli.models.credit.solver.passes import follow
from housingcli.numerics import Array
from housingcli.runtime.threads import team

_BINDING = 1e-8
_LONGEST_WAIT = 50_000
_RESPONSE_QUARTERS = 40
QUARTERS_BEFORE, _QUARTERS_AFTER = 20, 200
TRANSITION_QUARTERS = np.arange(-QUARTERS_BEFORE, _QUARTERS_AFTER + 1)
"""The quarters of a transition, counted from the start of the new rule."""


def outputs(e: Economy, positions: Array) -> tuple[Array, Array]:
    """A borrower's and a saver's output at a productivity of 1, for many positions."""
    h, k = positions[..., 0], positions[..., 2]
    return h**e.gamma, ((1 - e.n * h) / (1 - e.n)) ** e.gamma_saver * k**e.alpha


def variables(
    e: Economy, productivity: Array, positions: Array, outcomes: Array
) -> dict[str, Array]:
    """What a solved quarter implies, whatever came before it."""
    q, interest = outcomes[..., quarter.PRICE], outcomes[..., quarter.INTEREST]
    c, cs = outcomes[..., quarter.CONSUMPTION], outcomes[..., quarter.SAVER_CONSUMPTION]
    h, d, k = np.moveaxis(positions, -1, 0)
    leaning = (productivity - 1) * np.where(productivity > 1, e.in_booms, e.in_slumps)
    housing_tax, debt_tax = e.housing_elasticity * leaning, e.debt_elasticity * leaning
    multiplier = outcomes[..., quarter.MULTIPLIER]
    return {
        "productivity": productivity,
        "house_price": q,
        "borrower_consumption": c,
        "saver_consumption": cs,
        "consumption": e.n * c + (1 - e.n) * cs,
        "housing": h,
        "debt": d / interest,
        "capital": k,
        "interest_rate": interest - 1,
        "multiplier": np.where(np.abs(multiplier) > _BINDING, multiplier, 0.0),
        "leverage": d / (interest * q * h),
        "housing_tax": housing_tax + 0.0,
        "debt_tax": debt_tax + 0.0,
        "revenue": e.n * (housing_tax * q * h + debt_tax * d),
    }


@dataclass(frozen=True)
class Paths:
    """Simulated paths of the economy. Arrays are indexed [path, quarter]."""

    series: Mapping[str, Array]
    positions: Array
    """The first of a path's positions is the one it began with."""
    ahead: Array
    """What may follow each path's last quarter."""

    def __getitem__(self, name: str) -> Array:
        return self.series[name]


def trace(solution: Solution, start: Array, productivity: Array) -> Paths:
    """Simulate the economy along each row of `productivity`. `start` is one position, or one for
    each row."""
    e, grid, (count, quarters) = solution.economy, solution.grid, productivity.shape
    positions = np.empty((count, quarters + 1, 3))
    positions[:, 0] = start
    ahead, work = np.zeros((count, grid.branches, 4)), np.zeros((count, 4, quarter.OUTCOMES))
    outcomes = np.full((count, quarters, quarter.OUTCOMES), np.nan)
    levels = np.array(productivity, dtype=float, order="C")
    with team() as run:
        run(follow, e, grid.axes, *solution.tables, levels, positions, ahead, work, outcomes)
    if np.isnan(outcomes).any():
        path, when, _ = np.argwhere(np.isnan(outcomes))[0]
        h, d, _ = positions[path, when]
        raise SolverError(
            "The economy reaches a state with no equilibrium: productivity is "
            f"{levels[path, when]:.3f}, and borrowers owe "
            f"{d / (h * solution.steady.house_price):.0%} of their housing at its steady-state "
            "price. Widen the grid with solver.wealth_bottom and wealth_top, or try a smaller tax "
            "elasticity, loan_to_value or shock_sd."
        )
    series = variables(e, levels, positions[:, 1:], outcomes)
    y, ys = outputs(e, positions[:, :-1])
    series["borrower_output"], series["saver_output"] = levels * y, levels * ys
    series["gdp"] = levels * (e.n * y + (1 - e.n) * ys)
    return Paths(series, positions, ahead)


@dataclass(frozen=True)
class Rest:
    """The risky steady state: where the economy settles if shocks are feared but never come."""

    position: Array
    values: Mapping[str, float]


def find_rest(solution: Solution) -> Rest:
    steady, stretch = solution.steady, 250
    position = np.array([steady.housing, steady.debt * (1 + steady.interest_rate), steady.capital])
    scale = np.array([steady.housing, steady.housing * steady.house_price, steady.capital])
    for _ in range(_LONGEST_WAIT // stretch):
        path = trace(solution, position, np.ones((1, stretch)))
        position = path.positions[0, -1]
        movement = np.abs((position - path.positions[0, -2]) / scale).max()
        if movement < 1e-10:
            return Rest(position, {name: float(x[0, -1]) for name, x in path.series.items()})
    raise SolverError(
        f"There is no risky steady state: after {_LONGEST_WAIT:,} quarters without a shock, "
        f"positions still move by {movement:.2g} a quarter. Try more solver.wealth_points, or "
        "discount factors that are further apart."
    )


def shock_of(solution: Solution) -> float:
    return solution.spec.experiments.shock_size * solution.economy.sigma


def responses(solution: Solution, rest: Rest) -> Paths:
    """The impulse responses from rest: to one positive shock (the first path), and to one negative
    shock."""
    decay = solution.economy.rho ** np.arange(_RESPONSE_QUARTERS)
    return trace(solution, rest.position, 1 + shock_of(solution) * np.outer([1, -1], decay))


def by_productivity(solution: Solution, rest: Rest, reach: float) -> Paths:
    """The outcomes one quarter after a given rest, at productivities within `reach` of 1."""
    return trace(solution, rest.position, 1 + np.linspace(-reach, reach, 81)[:, None])


def transition(reform: Solution, old_rest: Rest) -> dict[str, Array]:
    """A new rule arrives unannounced, and no shock comes."""
    path = trace(reform, old_rest.position, np.ones((1, _QUARTERS_AFTER + 1)))
    return {
        name: np.concatenate([np.full(QUARTERS_BEFORE, old_rest.values[name]), values[0]])
        for name, values in path.series.items()
    }
