"""A permutation of 0..n-1 that moves r intervals, each as a whole. LF and phi are both such.

The positions are cut into about r equal buckets. A step looks up the intervals that start in its
bucket, mostly none or one, and adds the right one's shift. That takes about 2 r log2 n bits: more
than Elias-Fano, whose select would be most of the time in a chain of steps.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.varint import Bytes
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s, Ints


class Permutation(NamedTuple):
    bucket_bits: int
    latest: packing.Packed  # for each bucket, the last interval that starts before it
    offsets: packing.Packed  # where each interval starts within its bucket
    shifts: packing.Packed

    @property
    def nbytes(self) -> int:
        return 8 + self.latest.nbytes + self.offsets.nbytes + self.shifts.nbytes


class Moves(NamedTuple):
    """The interval from sources[k] up to the next source moves to targets[k]."""

    sources: Int64s
    targets: Int64s

    @classmethod
    def of(cls, sources: Int64s, targets: Int64s) -> "Moves":
        order = np.argsort(sources)
        return cls(sources[order], targets[order])

    def pack(self, n: int) -> tuple[bytes, bytes]:
        """The sources, and the order in which the intervals land."""
        return elias_fano.pack(self.sources, n), packing.pack(np.argsort(self.targets))

    @classmethod
    def load(cls, starts: Bytes, order: Bytes, count: int, n: int) -> "Moves":
        sources = elias_fano.unpack(elias_fano.load(starts, count, n))
        return _laid(np.diff(sources, append=n), packing.unpack(packing.load(order, count)), n)

    def permutation(self, n: int, coarser: int = 0) -> Permutation:
        """With 2^coarser times fewer buckets than intervals."""
        bits = (n // max(len(self.sources), 1)).bit_length() + coarser
        latest = np.searchsorted(self.sources, np.arange((n >> bits) + 2) << bits) - 1
        offsets = self.sources & ((1 << bits) - 1)
        shifts = self.targets - self.sources
        return Permutation(bits, *map(packing.build, (latest, offsets, shifts)))


def starts_of(lengths: Int64s, n: int) -> Int64s:
    """Where intervals of these lengths start, or DecodeError unless they tile 0..n-1."""
    edges = np.append(0, np.cumsum(lengths))
    require(edges[-1] == n and (edges[1:] > edges[:-1]).all(), "its lengths do not add up")
    return edges[:-1]


def rearranging(lengths: Int64s, order: Int64s, n: int) -> Permutation:
    """The permutation that lays interval order[0] first, then order[1], and so on."""
    return _laid(lengths, order, n).permutation(n)


def _laid(lengths: Int64s, order: Int64s, n: int) -> Moves:
    starts = starts_of(lengths, n)
    require(np.array_equal(np.sort(order), np.arange(len(starts))), "it loses an interval")
    targets = np.empty_like(starts)
    targets[order] = starts_of(lengths[order], n)
    return Moves(starts, targets)


def fill_cycle(permutation: Permutation, first: int, out: Ints) -> None:
    """Fill `out` with all n elements from `first` on, or DecodeError if they are not one cycle."""
    require(0 <= first < max(len(out), 1), "it starts outside the array")
    walk(permutation, first, out)
    require(first not in out[1:], "it is not one cycle")


@inline
def step(permutation: Permutation, x: int) -> int:
    bucket, offset = x >> permutation.bucket_bits, x & ((1 << permutation.bucket_bits) - 1)
    low, high = packing.get(permutation.latest, bucket), packing.get(permutation.latest, bucket + 1)
    while low < high:
        middle = (low + high + 1) >> 1
        if packing.get(permutation.offsets, middle) <= offset:
            low = middle
        else:
            high = middle - 1
    return x + packing.get(permutation.shifts, low)


@kernel
def walk(permutation: Permutation, x: int, out: Ints) -> None:
    for i in range(len(out)):
        out[i] = x
        x = step(permutation, x)
