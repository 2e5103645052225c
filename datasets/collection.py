"""Documents with their annotations, and the tags that follow from them."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.array_table import ARRAYS, POSITIONAL
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, count_of
from tagbench.datasets.graph import Graph
from tagbench.datasets.induced_graph import induced_graph
from tagbench.datasets.randomness import RandomStream
from tagbench.datasets.spans import spans_at
from tagbench.datasets.text import Text
from tagbench.kernels.ramps import Ramps
from tagbench.messages.suggestions import suggest_name

Integers = NDArray[np.integer[Any]]


@dataclass(frozen=True, eq=False, init=False)
class Collection:
    """The documents of a dataset, with any alignment, graph, labels and tree that they have.

    `load` makes one from a file, a catalogue name or a generator. Letters that repeat are held
    once, so `document` needs little memory, while `letters` and `tag` need n bytes or more.

    Parameters
    ----------
    name
        The dataset's name in results and messages.
    names
        The name of each document.
    letters
        All documents end to end, with no terminators.
    lengths
        The number of letters in each document.
    notes
        What was dropped or assumed while the input was read.
    provenance
        Where the data came from, such as its files' checksums. It is saved as JSON.

    Raises
    ------
    TypeError
        If `letters` or `lengths` is missing.

    Examples
    --------
    >>> letters = np.frombuffer(b"GATTACA", np.uint8)
    >>> collection = Collection("mine", ("a", "b"), letters, np.array([4, 3]))
    >>> collection.n, collection.d, collection.document(1).tobytes()
    (9, 2, b'ACA')
    >>> collection.tag("da").tolist()
    [0, 0, 0, 0, 0, 1, 1, 1, 1]
    """

    # `letters` is no field, because `dataclasses.replace` reads every field and would build it.
    name: str
    names: tuple[str, ...] = field(repr=False)
    lengths: NDArray[np.int64] = field(repr=False)
    notes: tuple[str, ...]
    provenance: dict[str, Any] = field(repr=False)
    _data: CollectionData = field(repr=False)

    def __init__(
        self,
        name: str,
        names: tuple[str, ...],
        letters: NDArray[np.uint8] | None = None,
        lengths: NDArray[np.int64] | None = None,
        notes: tuple[str, ...] = (),
        provenance: dict[str, Any] | None = None,
        *,
        _data: CollectionData | None = None,
    ) -> None:
        if lengths is None or (letters is None and _data is None):
            raise TypeError("Collection() needs letters and lengths")
        if _data and letters is None and not np.array_equal(lengths, _data.lengths):
            letters = _data.text.letters()  # `dataclasses.replace` moved the documents' ends
        if letters is not None:
            text = Text.from_letters(letters, lengths)
            _data = _with_text(_data, text) if _data else CollectionData(name, names, text)
        assert _data
        # `_data` needs no copy of the provenance, which may be large or impossible to pickle.
        data = replace(_data, names=names, provenance={})
        public = {"name": name, "names": names, "notes": notes, "provenance": provenance or {}}
        vars(self).update(public, lengths=data.lengths, _data=data)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "letters"}

    @property
    def d(self) -> int:
        """The number of documents."""
        return self._data.d

    @cached_property
    def n(self) -> int:
        """The length of the text: all letters, and one terminator for each document."""
        return self._data.letter_count + self.d

    @cached_property
    def letters(self) -> NDArray[np.uint8]:
        """All documents, end to end. This takes n bytes from then on; `document` does not."""
        return self._data.text.letters()

    def document(self, i: int) -> NDArray[np.uint8]:
        """Give the letters of one document.

        Parameters
        ----------
        i
            The document's number, from 0.

        Returns
        -------
        numpy.ndarray
            A new array of bytes, with no terminator.

        Raises
        ------
        IndexError
            If there is no such document.
        """
        return self._data.text.document(i)

    def alphabet(self) -> Integers:
        """List the letters of the documents.

        Returns
        -------
        numpy.ndarray
            The bytes that occur, in the order in which they sort.
        """
        letters = self._data.text.alphabet
        if self._data.n_sorts_last and b"N" in letters:
            letters = letters.replace(b"N", b"") + b"N"
        return np.array(list(letters), np.int64)

    def tags(self) -> tuple[str, ...]:
        """List the tags that this collection can give.

        Returns
        -------
        tuple of str
            "da", and the tags that follow from its alignment, graph, dump, labels and tree.
        """
        data, tags = self._data, ["da"]
        if data.alignment:
            tags.append("column")
        if data.alignment or data.graph:
            tags += ["vertex", "graph_pos"]
        tags += [*data.format_tags, *data.labels]
        if data.leaves is not None:
            tags.append("phylo")
        return tuple(tags)

    def require(self, name: str) -> None:
        """Check that this collection can give a tag.

        Parameters
        ----------
        name
            The tag. With several kinds of label, "species" means the first.

        Raises
        ------
        InputError
            If it cannot. The message names the missing input, or a tag with a similar name.
        """
        if name in self.tags() or (name == "species" and self._data.labels):
            return
        if name in ARRAYS and ARRAYS[name].needs:
            raise InputError(f"{self.name}: the array {name} needs {ARRAYS[name].needs}")
        raise InputError(f"{self.name}: no tag {name!r}; {suggest_name(name, self.tags())}")

    def tag(self, name: str) -> Integers:
        """Give a tag in text order.

        Parameters
        ----------
        name
            One of `tags()`.

        Returns
        -------
        numpy.ndarray
            The tag of each of the n text positions, terminators included, in a narrow type.

        Raises
        ------
        InputError
            If the collection cannot give this tag.
        """
        if (values := self.document_tag(name)) is not None:
            return np.repeat(values.astype(_narrowest_type(int(values.max()))), self.lengths + 1)
        tag = np.empty(self.n, _narrowest_type(self._terminator_tag(name)))
        at = 0
        for i, size in enumerate((self.lengths + 1).tolist()):
            tag[at : at + size] = self.ramps(name, i).expand(0, size)
            at += size
        return tag

    def document_tag(self, name: str) -> NDArray[np.int64] | None:
        """Give a tag that is constant inside each document.

        Parameters
        ----------
        name
            One of `tags()`.

        Returns
        -------
        numpy.ndarray or None
            One value for each document, or None for a tag that varies inside documents.

        Raises
        ------
        InputError
            If the collection cannot give this tag.
        """
        self.require(name)
        return None if name in POSITIONAL else self._document_tags[name].copy()

    def ramps(self, name: str, i: int) -> Ramps:
        """Give a tag over one document, as a piecewise linear sequence.

        Parameters
        ----------
        name
            One of `tags()`.
        i
            The document's number, from 0.

        Returns
        -------
        Ramps
            The named tuple (starts, values, slope). Position p of the document has the tag
            values[k] + slope * (p - starts[k]), for the last k with starts[k] <= p. The last
            position is the terminator's.

        Raises
        ------
        InputError
            If the collection cannot give this tag.
        """
        self.require(name)
        if name not in POSITIONAL:
            return Ramps(np.zeros(1, np.int64), self._document_tags[name][[i]], 0)
        sequence, backwards = i // self._data.strands, i % self._data.strands == 1
        values: Integers
        if name == "column":
            assert self._data.alignment
            values, sizes = self._data.alignment.steps(sequence, backwards)
            slope = -1 if backwards else 1
        else:
            vertices, positions, sizes = self._graph.steps(sequence, backwards)
            values, slope = (vertices, 0) if name == "vertex" else (positions, 1)
        ended = np.concatenate([values, [self._terminator_tag(name)]], dtype=np.int64)
        return Ramps(np.append(0, np.cumsum(sizes)), ended, slope)

    def digest(self) -> str:
        """Hash everything that the arrays depend on. The documents' names do not count.

        Returns
        -------
        str
            A SHA-256, in hexadecimal.
        """
        head: tuple[object, ...] = (self.tags(), self._data.strands)
        if self._data.n_sorts_last:
            head += ("N last",)
        digest = hashlib.sha256(repr(head).encode())
        for shape, pieces in self._hashed_parts():
            digest.update(repr(shape).encode())
            for piece in pieces:
                little = np.ascontiguousarray(piece, piece.dtype.newbyteorder("<"))
                digest.update(little.ravel().data)
        return digest.hexdigest()

    def subset(self, d: int, seed: int = 0) -> "Collection":
        """Take a subset of the documents, in their present order.

        It is random, or the input's first documents if they were loaded with `subsets="first"`.
        Subsets of one seed are nested, and hold the same documents under every `--order`.

        Parameters
        ----------
        d
            How many documents to take.
        seed
            The seed of the shuffle whose first `d` documents are taken.

        Returns
        -------
        Collection
            Those documents with their annotations. It shares this collection's letters.

        Raises
        ------
        InputError
            If `d` is out of range, or is odd though each sequence comes with both strands.
        """
        data = self._data
        if not 1 <= d <= self.d:
            raise InputError(
                f"{self.name}: cannot take {d:,} of its {count_of(self.d, 'document')}; "
                f"keep --docs between 1 and {self.d}"
            )
        if d % data.strands:
            raise InputError(
                f"{self.name}: both strands make documents come in pairs; "
                f"give --docs even numbers, not {d}"
            )
        if d == self.d:
            return self
        keys: Integers = data.places_in_input()
        if data.subsets == "random":
            keys = RandomStream(seed, "subset").words(int(keys.max()) + 1)[keys]
        data = data.select(np.sort(np.argsort(keys, kind="stable")[: d // data.strands]))
        return replace(self, names=data.names, lengths=data.lengths, _data=data)

    def _hashed_parts(self) -> Iterator[tuple[tuple[int, ...], Iterable[NDArray[Any]]]]:
        """The shape and the pieces of each array. Saved results hold digests, so this is fixed."""

        def whole(array: NDArray[Any]) -> tuple[tuple[int, ...], list[NDArray[Any]]]:
            return array.shape, [array]

        text, alignment, graph = self._data.text, self._data.alignment, self._data.graph
        sequences = range(self.d // self._data.strands)
        yield whole(self.lengths)
        if text.has_canonical_spans:
            yield from (whole(a) for a in (text.pool, text.is_reversed) if a is not None)
            yield from (whole(spans_at(text.spans, i)) for i in range(self.d))
        else:
            yield (self.n - self.d,), map(self.document, range(self.d))
        if alignment:
            yield whole(np.array([alignment.width], np.int64))
            if text.has_canonical_spans:
                yield from (whole(alignment.spans(i)) for i in sequences)
            else:
                shape = len(sequences), (alignment.width + 7) // 8
                yield shape, (np.packbits(alignment.mask(i)) for i in sequences)
        if graph:
            yield whole(graph.sizes)
            yield from (whole(graph.walks[i].astype(np.int32)) for i in sequences)
            if graph.kept is not None:
                yield from (whole(spans_at(graph.kept, i)) for i in sequences)
        yield from (whole(self._document_tags[t]) for t in self.tags() if t not in POSITIONAL)

    @cached_property
    def _document_tags(self) -> dict[str, NDArray[np.int64]]:
        """Leaves are numbered from left to right, and the rest in the order of their first use."""
        data = self._data
        keys = {} if data.leaves is None else {"phylo": data.leaves}
        for name, codes in (data.format_tags | data.labels).items():
            _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True)
            keys[name] = firsts[inverse]
            if name in data.labels:
                keys.setdefault("species", keys[name])
        ranks = {name: np.unique(key, return_inverse=True)[1] for name, key in keys.items()}
        return {"da": np.arange(self.d)} | {t: np.repeat(r, data.strands) for t, r in ranks.items()}

    @cached_property
    def _graph(self) -> Graph:
        """The graph that was read, or else the one that the alignment induces."""
        data = self._data
        if data.graph:
            return data.graph
        assert data.alignment
        return induced_graph(data.alignment, data.text.select(np.arange(0, self.d, data.strands)))

    def _terminator_tag(self, name: str) -> int:
        """One more than the largest tag that a letter can have."""
        if name == "column":
            assert self._data.alignment
            return self._data.alignment.width
        return 2 * len(self._graph.sizes) if name == "vertex" else self._graph.positions


def as_collection(data: CollectionData) -> Collection:
    """The stable view of `data`."""
    return Collection(
        data.name, data.names, None, data.lengths, data.notes, data.provenance, _data=data
    )


def _with_text(data: CollectionData, text: Text) -> CollectionData:
    """The alignment's blocks were found for the old letters, so they are dropped."""
    alignment = replace(data.alignment, cuts=None) if data.alignment else None
    return replace(data, text=text, alignment=alignment)


def _narrowest_type(largest: int) -> type[np.integer[Any]]:
    kinds = (np.uint8, np.uint16, np.int32, np.int64)
    return next(kind for kind in kinds if largest <= np.iinfo(kind).max)
