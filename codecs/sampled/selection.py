"""Which of a tag's runs to keep. That takes one pass over the tag, and none over the SA.

LF moves each BWT run as a whole, so laying the tag's runs over their own image under LF shows each
tag beside the one before it in the text. Every run gets a slope, 1 or -1, as most of its rows have
it. A run is dropped only if all of it leads to runs of its own slope, one step away in value. So a
walk keeps its slope, and meets a multiple of the rate in time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs.coders.bwt_runs import RunLengthBwt
from tagbench.codecs.framework.errors import NotApplicable
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream

# The tag's runs are held in memory, up to MAX_RUNS_FACTOR r + SPARE_RUNS of them.
MAX_RUNS_FACTOR, SPARE_RUNS = 8, 1 << 22
MIN_FOLLOWING = 1 / 8  # the share of rows whose tag must differ by one from that before in the text


class _TagRuns(NamedTuple):
    edges: Int64s  # where each run starts, and n
    heads: Int64s


class _LfOrder(NamedTuple):
    """The BWT's runs in the first column's order: each one's start, and the tag's run there."""

    starts: Int64s
    lengths: Int64s
    tag_runs: Int64s


def select_runs(values: Stream, bwt: RunLengthBwt, rate: int) -> tuple[Int64s, Int64s, Int64s]:
    """The kept runs: each one's start and stop in turn, their heads and their slopes."""
    tag = _runs_of(values, MAX_RUNS_FACTOR * len(bwt.heads) + SPARE_RUNS)
    order, starts = np.argsort(bwt.heads, kind="stable"), np.cumsum(bwt.lengths) - bwt.lengths
    within = np.searchsorted(tag.edges, starts, "right") - 1
    lf_order = _LfOrder(starts[order], bwt.lengths[order], within[order])
    slopes = np.ones_like(tag.heads)
    kept, votes, following = _compare_with_lf(tag, lf_order, slopes)
    if following < MIN_FOLLOWING * values.n:
        raise NotApplicable("sampled stores only tags that rise or fall by one along the text")
    if (votes < 0).any():
        slopes[votes < 0] = -1
        kept = _compare_with_lf(tag, lf_order, slopes)[0]
    runs = np.flatnonzero(kept | (tag.heads % rate == 0))
    edges = np.column_stack([tag.edges[runs], tag.edges[runs + 1]]).ravel()
    return edges, tag.heads[runs], slopes[runs]


def _runs_of(values: Stream, most: int) -> _TagRuns:
    starts, heads = [], [np.empty(0, np.int64)]
    row, last = 0, None
    for chunk in values.chunks():
        changes = np.empty(len(chunk), bool)
        changes[0] = chunk[0] != last
        np.not_equal(chunk[1:], chunk[:-1], out=changes[1:])
        found = np.flatnonzero(changes)
        if (most := most - len(found)) < 0:
            raise NotApplicable(
                "sampled keeps whole runs, and this array has far more than the BWT"
            )
        starts.append(found + row)
        heads.append(chunk[found])
        row, last = row + len(chunk), chunk[-1]
    return _TagRuns(np.concatenate([*starts, [row]]), np.concatenate(heads))


@kernel
def _compare_with_lf(
    tag: _TagRuns, lf_order: _LfOrder, slopes: Int64s
) -> tuple[NDArray[np.bool_], Int64s, int]:
    """Compare each row's tag with that of the position before it in the text.

    Returns which runs do not follow their slopes, each run's rises less its falls, and the number
    of rows that rise or fall by one.
    """
    broken, votes = np.zeros(len(slopes), np.bool_), np.zeros_like(slopes)
    image = before = following = 0  # the row that LF gives, and its run
    for k in range(len(lf_order.starts)):
        row, run = lf_order.starts[k], lf_order.tag_runs[k]
        stop = row + lf_order.lengths[k]
        while row < stop:
            rows = min(stop - row, tag.edges[run + 1] - row, tag.edges[before + 1] - image)
            head, head_before = tag.heads[run], tag.heads[before]
            slope = 1 if head > head_before else -1
            follows = head_before + slope == head
            if follows:
                votes[run] += slope * rows
                votes[before] += slope * rows
                following += rows
            broken[run] |= not (follows and slopes[run] == slopes[before] == slope)
            row, image = row + rows, image + rows
            run += row == tag.edges[run + 1]
            before += image == tag.edges[before + 1]
    return broken, votes, following
