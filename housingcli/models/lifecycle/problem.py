"""The household's problem at given prices, as the arrays and rules that the kernels share."""

import math
from typing import NamedTuple

import numpy as np

from housingcli.numerics import Array, IntArray
from housingcli.numerics.jit import kernel


class Problem(NamedTuple):
    earnings: Array
    """By age and income state."""
    transition: Array
    newborns: Array
    """Mass by income state."""
    survival: Array
    discount_factor: float
    curvature: float
    taste_shock: float

    sizes: Array
    nodes: Array
    """Savings by house and node; each row starts at that house's borrowing limit."""
    first_node: IntArray
    """By house. A household that cannot borrow skips the nodes of debt."""
    cash_nodes: int
    cash_step: float
    """Cash node i lies at cash_step * i^2."""
    first_plan: IntArray
    """The plans that own house k are first_plan[k] up to first_plan[k + 1]."""
    lived: Array
    comfort: Array
    """Both by plan."""

    price: float
    rent: float
    transfer: float
    interest_rate: float
    mortgage_rate: float
    depreciation: float
    selling_cost: float
    landlord_cost: float
    shocks: Array
    shock_chances: Array
    sells_blind: bool
    shock_hits_all: bool

    thresholds: Array
    rate_steps: Array
    """The rise in the marginal rate at each threshold."""
    loss_cap: float
    debt_on_let_first: bool
    deducts_costs: bool
    costs_make_losses: bool
    duty: float
    land_tax: float
    """For a whole period."""


@kernel
def net_rent(problem: Problem, size: float, let: float, savings: float) -> tuple[float, float]:
    """A landlord's rent less interest on the let part of the debt, and its other costs."""
    debt = max(-savings, 0.0)
    debt = min(debt, problem.price * let) if problem.debt_on_let_first else debt * (let / size)
    costs = problem.price * problem.depreciation * let + problem.landlord_cost
    return problem.rent * let - problem.mortgage_rate * debt, costs


@kernel
def shock_received(problem: Problem, draw: int, moves: bool) -> float:
    hit = (moves or problem.shock_hits_all) and draw < problem.shocks.size
    return problem.shocks[draw] if hit else 1.0


@kernel
def locate(cash: float, step: float, count: int) -> tuple[int, float]:
    """The cash node below `cash`, and the weight of the one above."""
    steps = max(cash, 0.0) * (1 / step)
    below = np.floor(min(math.sqrt(steps), count - 2.0))
    return np.int32(below), (steps - below * below) / (2 * below + 1)  # type: ignore[return-value]
