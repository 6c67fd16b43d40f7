"""Putting files into a folder so that nothing is lost, and no file is taken for another run's.

New files are written and synced in a hidden folder. Then every file whose name is needed is moved
out, the summary first, and only then every new one in, the summary last. Whenever the process dies,
a summary in sight is true of the files that it lists. The next writer undoes a half-made swap.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from housingcli.errors import InputError
from housingcli.results.formats import to_json
from housingcli.runtime import progress
from housingcli.runtime.locks import locked
from housingcli.runtime.writable import require_writable

SUMMARY, WORK, _SPEC = "summary.json", ".housing-unfinished", "calibrated.yaml"
_RESULT_SUFFIXES = (".csv", ".tex", ".png", ".pdf", ".xlsx")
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
        advice = (
            "close any program that has a file open there, or "
            if error.filename2 is not None
            else ""
        )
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


def _earlier_checksums(folder: Path) -> dict[str, str | None] | None:
    """The files that the folder's summary vouches for, or None if it has no summary of ours.

    A summary from before files were listed gives the names of its tables, with no checksums.
    """
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        summary["provenance"]["version"]
        if "files" in summary:
            files = {**summary.get("leftover_checksums", {}), **summary["files"]}
        else:
            files = {f"{table}.csv": None for table in summary["tables"]}
            files |= {_SPEC: None} if summary["command"] == "calibrate" else {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    own = {name: checksum for name, checksum in files.items() if Path(name).name == name}
    return own | {SUMMARY: None}


def _spare_name(path: Path, mark: str) -> str:
    names = (f"{path.stem}.{mark}{n if n > 1 else ''}{path.suffix}" for n in count(1))
    return next(name for name in names if not os.path.lexists(path.with_name(name)))


def write_run(
    folder: Path, contents: Contents, summary: Mapping[str, Any], inputs: Collection[Path] = ()
) -> dict[str, Any]:
    """Write a run into the folder, and give its summary, which now lists its files.

    No file is deleted. An earlier run's file is replaced if its name is needed, and any other file
    in the way is set aside under a new name. What else looks like a result is named as a leftover,
    unless it is one of this run's `inputs`.
    """
    new = {name: _encoded(content) for name, content in contents.items()}
    with _sole_writer(folder):
        earlier = _earlier_checksums(folder) or {}
        in_the_way = [name for name in (*new, SUMMARY) if os.path.lexists(folder / name)]
        _require_free(folder / name for name in in_the_way)
        old = {name: (folder / name).read_bytes() for name in in_the_way}
        set_aside = {
            name: _spare_name(folder / name, "edited" if name in earlier else "earlier")
            for name, content in old.items()
            if content != new.get(name) and earlier.get(name, "") not in (None, _checksum(content))
        }
        others = {path.name for path in folder.iterdir() if path.is_file()} - {*new, SUMMARY}
        vouched = {name: earlier[name] for name in sorted(others & earlier.keys())}
        read = {name for name in others if (folder / name).resolve() in inputs}
        likely = {name for name in others if name.endswith(_RESULT_SUFFIXES)}
        leftovers = sorted({*vouched, *likely, *set_aside.values()} - read)
        files: dict[str, str | None] = {name: _checksum(content) for name, content in new.items()}
        files |= {name: vouched.pop(name) for name in sorted(read & vouched.keys())}
        summary = {**summary, "files": files}
        if leftovers:
            summary |= {"leftovers": leftovers, "leftover_checksums": vouched}
        new |= {spare: old[name] for name, spare in set_aside.items()}
        _swap(folder, new | {SUMMARY: to_json(summary).encode()}, in_the_way)
    for name, spare in set_aside.items():
        progress.notice(f"{folder / name} was not as a run had left it, so it is kept as {spare}.")
    if leftovers:
        more = f" and {len(leftovers) - 20:,} more" if len(leftovers) > 20 else ""
        progress.notice(
            f"Left in {folder}, and not from this run: {', '.join(leftovers[:20])}{more}"
        )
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
        require_writable(nearest)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another place with --out."
        ) from None
    if nearest == folder:
        with _sole_writer(folder):
            names = [file] if file else _earlier_checksums(folder) or [SUMMARY]
            _require_free(folder / name for name in names)
