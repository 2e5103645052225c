"""Reference measures of an array, against which a codec's size can be judged."""

import hashlib
import math

import numpy as np
from pydivsufsort import kasai, longest_previous_factor

from tagbench.arrays.text import slices, sort_suffixes
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Ints


def checksum(values: Ints) -> str:
    """SHA-256 of the values as little-endian int64."""
    digest = hashlib.sha256()
    for piece in slices(len(values)):
        digest.update(values[piece].astype("<i8").data)
    return digest.hexdigest()


def runs(values: Ints) -> int:
    before, after = values[:-1], values[1:]
    changes = sum(np.count_nonzero(before[p] != after[p]) for p in slices(len(after)))
    return int(changes) + (len(values) > 0)


def entropy(values: Ints) -> float:
    """Zero-order entropy, in bits a symbol."""
    return _entropy_of_sorted(np.sort(values))


def delta_entropy(values: Ints) -> float:
    """Zero-order entropy of the differences, the first of which is taken from 0."""
    spread = int(values.max(initial=0)) - int(values.min(initial=0))
    steps: Ints = values.astype(np.int32 if spread < 2**31 else np.int64)
    np.subtract(values[1:], values[:-1], out=steps[1:], dtype=steps.dtype)
    steps.sort()
    return _entropy_of_sorted(steps)


def repetitiveness(values: Ints) -> tuple[int, float]:
    """z, the phrases of the greedy LZ77 parse with overlaps, and delta, the maximum over k of
    the number of distinct substrings of length k, divided by k."""
    n = len(values)
    if n < 2:
        return n, float(n)
    distinct, ranks = np.unique(values, return_inverse=True)
    text = ranks.astype(np.min_scalar_type(len(distinct)))
    del ranks
    sa = sort_suffixes(text)
    lcp = kasai(text, sa)
    # A suffix of at least k symbols starts a new substring unless it shares k with its neighbour.
    sharing = np.cumsum(np.bincount(lcp, minlength=int(lcp.max()) + 2)[::-1])[::-1][1:]
    k = np.arange(1, len(sharing) + 1)
    z = _count_phrases(longest_previous_factor(text, sa, lcp))
    return z, float(((n - k + 1 - sharing) / k).max())


@kernel
def _count_phrases(longest_previous: Ints) -> int:
    phrases = position = 0
    while position < len(longest_previous):
        position += max(longest_previous[position], 1)
        phrases += 1
    return phrases


@kernel
def _entropy_of_sorted(values: Ints) -> float:
    n = len(values)
    if n == 0 or values[0] == values[-1]:
        return 0.0
    saved = 0.0
    start = 0
    for stop in range(1, n + 1):
        if stop == n or values[stop] != values[start]:
            if stop - start > 1:
                saved += (stop - start) * math.log2(stop - start)
            start = stop
    return math.log2(n) - saved / n
