"""What a file's value labels, and its odd values, say about a column of amounts."""

import math
import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
import polars as pl

from housingcli.data.formats.table import RawTable
from housingcli.data.text.band_labels import amount_band, limit_of
from housingcli.data.text.headers import tidy
from housingcli.data.text.numbers import NumberText, unmistakable
from housingcli.errors import InputError
from housingcli.numerics import Array

OPEN_BAND = 1.5
"""An open top band is read as this multiple of its limit."""
_NO_ANSWER = re.compile(
    r"do(es)? ?n.?t know|\bdk\b|refus|no (answer|response|reply)|missing|unknown|\bn/?a\b|\bniu\b|"
    r"not (appl|avail|asked|stated|reported|known|ascert|in univ|answered|collected)|inap|skip|"
    r"non.?response|prefer not|does not apply|proxy|suppressed|"
    r"wei(ss|ß) nicht|keine angabe|k\. ?a\.|trifft nicht|verweigert|ne sait pas|\bnsp\b|"
    r"sans objet|no sabe|no contesta|no procede|ns/nc|non (sa|so|risponde)\b|weet niet|onbekend|"
    r"não sabe|ei osaa sanoa|vet (ej|ikke)|nie wiem|brak danych"
)
# What agencies use for "not applicable" and "refused".
_LOOKS_LIKE_A_CODE = re.compile(r"-[1-9]|-9+[5-9]|9{3,}[6-9]|-(7{2,}|8{2,})|7{6,}|8{6,}")


def means_no_answer(label: str) -> bool:
    return bool(_NO_ANSWER.search(tidy(label)))


def codes_among(values: Array, is_money: bool = True) -> dict[int, int]:
    """Values that look like codes, and how often they occur."""
    suspects, counts = np.unique(values[(values < 0) | (values > 9_995)], return_counts=True)
    ends_like_one = (suspects < 0) | np.isin(suspects % 1000, [777, 888, 996, 997, 998, 999])
    codes = {}
    for place in np.flatnonzero(ends_like_one & (suspects % 1 == 0)):
        value, count = int(suspects[place]), int(counts[place])
        if _LOOKS_LIKE_A_CODE.fullmatch(str(value)):
            # A short code could be a true amount, unless it stands out from those just below.
            # So could a long one, in a roll so long that many amounts just below it occur.
            below = counts[slice(*np.searchsorted(suspects, [value - 500, value - 4]))]
            is_long = value > 999_995 and (below.size < 10 or count > 5 * below.max())
            is_clear = value < 0 or is_long or count > (value < 10_000) + below.sum() / 5
            if is_clear and (is_money or (count > 1 and not 0 < value < 999_995)):
                codes[value] = count
    return codes


def code_warnings(
    name: str, values: Array, is_money: bool, labelled: Mapping[object, str]
) -> list[str]:
    codes = [
        f"{value} ({count:,} {'row' if count == 1 else 'rows'})"
        for value, count in codes_among(values, is_money).items()
        if value not in labelled
    ]
    advice = "They were used as amounts; if they mean 'no answer', list them under data.missing."
    return (
        [f"{name} has values that look like codes: {', '.join(codes)}. {advice}"] if codes else []
    )


def _middle(band: tuple[float, float]) -> float:
    return OPEN_BAND * band[0] if math.isinf(band[1]) else sum(band) / 2


def band_note(name: str, counts: Mapping[str, int]) -> str:
    """Says how bands were read. `counts` has the number of rows with each band's label."""
    bands = {label: band for label in counts if (band := amount_band(label))}
    label, band = next(iter(bands.items()))
    note = (
        f"{name} is in bands in {sum(counts.values()):,} rows. Each is read as its middle, "
        f"'{label[:40]}' as {_middle(band):,.10g}"
    )
    if any(math.isinf(high) for _, high in bands.values()):
        note += f", and the open one as {OPEN_BAND} times its limit"
    return f"{note}."


def with_text_bands(column: pl.Series) -> tuple[pl.Series, dict[str, int]]:
    """The text with each band replaced by its middle, and the number of rows in each band."""
    words = NumberText(column.filter(column.cast(pl.Float64, strict=False).is_null())).words
    bands = {word: band for word in words.head(1000) if (band := amount_band(word))}
    if not bands:
        return column, {}
    counts = dict(column.filter(column.is_in(list(bands))).alias("band").value_counts().rows())
    middles = unmistakable(pl.Series(map(_middle, bands.values())))
    return column.replace(list(bands), middles), {label: counts[label] for label in bands}


def _is_own_amount(code: float, label: str) -> bool:
    band = amount_band(label)
    return band[0] <= code <= band[1] and code > 99 if band else limit_of(label) == code


def _from_classes(
    column: pl.Series, name: str, labels: Mapping[float, str], table: RawTable
) -> pl.Series:
    amounts, counts = {}, Counter[str]()
    for code in column.drop_nulls().unique().sort():
        label = labels.get(code, "")
        if band := amount_band(label):
            amounts[code] = _middle(band)
            counts[label] += int((column == code).sum())
        elif re.fullmatch(r"none|zero|nil|nothing|no \w+|\W*0\W*", tidy(label)):
            amounts[code] = 0.0
        else:
            found = f"is labelled '{label[:60]}', which is no band" if label else "has no label"
            raise InputError(
                f"{name} holds codes of classes, not amounts, and {code:g} {found}. Name a column "
                "of amounts, or list that code under data.missing."
            )
    if counts:
        table.notes.append(band_note(name, counts))
    return column.replace_strict(amounts, default=None, return_dtype=pl.Float64)


def with_labels(
    column: pl.Series, name: str, table: RawTable, is_money: bool, reads_classes: bool = True
) -> pl.Series:
    """Blanks the codes labelled 'no answer'. In money, a class's code becomes its band's middle;
    or, without `reads_classes`, it gets a warning."""
    labels = {
        float(code): re.sub(rf"^\[?{code:.0f}[\].:)]\s+", "", label)  # as numlabel writes it
        for code, label in table.labels.get(name, {}).items()
        if isinstance(code, int | float)
    }
    if not labels:
        return column
    counts = dict(column.filter(column.is_in(list(labels))).alias("code").value_counts().rows())

    def quoted(codes: list[float]) -> str:
        return ", ".join(f"{c:.12g} '{labels[c][:60]}' ({counts[c]:,} rows)" for c in codes[:8])

    if blank := sorted(code for code in counts if means_no_answer(labels[code])):
        table.notes.append(f"In {name}, these labelled codes count as blank: {quoted(blank)}.")
        column = column.set(column.is_in(blank).fill_null(False), None)
    odd = sorted(c for c in counts.keys() - blank if not _is_own_amount(c, labels[c]))
    if not is_money or not any(odd):
        return column
    distinct = column.drop_nulls().n_unique()
    are_few_and_small = len(odd) > 1 and distinct <= 30 and max(map(abs, odd)) <= 30
    if reads_classes and (len(odd) > distinct / 2 or are_few_and_small):
        return _from_classes(column, name, labels, table)
    table.warnings.append(
        f"{name} has labelled values, which were used as amounts: {quoted([c for c in odd if c])}. "
        "If they are not amounts, list them under data.missing."
    )
    return column
