"""Finds models by folder name and imports only the part that is asked for.

A model's folder has `ABOUT` in `__init__`, `SPEC` in `spec` (neither loads numba), and a module
`commands` with the functions of `protocol.Model`. If `housing init` can write its specs, it also
has a module `starter`, which is a `protocol.Starter`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from housingcli.errors import InputError, suggest

if TYPE_CHECKING:
    from housingcli.models.about import About
    from housingcli.models.protocol import Model, Starter
    from housingcli.spec.base import Spec


@cache
def model_names() -> tuple[str, ...]:
    return tuple(sorted(path.parent.name for path in Path(__file__).parent.glob("*/commands.py")))


def _package(name: str) -> str:
    if name not in model_names():
        raise InputError(f"found '{name}'. {suggest(name, model_names(), 'models')}", "model")
    return f"housingcli.models.{name}"


def about(name: str) -> About:
    return cast("About", import_module(_package(name)).ABOUT)


def spec_class(name: str) -> type[Spec]:
    return cast("type[Spec]", import_module(f"{_package(name)}.spec").SPEC)


def load_model(name: str) -> Model[Any]:
    return cast("Model[Any]", import_module(f"{_package(name)}.commands"))


def models_that(are_able: Callable[[type[Spec]], bool]) -> str:
    """The names of the models whose spec can do something, for a refusal that points to them."""
    return ", ".join(name for name in model_names() if are_able(spec_class(name)))


def starters() -> dict[str, Starter]:
    """What writes a first spec, for each model that has one."""
    names = sorted(path.parent.name for path in Path(__file__).parent.glob("*/starter.py"))
    return {name: cast("Starter", import_module(f"{_package(name)}.starter")) for name in names}
