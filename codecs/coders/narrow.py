"""Values as the narrowest unsigned little-endian type, which is what byte compressors want.

raw, base = narrowed(values)     # store base and raw.itemsize as the fields "base" and "width"
values = widened(np.frombuffer(data, stored_type(frame)), base)
"""

from typing import Any

import numpy as np

from tagbench.codecs.framework.frame import Frame, require
from tagbench.kernels.integers import Int64s, Ints, bounds


def narrowed(values: Ints) -> tuple[Ints, int]:
    """The values less a base, which is 0 unless their minimum gives a narrower type."""
    low, high = bounds(values)
    kind = np.min_scalar_type(high - low).newbyteorder("<")
    base = 0 if low >= 0 and high <= np.iinfo(kind).max else low
    if base == 0 and values.dtype == f"<i{kind.itemsize}":
        return values.view(kind), 0
    return np.subtract(values, base, out=np.empty(len(values), kind), casting="unsafe"), base


def stored_type(frame: Frame) -> np.dtype[Any]:
    require(frame.fields["width"] in (1, 2, 4, 8), "the integer type is impossible")
    return np.dtype(f"<u{frame.fields['width']}")


def widened(raw: Ints, base: int) -> Int64s:
    values = raw.astype(np.int64)
    if base:
        values += base
    return values
