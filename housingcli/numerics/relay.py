"""Shares a long run of short phases among threads, without leaving compiled code between them.

A `team` would put its threads to sleep after each phase, and on a virtual machine waking them can
cost more than the phase. Here each thread claims the next task when it is free:

    while True:
        task = claim(board, width, phases)
        if task < 0:
            return task
        ...  # task % width of phase task // width
        finish(board)

A thread that is kept waiting returns and rests, so that a busy machine can run the one it awaits.
"""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba.extending import intrinsic, overload

from housingcli.numerics import IntArray
from housingcli.numerics.jit import inner_loop
from housingcli.numerics.threads import Run, together

_CLAIMED, _FINISHED = range(2)
_ALL_CLAIMED, _KEPT_WAITING = -1, -2
_LOOKS = 100_000
"""At the board before a rest. They take a millisecond or two."""
_REST_SECONDS = 1e-4
_uncompiled = threading.Lock()


def _swap(board: IntArray, place: int, expected: int, new: int) -> int:
    """In one step: read an entry, and replace it if it is as expected."""
    with _uncompiled:
        found = int(board[place])
        board[place] = new if found == expected else found
    return found


@intrinsic  # type: ignore[untyped-decorator]
def _atomic_swap(_: Any, board: Any, place: Any, expected: Any, new: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries = context.make_array(board)(context, builder, arguments[0]).data
        outcome = builder.cmpxchg(builder.gep(entries, arguments[1:2]), *arguments[2:], "seq_cst")
        return builder.extract_value(outcome, 0)

    return board.dtype(board, *[board.dtype] * 3), emit


@overload(_swap)
def _compiled_swap(board, place, expected, new):  # type: ignore[no-untyped-def]
    return lambda board, place, expected, new: _atomic_swap(board, place, expected, new)


@inner_loop
def claim(board: IntArray, width: int, phases: int) -> int:
    """The next task, once the `width` of the phase before are finished. Negative if none."""
    for _ in range(_LOOKS):
        task = _swap(board, _CLAIMED, 0, 0)
        if task >= width * phases:
            return _ALL_CLAIMED
        is_ready = _swap(board, _FINISHED, 0, 0) >= task - task % width
        if is_ready and _swap(board, _CLAIMED, task, task + 1) == task:
            return task
    return _KEPT_WAITING


@inner_loop
def finish(board: IntArray) -> None:
    expected, found = -1, 0
    while found != expected:
        expected, found = found, _swap(board, _FINISHED, found, found + 1)


@cache
def _as_member(work: Callable[..., int]) -> Callable[..., None]:
    def take_part(member: int, members: int, *arguments: object) -> None:
        while work(*arguments) == _KEPT_WAITING:
            time.sleep(_REST_SECONDS)

    return take_part


def relay(work: Callable[..., int], *arguments: object, run: Run = together) -> None:
    """Each thread calls `work(board, *arguments)`, a kernel like that above."""
    run(_as_member(work), np.zeros(2, np.int64), *arguments)
