"""Putting files into a folder so that it never mixes two runs, and nothing of the user's is lost.

New files are written and synced in a hidden folder. Then every old file is moved out, the summary
first, and only then every new one in, the summary last. Whenever the process dies, the files in
sight are of one run, and they are complete if the summary is among them. The next writer undoes a
half-made swap.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from housingcli import progress
from housingcli.errors import InputError
from housingcli.locks import locked
from housingcli.results.formats import to_json

SUMMARY, WORK, _SPEC = "summary.json", ".housing-unfinished", "calibrated.yaml"
_RESULT_SUFFIXES = (".csv", ".tex", ".png", ".pdf", ".yaml")
Contents = Mapping[str, str | bytes]


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write_synced(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _sync(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _undo(folder: Path) -> None:
    """Take back a swap that did not finish, and clear away its hidden folder."""
    work = folder / WORK
    if work.is_symlink() or not work.is_dir():
        return
    plan = {}
    with suppress(OSError, ValueError):  # with no plan, nothing was moved yet
        plan = json.loads((work / "plan").read_bytes())
    if any((work / "new").glob("*")):
        for name, checksum in plan.items():
            path = folder / Path(name).name
            has_arrived = path.is_file() and not (work / "new" / path.name).exists()
            if has_arrived and _checksum(path.read_bytes()) == checksum:
                os.replace(path, work / "new" / path.name)
        for path in sorted((work / "old").glob("*"), key=lambda path: path.name == SUMMARY):
            if not os.path.lexists(folder / path.name):
                os.replace(path, folder / path.name)
    (work / "plan").unlink(missing_ok=True)
    shutil.rmtree(work / "old", ignore_errors=True)
    shutil.rmtree(work, ignore_errors=True)


def _require_free(paths: Iterable[Path]) -> None:
    for path in paths:
        if path.is_dir():
            raise InputError(f"Cannot write {path}: a folder has that name.")
        try:
            if path.exists():
                os.replace(path, path)  # fails on Windows while another program holds the file
        except PermissionError:
            raise InputError(
                f"Cannot replace {path}. If it is open in another program, such as Excel, close "
                "it; or choose another place with --out. Nothing was changed."
            ) from None


def _swap(folder: Path, contents: Mapping[str, bytes], leaving: Collection[str]) -> None:
    work = folder / WORK
    try:
        for part in ("new", "old"):
            (work / part).mkdir(parents=True)
        for name, content in contents.items():
            _write_synced(work / "new" / name, content)
        plan = {name: _checksum(content) for name, content in contents.items()}
        _write_synced(work / "plan", json.dumps(plan).encode())
        for name in sorted(leaving, key=lambda name: name != SUMMARY):
            os.replace(folder / name, work / "old" / name)
        for name in contents:
            os.replace(work / "new" / name, folder / name)
        _sync(folder)
    finally:
        _undo(folder)


@contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            _undo(folder)
            yield
    except OSError as error:
        state = "Earlier results are as they were"
        if os.path.isdir(folder / WORK / "old"):
            state = f"Earlier results are in {folder / WORK / 'old'}, until a run puts them back"
        advice = "close any program that has a file open there, or " * (error.filename2 is not None)
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. {state}; {advice}choose another "
            "place with --out."
        ) from None


def write_files(folder: Path, contents: Contents) -> list[Path]:
    """Files that stand alone, such as a spec or a report. Each is replaced whole or not at all."""
    for name, content in contents.items():
        target = folder / name
        with _sole_writer(target.parent):
            _require_free([target])
            staged = target.parent / WORK / target.name
            try:
                staged.parent.mkdir()
                _write_synced(staged, _encoded(content))
                os.replace(staged, target)
            finally:
                _undo(target.parent)
    return [folder / name for name in contents]


def _unlisted_run(folder: Path, summary: Mapping[str, Any]) -> Iterator[str]:
    """The files of a summary from before summaries listed them."""
    yield from (f"{name}.csv" for name in summary["tables"])
    yield from [_SPEC] * (summary["command"] == "calibrate")
    for path in folder.glob("*.tex"):
        if path.stem in summary["tables"] and path.read_bytes().startswith(b"% Needs \\use"):
            yield path.name
    for path in folder.glob("*.pdf"):  # ours are undated, and come in pairs
        content = path.read_bytes() if path.with_suffix(".png").is_file() else b""
        if b"(Matplotlib" in content and b"/CreationDate" not in content:
            yield from (path.name, f"{path.stem}.png")


def _earlier_run(folder: Path) -> dict[str, str | None] | None:
    """Its files that are still there, with any checksums. None if its summary is unreadable."""
    if not (folder / SUMMARY).is_file():
        return {}
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        summary["provenance"]["version"]
        files = dict(
            summary["files"]
            if "files" in summary
            else dict.fromkeys(_unlisted_run(folder, summary))
        )
        return {
            name: checksum
            for name, checksum in (files | {SUMMARY: None}).items()
            if Path(name).name == name and (folder / name).is_file()
        }
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def _leftovers(folder: Path, listed: Collection[str]) -> list[str]:
    """Files that may be from runs before summaries listed them, which shared folders freely."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        found = {path.name for path in folder.iterdir() if path.suffix in _RESULT_SUFFIXES}
        if "files" in summary:
            found &= set(summary.get("leftovers", ()))
        return sorted(found - set(listed))
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return []


def _spare_name(path: Path) -> str:
    names = (f"{path.stem}.edited{n if n > 1 else ''}{path.suffix}" for n in count(1))
    return next(name for name in names if not os.path.lexists(path.with_name(name)))


def write_run(
    folder: Path, contents: Contents, summary: Mapping[str, Any], inputs: Collection[Path] = ()
) -> dict[str, Any]:
    """Replace the folder's run by this one, and give its summary, which now lists its files.

    A calibrated spec stays, as a part of this run, since later commands may read it. So does any
    other file of the earlier run that is among this run's `inputs`.
    """
    new = {name: _encoded(content) for name, content in contents.items()}
    with _sole_writer(folder):
        listed = _earlier_run(folder)
        in_the_way = [name for name in (*new, SUMMARY) if os.path.lexists(folder / name)]
        earlier = dict.fromkeys(in_the_way, "unknown") if listed is None else listed
        leftovers = _leftovers(folder, listed) if listed else []
        earlier |= {name: "unknown" for name in leftovers if name in in_the_way}
        _require_free(folder / name for name in (*earlier, *in_the_way))
        old = {name: (folder / name).read_bytes() for name in (*earlier, *in_the_way)}
        for name in in_the_way:
            if name not in earlier and old[name] != new[name]:
                raise InputError(
                    f"{folder / name} is in the way, and no {SUMMARY} there lists it as a result. "
                    "Move it, or choose another place with --out. Nothing was changed."
                )
        edited = {name for name, own in earlier.items() if own and own != _checksum(old[name])}
        stale = earlier.keys() - in_the_way
        used = {name for name in stale if name == _SPEC or (folder / name).resolve() in inputs}
        files = {name: _checksum(content) for name, content in new.items()}
        summary = {**summary, "files": files | {name: earlier[name] for name in used}}
        if remaining := [name for name in leftovers if name not in new]:
            summary = {**summary, "leftovers": remaining}
        copies = {name: _spare_name(folder / name) for name in sorted(edited - stale)}
        removed = sorted(stale - edited - used)
        new |= {copy: old[name] for name, copy in copies.items()}
        _swap(folder, new | {SUMMARY: to_json(summary).encode()}, [*in_the_way, *removed])
    if removed:
        progress.notice(f"Removed from {folder}, as part of the run before: {', '.join(removed)}")
    for name, copy in copies.items():
        progress.notice(f"{folder / name} was not as a run had left it, and is kept as {copy}.")
    for name in sorted(edited & stale - used):
        progress.notice(f"{folder / name} is from an earlier run. It was edited, so it stays.")
    return summary


def check_writable(folder: Path, file: str | None = None) -> None:
    """Refuse a place that could not take a run, or one `file`, without creating it."""
    nearest = next(p for p in (folder, *folder.absolute().parents) if os.path.lexists(p))
    if not nearest.is_dir():
        what = "that" if nearest == folder else str(nearest)
        raise InputError(f"--out {folder}: {what} is a file; name a folder.")
    try:
        with suppress(FileNotFoundError):
            folder.stat()  # a name that is too long, or that Windows does not allow
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another place with --out."
        ) from None
    if nearest == folder:
        with _sole_writer(folder):
            names = [file] if file else _earlier_run(folder) or [SUMMARY]
            _require_free(folder / name for name in names)
