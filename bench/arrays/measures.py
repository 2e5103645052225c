"""Reference measures of an array, against which a codec's size can be judged."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue
from threading import Thread
from typing import Any

import numpy as np
from pydivsufsort import kasai, longest_previous_factor

from tagbench.arrays.histogram import Histogram
from tagbench.arrays.text import slices, sort_suffixes
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import CHUNK, Int64s, Ints

_CHUNKS_AHEAD = 16  # that may wait for the checksum


def checksum(values: Ints) -> str:
    """SHA-256 of the values as little-endian int64."""
    digest = hashlib.sha256()
    for piece in slices(len(values)):
        digest.update(values[piece].astype("<i8").data)
    return digest.hexdigest()


def describe(pieces: Iterable[Ints], permutation: bool = False) -> dict[str, Any]:
    """The checksum, runs, bounds and entropies of an array, from one pass over it.

    The entropies are exact, of order zero and in bits a symbol: of the values, and of their
    differences, the first of which is taken from 0. Memory follows the number of distinct values
    and differences. The values of a `permutation`, such as `sa`, are all distinct, and are not
    counted. A piece must not be changed once it has been given.
    """
    digest, values, steps = hashlib.sha256(), Histogram(), Histogram()
    n = changes = previous = 0
    low, high = math.inf, -math.inf
    scratch = np.empty(CHUNK, np.int64)
    with _in_background(digest.update) as add_to_digest:
        for piece in (p[part] for p in pieces for part in slices(len(p))):
            chunk, differences = np.require(piece, np.int64, ["C", "W"]), scratch[: len(piece)]
            add_to_digest(chunk.astype("<i8", copy=False).data)
            changed, least, greatest, down, up = _differences(chunk, previous, differences)
            changes += changed + (n == 0 and chunk[0] == 0)
            n, previous = n + len(chunk), chunk[-1]
            low, high = min(low, least), max(high, greatest)
            in_runs = 16 * changed < len(chunk)
            steps.add(differences, down, up, in_runs)
            if not permutation:
                values.add(chunk, least, greatest, in_runs)
    return {
        "array_sha256": digest.hexdigest(),
        "runs": int(changes),
        "entropy": math.log2(n) if permutation and n else values.entropy(),
        "delta_entropy": steps.entropy(),
        "low": int(low) if n else 0,
        "high": int(high) if n else 0,
    }


@contextmanager
def _in_background(consume: Callable[[memoryview], None]) -> Iterator[Callable[[memoryview], None]]:
    """Gives a function that has a second thread call `consume`, in order.

    SHA-256 takes about as long as making and counting the values together, and cannot be split.
    So that thread does as little else as it can, which rules out a future for each chunk.
    """
    waiting: SimpleQueue[memoryview | None] = SimpleQueue()
    free_places: SimpleQueue[None] = SimpleQueue()
    for _ in range(_CHUNKS_AHEAD):
        free_places.put(None)

    def work() -> None:
        for data in iter(waiting.get, None):
            consume(data)
            free_places.put(None)

    def hand_over(data: memoryview) -> None:
        free_places.get()
        waiting.put(data)

    thread = Thread(target=work, daemon=True)
    thread.start()
    try:
        yield hand_over
    finally:
        waiting.put(None)
        thread.join()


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
def _differences(values: Int64s, previous: int, out: Int64s) -> tuple[int, int, int, int, int]:
    """Gives how many of them are not 0, the bounds of the values, and their own bounds."""
    low = high = values[0]
    out[0] = least = greatest = values[0] - previous
    changes = int(least != 0)
    after, rest = values[1:], out[1:]
    for i in range(len(after)):
        rest[i] = step = after[i] - values[i]
        changes += step != 0
        low, high = min(low, after[i]), max(high, after[i])
        least, greatest = min(least, step), max(greatest, step)
    return changes, low, high, least, greatest
