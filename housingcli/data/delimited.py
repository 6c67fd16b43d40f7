"""CSV and its relatives, read a block at a time so that memory follows the columns used."""

import codecs
import csv
import gzip
import io
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import polars as pl

from housingcli import progress
from housingcli.data.headers import MAX_HEADER_ROW, count_matches, find_header, numbered
from housingcli.data.regular import count_of, regular_lines, without_returns
from housingcli.data.table import Query, RawTable
from housingcli.errors import InputError
from housingcli.spec.yaml_text import BYTE_ORDER_MARKS

MAX_BYTES = 10_000_000_000
MAX_EXPANSION = 200
_BLOCK = 1 << 22
_DELIMITERS = ",;\t|"


class _Text:
    """The file as blocks of whole records in UTF-8, with every kind of line end made a newline."""

    def __init__(self, query: Query) -> None:
        self.path, self.stated = query.path, query.options.encoding
        self.guessed_code_page = False

    def _bytes(self) -> Iterator[bytes]:
        limit = min(MAX_BYTES, max(MAX_EXPANSION * self.path.stat().st_size, 8 * _BLOCK))
        with self.path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while block := stream.read(_BLOCK):
                if stream.tell() > limit:
                    raise InputError(
                        f"{self.path.name} unpacks to more than {limit:,} bytes. The limit is "
                        f"{MAX_EXPANSION} times the packed size, and {MAX_BYTES:,} bytes."
                    )
                yield block

    def _encoding(self, start: bytes) -> str | None:
        for mark, encoding in BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                return encoding
        if self.stated is None and start[:400].count(0) > len(start[:400]) / 4:
            return "utf-16-le" if start[1:400:2].count(0) > start[:400:2].count(0) else "utf-16-be"
        return self.stated

    def _decoded(self) -> Iterator[bytes]:
        blocks = self._bytes()
        first = next(blocks, b"")
        encoding = self._encoding(first)
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        for block in chain([first], blocks, [b""]):
            is_plain = encoding is None and block.isascii() and b"\0" not in block
            is_whole = not (decoder.getstate()[0] or line_ends.getstate()[1] or block[-1:] == b"\r")
            if is_plain and is_whole:  # most blocks of a large file need no decoding
                yield without_returns(block)
                continue
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeError:
                if encoding is not None:
                    reason = f"{self.path.name} is not valid {encoding} text."
                    raise InputError(reason, "data.encoding") from None
                self.guessed_code_page = True
                decoder = codecs.getincrementaldecoder("cp1252")(errors="replace")
                text = decoder.decode(block)
            if "\0" in text:
                raise InputError(
                    f"{self.path.name} is not text, nor xlsx, Parquet, Stata or SPSS data."
                )
            yield line_ends.decode(text, final=not block).encode(errors="replace")

    def blocks(self) -> Iterator[bytes]:
        pending = b""
        for text in self._decoded():
            pending += text
            end = pending.rfind(b"\n") + 1
            # An odd number of quotes means that the cut is inside a field, or a stray quote.
            cut, odd = end, count_of('"', pending, end) % 2
            for _ in range(1000):
                if not (odd and cut):
                    break
                earlier = pending.rfind(b"\n", 0, cut - 1) + 1
                cut, odd = earlier, (odd + pending.count(b'"', earlier, cut)) % 2
            end = cut if cut and not odd else end
            if end:
                yield pending[:end]
            pending = pending[end:]
            if len(pending) > 4 * _BLOCK:
                raise InputError(
                    f"{self.path.name} has a line of more than {2 * _BLOCK:,} characters."
                )
        if pending.strip(b"\x1a"):
            yield pending + b"\n"


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def _find_layout(query: Query, lines: list[str]) -> tuple[str, int, list[str]]:
    """The delimiter, the index of the header line, and its names."""
    stated, candidates = query.options.delimiter, []
    for delimiter in {"tab": "\t"}.get(stated, stated) if stated else _DELIMITERS:
        if stated or delimiter == "," or any(delimiter in line for line in lines):
            rows = [_split(line, delimiter) for line in lines]
            index = find_header(rows, query.names, query.options.header_row)
            header = rows[index] if index < len(rows) else []
            # Decimal commas can split rows evenly too, but they leave the real delimiter in cells.
            is_clean = not any(other in cell for cell in header for other in ";\t|")
            rank = count_matches(header, query.names), is_clean and len(header) > 1, len(header)
            candidates.append((rank, delimiter, index, header))
    return max(candidates, key=lambda candidate: candidate[0])[1:]


class _Body:
    """The wanted fields of each record. polars takes regular blocks, the csv module the others."""

    def __init__(self, file: str, delimiter: str, header: list[str], places: list[int]) -> None:
        self.file, self.delimiter, self.places = file, delimiter, places
        self.header, self.width = header, len(header)
        self.named = max(place for place, name in enumerate(header) if name.strip()) + 1
        self.schema = {str(place): pl.String for place in places}
        self.skipped: Counter[str] = Counter()
        self.short_lines: list[int] = []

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
        return self._irregular(block.decode(), first_line) if frame is None else frame


def read_delimited(query: Query, row_limit: int) -> RawTable:
    file, text = query.path.name, _Text(query)
    blocks = text.blocks()
    first = next(blocks, b"").decode().lstrip("\ufeff")
    if not first.strip():
        raise InputError(f"{file} is empty.")
    lines = [line.rstrip("\n") for line in islice(io.StringIO(first), MAX_HEADER_ROW)]
    delimiter, index, header = _find_layout(query, lines)
    if query.by_number:
        index, header = -1, numbered(header)
    hint = " The file is not UTF-8; data.encoding names its code page." * text.guessed_code_page
    places = query.places(header, hint)
    if not places:
        raise InputError(f"{file} has no column names.")
    body = _Body(file, delimiter, header, sorted(set(places.values())))
    body.allow_trailing_delimiter(lines[index + 1 : index + 4])

    def as_table(frame: pl.DataFrame) -> RawTable:
        columns = {name: frame[str(place)] for name, place in places.items()}
        return RawTable(columns, frame["line"], "line", {}, delimiter == ",", dict(body.skipped))

    frames, line = [], index + 2
    for block in chain([first.split("\n", index + 1)[-1].encode()], blocks):
        frames.append(body.parse(block, line))
        line += count_of("\n", block)
        if query.consume is not None:
            query.consume(as_table(frames[-1]))
            frames[-1] = frames[-1].clear()
        progress.step(f"Reading {file}, megabytes", len(frames) * _BLOCK >> 20)
        if line - index - 2 > row_limit:
            raise InputError(f"{file} has more than {row_limit:,} rows, the limit.")
        if query.most_rows is not None and sum(map(len, frames)) >= query.most_rows:
            break
    table = as_table(pl.concat(frames).head(query.most_rows or row_limit))
    if index > 0:
        table.notes.append(f"The column names are on line {index + 1}; lines above were skipped.")
    if text.guessed_code_page:
        table.notes.append("The file is not UTF-8, and was read as Windows-1252 (data.encoding).")
    if body.short_lines:
        table.warnings.append(
            f"{len(body.short_lines):,} lines of {file} have too few fields (the first is line "
            f"{body.short_lines[0]}). The last fields were taken as blank; is the file cut short?"
        )
    return table
