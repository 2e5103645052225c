"""Elias-Fano: m sorted integers below u in m (2 + log2(u / m)) bits, searchable inside kernels.

Each value's low bits are packed, and value i sets bit i + (its high bits) of a bit vector.

    data = elias_fano.pack(values, universe)        # non-decreasing, within 0..universe-1
    ef = elias_fano.load(data, count, universe)     # DecodeError unless the bytes are such a list
    ef = elias_fano.build(values, universe)         # the same, when it is only kept in memory
    elias_fano.unpack(ef); ef.nbytes; ef.size

`pieces(stream, universe)` and `unpack_chunks(data, count, universe)` write and read the same bytes
in bounded memory.

In a kernel, where the caller keeps 0 <= x < universe and 0 <= i < ef.size:

    rank(ef, x)           # how many values are <= x
    select(ef, i)         # value i
    predecessor(ef, x)    # (i, value i) for the last value <= x; there must be one
    bit = locate(ef, i); value_at(ef, i, bit); bit = next_bit(ef, bit)    # to walk on from i
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.varint import Bytes
from tagbench.kernels.compiler import (
    bit_length,
    inline,
    kernel,
    popcount,
    shift_right,
    trailing_zeros,
    widen,
)
from tagbench.kernels.integers import CHUNK, Int64s, Ints
from tagbench.kernels.streams import Stream

STEP = 128  # the place of every STEP-th zero and one of the bit vector is kept
EACH_BYTE = 0x0101010101010101


class EliasFano(NamedTuple):
    """`words` holds the bit vector, the low bits, and the places of zeros and of ones."""

    words: Int64s
    size: int
    width: int
    lows: int  # in bits; the vector's length
    zeros: int  # in words
    ones: int

    @property
    def nbytes(self) -> int:
        return self.words.nbytes + 40


def pack(values: Ints, universe: int) -> bytes:
    """Encode sorted integers with Elias-Fano.

    Parameters
    ----------
    values
        Integers in non-decreasing order.
    universe
        A bound above all of them. Neither it nor the number of values is stored.

    Returns
    -------
    bytes
        About 2 + log2(universe / len(values)) bits for each value.

    Raises
    ------
    ValueError
        If the values are out of order, or not within 0..universe-1.
    """
    return b"".join(pieces(Stream.of(values), int(universe)))


def pieces(values: Stream, universe: int) -> Iterator[Bytes]:
    """The bytes of `pack`, in pieces. It reads the values twice: for the high and the low bits."""
    width, buckets = _shape(values.n, universe)
    bits, done, previous = packing.BitWriter(), 0, 0
    for chunk in values.chunks():
        last = int(chunk[-1])
        if last >= universe or not _to_bits(chunk, done, width, previous):
            raise ValueError(f"Elias-Fano needs sorted values within 0..{universe - 1}")
        yield bits.mark(chunk, int(chunk[-1]) + 1)
        done, previous = done + len(chunk), last
    yield bits.mark(np.empty(0, np.int64), values.n + buckets)
    for chunk in values.chunks() if width else ():
        yield bits.append(chunk, width)
    yield bits.finish()


def build(values: Ints, universe: int) -> EliasFano:
    return load(pack(values, universe), len(values), universe)


def load(data: Bytes, count: int, universe: int) -> EliasFano:
    """Open an Elias-Fano list for `rank` and `select`.

    Parameters
    ----------
    data
        The bytes of the encoded list.
    count
        The number of values in it.
    universe
        The bound with which it was encoded.

    Returns
    -------
    EliasFano
        Its `nbytes` is the memory that it keeps.

    Raises
    ------
    DecodeError
        If `data` is not a sorted list of `count` values below `universe`.
    """
    require(0 <= count <= 8 * len(data) and 0 <= universe < 2**63, "a sorted list is cut short")
    ef = _empty(count, universe)
    ef.words[: ef.zeros] = packing.from_bytes(data, ef.lows + count * ef.width)
    require(_add_search_index(ef, universe), "a sorted list is out of order")
    return ef


def without_select(ef: EliasFano) -> EliasFano:
    """The same list in less memory, on which `select` and `locate` must not be called."""
    return ef._replace(words=ef.words[: ef.ones].copy())


def without_rank(ef: EliasFano) -> EliasFano:
    """The same list in less memory, on which `rank` and `predecessor` must not be called."""
    return ef._replace(words=np.append(ef.words[: ef.zeros], ef.words[ef.ones :]), ones=ef.zeros)


def unpack(ef: EliasFano) -> Int64s:
    out = np.empty(ef.size, np.int64)
    _unpack(ef, out)
    return out


def unpack_chunks(data: Bytes, count: int, universe: int) -> Iterator[Int64s]:
    require(count >= 0 and 0 <= universe < 2**63, "a sorted list is cut short")
    width, buckets = _shape(count, universe)
    lows, done, previous = count + buckets, 0, 0
    require(len(data) == (lows + count * width + 7) // 8, "a bit array has the wrong size")
    for start in range(0, lows, 2 * CHUNK):
        size = min(2 * CHUNK, lows - start)
        words = packing.from_bytes(data[start // 8 :][: (size + 7) // 8], size)
        words[size >> 6] &= (1 << (size & 63)) - 1
        ones = _count_ones(words)
        require(done + ones <= count, "a sorted list is out of order")
        if ones:
            values = packing.excerpt(data, lows + done * width, ones, width)
            in_order = _add_high_bits(words, start - done, width, previous, values)
            done, previous = done + ones, int(values[-1])
            require(in_order and previous < universe, "a sorted list is out of order")
            yield values
    require(done == count, "a sorted list is cut short")


def _shape(count: int, universe: int) -> tuple[int, int]:
    """The number of a value's low bits, and of the bit vector's zeros."""
    width = max((universe // max(count, 1)).bit_length() - 1, 0)
    return width, (universe >> width) + 1


def _empty(count: int, universe: int) -> EliasFano:
    width, buckets = _shape(count, universe)
    zeros = (count + buckets + count * width) // 64 + 2
    ones = zeros + buckets // STEP + 1
    words = np.zeros(ones + count // STEP + 1, np.int64)
    return EliasFano(words, count, width, count + buckets, zeros, ones)


@kernel
def _to_bits(values: Int64s, first: int, width: int, previous: int) -> bool:
    """Turn each value into the place of its one, and tell whether they were sorted."""
    in_order = True
    for i in range(len(values)):
        in_order &= values[i] >= previous
        previous = values[i]
        values[i] = (previous >> width) + first + i
    return in_order


@kernel
def _count_ones(words: Int64s) -> int:
    ones = 0
    for word in words:
        ones += popcount(word)
    return ones


@kernel
def _add_high_bits(words: Int64s, zeros: int, width: int, previous: int, values: Int64s) -> bool:
    """Complete a value for each one of `words`, and tell whether they are sorted."""
    i, in_order = 0, True
    for at in range(len(words)):
        word = words[at]
        while word:
            value = values[np.uint64(i)] | (zeros + 64 * at + trailing_zeros(word) - i) << width
            in_order &= value >= previous
            values[np.uint64(i)] = previous = value
            word &= word - 1
            i += 1
    return in_order


@kernel
def _add_search_index(ef: EliasFano, universe: int) -> bool:
    """Note the places that searches start from, and tell whether the list is valid."""
    i = previous = zeros = 0
    for start in range(0, ef.lows, 64):
        bits = min(64, ef.lows - start)
        word = packing.read(ef.words, start, bits)
        wanted = -zeros % STEP
        if wanted < bits - popcount(word) and zeros + wanted < ef.lows - ef.size:
            ef.words[ef.zeros + (zeros + wanted) // STEP] = start + _select_bit(~word, wanted)
        zeros += bits - popcount(word)
        while word:
            bit = start + trailing_zeros(word)
            word &= word - 1
            if i == ef.size or bit - i > universe >> ef.width:
                return False
            value = value_at(ef, i, bit)
            if value < previous or value >= universe:
                return False
            if i % STEP == 0:
                ef.words[ef.ones + i // STEP] = bit
            previous = value
            i += 1
    return i == ef.size


@kernel
def _unpack(ef: EliasFano, out: Int64s) -> None:
    bit = -1
    for i in range(ef.size):
        bit = next_bit(ef, bit)
        out[i] = value_at(ef, i, bit)


@inline
def _select_bit(word: int, k: int) -> int:
    """Where the word's one-bit number k is: first its byte, by summing all bytes at once."""
    sums = word - (shift_right(word, 1) & 0x55 * EACH_BYTE)
    sums = (sums & 0x33 * EACH_BYTE) + (shift_right(sums, 2) & 0x33 * EACH_BYTE)
    sums = ((sums + (sums >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE
    shift = 8 * popcount(((k | 0x80) * EACH_BYTE - sums) & (widen(EACH_BYTE) << 7))
    k -= shift_right(sums << 8, shift) & 0xFF
    byte = shift_right(word, shift)
    for step in range(7):
        byte &= byte - (step < k)
    return shift + trailing_zeros(byte)


@inline
def _select_from(words: Int64s, bit: int, k: int, flip: int) -> int:
    """The k-th one (or zero, if `flip` is -1) from `bit` on."""
    at = bit >> 6
    word = (words[np.uint64(at)] ^ flip) & (-1 << (bit & 63))
    while popcount(word) <= k:
        k -= popcount(word)
        at += 1
        word = words[np.uint64(at)] ^ flip
    return 64 * at + _select_bit(word, k)


@inline
def locate(ef: EliasFano, i: int) -> int:
    return _select_from(ef.words, ef.words[ef.ones + i // STEP], i % STEP, 0)


@inline
def next_bit(ef: EliasFano, bit: int) -> int:
    """The bit of the value after the one at `bit`; there must be one."""
    at = (bit + 1) >> 6
    word = ef.words[np.uint64(at)] & (-1 << ((bit + 1) & 63))
    while word == 0:
        at += 1
        word = ef.words[np.uint64(at)]
    return 64 * at + trailing_zeros(word)


@inline
def value_at(ef: EliasFano, i: int, bit: int) -> int:
    return (bit - i) << ef.width | packing.read(ef.words, ef.lows + i * ef.width, ef.width)


@inline
def select(ef: EliasFano, i: int) -> int:
    """Read one value of an Elias-Fano list, inside a kernel or outside.

    Parameters
    ----------
    ef
        The loaded list.
    i
        An index from 0 up to the number of values. It is not checked.

    Returns
    -------
    int
        Value i.
    """
    return value_at(ef, i, locate(ef, i))


@inline
def rank(ef: EliasFano, x: int) -> int:
    """Count the values of an Elias-Fano list up to x, inside a kernel or outside.

    Parameters
    ----------
    ef
        The loaded list.
    x
        A number within 0..universe-1. It is not checked.

    Returns
    -------
    int
        The number of values that are at most x.
    """
    high = x >> ef.width
    bit = _select_from(ef.words, ef.words[ef.zeros + high // STEP], high % STEP, -1) - 1
    while bit >= high and ef.words[np.uint64(bit >> 6)] >> (bit & 63) & 1:
        if value_at(ef, bit - high, bit) <= x:
            break
        bit -= 1
    return bit - high + 1


@inline
def predecessor(ef: EliasFano, x: int) -> tuple[int, int]:
    i = rank(ef, x) - 1
    bit = i + (x >> ef.width)  # value i's bit is the last one up to here
    at = bit >> 6
    word = ef.words[np.uint64(at)] & shift_right(-1, 63 - (bit & 63))
    while word == 0:
        at -= 1
        word = ef.words[np.uint64(at)]
    return i, value_at(ef, i, 64 * at + bit_length(word) - 1)
