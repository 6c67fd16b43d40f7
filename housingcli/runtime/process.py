"""The cores that a process may use, and the settings of the program and its workers."""

import atexit
import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

# macOS's Accelerate takes no limit once it is loaded, so only its variable can hold it.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MALLOC_OPTIONS = {-1: 128, -2: 64, -3: 32}
"""The megabytes for glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, by their codes."""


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


def _cpu_quotas(mount: Path, memberships: Path) -> Iterator[float]:
    """The limits, in cores, that Linux sets on this process's control groups and their parents."""
    groups = {Path()}
    with suppress(OSError):
        for line in memberships.read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups |= {group, *group.parents}
    for group in groups:
        first_version = [
            mount / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")
        ]
        for files in ([mount / group / "cpu.max"], first_version):
            with suppress(OSError, ValueError):  # With no limit, the quota is "max" or -1.
                quota, period = (int(word) for file in files for word in file.read_text().split())
                if quota > 0:
                    yield quota / period


@cache
def usable_cores(
    mount: Path = Path("/sys/fs/cgroup"), memberships: Path = Path("/proc/self/cgroup")
) -> int:
    """The cores that this process may run on, or fewer if its container has a CPU quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([cores, *map(math.ceil, _cpu_quotas(mount, memberships))])
