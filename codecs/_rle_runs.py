"""Finding runs, and reading them in place: a run's number is the rank of its start."""

import numpy as np

from tagbench.codecs import _bits, _elias_fano
from tagbench.codecs._base import Ints
from tagbench.codecs._bits import Packed
from tagbench.codecs._elias_fano import EliasFano
from tagbench.codecs._frame import Frame, require
from tagbench.codecs._kernel import kernel
from tagbench.codecs._reader import CheckedReader
from tagbench.codecs._values import Int64s, position_type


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
        require(not n or _elias_fano.select(starts, 0) == 0, "the first run starts late")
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
        self.before = _bits.build(sums)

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
        out[i] = _bits.get(heads, _elias_fano.rank(starts, positions[i]) - 1)


@kernel
def _expand(starts: EliasFano, heads: Packed, start: int, out: Int64s) -> None:
    run = _elias_fano.rank(starts, start) - 1
    bit = _elias_fano.locate(starts, run)
    done = 0
    while done < len(out):
        head, end = _bits.get(heads, run), len(out)
        run += 1
        if run < starts.size:
            bit = _elias_fano.next_bit(starts, bit)
            end = min(_elias_fano.value_at(starts, run, bit) - start, end)
        while done < end:
            out[np.uint64(done)] = head
            done += 1


@kernel
def _sum_runs(starts: EliasFano, heads: Packed, before: Int64s) -> None:
    bit, total, head, previous = -1, 0, 0, 0
    for run in range(starts.size):
        bit = _elias_fano.next_bit(starts, bit)
        start = _elias_fano.value_at(starts, run, bit)
        total += head * (start - previous)
        before[run], head, previous = total, _bits.get(heads, run), start


@kernel
def _sums_at(
    starts: EliasFano, heads: Packed, before: Packed, positions: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        run, start = _elias_fano.predecessor(starts, positions[i])
        out[i] = _bits.get(before, run) + _bits.get(heads, run) * (positions[i] - start + 1)
