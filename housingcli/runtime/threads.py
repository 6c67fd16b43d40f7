"""Shares work among the threads that this process may use. No result depends on how many that is.

A `team` divides many short steps of a kernel. Unlike `prange`, its threads sleep while they wait,
so they do not slow to a crawl on a busy machine, and they add nothing to the time of compilation.
Each step still costs a hand-over, so two independent runs of solutions do better side by side,
one of them in the `background`.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar, TypeVarTuple

from housingcli.runtime.process import usable_cores

R = TypeVar("R")
Arguments = TypeVarTuple("Arguments")
Run = Callable[..., None]

MOST_THREADS = 8
_BACKLOG = 3
"""The most background jobs that may be waiting or running. Each can hold a large solution."""
_compiled: set[Callable[..., None]] = set()


class Background:
    """Does jobs in order on a second thread, or at once if it has none."""

    def __init__(self, pool: ThreadPoolExecutor | None = None, threads: int = 1) -> None:
        self._pool, self.threads = pool, threads
        self._jobs: list[Future[Any]] = []
        self._is_awaited = self.is_abandoned = False

    @property
    def are_both_busy(self) -> bool:
        return bool(self._jobs) and not (self._is_awaited or self._jobs[-1].done())

    def _await(self, job: Future[Any]) -> None:
        self._is_awaited = True
        wait([job])
        self._is_awaited = False

    def begin(self, work: Callable[[*Arguments], R], *arguments: *Arguments) -> Callable[[], R]:
        """Start a job, and return a function that waits for its result."""
        if self._pool is None:
            found = work(*arguments)
            return lambda: found
        if len(self._jobs) >= _BACKLOG:
            self._await(self._jobs[-_BACKLOG])
        job = self._pool.submit(copy_context().run, lambda: work(*arguments))
        self._jobs.append(job)

        def result() -> R:
            self._await(job)
            return job.result()

        return result


_background: ContextVar[Background | None] = ContextVar("background", default=None)


def _allowed() -> int:
    import numba

    return min(int(numba.get_num_threads()), usable_cores(), MOST_THREADS)


@contextmanager
def background() -> Iterator[Background]:
    """Open a background thread. While both threads have work, each one's teams are half the
    size."""
    if (threads := _allowed()) == 1 or _background.get():
        yield Background()
        return
    with ThreadPoolExecutor(1) as pool:
        token = _background.set(side := Background(pool, threads))
        try:
            yield side
        finally:
            side.is_abandoned = True  # so that an error or Ctrl-C need not wait for its jobs
            _background.reset(token)


def alone(work: Callable[..., None], *arguments: object) -> None:
    """Run a team's work on the calling thread alone."""
    work(0, 1, *arguments)


@contextmanager
def team() -> Iterator[Run]:
    """Gives `run(work, *arguments)`: each thread calls `work(member, members, *arguments)`."""
    side = _background.get() or Background(threads=_allowed())
    with ThreadPoolExecutor(side.threads) as pool:

        def run(work: Callable[..., None], *arguments: object) -> None:
            if side.is_abandoned:
                raise CancelledError
            members = side.threads // 2 if side.are_both_busy else side.threads
            # A kernel's first call stays on this thread, where the notice of compiling is heard.
            own = 1 if work in _compiled else members
            others = [pool.submit(work, k, members, *arguments) for k in range(own, members)]
            for member in range(own):
                work(member, members, *arguments)
            _compiled.add(work)
            for other in others:
                other.result()

        yield run


def together(work: Callable[..., None], *arguments: object) -> None:
    """Run one long step on a team that is made for it."""
    with team() as run:
        run(work, *arguments)
