"""A table with one measure a row, turned into one with a column for each measure."""

from dataclasses import replace

import polars as pl

from housingcli.data.formats.table import Query, RawTable
from housingcli.data.text.headers import count_matches
from housingcli.errors import InputError

_MEASURE, _FIGURE, _LINE = "(measure)", "(figure)", "(line)"


def _row_keys(frame: pl.DataFrame, asked: list[str], others: list[str]) -> list[str]:
    """The columns that tell which rows belong together: those asked for, and any others needed.

    A column of row numbers, units or footnotes would part the measures of one row, and is no key.
    """
    keys, longest = list(asked), int(frame[_MEASURE].unique_counts().to_numpy().max())
    while (told_apart := frame.n_unique([*keys, _MEASURE])) < frame.height:
        gains = {
            name: (frame.n_unique([*keys, name, _MEASURE]), -wide_rows)
            for name in others
            if name not in keys and (wide_rows := frame.n_unique([*keys, name])) <= 1.5 * longest
        }
        best = max(gains, key=gains.__getitem__, default=None)
        if best is None or gains[best][0] == told_apart:
            break
        keys.append(best)
    return keys


def widened(table: RawTable, query: Query) -> RawTable:
    """The columns that the query names, from a table that has all the columns of a long file."""
    layout, file = query.options.long, query.path.name
    assert layout is not None
    named = table.columns.pop(layout.names)
    if labels := table.labels.get(layout.names):
        named = named.replace_strict(dict(labels), default=None, return_dtype=pl.String)
    named = named.cast(pl.String).str.strip_chars().str.replace(r"^(\d+)\.0$", "${1}")
    figures, others = table.columns.pop(layout.values), list(table.columns)
    measures = [name for name in named.drop_nulls().unique(maintain_order=True) if name]
    header = [*others, *(name for name in measures if not count_matches(others, [name]))]
    hint = f" The measures in {layout.names} are: {', '.join(measures[:12])}."
    source = {name: header[place] for name, place in query.places(header, hint).items()}
    asked = list(dict.fromkeys(source[name] for name in query.names or source))
    used = [name for name in asked if name not in others]
    if not used:
        raise InputError(f"no key names a measure of {file}.{hint}", "data.long")
    frame = pl.DataFrame({**table.columns, _MEASURE: named, _FIGURE: figures, _LINE: table.lines})
    for name in others:  # A merged cell is written once, above the blanks that it covers.
        blanks = frame[name].cast(pl.String).fill_null("") == ""
        if blanks.any() and not (blanks ^ (named != measures[0])).any():
            frame = frame.with_columns(frame[name].set(blanks, None).forward_fill())
    frame = frame.filter(pl.col(_MEASURE).is_in(used))
    keys = _row_keys(frame, [name for name in asked if name in others], others)
    again = frame.filter(~pl.struct(*map(frame.get_column, keys), _MEASURE).is_first_distinct())
    if again.height or not keys:
        row = again if again.height else frame
        raise InputError(
            f"{file}, {table.row_word} {row[_LINE][0]}: no column tells this row of "
            f"'{row[_MEASURE][0]}' from the others.",
            "data.long",
        )
    place = frame.select(pl.struct(*map(frame.get_column, keys)).rank("dense")).to_series()
    frame = frame.with_columns(place.alias("(row)"))
    wide = frame.unique("(row)", keep="first", maintain_order=True)
    for measure in used:
        own = frame.filter(pl.col(_MEASURE) == measure).select(
            "(row)", pl.col(_FIGURE).alias(measure)
        )
        wide = wide.join(own, on="(row)", how="left", maintain_order="left")
    skipped = dict(table.skipped)
    if joined := frame.height - wide.height:
        skipped["joined to another measure's row"] = joined
    if unused := table.lines.len() - frame.height:
        skipped["holding a measure that is not used"] = unused
    source = {name: own for name, own in source.items() if own in (*keys, *used)}
    return replace(
        table,
        columns={name: wide[own] for name, own in source.items()},
        lines=wide[_LINE],
        labels={name: table.labels.get(own, {}) for name, own in source.items()},
        skipped=skipped,
    )
