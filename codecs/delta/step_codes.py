"""Differences modulo the range of the values, as small non-negative codes.

Values 0..top are taken as a circle, and a step goes the shorter way round: 0, -1, 1, -2, ... get
the codes 0, 1, 2, 3, ..., up to `top`. So a step never needs more bits than a value does. All is
modulo 2^64, with `top` read as unsigned.
"""

from collections.abc import Iterator

import numpy as np

from tagbench.kernels.compiler import inline, kernel, shift_right, widen
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream, recut


def top_of(values: Stream) -> int:
    return (values.high - values.low + 2**63) % 2**64 - 2**63


def codes(values: Stream, every: int = 0) -> Iterator[tuple[Int64s, Int64s]]:
    """The codes of CHUNK steps at a time, the first from `low`, and any `every`-th values."""
    previous, top = 0, top_of(values)
    for number, chunk in enumerate(recut(values.chunks(), CHUNK)):
        samples = chunk[-number * CHUNK % every :: every].copy() if every else chunk[:0]
        previous = _to_codes(chunk, values.low, top, previous)
        yield chunk, samples


@inline
def _below(a: int, b: int) -> int:
    """A mask of ones if a < b as unsigned numbers."""
    return -widen(np.uint64(a) < np.uint64(b))


@kernel
def _to_codes(chunk: Int64s, low: int, top: int, previous: int) -> int:
    for i in range(len(chunk)):
        value = chunk[i] - low
        step = value - previous + ((top + 1) & _below(value, previous))
        step -= (top + 1) & _below(shift_right(top, 1), step)
        chunk[i] = (step << 1) ^ (step >> 63)
        previous = value
    return previous


@inline
def after(previous: int, code: int, top: int) -> int:
    """The value that the step with this code leads to."""
    step = (shift_right(code, 1) ^ -(code & 1)) + ((top + 1) & -(code & 1))
    return previous + step - ((top + 1) & _below(top - previous, step))
