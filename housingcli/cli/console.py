"""Notices, warnings and progress on standard error."""

import errno
import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from housingcli.results.text import printable
from housingcli.runtime.progress import Reporter, reporting_to

_CLEAR_LINE = "\r\x1b[K"


def keep_all_characters() -> None:
    """Windows gives a pipe or a file its old code page; they get UTF-8, like the result files."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_code_page = stream.encoding.lower().startswith(("cp", "windows", "mbcs"))
            encoding = "utf-8" if is_code_page and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_invalid_write


def say(text: str) -> None:
    try:
        print(printable(text), file=sys.stderr, flush=True)
    except OSError as error:
        if not _is_closed_pipe(error):
            raise


@contextmanager
def tolerating_closed_pipe() -> Iterator[None]:
    """A reader such as `head` may stop early. The run goes on, with its output discarded."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        # Whatever is still buffered would fail once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not _is_closed_pipe(error):
            raise


class _ConsoleReporter(Reporter):
    """One updating line in a terminal; in a log, a plain line now and then."""

    def __init__(self) -> None:
        self.live = sys.stderr.isatty()
        self.next_update = time.monotonic() + (0.7 if self.live else 3.0)
        self.drawn = False

    def clear(self) -> None:
        if self.drawn:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
        self.drawn = False

    def notice(self, text: str) -> None:
        self.clear()
        say(text)

    def step(self, label: str, done: int, total: int | None) -> None:
        if time.monotonic() < self.next_update:
            return
        self.next_update = time.monotonic() + (0.1 if self.live else 10.0)
        text = f"{label}: {done:,} of {total:,}" if total else f"{label}: step {done:,}"
        if self.live:
            print(_CLEAR_LINE + printable(text), end="", file=sys.stderr, flush=True)
            self.drawn = True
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
