"""Stata, SPSS and SAS files, with their labels."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars as pl

from housingcli.data.formats.packing import Source
from housingcli.data.formats.stored_dates import as_dates
from housingcli.data.formats.table import NOT_UTF8, Query, RawTable, typed_table
from housingcli.errors import InputError

READERS = {
    "Stata": "read_dta",
    "old Stata": "read_dta",
    "SPSS": "read_sav",
    "portable SPSS": "read_por",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}
_NAME_NO_ENCODING = ("old Stata", "SAS transport")


class Decoder:
    """Decodes text in the stated encoding, or else as UTF-8 or, failing that, Windows-1252."""

    def __init__(self, query: Query) -> None:
        self.file, self.stated, self.guessed = query.path.name, query.options.encoding, False

    def __call__(self, raw: bytes) -> str:
        try:
            return raw.decode(self.stated or "utf-8")
        except UnicodeError as error:
            if getattr(error, "reason", "") == "unexpected end of data" and raw[-1] < 0xC0:
                return raw.decode(self.stated or "utf-8", "ignore")  # a label that was cut short
            if self.stated:
                reason = f"{self.file} has text that is not valid {self.stated}."
                raise InputError(reason, "data.encoding") from None
        self.guessed = True
        return raw.decode("cp1252", "replace")


def _read(query: Query, path: Path, kind: str, decode: Callable[[bytes], str] | None) -> RawTable:
    """With `decode`, text is read as bytes and decoded here, as the library knows few encodings."""
    import pyreadstat

    def read(**options: Any) -> Any:
        options |= {"encoding": "ISO-8859-1"} if decode else {}
        with path.open("rb") as file:
            return getattr(pyreadstat, READERS[kind])(file, output_format="polars", **options)

    def text(raw: Any) -> Any:
        return decode(raw.encode("latin-1")) if decode and isinstance(raw, str) else raw

    about = read(metadataonly=True)[1]
    query.check_rows(about.number_rows)
    own_names = about.column_names
    titles = [text(about.column_names_to_labels.get(own) or "") for own in own_names]
    places = query.places([text(own) for own in own_names], titles=titles)
    used = list({own_names[place] for place in places.values()})
    frame, about = read(usecols=used, row_limit=query.most_rows or 0)
    columns, labels = {}, {}
    for name, place in places.items():
        column = frame[own_names[place]]
        if decode and column.dtype == pl.String:
            foreign = column.filter(column.str.contains(r"[^\x00-\x7f]")).unique()
            column = column.replace({cell: text(cell) for cell in foreign})
        if column.dtype.is_numeric() and (name in query.dates or not query.names):
            display = about.original_variable_types.get(own_names[place]) or ""
            column = as_dates(column, display, kind)
        named = about.variable_value_labels.get(own_names[place], {})
        columns[name], labels[name] = column, {text(k): text(v) for k, v in named.items()}
    table = typed_table(columns)
    table.labels |= labels
    table.titles = {name: titles[place] for name, place in places.items()}
    return table


def read_statistical(query: Query, source: Source) -> RawTable:
    import pyreadstat

    path, kind, decoder = source.on_disk(), source.kind, Decoder(query)
    if kind == "portable SPSS":
        return _read(query, path, kind, None)
    if not (decoder.stated or kind in _NAME_NO_ENCODING):
        try:
            return _read(query, path, kind, None)
        except (UnicodeError, pyreadstat.ReadstatError) as error:
            if not any(word in str(error) for word in ("codec", "encoding", "character set")):
                raise
    table = _read(query, path, kind, decoder)
    if decoder.guessed:
        table.notes.append(NOT_UTF8)
    return table
