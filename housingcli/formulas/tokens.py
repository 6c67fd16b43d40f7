"""Splits a formula into tokens, so that Python's parser sees only operators and placeholders.

That is what lets a formula hold percentages, leading zeros, names in backticks, and columns that
are called `class` or `lambda`.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from housingcli.errors import InputError
from housingcli.formulas.tree import Name, Number, Text
from housingcli.parsing.rates import parse_rate

MAX_CHARACTERS = 1000
_KEYWORDS = ("and", "or", "not", "in", "if", "else")
_TYPOGRAPHIC = str.maketrans("\u2018\u2019\u201c\u201d\u2212\u00d7", "''\"\"-*")
"""What a word processor makes of quotes, a minus and a times sign."""
_TOKEN = re.compile(
    r"""(?P<space>\s+)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?(?![\w.])(?:\ ?%)?)
    |(?P<text>'[^']*'|"[^"]*")
    |(?P<column>`[^`]+`)
    |(?P<word>[^\W\d]\w*)
    |(?P<refused>\*\*|//|<>|=>|=<|&&|\|\|)
    |(?P<operator>[=!<>]=|[-+*/<>()\[\],])""",
    re.VERBOSE,
)
_ADVICE = {
    "=": "write == to compare",
    "&": "write `and`",
    "&&": "write `and`",
    "|": "write `or`",
    "||": "write `or`",
    "~": "write `not`",
    "!": "write `not`",
    "<>": "write !=",
    "=>": "write >=",
    "=<": "write <=",
    "**": "there are no powers",
    "^": "there are no powers",
    "//": "write floor(a / b)",
    "%": "a percent sign must follow a number, and there are no remainders",
    "'": "this quote is never closed",
    '"': "this quote is never closed",
    "`": "backticks must enclose the name of a column",
}


@dataclass(frozen=True)
class Token:
    start: int
    """Its place in the formula, counted from 0."""
    written: str
    operand: Number | Text | Name | None = None
    """None for an operator or a keyword."""


def refusal(text: str, place: int, reason: str) -> InputError:
    """An error that points at a place in a formula."""
    if not text[place:].strip():
        return InputError(f"at the end of the formula: {reason}")
    excerpt = text[place : place + 24] + ("..." if len(text) > place + 24 else "")
    return InputError(f"at character {place + 1} ({excerpt}): {reason}")


def _number(written: str) -> Number:
    if abs(Decimal(written.rstrip(" %"))) >= Decimal("1e100"):
        raise InputError("this number is too large")
    return Number(parse_rate(written) if written.endswith("%") else float(written))


def _token(match: re.Match[str], original: str) -> Token:
    written, start = match[0], match.start()
    match match.lastgroup:
        case "number":
            return Token(start, written, _number(written))
        case "text":
            return Token(start, written, Text(original[start + 1 : match.end() - 1]))
        case "column":
            name = original[start + 1 : match.end() - 1].strip()
            return Token(start, written, Name(name, is_quoted=True))
        case "word" if written.lower() in ("true", "false"):
            return Token(start, written, Text(written.lower()))
        case "word" if written.lower() not in _KEYWORDS:
            return Token(start, written, Name(written))
        case "refused":
            raise InputError(_ADVICE[written])
    return Token(start, written.lower())


def tokens_of(text: str) -> list[Token]:
    """The tokens of a formula, or an error that points at the first thing that is none."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"a formula may have {MAX_CHARACTERS:,} characters at most, and this has {len(text):,}"
        )
    # Inside straight quotes or backticks, a curly quote is an apostrophe, and is kept.
    plain = re.sub(
        r"""'[^']*'|"[^"]*"|`[^`]*`|(.)""",
        lambda match: match[1].translate(_TYPOGRAPHIC) if match[1] else match[0],
        text,
    )
    tokens = []
    place = 0
    while place < len(text):
        match = _TOKEN.match(plain, place)
        if match is None:
            general = (
                "this is not a number, a name or an operator. Put text in quotes, and a name with "
                "spaces or signs in backticks"
            )
            raise refusal(text, place, _ADVICE.get(plain[place], general))
        if match.lastgroup != "space":
            try:
                tokens.append(_token(match, text))
            except InputError as error:
                raise refusal(text, place, str(error)) from None
        place = match.end()
    return tokens
