"""The credit model: against time iteration in NumPy, on more threads, and along a frontier."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numba
import numpy as np

from benchmarks.credit_numpy import TimeIteration
from benchmarks.harness import (
    Measure,
    against_imports,
    best_time,
    cost_ratio,
    first_run,
    one_thread,
    speedup,
)
from housingcli import api
from housingcli.models.credit.solver.equilibrium import solve_spec
from housingcli.models.credit.solver.frontier import Frontier
from housingcli.models.credit.spec import CreditSpec
from housingcli.run.loader import load_spec

_ELASTICITIES = [step / 200 for step in range(-2, 11)]


def _against_numpy(spec: CreditSpec, ours: float) -> Measure:
    """On one grid. The baseline stops while it is still a little further from its limit than we."""
    exact = solve_spec(spec.changed(solver={"tolerance": 1e-9})).log_policy
    error = np.abs(solve_spec(spec).log_policy - exact).max()
    slow, seconds, stages = TimeIteration(spec), 0.0, []
    for tolerance in np.geomspace(1e-6, 2e-10, 20):
        seconds += best_time(partial(slow.solve, tolerance), 1, warm_up=False)
        stages.append((seconds, slow.log_policy))
    errors = [(spent, np.abs(policy - slow.log_policy).max()) for spent, policy in stages]
    seconds, its_error = max(stage for stage in errors if stage[1] >= error)
    found = speedup("Cold solve against time iteration in NumPy, on one thread", ours, seconds, 30)
    return replace(found, detail=f"{found.detail}; errors of {error:.1e} and {its_error:.1e}")


def _frontier(spec: CreditSpec) -> Frontier:
    frontier = Frontier(spec)
    frontier.add(_ELASTICITIES)
    return frontier


def measure() -> Iterator[Measure]:
    spec, threads = load_spec("us-credit").spec, numba.get_num_threads()
    cold = best_time(partial(solve_spec, spec))
    with one_thread():
        alone = best_time(partial(solve_spec, spec))
    yield Measure("Cold solve on one thread", alone, "s", "27 x 4 x 40 nodes", at_most=5)
    yield speedup(f"On {threads} threads against one", cold, alone, 1.2 if threads > 1 else None)
    frontier = best_time(partial(_frontier, spec), 2, warm_up=False)
    yield cost_ratio("Gains at 13 elasticities against one cold solve", frontier, cold, 8)
    whole = best_time(partial(api.laffer, spec), 1, warm_up=False)
    yield cost_ratio("`laffer`: those, the best rule and the checks of the grid", whole, cold)
    yield _against_numpy(spec, alone)
    yield against_imports("laffer", "us-credit", at_most=4)
    yield first_run("solve", "us-credit")
