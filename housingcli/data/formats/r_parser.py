"""R's binary serialization, read so that text is only decoded for the columns that are used.

The `rdata` library makes several Python objects of every cell of text, which takes minutes for a
large data frame. So plain data is read here, and the library takes any file that holds more, such
as functions or environments.
"""

import struct
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from housingcli.numerics import Array
from housingcli.runtime import progress

Cell = tuple[int, bytes | None]
"""One string: the flags that give its encoding, and its bytes, or None for NA."""
_SYMBOL, _PAIRS, _LOGICAL, _INTEGER, _REAL, _COMPLEX = 1, 2, 10, 13, 14, 15
_TEXT, _LIST, _POINTER, _RAW, _COMPACT, _NULL, _REFERENCE = 16, 19, 22, 24, 238, 254, 255
_NUMBERS = {_LOGICAL: ">i4", _INTEGER: ">i4", _REAL: ">f8", _COMPLEX: ">c16", _RAW: "u1"}
_KINDS = {_LOGICAL: "LGL", _INTEGER: "INT", _REAL: "REAL"}
_HAS_ATTRIBUTES, _HAS_TAG, _NA = 1 << 9, 1 << 10, -(2**31)
_SLOW_BYTES = 5_000_000
_read_int, _read_two = struct.Struct(">i").unpack_from, struct.Struct(">ii").unpack_from


@dataclass
class Node:
    """An R object."""

    kind: str
    """LGL, INT or REAL for numbers, STR for text, VEC for a list, LIST for named pairs."""
    value: Any = None
    """An array, a function that yields the cells of text, a list of nodes, or a dict of them."""
    attributes: dict[str, "Node"] = field(default_factory=dict)

    def cells(self, most: int | None = None) -> Iterator[Cell]:
        return islice(self.value(), most)

    def numbers(self) -> Array:
        """The numbers as floats, with NaN for NA."""
        values = np.ma.getdata(self.value).astype(float)
        if self.kind != "REAL":
            values[np.ma.getmaskarray(self.value) | (values == _NA)] = np.nan
        return np.asarray(values)


class _NotPlainError(Exception):
    """The file holds something other than vectors and lists."""


class _Parser:
    def __init__(self, content: bytes, start: int) -> None:
        self.content, self.at = content, start
        self.references: list[Node] = []

    def integer(self) -> int:
        self.at += 4
        return int(_read_int(self.content, self.at - 4)[0])

    def length(self) -> int:
        if not 0 <= (length := self.integer()) <= len(self.content) - self.at:
            raise ValueError("a vector runs past the end of the file")
        return length

    def _text(self, count: int) -> Callable[[], Iterator[Cell]]:
        content, start = self.content, self.at
        at = start
        for _ in range(count):
            size = _read_int(content, at + 4)[0]
            at += 8 + size if size > 0 else 8
        self.at = at

        def cells() -> Iterator[Cell]:
            at = start
            for _ in range(count):
                flags, size = _read_two(content, at)
                at += 8 + max(size, 0)
                yield flags >> 12, None if size < 0 else content[at - size : at]

        progress.reading("R data", at)
        return cells

    def _pairs(self, flags: int) -> Node:
        members: dict[str, Node] = {}
        while flags & 0xFF == _PAIRS:
            if flags & _HAS_ATTRIBUTES:
                self.node()
            name = self.node().value if flags & _HAS_TAG else str(len(members) + 1)
            members[name] = self.node()
            flags = self.integer()
        if flags & 0xFF != _NULL:  # A pair may end in an object, and not in another pair.
            members[str(len(members) + 1)] = self.node(flags)
        return Node("LIST", members)

    def _compact(self) -> Node:
        """A vector in one of R's alternative forms: a sequence, a wrapper, or numbers as text."""
        form, state, attributes = self.node().value["1"].value, self.node(), self.node()
        if form in ("compact_intseq", "compact_realseq"):
            count, first, step = state.value
            node = Node("REAL", first + step * np.arange(int(count)))
        elif form.startswith("wrap_"):
            inner = state.value["1"] if state.kind == "LIST" else state.value[0]
            node = Node(inner.kind, inner.value)
        elif form == "deferred_string":
            numbers = state.value["1"].numbers()
            node = Node(
                "STR", lambda: ((0, None if np.isnan(x) else b"%.15g" % x) for x in numbers)
            )
        else:
            raise _NotPlainError
        node.attributes = attributes.value or {}
        return node

    def node(self, flags: int | None = None) -> Node:
        flags = self.integer() if flags is None else flags
        kind = flags & 0xFF
        if kind == _NULL:
            return Node("NULL")
        if kind == _REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if kind == _PAIRS:
            return self._pairs(flags)
        if kind == _COMPACT:
            return self._compact()
        if kind == _SYMBOL:
            _, name = next(self._text(1)())
            self.references.append(node := Node("SYMBOL", (name or b"").decode(errors="replace")))
        elif kind == _POINTER:  # Every data.table has one.
            self.references.append(node := Node("POINTER"))
            node.value = self.node(), self.node()
        elif kind in _NUMBERS:
            count = self.length()
            node = Node(
                _KINDS.get(kind, "OTHER"),
                np.frombuffer(self.content, _NUMBERS[kind], count, self.at),
            )
            self.at += node.value.nbytes
        elif kind == _TEXT:
            node = Node("STR", self._text(self.length()))
        elif kind == _LIST:
            node = Node("VEC", [self.node() for _ in range(self.length())])
        else:
            raise _NotPlainError
        if flags & _HAS_ATTRIBUTES:
            node.attributes = self.node().value
        return node


def _parse_plain(content: bytes) -> Node:
    start = 5 if content.startswith((b"RDX2\n", b"RDX3\n")) else 0
    if content[start : start + 2] != b"X\n":
        raise _NotPlainError
    parser = _Parser(content, start + 2)
    version, _, _ = (parser.integer() for _ in range(3))
    if version == 3:
        encoding_length = parser.length()
        parser.at += encoding_length
    return parser.node()


def _from_library(parsed: Any) -> Node:
    kind, value = parsed.info.type.name, parsed.value
    if kind == "LIST":
        members: dict[str, Node] = {}
        while parsed.info.type.name == "LIST":
            symbol = parsed.tag and (parsed.tag.referenced_object or parsed.tag)
            name = symbol.value.value.decode(errors="replace") if symbol else str(len(members) + 1)
            members[name], parsed = _from_library(parsed.value[0]), parsed.value[1]
        return Node(kind, members)
    node = Node(kind, value)
    if kind == "VEC":
        node.value = [_from_library(member) for member in value]
    elif kind == "STR":
        node.value = lambda: ((cell.info.gp, cell.value) for cell in value)
    elif kind not in _KINDS.values():
        return Node("OTHER")
    if parsed.attributes is not None:
        node.attributes = _from_library(parsed.attributes).value or {}
    return node


def parse_r(content: bytes, file: str) -> Node:
    """The object in an .rds file, or the named objects in an .rda file."""
    try:
        return _parse_plain(content)
    except _NotPlainError:
        from rdata.parser import parse_data
    if len(content) > _SLOW_BYTES:
        progress.notice_once(
            f"{file} holds more than plain data, or is not in R's default form, and may take "
            "minutes to read. To be quick, save the data frame alone: "
            "saveRDS(as.data.frame(x), FILE)."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The library warns about the ending of the file's name.
        return _from_library(parse_data(content).object)
