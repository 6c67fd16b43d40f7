"""The version, and a hash that tells apart two installs of one version."""

import os
from collections.abc import Iterator

__version__ = "0.3.0"

_PACKAGE = os.path.dirname(__file__)
_NOT_CODE = ("__pycache__", "configs")


def _source_files(folder: str = _PACKAGE) -> Iterator["os.DirEntry[str]"]:
    """The code, and the presets and records that it reads."""
    with os.scandir(folder) as entries:
        for entry in sorted(entries, key=lambda entry: entry.name):
            if entry.name.endswith((".py", ".yaml", ".json")):
                yield entry
            elif entry.name not in _NOT_CODE and entry.is_dir():
                yield from _source_files(entry.path)


def _file_stamps() -> list[tuple[str, int, int]]:
    """The name, size and time of each source file, which are far quicker to get than a hash."""
    try:
        return [(f.path, f.stat().st_size, f.stat().st_mtime_ns) for f in _source_files()]
    except OSError:  # The package is being replaced at this moment.
        return []


_STAMPS_WHEN_LOADED = _file_stamps()


def was_replaced() -> bool:
    """Whether the installed files have changed since this process began to load them."""
    return _file_stamps() != _STAMPS_WHEN_LOADED


def loaded_code_hash() -> str | None:
    """A hash of the code that this process runs, or None if it was replaced on disk since.

    Modules load on first use, so a process that lives through an upgrade may run a mixture of old
    and new code, which no hash describes.
    """
    import hashlib

    digest = hashlib.sha256()
    for entry in _source_files():
        with open(entry.path, "rb") as file:
            digest.update(file.read().replace(b"\r\n", b"\n"))
    return None if was_replaced() else digest.hexdigest()
