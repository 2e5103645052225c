"""The whole cycle of a permutation in chunks, from elements that are known at some rows.

Each step waits for the one before, and in a large table for main memory too. The chains between
known rows are independent, so many advance in turn, each asking early for what it reads next.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders.permutation import Moves
from tagbench.codecs.framework.frame import require
from tagbench.kernels.compiler import kernel, prefetch
from tagbench.kernels.integers import Int64s

ROWS = 1 << 20  # in a chunk, which must hold many chains
LANES = 64


class _Table(NamedTuple):
    """A `Permutation` with nothing packed, so that a step reads two places in memory."""

    bucket_bits: int
    latest: Int64s  # the interval that holds each bucket's first element
    moves: Int64s  # each interval's source and shift in turn, and n


def _table(moves: Moves, n: int) -> _Table:
    bits = (n // max(len(moves.sources), 1)).bit_length()
    latest = np.searchsorted(moves.sources, np.arange(0, n, 1 << bits), "right") - 1
    pairs = np.column_stack([moves.sources, moves.targets - moves.sources])
    return _Table(bits, latest, np.append(pairs, n))


def cycle_chunks(moves: Moves, rows: Int64s, known: Int64s, n: int) -> Iterator[Int64s]:
    """The n elements, or DecodeError. `rows` rise from 0, and `known` is within 0..n-1."""
    table, carried = _table(moves, n), known[:1]
    for start in range(0, n, ROWS):
        out = np.empty(min(ROWS, n - start), np.int64)
        low, high = np.searchsorted(rows, [start, start + len(out)])
        edges, seeds = np.append(rows[low:high] - start, len(out)), known[low:high]
        if edges[0]:
            edges, seeds = np.append(0, edges), np.append(carried, seeds)
        ends = np.empty_like(seeds)
        _walk_chains(table, edges, seeds, out, ends)
        require(np.array_equal(np.append(carried, ends[:-1]), seeds), "its samples are not its own")
        require(known[0] not in out[int(start == 0) :], "it is not one cycle")
        carried = ends[-1:]
        yield out


@kernel
def _walk_chains(table: _Table, edges: Int64s, seeds: Int64s, out: Int64s, ends: Int64s) -> None:
    """Fill `out` from each edge to the next, and note in `ends` the element that would follow."""
    bits, latest, moves = table
    begun = busy = min(LANES, len(seeds))
    chains, rows, elements = np.arange(busy), edges[:busy].copy(), seeds[:busy].copy()
    places = np.empty(busy, np.int64)
    while busy:
        steps = len(out)
        for lane in range(busy):
            steps = min(steps, edges[chains[lane] + 1] - rows[lane])
        for _ in range(steps):
            for lane in range(busy):
                place = places[lane] = 2 * latest[np.uint64(elements[lane] >> bits)]
                prefetch(moves, place + 1)
                prefetch(moves, place + 4)
            for lane in range(busy):
                element = out[np.uint64(rows[lane])] = elements[lane]
                rows[lane] += 1
                place = places[lane]
                place += 2 * (moves[np.uint64(place + 2)] <= element)  # a branch would often miss
                while moves[np.uint64(place + 2)] <= element:
                    place += 2
                element = elements[lane] = element + moves[np.uint64(place + 1)]
                prefetch(latest, element >> bits)
        for lane in range(busy - 1, -1, -1):
            if rows[lane] == edges[chains[lane] + 1]:
                ends[chains[lane]] = elements[lane]
                if begun < len(seeds):
                    chains[lane], rows[lane], elements[lane] = begun, edges[begun], seeds[begun]
                    begun += 1
                else:
                    busy -= 1
                    chains[lane], rows[lane] = chains[busy], rows[busy]
                    elements[lane] = elements[busy]
