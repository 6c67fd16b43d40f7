"""The life-cycle model against the paper's method, QuantEcon and its own single thread."""

from collections.abc import Iterator

import numba

from benchmarks.harness import (
    HOUSING,
    Measure,
    against_imports,
    best_time,
    command_time,
    cost_ratio,
    first_run,
    in_turns,
    one_thread,
    peak_memory,
    speedup,
    time_and_memory,
)
from benchmarks.lifecycle_baselines import GridProblem, grid_search, quantecon_search, simulate
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.solver.households import solve_households
from housingcli.run.loader import load_spec

HOUSEHOLDS = 100_000
BUDGET_SECONDS = 2.2
COMMANDS = {"welfare australia": None, "calibrate australia": 5, "laffer australia --tax 0:0.12": 8}


def measure() -> Iterator[Measure]:
    spec = load_spec("australia").spec
    solved = solve_equilibrium(spec)

    def evaluate() -> None:
        aggregates(solve_households(spec, solved.prices))

    def alone() -> None:
        with one_thread():
            evaluate()

    problem = GridProblem.of(spec, solved.prices, between=4, positive=24)  # the paper's 60 points
    papers = in_turns(
        alone, lambda: simulate(problem, grid_search(problem)[1], HOUSEHOLDS), 3, (10, 1)
    )
    name = "One evaluation on one thread, against"
    yield speedup(f"{name} NumPy grid search and simulation", *papers, 50)
    library = in_turns(alone, lambda: quantecon_search(problem), 3, (10, 1))
    yield speedup(f"{name} QuantEcon's backward induction alone", *library)
    threads = numba.get_num_threads()
    name, goal = f"One evaluation on {threads} threads, against one", 1.3 if threads > 1 else None
    yield speedup(name, *in_turns(evaluate, alone, 15), goal)

    seconds = best_time(lambda: solve_equilibrium(spec), 3)
    detail = f"{solved.checks.evidence.iterations} evaluations"
    yield Measure("The baseline equilibrium", seconds, "s", detail, at_most=BUDGET_SECONDS)
    for command, most in COMMANDS.items():
        yield against_imports(*command.split(), at_most=most, turns=3)
    memory = peak_memory(HOUSING, "welfare", "australia")
    yield Measure("Peak memory of `housing welfare australia`", memory, "MB", at_most=500)

    steady = command_time(HOUSING, "welfare", "australia-policy", repeats=2)
    seconds, memory = time_and_memory(HOUSING, "welfare", "australia-policy", "--path")
    name = "`housing welfare australia-policy --path`"
    yield cost_ratio(f"{name}, against the same without `--path`", seconds, steady, 8)
    yield Measure(f"Peak memory of {name}", memory, "MB", at_most=1000)
    reform = ("--reform", "no-negative-gearing-grandfathered")
    kept, memory = time_and_memory(HOUSING, "welfare", "australia-policy", "--path", *reform)
    yield cost_ratio("A grandfathered path, against the same reform for everyone", kept, seconds, 3)
    yield Measure("Peak memory of the grandfathered path", memory, "MB", at_most=1000)
    yield first_run("welfare", "australia", at_most=18)
