"""The building blocks of every spec: strict value types, and fields that document themselves."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticUndefined

from housingcli.errors import InputError
from housingcli.parsing.rates import WrittenFloat, WrittenInteger, parse_number, parse_rate

REQUIRED: Any = PydanticUndefined
BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def _count(value: object) -> int:
    number = parse_number(value)
    if not number.is_integer():
        raise InputError("must be a whole number")
    return value if isinstance(value, int) else int(number)


def as_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError("must be text; put it in quotes")
    return value.text if isinstance(value, WrittenFloat | WrittenInteger) else str(value)


def _flag(value: object) -> bool:
    word = str(value).lower()
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise InputError("must be true or false")
    return word in ("true", "yes", "on")


_PercentText = Annotated[str, Field(pattern=r"^[-+]?[0-9.]+ ?%$")]

Number = Annotated[float, BeforeValidator(parse_number)]
Rate = Annotated[float, BeforeValidator(parse_rate, json_schema_input_type=float | _PercentText)]
Count = Annotated[int, BeforeValidator(_count)]
Text = Annotated[str, BeforeValidator(as_text)]
Flag = Annotated[bool, BeforeValidator(_flag)]


class Block(BaseModel):
    """A section of a spec. A validator names the key at fault: `InputError(reason, key=...)`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


def setting(default: Any, description: str, unit: str = "", **limits: float) -> Any:
    """A field with its description, unit and range (`ge`, `gt`, `le`, `lt`, `min_length`, ...).

    A callable default, such as a block's class or `list`, is called to make the value.
    """
    published = {BOUNDS[name]: limit for name, limit in limits.items() if name in BOUNDS}

    def describe(schema: dict[str, Any]) -> None:
        # pydantic leaves its own names for the bounds on a type that has a validator.
        for part in (schema, *schema.get("anyOf", ())):
            for name in BOUNDS:
                part.pop(name, None)
        schema.update(published, **({"unit": unit} if unit else {}))

    arguments: dict[str, Any] = {"default_factory" if callable(default) else "default": default}
    arguments |= limits
    return Field(description=description, json_schema_extra=describe, **arguments)
