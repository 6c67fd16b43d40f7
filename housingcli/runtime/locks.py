"""One process at a time in a folder. The system frees the lock when its holder dies."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from housingcli.runtime.writable import require_writable

LOCK_FILE = ".housing.lock"


def _lock_the_folder_itself(folder: Path, stack: ExitStack) -> None:
    """Lock the folder with no lock file, which also spares every run the import of `filelock`."""
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    stack.callback(os.close, handle)
    fcntl.flock(handle, fcntl.LOCK_EX)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            _lock_the_folder_itself(folder, stack)
        except (ImportError, OSError):  # Windows and NFS lock only files
            from filelock import FileLock

            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                # On Windows, `filelock` takes a folder that it may not write to for a held lock.
                require_writable(folder)
                stack.enter_context(FileLock(folder / LOCK_FILE))
        yield
