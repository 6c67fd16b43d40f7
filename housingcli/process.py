"""Settings for a process that is ours alone: the program, or one of its workers."""

import atexit
import gc

# macOS's Accelerate takes no limit once it is loaded, so only its variable can hold it.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def collect_garbage_rarely() -> None:
    """Imports make many lasting objects, and scanning them would take a fifth of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
