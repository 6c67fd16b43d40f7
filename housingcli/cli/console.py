"""Notices, warnings and progress on standard error."""

import errno
import io
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TextIO, cast

from housingcli.results.text import printable
from housingcli.runtime.progress import Reporter, reporting_to


def keep_all_characters() -> None:
    """Windows gives a pipe or a file its old code page; they get UTF-8, like the result files."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_code_page = stream.encoding.lower().startswith(("cp", "windows", "mbcs"))
            encoding = "utf-8" if is_code_page and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class _ForgivingStream:
    """A standard stream whose reader, such as `head`, may stop early. The rest is discarded."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Whatever is still buffered would fail once more at exit.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            # Windows reports a closed pipe as an invalid argument.
            if error.errno not in (errno.EPIPE, errno.ESHUTDOWN, errno.EINVAL):
                raise

    def write(self, text: str) -> int:
        with self._writing():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._writing():
            self._stream.flush()


def say(text: str) -> None:
    print(printable(text), file=_ForgivingStream(sys.stderr), flush=True)


@contextmanager
def tolerating_closed_pipe() -> Iterator[None]:
    """The run goes on if the reader of its output leaves. No other error is forgiven."""
    with redirect_stdout(cast(TextIO, _ForgivingStream(sys.stdout))):
        try:
            yield
        finally:
            sys.stdout.flush()


class _ConsoleReporter(Reporter):
    """One updating line in a terminal; in a log, a plain line now and then."""

    def __init__(self) -> None:
        self.live = sys.stderr.isatty()
        self.next_update = time.monotonic() + (0.7 if self.live else 3.0)
        self.drawn_width = 0

    def _draw(self, text: str) -> None:
        """Write over the last line with spaces, since a classic Windows console prints escape codes
        as they are. A line that wrapped could not be written over, so it is cut to fit."""
        from rich.cells import cell_len, set_cell_size

        width = min(cell_len(text), shutil.get_terminal_size().columns - 1)
        blank = " " * self.drawn_width
        print(f"\r{blank}\r{set_cell_size(text, width)}", end="", file=sys.stderr, flush=True)
        self.drawn_width = width

    def clear(self) -> None:
        if self.drawn_width:
            self._draw("")

    def notice(self, text: str) -> None:
        self.clear()
        say(text)

    def step(self, label: str, done: int, total: int | None) -> None:
        if time.monotonic() < self.next_update:
            return
        self.next_update = time.monotonic() + (0.1 if self.live else 10.0)
        text = label
        if total:
            text += f": {done:,} of {total:,}"
        elif done:
            text += f": step {done:,}"
        if self.live:
            self._draw(printable(text))
        else:
            say(text)


@contextmanager
def reporting(quiet: bool) -> Iterator[None]:
    reporter = _ConsoleReporter()
    try:
        with reporting_to(Reporter() if quiet else reporter):
            yield
    finally:
        reporter.clear()
