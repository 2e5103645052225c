"""Documents with their annotations, and the tags that follow from them."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.errors import InputError, count, nearest
from tagbench.datasets.graph import Graph, induce
from tagbench.datasets.randomness import Stream

Integers = NDArray[np.integer[Any]]

_NEEDS = {
    "column": "an alignment (rows of equal length in one file)",
    "vertex": "a GFA graph or an alignment",
    "graph_pos": "a GFA graph or an alignment",
    "species": "labels: give --labels, --label-regex or --label-by-file",
    "phylo": "a tree: give --tree FILE, or --tree infer for an alignment",
}


@dataclass(frozen=True, eq=False)
class Collection:
    """Documents, end to end in `letters`, with no terminators.

    Annotations have one entry for each *sequence*. A sequence is one document or, with both
    strands, two: itself, then its reverse complement.
    """

    name: str
    names: tuple[str, ...] = field(repr=False)
    letters: NDArray[np.uint8] = field(repr=False)
    lengths: NDArray[np.int64] = field(repr=False)
    notes: tuple[str, ...] = ()
    provenance: dict[str, Any] = field(default_factory=dict, repr=False)
    _alignment: Alignment | None = field(default=None, repr=False)
    _graph: Graph | None = field(default=None, repr=False)
    _labels: dict[str, NDArray[np.int64]] = field(default_factory=dict, repr=False)
    _leaves: NDArray[np.int64] | None = field(default=None, repr=False)  # only their order counts
    _origins: NDArray[np.int64] | None = field(default=None, repr=False)  # places in the input
    _strands: int = field(default=1, repr=False)

    @property
    def d(self) -> int:
        return len(self.lengths)

    @property
    def n(self) -> int:
        return len(self.letters) + self.d

    def alphabet(self) -> Integers:
        """The bytes that occur, in the order in which they sort."""
        counts = np.zeros(256, np.int64)
        for start in range(0, len(self.letters), 1 << 16):
            counts += np.bincount(self.letters[start : start + (1 << 16)], minlength=256)
        return np.flatnonzero(counts)

    def tags(self) -> tuple[str, ...]:
        """The tags that this collection can give."""
        tags = ["da"]
        if self._alignment:
            tags.append("column")
        if self._alignment or self._graph:
            tags += ["vertex", "graph_pos"]
        tags += self._labels
        if self._leaves is not None:
            tags.append("phylo")
        return tuple(tags)

    def require(self, name: str) -> None:
        """Raise an InputError that names the missing input, unless `tag(name)` works."""
        if name in self.tags() or (name == "species" and self._labels):
            return
        if name in _NEEDS:
            raise InputError(f"{self.name}: the array {name} needs {_NEEDS[name]}")
        raise InputError(f"{self.name}: no tag {name!r}; {nearest(name, self.tags())}")

    def tag(self, name: str) -> Integers:
        """The tag of each of the n text positions, terminators included, in text order."""
        self.require(name)
        if name == "column":
            assert self._alignment
            return self._spread(self._columns(self._alignment), self._alignment.width)
        if name in ("vertex", "graph_pos"):
            return self._graph_tag(name)
        values = self._document_tag(name)
        return np.repeat(values.astype(_narrow(int(values.max()))), self.lengths + 1)

    def digest(self) -> str:
        """A SHA-256 of all that the arrays depend on. Names and file formats do not count."""
        parts: list[Integers] = [self.lengths, self.letters]
        if self._alignment:
            parts += [np.array([self._alignment.width], np.int64), self._alignment.bits]
        if self._graph:
            parts += [self._graph.sizes, *self._graph.walks]
        parts += [self._document_tag(name) for name in self.tags() if name not in _POSITIONAL]
        digest = hashlib.sha256(repr((self.tags(), self._strands)).encode())
        for part in parts:
            digest.update(repr(part.shape).encode())
            digest.update(np.ascontiguousarray(part, part.dtype.newbyteorder("<")).ravel().data)
        return digest.hexdigest()

    def subset(self, d: int, seed: int = 0) -> "Collection":
        """The first `d` documents of a seeded shuffle, kept in their present order.

        Subsets of one seed are nested, and hold the same documents under every `--order`.
        """
        if not 1 <= d <= self.d:
            raise InputError(
                f"{self.name}: cannot take {d:,} of its {count(self.d, 'document')}; "
                f"keep --docs between 1 and {self.d}"
            )
        if d % self._strands:
            raise InputError(
                f"{self.name}: both strands make documents come in pairs; "
                f"give --docs even numbers, not {d}"
            )
        origins = self._input_places()
        keys = Stream(seed, "subset").words(int(origins.max()) + 1)[origins]
        return self._select(np.sort(np.argsort(keys, kind="stable")[: d // self._strands]))

    def _documents(self) -> list[NDArray[np.uint8]]:
        return np.split(self.letters, np.cumsum(self.lengths)[:-1])

    def _input_places(self) -> NDArray[np.int64]:
        return np.arange(self.d // self._strands) if self._origins is None else self._origins

    def _select(self, sequences: NDArray[np.int64]) -> "Collection":
        """These sequences, in this order."""
        chosen = (sequences[:, None] * self._strands + np.arange(self._strands)).ravel()
        if np.array_equal(chosen, np.arange(self.d)):
            return self
        documents = self._documents()
        return replace(
            self,
            names=tuple(self.names[i] for i in chosen),
            letters=np.concatenate([documents[i] for i in chosen]),
            lengths=self.lengths[chosen],
            _alignment=self._alignment.select(sequences) if self._alignment else None,
            _graph=self._graph.select(sequences) if self._graph else None,
            _labels={name: codes[sequences] for name, codes in self._labels.items()},
            _leaves=None if self._leaves is None else self._leaves[sequences],
            _origins=self._input_places()[sequences],
        )

    def _noting(self, *notes: str) -> "Collection":
        return replace(self, notes=self.notes + notes)

    def _document_tag(self, name: str) -> NDArray[np.int64]:
        if name == "da":
            return np.arange(self.d)
        if name == "phylo":
            assert self._leaves is not None
            keys = self._leaves
        else:
            codes = self._labels.get(name, next(iter(self._labels.values())))
            _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True)
            keys = firsts[inverse]
        return np.repeat(np.unique(keys, return_inverse=True)[1], self._strands)

    def _columns(self, alignment: Alignment) -> Iterator[Integers]:
        every_column = np.arange(alignment.width, dtype=_narrow(alignment.width))
        for row in range(len(alignment.bits)):
            columns = every_column[alignment.mask(row)]
            yield from (columns, columns[::-1])[: self._strands]

    def _graph_tag(self, name: str) -> Integers:
        graph = self._graph
        if graph is None:
            assert self._alignment
            graph = induce(self._alignment, self._documents()[:: self._strands])
        walks = (w for walk in graph.walks for w in (walk, walk[::-1] ^ 1)[: self._strands])
        if name == "vertex":
            return self._spread(map(graph.vertices, walks), 2 * len(graph.sizes))
        return self._spread(map(graph.positions, walks), 2 * int(graph.sizes.sum()))

    def _spread(self, documents: Iterable[Integers], terminator: int) -> Integers:
        """Each document's values, followed by the terminator's, which is the largest."""
        tag = np.empty(self.n, _narrow(terminator))
        ends = np.cumsum(self.lengths + 1) - 1
        for values, end in zip(documents, ends.tolist(), strict=True):
            tag[end - len(values) : end] = values
        tag[ends] = terminator
        return tag


_POSITIONAL = ("column", "vertex", "graph_pos")


def _narrow(largest: int) -> type[np.integer[Any]]:
    kinds = (np.uint8, np.uint16, np.int32, np.int64)
    return next(kind for kind in kinds if largest <= np.iinfo(kind).max)
