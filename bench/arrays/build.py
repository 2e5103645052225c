"""Every array of one collection, whole or in chunks, by either builder."""

import math
import os
import pickle
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Literal

import numpy as np

from tagbench.arrays import choice, derived, sorting, text, text_order
from tagbench.arrays.builder import ArrayBuilder, Passes
from tagbench.arrays.choice import BuilderName, Choice
from tagbench.arrays.conventions import Conventions
from tagbench.arrays.prefix_free import builder as prefix_free
from tagbench.arrays.prefix_free.phrases import Parser
from tagbench.arrays.tags import added_tags, checked_values
from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection, InputError
from tagbench.datasets.array_table import ARRAYS, OF_THE_SUFFIX
from tagbench.kernels.integers import Int64s, Ints, bounds, chunks, position_type
from tagbench.kernels.ramps import Ramps
from tagbench.kernels.streams import Stream
from tagbench.messages.suggestions import suggest_name

_BUILDERS: dict[str, type[ArrayBuilder]] = {
    "sort": sorting.SortBuilder,
    "parse": prefix_free.PrefixFreeBuilder,
}
_SAVED = "arrays.pickle"


def supported(collection: Collection, added: Iterable[str]) -> list[str]:
    """The arrays that a collection can give, with `added` the names of users' tags."""
    tags = collection.tags()
    names = [name for name in ARRAYS if name in OF_THE_SUFFIX or name in tags]
    labels = [name for name in tags if name not in ARRAYS]
    for name in added:
        if name in tags:
            raise InputError(f"{collection.name}: {name!r} is a label and a tag; rename the tag")
    return [*names, *labels, *added]


def require(collection: Collection, name: str, added: Iterable[str]) -> None:
    """Raise InputError, naming the missing input, if the collection cannot give this array."""
    known = supported(collection, added)
    if name in known:
        return
    if name not in ARRAYS:
        choices = list(dict.fromkeys([*ARRAYS, *known]))
        raise InputError(
            f"{collection.name}: no array is named {name!r}; {suggest_name(name, choices)}"
        )
    collection.require(name)


class Arrays:
    """The BWT, suffix array, LCP arrays and tag arrays of one collection.

    Nothing is built until an array is asked for. `arrays[name]` gives it whole, and
    `arrays.chunks(name)` gives it piece by piece.

    Parameters
    ----------
    collection
        The documents, as `tagbench.datasets.load` gives them.
    conventions
        How documents are terminated and rows are tagged. The default is `Conventions()`.
    build
        "sort" sorts all suffixes, and keeps the text and the SA. "parse" keeps only a prefix-free
        parse, which is far smaller for repetitive text. "auto" chooses. All give the same values.
    memory_bytes
        A build that is estimated to take more memory than this is refused.

    Raises
    ------
    InputError
        If `build` is none of the three names.

    Examples
    --------
    >>> from tagbench import datasets
    >>> arrays = Arrays(datasets.load("toy"))
    >>> arrays["sa"][:5].tolist()
    [44, 8, 17, 25, 34]
    >>> arrays["da"][:5].tolist()
    [4, 0, 1, 2, 3]
    >>> sum(len(chunk) for chunk in arrays.chunks("lcp"))
    45
    """

    def __init__(
        self,
        collection: Collection,
        conventions: Conventions | None = None,
        build: BuilderName = "sort",
        memory_bytes: float = math.inf,
    ) -> None:
        self._collection = collection
        self._conventions = conventions or Conventions()
        self._distinct = self._conventions.terminators == "distinct"
        self._shifted = self._conventions.tag_position == "bwt"
        choice.check_name(build)
        self._asked, self._limit = build, memory_bytes

    @cached_property
    def build(self) -> Literal["sort", "parse"]:
        """The builder in use, "sort" or "parse". Under "auto", finding out may read the text."""
        return self._choice_and_parser[0].build

    def names(self) -> list[str]:
        """The names of the arrays that this collection can give, users' tags included."""
        return supported(self._collection, added_tags())

    def __getitem__(self, name: str) -> Ints:
        """Build a whole array.

        Parameters
        ----------
        name
            One of `names()`.

        Returns
        -------
        numpy.ndarray
            The n values in BWT order, as int32, or as int64 if positions or values need it.

        Raises
        ------
        InputError
            If the collection has no such array, or building it would pass `memory_bytes`.
        """
        if name == "sa" and self.build == "sort":
            sa = self._builder.parts["sa"].view()
            sa.flags.writeable = False  # every other array is made from it
            return sa
        pieces = self.chunks(name)
        out: Ints = np.empty(self._collection.n, position_type(self._collection.n))
        done = 0
        for piece in pieces:
            if out.itemsize < piece.itemsize and stored_type(piece) is np.int64:
                out = out.astype(np.int64)
            out[done : done + len(piece)] = piece
            done += len(piece)
        return out

    def chunks(self, name: str) -> Iterator[Int64s]:
        """Make one pass over an array. With the "parse" builder it is never whole in memory.

        Parameters
        ----------
        name
            One of `names()`.

        Returns
        -------
        iterator of numpy.ndarray
            Consecutive int64 chunks, which the caller may keep or change.

        Raises
        ------
        InputError
            If the collection has no such array, or building it would pass `memory_bytes`.
        """
        return self._passes(name)()

    def stream(self, name: str) -> Stream:
        """Give an array in the form that `Codec.encode_stream` takes.

        Parameters
        ----------
        name
            One of `names()`.

        Returns
        -------
        Stream
            It allows many passes. One has been made already, to find the array's bounds.

        Raises
        ------
        InputError
            If the collection has no such array, or building it would pass `memory_bytes`.
        """
        if self.build == "sort":
            return Stream.of(self[name])
        passes = self._passes(name)
        lows, highs = zip(*map(bounds, passes()), strict=True)
        return Stream(self._collection.n, min(lows), max(highs), passes)

    def text_order(self, name: str) -> Iterator[Int64s]:
        """Make one pass over a tag in text order. No suffix is sorted for this.

        Parameters
        ----------
        name
            The name of a tag, or "sa".

        Returns
        -------
        iterator of numpy.ndarray
            The int64 chunks of t, such that row i of the array is t[sa[i]].

        Raises
        ------
        InputError
            If the collection has no such tag. The BWT and the LCP arrays are not tags.
        """
        require(self._collection, name, added_tags())
        if name == "sa":
            zero = np.zeros(1, np.int64)
            return Ramps(zero, zero, 1).chunks(self._collection.n)
        if name in OF_THE_SUFFIX:
            raise InputError(f"{name} is no tag, so has no text order; ask for sa or a tag")
        if tag := added_tags().get(name):
            values = checked_values(tag(), self._collection)
            return chunks(np.roll(values, 1) if self._shifted else values)
        return text_order.tag_chunks(self._collection, name, self._shifted)

    def bwt_runs(self) -> BwtRuns:
        """Find the r runs of the BWT.

        Returns
        -------
        BwtRuns
            Four int64 arrays of r values: `heads`, `lengths`, `first_sa` and `last_sa`.

        Raises
        ------
        InputError
            If the runs would pass `memory_bytes`.
        """
        builder = self._builder
        return builder.bwt_runs(lambda r: self._require_room(40 * r, f"the BWT's {r:,} runs"))

    def symbols(self) -> list[str]:
        """The text of each value of `bwt`: first the terminators, then the letters."""
        terminators = [f"${k}" for k in range(self._collection.d)] if self._distinct else ["#", "$"]
        shown = range(ord("%"), ord("~") + 1)
        alphabet = self._collection.alphabet()
        return terminators + [chr(b) if b in shown else f"\\x{b:02x}" for b in alphabet]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Build the suffix array or the parse, and save it for `Arrays.open`.

        Parameters
        ----------
        folder
            It is made if need be. Only the same installation of tagbench can open it.

        Raises
        ------
        OSError
            If the folder cannot be written.
        """
        parts, path = self._builder.parts, Path(folder)
        path.mkdir(parents=True, exist_ok=True)
        (path / _SAVED).unlink(missing_ok=True)
        for key, part in parts.items():
            (file := path / f"part-{key}.npy").unlink(missing_ok=True)  # it may be mapped
            with file.open("wb") as out:  # np.save would not say why a write fell short
                header = np.lib.format.header_data_from_array_1_0(part)
                np.lib.format.write_array_header_1_0(out, header)
                out.write(part.data)
        with (path / _SAVED).open("wb") as out:
            pickle.dump((self._collection, self._conventions, self.build, list(parts)), out)

    @classmethod
    def open(cls, folder: str | os.PathLike[str]) -> "Arrays":
        """Open what `save` wrote, by mapping its files into memory.

        Parameters
        ----------
        folder
            It holds a pickle, so open only folders that you wrote yourself.

        Returns
        -------
        Arrays
            With the collection, the conventions and the builder that were saved.

        Raises
        ------
        InputError
            If the folder holds no saved arrays.
        """
        path = Path(folder)
        if not (path / _SAVED).is_file():
            raise InputError(f"{path}: holds no saved arrays; write them with Arrays.save")
        with (path / _SAVED).open("rb") as file:
            collection, conventions, build, keys = pickle.load(file)
        # Copy on write, because kernels would be compiled again for read-only arrays.
        parts = {key: np.asarray(np.load(path / f"part-{key}.npy", "c")) for key in keys}
        arrays = cls(collection, conventions, build)
        arrays.build = build
        arrays._builder = _BUILDERS[build](collection, conventions, parts)
        return arrays

    @cached_property
    def _choice_and_parser(self) -> tuple[Choice, Parser | None]:
        return choice.choose_and_parse(self._collection, self._asked, self._limit)

    @cached_property
    def _builder(self) -> ArrayBuilder:
        build, (chosen, parser) = self.build, self._choice_and_parser
        if parser is None:
            parts = sorting.index(self._collection, self._distinct)
        else:
            phrases = parser.phrases()
            del self._choice_and_parser, parser
            check = partial(choice.check_lists, self._collection, chosen, self._limit)
            parts = prefix_free.index(self._collection, phrases, self._distinct, check)
        return _BUILDERS[build](self._collection, self._conventions, parts)

    def _require_room(self, size: int, purpose: str) -> None:
        held = sum(part.nbytes for part in self._builder.parts.values())
        choice.check_extra(self._collection, held + size, purpose, self._limit)

    def _passes(self, name: str) -> Passes:
        collection = self._collection
        require(collection, name, added_tags())
        if tag := added_tags().get(name):
            self._require_room(8 * collection.n, f"the tag {name}, whose values come all at once")
            return partial(self._builder.gathered, checked_values(tag(), collection), self._shifted)
        builder, n, d = self._builder, collection.n, collection.d
        match name:
            case "sa":
                return builder.sa()
            case "bwt":
                return builder.bwt()
            case "lcp":
                return builder.lcp()
            case "ilcp":
                return partial(derived.ilcp, builder.lcp(), builder.documents(), d)
            case "ilcp_max":
                return partial(derived.ilcp_max, builder.lcp(), builder.documents(), n, d)
            case "lcp_end":
                lcp, documents = builder.lcp(), builder.documents()
                ends = text.terminator_positions(collection.lengths)
                return partial(derived.lcp_end, lcp, documents, builder.sa(), ends)
        return builder.tag(name)


def stored_type(values: Ints) -> type[np.int32] | type[np.int64]:
    """int32 if it holds all the values, and otherwise int64."""
    limits = np.iinfo(np.int32)
    if np.can_cast(values.dtype, np.int32) or not len(values):
        return np.int32
    return np.int32 if limits.min <= values.min() and values.max() <= limits.max else np.int64
