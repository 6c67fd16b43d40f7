"""Warnings about the grid."""

from collections.abc import Container

import numpy as np

from housingcli.models.credit.solver.simulation import Fault, Simulation
from housingcli.models.credit.solver.welfare import GainChecks
from housingcli.results.findings import Diagnostics

_MEAN_ERROR, _LARGE_ERROR = 1e-4, 1e-3
_GRID_ERROR, _RELATIVE_GRID_ERROR = 1e-4, 0.05
_LEAVES, _DOUBT = "The economy leaves the grid:", "so results there are extrapolated"
_FAULTS = {
    Fault.BELOW_WEALTH: f"{_LEAVES} borrowers' net worth falls below it, {_DOUBT}. Lower "
    "solver.wealth_bottom.",
    Fault.ABOVE_WEALTH: f"{_LEAVES} borrowers' net worth rises above it, {_DOUBT}. Raise "
    "solver.wealth_top.",
    Fault.OFF_RESOURCES: f"{_LEAVES} output plus capital strays far from its steady state, "
    f"{_DOUBT}. See whether they change with solver.resource_points.",
    Fault.COARSE_WEALTH: "The grid is too coarse for the kink where the constraint starts to bind: "
    "gains can be far off even if Euler errors are small. Raise solver.wealth_points.",
    Fault.COARSE_RESOURCES: "The grid is too coarse in output plus capital. Raise "
    "solver.resource_points.",
}


def of_faults(faults: Container[Fault]) -> Diagnostics:
    return Diagnostics(warnings=[text for fault, text in _FAULTS.items() if fault in faults])


def of_simulation(simulation: Simulation) -> Diagnostics:
    worst, warnings = simulation.worst_errors, []
    if worst.mean() > _MEAN_ERROR or np.quantile(worst, 0.99) > _LARGE_ERROR:
        warnings.append(
            f"Euler errors average {worst.mean():.1e} and reach {worst.max():.1e}, against limits "
            f"of {_MEAN_ERROR:.0e} and {_LARGE_ERROR:.0e}, so the grid is too coarse or too "
            "narrow. Raise solver.wealth_points, or lower solver.productivity_step."
        )
    return of_faults(simulation.faults) + Diagnostics.of(simulation.evidence, warnings)


def _of_coarser_grid(checks: GainChecks) -> Diagnostics:
    advice = "Raise solver.wealth_points until the gains stop changing."
    if checks.on_coarser_grid is None:
        unchecked = "The gains could not be checked, since a coarser grid has no solution."
        return Diagnostics(warnings=[f"{unchecked} {advice}"])
    gaps, warnings = np.abs(checks.on_coarser_grid - checks.gains), []
    if (gaps > np.maximum(_GRID_ERROR, _RELATIVE_GRID_ERROR * np.abs(checks.gains))).any():
        warnings.append(
            "The grid may be too coarse: with a quarter fewer points a gain moves by "
            f"{100 * gaps.max():.3f} percentage points. {advice}"
        )
    return Diagnostics({"gain_change_on_coarser_grid": float(gaps.max())}, warnings=warnings)


def of_gains(checks: GainChecks) -> Diagnostics:
    found = Diagnostics.of(checks.evidence) + _of_coarser_grid(checks)
    return sum(map(of_simulation, checks.simulations), found) + of_faults(checks.faults)
