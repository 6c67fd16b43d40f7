"""A guess as lines of a spec and of the terminal, in which a file's own text stays text."""

import json
import textwrap
from collections.abc import Iterable, Mapping
from datetime import date

from housingcli.data.guessing.evidence import Guess
from housingcli.data.text.headers import position_in

_WIDTH, _EVIDENCE_COLUMN = 100, 32


def one_line(text: str) -> str:
    """The text without line breaks, or anything else that YAML or a terminal would act on."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _as_written(value: object) -> object:
    """A key's value, with `{position: N}` for each column that is known by its position."""
    if isinstance(value, list):
        return [_as_written(item) for item in value]
    position = position_in(value) if isinstance(value, str) else None
    return {"position": position} if position else value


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
        line = f"{key}:" if value is None else f"{key}: {as_yaml(_as_written(value))}"
        if key in guess.blanks:
            line = f"{line:30} # FILL IN: {one_line(guess.blanks[key])}"
        elif key in guess.doubts:
            line = f"{line:30} # CHECK: see `unconfirmed`"
        lines.append(line)
    for hint in guess.hints:
        key, _, remark = map(one_line, hint.rpartition(" # "))
        lines.append(f"# {key:28} # {remark}")
    return "\n".join(f"  {line}" for line in lines)


def unconfirmed_lines(section: str, model: str, file: Mapping[str, str], guess: Guess) -> str:
    """The key `unconfirmed`, with a line for each blank and each doubt. Empty if there is none."""
    written = {f"{section}.{key}": _as_written(x) for key, x in {**file, **guess.keys}.items()}
    written["model"] = model
    entries = [(key, text, ", required: true") for key, text in guess.blanks.items()]
    entries += [(key, text, "") for key, texts in guess.doubts.items() for text in texts]
    lines = []
    for key, text, flag in entries:
        dotted = key if key == "model" else f"{section}.{key}"
        doubt = as_yaml(one_line(text))
        lines.append(
            f"  - {{key: {dotted}, doubt: {doubt}, guess: {as_yaml(written.get(dotted))}{flag}}}"
        )
    heading = f"{'unconfirmed:':32} # each heads every result until you change its key or delete it"
    return "".join(f"{line}\n" for line in (heading, *lines)) if lines else ""


def assumption_lines(placeholders: Iterable[str], guess: Guess) -> str:
    texts = (*placeholders, *map(one_line, guess.assumptions))
    return "\n".join(f"  - {as_yaml(text)}" for text in texts)


def evidence_lines(guess: Guess) -> list[str]:
    """Each key with its column, a few of its values, the reasons, and any close rival."""
    lines = []
    for key, value in guess.ordered_keys.items():
        value = "(blank)" if key in guess.blanks else _as_written(value)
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
