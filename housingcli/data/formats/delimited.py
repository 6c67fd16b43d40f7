"""Delimited text: CSV, and files separated by semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice

import polars as pl

from housingcli.data.formats import fixed_width
from housingcli.data.formats.block_scan import count_of, regular_lines
from housingcli.data.formats.packing import Source
from housingcli.data.formats.table import MAX_ROWS, NOT_UTF8, Query, RawTable
from housingcli.data.formats.text_blocks import TextBlocks
from housingcli.data.text.headers import MAX_HEADER_ROW, count_matches, find_header, numbered
from housingcli.errors import InputError
from housingcli.runtime import progress

_DELIMITERS = ",;\t|"


def _single_spaced(text: str) -> str:
    return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))


def _split(line: str, delimiter: str) -> list[str]:
    line = _single_spaced(line) if delimiter == " " else line
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def _find_layout(query: Query, lines: list[str]) -> tuple[str, int, list[str]]:
    """The delimiter, the index of the header line, and its names."""
    stated, candidates = query.options.delimiter, []
    for delimiter in {"tab": "\t", "space": " "}.get(stated, stated) if stated else _DELIMITERS:
        if stated or delimiter == "," or any(delimiter in line for line in lines):
            rows = [_split(line, delimiter) for line in lines]
            index = find_header(rows, query.header_names, query.options.header_row)
            header = rows[index] if index < len(rows) else []
            # Decimal commas can split rows evenly too, but they leave the real delimiter in cells.
            is_clean = not any(other in cell for cell in header for other in ";\t|")
            rank = count_matches(header, query.names), is_clean and len(header) > 1, len(header)
            candidates.append((rank, delimiter, index, header))
    rank, delimiter, at, names = max(candidates, key=lambda candidate: candidate[0])
    if not stated and (rank[0] < len(query.header_names) or not query.header_names):
        rows = [_split(line, " ") for line in lines]
        index = find_header(rows, query.header_names, query.options.header_row)
        header = rows[index] if index < len(rows) else []
        if query.header_names and not query.by_number:
            is_spaced = count_matches(header, query.names) > rank[0]
        else:
            widths = {len(row) for row in rows[index + 1 : index + 20] if row}
            is_even = len(header) > 2 and widths in ({len(header)}, {len(header) + 1})
            is_spaced = is_even and not any(other in lines[index] for other in _DELIMITERS)
        if is_spaced and not fixed_width.looks_fixed([lines[index]] * 3):
            return " ", index, header
    return delimiter, at, names


def _has_row_names(header: list[str], lines: list[str], delimiter: str) -> bool:
    """Whether each row starts with a name that has none above it, as R writes them.

    A delimiter inside every row's amount would look the same, but for the quotes, or else the
    row numbers.
    """
    lines = [line for line in lines if line.strip()]
    rows = [_split(line, delimiter) for line in lines]
    if not rows or any(len(row) != len(header) + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    if len(set(names)) < len(names) or not any(row[-1].strip() for row in rows):
        return False
    if all(line.startswith('"') for line in lines):
        return True
    has_groups = any(
        all(re.fullmatch(r"\d{3}(\D.*)?", c) for c in cells)
        for cells in list(zip(*rows, strict=True))[2:]
    )
    return delimiter in "\t;|" or (
        delimiter == " " and all(map(str.isdecimal, names)) and not has_groups
    )


class _Body:
    """The wanted fields of each record. polars takes regular blocks, the csv module the others."""

    def __init__(self, file: str, delimiter: str, header: list[str], places: Iterable[int]) -> None:
        self.file, self.delimiter = file, delimiter
        self.read_only(places)
        self.header, self.width = header, len(header)
        self.named = max(place for place, name in enumerate(header) if name.strip()) + 1
        self.skipped: Counter[str] = Counter()
        self.short_lines: list[int] = []
        self.is_padded = False
        """Whether a run of spaces is one delimiter. If not, two in a row may hold a blank."""

    def read_only(self, places: Iterable[int]) -> None:
        self.places = sorted(set(places))
        self.schema = {str(place): pl.String for place in self.places}

    def allow_trailing_delimiter(self, lines: list[str]) -> None:
        rows = [_split(line, self.delimiter) for line in lines if line.strip()]
        if rows and all(len(row) == self.width + 1 and not row[-1].strip() for row in rows):
            self.width += 1

    def _regular(self, block: bytes, first_line: int) -> pl.DataFrame | None:
        lines = regular_lines(block, self.delimiter, self.width)
        if lines is None or block.isspace():
            return None
        frame = pl.read_csv(
            block,
            has_header=False,
            separator=self.delimiter,
            columns=self.places,
            infer_schema=False,
        )
        if frame.height != lines or (self.width == 1 and frame.to_series().has_nulls()):
            return None
        frame.columns = list(self.schema)
        return frame.with_columns(line=pl.int_range(first_line, first_line + frame.height))

    def _irregular(self, block: str, first_line: int) -> pl.DataFrame:
        reader = csv.reader(io.StringIO(block), delimiter=self.delimiter, skipinitialspace=True)
        rows, line = [], first_line
        for row in reader:
            filled = [cell for cell in row if cell.strip()]
            if any(cell.count("\n") and cell.count(self.delimiter) >= self.width for cell in row):
                raise InputError(f"{self.file}, line {line}: a quotation mark is never closed.")
            if not filled:
                self.skipped["empty"] += 1
            elif (len(row) == 1 < self.named or row[0].startswith("#")) and len(row) != self.width:
                self.skipped["holding only a remark"] += 1
            elif self.delimiter == " " and len(row) != self.width:
                if (
                    any(re.fullmatch(r"[-+.,\d]+", cell) for cell in row[:2])
                    or len(row) > self.width
                ):
                    raise InputError(
                        f"{self.file}, line {line}: {len(row)} fields under {self.width} column "
                        "names. Between spaces, write NA for a blank and quote text. If the "
                        f"columns are aligned: {fixed_width.ADVICE}"
                    )
                self.skipped["holding only a remark"] += 1
            elif len(row) > self.width:
                raise InputError(
                    f"{self.file}, line {line}: {len(row)} fields under {len(self.header)} column "
                    f"names. A number or text that holds '{self.delimiter}' must be in quotes."
                )
            else:
                if len(row) < self.named:
                    self.short_lines.append(line)
                row += [""] * (self.width - len(row))
                rows.append([*(row[place] for place in self.places), line])
            line = first_line + reader.line_num
        return pl.DataFrame(rows, schema={**self.schema, "line": pl.Int64}, orient="row")

    def parse(self, block: bytes, first_line: int) -> pl.DataFrame:
        frame = self._regular(block, first_line) if block else None
        if self.delimiter == " " and block and (frame is None or self.is_padded):
            block = _single_spaced(block.decode()).encode()
            frame = self._regular(block, first_line)
        return self._irregular(block.decode(), first_line) if frame is None else frame


def read_delimited(query: Query, source: Source) -> RawTable:
    file, text = query.path.name, TextBlocks(query, source)
    blocks = text.blocks()
    first = next(blocks, b"").decode().lstrip("\ufeff")
    if not first.strip():
        raise InputError(f"{file} is empty.")
    lines = [line.rstrip("\n") for line in islice(io.StringIO(first), MAX_HEADER_ROW)]
    delimiter, index, header = _find_layout(query, lines)
    if query.starts_with_data(header):
        query = replace(query, by_number=True)
    is_unnamed = not count_matches(header, query.names) and (
        len(header) == 1 or not query.by_number
    )
    if is_unnamed and fixed_width.looks_fixed(lines):
        raise InputError(
            f"{file} looks like fixed-width text: lines of {len(lines[0])} characters, with no "
            f"column names. {fixed_width.ADVICE}",
            "data.positions",
        )
    if query.by_number:
        index, header = -1, numbered(header)
    elif has_row_names := _has_row_names(header, lines[index + 1 : index + 51], delimiter):
        header = ["", *header]
    hint = ""
    if text.guessed_code_page:
        hint = " The file is not UTF-8; data.encoding names its code page."
    places = query.places(header, hint)
    if not places:
        raise InputError(f"{file} has no column names.")
    body = _Body(file, delimiter, header, places.values())
    body.is_padded = _single_spaced(lines[max(index, 0)]) != lines[max(index, 0)]
    body.allow_trailing_delimiter(lines[index + 1 : index + 4])

    def as_table(frame: pl.DataFrame) -> RawTable:
        columns = {name: frame[str(place)] for name, place in places.items()}
        return RawTable(columns, frame["line"], "line", {}, delimiter == ",", dict(body.skipped))

    frames, line = [], index + 2
    bytes_read = 0
    for block in chain([first.split("\n", index + 1)[-1].encode()], blocks):
        frames.append(body.parse(block, line))
        line += count_of("\n", block)
        if query.consume is not None:
            table = as_table(frames[-1])
            followed = query.follow(table.columns) if query.follow and table.lines.len() else ()
            query.consume(table)
            if query.context_rows is not None and line > query.context_rows:
                places = {n: at for n, at in places.items() if n in query.names or n in followed}
                body.read_only(places.values())
            frames = [frames[-1].clear()]
        bytes_read += len(block)
        progress.reading(file, bytes_read)
        if line - index - 2 > MAX_ROWS:
            raise InputError(f"{file} has more than {MAX_ROWS:,} rows, the limit.")
        if query.most_rows is not None and sum(map(len, frames)) >= query.most_rows:
            break
    table = as_table(pl.concat(frames).head(query.most_rows or MAX_ROWS))
    if index > 0:
        table.heading = " ".join(
            cell for above in lines[:index] for cell in _split(above, delimiter)
        )
        table.notes.append(f"The column names are on line {index + 1}; lines above were skipped.")
    if text.guessed_code_page:
        table.notes.append(NOT_UTF8)
    if not query.by_number and has_row_names:
        table.notes.append("Each line starts with a field that has no name, taken as R's row name.")
    if body.short_lines:
        table.warnings.append(
            f"{len(body.short_lines):,} lines of {file} have too few fields (the first is line "
            f"{body.short_lines[0]}). The last fields were taken as blank; is the file cut short?"
        )
    return table
