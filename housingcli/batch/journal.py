"""Finished points of a sweep, kept as they arrive so that an interrupted run can go on."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from housingcli.errors import InputError


class Journal:
    """One JSON line a point, under a key that covers all that its result depends on."""

    def __init__(self, folder: Path | None) -> None:
        self.path = folder / "points.jsonl" if folder else None
        self.entries: dict[str, dict[str, Any]] = {}
        if self.path is not None and self.path.is_file():
            with self.path.open("rb") as file:
                for line in file:
                    with suppress(ValueError, KeyError, TypeError):  # a line cut short by a kill
                        entry = json.loads(line)
                        self.entries[entry["key"]] = entry["outcome"]

    def add(self, key: str, outcome: dict[str, Any]) -> None:
        self.entries[key] = outcome
        if self.path is None:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                is_torn = file.tell() > 0 and file.seek(-1, 2) >= 0 and file.read(1) != b"\n"
                line = json.dumps({"key": key, "outcome": outcome}).encode()
                file.write((b"\n" if is_torn else b"") + line + b"\n")
        except OSError as error:
            raise InputError(f"Cannot write to {self.path}: {error.strerror}.") from None
