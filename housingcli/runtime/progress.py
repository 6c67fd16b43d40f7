"""Notices and progress from long work. The caller decides where they go."""

import logging
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

COMPILING = "Compiling the parts of the solver that this run needs. Later runs reuse them."


class Reporter:
    """Receives notices and progress. This base class ignores them; subclasses show them."""

    said: frozenset[str] = frozenset()

    def notice(self, text: str) -> None:
        pass

    def notice_once(self, text: str) -> None:
        if text not in self.said:
            self.said |= {text}
            self.notice(text)

    def step(self, label: str, done: int, total: int | None) -> None:
        pass


class _LogReporter(Reporter):
    def notice(self, text: str) -> None:
        logging.getLogger("housingcli").info(text)


_LOG = _LogReporter()
_current: ContextVar[Reporter] = ContextVar("reporter", default=_LOG)


@contextmanager
def reporting_to(reporter: Reporter) -> Iterator[None]:
    token = _current.set(reporter)
    try:
        yield
    finally:
        _current.reset(token)


def current() -> Reporter:
    return _current.get()


def notice_once(text: str) -> None:
    _current.get().notice_once(text)


def notice(text: str) -> None:
    _current.get().notice(text)


def step(label: str, done: int, total: int | None = None) -> None:
    """Report progress. Cheap, and shown only once the work has taken a while.

    With no `total`, a `done` of zero shows the label alone.
    """
    _current.get().step(label, done, total)


def reading(file: str, size: int) -> None:
    """Report that `size` bytes of a file have been read. A small file is not worth a line."""
    if megabytes := size >> 20:
        step(f"Reading {file}, {megabytes:,} MB so far", 0)


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    if isinstance(items, Sized):
        total = len(items)
    for done, item in enumerate(items):
        step(label, done, total)
        yield item
