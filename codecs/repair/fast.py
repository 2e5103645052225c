"""Approximate RePair: each streaming pass replaces all pairs that outnumber both neighbours.

Exact RePair would reach such a pair before anything took its symbols. Pairs are counted by their
hash alone, which needs no branch and stays in cache; a collision can cost a needless rule, never
a wrong one. Passes stop when they no longer pay, and leave the rest to the exact builder.
"""

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.repair.pairs import AHEAD, pair_hash
from tagbench.kernels.compiler import inline, kernel, prefetch, widen
from tagbench.kernels.integers import Int64s, Ints

Counters = NDArray[np.uint32]

BLOCK = 2048
MARK = 6  # a counter's low bits tell which pair owns it; other pairs vote it down
SHARE = 0.8  # of all positions, hold a pair that is frequent enough for this pass
RAREST = 32  # pairs rarer than this are left to the exact builder
SHRINKAGE = 8  # as is all, once the sequence is this many times shorter
CELLS_A_COUNTER = 8


def replace_in_passes(cells: Ints, rules: Ints, terminals: int) -> tuple[int, int]:
    """Shortens plain cells while passes pay. Returns how many cells are left, and rules made."""
    made, short = 0, max(len(cells) // SHRINKAGE, BLOCK)
    while len(cells) > short:
        counters = np.zeros(1 << min((len(cells) // CELLS_A_COUNTER).bit_length(), 26), np.uint32)
        work = np.zeros((3, BLOCK + 2 * AHEAD + 2), np.int64)
        _count(cells, counters, work[0])
        sample = np.empty(min(len(cells) - 1, 4096), np.int64)
        _sample(cells, counters, sample)
        threshold = max(RAREST, int(np.sort(sample)[int(len(sample) * (1 - SHARE))]))
        frequent = int(np.count_nonzero(counters >= threshold << MARK))
        known = np.zeros(2 << frequent.bit_length(), cells.dtype)
        size, made = _replace_peaks(cells, counters, threshold, known, rules, made, terminals, work)
        paid = size < len(cells) * 7 // 8
        cells = cells[:size]
        if not paid:
            break
    return len(cells), made


@inline
def _slot(code: int, table: Ints) -> np.uint64:
    return np.uint64(code & (len(table) - 1))


@kernel
def _count(cells: Ints, counters: Counters, codes: Int64s) -> None:
    for start in range(0, len(cells) - 1, BLOCK):
        block = cells[start : start + BLOCK + 1]
        _hash_block(block, codes)
        for i in range(len(block) - 1):
            prefetch(counters, _slot(codes[i + 2 * AHEAD], counters))
            slot, mark = _slot(codes[i], counters), codes[i] >> (32 - MARK)
            counter = widen(counters[slot])
            counter = mark if counter < 1 << MARK else counter
            mine = widen(counter & ((1 << MARK) - 1) == mark)
            counters[slot] = counter + ((2 * mine - 1) << MARK)


@inline
def _hash_block(block: Ints, codes: Int64s) -> None:
    for i in range(len(block) - 1):
        codes[i] = pair_hash(block[i], block[i + 1])


@inline
def _count_of(code: int, counters: Counters) -> int:
    counter = widen(counters[_slot(code, counters)])
    return (counter >> MARK) & (((counter ^ code >> (32 - MARK)) & ((1 << MARK) - 1)) - 1) >> 63


@kernel
def _sample(cells: Ints, counters: Counters, out: Int64s) -> None:
    for k in range(len(out)):
        i = pair_hash(k, k) * (len(cells) - 1) >> 32
        out[k] = _count_of(pair_hash(cells[i], cells[i + 1]), counters)


@kernel
def _replace_peaks(
    cells: Ints,
    counters: Counters,
    threshold: int,
    known: Ints,
    rules: Ints,
    made: int,
    terminals: int,
    work: Int64s,
) -> tuple[int, int]:
    """Works on blocks, in loops that each wait for one kind of load and have few branches."""
    codes, ranks, peaks = work[0], work[1], work[2]
    most = made + len(known) * 3 // 4
    start = size = before = 0
    while start + 2 < len(cells):
        block = cells[start : start + BLOCK + 2]
        length = len(block) - 2
        _hash_block(block, codes)
        for i in range(length + 1):
            prefetch(counters, _slot(codes[i + 2 * AHEAD], counters))
            # Ties go by hash, so that every copy of a string is cut at the same places.
            ranks[i] = _count_of(codes[i], counters) << 16 | codes[i] & 0xFFFF
        found = taken = 0
        for i in range(length):
            taken = widen(ranks[i] >= max(before, ranks[i + 1], threshold << 16)) & ~taken
            peaks[np.uint64(found)] = i
            found += taken
            before = ranks[i]
        if taken:
            before = ranks[length]
        for k in range(found):
            prefetch(known, _slot(codes[peaks[min(k + AHEAD, found - 1)]], known))
            i = peaks[k]
            left, right, slot = block[i] >> 1, block[i + 1] >> 1, _slot(codes[i], known)
            rule = known[slot] - 1
            while rule >= 0 and (rules[rule, 0] != left or rules[rule, 1] != right):
                slot = _slot(widen(slot) + 1, known)
                rule = known[slot] - 1
            if rule < 0 and made < most:
                rule = made
                made += 1
                rules[rule, 0], rules[rule, 1], known[slot] = left, right, made
            if rule >= 0:
                block[i], block[i + 1] = 2 * (terminals + rule), -1
        for i in range(length + taken):
            cell = block[i]
            cells[np.uint64(size)] = cell
            size += cell >= 0
        start += length + taken
    for i in range(start, len(cells)):
        cells[size] = cells[i]
        size += 1
    return size, made
