"""Dropping samples of the SA as the sr-index does (Cobas, Gagie and Navarro), and restoring them.

The samples are the SA at the last row of each run. From left to right in the text, one is dropped
if the last kept sample and the next sample are at most `subsample` apart. With a subsample of 4,
the samples 0 1 3 4 9 10 become 0 4 9 10.

Only the kept samples and their runs are stored, in log2(n / k) + log2 r + 2 bits each for k of
them. LF finds the dropped ones between them, and the SA at the runs' first rows follows from both.
"""

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.coders import elias_fano, move_table, packing
from tagbench.codecs.coders.bwt_runs import RunLengthBwt
from tagbench.codecs.coders.move_table import MoveTable
from tagbench.codecs.coders.permutation import starts_of
from tagbench.codecs.framework import varint
from tagbench.codecs.framework.frame import require
from tagbench.codecs.framework.index import BwtRuns
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s

MAX_SUBSAMPLE = 1 << 16


def kept_samples(last_sa: Int64s, subsample: int) -> NDArray[np.bool_]:
    """For each run, whether its sample is kept."""
    kept = np.ones(len(last_sa), np.bool_)
    if subsample > 1:
        _drop(last_sa, np.argsort(last_sa), subsample, kept)
    return kept


def pack(last_sa: Int64s, subsample: int, n: int) -> tuple[bytes, bytes]:
    """The kept samples in text order, and the run of each."""
    runs = np.flatnonzero(kept_samples(last_sa, subsample))
    runs = runs[np.argsort(last_sa[runs])]
    header = varint.unsigned(subsample) + varint.unsigned(len(runs))
    return header + elias_fano.pack(last_sa[runs], n), packing.pack(runs)


def load(
    samples: varint.Bytes, sampled_runs: varint.Bytes, bwt: RunLengthBwt, n: int
) -> tuple[BwtRuns, int]:
    """All samples and the subsample, from the bytes that `pack` gave, or DecodeError."""
    cursor = varint.Cursor(samples)
    subsample, count = cursor.unsigned(), cursor.unsigned()
    require(1 < subsample <= MAX_SUBSAMPLE, "its subsample is impossible")
    positions = elias_fano.unpack(elias_fano.load(cursor.rest, count, n))
    runs = packing.unpack(packing.load(sampled_runs, count))
    require(((runs >= 0) & (runs < len(bwt.heads))).all(), "a sample belongs to no run")
    table, firsts = move_table.build(bwt.lf(n), n)
    last_parts, at_ends = firsts[1:] - 1, np.full(table.size, -1)
    _restore(table, positions, last_parts[runs], subsample, at_ends)
    last_sa = at_ends[last_parts]
    return BwtRuns(*bwt, _first_samples(bwt.heads, last_sa, n), last_sa), subsample


@kernel
def _drop(last_sa: Int64s, in_text_order: Int64s, subsample: int, kept: NDArray[np.bool_]) -> None:
    last_kept = 0  # position 0 is always a sample
    for k in range(1, len(in_text_order) - 1):
        if last_sa[in_text_order[k + 1]] - last_kept <= subsample:
            kept[in_text_order[k]] = False
        else:
            last_kept = last_sa[in_text_order[k]]


@kernel
def _restore(
    lf: MoveTable, positions: Int64s, intervals: Int64s, subsample: int, at_ends: Int64s
) -> None:
    """Note the SA at the end of each interval that LF meets between two close samples."""
    for k in range(len(positions)):
        interval, offset = intervals[k], move_table.length_of(lf, intervals[k]) - 1
        at_ends[interval] = positions[k]
        if k and positions[k] - positions[k - 1] <= subsample:
            for position in range(positions[k] - 1, positions[k - 1], -1):
                interval, offset = move_table.step(lf, interval, offset)
                if offset == move_table.length_of(lf, interval) - 1:
                    at_ends[interval] = position


def _first_samples(heads: Int64s, last_sa: Int64s, n: int) -> Int64s:
    """The SA at each run's first row, or DecodeError if the samples fit no text.

    Run k's interval of phi starts there, and lands from last_sa[k - 1] up to the next sample. If
    that is run m's, the next interval in the text belongs to the run after m in the first column.
    """
    in_text_order, by_head = np.argsort(last_sa), np.argsort(heads, kind="stable")
    gaps = np.diff(last_sa[in_text_order], append=n)
    starts_of(gaps, n)
    lengths, next_sample, next_in_first_column = np.empty((3, len(heads)), np.int64)
    lengths[in_text_order], next_sample[in_text_order] = gaps, np.roll(in_text_order, -1)
    next_in_first_column[by_head] = np.roll(by_head, -1)
    first_sa = np.full(len(heads), -1)
    if n:
        following = next_in_first_column[np.roll(next_sample, 1)]
        _add_up(in_text_order[0], following, np.roll(lengths, 1), first_sa)
    require((first_sa >= 0).all(), "its samples are not its BWT's")
    return first_sa


@kernel
def _add_up(interval: int, following: Int64s, lengths: Int64s, starts: Int64s) -> None:
    """The starts of intervals that are linked in text order, from the one at position 0."""
    position = 0
    for _ in range(len(starts)):
        starts[interval] = position
        interval, position = following[interval], position + lengths[interval]
