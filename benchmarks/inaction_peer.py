"""The band from QuantEcon's DiscreteDP, posed so as to be quick for it.

The gap walks on a lattice. A mover passes through one extra state, where it picks its new gap, so
the sparse problem has 3n state-action pairs and not n squared. Policy iteration solves it.
"""

import math

import numpy as np
from quantecon.markov import DiscreteDP
from scipy import sparse

from housingcli.models.inaction.equations import Process


def peer_problem(process: Process, move_cost: float, spacing: float, reach: float) -> DiscreteDP:
    at = _lattice(spacing, reach)
    size, step = at.size, (spacing / process.volatility) ** 2
    nodes, inner = np.arange(size), np.arange(1, size - 1)
    up = 0.5 + process.drift * step / (2 * spacing)
    states = np.concatenate([inner, nodes, np.full(size, size)])
    actions = np.concatenate([np.zeros_like(inner), np.ones_like(nodes), nodes])
    rewards = np.concatenate(
        [-step * at[inner] ** 2 / 2, np.full(size, -move_cost), np.zeros(size)]
    )
    rows = np.concatenate([inner - 1, np.arange(states.size)])
    columns = np.concatenate([inner - 1, inner + 1, np.full(size, size), nodes])
    chances = np.repeat([1 - up, up, 1.0], [inner.size, inner.size, 2 * size])
    transitions = sparse.csr_matrix((chances, (rows, columns)))
    return DiscreteDP(
        rewards, transitions, math.exp(-process.discount_rate * step), states, actions
    )


def peer_band(problem: DiscreteDP, spacing: float, reach: float) -> tuple[float, float, float]:
    solution, at = problem.solve("policy_iteration", max_iter=5000), _lattice(spacing, reach)
    assert solution.num_iter < 5000
    staying = np.flatnonzero(solution.sigma[:-1] == 0)
    return at[staying[0] - 1], at[solution.sigma[-1]], at[staying[-1] + 1]


def _lattice(spacing: float, reach: float) -> np.ndarray:
    half = math.ceil(reach / spacing)
    return spacing * np.arange(-half, half + 1)
