"""A table's figures, some of which the agency has replaced by a sign such as [low] or [c]."""

import math
import re
from dataclasses import dataclass

import polars as pl

from housingcli.data.cleaning.rows import Rows, blanked
from housingcli.data.tables.layout import NIL, WITHHELD
from housingcli.data.text.headers import tidy

_NEAR_ZERO = re.compile(r"\[(low|k|z)\]|\(z\)|~|neg(ligible|\.)?")
_WITHHELD = re.compile(r"\[[cxuw]\]|\([dsx]\)|[cx]|n\.?p\.?|suppressed|confidential|< ?\d{1,2}")
_FOOTNOTE = r"(\d)\s*(?:\[(?:[a-z]|note ?\d+)\]|\([a-z]\))+$"


@dataclass(frozen=True)
class Figure:
    amount: float | None
    """None for a blank, and NaN for a figure that was withheld."""
    sign: str = ""
    """What the table has in place of the figure."""


def _stands_for(cell: object) -> float | None:
    if not isinstance(cell, str):
        return None
    if cell in NIL or _NEAR_ZERO.fullmatch(tidy(cell)):
        return 0.0
    return math.nan if cell in WITHHELD or _WITHHELD.fullmatch(tidy(cell)) else None


def read_figures(rows: Rows) -> dict[str, list[Figure]]:
    """Each column of amounts. A sign for 'too small to show' is zero."""
    written = {name: rows.cells[name].to_list() for name in rows.amounts}
    signs = {name: [_stands_for(cell) for cell in cells] for name, cells in written.items()}
    for name in rows.amounts:
        if rows.cells[name].dtype == pl.String:
            is_sign = pl.Series([sign is not None for sign in signs[name]], dtype=pl.Boolean)
            rows.cells[name] = blanked(rows.cells[name].str.replace(_FOOTNOTE, "${1}"), is_sign)
    rows.read_amounts()
    return {
        name: [
            Figure(number) if sign is None else Figure(sign, cell)
            for number, sign, cell in zip(rows.cells[name], signs[name], written[name], strict=True)
        ]
        for name in rows.amounts
    }
