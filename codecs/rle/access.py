"""Reading runs in place: a run's number is the rank of its start.

An interval of rows is an interval of runs, so its set and its extremes are those of their heads.
"""

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.packed_reader import PackedReader
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.scanning import ScanningReader
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s, Ints


class RunReader(ScanningReader):
    """Over any reader of the heads."""

    def __init__(self, n: int, starts: EliasFano, heads: Reader) -> None:
        super().__init__(n)
        require(not n or elias_fano.select(starts, 0) == 0, "the first run starts late")
        self.starts, self.heads = starts, heads

    @property
    def nbytes(self) -> int:
        return self.starts.nbytes + self.heads.nbytes

    def distinct(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        return self.heads.distinct(*self._runs(*self._intervals(starts, stops)))

    def extremes(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        return self.heads.extremes(*self._runs(*self._intervals(starts, stops)))

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _runs_at(self.starts, positions, out)
        out[:] = self.heads.at(out)

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        firsts, ends = self._runs(starts, stops)
        heads = np.require(self.heads.ranges(firsts, ends), np.int64, ["C", "A", "W"])
        require(heads.shape == ((ends - firsts).sum(),), "its stages disagree")
        _expand(self.starts, heads, firsts, starts, stops, out)

    def _runs(self, starts: Int64s, stops: Int64s) -> tuple[Int64s, Int64s]:
        firsts, ends = np.zeros_like(starts), np.zeros_like(stops)
        _runs_between(self.starts, starts, stops, firsts, ends)
        return firsts, ends


class PackedRunReader(RunReader):
    def __init__(self, n: int, starts: EliasFano, heads: Packed) -> None:
        super().__init__(n, starts, PackedReader(heads))
        self.packed = heads

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _heads_at(self.starts, self.packed, positions, out)


class RunSumReader(ScanningReader):
    """Prefix sums: within a run they are a ramp, whose slope is the head."""

    def __init__(self, runs: PackedRunReader) -> None:
        super().__init__(runs.n)
        self.starts, self.heads = runs.starts, runs.packed
        sums = np.empty(self.starts.size, np.int64)
        _sum_runs(self.starts, self.heads, sums)
        self.before = packing.build(sums)

    @property
    def nbytes(self) -> int:
        return self.starts.nbytes + self.heads.nbytes + self.before.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _sums_at(self.starts, self.heads, self.before, positions, out)

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        _expand_sums(self.starts, self.heads, self.before, starts, stops, out)


@kernel
def _runs_at(edges: EliasFano, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        out[i] = elias_fano.rank(edges, positions[i]) - 1


@kernel
def _heads_at(edges: EliasFano, heads: Packed, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        out[i] = packing.get(heads, elias_fano.rank(edges, positions[i]) - 1)


@kernel
def _runs_between(
    edges: EliasFano, starts: Int64s, stops: Int64s, firsts: Int64s, ends: Int64s
) -> None:
    for k in range(len(starts)):
        if starts[k] < stops[k]:
            run, start = elias_fano.predecessor(edges, starts[k])
            end, _ = _end_of(edges, run, run + (start >> edges.width), stops[k])
            firsts[k] = run
            # A pattern's rows are often one run, which spares the second search.
            ends[k] = run + 1 if end == stops[k] else elias_fano.rank(edges, stops[k] - 1)


@inline
def _end_of(edges: EliasFano, run: int, bit: int, stop: int) -> tuple[int, int]:
    """Where the run at `bit` ends, or `stop` if that is sooner; and the next run's bit."""
    if run + 1 == edges.size:
        return stop, bit
    bit = elias_fano.next_bit(edges, bit)
    return min(elias_fano.value_at(edges, run + 1, bit), stop), bit


@kernel
def _expand(
    edges: EliasFano, heads: Int64s, firsts: Int64s, starts: Int64s, stops: Int64s, out: Int64s
) -> None:
    done = used = 0
    for k in range(len(starts)):
        row, run, bit = starts[k], firsts[k], elias_fano.locate(edges, firsts[k])
        while row < stops[k]:
            end, bit = _end_of(edges, run, bit, stops[k])
            head = heads[np.uint64(used)]
            for i in range(done, done + end - row):
                out[np.uint64(i)] = head
            done, row, run, used = done + end - row, end, run + 1, used + 1


@kernel
def _sum_runs(edges: EliasFano, heads: Packed, before: Int64s) -> None:
    bit, total, head, previous = -1, 0, 0, 0
    for run in range(edges.size):
        bit = elias_fano.next_bit(edges, bit)
        start = elias_fano.value_at(edges, run, bit)
        total += head * (start - previous)
        before[run], head, previous = total, packing.get(heads, run), start


@kernel
def _sums_at(
    edges: EliasFano, heads: Packed, before: Packed, positions: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        run, start = elias_fano.predecessor(edges, positions[i])
        out[i] = packing.get(before, run) + packing.get(heads, run) * (positions[i] - start + 1)


@kernel
def _expand_sums(
    edges: EliasFano, heads: Packed, before: Packed, starts: Int64s, stops: Int64s, out: Int64s
) -> None:
    done = 0
    for k in range(len(starts)):
        row = starts[k]
        if row == stops[k]:
            continue
        run, start = elias_fano.predecessor(edges, row)
        bit = run + (start >> edges.width)
        total = packing.get(before, run) + packing.get(heads, run) * (row - start)
        while row < stops[k]:
            end, bit = _end_of(edges, run, bit, stops[k])
            head = packing.get(heads, run)
            for i in range(done, done + end - row):
                total += head
                out[np.uint64(i)] = total
            done, row, run = done + end - row, end, run + 1
