"""Where compiled code is kept, and when it can be trusted.

numba's own cache notices an edit only in the function's own file. Here a kernel's folder is named
by a hash of every source file that its module imports, directly or not, and each cached file has a
checksum beside it.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from housingcli.runtime.writable import require_writable

_IMPORT = re.compile(
    rb"^[ \t]*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE
)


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


def _first_writable(*inside: str) -> Path | None:
    for base in (_user_folder, _private_temp_folder):
        with suppress(OSError, RuntimeError):
            folder = base().joinpath(*inside)
            folder.mkdir(parents=True, exist_ok=True)
            require_writable(folder)
            return folder
    return None


def _file_of(root: Path, module: str) -> Path | None:
    base = root.joinpath(*module.split("."))
    return next(
        (path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None
    )


@cache
def _source(root: Path, module: str) -> tuple[bytes, frozenset[str]]:
    """A module's text, and the modules of its own package that it takes names from."""
    path, package = _file_of(root, module), module.partition(".")[0]
    text, imported = path.read_bytes() if path else b"", set()
    for origin, names, whole in _IMPORT.findall(text):
        parent = (origin or whole).decode()
        if parent.partition(".")[0] == package:
            is_package = root.joinpath(*parent.split(".")).is_dir()
            children = [f"{parent}.{name}" for name in re.findall(r"\w+", names.decode())]
            imported |= {
                child if is_package and _file_of(root, child) else parent for child in children
            } or {parent}
    return text, frozenset(imported)


def reachable_modules(root: Path, module: str) -> list[str]:
    found, waiting = set(), {module}
    while waiting:
        found.add(current := waiting.pop())
        waiting |= _source(root, current)[1] - found
    return sorted(found)


@cache
def cache_folder(module: str, file: Path, compiler: str) -> Path | None:
    """The folder for the kernels of `module`, or None if no place is writable. All of one model's
    folders share a parent."""
    parts = module.split(".")
    root = file.parents[len(parts) - (file.stem != "__init__")]
    digest = hashlib.sha256(compiler.encode())
    for name in reachable_modules(root, module):
        digest.update(hashlib.sha256(_source(root, name)[0]).digest())
    family = parts[2] if parts[1:2] == ["models"] else "shared"
    return _first_writable(family, f"{parts[-1]}-{digest.hexdigest()[:16]}")


def cache_root() -> Path | None:
    """The folder that holds all compiled code, or None if no place is writable."""
    return _first_writable()


def _unsealed(folder: Path, function: str) -> Iterator[tuple[Path, bytes]]:
    """The function's files that differ from their checksums, each with its present one."""
    for path in folder.glob(f"*/*.{function}-*.nb[ic]"):
        checksum, recorded = hashlib.sha256(path.read_bytes()).digest(), None
        with suppress(OSError):
            recorded = Path(f"{path}.sha256").read_bytes()
        if checksum != recorded:
            yield path, checksum


def discard_damaged(folder: Path, function: str) -> None:
    """Loading damaged machine code can crash the process, so it is checked beforehand."""
    with suppress(OSError):
        for path, _ in _unsealed(folder, function):
            path.unlink()


def seal(folder: Path, function: str) -> None:
    with suppress(OSError):
        for path, checksum in _unsealed(folder, function):
            Path(f"{path}.sha256").write_bytes(checksum)
