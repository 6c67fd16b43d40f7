"""What a housing tax does to prices, moves, revenue and welfare.

>>> import housingcli
>>> housingcli.welfare("helsinki").results["welfare_gain"]  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING

from housingcli.errors import HousingError, InputError, SolverError
from housingcli.version import __version__

if TYPE_CHECKING:
    from housingcli.api import calibrate, check, counterfactual, laffer, solve, welfare
    from housingcli.batch.sweep import sweep
    from housingcli.results.result import Result
    from housingcli.run.loader import LoadedSpec, load_spec
    from housingcli.studies.compare import compare
    from housingcli.studies.replicate.study import replicate
    from housingcli.studies.report.study import report
    from housingcli.studies.robustness.study import robustness
    from housingcli.studies.validate.study import validate

# Imported on first use, so that `housing --help` pays for none of it.
_HOMES = {
    "calibrate": "api",
    "check": "api",
    "counterfactual": "api",
    "laffer": "api",
    "solve": "api",
    "welfare": "api",
    "sweep": "batch.sweep",
    "compare": "studies.compare",
    "replicate": "studies.replicate.study",
    "report": "studies.report.study",
    "robustness": "studies.robustness.study",
    "validate": "studies.validate.study",
    "Result": "results.result",
    "LoadedSpec": "run.loader",
    "load_spec": "run.loader",
}

__all__ = [
    "HousingError",
    "InputError",
    "LoadedSpec",
    "Result",
    "SolverError",
    "__version__",
    "calibrate",
    "check",
    "compare",
    "counterfactual",
    "laffer",
    "load_spec",
    "replicate",
    "report",
    "robustness",
    "solve",
    "sweep",
    "validate",
    "welfare",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'housingcli' has no attribute {name!r}")
    return getattr(import_module(f"housingcli.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
