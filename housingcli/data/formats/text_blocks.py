"""Text of any encoding, a block at a time, so that memory follows the columns used."""

import codecs
import io
from collections.abc import Iterator
from itertools import chain

from housingcli.data.formats.block_scan import count_of, without_returns
from housingcli.data.formats.packing import Source
from housingcli.data.formats.table import Query
from housingcli.errors import InputError
from housingcli.parsing.yaml_text import BYTE_ORDER_MARKS

BLOCK = 1 << 22


class TextBlocks:
    """The file as blocks of whole records in UTF-8, with every kind of line end made a newline."""

    def __init__(self, query: Query, source: Source) -> None:
        self.path, self.stated = query.path, query.options.encoding
        self.source, self.guessed_code_page = source, False

    def _encoding(self, start: bytes) -> str | None:
        for mark, encoding in BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                return encoding
        zeros = sorted(start[side:400:2].count(0) / (len(start[:400]) / 2 or 1) for side in (0, 1))
        if self.stated is None and zeros[0] < 0.1 and zeros[1] > 0.5:
            return "utf-16-le" if start[1:400:2].count(0) > start[:400:2].count(0) else "utf-16-be"
        return self.stated

    def _decoded(self) -> Iterator[bytes]:
        blocks = self.source.blocks(BLOCK)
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
                    f"{self.path.name} is not text, nor a workbook, nor Parquet, Feather, Stata, "
                    "SPSS, SAS or R data. Export the table as CSV."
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
            if len(pending) > 4 * BLOCK:
                raise InputError(
                    f"{self.path.name} has a line of more than {2 * BLOCK:,} characters."
                )
        if pending.strip(b"\x1a"):
            yield pending + b"\n"
