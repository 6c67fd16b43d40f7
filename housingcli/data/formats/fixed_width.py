"""Text whose fields are known by their positions in the line."""

import polars as pl

from housingcli.data.formats.packing import Source
from housingcli.data.formats.table import NOT_UTF8, Query, RawTable
from housingcli.data.formats.text_blocks import TextBlocks
from housingcli.data.text.headers import count_matches
from housingcli.errors import InputError

ADVICE = (
    "Give each column's first and last position, as in data.positions: {value: 6-12, income: "
    "13-19}. data.scale puts in implied decimals."
)


def looks_fixed(lines: list[str]) -> bool:
    """Whether the lines are mostly digits with no delimiter, and of one length or in long runs."""
    filled = [line for line in lines[:50] if line.strip()]
    text = "".join(filled).replace(" ", "")
    is_even = len(filled) > 2 and len(set(map(len, filled))) == 1 and len(filled[0]) > 11
    is_dense = len(filled) > 2 and all(max(map(len, line.split())) > 15 for line in filled)
    return (
        (is_even or is_dense)
        and sum(map(str.isdigit, text)) > len(text) / 2
        and not {*",;\t|"} & {*text}
    )


def read_fixed_width(query: Query, source: Source) -> RawTable:
    positions, text = query.options.positions, TextBlocks(query, source)
    spans = list(positions.values())
    places = query.places(list(positions), " Those are the names in data.positions.")
    fields = {
        name: pl.col("text").str.slice(spans[place][0] - 1, spans[place][1] - spans[place][0] + 1)
        for name, place in places.items()
    }
    parts, numbers, line, longest = [], [], 1, 0
    for block in text.blocks():
        lines = pl.DataFrame({"text": block.decode().lstrip("\ufeff").split("\n")[:-1]})
        longest = max(longest, lines.select(pl.col("text").str.len_chars().max()).item())
        parts.append(lines.select(**fields))
        numbers.append(pl.int_range(line, line + lines.height, eager=True))
        line += lines.height
        query.check_rows(line - 1)
    for name, (_, last) in positions.items():
        if last > longest:
            reason = f"ends at {last}, but the longest line has {longest} characters."
            raise InputError(reason, f"data.positions.{name}")
    frame, skipped = pl.concat(parts), query.options.header_row or 0
    if not skipped and count_matches(frame.row(0), positions):
        skipped = 1
    table = RawTable(frame[skipped:].to_dict(), pl.concat(numbers)[skipped:], "line")
    if text.guessed_code_page:
        table.notes.append(NOT_UTF8)
    return table
