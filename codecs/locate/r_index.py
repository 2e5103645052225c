"""The r-index in memory: the run-length BWT, phi, and samples of the SA at the ends of runs.

phi takes the SA at a run's first row to the SA at the last row of the run before. So a sample is
kept as the number of the interval of phi that lands on it, which is shorter than its value.

In a subsampled index, a dropped sample takes that interval with it. A row that needs either is
moved by LF until it ends a run that has a sample, which takes fewer than `subsample` steps.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import bit_vector, bwt_forms, move_table, packing
from tagbench.codecs.coders.bit_vector import BitVector, index_in_subset
from tagbench.codecs.coders.bwt_forms import Bwt, BwtForm
from tagbench.codecs.coders.bwt_runs import RunLengthBwt
from tagbench.codecs.coders.move_table import MoveTable
from tagbench.codecs.coders.packing import Packed
from tagbench.codecs.coders.permutation import IntervalMap
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.index import BwtRuns
from tagbench.codecs.locate import phi_forms, subsampling
from tagbench.codecs.locate.phi_forms import PhiTable
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s


class RIndex(NamedTuple):
    bwt: Bwt
    phi: PhiTable
    has_sample: BitVector  # by the run's key
    samples: Packed
    subsample: int

    @property
    def nbytes(self) -> int:
        return self.bwt.nbytes + self.phi.nbytes + self.has_sample.nbytes + self.samples.nbytes


def build(runs: BwtRuns, n: int, form: BwtForm, subsample: int = 1) -> RIndex:
    """With a `subsample` above 1, phi is compact in both forms: a move table needs all samples."""
    bwt, keys = bwt_forms.build(RunLengthBwt(runs.heads, runs.lengths), n, form)
    # For each of phi's intervals, the run on whose sample it lands.
    sampled_runs = np.argsort(np.roll(runs.first_sa, -1))
    mapping = IntervalMap(np.sort(runs.first_sa), runs.last_sa[sampled_runs])
    kept = subsampling.kept_samples(runs.last_sa, subsample)[sampled_runs]
    phi: PhiTable
    if form == "move" and subsample == 1:
        phi, intervals = move_table.build(mapping, n)
    else:
        phi, intervals = phi_forms.build_compact(mapping, kept, n)
    by_key = np.full(keys.max(initial=-1) + 1, -1)
    by_key[keys[sampled_runs[kept]]] = intervals[: len(kept)][kept]
    samples = packing.build(by_key[by_key >= 0])
    return RIndex(bwt, phi, bit_vector.subset(by_key >= 0), samples, subsample)


def search(index: RIndex, symbols: Int64s, offsets: Int64s) -> tuple[Int64s, Int64s, Int64s]:
    """Each pattern's interval and toehold. The arguments are those of `search_all`."""
    matches = bwt_forms.search_all(index.bwt, symbols, offsets)
    return matches.starts, matches.stops, _toeholds(index, matches)


def locate_rows(index: RIndex, rows: Int64s) -> Int64s:
    """The SA at each row, by phi from the end of the row's run."""
    out = np.empty(len(rows), np.int64)
    require(_locate_rows(index, rows, out), "a row leads to no sample")
    return out


def locate_intervals(
    index: RIndex, starts: Int64s, stops: Int64s, toeholds: Int64s
) -> tuple[Int64s, Int64s]:
    """The SA in the intervals, end to end, and the offset of each."""
    offsets = np.append(0, np.cumsum(stops - starts))
    out = np.empty(offsets[-1], np.int64)
    if isinstance(index.phi, MoveTable):
        move_table.walk_chains(index.phi, toeholds, offsets, True, out)
    else:
        found = _locate_intervals(index, stops, toeholds, offsets, out)
        require(found, "a row leads to no sample")
    return out, offsets


@inline
def _walk_to_sample(index: RIndex, key: int, offset: int, length: int) -> int:
    """The SA at a cursor, or -1 if LF meets no sample in time."""
    for steps in range(index.subsample):
        sample = index_in_subset(index.has_sample, key) if offset == length - 1 else -1
        if sample >= 0:
            position = phi_forms.image_of(index.phi, packing.get(index.samples, sample)) + steps
            return position if position < index.bwt.n else -1
        key, offset, length = bwt_forms.lf(index.bwt, key, offset)
    return -1


@kernel
def _locate_by_lf(index: RIndex, row: int) -> int:
    """The SA at a row that ends a run or that phi does not reach, or -1."""
    key, offset, length = bwt_forms.cursor_at(index.bwt, row)
    return _walk_to_sample(index, key, offset, length)


@inline
def _climb(index: RIndex, row: int, position: int, rows: int, out: Int64s) -> bool:
    """Visit `rows` rows upwards from one whose SA is `position`, and put the top ones in `out`."""
    interval, offset = phi_forms.pair_at(index.phi, position)
    for i in range(rows - 1, 0, -1):
        if i < len(out):
            out[np.uint64(i)] = position
        interval, offset = phi_forms.step(index.phi, interval, offset)
        row, position = row - 1, phi_forms.position_of(index.phi, interval, offset)
        if position < 0:
            position = _locate_by_lf(index, row)
            if position < 0:
                return False
            interval, offset = phi_forms.pair_at(index.phi, position)
    out[0] = position
    return True


@kernel
def _toeholds(index: RIndex, matches: bwt_forms.Matches) -> Int64s:
    toeholds, n = np.zeros_like(matches.starts), index.bwt.n
    for k in range(len(toeholds)):
        if matches.starts[k] < matches.stops[k]:
            key = matches.keys[k]
            if key < 0:
                position = _locate_by_lf(index, n - 1)
            else:
                length = bwt_forms.length_of_run(index.bwt, key)
                position = _walk_to_sample(index, key, length - 1, length)
            toeholds[k] = (position - matches.steps[k]) % n
    return toeholds


@kernel
def _locate_rows(index: RIndex, rows: Int64s, out: Int64s) -> bool:
    for k in range(len(rows)):
        last = bwt_forms.end_of_run(index.bwt, rows[k])
        position = _locate_by_lf(index, last)
        if position < 0 or not _climb(index, last, position, last - rows[k] + 1, out[k : k + 1]):
            return False
    return True


@kernel
def _locate_intervals(
    index: RIndex, stops: Int64s, toeholds: Int64s, offsets: Int64s, out: Int64s
) -> bool:
    for k in range(len(stops)):
        part = out[offsets[k] : offsets[k + 1]]
        if len(part) and not _climb(index, stops[k] - 1, toeholds[k], len(part), part):
            return False
    return True
