"""A set of short arrays, numbered in order of arrival. Kernels fill it, and Python makes room."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from tagbench.kernels.compiler import inline, kernel, shift_right, widen
from tagbench.kernels.integers import Int64s, Ints

FULL = -1
_SPREAD = 0x2545F4914F6CDD1D


class Pool(NamedTuple):
    content: Ints  # entry k is content[offsets[k] : offsets[k + 1]]
    offsets: Int64s
    marks: Int64s  # a hash of each entry, which is part of its identity
    slots: Int64s  # open addressing, at most half full
    size: Int64s  # one value: the number of entries


def new_pool(dtype: DTypeLike) -> Pool:
    offsets, marks, count = (np.zeros(size, np.int64) for size in (5, 4, 1))
    return Pool(np.empty(16, dtype), offsets, marks, np.full(8, -1), count)


def entries(pool: Pool) -> tuple[Ints, Int64s]:
    """The entries end to end, and their offsets."""
    offsets = pool.offsets[: pool.size[0] + 1]
    return pool.content[: offsets[-1]], offsets


def grown(pool: Pool) -> Pool:
    """The pool, with twice as much of what `intern` lacked."""
    if pool.size[0] < len(pool.marks):
        used, _ = entries(pool)
        content = np.empty(2 * len(pool.content), used.dtype)
        content[: len(used)] = used
        return pool._replace(content=content)
    slots = np.full(2 * len(pool.slots), -1)
    _place(pool.marks, slots)
    offsets, marks = (np.pad(part, (0, len(pool.marks))) for part in (pool.offsets, pool.marks))
    return Pool(pool.content, offsets, marks, slots, pool.size)


@inline
def intern(pool: Pool, piece: Ints, mark: int) -> int:
    """The number of `piece`, which is added if it is new; or FULL."""
    slot = _home(mark, pool.slots)
    while pool.slots[slot] >= 0:
        entry = widen(pool.slots[slot])
        if pool.marks[entry] == mark and holds(pool, entry, piece):
            return entry
        slot = (slot + 1) & (len(pool.slots) - 1)
    entry = widen(pool.size[0])
    room = pool.content[pool.offsets[entry] :]
    if entry == len(pool.marks) or len(room) < len(piece):
        return FULL
    for i in range(len(piece)):
        room[i] = piece[i]
    pool.offsets[entry + 1] = pool.offsets[entry] + len(piece)
    pool.marks[entry] = mark
    pool.slots[slot] = entry
    pool.size[0] += 1
    return entry


@inline
def holds(pool: Pool, entry: int, piece: Ints) -> bool:
    held = pool.content[pool.offsets[entry] : pool.offsets[entry + 1]]
    if len(held) != len(piece):
        return False
    differs = False
    for i in range(len(piece)):  # with no early exit, this loop is vectorised
        differs |= held[i] != piece[i]
    return not differs


@inline
def _home(mark: int, slots: Int64s) -> int:
    return shift_right((mark ^ shift_right(mark, 32)) * _SPREAD, 24) & (len(slots) - 1)


@kernel
def _place(marks: Int64s, slots: Int64s) -> None:
    for entry in range(len(marks)):
        slot = _home(marks[entry], slots)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = entry
