"""Any text as LaTeX that pdflatex compiles with no package, and its width in print."""

import re
import unicodedata

from housingcli.results.text import printable

_SYMBOLS = {
    "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty", "\u2212": "-",
    "±": r"\pm", "\u00d7": r"\times", "÷": r"\div", "→": r"\rightarrow", "←": r"\leftarrow",
    "↑": r"\uparrow", "↓": r"\downarrow", "√": r"\surd", "∑": r"\Sigma", "∆": r"\Delta",
    "∂": r"\partial", "∈": r"\in", "\u2032": "'", "ς": r"\varsigma", "\u03bf": "o",
}  # fmt: skip
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho - sigma tau "
    "upsilon phi chi psi omega"
)
_CAPITALS_LIKE_LATIN = "AB--EZH-IK-MN-O-P--T--X--"
for _place, (_name, _twin) in enumerate(zip(_GREEK.split(), _CAPITALS_LIKE_LATIN, strict=True)):
    _SYMBOLS.setdefault(chr(0x3B1 + _place), f"\\{_name}")
    if _place != 17:  # there is no capital final sigma
        _SYMBOLS[chr(0x391 + _place)] = (
            f"\\{_name.title()}" if _twin == "-" else rf"\mathrm{{{_twin}}}"
        )
_CURRENCIES = {
    "₹": "INR", "₽": "RUB", "₺": "TRY", "₪": "ILS", "₴": "UAH", "₸": "KZT", "₱": "PHP", "₩": "KRW",
    "₫": "VND", "₦": "NGN", "฿": "THB", "₾": "GEL", "₵": "GHS", "円": "JPY", "元": "CNY",
}  # fmt: skip
_WRITTEN = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line break, a bracket or a star would be read as its argument
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
    **{character: f"${symbol}$" for character, symbol in _SYMBOLS.items()},
    **{
        c: rf"{{\fontencoding{{T1}}\selectfont {c}}}"
        for c in "ĄąĘęĮįŲųÐðÞþĐđŊŋ«»\u2039\u203a„\u201a"
    },
    **_CURRENCIES,
}
_NATIVE = re.compile("(?![ĦħĸĿŀŉŦŧſ])[ -~\xa0-\u017fȘșȚț€\u2013—\u2018\u2019“”…‰•†‡™]")
_LONGEST_WORD = 16


def _is_known(character: str) -> bool:
    return character in _WRITTEN or bool(_NATIVE.match(character))


def _stand_in(character: str) -> str | None:
    """The character without its accents or styling, if that can be set."""
    parts = unicodedata.normalize("NFKD", character)
    plain = "".join(c for c in parts if unicodedata.category(c) not in ("Mn", "Cf"))
    return plain if all(map(_is_known, plain)) else None


def _written(character: str) -> str:
    if _is_known(character):
        return _WRITTEN.get(character, character)
    plain = _stand_in(character)
    other = rf"{{[}}U+{ord(character):04X}{{]}}" if plain is None else "".join(map(_written, plain))
    # XeLaTeX and LuaLaTeX take any character.
    return rf"\ifdefined\Umathchar{{}}{character}\else{{}}{other}\fi{{}}"


def _characters(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text))


def width(text: str) -> float:
    """In digits, and on the wide side."""
    return sum(
        0.6 if c in " .,;:'ijl[]" else 1.0 if c.isascii() and c.isdigit()
        else 2.1 if c in "MW" else 1.7 if (c.isupper() and _is_known(c)) or c in "mw%&@#+-=<>"
        else 1.1 if c.isascii() else 4.5 if c in _CURRENCIES else 1.7 if _is_known(c) else 10.0
        for c in _characters(text)
    )  # fmt: skip


def escape(text: str, breakable: bool = False) -> str:
    """With `breakable`, a line may end inside a word that is too long for any column."""
    words = []
    for word in _characters(text).split(" "):
        joint = r"\allowbreak{}" if breakable and width(word) > _LONGEST_WORD else ""
        words.append(joint.join(map(_written, word)))
    return " ".join(words)


def unset_characters(latex: str) -> list[str]:
    """Those that pdflatex will show by a stand-in or by number."""
    return sorted(set(re.findall(r"\\Umathchar\{\}(.)", latex)))
