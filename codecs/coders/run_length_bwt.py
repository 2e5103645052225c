"""The plain run-length BWT that an index holds anyway: Mäkinen and Navarro's, with nothing added.

Elias-Fano keeps where the runs start in the last column and where they land in the first. A
Huffman-shaped wavelet tree over the heads, as in the r-index, takes a run's number from one to the
other. That is about r (2 log2(n / r) + 7 + 1.5 H) bits, for heads of entropy H. In a kernel:

    run, start = elias_fano.predecessor(bwt.starts, row)
    elias_fano.select(bwt.landings, place_of(bwt, run)) + row - start        # LF(row)
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.bwt_runs import Runs
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.permutation import starts_of
from tagbench.kernels.compiler import inline, kernel, popcount, widen
from tagbench.kernels.integers import Int64s


class RunLengthBwt(NamedTuple):
    """The tree's inner nodes are numbered from the root, 0, and their bits lie end to end."""

    starts: EliasFano  # and n, after the last
    landings: EliasFano
    bits: Int64s
    ones: NDArray[np.uint32]  # before each word
    children: Int64s  # two for each inner node; a leaf is the complement of its symbol
    offsets: Int64s  # for each child, from a rank in `bits` to a place in the child

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self)


def build(runs: Runs, n: int) -> RunLengthBwt:
    """DecodeError unless the runs have n rows."""
    starts = elias_fano.build(np.append(starts_of(runs.lengths, n), n), n + 1)
    by_head = np.argsort(runs.heads, kind="stable")
    landings = elias_fano.build(starts_of(runs.lengths[by_head], n), n)
    symbols = np.unique(runs.heads, return_inverse=True)[1]
    counts = np.bincount(symbols, minlength=2)
    children, sizes = _huffman(counts)
    before = np.cumsum(sizes, axis=0) - sizes  # the zeros and the ones before each node
    firsts = before.sum(axis=1)
    bits = packing.zero_words(sizes.sum())
    _mark_paths(symbols, children.ravel(), firsts.copy(), bits)
    # A leaf's places are those of its symbol's runs in the first column.
    places = np.append(firsts, (np.cumsum(counts) - counts)[::-1])
    offsets = (places[children] - before).ravel()
    return RunLengthBwt(starts, landings, bits, _ones_before(bits), children.ravel(), offsets)


def _huffman(counts: Int64s) -> tuple[Int64s, Int64s]:
    """Each inner node's two children, and the number of runs under each."""
    heap = sorted((count, ~symbol) for symbol, count in enumerate(counts.tolist()))
    children, sizes = np.empty((2, len(counts) - 1, 2), np.int64)
    for node in reversed(range(len(children))):
        sizes[node], children[node] = zip(heapq.heappop(heap), heapq.heappop(heap), strict=True)
        heapq.heappush(heap, (int(sizes[node].sum()), node))
    return children, sizes


@kernel
def _mark_paths(symbols: Int64s, children: Int64s, next_bits: Int64s, bits: Int64s) -> None:
    ways_in = np.empty(len(children) + 1, np.int64)  # the nodes' from the front, the leaves' back
    for way in range(len(children)):
        ways_in[children[way]] = way
    for symbol in symbols:
        node = ~symbol
        while node:
            node, bit = divmod(ways_in[node], 2)
            packing.write(bits, next_bits[node], bit)
            next_bits[node] += 1


@kernel
def _ones_before(bits: Int64s) -> NDArray[np.uint32]:
    ones = np.zeros(len(bits), np.uint32)
    for at in range(1, len(bits)):
        ones[at] = ones[at - 1] + popcount(bits[at - 1])
    return ones


@inline
def place_of(bwt: RunLengthBwt, run: int) -> int:
    """The run's number in the first column."""
    node, place = 0, run
    while node >= 0:
        at, shift = np.uint64(place >> 6), place & 63
        word = bwt.bits[at]
        ones, bit = widen(bwt.ones[at]) + popcount(word & ((1 << shift) - 1)), word >> shift & 1
        way = np.uint64(2 * node + bit)
        place += bwt.offsets[way] - ones + ((2 * ones - place) & -bit)
        node = bwt.children[way]
    return place
