"""An integer array that need not fit in memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tagbench.kernels.integers import Int64s, Ints, bounds, chunks


@dataclass(frozen=True)
class Stream:
    """n values, of which the least is `low` and the greatest `high` (both 0 if there is none).

    Each call of `chunks()` makes one pass, in int64 arrays of any size but 0. They are the
    caller's own, to keep or to change.
    """

    n: int
    low: int
    high: int
    chunks: Callable[[], Iterator[Int64s]]
    _array: Ints | None = field(default=None, repr=False)

    @classmethod
    def of(cls, values: Ints) -> "Stream":
        return cls(len(values), *bounds(values), partial(chunks, values), values)

    def whole(self) -> Ints:
        """All values at once, read-only: the array behind the stream, or else int32 if they fit."""
        if self._array is not None:
            return self._array
        narrow = self.low >= -(2**31) and self.high < 2**31
        values = joined(self.chunks(), np.empty(self.n, np.int32 if narrow else np.int64))
        values.flags.writeable = False
        return values


def joined(pieces: Iterable[Ints], out: Ints) -> Ints:
    """`out`, filled with the pieces."""
    done = 0
    for piece in pieces:
        out[done : done + len(piece)] = piece
        done += len(piece)
    if done != len(out):
        raise ValueError(f"a stream of {len(out):,} values ended after {done:,}")
    return out


def recut(pieces: Iterable[Int64s], size: int) -> Iterator[Int64s]:
    """The same values in chunks of `size`, and a shorter last one."""
    held: list[Int64s] = []
    room = size
    for piece in pieces:
        while len(piece) >= room:
            yield np.concatenate([*held, piece[:room]]) if held else piece[:room]
            piece, held, room = piece[room:], [], size
        if len(piece):
            held.append(piece)
            room -= len(piece)
    if held:
        yield np.concatenate(held)
