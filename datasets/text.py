"""Documents as spans of one pool of letters, so that what repeats is held once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets import pool_kernels
from tagbench.datasets.pool_kernels import Letters
from tagbench.datasets.spans import CompressedRows, Rows, SelectedRows, merged, sizes_of, spans_at
from tagbench.kernels.integers import CHUNK, Int64s, Ints

_SMALL_POOL = 1 << 18  # until the pool has so many letters, matching saves nothing worth its time


@dataclass(frozen=True, eq=False)
class Text:
    """The letters of all documents. Each is the concatenation of its `spans` of `pool`."""

    pool: Letters
    spans: Rows
    lengths: Int64s
    has_canonical_spans: bool = False  # the input fixes pool and spans, so a digest hashes them
    is_reversed: NDArray[np.bool_] | None = None  # the documents that are reverse complements
    complements: Letters | None = None

    @classmethod
    def from_letters(cls, letters: Letters, lengths: Int64s) -> Self:
        """Documents that stand end to end in `letters`."""
        ends = np.cumsum(lengths, dtype=np.int64)
        return cls(np.ascontiguousarray(letters), np.stack([ends - lengths, ends], 1), lengths)

    def document(self, i: int) -> Letters:
        letters = _copy_spans(self.pool, spans_at(self.spans, i))
        if self.is_reversed is not None and self.complements is not None and self.is_reversed[i]:
            return pool_kernels.reverse_complement(letters, self.complements)
        return letters

    def letters(self) -> Letters:
        """All documents, end to end."""
        letters = np.empty(np.sum(self.lengths), np.uint8)
        for i, end in enumerate(np.cumsum(self.lengths).tolist()):
            letters[end - self.lengths[i] : end] = self.document(i)
        return letters

    @cached_property
    def alphabet(self) -> bytes:
        """The bytes that occur, ascending."""
        is_reversed = (
            np.zeros(len(self.lengths), bool) if self.is_reversed is None else self.is_reversed
        )
        letters = self._letters_in(np.flatnonzero(~is_reversed))
        if self.complements is not None:
            letters = np.union1d(
                letters, self.complements[self._letters_in(np.flatnonzero(is_reversed))]
            )
        return bytes(letters.tolist())

    def select(self, documents: Int64s) -> Self:
        return replace(
            self,
            spans=SelectedRows(self.spans, documents),
            lengths=self.lengths[documents],
            is_reversed=None if self.is_reversed is None else self.is_reversed[documents],
        )

    def reverse_complement(self, which: NDArray[np.bool_], complements: bytes) -> Self:
        """With the reverse complements of some documents in their places."""
        is_reversed = which if self.is_reversed is None else which ^ self.is_reversed
        return replace(
            self, is_reversed=is_reversed, complements=np.array(list(complements), np.uint8)
        )

    def translate(self, table: bytes) -> Self:
        """`table` must commute with taking complements."""
        return replace(self, pool=np.frombuffer(bytearray(self.pool).translate(table), np.uint8))

    def _letters_in(self, documents: Ints) -> Ints:
        covered = np.zeros(len(self.pool), bool)
        for i in documents.tolist():
            spans = spans_at(self.spans, i)
            if len(spans) == 1:
                covered[spans[0, 0] : spans[0, 1]] = True
            else:
                pool_kernels.mark_spans(spans, covered)
        counts = np.zeros(256, np.int64)
        for start in range(0, len(covered), CHUNK):
            piece = slice(start, start + CHUNK)
            counts += np.bincount(self.pool[piece][covered[piece]], minlength=256)
        return np.flatnonzero(counts)


class TextBuilder:
    """Takes documents one at a time. Only what matches nothing in the pool is added to it."""

    def __init__(self, documents: Iterable[bytes | Letters] = ()) -> None:
        self._pool = bytearray()
        self._spans = CompressedRows()
        self._lengths: list[int] = []
        self._current: list[Int64s] = []
        self._anchors = np.zeros(0, np.int64)
        self._anchored = 0  # letters of the pool whose anchors are in the table
        for document in documents:
            self.add(document)

    def add(self, document: bytes | bytearray | Letters) -> None:
        self.write(document)
        self.end_document()

    def write(self, piece: bytes | bytearray | Letters) -> None:
        """More letters of the current document. No match crosses from piece to piece."""
        letters = np.frombuffer(bytearray(piece), np.uint8)  # kernels get one type
        end = len(self._pool)
        if end < _SMALL_POOL or len(letters) < 8 * pool_kernels.WINDOW:
            spans, new = np.array([[end, end + len(letters)]]), letters
        else:
            starts, sources, sizes = self._matches(letters).T
            edges = np.empty(2 * len(starts) + 2, np.int64)  # of the letters between the matches
            edges[0], edges[-1] = 0, len(letters)
            edges[1:-1:2], edges[2::2] = starts, starts + sizes
            between = edges.reshape(-1, 2)
            new, gaps = _copy_spans(letters, between), sizes_of(between)
            spans = np.empty((2 * len(starts) + 1, 2), np.int64)
            spans[0::2, 1] = end + gaps.cumsum()
            spans[0::2, 0] = spans[0::2, 1] - gaps
            spans[1::2, 0], spans[1::2, 1] = sources, sources + sizes
        self._pool += new.data
        self._current.append(spans)

    def end_document(self) -> None:
        parts, self._current = self._current or [np.zeros((0, 2), np.int64)], []
        spans = parts[0] if len(parts) == len(parts[0]) == 1 else merged(np.concatenate(parts))
        self._spans.append(spans)
        self._lengths.append(int(sizes_of(spans).sum()))

    def text(self) -> Text:
        """The documents. Nothing can be added after this."""
        pool = np.frombuffer(self._pool, np.uint8)
        return Text(pool, self._spans, np.array(self._lengths, np.int64))

    def _matches(self, letters: Letters) -> Int64s:
        pool = np.frombuffer(self._pool, np.uint8)
        if (wanted := 2 * len(pool) // pool_kernels.ANCHOR_SPACING) > len(self._anchors):
            self._anchors, self._anchored = np.zeros(1 << wanted.bit_length(), np.int64), 0
        pool_kernels.add_anchors(pool, self._anchored, self._anchors)
        self._anchored = len(pool)
        return pool_kernels.find_matches(letters, pool, self._anchors)


def _copy_spans(pool: Letters, spans: Int64s) -> Letters:
    if len(spans) == 1:
        return pool[spans[0, 0] : spans[0, 1]].copy()
    letters = np.empty(sizes_of(spans).sum(), np.uint8)
    pool_kernels.copy_spans(pool, spans, letters)
    return letters
