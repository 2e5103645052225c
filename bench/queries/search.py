"""Backward search over the runs of the BWT, with the r-index's toehold."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.framework.base import BwtRuns
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s

NO_SYMBOL = -1  # a letter that matches nothing


class Searcher(NamedTuple):
    """The runs, ordered by symbol and then by row."""

    firsts: Int64s  # where each symbol's runs begin
    rows: Int64s
    targets: Int64s  # where LF takes each run's first row, and then n
    last_sa: Int64s
    toehold: int  # of the whole BWT


def searcher(runs: BwtRuns) -> Searcher:
    order = np.argsort(runs.heads, kind="stable")
    return Searcher(
        np.append(0, np.cumsum(np.bincount(runs.heads))),
        (np.cumsum(runs.lengths) - runs.lengths)[order],
        np.append(0, np.cumsum(runs.lengths[order])),
        runs.last_sa[order],
        int(runs.last_sa[-1]),
    )


@kernel
def _runs_before(index: Searcher, symbol: int, row: int) -> int:
    """The place after the last of the symbol's runs that starts before `row`."""
    low, high = index.firsts[symbol], index.firsts[symbol + 1]
    while low < high:
        middle = (low + high) >> 1
        if index.rows[middle] < row:
            low = middle + 1
        else:
            high = middle
    return int(low)


@kernel
def _step(index: Searcher, symbol: int, row: int) -> tuple[int, int, bool]:
    """LF of a boundary between rows, the run before it, and whether that run reaches it."""
    run = _runs_before(index, symbol, row) - 1
    if run < index.firsts[symbol]:
        return index.targets[run + 1], run, False
    reach = index.targets[run] + row - index.rows[run]
    return min(reach, index.targets[run + 1]), run, reach <= index.targets[run + 1]


@kernel
def longest_suffix(index: Searcher, symbols: Int64s) -> tuple[int, int, int, int]:
    """Where the longest suffix that occurs begins, its interval, and the SA at its last row."""
    start, stop, toehold = 0, index.targets[-1], index.toehold
    for at in range(len(symbols) - 1, -1, -1):
        if symbols[at] == NO_SYMBOL:
            return at + 1, start, stop, toehold
        low = _step(index, symbols[at], start)[0]
        high, run, reaches = _step(index, symbols[at], stop)
        if low == high:
            return at + 1, start, stop, toehold
        start, stop, toehold = low, high, (toehold if reaches else index.last_sa[run]) - 1
    return 0, start, stop, toehold


@kernel
def maximal_matches(index: Searcher, read: Int64s, least: int, found: Int64s) -> int:
    """Counts the matches of `least` symbols or more that extend neither way within the read.

    Each row of `found` gets a match's interval and toehold.
    """
    count, end = 0, len(read)
    while end >= least:
        begin, start, stop, toehold = longest_suffix(index, read[:end])
        if end - begin >= least:
            found[count, 0], found[count, 1], found[count, 2] = start, stop, toehold
            count += 1
        if begin == 0:
            break
        # The next match holds the symbol that stopped this one. Bisect for how far it reaches.
        low = begin - 1
        while low + 1 < end:
            middle = (low + end) >> 1
            if longest_suffix(index, read[begin - 1 : middle])[0] == 0:
                low = middle
            else:
                end = middle
        end = low
    return count
