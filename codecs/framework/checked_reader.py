"""The base of built-in readers. It checks queries, so that kernels need not.

Subclass `CheckedReader`, call `super().__init__(n)`, and write `nbytes`, `_at` and `_range`. Write
`_ranges` to read many intervals in one kernel, and `_candidates` if repeats can be skipped.
"""

import operator
from abc import abstractmethod

import numpy as np

from tagbench.codecs.framework.distinct import keep_distinct
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import CHUNK, Int64s, Ints, bounds, spread


class CheckedReader(Reader):
    def __init__(self, n: int) -> None:
        self.n = n

    @abstractmethod
    def _at(self, positions: Int64s, out: Int64s) -> None:
        """Fill `out`. The positions are within 0..n-1, contiguous and read-only; there is one."""

    @abstractmethod
    def _range(self, start: int, out: Int64s) -> None:
        """Fill `out` from `start` on. The range is within 0..n, and not empty."""

    def at(self, positions: Ints) -> Ints:
        wanted = checked(positions, "positions").astype(np.int64, copy=False)
        wanted.flags.writeable = False
        out = np.empty(len(wanted), np.int64)
        if len(wanted):
            # This is timed with the access. As unsigned, a negative position is too large too.
            if np.maximum.reduce(wanted.view(np.uint64)) >= self.n:
                low, high = bounds(wanted)
                raise IndexError(f"position {low if low < 0 else high} is outside {self.n} values")
            self._at(wanted, out)
        return out

    def range(self, start: int, stop: int) -> Ints:
        start, stop = operator.index(start), operator.index(stop)
        if not 0 <= start <= stop <= self.n:
            raise IndexError(f"range {start}..{stop} is outside {self.n} values")
        out = np.empty(stop - start, np.int64)
        if len(out):
            self._range(start, out)
        return out

    def ranges(self, starts: Ints, stops: Ints) -> Ints:
        return self._ranges(*self._intervals(starts, stops))

    def distinct(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        return sets_of(*self._candidates(*self._intervals(starts, stops)))

    def extremes(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        return extremes_of(*self._candidates(*self._intervals(starts, stops)))

    def _ranges(self, starts: Int64s, stops: Int64s) -> Int64s:
        """A fresh array. Intervals are within 0..n, and may be empty."""
        return np.asarray(self.at(spread(starts, stops - starts)), np.int64)

    def _candidates(self, starts: Int64s, stops: Int64s) -> tuple[Int64s, Int64s]:
        """Fresh arrays: each interval's values, in any order and at least once, and offsets."""
        return self._ranges(starts, stops), np.append(0, np.cumsum(stops - starts))

    def _intervals(self, starts: Ints, stops: Ints) -> tuple[Int64s, Int64s]:
        low, high = (np.array(checked(ends, "intervals"), np.int64) for ends in (starts, stops))
        if len(low) != len(high):
            raise IndexError(f"{len(low)} starts do not pair with {len(high)} stops")
        for k in np.flatnonzero((low < 0) | (low > high) | (high > self.n))[:1]:
            raise IndexError(f"range {low[k]}..{high[k]} is outside {self.n} values")
        return low, high


def sets_of(candidates: Int64s, offsets: Int64s) -> tuple[Ints, Ints]:
    keep_distinct(candidates, offsets)
    return candidates[: offsets[-1]], offsets


def extremes_of(candidates: Int64s, offsets: Int64s) -> tuple[Ints, Ints]:
    if (offsets[1:] == offsets[:-1]).any():
        raise IndexError("an empty interval has no extremes")
    values, firsts = candidates[: offsets[-1]], offsets[:-1]
    return np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)


def window_of_sums(values: CheckedReader) -> tuple[int, int]:
    """The least prefix sum, and a mask of ones such that none exceeds it by more."""
    extremes, sums = [], np.zeros(1, np.int64)
    for start in range(0, values.n, CHUNK):
        sums = np.cumsum(values.range(start, min(start + CHUNK, values.n))) + sums[-1]
        extremes += [*bounds(sums)]
    low, high = bounds(np.array(extremes, np.int64))
    width = (high - low).bit_length()
    return low, (1 << width) - 1 if width < 64 else -1
