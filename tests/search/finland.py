"""The Finnish example and variants of it, on a grid that keeps the tests quick."""

from functools import cache

from threadpoolctl import threadpool_limits

from housingcli.models.search.solver.refinement import solve_spec
from housingcli.run.loader import load_spec

THREE_INCOMES = {"income_levels": [0.25, 0.8, 1.3], "income_probabilities": [0.08, 0.52, 0.4]}


def finland(points=100, policy=None, **parameters):
    spec = load_spec("finland").spec
    return spec.changed(parameters=parameters, policy=policy or {}, solver={"points": points})


def solved(spec):
    with threadpool_limits(1, "blas"):
        return solve_spec(spec)


@cache
def benchmark():
    return solved(finland(200)).equilibrium
