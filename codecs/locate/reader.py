"""Answers an interval by locating its rows from a toehold and looking up each position's tag."""

from collections.abc import Iterator

import numpy as np

from tagbench.codecs.framework.checked_reader import CheckedReader, extremes_of, sets_of
from tagbench.codecs.framework.scanning import batches
from tagbench.codecs.framework.values import checked
from tagbench.codecs.locate import packed_ramps, r_index
from tagbench.codecs.locate.packed_ramps import PackedRamps
from tagbench.codecs.locate.r_index import RIndex
from tagbench.kernels.integers import Int64s, Ints


class LocateReader(CheckedReader):
    takes_toeholds = True

    def __init__(self, index: RIndex, tag: PackedRamps) -> None:
        super().__init__(index.bwt.n)
        self.index, self.tag = index, tag
        self.bwt_bytes = index.bwt.nbytes

    @property
    def nbytes(self) -> int:
        return self.index.nbytes + self.tag.nbytes

    def ranges(self, starts: Ints, stops: Ints, toeholds: Ints | None = None) -> Ints:
        return self._values(*self._with_toeholds(starts, stops, toeholds))[0]

    def distinct(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        sets, sizes = [], [np.zeros(1, np.int64)]
        for batch in self._batches(starts, stops, toeholds):
            values, offsets = sets_of(*batch)
            sets.append(values.copy())  # a view would keep the whole batch in memory
            sizes.append(np.diff(offsets))
        return np.concatenate(sets), np.cumsum(np.concatenate(sizes))

    def extremes(
        self, starts: Ints, stops: Ints, toeholds: Ints | None = None
    ) -> tuple[Ints, Ints]:
        found = (extremes_of(*batch) for batch in self._batches(starts, stops, toeholds))
        least, greatest = np.hstack(list(found))
        return least, greatest

    def _at(self, positions: Int64s, out: Int64s) -> None:
        out[:] = r_index.locate_rows(self.index, positions.copy())
        packed_ramps.look_up(self.tag, out)

    def _range(self, start: int, out: Int64s) -> None:
        out[:] = self.ranges(np.array([start]), np.array([start + len(out)]))

    def _with_toeholds(
        self, starts: Ints, stops: Ints, toeholds: Ints | None
    ) -> tuple[Int64s, Int64s, Int64s]:
        """The checked intervals, and their toeholds, which are found if none are given."""
        low, high = self._intervals(starts, stops)
        filled, lasts = low < high, np.zeros_like(low)
        if toeholds is None:
            lasts[filled] = r_index.locate_rows(self.index, high[filled] - 1)
        elif len(given := checked(toeholds, "toeholds")) == len(low):
            lasts[filled] = given[filled]
        else:
            raise IndexError(f"{len(given)} toeholds do not pair with {len(low)} intervals")
        for toehold in lasts[filled & ((lasts < 0) | (lasts >= self.n))][:1]:
            raise IndexError(f"toehold {toehold} is outside a text of {self.n} symbols")
        return low, high, lasts

    def _batches(
        self, starts: Ints, stops: Ints, toeholds: Ints | None
    ) -> Iterator[tuple[Int64s, Int64s]]:
        low, high, lasts = self._with_toeholds(starts, stops, toeholds)
        return (self._values(low[part], high[part], lasts[part]) for part in batches(high - low))

    def _values(self, starts: Int64s, stops: Int64s, toeholds: Int64s) -> tuple[Int64s, Int64s]:
        """The intervals' values, end to end, and the offset of each."""
        values, offsets = r_index.locate_intervals(self.index, starts, stops, toeholds)
        packed_ramps.look_up(self.tag, values)
        return values, offsets
