"""Choosing a reference: the segments of the array that cover its most frequent k-mers.

A segment scores the frequencies of its distinct k-mers that no segment taken before it holds. The
best are taken greedily, for as long as that shrinks the encoding of a sample of the array.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.framework.values import checked
from tagbench.codecs.rlz.parse import parse
from tagbench.kernels.compiler import inline, kernel, shift_right
from tagbench.kernels.integers import Int64s, Ints, bounds

K = 8
MULTIPLIER = 0x9E3779B97F4A7C15 - 2**64
TAKEN = -1
WINDOW = 4096  # the sample is made of pieces this long
SMALLEST_SAMPLE = 1 << 18

Weights = NDArray[np.int32]


class Segments:
    """The array's segments, ranked only as far as they are asked for."""

    def __init__(self, values: Ints) -> None:
        self.values = values
        self.length = max(math.isqrt(len(values)) // 4, 32)
        self.count = -(-len(values) // self.length)
        self.weights = np.zeros(min(4 * len(values), 1 << 22), np.int32)
        _count_kmers(values, self.weights)
        self.distinct_kmers = int(np.count_nonzero(self.weights))
        self.scores = np.full(self.count, 2**62)  # upper bounds, since scores only fall
        self.ranked = np.empty(0, np.int64)

    def best(self, count: int) -> Ints:
        """The `count` best segments, joined in the array's order."""
        more = np.empty(max(count - len(self.ranked), 0), np.int64)
        slots = np.empty(self.length, np.int64)
        _take_best(self.values, self.weights, self.scores, slots, more)
        self.ranked = np.append(self.ranked, more)
        return _join(self.values, np.sort(self.ranked[:count]) * self.length, self.length)


def choose_reference(values: Ints, size: int | None) -> Ints:
    """About `size` of the values, or as many as make the encoding smallest."""
    segments = Segments(values)
    if size is None:
        return segments.best(_best_count(segments))
    return segments.best(min(-(-size // segments.length), segments.count))


def _best_count(segments: Segments) -> int:
    """Descend by steps of a half, from a reference as long as there are distinct k-mers."""
    values, n = segments.values, len(segments.values)
    low, high = bounds(values)
    width = (high - low).bit_length()
    stride = WINDOW * min(max(n // SMALLEST_SAMPLE, 1), 16)
    sample = checked(_join(values, np.arange(0, n, stride), WINDOW))

    @cache
    def bits(count: int) -> int:
        chosen = segments.best(count)
        reference, starts, _ = parse(sample, chosen)
        phrase = len(reference).bit_length() + (len(sample) // len(starts)).bit_length() + 1
        sampled = len(starts) * phrase + (len(reference) - len(chosen)) * width
        return len(chosen) * width + sampled * n // len(sample)

    count = min(segments.distinct_kmers // segments.length, segments.count // 2) or 1
    for numerator, denominator in (3, 2), (2, 3):
        while 1 <= (other := (count * numerator + 1) // denominator) <= segments.count:
            if 100 * bits(other) >= 99 * bits(count):
                break
            count = other
    return count if bits(count) < n * width else segments.count


def _join(values: Ints, starts: Int64s, length: int) -> Ints:
    return np.concatenate([values[start : start + length] for start in starts])


@inline
def _slot(values: Ints, position: int, weights: Weights) -> int:
    """Where the k-mer at `position` is counted. Those that collide are counted together."""
    code = 0
    for i in range(position, min(position + K, len(values))):
        code = (code + values[np.uint64(i)] + 1) * MULTIPLIER
    return shift_right((code ^ shift_right(code, 32)) * MULTIPLIER, 32) * len(weights) >> 32


@kernel
def _count_kmers(values: Ints, weights: Weights) -> None:
    for position in range(len(values)):
        slot = _slot(values, position, weights)
        weights[slot] += weights[slot] < 1 << 30


@kernel
def _take_best(
    values: Ints, weights: Weights, scores: Int64s, slots: Int64s, taken: Int64s
) -> None:
    """Fill `taken`, in sweeps that each take the segments within a quarter of the best score."""
    count = 0
    while count < len(taken):
        threshold = 0
        for score in scores:
            threshold = max(threshold, score - score // 4)
        for segment in range(len(scores)):
            if scores[segment] < threshold or count == len(taken):
                continue
            start = segment * len(slots)
            length = min(len(slots), len(values) - start)
            for i in range(length):
                slots[i] = _slot(values, start + i, weights)
            scores[segment] = _score(weights, slots[:length])
            if scores[segment] >= threshold:
                for slot in slots[:length]:
                    weights[slot] = 0
                scores[segment], taken[count] = TAKEN, segment
                count += 1


@inline
def _score(weights: Weights, slots: Int64s) -> int:
    """The weights of the distinct slots. Each is negated while it counts as seen."""
    score = 0
    for slot in slots:
        score += max(weights[slot], 0)
        weights[slot] = -abs(weights[slot])
    for slot in slots:
        weights[slot] = abs(weights[slot])
    return score
