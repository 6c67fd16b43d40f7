"""Numbers as people write them. Where text can be read two ways, nothing is guessed."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from housingcli.errors import InputError

Mark = Literal[".", ","]
Place = Callable[[str], str]
"""From a cell's text to words for where it is in the file."""

_BLANK = (
    r"(?i)^(|[-.?*:\x{2013}\x{2014}\x{2026}]+|"
    r"\.[a-z]|#?n\.?/?a\.?|<na>|nan|null|none|#[a-z/0]+[!?])$"
)


def _garbled_signs() -> str:
    """A pattern for what becomes of a euro, pound or yen sign that is read in a wrong code page."""
    written = [sign.encode(encoding) for sign in "€£¥" for encoding in ("utf-8", "cp1252")]
    pages = ("cp1252", "latin-1")
    found = {raw.decode(page, "replace") for raw in written for page in pages} - {*"€£¥"}
    found |= {"\ufffd", "\xef\xbf\xbd"}  # The replacement character, and that garbled in turn.
    found |= {chr(0xFF00 + raw[0]) for raw in written if len(raw) == 1}  # A byte read as signed.
    found |= {"\xc7", "\xfa", "\xc4", "\u0402", "\uff63"}  # DOS, Mac, Cyrillic and Japanese.
    return "|".join(sorted(found, key=lambda sign: (-len(sign), sign)))


_GARBLED = rf"^(?:{_garbled_signs()})|(?:{_garbled_signs()})$"
# Full-width, Arabic and Persian digits. Unicode's normal form would also make a footnote's ² a 2.
_TO_ASCII = {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)} | {
    chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)
}
_CURRENCY = (
    rf"{_GARBLED}|"
    r"[A-Z]{0,2}\p{Sc}|\b[A-Z]{3}|[A-Z]{3}\b|"
    r"(?i:\beuros?|kr\.?|zł|kč|\bft\b|\blei\b|s?fr\.)|円|元|원"
)
_ACCOUNTING_ZERO = r"^[A-Z]{0,2}\p{Sc}\s*-+$|^-+\s*\p{Sc}$"
"""How a spreadsheet's accounting format writes zero: `$-`."""
_MULTIPLE = re.compile(r"[KM][£€$]|MIO|MLN|MRD|TSD")
"""What looks like a currency, but also multiplies the amount."""
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+|[1-9]\d?(?:{0}\d\d)+{0}\d{{3}}"
_SPACER = r"[\s'\x{2019}]"


def _pattern(decimal: str, thousands: str) -> str:
    whole = "|".join([r"\d+", _GROUPED.format(thousands), _GROUPED.format(_SPACER)])
    number = rf"^[-+]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?$"
    return number.replace(r"\d", "[0-9]")


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}


def trimmed(column: pl.Series, meaningful: Iterable[str] = ()) -> pl.Series:
    """Text without the spaces and quotes around it; null where it is blank or says so.

    A word such as NA is kept if it is among the `meaningful` ones.
    """
    text = column.str.replace(r'^="', "").str.strip_chars(" \t\n\"'\u00a0\u202f\ufeff\u200b")
    is_blank = text.str.contains(_BLANK)
    for word in meaningful:
        is_blank &= text.str.to_lowercase() != word.lower()
    return text.set(is_blank.fill_null(False), None)


def plain_numbers(text: pl.Series, mark: Mark | None) -> pl.Series | None:
    """The column as numbers, if each cell is one that needs no cleaning and is not ambiguous."""
    numbers = text.cast(pl.Float64, strict=False)
    if numbers.null_count() > text.null_count():
        return None
    if mark == ",":
        is_doubtful = text.str.contains(".", literal=True).any()
    else:
        small = text.filter(numbers < 1000) if mark is None else text.clear()
        is_doubtful = small.len() > 0 and small.str.contains(r"\.\d{3}$").any()
    if is_doubtful:
        return None
    return numbers.fill_nan(None) if math.isnan(numbers.sum()) else numbers


def unmistakable(numbers: pl.Series) -> pl.Series:
    """The numbers as text that reads the same under either decimal mark: 46.932 as 46932e-3."""
    parts = numbers.cast(pl.String).str.extract_groups(
        r"^(?<whole>-?\d+)(?:\.(?<part>\d*?)0*)?(?:e(?<power>[-+]?\d+))?$"
    )
    part = pl.col("part").fill_null("")
    power = pl.col("power").cast(pl.Int64).fill_null(0) - part.str.len_chars().cast(pl.Int64)
    ending = pl.when(power != 0).then("e" + power.cast(pl.String)).otherwise(pl.lit(""))
    return parts.struct.unnest().select(pl.col("whole") + part + ending).to_series()


class NumberText:
    """One column of trimmed text, and what it says about the decimal mark."""

    def __init__(self, text: pl.Series) -> None:
        self.text = text
        self.plain = text.cast(pl.Float64, strict=False)
        is_odd = self.plain.is_null() | text.str.contains(".", literal=True)
        self.cells = text.filter(is_odd & text.is_not_null()).unique(maintain_order=True)
        self.bare = (
            self.cells.str.replace_many(_TO_ASCII)
            .str.replace_all(r"[\x{2212}\x{2013}]", "-")
            .str.replace(_ACCOUNTING_ZERO, "0")
            .str.replace(_CURRENCY, "")
            .str.replace(r"[.,]-+\s*$", "")
            .str.strip_chars()
            .str.replace(r"^\(\s*(.*?)\s*\)$|^([\d.,]+)-$|^-\s+(.*)$", "-${1}${2}${3}")
        )
        self.fits = {mark: self.bare.str.contains(pattern) for mark, pattern in _PATTERNS.items()}

    def proof(self, mark: Mark) -> str | None:
        """A cell that is a number only if `mark` is the decimal mark."""
        only = self.cells.filter(self.fits[mark] & ~self.fits["," if mark == "." else "."])
        return only[0] if only.len() else None

    @property
    def words(self) -> pl.Series:
        """The different cells that are no number under either decimal mark."""
        return self.cells.filter(~(self.fits["."] | self.fits[","]))

    @property
    def garbled_sign(self) -> str | None:
        signs = self.cells.head(100).str.extract(f"({_GARBLED})").drop_nulls()
        return signs[0] if signs.len() else None

    @property
    def ambiguous(self) -> pl.Series:
        return self.cells.filter(self.fits["."] & self.fits[","] & self.bare.str.contains("[.,]"))

    def mark_by_size(self) -> Mark | None:
        """The mark under which every ambiguous cell is of the size of the others, if one is."""
        cells = self.ambiguous
        if not cells.len() or self.proof(".") or self.proof(","):
            return None
        sure = self.plain.filter(~self.text.is_in(cells.implode()) & (self.plain > 0)).to_numpy()
        if sure.size < 10:
            return None
        whole = (
            cells.str.replace_many(_TO_ASCII).str.replace_all(r"\D", "").cast(pl.Float64).to_numpy()
        )
        has_point = cells.str.contains(r"\d\.\d").to_numpy()
        marks: dict[Mark, NDArray[np.bool_]] = {".": has_point, ",": ~has_point}
        for mark, is_decimal in marks.items():
            # The other reading is a thousand times off, so at most one can be within twenty.
            ratios = np.where(is_decimal, whole / 1000, whole) / np.median(sure)
            if ((ratios > 1 / 20) & (ratios < 20)).all():
                return mark
        return None

    def _refuse_mixed_units(self, sign: str, place: Place) -> None:
        has_sign = self.text.str.contains(sign, literal=True)
        if (~has_sign & self.text.str.contains("[1-9]")).any():
            cell = self.text.filter(has_sign)[0]
            raise InputError(
                f"{place(cell)}: '{cell[:40]}' is in {sign}, but other amounts are not. Put them "
                "all in one unit."
            )

    def read(self, mark: Mark, place: Place) -> pl.Series:
        if (unreadable := self.cells.filter(~self.fits[mark])).len():
            cell = unreadable[0]
            advice = "If it stands for 'no answer', list it under data.missing."
            if cell == self.proof("," if mark == "." else "."):
                advice = (
                    f"The decimal mark is '{mark}' here; make it one throughout (data.decimal)."
                )
            raise InputError(f"{place(cell)}: '{cell[:40]}' is not a number. {advice}")
        signs = self.cells.str.extract(f"({_CURRENCY})").drop_nulls().unique(maintain_order=True)
        if signs.len() > 1:
            cell = self.cells.filter(self.cells.str.contains(signs[1], literal=True))[0]
            raise InputError(f"{place(cell)}: amounts are in both {signs[0]} and {signs[1]}.")
        if signs.len() and _MULTIPLE.fullmatch(signs[0]):
            self._refuse_mixed_units(signs[0], place)
        thousands = "," if mark == "." else r"\."
        digits = self.bare.str.replace_all(f"{thousands}|{_SPACER}", "").str.replace(",", ".")
        if (digits == self.cells).all():
            return self.plain
        numbers = digits.cast(pl.Float64, strict=False)
        return self.text.replace_strict(self.cells, numbers, default=None).fill_null(self.plain)


def decimal_mark(
    column: NumberText, others: Iterable[NumberText], comma_separated: bool, place: Place
) -> Mark:
    """The decimal mark, by the column's own evidence or else by that of the other columns."""
    marks: tuple[Mark, Mark] = (".", ",")
    proved = [mark for mark in marks if column.proof(mark)]
    if proved or not column.ambiguous.len():
        return proved[0] if proved else "."
    elsewhere = {mark for other in others for mark in marks if other.proof(mark)}
    if len(elsewhere) == 1:
        return elsewhere.pop()
    # Commas between fields imply a decimal point, unless points group round amounts (250.000).
    if comma_separated and not elsewhere and column.ambiguous.str.contains(r"\.\d\d0").mean() < 0.5:  # type: ignore[operator]
        return "."
    cell = column.ambiguous[0]
    raise InputError(
        f"{place(cell)}: '{cell}' could have a decimal mark or a thousands separator. "
        'Say which mark the file uses for decimals: "." or ",".',
        "data.decimal",
    )
