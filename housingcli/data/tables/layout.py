"""The selected rows of a short table, whether its bands run down the rows or across the columns."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import polars as pl

from housingcli.data.cleaning.codes import shown
from housingcli.data.cleaning.rows import Rows
from housingcli.data.formats.dispatch import read_as_stored, read_table
from housingcli.data.formats.long_tables import widened
from housingcli.data.formats.table import Query, RawTable, every_column
from housingcli.data.request import Files, columns_to_read
from housingcli.data.tables.letters import lettered_bands
from housingcli.data.tables.request import TableFile
from housingcli.data.text.band_labels import percentile_of, price_band
from housingcli.data.text.headers import Row, tidy
from housingcli.data.text.numbers import trimmed, unmistakable
from housingcli.errors import InputError
from housingcli.formulas.tree import Role

NIL = ("-", "\u2013", "\u2014")
WITHHELD = ("..", "...", "\u2026", ":", "*", "**")
_MOST_ROWS = 20_000
_TOTAL = re.compile(
    r"total|^all\b(?!.(other|else|remaining|cash|over|above|under|below))|^sum\b|gesamt|totaal|"
    r"ensemble|yhteensä"
)
_IS_LABEL: dict[str, Callable[[str], object]] = {
    "bands": price_band,
    "percentiles": lambda name: (rank := percentile_of(name)) is not None and rank <= 100,
}


def is_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(tidy(cell)))


def labels_across(header: Row) -> str | None:
    """'bands' or 'percentiles', if two or more of the column names are such."""
    counts = {what: sum(bool(test(name)) for name in header) for what, test in _IS_LABEL.items()}
    return next((what for what, count in counts.items() if count > 1), None)


def table_query(
    files: Files,
    options: TableFile,
    roles: Mapping[str, str],
    more: Mapping[str, str] | None = None,
) -> Query:
    """The query for the columns of these roles, and for those that the options name. `more` are
    further columns, each with the key that asks for it."""
    names = {**(more or {}), **columns_to_read(options, roles)}
    for name in options.sum_over:
        names.setdefault(name, "data.sum_over")
    query = Query(files, options, names).with_formula_inputs()
    return replace(query, by_number=is_by_number(query.names))


def is_by_number(names: Collection[str]) -> bool:
    """Whether the spec gives every column by its number, as for a file with no header."""
    return all(name.isdecimal() and len(name) < 4 for name in names)


def _labels_in(header: Row, options: TableFile) -> list[str]:
    """The column names that are bands or percentiles."""
    if not options.band_limits:
        return [name for name in header if _IS_LABEL[options.across or ""](name)]
    bands = lettered_bands(header, options.band_limits)
    if (matched := sum(map(bool, bands.values()))) < len(options.band_limits):
        raise InputError(
            f"gives {len(options.band_limits)} bands, but only {matched} have a column: "
            f"{', '.join(bands)}.",
            "data.band_limits",
        )
    return list(bands)


def _turned(query: Query, options: TableFile, label: str, figure: str) -> RawTable:
    """The table with a row for each cell under a band or percentile."""
    across = options.across
    table = read_as_stored(
        Query(query.files, query.options, {}, _MOST_ROWS + 1, context=every_column)
    )
    if table.lines.len() > _MOST_ROWS:
        raise InputError(f"{query.path.name} has more than {_MOST_ROWS:,} rows, the limit.")
    labels = _labels_in(list(table.columns), options)
    if len(labels) < 2:
        raise InputError(
            f"the column names of {query.path.name} are no {across}: "
            f"{', '.join(list(table.columns)[:12])}. If they are on another line, give "
            "data.header_row; if they are letters, data.band_limits.",
            "data.across",
        )
    if across == "bands":
        labels += [name for name in table.columns if re.fullmatch(r"total|all", tidy(name))]
    cells = [table.columns.pop(name) for name in labels]
    text = [c if c.dtype == pl.String else unmistakable(c.cast(pl.Float64)) for c in cells]
    columns = {name: pl.concat([column] * len(labels)) for name, column in table.columns.items()}
    columns[label] = pl.Series([name for name in labels for _ in table.lines], dtype=pl.String)
    columns[figure] = pl.concat(text)
    is_filled = pl.select(
        pl.any_horizontal(trimmed(c, NIL).is_not_null() for c in text)
    ).to_series()
    order = pl.concat([table.lines] * len(labels))
    kept = pl.concat([is_filled] * len(labels)).arg_true()
    kept = kept.gather(order.gather(kept).rank("ordinal").arg_sort())
    table.notes.append(f"Each cell under the {across} is counted as a row (data.across).")
    return replace(
        table,
        columns={name: c.gather(kept) for name, c in columns.items()},
        lines=order.gather(kept),
    )


def _read(query: Query, options: TableFile, label: str, figure: str) -> RawTable:
    if options.across is None:
        return read_table(query)
    if options.long:
        return widened(_turned(query, options, label, options.long.values), query)
    table = _turned(query, options, label, figure)
    header = list(table.columns)
    columns = {name: table.columns[header[at]] for name, at in query.places(header).items()}
    return replace(table, columns=columns)


def _advice_to_turn(query: Query) -> str:
    whole = Query(query.path, query.options, {}, 1, context=every_column)
    across = labels_across(list(read_as_stored(whole).columns))
    if across is None:
        return ""
    return f" Its {across} are its column names: write data.across: {across} in place of this key."


def _fill_merged_cells(rows: Rows, name: str) -> None:
    """A merged cell is written once, above the blanks that it covers."""
    cells = rows.cells[name]
    is_filled = cells.is_not_null()
    starts_a_run = is_filled & ~is_filled.shift(-1, fill_value=True)
    if cells.len() and is_filled[0] and starts_a_run.sum() >= max(is_filled.sum() - 1, 1):
        rows.cells[name] = cells.forward_fill()
        rows.table.notes.append(f"A blank in {name} is read as the value above it.")


def short_table(
    query: Query,
    options: TableFile,
    label: str,
    figures: Sequence[str],
    group: str | None = None,
    segment: str | None = None,
) -> Rows:
    """The selected rows. `label` is the column that names each, and `figures` those of numbers."""
    try:
        table = _read(query, options, label, figures[0])
    except InputError as error:
        if options.across or "has no column" not in str(error):
            raise
        raise InputError(f"{error}{_advice_to_turn(query)}", error.key) from error
    rows = Rows(query, figures)
    inputs = [name for name in rows.amounts_in_file if name not in figures]
    rows.load(table, dict.fromkeys(figures, (*NIL, *WITHHELD)) | dict.fromkeys(inputs, NIL))
    for name in inputs:
        if rows.cells[name].dtype == pl.String:
            rows.cells[name] = rows.cells[name].replace(list(NIL), "0")
    rows.take_remarks(table)
    rows.drop_blank_rows(rows.used)
    rows.drop_repeated_headers()
    if group in rows.cells:  # A kind is never blank in a table, so a blank is a merged cell.
        rows.cells[group] = rows.cells[group].forward_fill()
    labelling = {*options.selecting_columns, *options.sum_over, *filter(None, [segment])}
    labelling |= set(options.derivations.inputs(Role.CODE))
    for name in (labelling & rows.cells.keys()) - {label, group, *figures}:
        _fill_merged_cells(rows, name)
    was_filled = {name: rows.cells[name].is_not_null() for name in figures if name in rows.cells}
    rows.blank_out_missing()
    for name in was_filled:  # A figure listed under `missing` was withheld, and is no slip.
        if (withheld := was_filled[name] & rows.cells[name].is_null()).any():
            cells = rows.cells[name]
            text = cells if cells.dtype == pl.String else unmistakable(cells)
            rows.cells[name] = text.set(withheld, WITHHELD[0])
    rows.select()
    rows.check_selection()
    rows.derive_asked()
    if rows.lines.len() > _MOST_ROWS:
        raise InputError(
            f"{rows.file} has more than {_MOST_ROWS:,} rows, the limit for a table. "
            f"{choices(rows, options, label, figures) or 'Select some with data.where.'} If each "
            "row is one sale, name data.price in place of the bands."
        )
    return rows


def choices(rows: Rows, options: TableFile, label: str, figures: Sequence[str]) -> str:
    """Sentences that name the columns which part the rows into several tables, and their values."""
    table = _read(replace(rows.query, context=every_column), options, label, figures[0])
    frame = pl.DataFrame(table.columns).filter(table.lines.is_in(rows.lines.implode()))
    figures = [*figures, *rows.amounts_in_file]
    selecting = options.selecting_columns
    known = [n for n in rows.query.names if n not in (*figures, *selecting) or n == label]
    found = {}
    for name in [name for name in frame.columns if name not in (*known, *figures)]:
        cells = frame[name]
        cells = (trimmed(cells) if cells.dtype == pl.String else cells).forward_fill()
        values = [shown(x) for x in cells.drop_nulls().unique(maintain_order=True)]
        parts_the_bands = frame.with_columns(cells).n_unique([*known, name]) > frame.n_unique(known)
        if 1 < len(values) <= frame.height / 2 and parts_the_bands:
            found[name] = values
    if not found:
        return ""
    listed = "; ".join(
        f"{name} has {', '.join(repr(value[:50]) for value in values[:6])}"
        + (f" and {len(values) - 6:,} more" if len(values) > 6 else "")
        for name, values in list(found.items())[:5]
    )
    example = ", ".join(f'{name}: "{values[0]}"' for name, values in list(found.items())[:5])
    return f"It holds several tables: {listed}. Choose one, as in data.where: {{{example}}}."
