"""Chooses the patterns of a dataset's queries, and finds their intervals of BWT rows."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection
from tagbench.datasets.randomness import RandomStream
from tagbench.kernels.integers import Int64s
from tagbench.queries import reads, search

MOST_PATTERNS = 4096
LEAST_PATTERNS = 256  # with fewer, a time depends on the seed, and its row is marked
ENOUGH_ROWS = 2_000_000  # patterns past LEAST_PATTERNS are taken until they have this many rows
MOST_ROWS = 1 << 28  # of all patterns of one length, which bounds the time to answer them
MOST_ROWS_OF_ONE = 1 << 26  # one pattern's answer must fit in memory


@dataclass(frozen=True)
class Workload:
    """Which patterns to take: windows of the text, or the maximal exact matches of reads."""

    lengths: tuple[int, ...] = ()  # with reads, each is the least length of a match
    seed: int = 0
    read_files: tuple[Collection, ...] = ()
    read_sampling: reads.ReadSampling | None = None
    text_has_both_strands: bool = False

    def reads_digest(self) -> str | None:
        """A hash that identifies the reads, or None if there are none."""
        parts = [file.digest() for file in self.read_files]
        if self.read_sampling:
            parts.append(str(self.read_sampling))
        return hashlib.sha256(" ".join(parts).encode()).hexdigest() if parts else None

    def key(self) -> list[object]:
        """All that decides the patterns, beside the text."""
        if not self.lengths:
            return []
        return [self.lengths, self.seed, self.reads_digest(), self.text_has_both_strands]


class Intervals(NamedTuple):
    """For each pattern, the rows of the BWT whose suffixes start with it."""

    starts: Int64s
    stops: Int64s
    toeholds: Int64s  # the SA at each last row


class PatternSet(NamedTuple):
    """The patterns of one length, in the BWT's symbols, and their intervals."""

    patterns: search.Patterns
    intervals: Intervals


class _Match(NamedTuple):
    symbols: Int64s
    start: int
    stop: int
    toehold: int


def find(workload: Workload, text: Collection, runs: BwtRuns) -> dict[int, PatternSet]:
    """The patterns of each length. A length is left out if it has none."""
    index, symbol_of = search.searcher(runs), _symbols(text, runs)
    found = {}
    for length in workload.lengths:
        stream = RandomStream(workload.seed, "patterns")
        if workload.read_files or workload.read_sampling:
            strands = (symbol_of[strand] for strand in _strands(workload, text, stream))
            matches = _maximal_matches(index, strands, length)
        else:
            windows = (symbol_of[window] for window in reads.random_windows(text, length, stream))
            matches = (_Match(each, *search.longest_suffix(index, each)[1:]) for each in windows)
        if chosen := _enough_of(matches):
            intervals = Intervals(*np.array([match[1:] for match in chosen], np.int64).T.copy())
            patterns = search.Patterns.of([match.symbols for match in chosen], runs)
            found[length] = PatternSet(patterns, intervals)
    return found


def checksum(pattern_sets: dict[int, PatternSet]) -> str:
    """SHA-256 of all patterns and intervals."""
    digest = hashlib.sha256()
    for length, (patterns, intervals) in pattern_sets.items():
        digest.update(np.concatenate([[length, len(intervals.starts)], *intervals, *patterns]).data)
    return digest.hexdigest()


def _enough_of(matches: Iterable[_Match]) -> list[_Match]:
    chosen: list[_Match] = []
    rows = 0
    for match in islice(matches, MOST_PATTERNS):
        if match.stop - match.start > MOST_ROWS_OF_ONE:
            continue
        rows += match.stop - match.start
        if rows > (MOST_ROWS if len(chosen) < LEAST_PATTERNS else ENOUGH_ROWS):
            break
        chosen.append(match)
    return chosen


def _symbols(text: Collection, runs: BwtRuns) -> Int64s:
    """Each byte's symbol in the BWT, whose letters come after its terminators."""
    alphabet, searchable = text.alphabet(), reads.searchable_letters(text)
    in_bwt = np.full(256, search.NO_SYMBOL)
    in_bwt[alphabet] = np.arange(len(alphabet)) + runs.heads.max() + 1 - len(alphabet)
    symbols = np.full(256, search.NO_SYMBOL)
    symbols[searchable] = in_bwt[searchable]
    if reads.is_dna(text):  # an RNA read matches a DNA text, and the reverse
        for absent, present in b"UT", b"TU":
            if symbols[absent] == search.NO_SYMBOL:
                symbols[absent] = symbols[present]
    return symbols


def _strands(workload: Workload, text: Collection, stream: RandomStream) -> Iterator[reads.Letters]:
    """Each read, followed by its reverse complement if that may match where the read does not."""
    if workload.read_sampling:
        every_read = workload.read_sampling.draw(text, stream)
    else:
        every_read = reads.shuffled_reads(workload.read_files, stream)
    turn = reads.is_dna(text) and not workload.text_has_both_strands
    for read in every_read:
        yield read
        if turn:
            yield reads.reverse_complement(read)


def _maximal_matches(
    index: search.Searcher, strands: Iterable[Int64s], least: int
) -> Iterator[_Match]:
    for read in strands:
        found = np.empty((len(read), 5), np.int64)
        count = search.maximal_matches(index, read, least, found)
        for start, stop, toehold, begin, end in found[:count].tolist():
            yield _Match(read[begin:end], start, stop, toehold)
