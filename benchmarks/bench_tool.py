"""Start-up, sweeps and replication."""

import sys
from collections.abc import Iterator

from benchmarks.harness import HOUSING, Measure, command_time, cost_ratio, speedup, time_and_memory


def _sweep(points: int, run: str, jobs: int) -> tuple[float, float]:
    vary = f"parameters.other_costs=0.02:{0.02 + (points - 1) * 2e-5:.5f}:0.00002"
    return time_and_memory(
        HOUSING, "sweep", "helsinki", "--vary", vary, "--run", run, f"--jobs={jobs}"
    )


def measure() -> Iterator[Measure]:
    yield cost_ratio(
        "`housing --help`, against importing typer",
        command_time(HOUSING, "--help", repeats=20),
        command_time(sys.executable, "-c", "import typer", repeats=20),
        at_most=2.5,
    )
    few = _sweep(100, "welfare", 2)
    one_core, two_cores = _sweep(1000, "welfare", 1), _sweep(1000, "welfare", 2)
    yield speedup("A sweep of 1,000 points, two cores against one", two_cores[0], one_core[0], 1.7)
    detail = f"largest process: {two_cores[1]:.0f} against {few[1]:.0f} MB"
    yield Measure(
        "Its memory, against 100 points",
        two_cores[1] / few[1],
        "times as much",
        detail,
        at_most=1.2,
    )
    yield Measure(
        "`housing replicate`", command_time(HOUSING, "replicate", repeats=1), "s", at_most=180
    )
    with_files = command_time(HOUSING, "replicate", "--plot", "--latex", repeats=1)
    yield Measure("`housing replicate --plot --latex`", with_files, "s", at_most=300)
