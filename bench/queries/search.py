"""Backward search over the runs of the BWT, with the r-index's toehold.

A `Search` is what a run times: it works on the compact or the move form of the BWT, as an index
would. A `Searcher` works on plain arrays and shares no code with it. It finds a workload's
intervals, which are the right answers of the timed searches.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

import numpy as np

from tagbench.codecs.coders import bwt_forms
from tagbench.codecs.coders.bwt_forms import Bwt, BwtForm
from tagbench.codecs.coders.bwt_runs import RunLengthBwt
from tagbench.codecs.framework.index import BwtRuns
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.locate import r_index
from tagbench.codecs.locate.r_index import RIndex
from tagbench.codecs.locate.reader import LocateReader
from tagbench.codecs.sampled.reader import SampledReader
from tagbench.kernels.compiler import inline, kernel, set_row
from tagbench.kernels.integers import Int64s, Ints

FORMS: tuple[BwtForm, ...] = get_args(BwtForm)
NO_SYMBOL = -1  # a letter that matches nothing


class Patterns(NamedTuple):
    """Patterns end to end, each symbol as its rank in the BWT's alphabet, and where each starts."""

    symbols: Int64s
    offsets: Int64s

    @classmethod
    def of(cls, patterns: Sequence[Ints], runs: BwtRuns) -> "Patterns":
        """From patterns in the BWT's own symbols."""
        alphabet = np.unique(runs.heads)
        symbols = np.concatenate([np.empty(0, np.int64), *patterns])
        ranks = np.where(np.isin(symbols, alphabet), np.searchsorted(alphabet, symbols), NO_SYMBOL)
        return cls(ranks, np.cumsum([0, *map(len, patterns)]))


@dataclass(frozen=True)
class Search:
    """The search of one design.

    Attributes
    ----------
    form
        The form of the BWT that it runs on.
    bwt_bytes
        That BWT's memory. The samples that give a toehold are not part of it.
    keeps_toehold
        Whether it also finds the SA at each interval's last row.
    find
        Returns the starts and the stops of a batch of patterns' intervals, and their toeholds if
        it keeps them. All are 0 for a pattern that does not occur.
    """

    form: BwtForm
    bwt_bytes: int
    keeps_toehold: bool
    find: Callable[[Patterns], tuple[Int64s, ...]]


def of_runs(runs: BwtRuns, form: BwtForm, toeholds: bool = False) -> Search:
    """The search on a new BWT of this form. With `toeholds`, it keeps one as the r-index does."""
    n = int(runs.lengths.sum())
    if toeholds:
        return _with_toeholds(r_index.build(runs, n, form))
    return _without_toeholds(bwt_forms.build(RunLengthBwt(runs.heads, runs.lengths), n, form)[0])


def of_reader(reader: Reader) -> Search | None:
    """The search on the reader's own structures, or None if it holds neither form of the BWT."""
    if isinstance(reader, LocateReader):
        return _with_toeholds(reader.index)
    if isinstance(reader, SampledReader):
        return _without_toeholds(reader.bwt)
    return None


def _without_toeholds(bwt: Bwt) -> Search:
    def find(patterns: Patterns) -> tuple[Int64s, ...]:
        return bwt_forms.search_all(bwt, *patterns)[:2]

    return Search(bwt_forms.form_of(bwt), bwt.nbytes, False, find)


def _with_toeholds(index: RIndex) -> Search:
    def find(patterns: Patterns) -> tuple[Int64s, ...]:
        return r_index.search(index, *patterns)

    return Search(bwt_forms.form_of(index.bwt), index.bwt.nbytes, True, find)


class Searcher(NamedTuple):
    """The BWT's runs as plain arrays, ordered by symbol and then by row."""

    firsts: Int64s  # where each symbol's runs begin
    rows: Int64s
    targets: Int64s  # where LF takes each run's first row, and then n
    last_sa: Int64s
    toehold: int  # the SA at the BWT's last row


def searcher(runs: BwtRuns) -> Searcher:
    order = np.argsort(runs.heads, kind="stable")
    return Searcher(
        np.append(0, np.cumsum(np.bincount(runs.heads))),
        (np.cumsum(runs.lengths) - runs.lengths)[order],
        np.append(0, np.cumsum(runs.lengths[order])),
        runs.last_sa[order],
        int(runs.last_sa[-1]),
    )


@inline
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


@inline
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
    """Count the matches of `least` symbols or more that extend neither way within the read.

    Each row of `found` gets a match's interval and toehold, and its begin and end in the read.
    """
    count, end = 0, len(read)
    while end >= least:
        begin, start, stop, toehold = longest_suffix(index, read[:end])
        if end - begin >= least:
            set_row(found, count, (start, stop, toehold, begin, end))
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
