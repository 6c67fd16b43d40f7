"""`@kernel`: numba compilation with a cache that is safe to share.

numba's own cache needs a writable install, and lets simultaneous first runs race. Here the code is
kept where `cache` says, and a file lock lets one process compile while the others wait and then
load its work. That leans on numba's internals. Each is looked for before it is used, and a numba
that lacks one gets the plain `njit` in that respect: slower, with the same results.
"""

import inspect
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba

from housingcli.runtime import progress
from housingcli.runtime.cache import cache_folder, discard_damaged, seal
from housingcli.runtime.locks import locked

F = TypeVar("F", bound=Callable[..., Any])

_PRIVATE_OPTIONS = ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper", "forceinline")
_thread_lock = threading.RLock()
_compiling = False


@cache
def _announcer() -> Any:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            progress.notice_once(progress.COMPILING)

        def on_end(self, _: object) -> None:
            pass

    return lambda: event.install_listener("numba:compile", Announcer())


@cache
def _is_accepted(option: str) -> bool:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return option not in _PRIVATE_OPTIONS
    return option not in _PRIVATE_OPTIONS or hasattr(CPUTargetOptions, option)


@contextmanager
def _sole_compiler(folder: Path | None) -> Iterator[None]:
    """Hold the cache's lock. A kernel that another calls compiles under the caller's lock."""
    global _compiling
    with _thread_lock, ExitStack() as stack:
        outermost = not _compiling
        if outermost:
            with suppress(ImportError, AttributeError, TypeError, ValueError):
                stack.enter_context(_announcer()())
            if folder is not None:
                stack.enter_context(locked(folder.parent))
        _compiling = True
        try:
            yield
        finally:
            _compiling = not outermost


def _dispatcher(function: F, options: dict[str, Any], folder: Path | None) -> Any:
    settings = {"cache": folder is not None, "error_model": "numpy", "nogil": True, **options}
    settings["no_cfunc_wrapper"] = True  # No kernel is called from C.
    settings = {option: value for option, value in settings.items() if _is_accepted(option)}
    if not hasattr(numba.config, "CACHE_DIR"):  # in numba's own folder, code could go stale
        return numba.njit(**settings | {"cache": False})(function)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # read once, when the function is decorated
    try:
        return numba.njit(**settings)(function)
    finally:
        numba.config.CACHE_DIR = users_folder


def _load_lightly(dispatcher: Any) -> None:
    """numba imports its whole compiler before it looks in the cache, which takes longer than most
    solutions. Loading needs only its runtime, and the compiler prepares itself if it is called."""
    with suppress(ImportError, AttributeError):
        from numba.core.runtime import rtsys

        entries, start_runtime = dispatcher._cache, rtsys.initialize
        load, guard = entries._load_overload, entries._guard_against_spurious_io_errors

        load_in_full = entries.load_overload

        def load_overload(*arguments: object, **more: object) -> object:
            try:
                _, context = arguments
                start_runtime(context)
                with guard():
                    return load(*arguments, **more)
            except (TypeError, ValueError, AttributeError):  # numba has changed these functions.
                return load_in_full(*arguments, **more)

        entries.load_overload = load_overload


@cache
def _uncompiled_when_called(dispatcher_class: type) -> type:
    """A kind of dispatcher that runs the plain Python function when Python calls it."""

    def call(dispatcher: Any, *arguments: object, **more: object) -> object:
        return dispatcher.py_func(*arguments, **more)

    return type(dispatcher_class.__name__, (dispatcher_class,), {"__call__": call})


def _callable_dispatcher(function: F, options: dict[str, Any], folder: Path | None) -> Any:
    """A dispatcher that Python may call, even if its compiled code has no way in from Python."""
    dispatcher = _dispatcher(function, options, folder)
    if not options.get("no_cpython_wrapper"):
        return dispatcher
    with suppress(TypeError):
        if hasattr(dispatcher, "py_func"):
            dispatcher.__class__ = _uncompiled_when_called(dispatcher.__class__)
            return dispatcher
    return _dispatcher(function, options | {"no_cpython_wrapper": False}, folder)


def _compile(function: F, options: dict[str, Any]) -> F:
    if getattr(numba.config, "DISABLE_JIT", False):
        return function
    folder = cache_folder(function.__module__, Path(inspect.getfile(function)), numba.__version__)
    dispatcher = _callable_dispatcher(function, options, folder)
    _load_lightly(dispatcher)
    load_or_compile: Any = getattr(dispatcher, "compile", None)

    def compile_alone(*signature: object, **more: object) -> object:
        with _sole_compiler(folder):
            if folder is None:
                return load_or_compile(*signature, **more)
            discard_damaged(folder, function.__name__)
            try:
                compiled = load_or_compile(*signature, **more)
            except OSError:  # a full disk: the code is compiled, and only its copy is lost
                return load_or_compile(*signature, **more)
            seal(folder, function.__name__)
            return compiled

    if load_or_compile is not None:
        with suppress(AttributeError):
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


# Code that allocates nothing need not count references to its arrays, and compiles sooner. The
# first two may fuse a product and a sum, and divide by multiplying. The third rounds as written.
no_alloc = kernel(_nrt=False, fastmath={"contract", "arcp"})
inlined = kernel(_nrt=False, fastmath={"contract", "arcp"}, forceinline=True)
no_alloc_exact = kernel(_nrt=False, fastmath=False)

# The rest are for code that only other kernels call, since a way in from Python is slow to compile.
# A call from Python runs the function uncompiled. Each states how it rounds, because numba would
# otherwise take that from whichever caller it compiled first.
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "cache": False}
inner_loop = kernel(fastmath=False, **_INNER)
inner = kernel(fastmath=False, forceinline=True, **_INNER)
# numba compiles a function again inside each one above it, so a short function that calls long ones
# is better copied into its caller before it is compiled. To copy a long one is slower.
spliced = kernel(inline="always", **_INNER)


def inner_relaxed(*fastmath: str) -> Callable[[F], F]:
    """`inner`, with the freedom in rounding that these flags of LLVM give, such as "contract"."""
    return kernel(fastmath=set(fastmath), forceinline=True, **_INNER)
