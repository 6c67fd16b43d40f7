"""A data frame saved by R, with the labels that haven leaves on its columns."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import polars as pl

from housingcli.data.formats.packing import Source
from housingcli.data.formats.r_parser import Node, parse_r
from housingcli.data.formats.statistical import Decoder
from housingcli.data.formats.table import NOT_PLAIN, NOT_UTF8, Query, RawTable, typed_table
from housingcli.data.text.headers import count_matches
from housingcli.errors import InputError, suggest

MAX_BYTES = 2_000_000_000
_LATIN1, _UTF8 = 1 << 2, 1 << 3


class _Objects:
    """Takes data frames, columns and labels from R's objects."""

    def __init__(self, query: Query) -> None:
        self.decode, self.has_guessed_zone = Decoder(query), False

    def text(self, flags: int, raw: bytes | None) -> str | None:
        if raw is None:
            return None
        if flags & (_LATIN1 | _UTF8):
            return raw.decode("utf-8" if flags & _UTF8 else "cp1252", "replace")
        return self.decode(raw)

    def words(self, node: Node, name: str) -> list[str]:
        """The text of one of the node's attributes."""
        found = node.attributes.get(name)
        is_text = found is not None and found.kind == "STR"
        return [self.text(*cell) or "" for cell in found.cells()] if found and is_text else []

    def frames(self, name: str, node: Node, depth: int = 0) -> Iterator[tuple[str, Node]]:
        """The data frames in an object, which may be one itself, or a workspace or a list."""
        if node.kind == "VEC" and "data.frame" in self.words(node, "class"):
            yield name, node
        elif node.kind in ("LIST", "VEC") and depth < 3:
            names = self.words(node, "names") or map(str, range(1, len(node.value) + 1))
            members = (
                node.value.items() if node.kind == "LIST" else zip(names, node.value, strict=True)
            )
            for own, member in members:
                yield from self.frames(f"{name}${own}" if name else own, member, depth + 1)

    def _local_times(self, seconds: pl.Series, node: Node) -> pl.Series:
        """R stores a time in UTC, and shows it in the zone that the column names."""
        times = (seconds * 1000).cast(pl.Int64, strict=False).cast(pl.Datetime("ms", "UTC"))
        zone = next(iter(self.words(node, "tzone")), "")
        with suppress(pl.exceptions.PolarsError):
            if zone:
                return times.dt.convert_time_zone(zone).dt.replace_time_zone(None)
        # With no known zone, times that are all about one hour of the day are local midnights.
        hours = times.dt.hour().drop_nulls()
        if hours.n_unique() in (1, 2) and (hours > 12).all() and (seconds % 900 == 0).all():
            self.has_guessed_zone = True
            times = times.dt.offset_by("12h")
        return times.dt.replace_time_zone(None)

    def column(self, node: Node, most_rows: int | None = None) -> pl.Series | None:
        """The node's values, or None if it is a list, or a matrix of several columns."""
        classes, shape = self.words(node, "class"), node.attributes.get("dim")
        if shape is not None and shape.numbers()[1:].prod() > 1:
            return None
        if node.kind == "STR":
            return pl.Series([self.text(*cell) for cell in node.cells(most_rows)], dtype=pl.String)
        if node.kind not in ("REAL", "INT", "LGL"):
            return None
        values = node.numbers()[:most_rows]
        if "integer64" in classes:  # These are whole numbers, stored in the bits of doubles.
            whole = values.view(np.int64)
            return pl.Series(whole).set(pl.Series(whole == np.iinfo(np.int64).min), None)
        column = pl.Series(values).fill_nan(None)
        if "factor" in classes:
            levels = pl.Series(self.words(node, "levels"), dtype=pl.String)
            return levels.gather(column.cast(pl.Int64) - 1)
        if "Date" in classes:
            return column.cast(pl.Int32, strict=False).cast(pl.Date)
        if "POSIXct" in classes:
            return self._local_times(column, node)
        return column.cast(pl.Boolean) if node.kind == "LGL" else column

    def labels(self, node: Node) -> dict[object, str]:
        named = node.attributes.get("labels")
        if named is None or (codes := self.column(named)) is None:
            return {}
        return dict(zip(codes, self.words(named, "names"), strict=False))


def _choose(query: Query, objects: _Objects, frames: dict[str, Node]) -> str:
    file, stated = query.path.name, query.options.sheet
    if not frames:
        raise InputError(f"{file} holds no data frame. In R: saveRDS(as.data.frame(x), FILE).")
    if stated is not None and stated not in frames:
        hint = suggest(stated, frames, "data frames")
        raise InputError(f"{file} has no data frame '{stated}'. {hint}", "data.sheet")
    found = {
        name: count_matches(objects.words(f, "names"), query.names) for name, f in frames.items()
    }
    complete = [name for name, matches in found.items() if matches == len(query.header_names)]
    if stated is None and len(complete) > 1:
        raise InputError(
            f"{file} holds the data frames {', '.join(complete[:12])}. Name one as the sheet.",
            "data.sheet",
        )
    return stated or max(found, key=found.__getitem__)


def read_r(query: Query, source: Source) -> RawTable:
    path = source.on_disk()
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{query.path.name} unpacks to more than {MAX_BYTES:,} bytes, the limit for R data. "
            "Save the columns that you need, or use Parquet."
        )
    root = parse_r(path.read_bytes(), query.path.name)
    objects = _Objects(query)
    frames = dict(objects.frames("", root))
    chosen = _choose(query, objects, frames)
    nodes = frames[chosen].value
    titles = [" ".join(objects.words(node, "label")) for node in nodes]
    places = query.places(objects.words(frames[chosen], "names"), titles=titles)
    found = {name: objects.column(nodes[place], query.most_rows) for name, place in places.items()}
    rows = min((column.len() for column in found.values() if column is not None), default=1)
    query.check_rows(rows)
    other = pl.repeat(NOT_PLAIN, rows, eager=True)  # a list or a matrix
    columns = {n: c if c is not None and c.len() == rows else other for n, c in found.items()}
    table = typed_table(columns)
    table.labels = {name: objects.labels(nodes[place]) for name, place in places.items()}
    table.titles = {name: titles[place] for name, place in places.items()}
    if chosen:
        table.notes.append(f"Read the data frame '{chosen}'.")
    if objects.has_guessed_zone:
        table.notes.append(
            "Times with no known zone all fall at one hour late in the day, in UTC. They are read "
            "as the next midnight, further east."
        )
    if objects.decode.guessed:
        table.notes.append(NOT_UTF8)
    return table
