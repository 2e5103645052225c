"""Checking a user's array: it becomes int32 or int64, native, contiguous and read-only."""

from typing import Any

import numpy as np

from tagbench.codecs.framework.errors import CodecError
from tagbench.kernels.integers import Ints, bounds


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
    array = np.ascontiguousarray(array, np.int32 if narrow else np.int64)
    view = array.view() if array.flags.aligned else array.copy()
    view.flags.writeable = False
    return view
