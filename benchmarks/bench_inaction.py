"""The band against a general dynamic-programming solver, and the cost of a large fit."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import (
    HOUSING,
    Measure,
    best_time,
    command_time,
    cost_ratio,
    first_run,
    speedup,
)
from benchmarks.inaction_peer import peer_band, peer_problem
from housingcli.models.inaction.equations import Process
from housingcli.models.inaction.solver.band import solve_band
from tests.inaction.synthetic import TRUTH, simulate_survey, write_csv

_PROCESS, _COST, _REACH = Process(-0.0032, 0.248, 0.05), 1.27, 1.5


def _against_peer() -> Measure:
    """The peer gets the coarsest lattice from which every finer one on the list is within 0.01."""
    band, spacing = solve_band(_PROCESS, _COST), None
    for trial in (0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05):
        found = peer_band(peer_problem(_PROCESS, _COST, trial, _REACH), trial, _REACH)
        if np.abs(np.subtract(found, (band.lower, band.reset, band.upper))).max() > 0.01:
            break
        spacing = trial
    assert spacing is not None
    peer = best_time(
        lambda: peer_band(peer_problem(_PROCESS, _COST, spacing, _REACH), spacing, _REACH), 20
    )
    ours = best_time(lambda: solve_band.__wrapped__(_PROCESS, _COST), 200)  # past the cache
    return speedup(f"Band against DiscreteDP at a spacing of {spacing}", ours, peer, at_least=100)


def measure() -> Iterator[Measure]:
    yield _against_peer()
    solve = command_time(HOUSING, "solve", "netherlands", repeats=3)
    with tempfile.TemporaryDirectory() as folder:
        survey = write_csv(Path(folder) / "synthetic.csv", simulate_survey(60_000, 1, **TRUTH))
        columns = f"data: {{file: {survey}, gap: gap, weight: weight, years_at_address: years}}"
        fits = {
            "joint likelihood": (),
            "likelihood, stay imposed": ("method=likelihood", "targets.mean_stay=17"),
            "likelihood, free": ("method=likelihood",),
            "least squares": ("method=least_squares",),
        }
        spec = Path(folder) / "fit.yaml"
        spec.write_text("model: inaction\npolicy: {transaction_tax: 0.06}\n" + columns)
        for name, settings in fits.items():
            options = [part for text in settings for part in ("--set", f"calibration.{text}")]
            fit = command_time(HOUSING, "calibrate", str(spec), *options, repeats=2)
            yield cost_ratio(f"Fit to 60,000 households ({name}) against `solve`", fit, solve, 5)
    holiday = command_time(HOUSING, "welfare", "netherlands", "--reform", "holiday", repeats=2)
    yield cost_ratio("A one-year holiday against `solve`", holiday, solve)
    path = command_time(HOUSING, "counterfactual", "netherlands-delay", "--path", repeats=2)
    yield cost_ratio("An announced rise with a delay, by month, against `solve`", path, solve)
    yield first_run("solve", "netherlands")
