"""The runs of a tag in BWT order, found without locating every row.

A run starts at the row of position p if the tags of p and phi(p) differ. Along one of phi's
intervals both are ramps, so their ends show where. The interval's first position is in the first
row of a BWT run, and LF's inverse gives the rows of those after it. In an alignment, neighbouring
rows differ in their columns only for a few positions after a variant, so these walks are short.
"""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing, permutation
from tagbench.codecs.coders.permutation import BucketTable, IntervalMap, starts_of
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.index import BwtRuns
from tagbench.codecs.locate.packed_ramps import PackedRamps, value_at
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s
from tagbench.kernels.ramps import Ramps

STEP_COST = 8  # a step here costs as much as locating this many rows
MAX_RUNS_FACTOR = 4  # at most so many runs of the tag are held for each BWT run and ramp


class _PhiIntervals(NamedTuple):
    """The intervals of phi, in text order."""

    sources: Int64s
    targets: Int64s
    lengths: Int64s


def find(runs: BwtRuns, tag: PackedRamps, n: int) -> Ramps | None:
    """The tag's runs, or None if locating every row takes less time or memory."""
    order = np.argsort(runs.first_sa)
    sources = runs.first_sa[order]
    phi = _PhiIntervals(sources, runs.last_sa[order - 1], np.diff(sources, append=n))
    reaches = np.zeros_like(sources)
    most = _bound_runs(phi, tag, n, reaches)
    if not n or most > MAX_RUNS_FACTOR * (len(order) + tag.starts.size):
        return None
    if reaches.sum() * STEP_COST > n:
        return None
    rows, heads = np.zeros((2, most + 1), np.int64)
    heads[0] = value_at(tag, runs.first_sa[0])
    first_rows = starts_of(runs.lengths, n)[order]
    by_head = np.argsort(runs.heads, kind="stable")
    inverse = IntervalMap.from_order(runs.lengths[by_head], np.argsort(by_head), n)
    inverse_lf = permutation.bucket_table(inverse.sources, inverse.targets - inverse.sources, n)
    count = _collect_runs(phi._replace(lengths=reaches), tag, inverse_lf, first_rows, rows, heads)
    order = np.argsort(rows[:count])
    rows, heads = rows[order], heads[order]
    require((rows[1:] > rows[:-1]).all(), "its samples are not its BWT's")
    return Ramps(rows, heads, 0)


@inline
def _ramp_from(tag: PackedRamps, position: int, n: int) -> tuple[int, int, int]:
    """The tag at the position, its slope, and how far that lasts."""
    ramp, start = elias_fano.predecessor(tag.starts, position)
    stop = elias_fano.select(tag.starts, ramp + 1) if ramp + 1 < tag.starts.size else n
    slope = packing.get(tag.slopes, ramp)
    return packing.get(tag.heads, ramp) + slope * (position - start), slope, stop - position


@kernel
def _bound_runs(phi: _PhiIntervals, tag: PackedRamps, n: int, reaches: Int64s) -> int:
    """Note how far into each interval runs may start, and give a bound on their number."""
    most = 0
    for k in range(len(reaches)):
        done = 0
        while done < phi.lengths[k]:
            value, slope, left = _ramp_from(tag, phi.sources[k] + done, n)
            above, slope_above, left_above = _ramp_from(tag, phi.targets[k] + done, n)
            length = min(left, left_above, phi.lengths[k] - done)
            done += length
            if value != above or (slope != slope_above and length > 1):
                reaches[k] = done
                most += length
    return most


@kernel
def _collect_runs(
    phi: _PhiIntervals,
    tag: PackedRamps,
    inverse_lf: BucketTable,
    first_rows: Int64s,
    rows: Int64s,
    heads: Int64s,
) -> int:
    """Append the runs that start after row 0, and return the number of all runs."""
    count = 1
    for k in range(len(first_rows)):
        row = first_rows[k]
        for done in range(phi.lengths[k]):
            value = value_at(tag, phi.sources[k] + done)
            if row and value != value_at(tag, phi.targets[k] + done):
                rows[count], heads[count] = row, value
                count += 1
            row = permutation.step(inverse_lf, row)
    return count
