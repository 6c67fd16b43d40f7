"""From a spec to a checked equilibrium.

The grid is refined by doubling. Each solution starts the next, which makes the costly sweeps few,
and the last two show how much the result depends on the grid.
"""

from dataclasses import dataclass

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.search.solver.economy import Economy
from housingcli.models.search.solver.equilibrium import Equilibrium
from housingcli.models.search.solver.iteration import Iterate, iterate
from housingcli.models.search.spec import SearchSpec
from housingcli.numerics.evidence import Evidence

_COARSEST = 40
_COARSE_TOLERANCE = 2e-5
_MOST_DOUBLINGS = 4
LARGE_DISUTILITY = 0.35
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


@dataclass(frozen=True)
class Solved:
    equilibrium: Equilibrium
    checks: Checks


def _attempt(economy: Economy, start: Iterate | None, tolerance: float) -> Iterate:
    # A wild accelerated step can overflow; it then shows as a change that is not finite.
    with np.errstate(all="ignore"):
        return iterate(economy, start, tolerance)


def _failure(attempt: Iterate) -> SolverError:
    economy = attempt.economy
    state = "had diverged"
    if attempt.change < 1e100:
        state = f"still changed by {attempt.change:.1e} (tolerance {attempt.tolerance:g})"
    advice = "Try other solver.points or solver.grid_top, or more solver.max_sweeps."
    if economy.disutility > LARGE_DISUTILITY:
        advice += f" A renting_disutility above {LARGE_DISUTILITY} often has no solution here."
    return SolverError(
        f"No stationary equilibrium was found: after {attempt.sweeps} sweeps on {economy.points} "
        f"points, values and the distribution {state}. {advice}"
    )


def _ladder(points: int) -> list[int]:
    sizes = [points // 2, points]
    while sizes[0] // 2 >= _COARSEST:
        sizes.insert(0, sizes[0] // 2)
    return sizes


def _climb(spec: SearchSpec, top: float) -> tuple[list[Equilibrium], int]:
    """Solutions on ever finer grids, ending early if the top binds; and the sweeps taken."""
    rungs: list[Equilibrium] = []
    sweeps = failures = 0
    for points in _ladder(spec.solver.points):
        is_last, start = points == spec.solver.points, rungs[-1].solution if rungs else None
        tolerance = spec.solver.tolerance if is_last else _COARSE_TOLERANCE
        attempt = _attempt(Economy(spec, points, top), start, tolerance)
        sweeps += attempt.sweeps
        if attempt.has_converged:
            rungs = [*rungs[-1:], Equilibrium(attempt)]
            if rungs[-1].is_cramped:
                break
        else:
            failures += 1
            if is_last or failures > 2:
                raise _failure(attempt)
    return rungs, sweeps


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


def solve_spec(spec: SearchSpec, top: float | None = None) -> Solved:
    """The equilibrium from a cold start, so that it depends on the spec alone."""
    top, sweeps = top or spec.solver.grid_top, 0
    while True:
        rungs, taken = _climb(spec, top)
        found, sweeps = rungs[-1], sweeps + taken
        if not found.is_cramped:
            break
        if top >= spec.solver.grid_top * 2**_MOST_DOUBLINGS:
            raise SolverError(
                f"Households would save more than the top of the grid, even at {top:g}. Raise "
                "solver.grid_top and solver.points, or lower discount_factor or "
                "renting_disutility."
            )
        top *= 2
    evidence, coarser = Evidence(_residuals(found), sweeps), 0
    if len(rungs) > 1:
        evidence, coarser = evidence + Evidence(_grid_gaps(*rungs)), rungs[0].economy.points
    return Solved(found, Checks(found.economy, evidence, coarser))


class Nearby:
    """Solves a run of similar specs, each from the last one's solution and on its grid alone."""

    def __init__(self, start: Iterate | None = None) -> None:
        self._last = start

    def _from_last(self, spec: SearchSpec) -> Solved | None:
        if self._last is None:
            return None
        economy = Economy(spec, spec.solver.points, self._last.economy.top)
        attempt = _attempt(economy, self._last, spec.solver.tolerance)
        if not attempt.has_converged or (found := Equilibrium(attempt)).is_cramped:
            return None
        return Solved(found, Checks(economy, Evidence(_residuals(found), attempt.sweeps), None))

    def solve(self, spec: SearchSpec) -> Solved:
        solved = self._from_last(spec) or solve_spec(spec)
        self._last = solved.equilibrium.solution
        return solved
