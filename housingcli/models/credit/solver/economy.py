"""The parameters as the kernels take them, the steady state without risk, and the grid."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.credit.equations import Economy
from housingcli.models.credit.spec import REACH, CreditSpec
from housingcli.numerics import Array
from housingcli.numerics.roots import bracketed_roots

_CLUSTER = 0.08
"""The points of net worth crowd within about this share of the steady state, where the borrowing
limit puts a kink."""


def economy_of(spec: CreditSpec) -> Economy:
    p, policy = spec.parameters, spec.policy
    assert p.loan_to_value is not None and p.shock_sd is not None
    return Economy(
        p.borrower_discount_factor,
        p.saver_discount_factor,
        p.borrower_share,
        p.borrower_housing_share,
        p.saver_housing_share,
        p.capital_share,
        p.depreciation,
        p.loan_to_value,
        p.shock_persistence,
        p.shock_sd,
        policy.housing_tax_elasticity,
        policy.debt_tax_elasticity,
        float(policy.rule != "slumps_only"),
        float(policy.rule != "booms_only"),
    )


@dataclass(frozen=True)
class Steady:
    """The deterministic steady state, in which the constraint binds and the taxes are zero."""

    house_price: float
    borrower_consumption: float
    saver_consumption: float
    housing: float
    debt: float
    capital: float
    interest_rate: float
    multiplier: float
    gdp: float
    resources: float
    wealth: float


def steady_state(e: Economy) -> Steady:
    """Equations (A.15) to (A.25), reduced to one in the log odds of borrowers' share of housing."""
    mu = 1 - e.beta / e.beta_saver
    capital_ratio = e.alpha * e.beta_saver / (1 - e.beta_saver * (1 - e.delta))

    def allocation(odds: float) -> tuple[float, float, float, float]:
        h, hs = 1 / (1 + math.exp(-odds)) / e.n, 1 / (1 + math.exp(odds)) / (1 - e.n)
        ys = (hs**e.gamma_saver * capital_ratio**e.alpha) ** (1 / (1 - e.alpha))
        borrowers_bid = e.beta * e.gamma * h ** (e.gamma - 1) / (1 - e.beta - mu * e.m)
        savers_bid = e.beta_saver * e.gamma_saver * ys / hs / (1 - e.beta_saver)
        return h, ys, borrowers_bid, math.log(borrowers_bid / savers_bid)

    if not allocation(-12)[3] > 0 > allocation(12)[3]:
        raise SolverError(
            "In the steady state one group holds all but 0.001% of the housing, which is too "
            "near a corner to solve. Bring the two housing shares or discount factors closer."
        )
    bid_gap = np.vectorize(lambda odds: allocation(odds)[3])
    h, ys, q, _ = allocation(float(bracketed_roots(bid_gap, np.array(-12), np.array(12), 1e-14)))
    y, k, b, r = h**e.gamma, capital_ratio * ys, e.m * q * h, 1 / e.beta_saver - 1
    gdp = e.n * y + (1 - e.n) * ys
    cs = ys - e.delta * k + r * b * e.n / (1 - e.n)
    resources, wealth = gdp + (1 - e.n) * (1 - e.delta) * k, h + (y - (1 + r) * b) / q
    return Steady(q, y - r * b, cs, h, b, k, r, mu, gdp, resources, wealth)


class Axes(NamedTuple):
    """The grid as the kernels take it."""

    lowest: float
    step: float
    """Productivity is lowest + step * level."""
    centre: float
    width: float
    """Resources have the coordinate z = (log Z - centre) / width."""
    wealth: Array
    """The points of net worth, with an extra (ghost) point at each end for the spline. A *place*
    counts points from the first real one."""


class Grid:
    """Productivity on a lattice, log resources at Chebyshev points, net worth on a sinh scale."""

    def __init__(self, spec: CreditSpec, steady: Steady) -> None:
        p, solver, e = spec.parameters, spec.solver, economy_of(spec)
        side, step = solver.steps_each_side(e.rho), solver.productivity_step * e.sigma
        self.productivity = 1 + step * np.arange(-side, side + 1)
        self.branches = 2 * math.ceil(REACH / solver.productivity_step) + 1

        count = solver.resource_points
        self.coordinates = z = -np.cos(np.pi * (np.arange(count) + 0.5) / count)
        # The floor leaves room for capital to move when it is net worth that is far from rest.
        width = max(3.5 * p.productivity_sd / (1 - e.alpha), 0.1)
        self.resources = steady.resources * np.exp(width * z)

        # Beyond 1/n borrowers would own every house outright, and savers next to nothing.
        top = min(solver.wealth_top - 1, 0.75 * (1 / (e.n * steady.wealth) - 1))
        ends = np.arcsinh(np.array([solver.wealth_bottom - 1, max(top, 0.01)]) / _CLUSTER)
        scale, self.spacing = np.linspace(ends[0], ends[1], solver.wealth_points, retstep=True)
        self.wealth = steady.wealth * (1 + _CLUSTER * np.sinh(scale))

        self.shape = (self.productivity.size, count, solver.wealth_points)
        self.to_powers = np.linalg.inv(np.vander(z, increasing=True))
        ghosted = np.pad(self.wealth, 1, "reflect", reflect_type="odd")
        lowest, centre = float(self.productivity[0]), math.log(steady.resources)
        self.axes = Axes(lowest, step, centre, width, ghosted)

    def nodes(self) -> Array:
        """The state (A, Z, w) of each node, a row each."""
        mesh = np.meshgrid(self.productivity, self.resources, self.wealth, indexing="ij")
        return np.stack(mesh, axis=-1).reshape(-1, 3)

    def table(self, values: Array) -> Array:
        """Arrange three values a node for interpolation: [level, power of z, point or ghost,
        value]."""
        levels, count, points = self.shape
        table = np.empty((levels, count, points + 2, 3))
        powers = self.to_powers @ values.reshape(levels, count, -1)
        table[:, :, 1:-1] = powers.reshape(*self.shape, 3)
        table[:, :, 0] = 2 * table[:, :, 1] - table[:, :, 2]
        table[:, :, -1] = 2 * table[:, :, -2] - table[:, :, -3]
        return table
