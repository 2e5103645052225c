"""Times a reader's random access and interval queries, and checks every answer.

A slow reader is given less work, so that the time to measure it stays bounded: smaller batches of
positions, and only the first of the patterns.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tagbench.codecs import Reader
from tagbench.codecs.contract.comparing import Mismatch, verify
from tagbench.codecs.framework.reader import DEFAULTS_USED
from tagbench.grid.measuring.outcomes import Queried, QueryTiming
from tagbench.grid.measuring.rounds import Round, smallest_cache, summarised, time_rounds
from tagbench.grid.measuring.search_timing import time_search
from tagbench.grid.measuring.timing import CLOCK, rounded
from tagbench.grid.processes.setup import Fault
from tagbench.kernels.integers import Int64s
from tagbench.queries import search
from tagbench.queries.answers import (
    METHODS,
    ExpectedAnswers,
    IntervalAnswers,
    checksums,
    sample_positions,
)
from tagbench.queries.patterns import ENOUGH_ROWS, LEAST_PATTERNS, PatternSet

_LEAST_POSITIONS, _MANY_POSITIONS, _MOST_POSITIONS = 16, 1 << 12, 1 << 18  # in a round of access
# Python's call has a cost of its own, which must not pass for that of access. So a round lasts as
# long as this many calls for one position. Time past the limit counts as the reader's own work.
_CALLS_A_ROUND, _DEAREST_CALL_SECONDS = 10, 0.0001
_LONG_ROUND_SECONDS = 0.01  # enough for an array of any size
_SLOW_ACCESS_SECONDS = 0.05  # a round that takes this long needs no more positions
_SLOW_QUERY_SECONDS = 1  # nor does this one need more patterns, if it has LEAST_PATTERNS
_TOO_SLOW_QUERY_SECONDS = 4  # and this one gets no more, however few it has
_BYTES_A_RUN = 24  # three words, which is more than any run-length BWT with LF needs
_TABLE_BYTES = 16 << 10


def time_reader(
    expected: ExpectedAnswers,
    pattern_sets: dict[int, PatternSet],
    r: int | None,
    repeats: int | None,
    reader: Reader,
) -> Queried:
    """Time access and each query in rounds, and a search that keeps this reader's own toeholds.

    `r` and `pattern_sets` are given only for an index-aware codec, which alone gets toeholds and
    may hold the BWT.
    """
    toeholds = r is not None and bool(reader.takes_toeholds)
    access = _access_round(reader, expected, repeats)
    queries = [
        _Query(reader, name, length, answers, toeholds).within_time()
        for length, answers in expected.by_length.items()
        for name in METHODS
    ]
    nbytes = int(reader.nbytes)
    calls = [access, *(query.ask_all for query in queries)]
    (access_times, *query_times), reference = time_rounds(calls, nbytes, repeats)
    own_bwt = search.of_reader(reader) if pattern_sets else None
    own_searches = []
    if own_bwt and own_bwt.keeps_toehold:
        own_searches = time_search(own_bwt, nbytes, pattern_sets, repeats)
    samples = {"access": rounded(access_times), "access_reference": rounded(reference)}
    return Queried(
        access_ns=summarised(access_times),
        access_bytes=int(reader.nbytes),
        in_cache=smallest_cache(nbytes),
        queries=[q.timing(own, reference) for q, own in zip(queries, query_times, strict=True)],
        bwt_bytes=0 if r is None else _bwt_bytes(reader, r),
        bwt_form=own_bwt.form if own_bwt else "compact",
        takes_toeholds=toeholds,
        own_searches=own_searches,
        samples=samples if repeats else {},
    )


def _access_round(reader: Reader, expected: ExpectedAnswers, repeats: int | None) -> Round:
    """Check `range` and `at`, and return a function that times a batch, in ns for each position.

    Each round draws its batch afresh from the sampled positions, since a repeated one would be
    answered from the processor's cache.
    """
    start, values, samples = expected.range_start, expected.range_values, expected.samples
    verify("range", reader.range(start, start + len(values)), values)
    ends = np.array([0, len(samples) - 1])
    verify("access", reader.at(sample_positions(expected.n, ends)), samples[ends])

    # A larger array needs a longer round before the processor's caches settle. A round of many
    # positions may be short, except with `repeats`, where less noise is worth the time.
    long_seconds = min(max(expected.n * 1e-8, 0.0003), _LONG_ROUND_SECONDS)
    large_batch_seconds = long_seconds if repeats else min(expected.n * 1.2e-9, long_seconds)
    seeds, count, call_seconds = itertools.count(), 1, _DEAREST_CALL_SECONDS

    def enough_seconds() -> float:
        if count < _LEAST_POSITIONS:
            return _SLOW_ACCESS_SECONDS
        settling_seconds = long_seconds if count < _MANY_POSITIONS else large_batch_seconds
        return max(settling_seconds, _CALLS_A_ROUND * call_seconds)

    def one_round() -> float:
        """Any round may enlarge the batch: a stall in an earlier one may have left it too small."""
        nonlocal count, call_seconds
        while True:
            positions, right = expected.random_samples(count, next(seeds))
            answers, seconds = CLOCK.time(partial(reader.at, positions))
            verify("access", answers, right)
            call_seconds = min(call_seconds, seconds)
            if seconds >= enough_seconds() or count == _MOST_POSITIONS:
                return seconds / count * 1e9
            count = _enlarged(count, enough_seconds() / seconds)

    one_round()  # warms up, and finds the size of the batch
    return one_round


def _enlarged(count: int, shortfall: float) -> int:
    """The next size of a batch whose round should have taken `shortfall` times as long.

    It is a power of 2. malloc retains freed blocks of each new size, and those would count as
    memory that the reader holds.
    """
    if count < _LEAST_POSITIONS:
        return 4 * count
    limit = _MANY_POSITIONS if count < _MANY_POSITIONS else _MOST_POSITIONS
    return min(count << math.ceil(math.log2(shortfall)), limit)


@dataclass(frozen=True)
class _Query:
    """One query of one reader, on the patterns of one length."""

    reader: Reader
    name: str
    length: int
    answers: IntervalAnswers
    toeholds: bool
    default_methods: set[str] = field(default_factory=set)  # that the timed rounds ran

    def within_time(self) -> "_Query":
        """Ask for ever more patterns, and keep those that were answered before time ran out.

        This pass also compiles, and brings into the cache what fits there.
        """
        done, seconds = 0, 0.0
        while done < len(self.answers.starts) and seconds < (
            _SLOW_QUERY_SECONDS if done >= LEAST_PATTERNS else _TOO_SLOW_QUERY_SECONDS
        ):
            more = self.answers.part(done, max(2 * done, 1))
            seconds += sum(map(self._ask, _batches(more)))
            done += len(more.starts)
        return _Query(
            self.reader, self.name, self.length, self.answers.part(0, done), self.toeholds
        )

    def ask_all(self) -> float:
        """Nanoseconds for one pattern."""
        DEFAULTS_USED.clear()
        seconds = sum(map(self._ask, _batches(self.answers)))
        self.default_methods.update(DEFAULTS_USED)
        return seconds / len(self.answers.starts) * 1e9

    def timing(self, times: list[float], reference: list[float]) -> QueryTiming:
        """The result of the rounds that took these times."""
        return QueryTiming(
            length=self.length,
            query=self.name,
            ns=summarised(times),
            patterns=len(self.answers.starts),
            mean_rows=float(self.answers.sizes("values").mean()),
            mean_answers=float(self.answers.sizes(self.name).mean()),
            samples={"rounds": rounded(times), "reference": rounded(reference)},
            default_methods=sorted(self.default_methods),
        )

    def _ask(self, batch: IntervalAnswers) -> float:
        """Seconds for one call of the reader."""
        # A plugin's reader may have had an attribute of this name before the base class did.
        method = getattr(type(self.reader), METHODS[self.name])
        arguments = [column.copy() for column in batch[: 3 if self.toeholds else 2]]
        answer, seconds = CLOCK.time(partial(method, self.reader, *arguments))
        what = f"{METHODS[self.name]}, on patterns of {self.length},"
        sizes = batch.sizes(self.name)
        if self.name == "values":
            _verify_checksums(what, answer, sizes, batch.values_checksum, batch)
        elif not isinstance(answer, tuple | list) or len(answer) != 2:
            raise Mismatch(f"{what} gave {type(answer).__name__}, and must give two arrays")
        elif self.name == "distinct":
            _verify_checksums(what, answer[0], sizes, batch.distinct_checksum, batch)
            verify(what, answer[1], np.append(0, np.cumsum(sizes)))
        else:
            verify(what, answer[0], batch.least)
            verify(what, answer[1], batch.greatest)
        return seconds


def _batches(answers: IntervalAnswers) -> Iterator[IntervalAnswers]:
    """Consecutive patterns with few enough rows that their answer needs no fresh pages."""
    ends, first = np.cumsum(answers.sizes("values")), 0
    while first < len(ends):
        before = ends[first - 1] if first else 0
        last = max(int(np.searchsorted(ends, before + ENOUGH_ROWS, "right")), first + 1)
        yield answers.part(first, last)
        first = last


def _verify_checksums(
    what: str, answer: object, sizes: Int64s, right: Int64s, batch: IntervalAnswers
) -> None:
    values = np.asarray(answer)
    if values.dtype.kind not in "iu":
        raise Mismatch(f"{what} gave values of type {values.dtype}, not integers")
    if values.shape != (due := int(sizes.sum()),):
        raise Mismatch(f"{what} gave shape {values.shape} where {due} values were due")
    if values.dtype == np.uint64 and values.max() >= 2**63:  # it would wrap to a negative one
        raise Mismatch(f"{what} gave {values.max()}, which no array holds")
    if (wrong := checksums(np.require(values, np.int64, ["C", "W"]), sizes) != right).any():
        start, stop = batch.starts[wrong][0], batch.stops[wrong][0]
        raise Mismatch(f"{what} gave a wrong answer for rows {start} to {stop - 1}")


def _bwt_bytes(reader: Reader, r: int) -> int:
    claimed, most = int(reader.bwt_bytes), min(reader.nbytes, _BYTES_A_RUN * r + _TABLE_BYTES)
    if not 0 <= claimed <= most:
        raise Fault(
            "error",
            f"its reader counts {claimed:,} bytes as the BWT of {r:,} runs; `bwt_bytes` must be "
            f"a part of `nbytes`, and here at most {most:,}",
        )
    return claimed
