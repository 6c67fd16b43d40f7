"""The names of segments: the separate markets into which sales may be divided."""

import re
from typing import Annotated

from pydantic import BeforeValidator

from housingcli.parsing.fields import Text
from housingcli.parsing.names import tidy

MAX_SEGMENTS = 200
BLANK_SEGMENT = "(blank)"
"""The name of the segment of sales whose cell in the column of segments is empty."""


def segment_key(name: str) -> str:
    """Return a segment's name as it is compared: case and spacing do not matter, and 01 is 1."""
    text = tidy(name)
    if number := re.fullmatch(r"0*(\d+)(?:\.(\d*?)0*)?", text):
        return ".".join(filter(None, number.groups()))
    return text


def _as_list(names: object) -> object:
    return names if isinstance(names, list) else [names]


SegmentNames = Annotated[
    list[Text], BeforeValidator(_as_list, json_schema_input_type=str | int | list[str | int])
]
