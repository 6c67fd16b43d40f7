"""How often each model answers a plausible spec. It solves 200 a model, and takes some minutes."""

from collections.abc import Iterator

import housingcli
from benchmarks.harness import Measure
from benchmarks.plausible import DRAWS, plausible_specs

_SPECS = 200
_ECONOMIC_REASONS = ("out of reach",)
"""Words by which a refusal says that the economy asked for does not exist. Any other error is a
failure of the method."""


def _reach(model: str) -> Measure:
    run = housingcli.counterfactual if model == "costing" else housingcli.solve
    refused, failed = 0, []
    for draw, spec in enumerate(plausible_specs(model, _SPECS)):
        try:
            run(spec)
        except housingcli.HousingError as error:
            if any(reason in str(error) for reason in _ECONOMIC_REASONS):
                refused += 1
            else:
                failed.append(draw)
    detail = f"{_SPECS - refused - len(failed)} solved, {refused} refused for an economic reason"
    detail += f"; failed draws: {', '.join(map(str, failed))}" if failed else ""
    return Measure(f"`{model}`", 100 * (1 - len(failed) / _SPECS), "%", detail, at_least=99)


def measure() -> Iterator[Measure]:
    yield from map(_reach, DRAWS)
