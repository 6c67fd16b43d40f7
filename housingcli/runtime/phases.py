"""Shares a long run of short phases among threads, without leaving compiled code between them.

A `team` would put its threads to sleep after each phase, and on a virtual machine waking them can
cost more than the phase. Here each thread claims the next task when it is free:

    while True:
        task = claim(counters, width, phases)
        if task < 0:
            return task
        ...  # task % width of phase task // width
        finish(counters)

A thread that is kept waiting returns and sleeps, so that a busy machine can run the one it awaits.
"""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from housingcli.runtime.jit import inner_loop
from housingcli.runtime.threads import Run, together

Counters = NDArray[np.int64]
"""What the threads share: the tasks claimed, the tasks finished, and whether one has failed."""
_CLAIMED, _FINISHED, _FAILED = range(3)
_ALL_CLAIMED, _KEPT_WAITING = -1, -2
_POLLS = 100_000
"""How often a waiting thread polls for a task before it sleeps: a millisecond or two in all."""
_SLEEP_SECONDS = 1e-4
_uncompiled = threading.Lock()


def _swap(counters: Counters, place: int, expected: int, new: int) -> int:
    """Read a counter and, in the same atomic step, replace it if it has the expected value."""
    with _uncompiled:
        found = int(counters[place])
        counters[place] = new if found == expected else found
    return found


@intrinsic  # type: ignore[untyped-decorator]
def _atomic_swap(_: Any, counters: Any, place: Any, expected: Any, new: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries = context.make_array(counters)(context, builder, arguments[0]).data
        outcome = builder.cmpxchg(builder.gep(entries, arguments[1:2]), *arguments[2:], "seq_cst")
        return builder.extract_value(outcome, 0)

    return counters.dtype(counters, *[counters.dtype] * 3), emit


@overload(_swap)
def _compiled_swap(counters, place, expected, new):  # type: ignore[no-untyped-def]
    return lambda counters, place, expected, new: _atomic_swap(counters, place, expected, new)


@inner_loop
def claim(counters: Counters, width: int, phases: int) -> int:
    """The number of the next task, once all `width` tasks of the phase before are finished. It is
    negative if the thread should return."""
    for _ in range(_POLLS):
        task = _swap(counters, _CLAIMED, 0, 0)
        if task >= width * phases:
            return _ALL_CLAIMED
        is_ready = _swap(counters, _FINISHED, 0, 0) >= task - task % width
        if is_ready and _swap(counters, _CLAIMED, task, task + 1) == task:
            return task
    return _KEPT_WAITING


@inner_loop
def finish(counters: Counters) -> None:
    expected, found = -1, 0
    while found != expected:
        expected, found = found, _swap(counters, _FINISHED, found, found + 1)


@cache
def _as_member(work: Callable[..., int]) -> Callable[..., None]:
    def take_part(member: int, members: int, counters: Counters, *arguments: object) -> None:
        try:
            while work(counters, *arguments) == _KEPT_WAITING and not counters[_FAILED]:
                time.sleep(_SLEEP_SECONDS)
        except BaseException:
            counters[_FAILED] = 1  # The task will never finish, so nobody may wait for it.
            raise

    return take_part


def run_in_phases(work: Callable[..., int], *arguments: object, run: Run = together) -> None:
    """Have each thread call `work(counters, *arguments)`, a kernel like the one shown above."""
    run(_as_member(work), np.zeros(3, np.int64), *arguments)
