"""Bit-packed arrays, readable inside kernels.

data = packing.pack(values)            # any int64; the minimum, a width, n * width bits
packed = packing.load(data, count)     # DecodeError unless `data` has the size for `count` values
packed = packing.build(values)         # the same, for a table that is only kept in memory
packing.get(packed, i)                 # in a kernel; the caller keeps 0 <= i < packed.size
packing.unpack(packed); packed.nbytes
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.framework import varint
from tagbench.codecs.framework.frame import MAX_LENGTH, require
from tagbench.kernels.compiler import inline, kernel, shift_right
from tagbench.kernels.integers import CHUNK, Int64s, Ints, bounds, chunks


class Packed(NamedTuple):
    words: Int64s
    size: int
    width: int
    base: int

    @property
    def nbytes(self) -> int:
        return self.words.nbytes + 24


def zero_words(bits: int) -> Int64s:
    """Room for `bits` bits, and for `read` to touch the word after them."""
    return np.zeros(bits // 64 + 2, np.int64)


def to_bytes(words: Int64s, bits: int) -> memoryview:
    return words.astype("<i8", copy=False).view(np.uint8)[: (bits + 7) // 8].data


def from_bytes(data: varint.Bytes, bits: int) -> Int64s:
    require(len(data) == (bits + 7) // 8, "a bit array has the wrong size")
    words = zero_words(bits)
    words.view(np.uint8)[: len(data)] = np.frombuffer(data, np.uint8)
    return words.view("<i8").astype(np.int64, copy=False)


@inline
def read(words: Int64s, offset: int, width: int) -> int:
    """The `width` bits, 0 to 64, from bit `offset` on."""
    word, shift = np.uint64(offset >> 6), offset & 63
    both = shift_right(words[word], shift) | (words[word + np.uint64(1)] << 1 << (63 - shift))
    return int(both & (((1 << (width & 63)) - 1) | -(width >> 6)))


@inline
def write(words: Int64s, offset: int, value: int) -> None:
    """Set the one-bits of `value` from bit `offset` on."""
    word, shift = np.uint64(offset >> 6), offset & 63
    words[word] |= value << shift
    words[word + np.uint64(1)] |= shift_right(shift_right(value, 1), 63 - shift)


@inline
def get(packed: Packed, i: int) -> int:
    return packed.base + read(packed.words, i * packed.width, packed.width)


def build(values: Ints) -> Packed:
    low, high = bounds(values)
    width = (high - low).bit_length()
    packed = Packed(zero_words(len(values) * width), len(values), width, low)
    for number, chunk in enumerate(chunks(values)):
        _fill(packed, number * CHUNK, chunk)
    return packed


def pack(values: Ints) -> bytes:
    words, size, width, base = build(values)
    return b"".join([varint.signed(base), bytes([width]), to_bytes(words, size * width)])


def load(data: varint.Bytes, count: int) -> Packed:
    cursor = varint.Cursor(data)
    base, width = cursor.signed(), cursor.unsigned()
    require(width <= 64 and 0 <= count <= MAX_LENGTH, "a packed array has an impossible shape")
    return Packed(from_bytes(cursor.rest, count * width), count, width, base)


def unpack(packed: Packed) -> Int64s:
    out = np.empty(packed.size, np.int64)
    copy_range(packed, 0, out)
    return out


@kernel
def copy_range(packed: Packed, start: int, out: Int64s) -> None:
    for i in range(len(out)):
        out[i] = get(packed, start + i)


@kernel
def gather(packed: Packed, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        out[i] = get(packed, positions[i])


@kernel
def _fill(packed: Packed, start: int, values: Int64s) -> None:
    for i in range(len(values)):
        write(packed.words, (start + i) * packed.width, values[i] - packed.base)
