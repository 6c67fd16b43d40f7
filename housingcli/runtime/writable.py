"""Finding out whether a folder can be written to."""

import os
from pathlib import Path


def require_writable(folder: Path) -> None:
    """Raise the system's `OSError` if no file can be created in the folder.

    `tempfile` cannot serve here: on Windows it takes a refusal for a clash of names, and tries
    other names without end.
    """
    probe = folder / f".housing-probe-{os.urandom(8).hex()}"
    # Windows then removes the file as it is closed, even if a virus scanner has opened it.
    self_deleting = getattr(os, "O_TEMPORARY", 0)
    os.close(os.open(probe, os.O_WRONLY | os.O_CREAT | os.O_EXCL | self_deleting, 0o600))
    if not self_deleting:
        probe.unlink(missing_ok=True)
