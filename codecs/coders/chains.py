"""The whole cycle of a permutation in chunks, from elements that are known at some rows.

Each step waits for the one before, and in a large table for main memory too. The chains between
known rows are independent, so many advance in turn, each asking early for what it reads next.
"""

from collections.abc import Iterator

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.codecs.coders.permutation import Permutation, step
from tagbench.codecs.framework.frame import require
from tagbench.kernels.compiler import inline, kernel, prefetch
from tagbench.kernels.integers import Int64s

ROWS = 1 << 20  # in a chunk, which must hold many chains
LANES = 32


def cycle_chunks(permutation: Permutation, rows: Int64s, known: Int64s, n: int) -> Iterator[Int64s]:
    """The n elements, or DecodeError. `rows` rise from 0, and `known` is within 0..n-1."""
    carried = known[:1]
    for start in range(0, n, ROWS):
        out = np.empty(min(ROWS, n - start), np.int64)
        low, high = np.searchsorted(rows, [start, start + len(out)])
        edges, seeds = np.append(rows[low:high] - start, len(out)), known[low:high]
        if edges[0]:
            edges, seeds = np.append(0, edges), np.append(carried, seeds)
        ends = np.empty_like(seeds)
        _walk_chains(permutation, edges, seeds, out, ends)
        require(np.array_equal(np.append(carried, ends[:-1]), seeds), "its samples are not its own")
        require(known[0] not in out[int(start == 0) :], "it is not one cycle")
        carried = ends[-1:]
        yield out


@inline
def _ask_for(packed: packing.Packed, i: int) -> None:
    prefetch(packed.words, i * packed.width >> 6)


@kernel
def _walk_chains(
    permutation: Permutation, edges: Int64s, seeds: Int64s, out: Int64s, ends: Int64s
) -> None:
    """Fill `out` from each edge to the next, and note in `ends` the element that would follow."""
    begun = busy = min(LANES, len(seeds))
    chains, rows, elements = np.arange(busy), edges[:busy].copy(), seeds[:busy].copy()
    while busy:
        for lane in range(busy):
            interval = packing.get(permutation.latest, elements[lane] >> permutation.bucket_bits)
            _ask_for(permutation.offsets, interval + 1)
            _ask_for(permutation.shifts, interval)
        for lane in range(busy - 1, -1, -1):
            out[rows[lane]] = elements[lane]
            elements[lane] = step(permutation, elements[lane])
            rows[lane] += 1
            if rows[lane] == edges[chains[lane] + 1]:
                ends[chains[lane]] = elements[lane]
                if begun < len(seeds):
                    chains[lane], rows[lane], elements[lane] = begun, edges[begun], seeds[begun]
                    begun += 1
                else:
                    busy -= 1
                    chains[lane], rows[lane] = chains[busy], rows[busy]
                    elements[lane] = elements[busy]
            _ask_for(permutation.latest, elements[lane] >> permutation.bucket_bits)
