"""The parse of one collection, and the arrays that stream from it."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from tagbench.arrays import text, text_order
from tagbench.arrays.builder import ArrayBuilder, Passes
from tagbench.arrays.conventions import Conventions
from tagbench.arrays.prefix_free import occurrences, rank_lists, rows, tag_table
from tagbench.arrays.prefix_free.blocks import find_blocks
from tagbench.arrays.prefix_free.phrases import PrefixFreeParse
from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection
from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.ramps import Ramps


def index(
    collection: Collection, phrases: PrefixFreeParse, distinct: bool, check: Callable[[int], None]
) -> dict[str, Ints]:
    """All that a `PrefixFreeBuilder` keeps. `check` is told the size of the lists as they grow."""
    blocks, members, whole = find_blocks(phrases, text.codes(collection.alphabet()))
    ranked = occurrences.rank(phrases, whole, distinct)
    heads = text.gather(phrases.parse, ranked.order, phrases.parse.dtype)
    merged = rank_lists.merge(members, heads, ranked.lcps, check)
    return {"blocks": blocks, **merged._asdict(), **ranked._asdict()}


class PrefixFreeBuilder(ArrayBuilder):
    def __init__(
        self, collection: Collection, conventions: Conventions, parts: Mapping[str, Ints]
    ) -> None:
        super().__init__(collection, conventions, parts)
        self._lists = rank_lists.RankLists(
            parts["intervals"], np.asarray(parts["offsets"], np.int64)
        )
        self._rows = partial(rows.stream, parts["blocks"], self._lists, collection.n)
        self._tabulated: tuple[str, Ints, Ints] | None = None

    def sa(self) -> Passes:
        return partial(self._rows, self.parts["cuts"], -1)

    def lcp(self) -> Passes:
        return partial(self._rows, self.parts["lcps"], 1)

    def documents(self) -> Passes:
        return partial(self._rows, self.parts["documents"], 0)

    def bwt(self) -> Passes:
        heads, lengths, _, _ = self.bwt_runs(lambda _: None)
        starts = np.cumsum(lengths)
        starts -= lengths
        return partial(Ramps(starts, heads.copy(), 0).chunks, self.collection.n)

    def bwt_runs(self, check: Callable[[int], None]) -> BwtRuns:
        d = self.collection.d
        if self.distinct:
            before, raised = np.roll(np.arange(d), 1), d - text.FIRST_LETTER
        else:
            before, raised = np.where(np.arange(d), text.DOLLAR, text.HASH), 0
        blocks, cuts, documents = (self.parts[key] for key in ("blocks", "cuts", "documents"))
        return BwtRuns(*rows.runs(blocks, self._lists, cuts, documents, before, raised, check))

    def tag(self, name: str) -> Passes:
        values = self.collection.document_tag(name)
        if values is None:
            table, places = self._table(name)
            return lambda: (tag_table.look_up(table, chunk) for chunk in self._rows(places, -1))
        documents = self._tagged_documents if self.shifted else self.documents()
        if name == "da":
            return documents
        return lambda: (tag_table.look_up(values, chunk) for chunk in documents())

    def _tagged_documents(self) -> Iterator[Int64s]:
        """The document of the BWT's character. It is the one before if that is a terminator."""
        d = self.collection.d
        first_letter = d if self.distinct else text.FIRST_LETTER
        for documents, symbols in zip(self.documents()(), self.bwt()(), strict=True):
            after = np.flatnonzero(symbols < first_letter)
            documents[after] = (documents[after] - 1) % d
            yield documents

    def _table(self, name: str) -> tuple[Ints, Ints]:
        """A positional tag's table, and each rank's place in it. The last one is kept."""
        if self._tabulated is None or self._tabulated[0] != name:
            self._tabulated = None
            documents = text_order.document_ramps(self.collection, name, self.shifted)
            table, places = tag_table.tabulate(documents, self.parts["text_cuts"])
            self._tabulated = name, table, text.gather(places, self.parts["order"], places.dtype)
        return self._tabulated[1:]
