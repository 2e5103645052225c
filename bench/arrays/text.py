"""The text T of a collection, its suffix array, and the move from text order to BWT order."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike
from pydivsufsort import divsufsort

from tagbench.datasets import Collection
from tagbench.kernels.compiler import kernel, prefetch
from tagbench.kernels.integers import Ints, position_type

HASH, DOLLAR, FIRST_LETTER = 0, 1, 2
AHEAD = 32  # rows between asking for a cache line and using it
_NUMBER_BYTES = 4


def slices(length: int) -> Iterator[slice]:
    """NumPy widens indices to 64 bits; a piece at a time, that copy stays in the cache."""
    step = 1 << 16
    return (slice(start, start + step) for start in range(0, length, step))


def gather(values: Ints, positions: Ints, dtype: DTypeLike) -> Ints:
    """values[positions], as `dtype`."""
    out: Ints = np.empty(len(positions), dtype)
    _gather(np.ascontiguousarray(values, values.dtype.newbyteorder("=")), positions, out)
    return out


@kernel
def _gather(values: Ints, positions: Ints, out: Ints) -> None:
    n = len(positions)
    for i in range(n):
        prefetch(values, positions[min(i + AHEAD, n - 1)])
        out[i] = values[positions[i]]


def terminator_positions(collection: Collection) -> Ints:
    return np.cumsum(collection.lengths + 1) - 1


def spell(collection: Collection, alphabet: Ints) -> Ints:
    """T with `#` as 0, `$` as 1 and the letters numbered from 2."""
    codes = np.zeros(256, np.min_scalar_type(len(alphabet) + 1))
    codes[alphabet] = np.arange(len(alphabet)) + FIRST_LETTER
    is_letter = np.ones(collection.n, bool)
    is_letter[terminator_positions(collection)] = False
    text = np.full(collection.n, DOLLAR, codes.dtype)
    text[is_letter] = gather(codes, collection.letters, codes.dtype)
    text[-1] = HASH
    return text


def sort_suffixes(text: Ints) -> Ints:
    dtype = position_type(len(text))
    if len(text) < 2:
        return np.zeros(len(text), dtype)
    return np.asarray(divsufsort(text, force64=dtype is np.int64), dtype)


def sort_with_distinct_terminators(text: Ints, ends: Ints) -> Ints:
    """The suffix array when the terminator at ends[k] is the k-th smallest symbol.

    Each `$` is followed by its document's number, which settles every comparison that reaches
    it. The suffixes that start inside a number are then dropped.
    """
    after = np.repeat(ends + 1, _NUMBER_BYTES)
    numbered = np.insert(text, after, np.arange(len(ends), dtype=">u4").view(np.uint8))
    numbered[-1 - _NUMBER_BYTES] = DOLLAR
    order = sort_suffixes(numbered)
    del numbered
    original = np.insert(np.arange(len(text), dtype=order.dtype), after, -1)
    for piece in slices(len(order)):
        order[piece] = original.take(order[piece])
    del original
    return order[order >= 0].astype(position_type(len(text)), copy=False)
