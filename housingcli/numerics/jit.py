"""`@kernel`: numba compilation with a cache that is safe to share.

numba's own cache notices an edit only in the function's own file, needs a writable install, and
lets simultaneous first runs race. Here the cache lives in the user's cache folder under a hash of
every kernel file that the function can call, and a file lock lets one process compile while the
others wait and then load its work. Constants that a kernel reads belong in a file with kernels,
or an edit to them goes unnoticed.
"""

import hashlib
import inspect
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import event

from housingcli import progress

F = TypeVar("F", bound=Callable[..., Any])

_thread_lock = threading.RLock()
_compiling = False


def _private_temp_folder() -> Path:
    """Cached code is executed, so a folder in the shared temp area must be ours alone."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir()) / "housingcli"
    folder = Path(tempfile.gettempdir()) / f"housingcli-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder


def _user_folder() -> Path:
    if chosen := os.environ.get("HOUSING_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(base) if base else Path.home() / ".cache") / "housingcli"


@cache
def _cache_folder(package: Path) -> Path | None:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if b"@kernel" in source:
            digest.update(source)
    for root in (_user_folder, _private_temp_folder):
        with suppress(OSError, RuntimeError):
            folder = root() / f"{package.name}-{digest.hexdigest()[:16]}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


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
                    fcntl.flock(stack.enter_context((folder / "lock").open("a")), fcntl.LOCK_EX)
        _compiling = True
        try:
            yield
        finally:
            _compiling = not outermost


def _compile(function: F, options: dict[str, Any]) -> F:
    if numba.config.DISABLE_JIT:
        return function
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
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
            try:
                return load_or_compile(signature)
            except OSError:  # a full disk: the code is compiled, and only its copy is lost
                return load_or_compile(signature)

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
