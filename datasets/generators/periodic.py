"""Moves r and d apart in a periodic text: mutations raise r, and joining copies lowers d."""

from dataclasses import dataclass, replace

import numpy as np

from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.induced_graph import induced_graph
from tagbench.datasets.pool_kernels import Letters
from tagbench.datasets.randomness import RandomStream
from tagbench.datasets.spans import CompressedRows, Rows, merged
from tagbench.datasets.text import Text
from tagbench.kernels.integers import Int64s, Ints


def mutated(
    symbols: Letters, ranks: Int64s, copies: int, chance: float, stream: RandomStream
) -> Text:
    """Copies of the word `symbols[ranks]`, each letter replaced by another with this chance.

    Every letter draws its numbers whatever the chance is, so a higher one only adds mutations.
    """
    period, sigma = len(ranks), len(symbols)
    rows = CompressedRows()
    for _ in range(copies):
        places = np.flatnonzero(stream.words(period) >> 11 < chance * 2**53)
        others = (ranks[places] + 1 + stream.below(sigma - 1, period)[places]) % sigma
        # The pool is the word and then the alphabet, and a copy alternates between the two.
        spans = np.empty((2 * len(places) + 1, 2), np.int64)
        spans[0::2] = np.stack([np.append(0, places + 1), np.append(places, period)], 1)
        spans[1::2] = period + others[:, None] + [0, 1]
        rows.append(merged(spans))
    pool = np.concatenate([symbols[ranks], symbols])
    return Text(pool, rows, np.full(copies, period), has_canonical_spans=True)


def joined(copies: CollectionData, d: int) -> CollectionData:
    """The copies as d documents. Each letter keeps its column, and its place in their graph."""
    assert copies.alignment
    each, text, alignment = copies.d // d, copies.text, copies.alignment
    graph = induced_graph(alignment, text)
    lengths = text.lengths.reshape(d, each).sum(axis=1)
    return replace(
        copies,
        names=tuple(f"copies{i * each}-{(i + 1) * each - 1}" for i in range(d)),
        text=Text(text.pool, _JoinedRows(text.spans, each), lengths, has_canonical_spans=True),
        alignment=replace(alignment, rows=_JoinedRows(alignment.rows, each)),
        graph=replace(graph, walks=_JoinedRows(graph.walks, each)),
    )


@dataclass(frozen=True, eq=False)
class _JoinedRows:
    rows: Rows
    each: int  # how many of them make one

    def __len__(self) -> int:
        return len(self.rows) // self.each

    def __getitem__(self, i: int) -> Ints:
        first = range(len(self))[i] * self.each
        return np.concatenate([self.rows[k].ravel() for k in range(first, first + self.each)])
