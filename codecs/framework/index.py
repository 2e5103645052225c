"""The index that an index-aware codec may read while it encodes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class Index:
    """The BWT and the suffix array, which an `IndexCodec` may read while it encodes.

    Parameters
    ----------
    bwt
        `bwt[i]` is T[sa[i] - 1], cyclically, for a text T. Symbols are small non-negative integers,
        in the order that sorted the suffixes.
    sa
        The starts of the suffixes of T in sorted order, counted from 0.
    """

    bwt: Ints
    sa: Ints


class BwtRuns(NamedTuple):
    """Each run of the BWT: its symbol, its length, and the SA at its first and its last row."""

    heads: Int64s
    lengths: Int64s
    first_sa: Int64s
    last_sa: Int64s


@dataclass(frozen=True)
class IndexStream:
    """The index of a text that need not fit in memory, as `IndexCodec.encode_stream` gets it.

    Parameters
    ----------
    runs
        The runs of the BWT, as int64 arrays `heads`, `lengths`, `first_sa` and `last_sa`.
    sa
        The suffix array.
    text_order
        The values t such that row i of the array being encoded is t[sa[i]]. It is None for the BWT
        and the LCP arrays.
    """

    runs: BwtRuns
    sa: Stream
    text_order: Stream | None = None

    def whole(self) -> Index:
        """The BWT and the suffix array in memory, read-only. They are made once."""
        return self._whole

    @cached_property
    def _whole(self) -> Index:
        sa = self.sa.whole()
        bwt = np.repeat(self.runs.heads.astype(sa.dtype), self.runs.lengths)
        bwt.flags.writeable = False
        return Index(bwt, sa)
