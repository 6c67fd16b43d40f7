"""Expectations without simulation.

Next quarter's state is a mix of nodes, with weights of chance times interpolation. Some weights
are negative, so a "distribution" over nodes is a rule of quadrature, not a set of probabilities.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.credit.solver.correction import NewtonCorrection, SmoothBasis, expected
from housingcli.models.credit.solver.equilibrium import Solution
from housingcli.models.credit.solver.interpolation import CHANCE, COORDINATE, LEVEL, expect, spread
from housingcli.models.credit.solver.paths import outputs, variables
from housingcli.numerics import Array
from housingcli.numerics.anderson import Anderson
from housingcli.runtime.threads import team

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_STEPS = 3000
_LAST_NEWS = 3e-5
UNSTABLE_REASON = (
    "the economy spends too long off the grid, or the grid is too coarse. Widen it with "
    "solver.wealth_bottom and wealth_top, and raise solver.wealth_points."
)


def _fixed_point(step: Callable[[Array], Array], point: Array, tolerance: float) -> Array:
    mixer = Anderson(point.size, 30)
    for _ in range(_MOST_STEPS):
        image = step(point)
        change = np.abs(image - point).max()
        if change < tolerance:
            return image
        if not change < 1e12:
            break
        point = mixer.step(point, image)
    raise SolverError(
        f"Long-run expectations still changed by {change:.2g} (tolerance {tolerance:g}): "
        f"{UNSTABLE_REASON}"
    )


def node_variables(solution: Solution) -> dict[str, Array]:
    productivity = solution.grid.nodes()[:, 0]
    return variables(solution.economy, productivity, solution.positions, solution.outcomes)


def weights_ahead(solution: Solution, ahead: Array) -> "csr_array":
    """The weight of each node (a column) in the quarter after each state (a row)."""
    from scipy import sparse

    grid, states = solution.grid, len(ahead)
    levels, count, points = grid.shape
    cells, along = np.empty(ahead.shape[:2]), np.empty((*ahead.shape[:2], 4))
    spread(solution.tables[0], ahead, cells, along)
    across = np.polynomial.polynomial.polyvander(ahead[..., COORDINATE], count - 1) @ grid.to_powers
    first = (ahead[..., LEVEL] * count * (points + 2) + cells).astype(np.int32)
    offsets = (np.arange(count)[:, None] * (points + 2) + np.arange(4)).astype(np.int32)
    weights = (across[..., None] * along[:, :, None]).ravel()
    starts = np.arange(states + 1) * (weights.size // states)
    ghosted = sparse.csr_array(
        (weights, (first[..., None, None] + offsets).ravel(), starts),
        shape=(states, levels * count * (points + 2)),
    )
    ghosts = np.pad(np.eye(points), ((1, 1), (0, 0)), "reflect", reflect_type="odd")
    return ghosted @ sparse.kron(sparse.eye_array(levels * count), sparse.csr_array(ghosts), "csr")


def long_run_weights(solution: Solution) -> Array:
    """The weight of each node in a mean over the stationary distribution."""
    forward = weights_ahead(solution, solution.ahead).T.tocsr()
    nodes = len(solution.ahead)
    return _fixed_point(lambda mass: forward @ mass, np.full(nodes, 1 / nodes), 1e-9)


def _long_run_variances(solution: Solution, mass: Array, values: Array) -> Array:
    """For three values at each node, the variance of the news about them, summed over horizons.

    Interpolating squares would be quicker, but its error swamps the variance of a calm economy.
    """
    moments, total, last = np.empty((2, *values.shape)), np.zeros(3), np.zeros(3)
    with team() as run:
        for _ in range(_MOST_STEPS):
            run(expect, solution.grid.table(values - mass @ values), solution.ahead, moments)
            values, news = moments[0], mass @ moments[1]
            total += news
            if not ((total > 0) & (total < 1e6)).all():
                break
            if (np.abs(news) < _LAST_NEWS * total).all():
                # The terms fall geometrically by now.
                decay = np.clip(news / np.maximum(last, 1e-300), 0, 0.999)
                return np.asarray(total + news * decay / (1 - decay))
            last = news
    raise SolverError(f"The long-run variances do not settle: {UNSTABLE_REASON}")


def volatilities(solution: Solution) -> dict[str, float]:
    """Standard deviations in the long run: of logs, and of debt relative to its steady state."""
    e, ahead, found = solution.economy, solution.ahead, node_variables(solution)
    mass = long_run_weights(solution)

    # Output is no function of a node, but its forecast is, and the rest is next quarter's news.
    y, ys = outputs(e, solution.positions)
    log_productivity = np.log(solution.grid.productivity[ahead[..., LEVEL].astype(int)])
    forecast = (ahead[..., CHANCE] * log_productivity).sum(axis=1)
    surprise = (ahead[..., CHANCE] * (log_productivity - forecast[:, None]) ** 2).sum(axis=1)
    logged = "consumption", "house_price", "borrower_consumption", "saver_consumption"
    values = {
        "gdp_sd": forecast + np.log(e.n * y + (1 - e.n) * ys),
        **{f"{name}_sd": np.log(found[name]) for name in logged},
        "debt_sd": found["debt"] / solution.steady.debt,
    }
    triples = np.hsplit(np.column_stack(list(values.values())), 2)
    variances = np.concatenate([_long_run_variances(solution, mass, three) for three in triples])
    variances[0] += mass @ surprise
    return dict(zip(values, np.sqrt(variances).tolist(), strict=True))


def present_values(
    solution: Solution, flows: Array, discounts: Array, guess: Array | None
) -> Array:
    """Solve V = flow + discount * E V at each node, for three flows at once."""
    grid, ahead = solution.grid, solution.ahead
    with team() as run:
        smooth_basis = (
            solution.correction.smooth_basis
            if solution.correction
            else SmoothBasis(run, grid, ahead)
        )
        correction = NewtonCorrection(smooth_basis, np.tile(np.diag(discounts), (len(flows), 1, 1)))

        def step(values: Array) -> Array:
            image = flows + discounts * expected(run, grid, ahead, values)
            return image + correction.beyond(ahead, image - values)

        # A gain is 1 - beta times a value, so values need less precision than the policy.
        # With the correction, a step's change is about the whole error that is left.
        tolerance = min(1000 * solution.spec.solver.tolerance, 1e-4)
        return _fixed_point(step, np.zeros_like(flows) if guess is None else guess, tolerance)
