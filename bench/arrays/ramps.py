"""Values that rise, fall or stay level between a few starts, as tags do in text order."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tagbench.datasets import Collection
from tagbench.kernels import integers
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import recut


class Piece(NamedTuple):
    """From starts[0] up to and with `end`, position p has values[k] + slope * (p - starts[k])."""

    starts: Int64s
    values: Int64s
    slope: int
    end: int


def of_tag(collection: Collection, name: str, shifted: bool) -> Iterator[Piece]:
    """A piece for each document. If `shifted`, a position has the tag of the one before it."""

    def last_value(i: int) -> int:
        starts, values, slope = collection.ramps(name, i)
        return int(values[-1] + slope * (collection.lengths[i] - starts[-1]))

    first, before = 0, last_value(collection.d - 1) if shifted else 0
    for i, length in enumerate(collection.lengths.tolist()):
        starts, values, slope = collection.ramps(name, i)
        if shifted:
            inside = starts < length
            starts, values = np.append(0, starts[inside] + 1), np.append(before, values[inside])
            before = last_value(i)
        yield Piece(starts + first, np.array(values, np.int64), slope, first + length)
        first += length + 1


def expand(pieces: Iterable[Piece]) -> Iterator[Int64s]:
    """Every value of consecutive pieces that start at position 0."""
    return recut(_expand(pieces), integers.CHUNK)


def _expand(pieces: Iterable[Piece]) -> Iterator[Int64s]:
    for starts, values, slope, end in pieces:
        first = int(starts[0])
        while first <= end:
            # Ending where a chunk does spares `recut` a copy.
            out = np.empty(min(end + 1 - first, integers.CHUNK - first % integers.CHUNK), np.int64)
            ramp = int(np.searchsorted(starts, first, "right")) - 1
            _fill(starts[ramp:], values[ramp:], slope, first, out)
            first += len(out)
            yield out


@kernel
def _fill(starts: Int64s, values: Int64s, slope: int, first: int, out: Int64s) -> None:
    done = ramp = 0
    while done < len(out):
        room = out[done : starts[ramp + 1] - first if ramp + 1 < len(starts) else len(out)]
        value = values[ramp] + slope * (first + done - starts[ramp])
        for i in range(len(room)):
            room[i] = value + slope * i
        done, ramp = done + len(room), ramp + 1
