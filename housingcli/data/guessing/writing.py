"""A guess as lines of a spec and of the terminal, in which a file's own text stays text."""

import json
import textwrap
from collections.abc import Iterable, Mapping
from datetime import date

from housingcli.data.guessing.evidence import Guess

_WIDTH, _EVIDENCE_COLUMN = 100, 32


def one_line(text: str) -> str:
    """The text without line breaks, or anything else that YAML or a terminal would act on."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def as_yaml(value: object) -> str:
    """A value on one line, with all text in quotes."""
    if isinstance(value, date):
        return value.isoformat()
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def section_lines(file: Mapping[str, str], guess: Guess) -> str:
    """The keys that say how to read the file, with a mark on each that is in doubt."""
    lines = [f"# {one_line(remark)}" for remark in guess.remarks]
    for key, value in {**file, **guess.ordered_keys}.items():
        line = f"{key}: {as_yaml(value)}"
        lines.append(f"{line:30} # CHECK: see `assumptions`" if key in guess.doubts else line)
    for hint in guess.hints:
        key, _, remark = map(one_line, hint.rpartition(" # "))
        lines.append(f"# {key:28} # {remark}")
    return "\n".join(f"  {line}" for line in lines)


def all_doubts(guess: Guess) -> list[str]:
    return [one_line(doubt) for doubts in guess.doubts.values() for doubt in doubts]


def assumption_lines(placeholders: Iterable[str], guess: Guess) -> str:
    return "\n".join(f"  - {as_yaml(text)}" for text in (*placeholders, *all_doubts(guess)))


def evidence_lines(guess: Guess) -> list[str]:
    """Each key with its column, a few of its values, the reasons, and any close rival."""
    lines = []
    for key, value in guess.ordered_keys.items():
        shown = one_line(value if isinstance(value, str) else as_yaml(value))
        first, *more = map(one_line, guess.evidence.get(key, [""]))
        start = f"  {key}: {shown if len(shown) < 200 else f'{shown[:190]} ...'}"
        if len(start) < _EVIDENCE_COLUMN:
            lines.append(f"{start:{_EVIDENCE_COLUMN}}{first}".rstrip())
        else:
            lines.append(start)
            more.insert(0, first)
        lines += [f"{'':{_EVIDENCE_COLUMN}}{line}" for line in more if line]
    return lines


def wrapped(line: str) -> str:
    """A line for the terminal, which goes on under its own evidence or list item."""
    indent = 4 if line.startswith("  - ") else _EVIDENCE_COLUMN if line.startswith("  ") else 0
    return textwrap.fill(
        line, _WIDTH, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )
