"""Commands for the user to paste, quoted for the shell that they are likely to have."""

import re
import shlex
import sys

_PLAIN = re.compile(r"[\w%+=:./-]+")
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`!\\]')


def _quoted(word: str) -> str:
    is_windows = sys.platform == "win32"
    if _PLAIN.fullmatch(word.replace("\\", "/") if is_windows else word):
        return word
    # Double quotes are the only kind that cmd.exe, PowerShell and Unix shells all read.
    if not _ACTIVE_IN_DOUBLE_QUOTES.search(word):
        return f'"{word}"'
    if is_windows:
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word)


def command_line(*words: object) -> str:
    """The words as one command, such as `housing check "my city.yaml"`."""
    return " ".join(_quoted(str(word)) for word in words)
