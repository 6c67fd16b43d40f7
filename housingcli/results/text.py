"""Small helpers for text that people read."""

import re
from collections.abc import Iterable

# Control characters, direction overrides, the surrogates of an undecodable file name, and the two
# code points that XML forbids.
_UNPRINTABLE = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """`text` without characters that a terminal or a document would act on."""
    return _UNPRINTABLE.sub(" ", text)


def first_sentence(text: str) -> str:
    """The text up to its second sentence, which may start with a key such as solver.points."""
    return re.split(r"(?<=[.!?])\s+(?=[A-Z`']|[a-z_]+\.[a-z_]{2})", text, maxsplit=1)[0]


def in_a_sentence(text: str) -> str:
    """The text without its opening capital, unless it opens with an abbreviation such as UK."""
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def capitalised(text: str) -> str:
    """The text as it opens a sentence. Its other letters keep their case."""
    return text[:1].upper() + text[1:]


def listed(names: Iterable[str]) -> str:
    """The names as in a sentence: 'a, b and c'."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
