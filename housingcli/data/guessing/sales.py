"""A best guess at whether a file holds sales, in which shape, and in which columns."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from housingcli.data.formats.dispatch import read_table
from housingcli.data.formats.table import Query
from housingcli.data.request import SurveyFile
from housingcli.data.sales.dates import Dates
from housingcli.data.sales.request import BAND_KEYS, MAX_BANDS, MAX_KINDS, SalesFile
from housingcli.data.tables.band import unit_factor
from housingcli.data.tables.bands import BandReader
from housingcli.data.text.band_labels import band_of, limit_of, percentile_of
from housingcli.data.text.headers import tidy
from housingcli.data.text.names import named_as
from housingcli.data.text.numbers import trimmed
from housingcli.errors import InputError

_ROWS_READ = 2_000
_NAMES = {
    "above": r"above|lower|\bfrom\b|\bmin|\blow\b|\bover\b|\bvon\b|\bstart",
    "up_to": r"up ?to|upper|\bto\b|\bmax|\bhigh\b|below|\bbis\b|\bend\b",
    "receipts": r"^(?!.*surcharge).*(receipt|revenue|yield|duty|\btax|sdlt|aufkommen)",
    "value": r"^(?!.*(mean|average|median)).*(value|consideration|turnover|worth|umsatz|wert)",
    "sales": r"transaction|sales|count|number|\bno\b|^n$|purchases|dwellings|anzahl|verkäufe",
    "percentile": r"percentile|quantile|centile|perzentil",
    "price": r"price|consideration|preis|prix|precio|prezzo|koopsom|hinta|valeur fonci|amount",
    "buyer": r"buyer|purchaser|käufer|acheteur|koper",
    "date": r"date|datum|completed|\bsold\b|month|year",
    "weight": r"^(weight|wgt|wt)$",
}
_KINDS = re.compile(r"first.time|\bftb\b|additional|investor|buy.to.let|individuals")
_CURRENCIES = {"GBP": r"£|\bgbp", "EUR": r"€|\beur(os?)?\b", "USD": r"\busd", "CAD": r"\bcad\b"}
_SIZES = {1e9: r"billion|\bbn\b", 1e6: r"million|\b(m|mn|mio)\b", 1e3: r"thousand|\b000s?\b|\bk\b"}
_PRICE_PAID_HINTS = [
    "since: 2024-04-01              # one year of sales, under one law",
    "until: 2025-03-31",
    'where: {"5": [D, S, T, F]}     # homes only; the file also covers Wales, with its own tax',
]


@dataclass
class SalesGuess:
    what: str
    keys: dict[str, Any]
    """For the spec's `data`."""
    hints: list[str] = field(default_factory=list)
    """Further lines for it, as comments."""
    currency: str = ""


class _Columns:
    def __init__(self, query: Query, stated: Mapping[str, str]) -> None:
        table = read_table(query)
        self.titles = {name: table.titles.get(name, "") for name in table.columns}
        self.rows, self.keys = table.lines.len(), dict[str, Any](stated)
        self.cells = {
            name: trimmed(column.cast(pl.String)).drop_nulls().to_list()
            for name, column in table.columns.items()
        }

    def mostly(self, name: str, test: Callable[[str], object]) -> bool:
        cells = self.cells[name][:200]
        return sum(map(bool, map(test, cells))) > len(cells) / 2

    def take(self, role: str, test: Callable[[str], object], by_name: bool = True) -> bool:
        """The first free column with a name for this role, whose cells mostly pass the test."""
        for name in self.cells:
            is_named = not by_name or re.search(_NAMES[role], _words(name))
            if role not in self.keys and name not in self.keys.values() and is_named:
                self.keys |= {role: name} if self.mostly(name, test) else {}
        return role in self.keys

    def take_buyer(self) -> None:
        for name, cells in self.cells.items():
            kinds = set(cells)
            is_kind = re.search(_NAMES["buyer"], _words(name)) or _KINDS.search(
                _words(" ".join(kinds))
            )
            if is_kind and 1 < len(kinds) <= MAX_KINDS and name not in self.keys.values():
                self.keys.setdefault("buyer", name)

    @property
    def currency(self) -> str:
        text = _words(" ".join([*self.cells, *(c[0] for c in self.cells.values() if c)]))
        return next((code for code, sign in _CURRENCIES.items() if re.search(sign, text)), "")


def _words(name: str) -> str:
    return tidy(name).replace("_", " ")


def _is_amount(cell: str) -> bool:
    return limit_of(cell) is not None and not re.search(r"[^\W\d]{4}", cell)


def _is_date(cell: str) -> bool:
    return Dates(True).parse(cell) is not None or Dates(False).parse(cell) is not None


def _size_in(name: str) -> float:
    return next((size for size, words in _SIZES.items() if re.search(words, _words(name))), 1.0)


def _scales(path: Path, keys: Mapping[str, Any], given: SurveyFile) -> dict[str, int]:
    """From the columns' names; and for money, from what puts each mean inside its band."""
    roles = ("band", "above", "up_to", "sales", "value", "receipts", "price")
    scale = {role: _size_in(keys[role]) for role in roles if role in keys}
    if "value" in keys:
        with suppress(InputError):  # `housing check` will say what is wrong
            options = SalesFile(
                file=path.name, sheet=given.sheet, member=given.member, scale=scale, **keys
            )
            query = Query(path, options, {name: role for role, name in options.columns.items()})
            scale["value"] *= unit_factor(BandReader(query, options, BAND_KEYS).as_published())
        if scale.get("receipts") == 1:
            scale["receipts"] = scale["value"]
    return {role: round(size) for role, size in scale.items() if size > 1}


def _table(columns: _Columns) -> SalesGuess | None:
    keys = columns.keys
    if columns.take("percentile", percentile_of) or columns.take(
        "percentile", lambda cell: re.fullmatch(r"(?i)p\d\d?|\d\d?th.*|median", cell), False
    ):
        if columns.take("price", _is_amount) or columns.take("price", _is_amount, False):
            return SalesGuess("percentiles of prices", keys | {"total_sales": 100_000})
        return None
    if not (
        columns.take("band", lambda cell: not _is_date(cell) and _is_band(cell), False)
        or columns.take("above", _is_amount)
    ):
        return None
    for role in ("up_to",) * ("above" in keys) + ("receipts", "value"):
        columns.take(role, _is_amount)
    if not (columns.take("sales", _is_amount) or columns.take("sales", _is_amount, False)):
        return None
    columns.take_buyer()
    hints = ["where: {COLUMN: VALUE}          # one year, or one region"]
    hints += (
        ["kinds: {FTB: first_time}        # the law's names for the buyers"]
        if "buyer" in keys
        else []
    )
    return SalesGuess("a table of sales by price band", keys, hints)


def _is_band(cell: str) -> bool:
    """A range of prices, and not of years or ages."""
    band = band_of(cell)
    return (
        band is not None and not 1900 < band[0] < 2100 and (band[0] > 99 or math.inf > band[1] > 99)
    )


def _register(columns: _Columns, insist: bool) -> SalesGuess | None:
    keys = columns.keys
    keys |= {"price": keys.pop("value")} if "value" in keys else {}
    only_one = len(columns.cells) == 1
    if not columns.take("price", _is_amount, not only_one):
        return None
    columns.take("date", _is_date)
    columns.take("weight", _is_amount)
    columns.take_buyer()
    others = [name for name in columns.cells if name not in keys.values()]
    is_sale = re.search(r"paid|sale|sold|purchase|consideration|kauf", _words(keys["price"]))
    has_amounts = any(columns.mostly(name, _is_amount) for name in others)
    if not (insist or is_sale or keys.keys() & {"date", "buyer"} or not has_amounts):
        return None
    return SalesGuess("a register of sales", keys, _register_hints(keys))


def _register_hints(keys: Mapping[str, Any]) -> list[str]:
    if "date" in keys:
        return _PRICE_PAID_HINTS[:2]
    return ["years: 1                       # the time that the file covers"]


def _without_header(columns: _Columns) -> SalesGuess | None:
    keys, first = columns.keys, next(iter(columns.cells.values()))
    if len(columns.cells) in (15, 16) and re.fullmatch(r"\{[-0-9A-Fa-f]{36}\}", first[0]):
        what = "the Land Registry's Price Paid file"
        return SalesGuess(what, {"price": "2", "date": "3"}, _PRICE_PAID_HINTS, "GBP")
    columns.take("date", lambda cell: not cell.isdecimal() and _is_date(cell), False)
    keys |= {"price": keys.pop("value")} if "value" in keys else {}
    for name, cells in columns.cells.items():
        amounts = [limit_of(cell) or 0 for cell in cells if _is_amount(cell)]
        is_counter = len(set(amounts)) == len(amounts) and amounts == sorted(amounts)
        if len(amounts) > len(cells) / 2 and sorted(amounts)[len(amounts) // 2] > 5_000:
            keys |= {} if "price" in keys or is_counter else {"price": name}
    if "price" not in keys:
        return None
    columns.take_buyer()
    return SalesGuess("a register of sales with no header", keys, _register_hints(keys))


def guess_sales(
    path: Path,
    stated: Mapping[str, str],
    sheet: str | None,
    insist: bool = False,
    member: str | None = None,
) -> SalesGuess | None:
    """None if the file looks like a household survey, unless `insist`, which raises instead."""
    options = SurveyFile(sheet=sheet, member=member)
    columns = _Columns(Query(path, options, {}, _ROWS_READ), stated)
    incomes = named_as("income", columns.titles)
    if not insist and any("revenue" not in _words(name) for name in incomes):
        return None
    found = None
    if any(re.fullmatch(r"[\d.,]{5,}", name) for name in columns.cells):
        found = _without_header(_Columns(Query(path, options, {}, _ROWS_READ, True), stated))
    elif columns.rows <= MAX_BANDS and (found := _table(columns)):
        found.keys |= {"scale": scale} if (scale := _scales(path, found.keys, options)) else {}
    else:
        columns.keys = dict(stated)
        found = _register(columns, insist)
    if found is None and insist:
        raise InputError(
            f"No column of {path.name} looks like prices or price bands. For a register, name the "
            f"prices with --value. The columns are: {', '.join(list(columns.cells)[:40])}."
        )
    if found is not None:
        found.currency = found.currency or columns.currency
    return found
