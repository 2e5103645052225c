"""From each interval's candidates, in any order and with repeats, to its answer."""

import numpy as np

from tagbench.kernels.compiler import inline, kernel, trailing_zeros
from tagbench.kernels.integers import Int64s

_FEW = 16  # up to this many values, insertion is the fastest sort
_MARK_WORDS = 1 << 10


@kernel
def keep_distinct(values: Int64s, offsets: Int64s) -> None:
    """Turns the groups that `offsets` delimit into sorted sets, in place and end to end."""
    marks = np.zeros(_MARK_WORDS, np.int64)
    start = size = 0
    for k in range(1, len(offsets)):
        group = values[start : offsets[k]]
        start = offsets[k]
        if len(group) <= _FEW:
            _sort_few(group)
        else:
            low = group.min()
            words = (group.max() >> 6) - (low >> 6) + 1
            if words <= min(_MARK_WORDS, 8 * len(group)):
                group = group[: _sort_by_marks(group, low & -64, marks[:words])]
            else:
                group.sort()
        for i in range(len(group)):
            if i == 0 or group[i] != values[size - 1]:
                values[size] = group[i]
                size += 1
        offsets[k] = size


@inline
def _sort_few(group: Int64s) -> None:
    for i in range(1, len(group)):
        value = group[i]
        while i and group[i - 1] > value:
            group[i] = group[i - 1]
            i -= 1
        group[i] = value


@inline
def _sort_by_marks(group: Int64s, base: int, marks: Int64s) -> int:
    """Sorts through one bit a value, drops repeats, and leaves `marks` clear again."""
    for value in group:
        marks[np.uint64((value - base) >> 6)] |= 1 << (value & 63)
    size = 0
    for at in range(len(marks)):
        word, marks[at] = marks[at], 0
        while word:
            group[size] = base + 64 * at + trailing_zeros(word)
            word &= word - 1
            size += 1
    return size
