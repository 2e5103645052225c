"""The right answers to access and to interval queries, gathered in one pass over an array.

An answer may hold millions of values, so only its length and a 64-bit checksum are kept. The
answers come from plain NumPy, and share no code with any reader.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s, Ints
from tagbench.queries.patterns import Intervals

METHODS = {"values": "ranges", "distinct": "distinct", "extremes": "extremes"}  # of a Reader

_MOST_SAMPLES = 1 << 20  # so many that a batch of random accesses is not answered from the cache
_RANGE_LENGTH = 1000


class IntervalAnswers(NamedTuple):
    """What to expect for each interval of a set of patterns."""

    starts: Int64s
    stops: Int64s
    toeholds: Int64s
    values_checksum: Int64s
    distinct_checksum: Int64s
    distinct_count: Int64s
    least: Int64s
    greatest: Int64s

    def part(self, first: int, last: int) -> "IntervalAnswers":
        """Those of the patterns from `first` up to, and without, `last`."""
        return IntervalAnswers(*(column[first:last] for column in self))

    def sizes(self, query: str) -> Int64s:
        """How many values each interval's answer to the query holds."""
        rows = self.stops - self.starts
        sizes = {"values": rows, "distinct": self.distinct_count, "extremes": np.full_like(rows, 2)}
        return sizes[query]


@dataclass(frozen=True)
class ExpectedAnswers:
    """All that is needed to check a reader of one array."""

    n: int
    samples: Ints  # the values at `sample_positions`
    range_start: int
    range_values: Int64s
    by_length: dict[int, IntervalAnswers]

    def random_samples(self, count: int, seed: int) -> tuple[Int64s, Int64s]:
        """The positions and the values of samples that are drawn with replacement."""
        numbers, values = np.empty(count, np.int64), np.empty(count, np.int64)
        _draw(self.samples, seed, numbers, values)
        return sample_positions(self.n, numbers), values


def sample_positions(n: int, numbers: Int64s | None = None) -> Int64s:
    """The positions of the samples with these numbers, or of all samples.

    The array is cut into equal strides, and each has one sample, at a pseudo-random place. Both
    ends of the array are samples. A short array has strides of 1, so all of it is sampled.
    """
    stride = -(-n // _MOST_SAMPLES)
    count = -(-n // stride)
    if numbers is None:
        numbers = np.arange(count)
    if stride == 1:
        return numbers
    positions = numbers * stride + (numbers * 2654435761 >> 16) % stride
    return np.where(numbers == count - 1, n - 1, positions)


@inline
def _hash(value: int, index: int) -> int:
    word = (value + (index + 1) * 0x1E3779B97F4A7C15) * 0x3F58476D1CE4E5B9
    word = (word ^ ((word >> 32) & 0xFFFFFFFF)) * 0x14D049BB133111EB
    return word ^ ((word >> 32) & 0xFFFFFFFF)


@kernel
def _draw(samples: Ints, seed: int, numbers: Int64s, values: Int64s) -> None:
    """In one pass, since NumPy's several would take far longer than a fast reader does."""
    for i in range(len(numbers)):
        numbers[i] = (_hash(seed, i) & 0xFFFFFFFF) * len(samples) >> 32
        values[i] = samples[numbers[i]]


@kernel
def checksums(values: Int64s, sizes: Int64s) -> Int64s:
    """A checksum of each group of `sizes[k]` consecutive values, which depends on their order."""
    sums = np.empty(len(sizes), np.int64)
    start = 0
    for k in range(len(sizes)):
        group, total = values[start : start + sizes[k]], 0
        for i in range(len(group)):
            total += _hash(group[i], i)
        sums[k] = total
        start += sizes[k]
    return sums


class AnswerCollector:
    """Pass an array's chunks through `watch`; `answers` then gives what a reader must answer."""

    def __init__(self, n: int, intervals: dict[int, Intervals]) -> None:
        self._n, self._intervals = n, intervals
        self._range = np.arange(n // 3, min(n // 3 + _RANGE_LENGTH, n))
        self._positions = sample_positions(n)
        self._samples: list[Int64s] = []
        self._range_values: list[Int64s] = []
        self._summaries: dict[tuple[int, int], list[int]] = {}

    def watch(self, chunks: Iterable[Int64s]) -> Iterator[Int64s]:
        """Yield the chunks, and hold only those that an unfinished interval overlaps."""
        distinct = {pair for own in self._intervals.values() for pair in _pairs(own)}
        unfinished = sorted(distinct, key=lambda pair: -pair[1])  # the next to finish is last
        earliest_start = np.minimum.accumulate([self._n, *(start for start, _ in unfinished)])
        held: deque[tuple[int, Int64s]] = deque()  # each chunk with its first row
        row = 0
        for chunk in chunks:
            self._samples.append(_values_at(self._positions, chunk, row))
            self._range_values.append(_values_at(self._range, chunk, row))
            if earliest_start[len(unfinished)] < row + len(chunk):
                held.append((row, chunk.copy()))
            row += len(chunk)
            while unfinished and unfinished[-1][1] <= row:
                start, stop = unfinished.pop()
                self._summaries[start, stop] = _summary(_rows(held, start, stop))
            while held and held[0][0] + len(held[0][1]) <= earliest_start[len(unfinished)]:
                held.popleft()
            yield chunk

    def answers(self) -> ExpectedAnswers:
        """The answers, once the whole array has passed."""
        by_length = {
            length: IntervalAnswers(
                *own, *np.array([self._summaries[pair] for pair in _pairs(own)], np.int64).T.copy()
            )
            for length, own in self._intervals.items()
        }
        samples: Ints = np.concatenate(self._samples)
        if np.array_equal(narrow := samples.astype(np.int32), samples):
            samples = narrow
        in_range = np.concatenate(self._range_values)
        return ExpectedAnswers(self._n, samples, int(self._range[0]), in_range, by_length)


def _pairs(intervals: Intervals) -> Iterator[tuple[int, int]]:
    return zip(intervals.starts.tolist(), intervals.stops.tolist(), strict=True)


def _values_at(positions: Int64s, chunk: Int64s, first_row: int) -> Int64s:
    """The chunk's values at those of the sorted positions that lie in it."""
    first, last = positions.searchsorted([first_row, first_row + len(chunk)])
    return chunk[positions[first:last] - first_row]


def _rows(held: deque[tuple[int, Int64s]], start: int, stop: int) -> Int64s:
    """The values of an interval that ends in the last chunk."""
    pieces = []
    for row, chunk in reversed(held):
        pieces.append(chunk[max(start - row, 0) : stop - row])
        if row <= start:
            break
    return np.concatenate(pieces[::-1])


def _summary(values: Int64s) -> list[int]:
    """The last five fields of `IntervalAnswers`, for one interval."""
    ordered = np.sort(values)
    distinct = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
    sums = [checksums(each, np.array([len(each)]))[0] for each in (values, distinct)]
    return [*sums, len(distinct), ordered[0], ordered[-1]]
