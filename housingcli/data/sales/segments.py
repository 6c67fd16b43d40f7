"""The segments of a file of sales: the separate markets that one of its columns names."""

from collections.abc import Iterable

from housingcli.data.cleaning.codes import shown
from housingcli.errors import InputError
from housingcli.law.segments import BLANK_SEGMENT, MAX_SEGMENTS, segment_key


def segment_names(labels: Iterable[object], column: str) -> dict[object, str]:
    """Name the segment of each label in a column. Labels that match share their first spelling
    in the alphabet, so that the order of the rows does not matter."""
    texts = {label: BLANK_SEGMENT if label is None else shown(label) for label in labels}
    spellings: dict[str, str] = {}
    for text in sorted(texts.values()):
        spellings.setdefault(segment_key(text), text)
    if len(spellings) > MAX_SEGMENTS:
        raise InputError(
            f"{column} holds more than {MAX_SEGMENTS} segments, the limit. Pool them in a new "
            "column, with data.columns, or select some with data.where.",
            "data.segment",
        )
    return {label: spellings[segment_key(text)] for label, text in texts.items()}


def in_order(names: Iterable[str]) -> list[str]:
    """Sort the different segments: numbers by size, then words, and last the blank."""

    def place(name: str) -> tuple[bool, bool, int, str]:
        key = segment_key(name)
        is_number = key.isdecimal()
        return name == BLANK_SEGMENT, not is_number, len(key) if is_number else 0, key

    return sorted(set(names), key=place)
