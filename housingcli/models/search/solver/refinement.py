"""From a spec to a checked equilibrium.

The grid is refined by doubling. Each solution starts the next, which makes the costly sweeps few,
and the last two show how much the result depends on the grid. If sweeps do not settle, the
ladder is climbed again with households free to mix between plans, and any poverty trap solved for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.common.reuse import reused
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.iteration import Iterate
from housingcli.models.search.solver.price_level import iterate_by_price
from housingcli.models.search.solver.trap import Trap, find_trap, settle_trap
from housingcli.models.search.spec import SearchSpec
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence
from housingcli.numerics.nearest import nearest_weights

_COARSEST = 40
COARSE_TOLERANCE = 2e-5
_MOST_DOUBLINGS = 4
_ROOM_TO_SAVE = 2.5
_REMEMBERED = 20
_PATIENCE = 250
"""The number of sweeps after which another method is tried."""
_IDENTITY_LIMITS = {"resources": 1e-4, "utility": 2e-3, "sales_flow": 1e-5, "stationarity": 1e-4}
"""Far above what a converged solution gives. Utility differs by the smoothing of trade."""


_WRONG_GRID_GAPS = {"grid_price": 0.02, "grid_match_success": 0.1}
GRID_MEASURES = {
    "grid_price": "the mean price",
    "grid_match_success": "the share of successful matches",
}


@dataclass(frozen=True)
class Checks:
    economy: Economy
    evidence: Evidence
    coarser_points: int | None
    """The grid that `grid_` residuals compare with: 0 if none solved, None if none was tried."""
    meeting_chances: Array
    """A buyer's and a seller's."""
    trap: Trap | None = None


@dataclass(frozen=True)
class Solved:
    equilibrium: Equilibrium
    checks: Checks


def ladder(points: int) -> list[int]:
    sizes = [points // 2, points]
    while sizes[0] // 2 >= _COARSEST:
        sizes.insert(0, sizes[0] // 2)
    return sizes


@dataclass(frozen=True)
class _Climb:
    rungs: list[Equilibrium]
    """The last two solutions. The climb ends early at one that the grid's top holds back."""
    sweeps: int
    trap: Trap | None = None


def _failure(attempt: Iterate, trap: Trap | None) -> SolverError:
    state = "had diverged"
    if attempt.change < 1e100:
        state = f"still changed by {attempt.change:.1e} (tolerance {attempt.tolerance:g})"
    advice = "Try other solver.points or solver.grid_top, or more solver.max_sweeps."
    if trap is not None:
        advice = (
            "The down payment is so large that poorer renters give up saving for it: a poverty "
            "trap, whose size and the price keep moving each other. More solver.points may "
            "settle it. A higher borrowing_limit or a lower renting_disutility removes it."
        )
    return SolverError(
        f"No stationary equilibrium was found: after {attempt.sweeps} sweeps on "
        f"{attempt.economy.points} points, values and the distribution {state}. {advice}"
    )


def _climb_plainly(spec: SearchSpec, top: float) -> _Climb | None:
    """Solve by unaccelerated sweeps. Gives None if they do not settle, or cannot be trusted to have
    settled."""
    rungs: list[Equilibrium] = []
    sweeps = 0
    for points in ladder(spec.solver.points):
        is_last, start = points == spec.solver.points, rungs[-1].solution if rungs else None
        tolerance = spec.solver.tolerance if is_last else COARSE_TOLERANCE
        attempt = iterate_by_price(Economy(spec, points, top), start, tolerance, most=_PATIENCE)
        sweeps += attempt.sweeps
        if attempt.change < 1 and (found := Equilibrium(attempt)).is_cramped:
            return _Climb([found], sweeps)
        if attempt.change < 1 and find_trap(found):
            return None
        if attempt.has_converged:
            rungs = [*rungs[-1:], found]
        elif is_last:
            return None
    return _Climb(rungs, sweeps)


def _climb_with_mixing(spec: SearchSpec, top: float) -> _Climb:
    rungs: list[Equilibrium] = []
    sweeps, trap, tolerance = 0, None, spec.solver.tolerance
    for points in ladder(spec.solver.points):
        economy, is_last = Economy(spec, points, top, mixes=True), points == spec.solver.points
        attempt = rungs[-1].solution if rungs else None
        if attempt is None or trap is None:
            attempt = iterate_by_price(economy, attempt, tolerance, most=_PATIENCE)
            sweeps += attempt.sweeps
            trap = find_trap(Equilibrium(attempt)) if attempt.change < 1 else None
        if trap is not None:
            attempt = settle_trap(economy, attempt, trap, tolerance)
            sweeps += attempt.sweeps
        elif is_last and not attempt.has_converged and attempt.change < 1:
            attempt = iterate_by_price(economy, attempt, tolerance)
            sweeps += attempt.sweeps
        if attempt.change < 1 and (found := Equilibrium(attempt)).is_cramped:
            return _Climb([found], sweeps)
        if attempt.has_converged:
            rungs, trap = [*rungs[-1:], found], trap and trap.resized(attempt)
        elif is_last:
            raise _failure(attempt, trap)
    return _Climb(rungs, sweeps, trap)


def _residuals(found: Equilibrium) -> dict[str, float]:
    """The evidence for a solution; raises if it is not good enough."""
    residuals = found.identities()
    for name, limit in _IDENTITY_LIMITS.items():
        if not residuals[name] <= limit:
            raise SolverError(
                f"The solution fails its check of {name.replace('_', ' ')} by "
                f"{residuals[name]:.1e} (tolerance {limit:g}). Try more solver.points."
            )
    if found.mean_price is not None and found.mean_price <= 0:
        raise SolverError(
            f"Houses would sell at a negative price, {found.mean_price:.3g}, because owning costs "
            "more than renting. Lower maintenance or the owner tax, or raise the rent."
        )
    return {"fixed_point": found.solution.change, **residuals}


def _grid_gaps(coarse: Equilibrium, fine: Equilibrium) -> dict[str, float]:
    gaps = {"grid_match_success": abs(coarse.match_success - fine.match_success)}
    if coarse.mean_price and fine.mean_price:
        gaps["grid_price"] = abs(coarse.mean_price / fine.mean_price - 1)
    for name, gap in gaps.items():
        if gap > _WRONG_GRID_GAPS[name]:
            raise SolverError(
                f"The result depends on the grid: {GRID_MEASURES[name]} differs by {gap:.1%} "
                f"between {coarse.economy.points} and {fine.economy.points} points. Try more "
                "solver.points."
            )
    return gaps


def _checked(rungs: list[Equilibrium], sweeps: int, trap: Trap | None = None) -> Solved:
    found = rungs[-1]
    evidence, coarser = Evidence(_residuals(found), sweeps), 0
    if len(rungs) > 1:
        evidence, coarser = evidence + Evidence(_grid_gaps(*rungs)), rungs[0].economy.points
    return Solved(found, Checks(found.economy, evidence, coarser, found.quarter.meeting, trap))


def grid_tops(spec: SearchSpec, lowest: float | None = None) -> list[float]:
    """The tops of the grid to try in turn. With a target price, all leave room to save for it."""
    top = lowest or spec.solver.grid_top
    while spec.target_price is not None and top < _ROOM_TO_SAVE * (1 + spec.down_payment):
        top *= 2
    tops = [top]
    while tops[-1] < spec.solver.grid_top * 2**_MOST_DOUBLINGS:
        tops.append(2 * tops[-1])
    return tops


def solve_spec(spec: SearchSpec, top: float | None = None) -> Solved:
    """The equilibrium from a cold start, so that it depends on the spec alone."""
    sweeps = 0
    tops = grid_tops(spec, top)
    for trial_top in tops:
        climb = _climb_plainly(spec, trial_top) or _climb_with_mixing(spec, trial_top)
        sweeps += climb.sweeps
        if not climb.rungs[-1].is_cramped:
            return _checked(climb.rungs, sweeps, climb.trap)
    raise SolverError(
        f"Households would save more than the top of the grid, even at {tops[-1]:g}. Raise "
        "solver.grid_top and solver.points, or lower discount_factor or renting_disutility."
    )


@reused
def solve_baseline(spec: SearchSpec) -> Solved:
    """`solve_spec`, once in a run: a calibration hands its solution on to the command."""
    return solve_spec(spec)


def _predicted(past: Sequence[Iterate], spec: SearchSpec) -> Iterate:
    """A starting point on a parabola through the nearest solutions, if they differ from `spec` in
    one tax alone."""
    last, wanted = past[-1], dict(spec.policy)
    differing = [key for key, level in last.economy.spec.policy if level != wanted[key]]
    if len(differing) != 1:
        return last
    (key,) = differing
    on_line = {
        getattr(other.policy, key): solution
        for solution in past
        for other in [solution.economy.spec]
        if (other.parameters, solution.economy.top) == (spec.parameters, last.economy.top)
        and dict(other.policy) | {key: wanted[key]} == wanted
    }
    if not on_line:
        return last
    weights = nearest_weights(on_line, wanted[key])
    values, masses = np.tensordot(
        list(weights.values()), [(on_line[x].values, on_line[x].masses) for x in weights], 1
    )
    return replace(last, values=values, masses=masses)


class Nearby:
    """Solves a run of similar specs, each from the last ones' solutions."""

    def __init__(self, past: Sequence[Iterate] = ()) -> None:
        self._past = list(past)

    def _from_last(self, spec: SearchSpec, checks_grid: bool) -> Solved | None:
        if not self._past or self._past[-1].economy.mixes:
            return None
        start = _predicted(self._past, spec)
        economy = Economy(spec, spec.solver.points, start.economy.top)
        attempt = iterate_by_price(economy, start, spec.solver.tolerance, most=_PATIENCE // 2)
        if (
            not attempt.has_converged
            or (found := Equilibrium(attempt)).is_cramped
            or find_trap(found)
        ):
            return None
        if not checks_grid:
            evidence = Evidence(_residuals(found), attempt.sweeps)
            return Solved(found, Checks(economy, evidence, None, found.quarter.meeting))
        halved = replace(economy, points=economy.points // 2)
        coarse = iterate_by_price(halved, attempt, COARSE_TOLERANCE, most=_PATIENCE)
        rungs = [Equilibrium(coarse), found] if coarse.has_converged else [found]
        return _checked(rungs, attempt.sweeps + coarse.sweeps)

    def solve(self, spec: SearchSpec, checks_grid: bool = False) -> Solved:
        solved = self._from_last(spec, checks_grid) or solve_spec(spec)
        self._past = [*self._past[-_REMEMBERED:], solved.equilibrium.solution]
        return solved
