"""Values as the narrowest unsigned little-endian type, which is what byte compressors want.

kind, base = narrowest(stream)   # store base and kind.itemsize as the fields "base" and "width"
raw = narrowed(chunk, kind, base)
chunk = widened(np.frombuffer(data, stored_type(frame)), base)
"""

from typing import Any

import numpy as np

from tagbench.codecs.framework.frame import Frame, require
from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.streams import Stream


def narrowest(values: Stream) -> tuple[np.dtype[Any], int]:
    """A type for the values less a base, which is 0 unless their minimum gives a narrower type."""
    kind, base = _fitting(*values.limits)
    # The exact bounds may cost a pass, and are not needed once the next narrower type is ruled out.
    if base == 0 and (kind.itemsize == 1 or values.spreads_over(16**kind.itemsize - 1)):
        return kind, 0
    return _fitting(values.low, values.high)


def _fitting(low: int, high: int) -> tuple[np.dtype[Any], int]:
    kind = np.min_scalar_type(high - low).newbyteorder("<")
    return kind, 0 if low >= 0 and high <= np.iinfo(kind).max else low


def narrowed(chunk: Int64s, kind: np.dtype[Any], base: int) -> Ints:
    """It uses up `chunk`."""
    if base:
        chunk -= base
    return chunk.view(np.uint64).astype(kind, copy=False)


def stored_type(frame: Frame) -> np.dtype[Any]:
    require(frame.fields["width"] in (1, 2, 4, 8), "the integer type is impossible")
    return np.dtype(f"<u{frame.fields['width']}")


def widened(raw: Ints, base: int) -> Int64s:
    values = raw.astype(np.int64)
    if base:
        values += base
    return values
