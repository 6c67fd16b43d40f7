"""Finding the header row, and columns in it, whatever their letter case and spacing."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from housingcli.errors import InputError, suggest
from housingcli.parsing.names import name_key
from housingcli.parsing.names import tidy as tidy

MAX_HEADER_ROW = 1000
FIRST_COLUMN = "(first column)"
"""The name of a first column that has none of its own."""
Row = Sequence[str]


def name_at(position: int) -> str:
    """The name by which a column is known if it is given by its position, counted from 1."""
    return f"(column {position})"


def position_in(name: str) -> int | None:
    """The position that such a name gives. None for any other name."""
    match = re.fullmatch(r"\(column ([1-9][0-9]{0,5})\)", name)
    return int(match[1]) if match else None


def is_amount(cell: str) -> bool:
    """Whether a supposed name is an amount, and too long for a year."""
    return bool(re.fullmatch(r"[£€$]?\d[\d., ]{4,}", cell.strip()))


def count_matches(row: Row, wanted: Collection[str]) -> int:
    return len({name_key(cell) for cell in row} & {name_key(name) for name in wanted})


def _has_blank_corner(row: Row, below: Row) -> bool:
    """Whether `row` names every column but the first, above a row that holds figures."""
    named, filled = ([n for n, cell in enumerate(r) if cell.strip()] for r in (row, below))
    has_figures = any(re.fullmatch(r"\W*\d[\d\W]*", below[place]) for place in filled[1:])
    return bool(named) and named == filled[1:] and has_figures


def find_header(rows: Sequence[Row], wanted: Collection[str], stated: int | None) -> int:
    """The first row with the most wanted names; failing that, the first full row of words."""
    if stated is not None:
        return stated - 1
    best, most = 0, 0
    for index, row in enumerate(rows if wanted else ()):
        if (found := count_matches(row, wanted)) > most:
            best, most = index, found
        if most == len(wanted):
            break
    if most:
        return best
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows[:50]]
    usual = Counter(filter(None, filled)).most_common(1)
    first = next((index for index, count in enumerate(filled) if usual and count >= usual[0][0]), 0)
    return first - 1 if first and _has_blank_corner(rows[first - 1], rows[first]) else first


def numbered(row: Row) -> list[str]:
    """Names for the columns of a file that has none."""
    return [str(place) for place in range(1, len(row) + 1)]


def locate(header: Row, name: str, key: str, file: str, hint: str = "") -> int:
    if position := position_in(name):
        if position > len(header):
            raise InputError(f"{file} has no column {position}, as it has {len(header)}.", key)
        return position - 1
    keys = [name_key(cell) for cell in header]
    places = [place for place, cell in enumerate(keys) if cell == name_key(name)]
    if not places and name in (FIRST_COLUMN, "1") and header and not header[0].strip():
        return 0
    if len(places) > 1:
        places = [place for place in places if header[place].strip() == name] or places
    if len(places) > 1:
        choices = " or ".join(f"{{position: {place + 1}}}" for place in places[:8])
        raise InputError(
            f"{file} has {len(places)} columns called '{name}'. In place of the name, write "
            f"{choices}; in a formula, `{name_at(places[0] + 1)}`.",
            key,
        )
    if not places:
        near = suggest(name, (cell.strip()[:40] for cell in header if cell.strip()), "columns")
        if header and not header[0].strip():
            hint += f" The first column has no name; call it '{FIRST_COLUMN}'."
        raise InputError(f"{file} has no column '{name}'. {near}{hint}", key)
    return places[0]
