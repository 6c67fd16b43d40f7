"""YAML read by the rules people expect, with the line of every key.

Values are built from the parser's events, not by PyYAML's constructor, which takes `1e-8` for
text, `NO` for false and `0:0.12` for a number, and keeps the last of two equal keys.
"""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from housingcli.errors import InputError
from housingcli.parsing.rates import NUMBER, WrittenFloat, WrittenInteger

MAX_BYTES = 2_000_000
COMPLETE_SPEC_HEADING = "# A complete spec: it runs anywhere, without the data."
MAX_COMPLETE_BYTES = 100_000_000
"""A complete spec can hold a sample of a file's rows, with all the names of their groups."""
MAX_DEPTH = 20
MAX_VALUES = 100_000
SPECS_READ: set[Path] = set()
"""The spec files that this process has read. One that an earlier run wrote is no leftover."""
QUOTING_ADVICE = (
    "If this is part of a formula, put the whole formula in double quotes: YAML splits it at a "
    "comma, and cannot read one that starts with a backtick."
)
_MAY_HOLD_A_FORMULA = re.compile(r"`|\b(where|amount|base|scale|columns):.*[(\['<>=]| (if|in) ")

Location = tuple[str | int, ...]
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?\d{1,30}", re.ASCII)
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _plain_scalar(text: str) -> object:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if not (_INTEGER.fullmatch(text) or NUMBER.fullmatch(text)):
        return text
    number = int(text) if _INTEGER.fullmatch(text) else float(text)
    if str(number) == text:
        return number
    written = WrittenInteger(number) if isinstance(number, int) else WrittenFloat(number)
    written.text = text
    return written


class _Builder:
    def __init__(self, events: Iterator[Any], source: str, most_values: int) -> None:
        self.events, self.source = events, source
        self.most_values = most_values
        self.lines: dict[Location, int] = {}
        self.anchors: dict[str, object] = {}
        self.values = self.characters = 0

    def refusal(self, event: Any, reason: str) -> InputError:
        return InputError(f"{self.source}, line {event.start_mark.line + 1}: {reason}.")

    def count(self, event: Any, depth: int) -> None:
        self.values += 1
        if depth > MAX_DEPTH:
            raise self.refusal(event, f"nested more than {MAX_DEPTH} levels deep, the limit")
        if self.values > self.most_values:
            reason = f"more than {self.most_values:,} values once aliases are expanded, the limit"
            raise self.refusal(event, reason)

    def expand(self, value: object, event: Any, depth: int) -> object:
        self.count(event, depth)
        texts = value if isinstance(value, dict) else [getattr(value, "text", value)]
        self.characters += sum(len(text) for text in texts if isinstance(text, str))
        if self.characters > MAX_BYTES:
            reason = f"aliases expand to more than {MAX_BYTES:,} characters, the limit"
            raise self.refusal(event, reason)
        if isinstance(value, dict):
            return {key: self.expand(item, event, depth + 1) for key, item in value.items()}
        if isinstance(value, list):
            return [self.expand(item, event, depth + 1) for item in value]
        return value

    def build(self, event: Any, location: Location) -> object:
        self.lines.setdefault(location, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(event, f"the alias *{event.anchor} has no finished anchor")
            return self.expand(self.anchors[event.anchor], event, len(location))
        self.count(event, len(location))
        if event.tag is not None:
            raise self.refusal(event, f"YAML tags such as {event.tag} are not supported")
        value: object
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _plain_scalar(event.value.strip())
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.build(item, (*location, n)) for n, item in enumerate(self.members())]
        else:
            value = self.mapping(location)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, location: Location) -> dict[str, object]:
        entries: dict[str, object] = {}
        for event in self.members():
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refusal(event, "a key must be plain text")
            key = event.value.strip()
            if key in entries:
                first = self.lines[(*location, key)]
                raise self.refusal(event, f"the key '{key}' is already set on line {first}")
            self.lines[(*location, key)] = line
            entries[key] = self.build(next(self.events), (*location, key))
            if key == "<<" and not isinstance(entries[key], dict):
                raise self.refusal(event, "'<<' must merge one mapping")
        merged: Any = entries.pop("<<", {})
        return {**merged, **entries}


def _is_complete_spec(text: str) -> bool:
    return text.startswith(COMPLETE_SPEC_HEADING)


def _encoding_of(content: bytes) -> str:
    marked = (name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark))
    return next(marked, "utf-8-sig")


def parse_yaml(text: str, source: str) -> tuple[object, dict[Location, int]]:
    """The one document in `text`, and the line on which each key or item starts."""
    try:
        events = iter(yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
        # No text holds more values than characters, unless aliases multiply them.
        most_values = max(MAX_VALUES, len(text)) if _is_complete_spec(text) else MAX_VALUES
        builder = _Builder(events, source, most_values)
        document = None
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                later = builder.build(event, ())
                if document is not None and later is not None:
                    raise builder.refusal(event, "a second document starts; keep one in a file")
                document = later if document is None else document
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        has_tab = "\t" in "".join(text.splitlines()[line : line + 1])
        hint = "Indent with spaces, not tabs." if has_tab else "Check indentation and quotes."
        if not has_tab and _MAY_HOLD_A_FORMULA.search("".join(text.splitlines()[line : line + 1])):
            hint += f" {QUOTING_ADVICE}"
        if "nesting" in str(error.problem):
            hint = f"Values nested more than {MAX_DEPTH} levels deep are past the limit."
        raise InputError(
            f"{source}, line {line + 1}: not valid YAML ({error.problem}). {hint}"
        ) from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError(f"{source}: holds control characters, so it is not YAML text.") from None
    return document, builder.lines


def read_spec_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
            start = content[:1024].decode(_encoding_of(content), errors="replace")
            limit = MAX_COMPLETE_BYTES if _is_complete_spec(start) else MAX_BYTES
            if len(content) > MAX_BYTES:
                content += file.read(limit - MAX_BYTES)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    SPECS_READ.add(path.resolve())
    if len(content) > limit:
        raise InputError(
            f"{path}: a spec may hold {MAX_BYTES:,} bytes at most, or {MAX_COMPLETE_BYTES:,} if it "
            "keeps the first line that `calibrate` wrote. Is this the data?"
        )
    try:
        text = content.decode(_encoding_of(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save the file as UTF-8.") from None
    # Text pasted from a web page or a word processor has no-break spaces.
    return text.replace("\u00a0", " ")


class _Dumper(yaml.SafeDumper):
    def represent_text(self, text: str) -> yaml.ScalarNode:
        reads_back = _plain_scalar(text.strip()) == text and "\u00a0" not in text
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if reads_back else '"')

    def represent_items(self, items: list[object]) -> yaml.SequenceNode:
        numbers = all(isinstance(item, int | float) for item in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=numbers)

    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(WrittenInteger, _Dumper.represent_int)
_Dumper.add_representer(WrittenFloat, _Dumper.represent_float)
_Dumper.add_representer(list, _Dumper.represent_items)


def dump_yaml(document: object) -> str:
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)
