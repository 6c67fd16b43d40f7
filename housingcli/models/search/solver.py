"""From a spec to a checked equilibrium.

The grid is refined by doubling. Each solution starts the next, which makes the costly sweeps few,
and the last two show how much the result depends on the grid.
"""

from dataclasses import dataclass

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.search.economy import Economy
from housingcli.models.search.equilibrium import FROZEN_BELOW, Equilibrium
from housingcli.models.search.iteration import Iterate, iterate
from housingcli.models.search.spec import SearchSpec
from housingcli.results.findings import Diagnostics

FROZEN = (
    f"The market is frozen: under {FROZEN_BELOW:.1%} of matches end in a sale, so it has no price "
    "and no time on the market."
)
_COARSEST = 40
_COARSE_TOLERANCE = 2e-5
_MOST_DOUBLINGS = 4
_LARGE_DISUTILITY = 0.35
_IDENTITY_LIMITS = {"resources": 1e-4, "utility": 2e-3, "sales_flow": 1e-5, "stationarity": 1e-4}
"""Far above what a converged solution gives. Utility differs by the smoothing of trade."""
_GRID_LIMITS = {
    "grid_price": ("the mean price", 0.002, 0.02),
    "grid_match_success": ("the share of matches that trade", 0.015, 0.1),
}
"""The change from half as many points at which to warn, and at which to refuse."""


@dataclass(frozen=True)
class Solved:
    equilibrium: Equilibrium
    diagnostics: Diagnostics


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
    if economy.disutility > _LARGE_DISUTILITY:
        advice += f" A renting_disutility above {_LARGE_DISUTILITY} often has no solution here."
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


def _doubts(economy: Economy) -> list[str]:
    doubts = []
    if economy.disutility > _LARGE_DISUTILITY:
        doubts.append(
            f"With a renting_disutility above {_LARGE_DISUTILITY} the price is sensitive to the "
            "grid, and the equilibrium may not be unique."
        )
    if abs(economy.mean_income - 1) > 0.02:
        doubts.append(
            f"Mean income is {economy.mean_income:.4g}, not 1. Amounts that are labelled as "
            "incomes are in the spec's unit of money."
        )
    return doubts


def _grid_dependence(rungs: list[Equilibrium]) -> Diagnostics:
    if len(rungs) == 1:
        unknown = (
            "No coarser grid gave a solution, so the effect of the grid is unknown. Compare with "
            "twice the solver.points."
        )
        return Diagnostics(warnings=[unknown])
    coarse, fine = rungs
    gaps = {"grid_match_success": abs(coarse.match_success - fine.match_success)}
    if coarse.mean_price and fine.mean_price:
        gaps["grid_price"] = abs(coarse.mean_price / fine.mean_price - 1)
    warnings = []
    for name, gap in gaps.items():
        what, doubtful, wrong = _GRID_LIMITS[name]
        text = (
            f"The result depends on the grid: {what} differs by {gap:.1%} between "
            f"{coarse.economy.points} and {fine.economy.points} points. Try more solver.points."
        )
        if gap > wrong:
            raise SolverError(text)
        if gap > doubtful:
            warnings.append(text)
    return Diagnostics(gaps, warnings=warnings)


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
    diagnostics = Diagnostics(_residuals(found), sweeps, _doubts(found.economy))
    return Solved(found, diagnostics + _grid_dependence(rungs))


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
        return Solved(found, Diagnostics(_residuals(found), attempt.sweeps))

    def solve(self, spec: SearchSpec) -> Solved:
        solved = self._from_last(spec) or solve_spec(spec)
        self._last = solved.equilibrium.solution
        return solved
