"""From chunks of values to their runs, and back."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.spool import IntSpool
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream, recut

Runs = Iterator[tuple[Int64s, Int64s]]  # chunks of heads, and of their lengths
SKIP = 32  # values that are passed over at once, if a run goes on through them
STRIDE = 4  # values that are written at once, whatever the run's length


@contextmanager
def split_runs(values: Stream) -> Iterator[tuple[Stream, Stream]]:
    """The heads and the lengths of the runs, from one pass."""
    with IntSpool() as heads, IntSpool() as lengths:
        head = length = 0
        for chunk in values.chunks():
            if not length:
                head = int(chunk[0])
            for start in range(0, len(chunk), CHUNK):
                part = chunk[start : start + CHUNK]
                sizes = np.empty_like(part)
                count, head, length = _end_runs(part, head, length, sizes)
                heads.append(part[:count])
                lengths.append(sizes[:count])
        if length:
            heads.append(np.array([head]))
            lengths.append(np.array([length]))
        yield heads.stream(), lengths.stream()


def starts_of(lengths: Iterable[Int64s]) -> Iterator[Int64s]:
    total = 0
    for chunk in lengths:
        total = _to_starts(chunk, total)
        yield chunk


def lengths_of(starts: Iterable[Int64s], n: int) -> Iterator[Int64s]:
    previous = None
    for chunk in starts:
        yield np.diff(chunk) if previous is None else np.diff(chunk, prepend=previous)
        previous = chunk[-1]
    if previous is not None:
        yield np.array([n - previous])


def paired(heads: Iterable[Int64s], lengths: Iterable[Int64s]) -> Runs:
    return zip(recut(heads, CHUNK), recut(lengths, CHUNK), strict=True)


def count_runs(frame: Frame) -> int:
    runs = frame.fields["runs"]
    require(min(frame.n, 1) <= runs <= frame.n, "the number of runs is impossible")
    return runs


def total_of(lengths: Int64s, most: int) -> int:
    """The sum of lengths that were decoded, and DecodeError if it exceeds `most`."""
    total = _total(lengths, most)
    require(total >= 0, "the runs do not add up to the array")
    return total


def expanded(runs: Runs, n: int) -> Iterator[Int64s]:
    for heads, lengths in runs:
        total, run = total_of(lengths, n), 0
        n -= total
        for start in range(0, total, CHUNK):
            out = np.empty(min(CHUNK, total - start) + STRIDE, np.int64)
            run += _repeat(heads[run:], lengths[run:], out)
            yield out[:-STRIDE]


def expanded_whole(runs: Runs, n: int) -> Int64s:
    """Joining chunks would take half as long again, where runs are long."""
    out, done = np.empty(n + STRIDE, np.int64), 0
    for heads, lengths in runs:
        start, done = done, done + total_of(lengths, n - done)
        _repeat(heads, lengths, out[start : done + STRIDE])
    return out[:done]


@kernel
def _end_runs(values: Int64s, head: int, length: int, lengths: Int64s) -> tuple[int, int, int]:
    """Overwrites `values` with the heads of the runs that end there, given the run before them.

    Returns their number, and the run that is still open.
    """
    count, start = 0, -length
    for first in range(0, len(values), SKIP):
        part, changes = values[first : first + SKIP], 0
        for i in range(len(part)):
            changes |= part[i] ^ head
        for i in range(len(part) if changes else 0):  # without a branch, which would be a guess
            value = part[i]
            values[np.uint64(count)], lengths[np.uint64(count)] = head, first + i - start
            count += value != head
            start = first + i if value != head else start
            head = value
    return count, head, len(values) - start


@kernel
def _to_starts(lengths: Int64s, total: int) -> int:
    for i in range(len(lengths)):
        lengths[i], total = total, total + lengths[i]
    return total


@kernel
def _total(lengths: Int64s, most: int) -> int:
    total = 0
    for i in range(len(lengths)):
        if not 0 < lengths[i] <= most - total:
            return -1
        total += lengths[i]
    return total


@kernel
def _repeat(heads: Int64s, lengths: Int64s, out: Int64s) -> int:
    """Fills `out` but for STRIDE values. Returns the runs used up, and shortens the next one."""
    run, done, size = 0, 0, len(out) - STRIDE
    while done < size:
        head, end = heads[np.uint64(run)], done + lengths[np.uint64(run)]
        while done < min(end, size):
            for i in range(STRIDE):
                out[np.uint64(done + i)] = head
            done += STRIDE
        done, run = end, run + 1
    if done > size:
        run -= 1
        lengths[run] = done - size
    return run
