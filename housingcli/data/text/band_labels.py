"""Bands of amounts and percentiles, as agencies label them."""

import math
import re
from contextlib import suppress

from housingcli.data.text.headers import tidy

_SIZES = {"k|thousand|tsd": 1e3, "m|mn|mill?|mio|mln|millions?": 1e6, "bn|billion": 1e9}
_AMOUNT = re.compile(
    r"(?P<whole>\d{1,3}(?:[ ,.'\u2019]\d{2,3})*[ ,.'\u2019]\d{3}(?!\d)|\d+)"
    r"(?:[.,](?P<part>\d+))?(?P<power>e[-+]?\d+)?"
    rf"(?: ?(?P<size>{'|'.join(_SIZES)})\b)?"
)
_INTERVAL = re.compile(r"[(\[](-inf|-?[\d.]+(?:e\+\d+)?), ?(inf|[\d.]+(?:e\+\d+)?)[)\]]")
"""A band as pandas and R label it, such as '(2.5e+05,Inf]'."""
_NUMBERED = re.compile(
    r"(?P<word>band |class )?\d{1,2}"
    r"(?:(?P<mark> ?[:)=(]|\. )| [-\u2013] | (?=[^\w\s]|under|over|less|more)) ?"
)
_FOOTNOTE = re.compile(r"\[[^\]]*\]|\((?:note )?\w\)")
_OPEN_BELOW = re.compile(
    r"under|below|less|up ?to|no(t)? (more|over|above|exceeding)|[<≤]|\b(bis|unter|tot|moins)\b"
)
_OPEN_ABOVE = re.compile(
    r"over|above|more|greater|higher|exceed|plus|from|and up|[+>≥]|\b(ab|über|vanaf)\b|[-\u2013]$"
)
_BAND_WORDS = re.compile(
    r"\b(to|and|or|but|than|between|through|no|not|up|upto|under|below|less|over|above|more|from|"
    r"greater|higher|plus|exceeding|bis|unter|über|ab|und|oder|mehr|als|von|tot|vanaf|a|à|de|et|"
    r"ou|moins|euros?|eur|usd|gbp|cad|aud|chf|dollars?|pounds?|kr|per|year|annum)\b|[\W\d]"
)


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


def without_footnotes(cell: str) -> str:
    """The tidy text of a label, without marks such as '[note 2]', '(a)' or a raised digit."""
    return _FOOTNOTE.sub("", tidy(re.sub("[¹²³⁰⁴-⁹]", "", cell))).strip()


def limit_of(cell: str) -> float | None:
    """One limit, such as '£1.5m'. None if the cell holds no number, like 'and over'."""
    found = _amounts(without_footnotes(cell))
    return round(math.prod(found[0]), 6) if len(found) == 1 else None


def _without_number(text: str) -> str:
    """A label without the band's own number, as in '1: 0-200,000' or 'Band 2 - over 200,000'."""
    match = _NUMBERED.match(text)
    if match is None:
        return text
    rest = text[match.end() :]
    amounts = len(_amounts(rest))
    # A dash may also join two limits, as in '0 - 200,000'.
    is_open = _OPEN_BELOW.match(rest) or _OPEN_ABOVE.search(rest)
    is_whole_band = amounts == 2 or (amounts == 1 and is_open)
    return rest if is_whole_band and (match["mark"] or amounts == 2 or match["word"]) else text


def band_of(label: str) -> tuple[float, float] | None:
    """The limits in a label, with infinity for an open band. None if it names no band."""
    if interval := _INTERVAL.fullmatch(tidy(label)):
        with suppress(ValueError):
            if float(interval[1]) < float(interval[2]) and not re.search(r"\d,\d{3}\W$", label):
                return max(float(interval[1]), 0.0), float(interval[2])
    text = _without_number(without_footnotes(label))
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


def amount_band(cell: str) -> tuple[float, float] | None:
    """The limits in a cell that might hold anything, if it names a band and says nothing else."""
    band = band_of(cell)
    is_bare = not _BAND_WORDS.sub("", _AMOUNT.sub(" ", without_footnotes(cell)))
    is_signed = re.match(r"\W*[-\u2212]\W?\d", cell) or re.search(r"\d ?[/:%]", cell)
    return band if band and band[0] < band[1] and is_bare and not is_signed else None


def price_band(cell: str) -> tuple[float, float] | None:
    """As `band_of`, but None for a range of years, of ages or of percentiles."""
    band = band_of(cell)
    if band is None or band[0] >= band[1] or 1900 < band[0] < 2100:
        return None
    return band if band[0] > 100 or math.inf > band[1] > 100 else None


def percentile_of(label: str) -> float | None:
    """The rank in a label such as '10', 'p10', '10th percentile' or 'Lower quartile'."""
    text = re.sub(r"\(.*\)$|\b(house |sale )?prices?\b", "", without_footnotes(label)).strip()
    words = {"median": 50.0, "lower quartile": 25.0, "upper quartile": 75.0}
    number = re.fullmatch(
        r"(?:p|percentile)? ?(\d+(?:[.,]\d+|e-\d+)?) ?(%|st|nd|rd|th)?( percentile)?", text
    )
    return float(number[1].replace(",", ".")) if number else words.get(text)
