"""The arrays of one collection, from one sort of all its suffixes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tagbench.arrays import lcp, text
from tagbench.arrays.builder import ArrayBuilder, Passes
from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection
from tagbench.kernels.integers import Ints, chunks, position_type

_NUMBER_BYTES = 4


def index(collection: Collection, distinct: bool) -> dict[str, Ints]:
    """All that a `SortBuilder` keeps."""
    codes, ends = text.codes(collection.alphabet()), text.terminator_positions(collection.lengths)
    symbols = np.full(collection.n, text.DOLLAR, codes.dtype)
    for i, end in enumerate(ends.tolist()):
        letters = collection.document(i)
        symbols[end - len(letters) : end] = text.gather(codes, letters, codes.dtype)
    symbols[-1] = text.HASH
    sa = _sort_with_distinct_terminators(symbols, ends) if distinct else text.sort_suffixes(symbols)
    return {"text": symbols, "sa": sa}


class SortBuilder(ArrayBuilder):
    def sa(self) -> Passes:
        return partial(chunks, self.parts["sa"])

    def lcp(self) -> Passes:
        least_match = text.FIRST_LETTER if self.distinct else 0
        return partial(chunks, lcp.lcp(self.parts["text"], self.parts["sa"], least_match))

    def documents(self) -> Passes:
        return partial(self.gathered, self.collection.tag("da"), False)

    def bwt(self) -> Passes:
        return partial(chunks, self._bwt())

    def bwt_runs(self, check: Callable[[int], None]) -> BwtRuns:
        bwt, sa = self._bwt(), self.parts["sa"]
        changes = np.append(True, bwt[1:] != bwt[:-1])
        check(int(np.count_nonzero(changes)))
        firsts = np.flatnonzero(changes)
        lengths = np.diff(firsts, append=len(bwt))
        heads, first_sa = text.gather(bwt, firsts, np.int64), text.gather(sa, firsts, np.int64)
        firsts += lengths
        firsts -= 1
        return BwtRuns(heads, lengths, first_sa, text.gather(sa, firsts, np.int64))

    def tag(self, name: str) -> Passes:
        return partial(self.gathered, self.collection.tag(name), self.shifted)

    def _bwt(self) -> Ints:
        symbols, sa = self.parts["text"], self.parts["sa"]
        if not self.distinct:
            return text.gather(np.roll(symbols, 1), sa, symbols.dtype)
        bwt = text.gather(np.roll(symbols, 1), sa, sa.dtype)
        rows = np.flatnonzero(bwt < text.FIRST_LETTER)
        bwt += self.collection.d - text.FIRST_LETTER
        ends = text.terminator_positions(self.collection.lengths)
        bwt[rows] = np.searchsorted(ends, (sa[rows] - 1) % len(bwt))
        return bwt


def _sort_with_distinct_terminators(symbols: Ints, ends: Ints) -> Ints:
    """The suffix array when the terminator at ends[k] is the k-th smallest symbol.

    Each `$` is followed by its document's number, which settles every comparison that reaches
    it. The suffixes that start inside a number are then dropped.
    """
    after = np.repeat(ends + 1, _NUMBER_BYTES)
    numbered = np.insert(symbols, after, np.arange(len(ends), dtype=">u4").view(np.uint8))
    numbered[-1 - _NUMBER_BYTES] = text.DOLLAR
    order = text.sort_suffixes(numbered)
    del numbered
    original = np.insert(np.arange(len(symbols), dtype=order.dtype), after, -1)
    for piece in text.slices(len(order)):
        order[piece] = original.take(order[piece])
    del original
    return order[order >= 0].astype(position_type(len(symbols)), copy=False)
