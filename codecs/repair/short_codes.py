"""A sequence of symbols, with shorter codes for frequent ones.

The symbols are cut into 64 ranges that occur about equally often. A code is the number of a range
and a place in it, so it is short where symbols are frequent, and the table takes 512 bytes.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s

RANGE_BITS = 6
WIDTH_BITS = 6


class ShortCodes(NamedTuple):
    words: Int64s
    ranges: Int64s  # the first symbol of each, above the width of its places

    @property
    def nbytes(self) -> int:
        return self.words.nbytes + self.ranges.nbytes


def build(symbols: Int64s) -> tuple[ShortCodes, Int64s]:
    """The codes, and the bit where each begins."""
    before, share = np.append(0, np.cumsum(np.bincount(symbols))), len(symbols) >> RANGE_BITS
    while len(ranges := _ranges(before, share)) > 1 << RANGE_BITS:
        share += share // 32 + 1
    firsts, widths = np.array(ranges, np.int64).reshape(-1, 2).T
    numbers = np.searchsorted(firsts, symbols, "right") - 1
    bits = np.append(0, np.cumsum((widths + RANGE_BITS)[numbers]))
    words = packing.zero_words(int(bits[-1]))
    _fill(words, bits, (symbols - firsts[numbers]) << RANGE_BITS | numbers)
    return ShortCodes(words, firsts << WIDTH_BITS | widths), bits[:-1]


def _ranges(before: Int64s, share: int) -> list[tuple[int, int]]:
    """First symbols and widths: a range is one symbol, or holds at most `share` occurrences."""
    ranges: list[tuple[int, int]] = []
    first, count = 0, len(before) - 1
    while first < count and len(ranges) <= 1 << RANGE_BITS:
        size = int(np.searchsorted(before, before[first] + share, "right")) - 1 - first
        width = (size - 1).bit_length() if first + size == count else (size >> 1).bit_length()
        ranges.append((first, width))
        first += 1 << width
    return ranges


@inline
def read(codes: ShortCodes, bit: int) -> tuple[int, int]:
    """The symbol whose code begins at `bit`, and where the next begins."""
    word = packing.read(codes.words, bit, 64)
    entry = codes.ranges[np.uint64(word & ((1 << RANGE_BITS) - 1))]
    width = entry & ((1 << WIDTH_BITS) - 1)
    place = (word >> RANGE_BITS) & ((1 << width) - 1)
    return (entry >> WIDTH_BITS) + place, bit + RANGE_BITS + width


@kernel
def _fill(words: Int64s, bits: Int64s, codes: Int64s) -> None:
    for i in range(len(codes)):
        packing.write(words, bits[i], codes[i])
