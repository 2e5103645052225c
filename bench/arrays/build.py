"""Every array of one collection, from one suffix sort."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from tagbench.arrays import lcp, text
from tagbench.arrays.conventions import Conventions
from tagbench.arrays.tags import BUILT_IN, OF_THE_SUFFIX, added_tags, checked_values
from tagbench.datasets import Collection, InputError
from tagbench.datasets.errors import nearest
from tagbench.kernels.integers import Ints


def supported(collection: Collection, added: Iterable[str]) -> list[str]:
    """The arrays that a collection can give, with `added` the names of users' tags."""
    tags = collection.tags()
    names = [name for name in BUILT_IN if name in OF_THE_SUFFIX or name in tags]
    labels = [name for name in tags if name not in BUILT_IN]
    for name in added:
        if name in labels:
            raise InputError(f"{collection.name}: {name!r} is a label and a tag; rename the tag")
    return [*names, *labels, *added]


def require(collection: Collection, name: str, added: Iterable[str]) -> None:
    """Says which input is missing if the collection cannot give this array."""
    known = supported(collection, added)
    if name in known:
        return
    if name not in BUILT_IN:
        choices = list(dict.fromkeys([*BUILT_IN, *known]))
        raise InputError(f"{collection.name}: no array is named {name!r}; {nearest(name, choices)}")
    collection.require(name)


class Arrays:
    """`Arrays(collection)["lcp"]`. Only the text and the SA are kept between calls.

    Arrays are int32, or int64 where positions or values need it.
    """

    def __init__(self, collection: Collection, conventions: Conventions | None = None) -> None:
        self._collection = collection
        self._conventions = conventions or Conventions()
        self._distinct = self._conventions.terminators == "distinct"

    def names(self) -> list[str]:
        return supported(self._collection, added_tags())

    def __getitem__(self, name: str) -> Ints:
        require(self._collection, name, added_tags())
        d = self._collection.d
        match name:
            case "sa":
                sa = self._sa.view()
                sa.flags.writeable = False  # every other array is made from it
                return sa
            case "bwt":
                return self._bwt()
            case "lcp":
                return lcp.lcp(self._text, self._sa, text.FIRST_LETTER if self._distinct else 0)
            case "ilcp":
                return lcp.ilcp(self._text, self._sa, self._da(), d)
            case "ilcp_max":
                da = self._da()
                return lcp.ilcp_max(lcp.ilcp(self._text, self._sa, da, d), da, d)
            case "lcp_end":
                return lcp.lcp_end(self["lcp"], self._sa, self._da(), self._ends)
        tag = added_tags().get(name)
        values = checked_values(tag(), self._collection) if tag else self._collection.tag(name)
        if self._conventions.tag_position == "bwt":
            values = np.roll(values, 1)
        return self._in_bwt_order(values)

    def symbols(self) -> list[str]:
        """What each value of `bwt` stands for."""
        terminators = [f"${k}" for k in range(self._collection.d)] if self._distinct else ["#", "$"]
        shown = range(ord("%"), ord("~") + 1)
        return terminators + [chr(b) if b in shown else f"\\x{b:02x}" for b in self._alphabet]

    @cached_property
    def _alphabet(self) -> Ints:
        return self._collection.alphabet()

    @cached_property
    def _ends(self) -> Ints:
        return text.terminator_positions(self._collection)

    @cached_property
    def _text(self) -> Ints:
        return text.spell(self._collection, self._alphabet)

    @cached_property
    def _sa(self) -> Ints:
        if self._distinct:
            return text.sort_with_distinct_terminators(self._text, self._ends)
        return text.sort_suffixes(self._text)

    def _bwt(self) -> Ints:
        bwt = text.gather(np.roll(self._text, 1), self._sa, self._sa.dtype)
        if self._distinct:
            d = self._collection.d
            rows = np.flatnonzero(bwt < text.FIRST_LETTER)
            bwt += d - text.FIRST_LETTER
            bwt[rows] = np.searchsorted(self._ends, (self._sa[rows] - 1) % len(bwt))
        return bwt

    def _da(self) -> Ints:
        """The document of SA[i], whichever position is tagged, in its narrowest type."""
        documents = self._collection.tag("da")
        return text.gather(documents, self._sa, documents.dtype)

    def _in_bwt_order(self, values: Ints) -> Ints:
        sa = self._sa
        return text.gather(values, sa, np.promote_types(sa.dtype, stored_type(values)))


def stored_type(values: Ints) -> type[np.int32] | type[np.int64]:
    limits = np.iinfo(np.int32)
    if np.can_cast(values.dtype, np.int32) or not len(values):
        return np.int32
    return np.int32 if limits.min <= values.min() and values.max() <= limits.max else np.int64
