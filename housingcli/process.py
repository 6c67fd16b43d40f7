"""Settings for a process that is ours alone: the program, or one of its workers."""

import atexit
import gc
import sys
from contextlib import suppress

# macOS's Accelerate takes no limit once it is loaded, so only its variable can hold it.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MALLOC_OPTIONS = {-1: 128, -2: 64, -3: 32}
"""M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD."""


def collect_garbage_rarely() -> None:
    """Imports make many lasting objects, and scanning them would take a fifth of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def keep_freed_memory() -> None:
    """A solver frees large arrays and at once asks for the like. glibc would return them to the
    system each time, and faulting them in again would take a tenth of the run."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            for option, megabytes in _MALLOC_OPTIONS.items():
                ctypes.CDLL(None).mallopt(option, megabytes << 20)
