"""Checking a user's array, and walking it without copying all of it.

values = checked(values)          # int32 or int64, native, contiguous, read-only
for chunk in chunks(values): ...  # small int64 copies, so a kernel needs one specialisation
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tagbench.codecs._base import CodecError, Ints

Int64s = NDArray[np.int64]
CHUNK = 1 << 16
WIDE_FROM = 2**31 - 1  # texts this long get 64-bit positions


def checked(values: Any, what: str = "values") -> Ints:
    """`values` in one of the two forms that kernels are compiled for, copied only if need be."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise CodecError(f"{what} must be a 1-D array, not {array.ndim}-D: flatten it with ravel()")
    if array.dtype.kind not in "iu" and (array.size or isinstance(values, np.ndarray)):
        raise CodecError(f"{what} must be integers, not {array.dtype}: convert them with astype()")
    if array.dtype.kind == "u" and array.itemsize == 8 and bounds(array)[1] >= 2**63:
        raise CodecError(f"{what} must fit int64, and {array.max()} does not")
    narrow = np.can_cast(array.dtype, np.int32)
    view = np.require(array, np.int32 if narrow else np.int64, ["C", "A"]).view()
    view.flags.writeable = False
    return view


def bounds(values: Ints) -> tuple[int, int]:
    """The least and the greatest value; (0, 0) if there is none."""
    return (int(values.min()), int(values.max())) if len(values) else (0, 0)


def position_type(n: int) -> type[np.int32] | type[np.int64]:
    return np.int64 if n >= WIDE_FROM else np.int32


def chunks(values: Ints) -> Iterator[Int64s]:
    """Consecutive writable int64 copies of at most CHUNK values."""
    for start in range(0, len(values), CHUNK):
        yield values[start : start + CHUNK].astype(np.int64)


def zigzag(values: Int64s) -> Int64s:
    """0, -1, 1, -2, ... become 0, 1, 2, 3, ..., modulo 2^64."""
    return (values << 1) ^ (values >> 63)


def unzigzag(codes: Int64s) -> Int64s:
    return ((codes >> 1) & (2**63 - 1)) ^ -(codes & 1)
