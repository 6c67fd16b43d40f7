"""pydantic's validation errors, put in words that name the key, the value and what is allowed."""

import reprlib
import typing
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from housingcli.errors import Feature, InputError, suggest
from housingcli.parsing.rates import parse_rate, percent_hint
from housingcli.parsing.yaml_text import QUOTING_ADVICE, Location

M = TypeVar("M", bound=BaseModel)

_BOUND_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_SHAPES = {
    "model_type": "must be a section of keys and values",
    "dict_type": "must be a section of keys and values",
    "list_type": "must be a list, such as [1, 2]",
    "tuple_type": "must be a list, such as [1, 2]",
}


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _parts(argument)


def block_in(annotation: Any) -> type[BaseModel] | None:
    """The class of spec section that an annotation such as `dict[str, Reform] | None` holds."""
    blocks = (p for p in _parts(annotation) if isinstance(p, type) and issubclass(p, BaseModel))
    return next(blocks, None)


def is_rate(field: FieldInfo) -> bool:
    parts = (*field.metadata, *_parts(field.annotation))
    return any(getattr(part, "func", None) is parse_rate for part in parts)


def allowed_range(field: FieldInfo) -> str:
    limits = [
        f"{words} {getattr(limit, name):,.10g}"
        for name, words in _BOUND_WORDS.items()
        for limit in field.metadata
        if getattr(limit, name, None) is not None
    ]
    return " and ".join(limits)


def _follow(root: type[BaseModel], location: Location) -> tuple[type[BaseModel], FieldInfo | None]:
    """The innermost block on the way to `location`, and the last field passed."""
    block, field, names_next = root, None, False
    for part in location:
        if names_next:
            names_next = False
        elif part in block.model_fields:
            field = block.model_fields[str(part)]
            names_next = any(typing.get_origin(p) is dict for p in _parts(field.annotation))
            block = block_in(field.annotation) or block
    return block, field


def keys_under(root: type[BaseModel], path: Sequence[str]) -> list[str]:
    """The keys of the section at `path`, or none if there is no such section."""
    block: type[BaseModel] | None = root
    for part in path:
        field = block.model_fields.get(part) if block else None
        block = block_in(field.annotation) if field else None
    return list(block.model_fields) if block else []


def _unknown_key(root: type[BaseModel], location: Location, key: str) -> InputError:
    name = str(location[-1])
    if name.count(")") > name.count("(") or name.count("]") > name.count("["):
        return InputError(f"unknown key. {QUOTING_ADVICE}", key)
    if name[:1].isdigit():
        return InputError(
            "unknown key. If a number has a decimal comma, write it with a point.", key
        )
    if ":" in name or "=" in name:
        return InputError("unknown key. Write 'key: value', with a space after the colon.", key)
    known = _follow(root, location[:-1])[0].model_fields
    for section, field in root.model_fields.items():
        block = block_in(field.annotation)
        if section != "reforms" and block and name in block.model_fields:
            return InputError(f"unknown key here. It belongs under '{section}'.", key)
    return InputError(f"unknown key. {suggest(name, known, 'keys here')}", key, Feature.KEY)


def _explain(root: type[BaseModel], error: ErrorDetails) -> InputError:
    location, kind, found = error["loc"], error["type"], error["input"]
    key = ".".join(map(str, location))
    field = _follow(root, location)[1]
    context = error.get("ctx", {})
    lacking = getattr(context.get("error"), "lacking", None)
    if kind == "extra_forbidden":
        return _unknown_key(root, location, key)
    if kind == "missing":
        return InputError(f"is required. {field.description if field else ''}", key)
    if kind == "value_error":
        cause = context["error"]
        reason = str(cause).rstrip(".")
        if inner := getattr(cause, "key", None):
            return InputError(
                f"{reason}{'' if reason.endswith('?') else '.'}", f"{key}.{inner}", lacking
            )
    elif kind.startswith(("greater_than", "less_than")) and field and allowed_range(field):
        reason = f"must be {allowed_range(field)}"
        if is_rate(field) and found == 1:
            reason += f"; {percent_hint(1)}"
    elif kind == "too_short":
        reason = f"needs at least {context['min_length']:,} entries"
    elif kind == "too_long":
        reason = f"may have {context['max_length']:,} entries at most"
    else:
        reason = _SHAPES.get(kind) or error["msg"].replace("Input should", "must")
    ending = "" if reason.endswith("?") else "."
    if isinstance(found, dict) and kind == "value_error":
        return InputError(f"{reason}{ending}", key, lacking)
    shown = {"None": "nothing", "True": "true", "False": "false"}.get(repr(found))
    return InputError(f"found {shown or reprlib.repr(found)}; {reason}{ending}", key, lacking)


def validate(block: type[M], document: object) -> M:
    """`document` as a `block`, or an InputError about its first fault."""
    try:
        return block.model_validate(document)
    except ValidationError as error:
        # A misspelt key also makes its right spelling go missing; the misspelling is the cause.
        first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        explained = _explain(block, first)
        key = (explained.key or "").strip(".")
        raise InputError(str(explained), key, explained.lacking) from None
