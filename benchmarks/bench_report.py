"""The whole of `housing report`, with its variants and figures."""

from collections.abc import Iterator

from benchmarks.harness import Measure, against_imports

_GOALS = {"england": 6, "england-stock": 6, "helsinki": 8}


def measure() -> Iterator[Measure]:
    for example, goal in _GOALS.items():
        yield against_imports("report", example, at_most=goal, turns=3)
