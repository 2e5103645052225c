"""Answering an interval: phi steps up from its toehold, and a look-up of each position's tag."""

import numpy as np

from tagbench.codecs.coders import elias_fano, packing, run_length_bwt
from tagbench.codecs.coders.bwt_runs import Runs
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.coders.permutation import Moves, Permutation, step
from tagbench.codecs.framework.base import BwtRuns
from tagbench.codecs.framework.reader import CheckedReader, extremes_of, sets_of
from tagbench.codecs.framework.values import checked
from tagbench.codecs.locate import ramps
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s, Ints


class LocateReader(CheckedReader):
    takes_toeholds = True

    def __init__(self, n: int, runs: BwtRuns, tag: ramps.Ramps) -> None:
        super().__init__(n)
        self.bwt = run_length_bwt.build(Runs(runs.heads, runs.lengths), n)
        self.bwt_bytes = self.bwt.nbytes
        self.phi = Moves.of(runs.first_sa, np.roll(runs.last_sa, 1)).permutation(n, 1)
        # For each run, the interval of phi that lands on the SA of its last row.
        self.samples = packing.build(np.roll(np.argsort(np.argsort(runs.first_sa)), -1))
        self.tag = tag

    @property
    def nbytes(self) -> int:
        return self.bwt.nbytes + self.phi.nbytes + self.samples.nbytes + self.tag.nbytes

    def ranges(self, starts: Ints, stops: Ints, toeholds: Ints | None = None) -> Ints:
        return self._located(*self._intervals(starts, stops), toeholds)[0]

    def distinct(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        return sets_of(*self._located(*self._intervals(starts, stops), toeholds))

    def extremes(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        return extremes_of(*self._located(*self._intervals(starts, stops), toeholds))

    def _at(self, positions: Int64s, out: Int64s) -> None:
        out[:] = positions
        _locate_rows(self.bwt.starts, self.phi, self.samples, out)
        ramps.look_up(self.tag, out)

    def _range(self, start: int, out: Int64s) -> None:
        out[:] = self.ranges(np.array([start]), np.array([start + len(out)]))

    def _located(
        self, starts: Int64s, stops: Int64s, toeholds: Ints | None
    ) -> tuple[Int64s, Int64s]:
        """The intervals' values, and their offsets."""
        offsets, filled = np.append(0, np.cumsum(stops - starts)), starts < stops
        if toeholds is None:
            lasts = stops[filled] - 1
            _locate_rows(self.bwt.starts, self.phi, self.samples, lasts)
        else:
            given = checked(toeholds, "toeholds")
            if len(given) != len(starts):
                raise IndexError(f"{len(given)} toeholds do not pair with {len(starts)} intervals")
            lasts = given[filled].astype(np.int64)
            for toehold in lasts[(lasts < 0) | (lasts >= self.n)][:1]:
                raise IndexError(f"toehold {toehold} is outside a text of {self.n} symbols")
        out = np.empty(offsets[-1], np.int64)
        _climb(self.phi, lasts, offsets[1:][filled], out)
        ramps.look_up(self.tag, out)
        return out, offsets


@inline
def _landing(phi: Permutation, interval: int) -> int:
    low, high = 0, phi.latest.size - 2
    while low < high:
        middle = (low + high + 1) >> 1
        if packing.get(phi.latest, middle) < interval:
            low = middle
        else:
            high = middle - 1
    source = low << phi.bucket_bits | packing.get(phi.offsets, interval)
    return source + packing.get(phi.shifts, interval)


@kernel
def _locate_rows(starts: EliasFano, phi: Permutation, samples: Packed, rows: Int64s) -> None:
    """Replace each row by its SA, from the sample at the end of its run."""
    for i in range(len(rows)):
        next_run = elias_fano.rank(starts, rows[i])
        position = _landing(phi, packing.get(samples, next_run - 1))
        for _ in range(elias_fano.select(starts, next_run) - 1 - rows[i]):
            position = step(phi, position)
        rows[i] = position


@kernel
def _climb(phi: Permutation, toeholds: Int64s, stops: Int64s, out: Int64s) -> None:
    """Fill `out` up to each stop, backwards from its toehold."""
    start = 0
    for k in range(len(stops)):
        position = out[stops[k] - 1] = toeholds[k]
        for i in range(stops[k] - 2, start - 1, -1):
            position = out[np.uint64(i)] = step(phi, position)
        start = stops[k]
