"""Whether a block of delimited text is regular, tested 64 bytes at a time with one bit a byte."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
_ONE, _LAST = np.uint64(1), np.uint64(63)


def _bits(mask: NDArray[np.bool_]) -> Bits:
    packed = np.packbits(mask, bitorder="little")
    return np.append(packed, np.zeros(-packed.size % 8, np.uint8)).view("<u8")


def _counts_before(bits: Bits) -> Bits:
    counts = np.bitwise_count(bits)
    return np.asarray(np.cumsum(counts, dtype=np.uint64) - counts)


def _inside(quotes: Bits) -> Bits:
    """From each opening quote up to, but without, its closing quote."""
    inside = quotes.copy()
    for shift in (1, 2, 4, 8, 16, 32):
        inside ^= inside << np.uint64(shift)
    return np.where(_counts_before(quotes) & _ONE, ~inside, inside)


def regular_lines(block: bytes, delimiter: str, width: int) -> int | None:
    """The number of lines, if each has `width` fields and quotes only ever enclose a field."""
    codes = np.frombuffer(block, np.uint8)
    separators, is_end = _bits(codes == ord(delimiter)), codes == ord("\n")
    if b'"' in block:
        quotes, ends = _bits(codes == ord('"')), _bits(is_end)
        inside, borders = _inside(quotes), separators | ends | quotes
        after_border = borders << _ONE | np.append(_ONE, borders[:-1] >> _LAST)
        before_border = borders >> _ONE | np.append(borders[1:], _ONE) << _LAST
        stray = quotes & (inside & ~after_border | ~inside & ~before_border)
        if stray.any() or (ends & inside).any():
            return None
        separators &= ~inside
    places = np.flatnonzero(is_end)
    word, earlier = places >> 6, (_ONE << (places & 63).astype(np.uint64)) - _ONE
    so_far = _counts_before(separators)[word] + np.bitwise_count(separators[word] & earlier)
    is_regular = np.array_equal(so_far, (width - 1) * np.arange(1, places.size + 1))
    return places.size if is_regular else None
