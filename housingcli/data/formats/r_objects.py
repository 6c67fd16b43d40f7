"""A data frame saved by R, with the labels that haven leaves on its columns."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from housingcli.data.formats.packing import Source
from housingcli.data.formats.statistical import Decoder
from housingcli.data.formats.table import NOT_PLAIN, NOT_UTF8, Query, RawTable, typed_table
from housingcli.data.text.headers import count_matches
from housingcli.errors import InputError, suggest

MAX_BYTES = 2_000_000_000
_LATIN1, _UTF8 = 1 << 2, 1 << 3


class _Objects:
    """Reads the parser's tree. The library's own conversion would drop the labels."""

    def __init__(self, query: Query) -> None:
        self.decode = Decoder(query)

    def text(self, node: Any) -> str | None:
        if node.value is None:
            return None
        if node.info.gp & (_LATIN1 | _UTF8):
            return str(node.value.decode("utf-8" if node.info.gp & _UTF8 else "cp1252", "replace"))
        return self.decode(node.value)

    def pairs(self, node: Any) -> Iterator[tuple[str, Any]]:
        while node is not None and node.info.type.name == "LIST":
            symbol = node.tag and (node.tag.referenced_object or node.tag)
            yield (symbol and self.text(symbol.value)) or "", node.value[0]
            node = node.value[1]

    def attribute(self, node: Any, name: str) -> Any:
        return dict(self.pairs(node.attributes)).get(name)

    def words(self, node: Any, name: str) -> list[str]:
        found = self.attribute(node, name)
        is_text = found is not None and found.info.type.name == "STR"
        return [self.text(item) or "" for item in found.value] if is_text else []

    def frames(self, name: str, node: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
        """Those in a workspace or in a list too."""
        kind = node.info.type.name
        if kind == "VEC" and "data.frame" in self.words(node, "class"):
            yield name, node
        elif kind in ("LIST", "VEC") and depth < 3:
            names = self.words(node, "names") or map(str, range(1, len(node.value) + 1))
            members = self.pairs(node) if kind == "LIST" else zip(names, node.value, strict=True)
            for own, member in members:
                yield from self.frames(f"{name}${own}" if name else own, member, depth + 1)

    def column(self, node: Any) -> pl.Series | None:
        kind, classes = node.info.type.name, self.words(node, "class")
        if kind == "STR":
            return pl.Series([self.text(item) for item in node.value], dtype=pl.String)
        if kind not in ("REAL", "INT", "LGL"):
            return None
        values = np.where(np.ma.getmaskarray(node.value), np.nan, np.ma.getdata(node.value))
        if "integer64" in classes:  # whole numbers, stored in the bits of doubles
            whole = values.view(np.int64)
            return pl.Series(whole).set(pl.Series(whole == np.iinfo(np.int64).min), None)
        column = pl.Series(values).fill_nan(None)
        if "factor" in classes:
            levels = pl.Series(self.words(node, "levels"), dtype=pl.String)
            return levels.gather(column.cast(pl.Int64) - 1)
        if "Date" in classes:
            return column.cast(pl.Int32, strict=False).cast(pl.Date)
        if "POSIXct" in classes:
            return (column * 1000).cast(pl.Int64, strict=False).cast(pl.Datetime("ms"))
        return column.cast(pl.Boolean) if kind == "LGL" else column

    def labels(self, node: Any) -> dict[object, str]:
        named = self.attribute(node, "labels")
        codes = named and self.column(named)
        return {} if codes is None else dict(zip(codes, self.words(named, "names"), strict=False))


def _choose(query: Query, objects: _Objects, frames: dict[str, Any]) -> str:
    file, stated = query.path.name, query.options.sheet
    if not frames:
        raise InputError(f"{file} holds no data frame. In R: saveRDS(as.data.frame(x), FILE).")
    if stated is not None and stated not in frames:
        hint = suggest(stated, frames, "data frames")
        raise InputError(f"{file} has no data frame '{stated}'. {hint}", "data.sheet")
    found = {
        name: count_matches(objects.words(f, "names"), query.names) for name, f in frames.items()
    }
    complete = [name for name, matches in found.items() if matches == len(query.names)]
    if stated is None and len(complete) > 1:
        raise InputError(
            f"{file} holds the data frames {', '.join(complete[:12])}. Name one as the sheet.",
            "data.sheet",
        )
    return stated or max(found, key=found.__getitem__)


def read_r(query: Query, source: Source) -> RawTable:
    from rdata.parser import parse_data

    path = source.on_disk()
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{query.path.name} unpacks to more than {MAX_BYTES:,} bytes, the limit for R data. "
            "Save the columns that you need, or use Parquet."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about the ending of the file's name
        root = parse_data(path.read_bytes()).object
    objects = _Objects(query)
    frames = dict(objects.frames("", root))
    chosen = _choose(query, objects, frames)
    nodes = frames[chosen].value
    titles = [" ".join(objects.words(node, "label")) for node in nodes]
    places = query.places(objects.words(frames[chosen], "names"), titles=titles)
    found = {name: objects.column(nodes[place]) for name, place in places.items()}
    rows = min((column.len() for column in found.values() if column is not None), default=1)
    query.check_rows(rows)
    other = pl.repeat(NOT_PLAIN, rows, eager=True)  # a list or a matrix
    columns = {n: c if c is not None and c.len() == rows else other for n, c in found.items()}
    table = typed_table({name: c.head(query.most_rows or rows) for name, c in columns.items()})
    table.labels = {name: objects.labels(nodes[place]) for name, place in places.items()}
    table.titles = {name: titles[place] for name, place in places.items()}
    table.notes += [f"Read the data frame '{chosen}'."] if chosen else []
    table.notes += [NOT_UTF8] * objects.decode.guessed
    return table
