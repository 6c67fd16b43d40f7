"""The life-cycle model against the paper's method, QuantEcon and its own single thread."""

from collections.abc import Iterator

import numba

from benchmarks.harness import (
    HOUSING,
    Measure,
    best_time,
    command_time,
    first_run,
    peak_memory,
    speedup,
)
from benchmarks.lifecycle_baselines import GridProblem, grid_search, quantecon_search, simulate
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.spec.loader import load_spec

HOUSEHOLDS = 100_000
BUDGET_SECONDS = 2.2


def measure() -> Iterator[Measure]:
    spec = load_spec("australia").spec
    solved = solve_equilibrium(spec)

    def evaluate() -> None:
        aggregates(solve_households(spec, solved.prices))

    ours = best_time(evaluate, 15)
    problem = GridProblem.of(spec, solved.prices, between=4, positive=24)  # the paper's 60 points
    papers = best_time(lambda: simulate(problem, grid_search(problem)[1], HOUSEHOLDS), 2, False)
    yield speedup("One evaluation, against NumPy grid search and simulation", ours, papers, 20)
    library = best_time(lambda: quantecon_search(problem), 2, False)
    yield speedup("One evaluation, against QuantEcon's backward induction alone", ours, library)

    threads = numba.get_num_threads()
    numba.set_num_threads(1)
    alone = best_time(evaluate, 15)
    numba.set_num_threads(threads)
    goal = 1.3 if threads > 1 else None
    yield speedup(f"One evaluation on {threads} threads, against one", ours, alone, goal)

    seconds = best_time(lambda: solve_equilibrium(spec), 3)
    detail = f"{solved.checks.evidence.iterations} evaluations"
    yield Measure("The baseline equilibrium", seconds, "s", detail, at_most=BUDGET_SECONDS)
    for command in ("welfare", "calibrate"):
        name = f"`housing {command} australia`"
        yield Measure(name, command_time(HOUSING, command, "australia", repeats=1), "s", "warm")
    memory = peak_memory(HOUSING, "welfare", "australia")
    yield Measure("Peak memory of `housing welfare australia`", memory, "MB", at_most=500)
    yield first_run("solve", "australia")
