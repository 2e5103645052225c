"""Ranges of integers, and lists that hold an array for each document in little memory.

*Spans* are half-open ranges, as an int64 array of rows (start, stop). They say which letters of a
pool spell a document, and which columns of an alignment its letters take.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import zstandard
from numpy.typing import NDArray

from tagbench.kernels.integers import Int64s, Ints


class Rows(Protocol):
    """An array for each document, which may be made only when it is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, i: int, /) -> Ints: ...


@dataclass(frozen=True, eq=False)
class SelectedRows:
    """Some rows, in any order and any number of times."""

    rows: Rows
    places: Int64s

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, i: int) -> Ints:
        return self.rows[int(self.places[i])]


class CompressedRows:
    """A list of integer arrays, compressed. They come back flat, as int64."""

    def __init__(self, rows: Iterable[Ints] = ()) -> None:
        self._rows: list[bytes] = []
        for row in rows:
            self.append(row)

    def append(self, row: Ints) -> None:
        if row.size <= 8:
            self._rows.append(b"\0" + row.astype("<i8").tobytes())
        else:  # differences, with their lowest bytes first, then their second bytes, and so on
            steps = row.ravel().astype("<i8")
            steps[1:] -= row.ravel()[:-1]
            packed = zstandard.compress(steps.view(np.uint8).reshape(-1, 8).T.tobytes(), 1)
            self._rows.append(bytes(memoryview(packed)))  # copied, to free zstd's spare capacity

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, i: int) -> Int64s:
        row = self._rows[i]
        if not row.startswith(zstandard.FRAME_HEADER):
            return np.frombuffer(row[1:], "<i8").astype(np.int64)
        planes = np.frombuffer(zstandard.decompress(row), np.uint8).reshape(8, -1)
        return np.cumsum(np.ascontiguousarray(planes.T).view("<i8"), dtype=np.int64)


def spans_at(rows: Rows, i: int) -> Int64s:
    return np.asarray(rows[i], np.int64).reshape(-1, 2)


def spans_of(mask: NDArray[np.bool_]) -> Int64s:
    """Where `mask` is set."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def sizes_of(spans: Int64s) -> Int64s:
    return spans[:, 1] - spans[:, 0]


def merged(spans: Int64s) -> Int64s:
    """The same integers in the same order, with no span empty or continued by the next."""
    edges = spans.compress(spans[:, 0] < spans[:, 1], axis=0).ravel()
    is_needed = np.ones(len(edges), bool)
    is_needed[1:-1:2] = is_needed[2::2] = edges[1:-1:2] != edges[2::2]
    return edges[is_needed].reshape(-1, 2)


def restrict(spans: Int64s, kept: Int64s) -> tuple[Int64s, Int64s]:
    """Of the integers of `spans`, end to end, those whose ranks lie in the ascending spans `kept`.

    Also gives the span that each part comes from. No span of either list may be empty.
    """
    ends = np.cumsum(sizes_of(spans))
    firsts = np.searchsorted(ends, kept[:, 0], "right")
    counts = np.searchsorted(ends, kept[:, 1]) + 1 - firsts
    sources = np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    whole = spans.take(sources, axis=0)
    parts = np.repeat(kept, counts, axis=0) + (whole[:, 1] - ends[sources])[:, None]
    return np.clip(parts, whole[:, :1], whole[:, 1:]), sources
