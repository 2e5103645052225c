"""Checking the Index that an index-aware codec is given, and finding the runs of its BWT."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders.permutation import IntervalMap
from tagbench.codecs.framework.errors import CodecError, NotApplicable
from tagbench.codecs.framework.index import BwtRuns, Index, IndexStream
from tagbench.codecs.framework.values import checked
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import CHUNK, Int64s, Ints, bounds, chunks, position_type
from tagbench.kernels.ramps import Ramps
from tagbench.kernels.streams import Stream, recut


class RunLengthBwt(NamedTuple):
    """The symbol and the length of each run of the BWT."""

    heads: Int64s
    lengths: Int64s

    def lf(self, n: int) -> IntervalMap:
        """LF, which moves each run as a whole, or DecodeError unless the runs have n rows."""
        return IntervalMap.from_order(self.lengths, np.argsort(self.heads, kind="stable"), n)


def checked_index(index: Index | None, n: int, codec: str) -> tuple[Index, RunLengthBwt]:
    """The index of n rows in the form that kernels take, and its runs, or CodecError."""
    if not isinstance(index, Index):
        raise CodecError(f"{codec} reads the BWT and SA: call encode(values, Index(bwt, sa))")
    bwt, sa = checked(index.bwt, "the BWT"), checked(index.sa, "the SA")
    if len(bwt) != n or len(sa) != n:
        raise CodecError(
            f"{codec}: the array has {n:,} rows, the BWT {len(bwt):,} and the SA {len(sa):,}; "
            "give the index that the array belongs to"
        )
    if n == 0:
        return Index(bwt, sa), RunLengthBwt(np.empty(0, np.int64), np.empty(0, np.int64))
    if bounds(sa) != (0, n - 1):
        raise CodecError(f"{codec}: the SA must hold each of 0..{n - 1} once; count from 0")
    sa = checked(sa.astype(position_type(n), copy=False))
    starts = np.append(0, np.flatnonzero(bwt[1:] != bwt[:-1]) + 1)
    runs = RunLengthBwt(bwt[starts].astype(np.int64), np.diff(starts, append=n))
    terminated = runs.lengths[runs.heads == bwt[np.argmin(sa)]].sum() == 1
    by_head = np.argsort(runs.heads, kind="stable")
    if not (terminated and _lf_agrees_with_sa(sa, starts, runs.lengths, by_head)):
        raise CodecError(
            f"{codec}: the BWT and SA are not those of one text; end the text with a symbol "
            "that occurs once, sort its suffixes, and take bwt[i] = text[sa[i] - 1]"
        )
    return Index(bwt, sa), runs


def as_stream(values: Ints, index: Index | None, codec: str) -> IndexStream:
    """A user's index in the form that the grid gives, or CodecError."""
    index, runs = checked_index(index, len(values), codec)
    stops = np.cumsum(runs.lengths)
    samples = (index.sa[rows].astype(np.int64) for rows in (stops - runs.lengths, stops - 1))

    def along_text() -> Iterator[Int64s]:
        moved = np.empty_like(values)
        moved[index.sa] = values
        return chunks(moved)

    text_order = Stream(len(values), *bounds(values), along_text)
    return IndexStream(BwtRuns(*runs, *samples), Stream.of(index.sa), text_order)


def checked_stream(index: IndexStream | None, n: int, codec: str) -> IndexStream:
    """The index, or CodecError if it cannot be that of n rows. It makes no pass over a stream."""
    if not isinstance(index, IndexStream):
        raise CodecError(f"{codec} reads the index: call encode_stream(values, out, IndexStream)")
    streams = [index.sa, index.text_order or index.sa]
    for rows in int(index.runs.lengths.sum()), *(stream.n for stream in streams):
        if rows != n:
            raise CodecError(
                f"{codec}: the array has {n:,} rows and its index {rows:,}; "
                "give the index that the array belongs to"
            )
    return index


def decline_bwt(values: Stream, runs: BwtRuns, codec: str) -> None:
    """Raise NotApplicable if the values are the BWT. It reads only up to the first difference."""
    if not values.n or (values.low, values.high) != bounds(runs.heads):
        return
    bwt = Ramps(np.cumsum(runs.lengths) - runs.lengths, runs.heads, 0).chunks(values.n)
    if all(map(np.array_equal, recut(values.chunks(), CHUNK), bwt)):
        raise NotApplicable(f"{codec} adds an array to the BWT, and this array is the BWT")


@kernel
def _lf_agrees_with_sa(sa: Ints, starts: Int64s, lengths: Int64s, by_head: Int64s) -> bool:
    """Whether LF takes every row to that of the text position before, cyclically."""
    target = 0
    for run in by_head:
        for row in range(starts[run], starts[run] + lengths[run]):
            if sa[target] != (sa[row] if sa[row] else len(sa)) - 1:
                return False
            target += 1
    return True
