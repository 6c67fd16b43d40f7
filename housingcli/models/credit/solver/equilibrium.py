"""Time iteration on the log policy, with Anderson acceleration.

A sweep solves every node against the last policy. It solves them only as exactly as the sweep
deserves, from the node's last position and slopes, so most nodes cost one trial. A
Newton correction then adds what later sweeps would. If that fails, the sweeps are made without it.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from housingcli.errors import SolverError
from housingcli.models.credit.equations import Economy
from housingcli.models.credit.solver.correction import NewtonCorrection, SmoothBasis
from housingcli.models.credit.solver.economy import Grid, Steady, economy_of, steady_state
from housingcli.models.credit.solver.passes import EXACT, sweep
from housingcli.models.credit.solver.quarter import NOW, OUTCOMES
from housingcli.models.credit.spec import CreditSpec
from housingcli.numerics import Array
from housingcli.numerics.anderson import Anderson
from housingcli.numerics.evidence import Evidence
from housingcli.runtime import progress
from housingcli.runtime.threads import Run, team

_WARM_UP = 15
_MEMORY = 40
_LONGEST_LEAP = 0.05
_NUDGE, _LOOSEST = 1e-4, 1e-3
_LOOSENESS = 3.0
"""A node's last Newton step may be this many times the last change in the policy."""
_MOST_HURRIED = 100
_PATIENCE = 80
"""After this many sweeps in a row with an unsolved node, that node is taken to have no solution."""


@dataclass(frozen=True)
class Start:
    """A first guess, with a row for each node."""

    log_policy: Array
    positions: Array
    like: "Solution | None" = None
    """A solution that differs in its tax rule alone, whose derivatives are then reused."""


@dataclass(frozen=True)
class Solution:
    """The equilibrium policy on the grid. Arrays have a row for each node."""

    spec: CreditSpec
    economy: Economy
    steady: Steady
    grid: Grid
    log_policy: Array
    positions: Array
    evidence: Evidence
    work: Array
    ahead: Array
    correction: NewtonCorrection | None

    @property
    def outcomes(self) -> Array:
        return self.work[:, NOW]

    @cached_property
    def tables(self) -> tuple[Array, Array]:
        """The policy and the positions, ready to interpolate."""
        return self.grid.table(np.exp(self.log_policy)), self.grid.table(self.positions)


def cold_start(e: Economy, steady: Steady, nodes: Array) -> Start:
    """The steady state, scaled by rough elasticities."""
    productivity, resources, wealth = (nodes / [1, steady.resources, steady.wealth]).T
    at_rest = steady.house_price, steady.borrower_consumption, steady.saver_consumption
    log_policy = np.log(at_rest) + 0.4 * np.log(productivity * resources)[:, None]
    log_policy[:, 1] += 0.3 * np.log(wealth)
    q, c, _ = np.exp(log_policy).T
    h = steady.housing * np.minimum(wealth, 1)
    owed = (c + q * (h - nodes[:, 2])) / e.beta_saver
    return Start(log_policy, np.column_stack([h, owed, steady.capital * resources]))


def _no_solution(steady: Steady, nodes: Array, unsolved: NDArray[np.bool_]) -> SolverError:
    productivity, _, wealth = nodes[unsolved][0]
    return SolverError(
        f"No equilibrium was found at {unsolved.sum():,} of the grid's {unsolved.size:,} nodes, "
        f"such as a productivity of {productivity:.3f} with borrowers' net worth at "
        f"{wealth / steady.wealth:.2f} times its steady state. Try a smaller tax elasticity, "
        "loan_to_value or shock_sd, or bring solver.wealth_bottom and wealth_top nearer to 1."
    )


class _Sweeps:
    """The nodes, and what each remembers from one sweep to the next."""

    def __init__(self, run: Run, e: Economy, grid: Grid, like: Solution | None) -> None:
        self.run, self.e, self.grid, self.nodes = run, e, grid, grid.nodes()
        self.ahead = np.zeros((len(self.nodes), grid.branches, 4))
        self.work = np.full((len(self.nodes), 4, OUTCOMES), np.nan)
        self.correction: NewtonCorrection | None = None
        if like is not None:
            self.ahead, self.work = like.ahead.copy(), like.work.copy()
            self.correction = like.correction

    def __call__(self, log_policy: Array, positions: Array, tolerance: float) -> Array:
        """The log policy and the positions that follow, one above the other."""
        policy, both = self.grid.table(np.exp(log_policy)), np.array([log_policy, positions])
        memory = both[1], self.ahead, self.work
        self.run(sweep, self.e, self.grid.axes, policy, self.nodes, *memory, tolerance, both[0])
        return both

    def beyond(self, log_policy: Array, both: Array) -> Array:
        """What later sweeps would add to `both`, which followed `log_policy`."""
        if self.correction is None:
            rows = _NUDGE * np.eye(4, 3)  # each of the three values in turn, and then none
            *nudged, base = (self(log_policy + row, both[1], _LOOSEST) for row in rows)
            # A node that a nudge unsettles is left to the sweeps.
            responses = np.nan_to_num(np.array(nudged) - base).transpose(2, 1, 3, 0) / _NUDGE
            smooth_basis = SmoothBasis(self.run, self.grid, self.ahead)
            self.correction = NewtonCorrection(smooth_basis, responses.reshape(-1, 6, 3))
        return np.array(np.hsplit(self.correction.beyond(self.ahead, both[0] - log_policy), 2))


def _iterate(spec: CreditSpec, start: Start | None, hurries: bool) -> Solution:
    e, limits = economy_of(spec), spec.solver
    steady = steady_state(e)
    grid = Grid(spec, steady)
    nodes, warm_up = grid.nodes(), 0 if start or hurries else _WARM_UP
    start = start or cold_start(e, steady, nodes)
    point, positions = start.log_policy, start.positions
    # Positions are mixed with the policy, without a say in the mix, so that they keep up with it.
    mixer = Anderson(point.size, _MEMORY, riders=point.size)
    change, least, failing = 1e-4, np.inf, 0
    with team() as run:
        sweep_from = _Sweeps(run, e, grid, start.like)
        for sweeps in range(1, limits.max_sweeps + 1):
            progress.step("Solving", sweeps)
            is_final = change < limits.tolerance
            tolerance = EXACT if is_final else min(max(_LOOSENESS * change, EXACT), _LOOSEST)
            image, positions = mapped = sweep_from(point, positions, tolerance)
            change = float(np.abs(image - point).max())
            failing = failing + 1 if np.isnan(change) else 0
            if failing:
                unsolved = np.isnan(image.sum(axis=1))
                image[unsolved] = point[unsolved]
                change = float(np.abs(image - point).max())
                if failing > _PATIENCE or change < limits.tolerance or unsolved.mean() > 0.5:
                    raise _no_solution(steady, nodes, unsolved)
            elif is_final and change < limits.tolerance:
                evidence = Evidence({"policy_change": change}, sweeps)
                memory = sweep_from.work, sweep_from.ahead, sweep_from.correction
                return Solution(spec, e, steady, grid, point, positions, evidence, *memory)
            if change < limits.tolerance:
                continue
            if hurries and (sweeps > _MOST_HURRIED or not change < 1):
                break
            if failing or change > 10 * least:
                mixer.reset()
                least = np.inf
            least = min(least, change)
            if sweeps <= warm_up:
                point = image
                continue
            target = mapped + sweep_from.beyond(point, mapped) if hurries else mapped
            leap = mixer.step(point, target) - mapped
            point, positions = mapped + leap * (
                _LONGEST_LEAP / max(np.abs(leap[0]).max(), _LONGEST_LEAP)
            )
    if failing:
        raise _no_solution(steady, nodes, unsolved)
    raise SolverError(
        f"Prices and consumption still changed by {change:.2g} (tolerance {limits.tolerance:g}) "
        f"after {limits.max_sweeps:,} sweeps. Raise solver.max_sweeps, or try a smaller tax "
        "elasticity, loan_to_value or shock_sd."
    )


def solve_spec(spec: CreditSpec, start: Start | None = None) -> Solution:
    """Solve the model from `start` if that works, and otherwise from the steady state."""
    if start is not None:
        for hurries in (True, False):
            with suppress(SolverError):
                return _iterate(spec, start, hurries)
    with suppress(SolverError):
        return _iterate(spec, None, hurries=True)
    return _iterate(spec, None, hurries=False)


def solve_near(spec: CreditSpec, other: Solution | None) -> Solution:
    """Solve the model from the solution for nearby parameters, moved by the change in the cold
    start."""
    if other is None:
        return solve_spec(spec)
    e = economy_of(spec)
    steady = steady_state(e)
    grid = Grid(spec, steady)
    if grid.shape != other.grid.shape:
        return solve_spec(spec)
    new = cold_start(e, steady, grid.nodes())
    old = cold_start(other.economy, other.steady, other.grid.nodes())
    log_policy = other.log_policy + new.log_policy - old.log_policy
    return solve_spec(spec, Start(log_policy, other.positions + new.positions - old.positions))
