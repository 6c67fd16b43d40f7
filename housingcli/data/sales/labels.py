"""Price bands, percentiles and kinds of buyer, as agencies label them."""

import math
import re
from collections.abc import Collection

from housingcli.data.headers import tidy
from housingcli.errors import InputError, suggest
from housingcli.spec.sales_file import MAX_KINDS, SalesFile
from housingcli.spec.schedule import STANDARD, kind_name

_SIZES = {"k|thousand|tsd": 1e3, "m|mn|mill?|mio|mln|millions?": 1e6, "bn|billion": 1e9}
_AMOUNT = re.compile(
    r"(?P<whole>\d{1,3}(?:[ ,.'\u2019]\d{2,3})*[ ,.'\u2019]\d{3}(?!\d)|\d+)"
    r"(?:[.,](?P<part>\d+))?(?P<power>e[-+]?\d+)?"
    rf"(?: ?(?P<size>{'|'.join(_SIZES)})\b)?"
)
_FOOTNOTE = re.compile(r"\[[^\]]*\]|\((?:note )?\w\)")
_OPEN_BELOW = re.compile(
    r"under|below|less|up ?to|no(t)? (more|over|above|exceeding)|[<≤]|\b(bis|unter|tot|moins)\b"
)
_OPEN_ABOVE = re.compile(
    r"over|above|more|greater|higher|exceed|plus|from|and up|[+>≥]|\b(ab|über|vanaf)\b|[-\u2013]$"
)
_TOTAL = re.compile(r"total|^all\b|^sum\b|gesamt|totaal|ensemble|yhteensä")


def is_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(tidy(cell)))


def _amounts(text: str) -> list[tuple[float, float]]:
    """Each number in the text, and the multiple that follows it: 1 if there is none."""
    found = []
    for match in _AMOUNT.finditer(text):
        whole, part, size = match["whole"], match["part"], match["size"]
        if size and not part and re.fullmatch(r"\d+\.\d{3}", whole):
            whole, part = whole.split(".")
        digits = re.sub(r"\D", "", whole)
        factor = next((n for words, n in _SIZES.items() if size and re.fullmatch(words, size)), 1)
        found.append((float(f"{digits}.{part or 0}{match['power'] or ''}"), float(factor)))
    return found


def _plain(cell: str) -> str:
    return _FOOTNOTE.sub("", tidy(cell)).strip()


def limit_of(cell: str) -> float | None:
    """One limit, such as '£1.5m'. None if the cell holds no number, like 'and over'."""
    found = _amounts(_plain(cell))
    return round(math.prod(found[0]), 6) if len(found) == 1 else None


def band_of(label: str) -> tuple[float, float] | None:
    """The limits in a label, with infinity for an open band. None if it names no band."""
    text = _plain(label)
    found = _amounts(text)
    if len(found) == 2:
        (low, low_size), (high, size) = found
        shares_size = low_size == 1 and low < high  # as in '250-500k'
        return round(low * (size if shares_size else low_size), 6), round(high * size, 6)
    if len(found) == 1 and _OPEN_BELOW.search(text):
        return 0.0, round(math.prod(found[0]), 6)
    if len(found) == 1 and _OPEN_ABOVE.search(text):
        return round(math.prod(found[0]), 6), math.inf
    return None


def percentile_of(label: str) -> float | None:
    text = _plain(label)
    words = {"median": 50.0, "lower quartile": 25.0, "upper quartile": 75.0}
    number = re.fullmatch(r"p? ?(\d+(?:[.,]\d+)?) ?(%|st|nd|rd|th)?( percentile)?", text)
    return float(number[1].replace(",", ".")) if number else words.get(text)


def _label_key(label: object) -> str:
    return kind_name(re.sub(r"^(\d+)\.0$", r"\1", tidy(str(label))).rstrip("."))


def kind_of(label: object, options: SalesFile) -> str:
    """The law's name for a label in the column of buyers. A blank is `standard`."""
    key = STANDARD if label is None else _label_key(label)
    return kind_name({_label_key(own): kind for own, kind in options.kinds.items()}.get(key, key))


def check_kinds(kinds: Collection[str], options: SalesFile) -> None:
    if len(kinds) > MAX_KINDS:
        raise InputError(
            f"{options.buyer} holds more than {MAX_KINDS} kinds of buyer, the limit. Name a column "
            "of kinds, not of buyers, or pool them with data.kinds.",
            "data.buyer",
        )


def unmatched_kinds(labels: Collection[object], options: SalesFile) -> list[str]:
    found = sorted({_label_key(label) for label in labels if label is not None})
    return [
        f"data.kinds: no row has the buyer '{own}'. {suggest(own, found, 'kinds in the file')}"
        for own in options.kinds
        if _label_key(own) not in found
    ]
