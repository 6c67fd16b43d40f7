"""Shares the work of a kernel among as many threads as numba may use.

For many short parallel steps. Unlike `prange`, these threads sleep while they wait, so they do
not slow to a crawl on a busy machine, and they add nothing to the time of compilation.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numba

Run = Callable[..., None]

_MOST_THREADS = 8
_compiled: set[Callable[..., None]] = set()


def alone(work: Callable[..., None], *arguments: object) -> None:
    """A team of one."""
    work(0, 1, *arguments)


@contextmanager
def team() -> Iterator[Run]:
    """Gives `run(work, *arguments)`: each thread calls `work(member, members, *arguments)`."""
    members = min(numba.get_num_threads(), _MOST_THREADS)
    with ThreadPoolExecutor(members) as pool:

        def run(work: Callable[..., None], *arguments: object) -> None:
            # A kernel's first call stays on this thread, where the notice of compiling is heard.
            own = 1 if work in _compiled else members
            others = [pool.submit(work, k, members, *arguments) for k in range(own, members)]
            for member in range(own):
                work(member, members, *arguments)
            _compiled.add(work)
            for other in others:
                other.result()

        yield run
