"""The symbols of a text, the sorting of its suffixes, and the move to BWT order."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from pydivsufsort import divsufsort

from tagbench.kernels import integers
from tagbench.kernels.compiler import kernel, prefetch
from tagbench.kernels.integers import Int64s, Ints, position_type

HASH, DOLLAR, FIRST_LETTER = 0, 1, 2
_FEW = 1 << 20  # values, which the cache holds
AHEAD = 32  # rows between asking for a cache line and using it


def slices(length: int) -> Iterator[slice]:
    """Cut a length into slices that are small enough for their temporaries to stay in cache."""
    step = 1 << 16
    return (slice(start, start + step) for start in range(0, length, step))


def chunk_sizes(n: int) -> Iterator[int]:
    """The sizes in which `integers.chunks` cuts n values."""
    return (min(integers.CHUNK, n - start) for start in range(0, n, integers.CHUNK))


def gather(values: NDArray[Any], positions: Ints, dtype: DTypeLike) -> NDArray[Any]:
    """values[positions], as `dtype`."""
    if max(len(values), len(positions)) < _FEW:  # spares a small text a compilation for each type
        return values.take(positions).astype(dtype, copy=False)
    out = np.empty(len(positions), dtype)
    _gather(values, positions, out)
    return out


@kernel
def _gather(values: Ints, positions: Ints, out: Ints) -> None:
    n = len(positions)
    for i in range(n):
        prefetch(values, positions[min(i + AHEAD, n - 1)])
        out[i] = values[positions[i]]


def terminator_positions(lengths: Int64s) -> Int64s:
    return np.cumsum(lengths + 1) - 1


def codes(alphabet: Ints) -> Ints:
    """The symbol of each byte: `#` is 0, `$` is 1, and the letters are numbered from 2."""
    table: Ints = np.zeros(256, np.min_scalar_type(len(alphabet) + 1))
    table[alphabet] = np.arange(len(alphabet)) + FIRST_LETTER
    return table


def sort_suffixes(text: Ints) -> Ints:
    """The suffix array of non-negative integers, which are sorted in as few bytes as they need."""
    dtype = position_type(len(text))
    if len(text) < 2:
        return np.zeros(len(text), dtype)
    width = max((int(text.max()).bit_length() + 7) // 8, 1)
    if width == 1:
        return _sort_bytes(text.astype(np.uint8, copy=False))
    octets = np.empty((len(text), width), np.uint8)
    for piece in slices(len(text)):
        for place in range(width):
            octets[piece, place] = text[piece] >> 8 * (width - 1 - place)
    order = _sort_bytes(octets.ravel())
    del octets
    _keep_multiples(order, width)
    return order[: len(text)].astype(dtype)


def _sort_bytes(text: Ints) -> Ints:
    dtype = position_type(len(text))
    return np.asarray(divsufsort(text, force64=dtype is np.int64), dtype)


@kernel
def _keep_multiples(order: Ints, width: int) -> None:
    kept = 0
    for position in order:
        order[kept] = position // width
        kept += position % width == 0
