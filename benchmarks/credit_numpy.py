"""Plain time iteration for the credit model, in vectorised NumPy.

It shares the grid and the first guess with the solver, and none of its kernels: interpolation is
in the inverse sinh of net worth, and expectations are taken term by term. To be a fair baseline it
keeps each node's Jacobian between sweeps, starts every search where the last one ended, and
solves nodes no more exactly than the sweep needs.
"""

import numpy as np

from housingcli.models.credit.solver.economy import Grid, economy_of, steady_state
from housingcli.models.credit.solver.equilibrium import cold_start
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array, IntArray

_CATMULL_ROM = 0.5 * np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]])
_CLUSTER = 0.08


class TimeIteration:
    def __init__(self, spec: CreditSpec) -> None:
        e = self.e = economy_of(spec)
        self.steady = steady_state(e)
        grid = self.grid = Grid(spec, self.steady)
        self.nodes, self.scale = grid.nodes(), self._scale(grid.wealth)
        mean, axes = 1 + e.rho * (self.nodes[:, :1] - 1), grid.axes
        nearest = np.floor((mean - axes.lowest) / axes.step + 0.5).astype(int)
        levels = nearest + np.arange(grid.branches) - grid.branches // 2
        density = np.exp(-0.5 * ((axes.lowest + axes.step * levels - mean) / e.sigma) ** 2)
        self.chances = density / density.sum(axis=1, keepdims=True)
        self.levels = np.clip(levels, 0, grid.shape[0] - 1)
        self.wealth_ahead = np.repeat(self.nodes[:, 2:], grid.branches, axis=1)
        start = cold_start(e, self.steady, self.nodes)
        self.log_policy, self.positions = start.log_policy, start.positions
        self.slopes = np.zeros((len(self.nodes), 7, 3))
        self.sweeps, self.change = 0, 1e-3

    def _scale(self, wealth: Array) -> Array:
        return np.arcsinh((wealth / self.steady.wealth - 1) / _CLUSTER)

    def _fit(self) -> None:
        """Polynomial coefficients for each level and cell, and for the line at each end."""
        table = self.grid.table(np.exp(self.log_policy))
        windows = np.lib.stride_tricks.sliding_window_view(table, 4, axis=2)
        cubics = np.pad(windows @ _CATMULL_ROM.T, ((0, 0), (0, 0), (1, 1), (0, 0), (0, 0)))
        for cell, end, inner in ((0, 1, 2), (-1, -2, -3)):
            run = self.grid.axes.wealth[end] - self.grid.axes.wealth[inner]
            cubics[:, :, cell, :, 0] = table[:, :, end]
            cubics[:, :, cell, :, 1] = (table[:, :, end] - table[:, :, inner]) / run
        self.cells = cubics.transpose(0, 2, 1, 3, 4).reshape(-1, self.grid.shape[1], 12)

    def _policy_ahead(self, rows: IntArray, z: Array, h: Array, cash: Array) -> Array:
        """(q, c, cs) where w = h + cash / q(w), by Newton on the branches not yet settled."""
        points, step = self.grid.wealth, self.scale[1] - self.scale[0]
        wealth, levels = self.wealth_ahead[rows].ravel(), self.levels[rows].ravel()
        powers = np.vander(z.ravel(), self.grid.shape[1], increasing=True)[:, None]
        h, cash = np.broadcast_to(h, z.shape).ravel(), cash.ravel()
        policy, open_ = np.empty((z.size, 3)), np.arange(z.size)
        for _ in range(50):
            w = wealth[open_]
            scale = self._scale(w)
            place = (scale - self.scale[0]) / step
            cell = np.clip(np.floor(place) + 1, 0, points.size).astype(int)
            inside = (cell > 0) & (cell < points.size)
            t = np.where(inside, place - cell + 1, w - np.where(cell > 0, points[-1], points[0]))
            pace = np.where(inside, 1 / (step * _CLUSTER * self.steady.wealth * np.cosh(scale)), 1)
            found = powers[open_] @ self.cells[levels[open_] * (points.size + 1) + cell]
            a, b, c, d = found.reshape(-1, 3, 4).T
            value, slope = a + t * (b + t * (c + t * d)), pace * (b + t * (2 * c + 3 * t * d))
            short = w - h[open_]
            move = (cash[open_] - short * value[0]) / (value[0] + short * slope[0])
            wealth[open_], policy[open_] = w + move, (value + slope * move).T
            open_ = open_[np.abs(move * pace) > 1e-4]
            if not open_.size:
                self.wealth_ahead[rows] = wealth.reshape(z.shape)
                return policy.T.reshape(3, *z.shape)
        raise RuntimeError("next quarter's net worth did not settle")

    def _outcomes(self, rows: IntArray, positions: Array) -> Array:
        """q, c, cs; the gaps in the budget and the goods market; the slack, and the multiplier."""
        e, axes = self.e, self.grid.axes
        h, d, k = positions.T[:, :, None]
        a, hs = self.grid.productivity[self.levels[rows]], (1 - e.n * h) / (1 - e.n)
        y, ys = a * h**e.gamma, a * (hs**e.gamma_saver * k**e.alpha)
        z = (np.log(e.n * y + (1 - e.n) * (ys + (1 - e.delta) * k)) - axes.centre) / axes.width
        price, spent, saver_spent = self._policy_ahead(rows, z, h, y - d)
        weight, saver_weight = self.chances[rows] / spent, self.chances[rows] / saver_spent
        on_capital = (saver_weight * (e.alpha * ys / k + 1 - e.delta)).sum(axis=1)
        cs, interest = 1 / (e.beta_saver * on_capital), on_capital / saver_weight.sum(axis=1)
        q = (saver_weight * (price + e.gamma_saver * ys / hs)).sum(axis=1) / on_capital
        productivity, resources, wealth = self.nodes[rows].T
        leaning = (productivity - 1) * np.where(productivity > 1, e.in_booms, e.in_slumps)
        on_debt = e.beta * interest * (1 + e.debt_elasticity * leaning) * weight.sum(axis=1)
        on_housing = e.beta * (weight * (price + e.gamma * y / h)).sum(axis=1) / q
        c = (1 + e.housing_elasticity * leaning - e.m) / (on_housing - e.m * on_debt)
        h, d, k = positions.T
        b = d / interest
        budget, goods = c + q * (h - wealth) - b, e.n * c + (1 - e.n) * (cs + k) - resources
        return np.column_stack([q, c, cs, budget, goods, e.m - b / (q * h), 1 - on_debt * c])

    def _steps(self, rows: IntArray, outcomes: Array) -> Array:
        def newton(slopes: Array, values: Array, equations: list[int]) -> Array:
            return -np.linalg.solve(slopes[:, equations], values[:, equations, None])[..., 0]

        slopes = self.slopes[rows]
        steps = newton(slopes, outcomes, [3, 4, 5])
        slack = outcomes[:, 6] + (slopes[:, 6] * steps).sum(axis=1) < 0
        steps[slack] = newton(slopes[slack], outcomes[slack], [3, 4, 6])
        return steps

    def _sweep(self, tolerance: float) -> Array:
        self._fit()
        image, rows = np.empty_like(self.log_policy), np.arange(len(self.nodes))
        for attempt in range(60):
            x = self.positions[rows]
            outcomes = self._outcomes(rows, x)
            room = np.minimum(x[:, 0], 1 / self.e.n - x[:, 0])
            sizes = np.column_stack([room, x[:, 0] * outcomes[:, 0], x[:, 2]])
            for i in range(3 if self.sweeps == 0 or attempt >= 2 else 0):
                nudge = 1e-7 * sizes * np.eye(3)[i]
                self.slopes[rows, :, i] = (self._outcomes(rows, x + nudge) - outcomes) / nudge[
                    :, [i]
                ]
            steps = self._steps(rows, outcomes)
            size = np.abs(steps / sizes).max(axis=1)
            self.positions[rows] += steps * (0.2 / np.maximum(size, 0.2))[:, None]
            image[rows] = outcomes[:, :3] + (self.slopes[rows, :3] @ steps[..., None])[..., 0]
            rows = rows[~(size < tolerance)]
            if not rows.size:
                return np.log(image)
        raise RuntimeError(f"{rows.size} nodes did not solve")

    def solve(self, tolerance: float) -> "TimeIteration":
        while self.change >= tolerance:
            image = self._sweep(min(self.change, 1e-3))
            self.change, self.log_policy = np.abs(image - self.log_policy).max(), image
            self.sweeps += 1
        return self
