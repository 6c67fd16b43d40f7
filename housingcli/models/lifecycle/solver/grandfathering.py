"""Landlords at a reform's announcement keep the old income tax until they change their house.

Each house gets a copy, whose owner is taxed under the old law, and which can be kept but not
bought. The landlords start in the copies. The usual passes then give them their own values and
distribution, and one who trades can only move to an ordinary house, and so to the new law.
"""

import numpy as np

from housingcli.models.lifecycle.solver.distribution import LANDLORD
from housingcli.models.lifecycle.solver.problem import IncomeTaxLaw, Plans, Problem
from housingcli.numerics import Array


def with_grandfathered_houses(problem: Problem, old_law: IncomeTaxLaw) -> Problem:
    """The problem with a copy of each house after the ordinary ones, taxed under `old_law`."""
    plans, grid, taxes = problem.plans, problem.grid, problem.taxes
    houses = np.array([*range(plans.on_market), *range(1, plans.on_market)])
    originals = np.array([*range(plans.lived.size), *range(plans.first_plan[1], plans.lived.size)])
    first_plan = np.cumsum([0, *np.diff(plans.first_plan)[houses]])
    housing_factor = problem.preferences.housing_factor[originals]
    return problem._replace(
        preferences=problem.preferences._replace(housing_factor=housing_factor),
        plans=Plans(plans.sizes[houses], first_plan, plans.lived[originals], plans.on_market),
        grid=grid._replace(
            nodes=grid.nodes[houses],
            opening_nodes=grid.opening_nodes[houses],
            first_node=grid.first_node.take(houses, axis=1),
        ),
        taxes=taxes._replace(
            laws=(taxes.laws[0], old_law), duty=taxes.duty.take(originals, axis=1)
        ),
    )


def landlords_in_copies(closing: Array) -> Array:
    """Move the landlords to the copies, in a mass by income state, tenure, house and node."""
    ordinary, copies = closing.copy(), np.zeros_like(closing[:, :, 1:])
    copies[:, LANDLORD], ordinary[:, LANDLORD] = closing[:, LANDLORD, 1:], 0.0
    return np.concatenate([ordinary, copies], axis=2)


def merged(mass: Array, on_market: int) -> Array:
    """Add the mass in each copy to that in its house. The last two axes are house and node."""
    total = mass[..., :on_market, :].copy()
    total[..., 1:, :] += mass[..., on_market:, :]
    return total
