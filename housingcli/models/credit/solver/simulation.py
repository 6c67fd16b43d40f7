"""A simulation with continuous shocks: how often the constraint binds, and the Euler errors."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from housingcli.models.credit.equations import Economy
from housingcli.models.credit.solver.equilibrium import Solution
from housingcli.models.credit.solver.paths import Paths, Rest, trace
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

_PAIR_QUARTERS = 4000
"""The number of quarters kept from each pair of paths, which have opposite shocks."""
_BURN_IN = 300
_EULER_STATES = 2000
_HERMITE_NODES = 11
_HP_SMOOTHING = 1600
_COVARYING = ("house_price", "borrower_consumption")
_WIDEST_SPACING = 0.26
"""The widest safe spacing of net worth, on its sinh scale: about 24 points over the default
span."""
_FARTHEST_COORDINATE = 1.25
"""The polynomial in resources stays accurate a little way past its interval."""


class Fault(Enum):
    BELOW_WEALTH = auto()
    ABOVE_WEALTH = auto()
    OFF_RESOURCES = auto()
    COARSE_WEALTH = auto()
    COARSE_RESOURCES = auto()


@dataclass(frozen=True)
class Simulation:
    binding_share: float
    gdp: Array
    """GDP, indexed [path, quarter]."""
    price_consumption_correlation: float
    """The correlation between the logs of the house price and of borrowers' consumption."""
    euler_errors: Mapping[str, Array]
    """The errors in each Euler equation, as a share of consumption, at states spread over the
    simulation."""
    faults: frozenset[Fault]
    evidence: Evidence
    """The solver's and the simulation's."""

    @property
    def filtered_gdp_sd(self) -> float:
        """The standard deviation of log GDP about its Hodrick-Prescott trend, as in footnote 11."""
        return float(business_cycle(np.log(self.gdp))[:, _BURN_IN:].std())

    @property
    def worst_errors(self) -> Array:
        return np.asarray(np.max(list(self.euler_errors.values()), axis=0))


def _productivity(solution: Solution, quarters: int) -> Array:
    e, levels = solution.economy, solution.grid.productivity
    pairs = -(-quarters // _PAIR_QUARTERS)
    length = _BURN_IN + -(-quarters // (2 * pairs))
    gaps = e.sigma * np.random.default_rng(solution.spec.solver.seed).normal(size=(length, pairs))
    for t in range(1, length):
        gaps[t] += e.rho * gaps[t - 1]
    return np.asarray(np.clip(1 + np.vstack([gaps.T, -gaps.T]), levels[0], levels[-1]))


def _euler_errors(solution: Solution, paths: Paths) -> dict[str, Array]:
    """The errors in (4) to (6), (11) and (12), by Gauss-Hermite quadrature off the lattice.

    Next quarter is solved afresh at each of its nodes, not interpolated.
    """
    e, kept = solution.economy, paths["gdp"][:, _BURN_IN:].size
    every = slice(None, None, max(kept // _EULER_STATES, 1))
    now = {name: x[:, _BURN_IN:].ravel()[every] for name, x in paths.series.items()}
    positions = paths.positions[:, _BURN_IN + 1 :].reshape(-1, 3)[every]
    shocks, weights = np.polynomial.hermite_e.hermegauss(_HERMITE_NODES)
    levels, grid = solution.grid.productivity, solution.grid.axes
    ahead = 1 + e.rho * (now["productivity"][:, None] - 1) + e.sigma * shocks
    ahead = np.clip(ahead, max(levels[0] - grid.step, 0.5 * levels[0]), levels[-1] + grid.step)
    then = trace(solution, np.repeat(positions, _HERMITE_NODES, axis=0), ahead.reshape(-1, 1))

    def worth(name: str, payoff: Array | float) -> Array:
        """The mean of a payoff times the growth in a group's marginal utility."""
        marginal = (payoff / then[name]).reshape(-1, _HERMITE_NODES) @ (weights / weights.sum())
        return np.asarray(now[name] * marginal)

    c, cs = "borrower_consumption", "saver_consumption"
    q, interest, mu = now["house_price"], 1 + now["interest_rate"], now["multiplier"]
    h, k = then.positions[:, :1, 0], then.positions[:, :1, 2]
    y, ys, resale = then["borrower_output"], then["saver_output"], then["house_price"]
    savers_rent = e.gamma_saver * ys * (1 - e.n) / (1 - e.n * h)
    on_housing = e.beta * worth(c, resale + e.gamma * y / h) / q
    ratios = {
        "saver_bonds": e.beta_saver * interest * worth(cs, 1.0),
        "saver_capital": e.beta_saver * worth(cs, e.alpha * ys / k + 1 - e.delta),
        "saver_housing": e.beta_saver * worth(cs, resale + savers_rent) / q,
        "borrower_debt": e.beta * interest * (1 + now["debt_tax"]) * worth(c, 1.0) + mu,
        "borrower_housing": (on_housing + mu * e.m) / (1 + now["housing_tax"]),
    }
    return {name: np.abs(ratio - 1) for name, ratio in ratios.items()}


def _savers_budget_gap(e: Economy, paths: Paths) -> float:
    """The gap in budget (2), which the solver never uses, as a share of savers' consumption."""
    h, d, k = np.moveaxis(paths.positions, -1, 0)
    per_saver = e.n / (1 - e.n)
    lent = per_saver * (paths["debt"] - d[:, :-1] - paths["house_price"] * np.diff(h))
    left = paths["saver_output"] - lent - k[:, 1:] + (1 - e.delta) * k[:, :-1]
    return float(np.abs(left / paths["saver_consumption"] - 1).max())


def business_cycle(series: Array) -> Array:
    """Each row less its Hodrick-Prescott trend."""
    from scipy.linalg import solveh_banded

    ones = np.ones(series.shape[1] - 2)
    # The lower bands of D'D, where D takes second differences.
    bands = [np.convolve(ones, products) for products in ([1, 4, 1], [-2, -2, 0], [1, 0, 0])]
    system = _HP_SMOOTHING * np.array(bands)
    system[0] += 1
    return np.asarray(series - solveh_banded(system, series.T, lower=True).T)


def grid_faults(solution: Solution, paths: Paths) -> frozenset[Fault]:
    """Whether the grid is coarse, and whether the paths leave it."""
    e, grid, (h, d, k) = solution.economy, solution.grid, np.moveaxis(paths.positions, -1, 0)
    wealth = h[:, :-1] + (paths["borrower_output"] - d[:, :-1]) / paths["house_price"]
    resources = paths["gdp"] + (1 - e.n) * (1 - e.delta) * k[:, :-1]
    coordinates = (np.log(resources) - grid.axes.centre) / grid.axes.width
    faults = {
        Fault.BELOW_WEALTH: wealth.min() < grid.wealth[0],
        Fault.ABOVE_WEALTH: wealth.max() > grid.wealth[-1],
        Fault.OFF_RESOURCES: np.abs(coordinates).max() > _FARTHEST_COORDINATE,
        Fault.COARSE_WEALTH: grid.spacing > _WIDEST_SPACING,
        Fault.COARSE_RESOURCES: grid.resources.size < 3,
    }
    return frozenset(fault for fault, applies in faults.items() if applies)


def simulate(solution: Solution, rest: Rest, quarters: int) -> Simulation:
    e = solution.economy
    paths = trace(solution, rest.position, _productivity(solution, quarters))
    errors = _euler_errors(solution, paths)
    slackness = np.minimum(paths["multiplier"], e.m - paths["leverage"])
    residuals = {
        "savers_budget": _savers_budget_gap(e, paths),
        "complementary_slackness": float(np.abs(slackness).max()),
        "mean_euler_error": float(np.max(list(errors.values()), axis=0).mean()),
    }
    binding = float(np.mean(paths["multiplier"][:, _BURN_IN:] > 0))
    evidence = solution.evidence + Evidence(residuals)
    logs = [np.log(paths[name][:, _BURN_IN:]).ravel() for name in _COVARYING]
    correlation = float(np.corrcoef(logs)[0, 1])
    faults = grid_faults(solution, paths)
    return Simulation(binding, paths["gdp"], correlation, errors, faults, evidence)


def check_briefly(solution: Solution, rest: Rest) -> Simulation:
    """A shorter simulation, for results that use none of its own numbers."""
    return simulate(solution, rest, min(solution.spec.solver.simulated_quarters, 20_000))
