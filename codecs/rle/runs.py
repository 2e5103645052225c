"""Finding runs, and reading them in place: a run's number is the rank of its start."""

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s, Ints, position_type


def run_starts(values: Ints) -> Int64s:
    changes = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def split_runs(values: Ints) -> tuple[Ints, Ints]:
    """The heads and the lengths of the runs."""
    starts = run_starts(values)
    lengths: Ints = np.empty(len(starts), position_type(len(values)))
    np.subtract(starts[1:], starts[:-1], out=lengths[:-1], casting="unsafe")
    lengths[-1:] = len(values) - starts[-1:]
    return values[starts], lengths


def count_runs(frame: Frame) -> int:
    runs = frame.fields["runs"]
    require(min(frame.n, 1) <= runs <= frame.n, "the number of runs is impossible")
    return runs


def check_lengths(lengths: Int64s, n: int) -> None:
    # The sum of floats cannot wrap round, as the exact sum can.
    fits = (lengths > 0).all() and lengths.sum(dtype=float) < 2**62 and lengths.sum() == n
    require(fits, "the runs do not add up to the array")


class RunReader(CheckedReader):
    def __init__(self, n: int, starts: EliasFano, heads: Packed) -> None:
        super().__init__(n)
        require(not n or elias_fano.select(starts, 0) == 0, "the first run starts late")
        self.starts, self.heads = starts, heads

    @property
    def nbytes(self) -> int:
        return self.starts.nbytes + self.heads.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _heads_at(self.starts, self.heads, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        _expand(self.starts, self.heads, start, out)


class RunSumReader(RunReader):
    """Prefix sums: within a run they are a ramp, whose slope is the head."""

    def __init__(self, n: int, starts: EliasFano, heads: Packed) -> None:
        super().__init__(n, starts, heads)
        sums = np.empty(starts.size, np.int64)
        _sum_runs(starts, heads, sums)
        self.before = packing.build(sums)

    @property
    def nbytes(self) -> int:
        return super().nbytes + self.before.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _sums_at(self.starts, self.heads, self.before, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        super()._range(start, out)
        out[0] = self.at(np.array([start]))[0]
        np.cumsum(out, out=out)


@kernel
def _heads_at(starts: EliasFano, heads: Packed, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        out[i] = packing.get(heads, elias_fano.rank(starts, positions[i]) - 1)


@kernel
def _expand(starts: EliasFano, heads: Packed, start: int, out: Int64s) -> None:
    run = elias_fano.rank(starts, start) - 1
    bit = elias_fano.locate(starts, run)
    done = 0
    while done < len(out):
        head, end = packing.get(heads, run), len(out)
        run += 1
        if run < starts.size:
            bit = elias_fano.next_bit(starts, bit)
            end = min(elias_fano.value_at(starts, run, bit) - start, end)
        while done < end:
            out[np.uint64(done)] = head
            done += 1


@kernel
def _sum_runs(starts: EliasFano, heads: Packed, before: Int64s) -> None:
    bit, total, head, previous = -1, 0, 0, 0
    for run in range(starts.size):
        bit = elias_fano.next_bit(starts, bit)
        start = elias_fano.value_at(starts, run, bit)
        total += head * (start - previous)
        before[run], head, previous = total, packing.get(heads, run), start


@kernel
def _sums_at(
    starts: EliasFano, heads: Packed, before: Packed, positions: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        run, start = elias_fano.predecessor(starts, positions[i])
        out[i] = packing.get(before, run) + packing.get(heads, run) * (positions[i] - start + 1)
