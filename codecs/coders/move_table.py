"""A move table (Nishimoto and Tabei): a permutation of intervals with steps that need no search.

An element is a pair of an interval and an offset in it. Each interval's record holds the pair to
which its first element moves. A step reads that record, adds the offset, and scans forward while
the offset passes an interval's length. LF and phi are both kept in this way.

Intervals longer than twice the average, n / r, are split. A step then passes at most two records on
average, with no balancing (Brown and Langmead). A record takes about log2 r + 2 log2(n / r) + 7
bits and its label, rounded up to whole bytes. In a kernel:

    interval, offset = find(table, x)
    interval, offset = step(table, interval, offset)
    start_of(table, interval) + offset                # where x moves to

Each step waits for the record that the one before leads to. Independent walks hide that wait by
taking turns: `begin_step` prefetches the record, and `scan` completes the step on the next turn.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import cgutils

from tagbench.codecs.coders import packing
from tagbench.codecs.coders.permutation import IntervalMap
from tagbench.kernels.compiler import inline, instruction, kernel, prefetch, set_row
from tagbench.kernels.integers import Int64s

LONGEST = 2  # times the average length
LANES = 32  # walks that take turns
BLOCK_BITS = 5  # the whole start is kept for one interval in 2^5, and its low bits for all


class MoveTable(NamedTuple):
    """A record holds, from its lowest bit: start, label, the image's offset and its interval.

    A record may be longer than a word, so the image is read from a word at a later byte. One more
    record, which starts at n, gives the last interval its length.
    """

    records: Int64s
    block_starts: Int64s
    size: int
    record_bytes: int
    start_bits: int
    label_mask: int
    image_byte: int
    image_shift: int
    offset_bits: int
    interval_mask: int

    @property
    def nbytes(self) -> int:
        return self.records.nbytes + self.block_starts.nbytes + 64


def build(mapping: IntervalMap, n: int, labels: Int64s | None = None) -> tuple[MoveTable, Int64s]:
    """The table, and where each of the map's intervals begins in it, followed by its size.

    `labels` are small non-negative numbers, which the parts of a split interval share.
    """
    longest = max(LONGEST * n // max(len(mapping.sources), 1), 1)
    parts = -(-np.diff(mapping.sources, append=n) // longest)
    firsts = np.append(0, np.cumsum(parts))
    starts = np.append((mapping.sources - firsts[:-1] * longest).repeat(parts), n)
    starts[:-1] += np.arange(firsts[-1]) * longest
    offsets = (mapping.targets - mapping.sources).repeat(parts) + starts[:-1]
    intervals, order = np.empty_like(offsets), np.argsort(offsets)  # sorted keys stay in the cache
    intervals[order] = np.searchsorted(starts, offsets[order], "right") - 1
    del order
    offsets -= starts[intervals]
    labels = np.empty(0, np.int64) if labels is None else labels.repeat(parts)
    return _pack(starts, labels, intervals, offsets), firsts


def _pack(starts: Int64s, labels: Int64s, intervals: Int64s, offsets: Int64s) -> MoveTable:
    block_starts = starts[:: 1 << BLOCK_BITS].copy()
    spans = np.diff(block_starts, append=starts[-1])
    start_bits, label_bits, offset_bits, interval_bits = (
        int(field.max(initial=0)).bit_length() for field in (spans, labels, offsets, intervals)
    )
    image_bit = start_bits + label_bits
    record_bytes = -(-(image_bit + offset_bits + interval_bits) // 8)
    image_byte = image_bit // 8 if record_bytes > 8 else 0
    table = MoveTable(
        records=packing.zero_words(8 * record_bytes * len(starts)),
        block_starts=block_starts,
        size=len(intervals),
        record_bytes=record_bytes,
        start_bits=start_bits,
        label_mask=(1 << label_bits) - 1,
        image_byte=image_byte,
        image_shift=image_bit - 8 * image_byte,
        offset_bits=offset_bits,
        interval_mask=(1 << interval_bits) - 1,
    )
    _write_field(table, 0, starts & ((1 << start_bits) - 1))
    _write_field(table, start_bits, labels)
    _write_field(table, image_bit, offsets)
    _write_field(table, image_bit + offset_bits, intervals)
    return table


@kernel
def _write_field(table: MoveTable, bit: int, values: Int64s) -> None:
    for i in range(len(values)):
        packing.write(table.records, 8 * table.record_bytes * i + bit, values[i])


def _unaligned_load(_typing: Any, words: Any, byte: Any) -> Any:
    """_word_at(words, byte) is the int64 that begins at any byte of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.gep(builder.bitcast(data, cgutils.voidptr_t), [args[1]])
        return builder.load(builder.bitcast(address, data.type), align=1)

    return numba.int64(words, numba.int64), generate


_word_at = instruction(
    _unaligned_load, lambda words, byte: np.frombuffer(words, np.int64, 1, byte)[0]
)


@inline
def _record(table: MoveTable, interval: int) -> int:
    return int(_word_at(table.records, interval * table.record_bytes))


@inline
def _distance(table: MoveTable, start: int, later_start: int) -> int:
    """Between two starts in one block, of which only the low bits need be right."""
    return (later_start - start) & ((1 << table.start_bits) - 1)


@inline
def length_of(table: MoveTable, interval: int) -> int:
    return _distance(table, _record(table, interval), _record(table, interval + 1))


@inline
def label_of(table: MoveTable, interval: int) -> int:
    return _record(table, interval) >> table.start_bits & table.label_mask


@inline
def start_of(table: MoveTable, interval: int) -> int:
    block_start = table.block_starts[np.uint64(interval >> BLOCK_BITS)]
    return int(block_start + _distance(table, block_start, _record(table, interval)))


@inline
def image_of(table: MoveTable, interval: int) -> tuple[int, int]:
    """The interval and the offset to which this interval's first element moves."""
    word = _word_at(table.records, interval * table.record_bytes + table.image_byte)
    image = word >> table.image_shift
    return image >> table.offset_bits & table.interval_mask, image & ((1 << table.offset_bits) - 1)


@inline
def scan(table: MoveTable, interval: int, offset: int) -> tuple[int, int]:
    """The pair for the element that lies `offset` past the interval's start, however far."""
    length = length_of(table, interval)
    passes = offset >= length  # this is common, so a branch would often be mispredicted
    interval, offset = interval + passes, offset - passes * length
    length = length_of(table, interval)
    while offset >= length:
        interval, offset = interval + 1, offset - length
        length = length_of(table, interval)
    return interval, offset


@inline
def step(table: MoveTable, interval: int, offset: int) -> tuple[int, int]:
    image, image_offset = image_of(table, interval)
    return scan(table, image, image_offset + offset)


@inline
def begin_step(table: MoveTable, interval: int, offset: int) -> tuple[int, int]:
    """The arguments with which `scan` completes the step. It prefetches the records for that."""
    image, image_offset = image_of(table, interval)
    word = image * table.record_bytes >> 3
    prefetch(table.records, word)
    prefetch(table.records, word + 3)
    return image, image_offset + offset


@inline
def find(table: MoveTable, x: int) -> tuple[int, int]:
    """The pair for an element within 0..n-1, by binary search."""
    block, count = 0, len(table.block_starts)
    while count > 1:
        half = count >> 1
        block += half * (table.block_starts[np.uint64(block + half)] <= x)
        count -= half
    return scan(table, block << BLOCK_BITS, x - table.block_starts[np.uint64(block)])


@kernel
def walk_chains(
    table: MoveTable, seeds: Int64s, edges: Int64s, backwards: bool, out: Int64s
) -> Int64s:
    """Fill out[edges[k] : edges[k + 1]] with the walk from seeds[k], from its end if `backwards`.

    Returns the element that follows each walk. Up to LANES walks take turns.
    """
    following, direction = np.empty_like(seeds), -1 if backwards else 1
    lanes = np.empty((LANES, 5), np.int64)  # an interval, an offset, a place, its stop, a chain
    begun = busy = 0
    while busy or begun < len(seeds):
        while busy < LANES and begun < len(seeds):
            low, high = edges[begun], edges[begun + 1]
            place, stop = (high - 1, low - 1) if backwards else (low, high)
            interval, offset = find(table, seeds[begun])
            set_row(lanes, busy, (interval, offset, place, stop, begun))
            begun, busy = begun + 1, busy + 1
        steps = len(out)
        for lane in range(busy):
            steps = min(steps, abs(lanes[lane, 3] - lanes[lane, 2]))
        _take_turns(table, lanes[:busy], steps, direction, out)
        for lane in range(busy - 1, -1, -1):
            if lanes[lane, 2] == lanes[lane, 3]:
                interval, offset = lanes[lane, 0], lanes[lane, 1]
                following[lanes[lane, 4]] = start_of(table, interval) + offset
                busy -= 1
                for field in range(5):
                    lanes[lane, field] = lanes[busy, field]
    return following


@inline
def _take_turns(table: MoveTable, lanes: Int64s, steps: int, direction: int, out: Int64s) -> None:
    for _ in range(steps):
        for lane in range(len(lanes)):
            state = lanes[np.uint64(lane)]
            interval, offset = scan(table, state[0], state[1])
            out[np.uint64(state[2])] = start_of(table, interval) + offset
            state[0], state[1] = begin_step(table, interval, offset)
            state[2] += direction
