"""Mapping a function over items on a Dask cluster. Data travels with the work, not by file."""

import logging
import pickle
import platform
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar

from housingcli.errors import InputError, SolverError
from housingcli.runtime import progress
from housingcli.version import loaded_code_hash, was_replaced

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 4
WORKER_SECONDS = 30
# Thread limits and numba's thread pool belong to the process, so its tasks take turns.
_one_at_a_time = threading.Lock()


@lru_cache(maxsize=1)
def _unpickled(function: bytes) -> Any:
    return pickle.loads(function)


def _work(function: bytes, item: bytes) -> Any:
    with _one_at_a_time:
        result = _unpickled(function)(pickle.loads(item))
    if was_replaced():
        raise InputError("housing was reinstalled on a worker during the run. Restart the workers.")
    return result


def _answers(client: Any, question: Callable[[], object], workers: list[str]) -> dict[str, object]:
    """The function travels by name: bytecode would crash a worker on another Python."""
    answers = client.run(question, workers=workers, on_error="return")
    return {worker: said for worker, said in answers.items() if not isinstance(said, OSError)}


def _require_same_code(client: Any, workers: list[str]) -> None:
    own = platform.python_version()
    for worker, python in _answers(client, platform.python_version, workers).items():
        if isinstance(python, str) and python.split(".")[:2] != own.split(".")[:2]:
            raise InputError(
                f"The worker {worker} runs Python {python}, and this is Python {own}. Dask needs "
                "the same version on every machine."
            )
    own_code = loaded_code_hash()
    if own_code is None:
        raise InputError("housing was reinstalled after this process loaded it. Restart Python.")
    for worker, code in _answers(client, loaded_code_hash, workers).items():
        if code is None:
            raise InputError(
                f"housing was reinstalled after the worker {worker} loaded it. Restart the worker."
            )
        if code != own_code:
            state = "is not installed" if isinstance(code, ImportError) else "is another version"
            raise InputError(
                f"housing {state} on the worker {worker}. Install this one there, and restart the "
                "worker."
            )


def _check_workers(client: Any, checked: set[str], address: str) -> int:
    """The number of workers, once there is one and all have this very code."""
    deadline = time.monotonic() + WORKER_SECONDS
    if not client.nthreads():
        progress.notice(f"Waiting up to {WORKER_SECONDS} seconds for a worker to join {address}.")
    while not (workers := set(client.nthreads())):
        if time.monotonic() > deadline:
            advice = "Those that it had have died; see their logs." if checked else "Start some."
            raise SolverError(f"The scheduler at {address} has no workers. {advice}")
        time.sleep(0.2)
    if new := sorted(workers - checked):
        _require_same_code(client, new)
        checked |= workers
    return len(workers)


def _silence_dask() -> None:
    """Dask logs tracebacks for failures that we report ourselves. Several of its loggers have a
    level of their own, so it is not enough to set that of their parent."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado"):
            logging.getLogger(name).setLevel(logging.CRITICAL)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs the extra 'cluster'. Install it from the project's folder: "
            'pip install ".[cluster]"'
        ) from None
    _silence_dask()
    try:
        if not address.strip():  # Dask would start a cluster of its own, on every interface
            raise ValueError("no address")
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, AssertionError, RuntimeError):
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there. An address looks like "
            "tcp://127.0.0.1:8786."
        ) from None


def map_on_cluster(function: Callable[[T], R], items: Iterator[T], address: str) -> Iterator[R]:
    client = _connect(address)
    import distributed

    checked: set[str] = set()
    running: set[Any] = set()
    try:
        # As a task, not scattered data: the scheduler can make it again if its worker dies.
        shared = client.submit(bytes, pickle.dumps(function), pure=False)
        while True:
            room = 2 * _check_workers(client, checked, address) - len(running)
            for item in islice(items, max(room, 0)):
                running.add(client.submit(_work, shared, pickle.dumps(item), pure=False))
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                distributed.wait(running, timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                # A result dies with its worker; the scheduler then computes it again.
                with suppress(TimeoutError):
                    result = future.result(timeout=5)
                    running.remove(future)
                    yield result
    except (OSError, CancelledError, distributed.KilledWorker) as error:
        raise SolverError(
            f"The cluster at {address} failed ({type(error).__name__}). Check that its scheduler "
            "and workers are still running."
        ) from None
    finally:
        with suppress(Exception):
            client.close(timeout=2)
