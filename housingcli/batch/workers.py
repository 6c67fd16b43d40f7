"""Mapping a function over items in this process, on local cores, or on a Dask cluster."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from housingcli.errors import InputError, SolverError
from housingcli.runtime import progress
from housingcli.runtime.process import (
    ONE_BLAS_THREAD,
    collect_garbage_rarely,
    keep_freed_memory,
    usable_cores,
)
from housingcli.runtime.progress import COMPILING, Reporter, reporting_to

T = TypeVar("T")
R = TypeVar("R")

MAX_JOBS = 256
_ONE_THREAD = ONE_BLAS_THREAD | {"NUMBA_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
_workers_function: Callable[[Any], Any]


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None
    """The number of local processes; by default one for each core."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(f"--jobs {self.jobs}: must be from 1 to {MAX_JOBS}.")
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("Give either --jobs or --scheduler: a cluster sets its own size.")

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """Results as they finish. Items are drawn only as workers free up, so memory stays flat."""
        quiet = partial(_quietly, function, progress.current().notice_once)
        waiting = iter(items)
        first = list(islice(waiting, 2))
        if not first:
            return iter(())
        items = chain(first, waiting)
        if self.scheduler is not None:
            from housingcli.batch.cluster import map_on_cluster

            return map_on_cluster(partial(_quietly, function, None), iter(items), self.scheduler)
        jobs = 1 if len(first) == 1 else self.jobs or usable_cores()
        return map(quiet, items) if jobs == 1 else _map_on_cores(function, iter(items), jobs)


class _OnlyCompiling(Reporter):
    """Of an item's notices, only the one that explains a long wait is passed on."""

    def __init__(self, tell: Callable[[str], None] | None) -> None:
        self.tell = tell

    def notice(self, text: str) -> None:
        if text == COMPILING and self.tell is not None:
            self.tell(text)


def _quietly(function: Callable[[T], R], tell: Callable[[str], None] | None, item: T) -> R:
    gc.collect(0)  # the last item's cycles hold arrays, and automatic collections are rare
    with reporting_to(_OnlyCompiling(tell)):
        return function(item)


def _exit_with_parent(lifeline: Any) -> None:
    """Only the parent holds the pipe's other end, and any system closes that when it dies."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)


def _start_worker(function: Callable[[Any], Any], lifeline: Any, notices: Any) -> None:
    global _workers_function
    _workers_function = partial(_quietly, function, notices.send)
    collect_garbage_rarely()
    keep_freed_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C for all
    threading.Thread(target=_exit_with_parent, args=(lifeline,), daemon=True).start()


def _work(item: object) -> Any:
    return _workers_function(item)


def _map_on_cores(function: Callable[[T], R], items: Iterator[T], jobs: int) -> Iterator[R]:
    # Unlike the standard pool, loky neither forks threads nor runs the user's script again.
    from multiprocessing import Pipe

    import loky

    (lifeline, held), (heard, notices) = Pipe(duplex=False), Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(
        jobs, initializer=_start_worker, initargs=(function, lifeline, notices), env=_ONE_THREAD
    )
    running: set[Future[R]] = set()
    try:
        while True:
            running |= {pool.submit(_work, i) for i in islice(items, 2 * jobs - len(running))}
            if not running:
                return
            finished, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            while heard.poll():
                progress.notice_once(heard.recv())
            yield from (future.result() for future in finished)
    except BrokenProcessPool:
        raise SolverError(
            "A worker was killed, perhaps for lack of memory. Lower --jobs."
        ) from None
    finally:
        pool.shutdown(kill_workers=bool(running))
        for end in (lifeline, held, heard, notices):
            end.close()
