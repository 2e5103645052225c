"""Checking the Index that an index-aware codec is given, and finding the runs of its BWT."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.framework.base import CodecError, Index
from tagbench.codecs.framework.values import checked
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s, Ints, bounds, position_type


class Runs(NamedTuple):
    heads: Int64s
    lengths: Int64s


def checked_index(index: Index | None, n: int, codec: str) -> tuple[Index, Runs]:
    """The index of n rows in the form that kernels take, and its runs, or CodecError."""
    if not isinstance(index, Index):
        raise CodecError(f"{codec} reads the BWT and SA: call encode(values, Index(bwt, sa))")
    bwt, sa = checked(index.bwt, "the BWT"), checked(index.sa, "the SA")
    if len(bwt) != n or len(sa) != n:
        raise CodecError(
            f"{codec}: the array has {n:,} rows, the BWT {len(bwt):,} and the SA {len(sa):,}; "
            "give the index that the array belongs to"
        )
    if n == 0:
        return Index(bwt, sa), Runs(np.empty(0, np.int64), np.empty(0, np.int64))
    if bounds(sa) != (0, n - 1):
        raise CodecError(f"{codec}: the SA must hold each of 0..{n - 1} once; count from 0")
    sa = checked(sa.astype(position_type(n), copy=False))
    starts = np.append(0, np.flatnonzero(bwt[1:] != bwt[:-1]) + 1)
    runs = Runs(bwt[starts].astype(np.int64), np.diff(starts, append=n))
    terminated = runs.lengths[runs.heads == bwt[np.argmin(sa)]].sum() == 1
    by_head = np.argsort(runs.heads, kind="stable")
    if not (terminated and _steps_back(sa, starts, runs.lengths, by_head)):
        raise CodecError(
            f"{codec}: the BWT and SA are not those of one text; end the text with a symbol "
            "that occurs once, sort its suffixes, and take bwt[i] = text[sa[i] - 1]"
        )
    return Index(bwt, sa), runs


@kernel
def _steps_back(sa: Ints, starts: Int64s, lengths: Int64s, by_head: Int64s) -> bool:
    """Whether LF takes every row to that of the text position before, cyclically."""
    target = 0
    for run in by_head:
        for row in range(starts[run], starts[run] + lengths[run]):
            if sa[target] != (sa[row] if sa[row] else len(sa)) - 1:
                return False
            target += 1
    return True
