"""The base of readers that answer an interval by reading all its rows.

Subclass `ScanningReader`, call `super().__init__(n)`, and write `nbytes` and `_fill`. Write `_at`
too if one value costs less than an interval of one row.
"""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tagbench.codecs.framework.checked_reader import CheckedReader, extremes_of, sets_of
from tagbench.kernels.integers import CHUNK, Int64s, Ints

BATCH = 4 * CHUNK  # values at a time, so that they are still in cache when they are looked at


class ScanningReader(CheckedReader):
    @abstractmethod
    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        """Put the intervals' values end to end. They are within 0..n; some may be empty."""

    def _at(self, positions: Int64s, out: Int64s) -> None:
        self._fill(positions.copy(), positions + 1, out)

    def _range(self, start: int, out: Int64s) -> None:
        self._fill(np.array([start]), np.array([start + len(out)]), out)

    def _ranges(self, starts: Int64s, stops: Int64s) -> Int64s:
        out = np.empty((stops - starts).sum(), np.int64)
        if len(out):
            self._fill(starts, stops, out)
        return out

    def distinct(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        # The copies let each batch's candidates go.
        found = [(values.copy(), ends) for values, ends in self._sets(starts, stops)]
        sizes = np.concatenate([[0], *(np.diff(ends) for _, ends in found)])
        return np.concatenate([values for values, _ in found]), np.cumsum(sizes)

    def extremes(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        found = [extremes_of(*batch) for batch in self._batches(starts, stops)]
        least, greatest = map(np.concatenate, zip(*found, strict=True))
        return least, greatest

    def _sets(self, starts: Ints, stops: Ints) -> Iterator[tuple[Ints, Ints]]:
        return (sets_of(*batch) for batch in self._batches(starts, stops))

    def _batches(self, starts: Ints, stops: Ints) -> Iterator[tuple[Int64s, Int64s]]:
        low, high = self._intervals(starts, stops)
        return (self._candidates(low[batch], high[batch]) for batch in batches(high - low))


def batches(costs: Int64s) -> Iterator[slice]:
    """One or more consecutive slices, whose costs add up to about BATCH each."""
    totals = np.cumsum(costs)
    limits = np.arange(BATCH, totals[-1] if len(totals) else 0, BATCH)
    cuts = sorted({*np.searchsorted(totals, limits).tolist()} - {0})
    return (slice(*edges) for edges in pairwise([0, *cuts, len(costs)]))
