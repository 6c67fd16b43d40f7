"""`@kernel`: numba compilation with a cache that is safe to share.

numba's own cache needs a writable install, and lets simultaneous first runs race. Here the code is
kept where `cache` says, and a file lock lets one process compile while the others wait and then
load its work.
"""

import inspect
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import event

from housingcli import progress
from housingcli.numerics.cache import cache_folder, discard_damaged, seal

F = TypeVar("F", bound=Callable[..., Any])

_thread_lock = threading.RLock()
_compiling = False


@cache
def _announce() -> None:
    progress.notice("Compiling the solver. This happens once; later runs start at once.")


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _announce()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def _sole_compiler(folder: Path | None) -> Iterator[None]:
    """Hold the cache's lock. A kernel that another calls compiles under the caller's lock."""
    global _compiling
    with _thread_lock, ExitStack() as stack:
        outermost = not _compiling
        if outermost:
            stack.enter_context(event.install_listener("numba:compile", _Announcer()))
            if folder is not None and sys.platform != "win32":
                import fcntl

                with suppress(OSError):  # some network file systems have no locks
                    lock = stack.enter_context((folder.parent / "lock").open("a"))
                    fcntl.flock(lock, fcntl.LOCK_EX)
        _compiling = True
        try:
            yield
        finally:
            _compiling = not outermost


def _compile(function: F, options: dict[str, Any]) -> F:
    if numba.config.DISABLE_JIT:
        return function
    folder = cache_folder(function.__module__, Path(inspect.getfile(function)), numba.__version__)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # read once, when the function is decorated
    try:
        settings = {"cache": folder is not None, "error_model": "numpy", "nogil": True, **options}
        dispatcher = numba.njit(**settings)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    load_or_compile = dispatcher.compile

    def compile_alone(signature: object) -> object:
        with _thread_lock:
            if not _compiling:
                dispatcher.targetctx.refresh()  # slow the first time, so not under the file lock
        with _sole_compiler(folder):
            if folder is None:
                return load_or_compile(signature)
            discard_damaged(folder, function.__name__)
            try:
                compiled = load_or_compile(signature)
            except OSError:  # a full disk: the code is compiled, and only its copy is lost
                return load_or_compile(signature)
            seal(folder, function.__name__)
            return compiled

    dispatcher.compile = compile_alone
    return cast(F, dispatcher)


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(**options: Any) -> Callable[[F], F]: ...
def kernel(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """Compile on first call and cache. Options go to `numba.njit`, such as `parallel=True`."""
    if function is None:
        return lambda later: _compile(later, options)
    return _compile(function, options)


# For code that allocates nothing, and so need not count references to its arrays.
lean = kernel(_nrt=False, fastmath={"contract", "arcp"})
inlined = kernel(_nrt=False, fastmath={"contract", "arcp"}, forceinline=True)
# The same, for code that only other kernels call: a way in from Python is slow to compile. Only
# the last may fuse a product and a sum, so the others round alike wherever they are inlined.
_INNER: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "cache": False}
inner_loop = kernel(_nrt=False, **_INNER)
inner = kernel(_nrt=False, forceinline=True, **_INNER)
inner_fused = kernel(_nrt=False, fastmath={"contract"}, forceinline=True, **_INNER)
