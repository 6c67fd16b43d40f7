"""`--set dotted.key=value`: edits to a spec before it is validated."""

from collections.abc import Iterable
from typing import Any

from housingcli.errors import InputError
from housingcli.parsing.yaml_text import MAX_DEPTH, parse_yaml


def parse_overrides(assignments: Iterable[str]) -> dict[str, object]:
    overrides: dict[str, object] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise InputError(
                f"--set {assignment}: write KEY=VALUE, such as parameters.other_costs=0.03 "
                "(the value null removes a key)."
            )
        overrides.pop(key, None)  # the last mention wins, and is applied last
        overrides[key] = parse_value(text, f"--set {key}")
    return overrides


def parse_value(text: str, source: str) -> object:
    """A value typed on the command line: a list, mapping, quoted text or plain scalar."""
    value = parse_yaml(text if text[:1] in "[{'\"" else f"- {text}", source)[0]
    if text[:1] in "[{'\"":
        return value
    scalar = value[0] if isinstance(value, list) and len(value) == 1 else text
    is_text = isinstance(scalar, str | dict | list) or "#" in text
    return text if is_text else scalar


def apply_override(document: dict[str, Any], key: str, value: object) -> None:
    """Set `key` in place, making the sections on the way. None removes the key."""
    parts = key.split(".")
    if not all(parts) or len(parts) > MAX_DEPTH:
        raise InputError(f"--set {key}: not a dotted key such as parameters.other_costs.")
    node: Any = document
    for depth, part in enumerate(parts):
        above = ".".join(parts[:depth])
        slot: str | int = part
        if isinstance(node, list):
            if part not in map(str, range(len(node))):
                raise InputError(f"--set {key}: {above} is a list of {len(node)}, counted from 0.")
            slot = int(part)
        elif not isinstance(node, dict):
            raise InputError(f"--set {key}: {above} is the value {node!r}, not a section.")
        if depth < len(parts) - 1:
            if isinstance(node, dict) and node.get(slot) is None:
                node[slot] = {}
            node = node[slot]
        elif value is None and isinstance(node, dict) and slot in node:
            del node[slot]
        else:
            node[slot] = value
