"""The search model: against the paper's nested iteration, and as the grid grows."""

import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from statistics import median

from benchmarks.harness import (
    Measure,
    against_imports,
    best_time,
    command_time,
    cost_ratio,
    first_run,
    in_turns,
    one_thread,
    seconds_text,
    speedup,
)
from benchmarks.search_economies import outcome_of, plausible_specs
from benchmarks.search_nested import NestedSolution, solve_nested
from housingcli import api
from housingcli.models.search.solver.refinement import solve_spec
from housingcli.models.search.spec import SearchSpec
from housingcli.run.loader import load_spec

_SOLVE_BUDGETS = {100: 0.3, 200: 1.1, 400: 3.7}
"""Seconds on one core."""


def _finland(points: int) -> SearchSpec:
    return load_spec("finland", {"solver.points": points}).spec


def _peak_megabytes(spec: SearchSpec) -> float:
    tracemalloc.start()
    solve_spec(spec)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _against_nested() -> Iterator[Measure]:
    """At the paper's 150 levels of wealth a side; the baseline stops as early as it can."""
    spec = _finland(75)
    slow: list[NestedSolution] = []
    with one_thread():
        ours, nested = in_turns(
            partial(solve_spec, spec), lambda: slow.append(solve_nested(spec)), 3, (10, 1)
        )
    yield speedup("Equilibrium against the paper's nested iteration, 75 points", ours, nested, 50)
    fast, exact = solve_spec(spec).equilibrium, solve_spec(_finland(400)).equilibrium
    for key in ("mean_price", "match_success"):
        errors = [abs(getattr(found, key) - getattr(exact, key)) for found in (fast, slow[0])]
        detail = f"{errors[0]:.2g} against {errors[1]:.2g}, from 400 points"
        name = f"Its error in {key.replace('_', ' ')}"
        yield Measure(name, errors[0] / errors[1], "times the baseline's", detail, at_most=1.1)


def _growth() -> Iterator[Measure]:
    sizes = (100, 200, 400, 1000)
    seconds = {
        n: best_time(partial(solve_spec, _finland(n)), 3 if n < 1000 else 1, False) for n in sizes
    }
    memory = {n: _peak_megabytes(_finland(n)) for n in sizes}
    for n in sizes:
        detail, budget = f"{memory[n]:.3g} MB", _SOLVE_BUDGETS.get(n)
        yield Measure(f"Equilibrium on {n:,} points", seconds[n], "s", detail, at_most=budget)
    for n in sizes[1:]:
        pairs = (n / 100) ** 2
        for what, cost in (("Time", seconds), ("Memory", memory)):
            name, growth = f"{what} per pair on {n:,} points", cost[n] / cost[100]
            detail = f"{growth:.3g} times as much for {pairs:g} times the pairs"
            yield Measure(name, growth / pairs, "times that on 100", detail, at_most=1)


def other_economies() -> Iterator[Measure]:
    """`calibration.economy` on 100 seeded economies, on one thread and the default grid."""
    with one_thread():
        api.calibrate("search-uk")  # This loads the compiled code.
        outcomes = [outcome_of(spec) for spec in plausible_specs(100)]
    fits = [outcome.seconds for outcome in outcomes if outcome.status == "fitted"]
    refused = sum(outcome.status == "refused" for outcome in outcomes)
    name = "Plausible economies fitted, or refused for an economic reason"
    detail = f"{len(fits)} fitted, {refused} refused"
    yield Measure(name, len(fits) + refused, "of 100", detail, at_least=95)
    yield Measure("The slowest of them", max(each.seconds for each in outcomes), "s", at_most=60)
    imports = command_time(sys.executable, "-c", "import numba, scipy.optimize")
    yield cost_ratio("The median fit, against the imports", median(fits), imports, 5)
    yield against_imports("calibrate", "search-uk", at_most=5)


def measure() -> Iterator[Measure]:
    yield from _against_nested()
    yield from _growth()
    spec = _finland(100)
    solve = best_time(partial(solve_spec, spec))
    taxed = [spec.with_tax(percent / 100) for percent in range(13)]
    commands = (
        ("Calibration", partial(api.calibrate, spec), 1.1),
        ("Revenue at 13 rates", lambda: [solve_spec(one) for one in taxed], 3.1),
        ("`laffer`: those, their welfare costs and the peak", partial(api.laffer, spec), None),
    )
    for name, command, budget in commands:
        seconds = best_time(command, 2, warm_up=False)
        detail = f"{seconds / solve:.2g} times an equilibrium's {seconds_text(solve)}"
        yield Measure(f"{name}, 100 points", seconds, "s", detail, at_most=budget)
    yield against_imports("laffer", "finland", "--tax", "0:0.12", at_most=5)
    yield from other_economies()
    yield first_run("solve", "finland")
