"""Quick passes over a block of delimited text. A mask with one bit a byte marks quoted text."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from housingcli.numerics import IntArray

Bits = NDArray[np.uint64]
_ONE, _LAST = np.uint64(1), np.uint64(63)
_IN_CACHE = 1 << 18


def _matches(character: str, block: bytes, end: int | None = None) -> Iterator[NDArray[np.bool_]]:
    codes = np.frombuffer(block, np.uint8)[:end]
    for start in range(0, codes.size, _IN_CACHE):
        yield codes[start : start + _IN_CACHE] == ord(character)


def count_of(character: str, block: bytes, end: int | None = None) -> int:
    """How often a character occurs. This is several times as fast as `bytes.count`."""
    return sum(int(np.count_nonzero(mask)) for mask in _matches(character, block, end))


def without_returns(block: bytes) -> bytes:
    """The block with every kind of line end made a newline."""
    if b"\r" not in block:
        return block
    codes, returns = np.frombuffer(block, np.uint8), _places("\r", block)
    if (codes.take(returns + 1, mode="clip") == ord("\n")).all():
        return block.replace(b"\r", b"")
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _places(character: str, block: bytes) -> IntArray:
    masks = enumerate(_matches(character, block))
    return np.concatenate([np.flatnonzero(mask) + part * _IN_CACHE for part, mask in masks])


def _bits(character: str, block: bytes) -> Bits:
    packed = [np.packbits(mask, bitorder="little") for mask in _matches(character, block)]
    return np.concatenate([*packed, np.zeros(-packed[-1].size % 8, np.uint8)]).view("<u8")


def _counts_before(bits: Bits) -> Bits:
    counts = np.bitwise_count(bits)
    return np.asarray(np.cumsum(counts, dtype=np.uint64) - counts)


def _inside(quotes: Bits) -> Bits:
    """The bits from each opening quote up to, but without, its closing quote."""
    inside = quotes.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        inside ^= inside << np.uint64(shift)
    return np.where(_counts_before(quotes) & _ONE, ~inside, inside)


def regular_lines(block: bytes, delimiter: str, width: int) -> int | None:
    """The number of lines, if each has `width` fields and quotes only ever enclose a field."""
    separators = _bits(delimiter, block)
    if b'"' in block:
        quotes, ends = _bits('"', block), _bits("\n", block)
        inside, borders = _inside(quotes), separators | ends | quotes
        after_border = borders << _ONE | np.append(_ONE, borders[:-1] >> _LAST)
        before_border = borders >> _ONE | np.append(borders[1:], _ONE) << _LAST
        stray = quotes & (inside & ~after_border | ~inside & ~before_border)
        if stray.any() or (ends & inside).any():
            return None
        separators &= ~inside
    if width == 1:
        return None if separators.any() else count_of("\n", block)
    places = _places("\n", block)
    word, earlier = places >> 6, (_ONE << (places & 63).astype(np.uint64)) - _ONE
    so_far = _counts_before(separators)[word] + np.bitwise_count(separators[word] & earlier)
    is_regular = np.array_equal(so_far, (width - 1) * np.arange(1, places.size + 1))
    return places.size if is_regular else None
