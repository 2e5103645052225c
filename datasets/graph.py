"""A sequence graph with one walk for each document, and the graph that an alignment induces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.alignment import Alignment
from tagbench.kernels.integers import spread

Walk = NDArray[np.int32]  # vertices: 2 * segment, plus 1 if reversed


@dataclass(frozen=True, eq=False)
class Graph:
    sizes: NDArray[np.int64]  # of the segments
    walks: tuple[Walk, ...]

    def select(self, documents: NDArray[np.int64]) -> "Graph":
        return Graph(self.sizes, tuple(self.walks[i] for i in documents))

    def vertices(self, walk: Walk) -> NDArray[np.int32]:
        """The vertex of each letter that `walk` spells."""
        return np.repeat(walk, self.sizes[walk >> 1])

    def positions(self, walk: Walk) -> NDArray[np.int64]:
        """Each letter's position in the vertices' sequences, laid end to end."""
        sizes = self.sizes[walk >> 1]
        return spread(self._vertex_ends[walk] - sizes, sizes)

    @cached_property
    def _vertex_ends(self) -> NDArray[np.int64]:
        return np.cumsum(np.repeat(self.sizes, 2))


def induce(alignment: Alignment, rows: Sequence[NDArray[np.uint8]]) -> Graph:
    """Merge the equal letters of each column into a node, then join unbranched chains.

    A node continues its predecessor's segment when exactly the same rows visit both, one straight
    after the other. So a segment also ends where a row does, and each row is a whole walk.
    Segments are numbered by their first node: by column, then by letter.
    """
    present = np.zeros(256, bool)
    for row in rows:
        present[row] = True
    codes, sigma = np.cumsum(present) - 1, int(present.sum())

    def nodes_of(row: int) -> NDArray[np.int64]:
        nodes: NDArray[np.int64] = np.flatnonzero(alignment.mask(row)) * sigma
        nodes += codes.take(rows[row])
        return nodes

    visits = np.zeros(alignment.width * sigma, np.int32)
    predecessor = np.zeros(len(visits), np.int64)  # -1 if there are several, or a row starts here
    for i in range(len(rows)):
        nodes = nodes_of(i)
        previous = np.concatenate(([-1], nodes))[:-1]
        seen = visits[nodes]
        previous[(seen > 0) & (predecessor[nodes] != previous)] = -1
        predecessor[nodes] = previous
        visits[nodes] = seen + 1

    is_first = (visits > 0) & ((predecessor < 0) | (visits[predecessor] != visits))
    segment = np.cumsum(is_first, dtype=np.int32) - 1
    sizes = np.zeros(int(is_first.sum()), np.int64)
    walks = []
    for i in range(len(rows)):
        nodes = nodes_of(i)
        starts = np.flatnonzero(is_first[nodes])
        segments = segment[nodes[starts]]
        sizes[segments] = np.diff(starts, append=len(nodes))
        walks.append(2 * segments)
    return Graph(sizes, tuple(walks))
