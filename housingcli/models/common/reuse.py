"""Within one run, a costly function that is called again with equal arguments does no work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

from pydantic import BaseModel

from housingcli.models.protocol import Comparison

R = TypeVar("R")
Arguments = TypeVarTuple("Arguments")
_Calls = list[tuple[tuple[Any, ...], Any]]

_KEPT = 3
_run: ContextVar[dict[object, _Calls] | None] = ContextVar("run", default=None)


@contextmanager
def reusing() -> Iterator[None]:
    """Keep the results of `@reused` functions until the outermost of these blocks ends."""
    outer = _run.get()
    token = _run.set({} if outer is None else outer)
    try:
        yield
    finally:
        _run.reset(token)


def _same(a: object, b: object) -> bool:
    return a is b or (isinstance(a, BaseModel | Comparison | tuple | str | int | float) and a == b)


def reused(function: Callable[[*Arguments], R]) -> Callable[[*Arguments], R]:
    """Make a function return its earlier result for equal arguments. Specs and plain values are
    compared by content, and anything else by identity."""

    @wraps(function)
    def recall_or_call(*arguments: *Arguments) -> R:
        run = _run.get()
        calls = [] if run is None else run.setdefault(function, [])
        for earlier, result in calls:
            if len(earlier) == len(arguments) and all(map(_same, earlier, arguments)):
                return result  # type: ignore[no-any-return]
        found = function(*arguments)
        calls[:] = [(arguments, found), *calls[: _KEPT - 1]]
        return found

    return recall_or_call
