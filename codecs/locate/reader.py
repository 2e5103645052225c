"""Answering an interval: phi steps up from its toehold, and a look-up of each position's tag."""

from collections.abc import Iterator

import numpy as np

from tagbench.codecs.coders import elias_fano, packing, run_length_bwt
from tagbench.codecs.coders.bwt_runs import Runs
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.coders.permutation import Moves, Permutation, step
from tagbench.codecs.framework.base import BwtRuns
from tagbench.codecs.framework.reader import CheckedReader, extremes_of, sets_of
from tagbench.codecs.framework.scanning import batches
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
        return self._located(*self._footing(starts, stops, toeholds))[0]

    def distinct(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        sets, sizes = [], [np.zeros(1, np.int64)]
        for batch in self._batches(starts, stops, toeholds):
            values, offsets = sets_of(*batch)
            sets.append(values.copy())  # which lets the batch go
            sizes.append(np.diff(offsets))
        return np.concatenate(sets), np.cumsum(np.concatenate(sizes))

    def extremes(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        found = (extremes_of(*batch) for batch in self._batches(starts, stops, toeholds))
        least, greatest = np.hstack(list(found))
        return least, greatest

    def _at(self, positions: Int64s, out: Int64s) -> None:
        out[:] = positions
        _locate_rows(self.bwt.starts, self.phi, self.samples, out)
        ramps.look_up(self.tag, out)

    def _range(self, start: int, out: Int64s) -> None:
        out[:] = self.ranges(np.array([start]), np.array([start + len(out)]))

    def _footing(self, starts: Ints, stops: Ints, toeholds: Ints | None) -> tuple[Int64s, Int64s]:
        """Each interval's length and toehold. That of an empty one means nothing."""
        low, high = self._intervals(starts, stops)
        filled, lasts = low < high, np.zeros_like(low)
        if toeholds is None:
            rows = high[filled] - 1
            _locate_rows(self.bwt.starts, self.phi, self.samples, rows)
            lasts[filled] = rows
        elif len(given := checked(toeholds, "toeholds")) == len(low):
            lasts[filled] = given[filled]
        else:
            raise IndexError(f"{len(given)} toeholds do not pair with {len(low)} intervals")
        for toehold in lasts[filled & ((lasts < 0) | (lasts >= self.n))][:1]:
            raise IndexError(f"toehold {toehold} is outside a text of {self.n} symbols")
        return high - low, lasts

    def _batches(
        self, starts: Ints, stops: Ints, toeholds: Ints | None
    ) -> Iterator[tuple[Int64s, Int64s]]:
        lengths, lasts = self._footing(starts, stops, toeholds)
        return (self._located(lengths[batch], lasts[batch]) for batch in batches(lengths))

    def _located(self, lengths: Int64s, toeholds: Int64s) -> tuple[Int64s, Int64s]:
        """The intervals' values, and their offsets."""
        offsets = np.append(0, np.cumsum(lengths))
        out = np.empty(offsets[-1], np.int64)
        _climb(self.phi, toeholds, offsets, out)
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
def _climb(phi: Permutation, toeholds: Int64s, offsets: Int64s, out: Int64s) -> None:
    """Fill each interval's part of `out` backwards, from its toehold."""
    for k in range(len(toeholds)):
        if offsets[k] < offsets[k + 1]:
            position = out[offsets[k + 1] - 1] = toeholds[k]
            for i in range(offsets[k + 1] - 2, offsets[k] - 1, -1):
                position = out[np.uint64(i)] = step(phi, position)
