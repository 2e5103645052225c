"""Patterns from the text, or matches of reads, as intervals of BWT rows."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from tagbench.codecs.framework.base import BwtRuns
from tagbench.datasets import Collection
from tagbench.datasets.alphabet import NUCLEOTIDES
from tagbench.datasets.randomness import Stream
from tagbench.kernels.integers import Int64s
from tagbench.queries import search

MOST_PATTERNS = 4096
ENOUGH_ROWS = 2_000_000  # in all intervals of one length, so that an answer needs no fresh pages
MOST_ROWS = 1 << 26  # an interval's right answer must fit in memory
_MOST_DRAWS = 64 * MOST_PATTERNS


@dataclass(frozen=True)
class Workload:
    lengths: tuple[int, ...] = ()
    seed: int = 0
    reads: Collection | None = None

    def key(self) -> list[object]:
        return [self.lengths, self.seed, self.reads and self.reads.digest()] if self.lengths else []


class Intervals(NamedTuple):
    starts: Int64s
    stops: Int64s
    toeholds: Int64s  # the SA at each last row


def find(workload: Workload, collection: Collection, runs: BwtRuns) -> dict[int, Intervals]:
    """By length. A length has no interval if no pattern is that long."""
    index, symbols = search.searcher(runs), _symbols(collection, runs)
    found = {}
    for length in workload.lengths:
        stream = Stream(workload.seed, "patterns")
        if workload.reads:
            matches = _matches(index, symbols, workload.reads, length, stream)
        else:
            patterns = _drawn(collection, symbols, length, stream)
            matches = (search.longest_suffix(index, pattern)[1:] for pattern in patterns)
        table = np.array(list(islice(matches, MOST_PATTERNS)), np.int64).reshape(-1, 3)
        table = table[table[:, 1] - table[:, 0] <= MOST_ROWS]
        count = max(int(np.searchsorted(np.cumsum(table[:, 1] - table[:, 0]), ENOUGH_ROWS)), 1)
        found[length] = Intervals(*table[:count].T.copy())
    return found


def checksum(intervals: dict[int, Intervals]) -> str:
    digest = hashlib.sha256()
    for length, columns in intervals.items():
        digest.update(np.concatenate([[length, len(columns.starts)], *columns]).data)
    return digest.hexdigest()


def _symbols(collection: Collection, runs: BwtRuns) -> Int64s:
    """Each byte's symbol in the BWT, where letters come last. In DNA, N and its like have none."""
    alphabet = collection.alphabet()
    symbols = np.full(256, search.NO_SYMBOL)
    symbols[alphabet] = np.arange(len(alphabet)) + runs.heads.max() + 1 - len(alphabet)
    if set(alphabet.tolist()) <= set(NUCLEOTIDES):
        symbols[list(set(NUCLEOTIDES) - set(b"ACGTU"))] = search.NO_SYMBOL
    return symbols


def _drawn(
    collection: Collection, symbols: Int64s, length: int, stream: Stream
) -> Iterator[Int64s]:
    """Uniform over the windows inside documents; those with a letter of no symbol are redrawn."""
    windows = np.maximum(collection.lengths - min(length, collection.n) + 1, 0)
    ends = np.cumsum(windows)
    batch = max(min(2 * MOST_PATTERNS, (1 << 28) // length), 1)
    for _ in range(_MOST_DRAWS // (2 * MOST_PATTERNS) if ends[-1] else 0):
        places = stream.below(int(ends[-1]), batch)
        documents = np.searchsorted(ends, places, "right")
        places -= (ends - windows)[documents]
        letters = np.empty((batch, length), np.uint8)
        for document in np.unique(documents):  # each is spelled once
            own = documents == document
            text = collection.document(int(document))
            letters[own] = np.lib.stride_tricks.sliding_window_view(text, length)[places[own]]
        has_symbol = (symbols != search.NO_SYMBOL)[letters].all(axis=1)
        yield from (symbols[pattern] for pattern in letters[has_symbol])


def _matches(
    index: search.Searcher, symbols: Int64s, reads: Collection, least: int, stream: Stream
) -> Iterator[tuple[int, int, int]]:
    """Reads come in a seeded order, so that the first matches stand for the whole file."""
    for number in stream.shuffle(reads.d):
        if reads.lengths[number] >= least:
            read = symbols[reads.document(int(number))]
            found = np.empty((len(read), 3), np.int64)
            yield from map(tuple, found[: search.maximal_matches(index, read, least, found)])
