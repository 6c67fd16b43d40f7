"""Settings for a process that is ours alone: the program, or one of its workers."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """Imports make many lasting objects, and scanning them would take a fifth of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
