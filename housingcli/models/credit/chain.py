"""Expectations without simulation.

Next quarter's state is a mix of nodes, with weights of chance times interpolation. Some weights
are negative, so a "distribution" over nodes is a rule of quadrature, not a set of probabilities.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from housingcli.errors import SolverError
from housingcli.models.credit.interpolation import CHANCE, COORDINATE, LEVEL, expect, spread
from housingcli.models.credit.paths import outputs, variables
from housingcli.models.credit.solver import Solution
from housingcli.numerics import Array
from housingcli.numerics.anderson import Anderson
from housingcli.numerics.threads import team

_MOST_STEPS = 3000
UNSTABLE = (
    "the economy spends too long off the grid, or the grid is too coarse. Widen it with "
    "solver.wealth_bottom and wealth_top, and raise solver.wealth_points."
)


def _fixed_point(step: Callable[[Array], Array], point: Array, tolerance: float) -> Array:
    mixer = Anderson(point.size, 20)
    for _ in range(_MOST_STEPS):
        image = step(point)
        change = np.abs(image - point).max()
        if change < tolerance:
            return image
        if not change < 1e12:
            break
        point = mixer.step(point, image)
    raise SolverError(
        f"Long-run expectations still changed by {change:.2g} (tolerance {tolerance:g}): {UNSTABLE}"
    )


def node_variables(solution: Solution) -> dict[str, Array]:
    productivity = solution.grid.nodes()[:, 0]
    return variables(solution.economy, productivity, solution.positions, solution.outcomes)


def weights_ahead(solution: Solution, ahead: Array) -> sparse.csr_array:
    """The weight of each node (a column) in the quarter after each state (a row)."""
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


def volatilities(solution: Solution) -> dict[str, float]:
    """Standard deviations in the long run: of logs, and of debt relative to its steady state."""
    e, ahead, found = solution.economy, solution.ahead, node_variables(solution)
    forward = weights_ahead(solution, ahead).T.tocsr()
    start = np.full(len(ahead), 1 / len(ahead))
    mass = _fixed_point(lambda mass: forward @ mass, start, 1e-11)

    def deviation(values: Array, weights: Array = mass) -> float:
        variance = np.vdot(weights, (values - np.vdot(weights, values)) ** 2)
        if not variance > 0:
            raise SolverError(f"A long-run variance came out as {variance:.2g}: {UNSTABLE}")
        return float(np.sqrt(variance))

    # Output is no function of a node, but next quarter's is a function of its branches.
    y, ys = outputs(e, solution.positions)
    productivity = solution.grid.productivity[ahead[..., LEVEL].astype(int)]
    gdp = productivity * (e.n * y + (1 - e.n) * ys)[:, None]
    logged = "consumption", "house_price", "borrower_consumption", "saver_consumption"
    return {
        "gdp_sd": deviation(np.log(gdp), mass[:, None] * ahead[..., CHANCE]),
        **{f"{name}_sd": deviation(np.log(found[name])) for name in logged},
        "debt_sd": deviation(found["debt"] / solution.steady.debt),
    }


def expected_next(solution: Solution, values: Array, ahead: Array) -> Array:
    """Next quarter's mean of three values a node, from each of a few states."""
    expected = np.empty((len(ahead), 3))
    expect(0, 1, solution.grid.table(values), ahead, expected)
    return expected


def present_values(
    solution: Solution, flows: Array, discounts: Array, guess: Array | None
) -> Array:
    """V = flow + discount * E V at each node, for three flows at once."""
    expected = np.empty_like(flows)
    with team() as run:

        def step(values: Array) -> Array:
            run(expect, solution.grid.table(values), solution.ahead, expected)
            return flows + discounts * expected

        start = flows / (1 - discounts) if guess is None else guess
        return _fixed_point(step, start, solution.spec.solver.tolerance)
