"""The parts of a collection, as readers and generators make them and as options change them.

`Collection` is the stable view of these parts. Only this package uses them directly.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.graph import Graph
from tagbench.datasets.options import Subsets
from tagbench.datasets.text import Text
from tagbench.kernels.integers import Int64s


@dataclass(frozen=True, eq=False)
class CollectionData:
    """`names` and `text` have one entry for each document, and the rest one for each sequence.

    A sequence is one document or, with both strands, two: itself, then its reverse complement.
    """

    name: str
    names: tuple[str, ...]
    text: Text
    notes: tuple[str, ...] = ()
    provenance: dict[str, Any] = field(default_factory=dict)
    alignment: Alignment | None = None
    graph: Graph | None = None
    labels: dict[str, Int64s] = field(default_factory=dict)  # by the name of their tag
    format_tags: dict[str, Int64s] = field(default_factory=dict)  # such as a dump's `page`
    leaves: Int64s | None = None  # places in the tree; only their order counts
    input_places: Int64s | None = None  # None until sequences are dropped or reordered
    strands: int = 1
    n_sorts_last: bool = False
    subsets: Subsets = "random"
    has_shared_table: bool = (
        False  # its table of labels also serves others, so spare rows are usual
    )

    @property
    def lengths(self) -> Int64s:
        return self.text.lengths

    @property
    def d(self) -> int:
        return len(self.lengths)

    @property
    def letter_count(self) -> int:
        return int(np.sum(self.lengths))

    def places_in_input(self) -> Int64s:
        """The rank that each sequence had when it was read."""
        if self.input_places is None:
            return np.arange(self.d // self.strands)
        return self.input_places

    def select(self, sequences: Int64s) -> Self:
        """These sequences, in this order."""
        documents = (sequences[:, None] * self.strands + np.arange(self.strands)).ravel()
        if np.array_equal(documents, np.arange(self.d)):
            return self
        return replace(
            self,
            names=tuple(self.names[i] for i in documents),
            text=self.text.select(documents),
            alignment=self.alignment.select(sequences) if self.alignment else None,
            graph=self.graph.select(sequences) if self.graph else None,
            labels={name: codes[sequences] for name, codes in self.labels.items()},
            format_tags={name: codes[sequences] for name, codes in self.format_tags.items()},
            leaves=None if self.leaves is None else self.leaves[sequences],
            input_places=self.places_in_input()[sequences],
        )

    def with_notes(self, *notes: str) -> Self:
        return replace(self, notes=self.notes + notes)

    def with_provenance(self, **facts: Any) -> Self:
        return replace(self, provenance=self.provenance | facts)
