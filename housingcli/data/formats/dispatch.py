"""Hands a file to the reader for its format."""

import hashlib
from collections.abc import Collection
from pathlib import Path

import polars as pl

from housingcli.data.formats import statistical
from housingcli.data.formats.delimited import read_delimited
from housingcli.data.formats.fixed_width import read_fixed_width
from housingcli.data.formats.long_tables import widened
from housingcli.data.formats.packing import Source, opened
from housingcli.data.formats.r_objects import read_r
from housingcli.data.formats.several import read_as_one
from housingcli.data.formats.table import MAX_ROWS, Query, RawTable, every_column, typed_table
from housingcli.data.formats.workbook import read_workbook
from housingcli.errors import InputError


def _read_arrow(query: Query, source: Source) -> RawTable:
    path = source.on_disk()
    if source.kind == "Parquet":
        scan = pl.scan_parquet(path, glob=False)
    elif source.kind == "Feather":
        scan = pl.scan_ipc(source.stack.enter_context(path.open("rb")))
    else:
        scan = pl.read_ipc_stream(path.read_bytes()).lazy()
    query.check_rows(scan.select(pl.len()).collect().item())
    places = query.places(scan.collect_schema().names())

    def read(names: Collection[str], rows: int | None) -> dict[str, pl.Series]:
        wanted = scan.select(pl.nth(n).alias(str(n)) for n in {places[name] for name in names})
        frame = wanted.head(rows or MAX_ROWS).collect()
        return {name: frame[str(places[name])] for name in names}

    if query.context_rows is None:
        return typed_table(read(places, query.most_rows))
    context = read([name for name in places if name not in query.names], query.context_rows)
    names = list(query.names)
    if query.follow:
        first_rows = typed_table(context | read(names, query.context_rows))
        names += query.follow(first_rows.columns)
    return typed_table(context | read(names, query.most_rows))


def _read(query: Query, source: Source) -> RawTable:
    if source.kind == "text":
        return (read_fixed_width if query.options.positions else read_delimited)(query, source)
    if source.kind in statistical.READERS:
        return statistical.read_statistical(query, source)
    return {"workbook": read_workbook, "R": read_r}.get(source.kind, _read_arrow)(query, source)


def _read_one_file(query: Query) -> RawTable:
    source = None
    try:
        with opened(query.path) as source:
            source.unpack(query.options.member)
            table = _read(query, source)
    except InputError:
        raise
    # Each library has errors of its own for a damaged file.
    except (Exception, pl.exceptions.PanicException) as error:
        reason = (str(error).splitlines() or [type(error).__name__])[0]
        kind = source.kind.removeprefix("old ") if source else "data"
        raise InputError(
            f"{query.path.name} cannot be read as a {kind} file ({reason}). If the program that "
            "made it still opens it, save it again as CSV."
        ) from error
    table.notes[:0] = source.notes
    return table


def _read_measures(query: Query) -> RawTable:
    if (layout := query.options.long) is None:
        return _read_one_file(query)
    names = {layout.names: "data.long.names", layout.values: "data.long.values"}
    whole = Query(query.files, query.options, names, context=every_column, dates=query.dates)
    return widened(_read_one_file(whole), query)


def read_as_stored(query: Query) -> RawTable:
    """The columns that the query names, as the files have them."""
    return read_as_one(query, _read_one_file)


def read_table(query: Query) -> RawTable:
    """The columns that the query names. In a table with one measure a row, measures count too."""
    return read_as_one(query, _read_measures)


def _hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_hash(query: Query) -> str:
    """The file's SHA-256, or for several files that of their hashes."""
    hashes = [_hash_of(path) for path in query.paths]
    if len(hashes) == 1:
        return hashes[0]
    return hashlib.sha256("".join(hashes).encode()).hexdigest()
