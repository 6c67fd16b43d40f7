"""Numbers as a sentence gives them: rounded to what is known, with the currency's sign.

Files keep every digit, and tables use `units`. These are for the answer that a person reads.
"""

import math
from collections.abc import Callable

_SIGNS = {
    **{"GBP": "£", "EUR": "€", "USD": "$", "AUD": "A$", "CAD": "C$", "NZD": "NZ$"},
    **{"HKD": "HK$", "SGD": "S$", "JPY": "¥", "KRW": "₩", "INR": "₹"},
}
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def _rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def number(value: float, figures: int = 3) -> str:
    """A number to so many significant figures, never with an exponent: 13,700 or 0.0878."""
    value = _rounded(value, figures)
    decimals = max(figures - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: float, noun: str) -> str:
    """A whole number of things: '1 row', or '1,200 rows'."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def amount(value: float, currency: str, *, signed: bool = False, figures: int = 3) -> str:
    """A sum of money: £3.42bn, -€29.6 or, for a currency with no sign of its own, SEK 5,000."""
    size = _rounded(abs(value), figures)
    divisor, scale = next(((d, name) for d, name in _SCALES if size >= d), (1.0, ""))
    digits = number(size / divisor, figures)
    if not scale and "." in digits:
        # Nobody writes a price with one decimal.
        digits = f"{abs(value):.0f}" if size >= 10 else f"{size:.2f}"
    code = currency.strip()
    sign = "" if not digits.strip("0.") else "-" if value < 0 else "+" if signed else ""
    return f"{sign}{_SIGNS.get(code.upper(), f'{code} ' if code else '')}{digits}{scale}"


def share(value: float, *, signed: bool = False, figures: int = 2) -> str:
    """A fraction as a percentage: 7.4%, 0.088% or 61%. Only all of something is 100%."""
    digits = number(100 * abs(value), figures + 1 if abs(value) >= 0.995 else figures)
    if digits == "100" and abs(value) < 1 - 1e-9:
        digits = "99.9"
    sign = "" if digits == "0" else "-" if value < 0 else "+" if signed else ""
    return f"{sign}{digits}%"


def change(
    value: float,
    size: Callable[[float], str] = share,
    words: tuple[str, str, str] = ("rise by", "fall by", "do not change"),
    negligible: float = 5e-6,
) -> str:
    """A change as a verb and its size, so that the two cannot disagree: 'fall by 2.1%'.

    `words` are those for a rise, for a fall, and for a change that is smaller than `negligible`.
    """
    if abs(value) < negligible:
        return words[2]
    return f"{words[0] if value > 0 else words[1]} {size(abs(value))}"
