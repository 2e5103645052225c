"""The interface between `Arrays` and its two builders."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from tagbench.arrays.conventions import Conventions
from tagbench.arrays.text import gather
from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection
from tagbench.kernels.integers import Int64s, Ints

# Each call makes one pass, in fresh chunks of `text.chunk_sizes(n)`, so that passes can be zipped.
Passes = Callable[[], Iterator[Int64s]]


class ArrayBuilder(ABC):
    """Makes passes over a collection's arrays from `parts`, which may be mapped from files."""

    def __init__(
        self, collection: Collection, conventions: Conventions, parts: Mapping[str, Ints]
    ) -> None:
        self.collection = collection
        self.distinct = conventions.terminators == "distinct"
        self.shifted = conventions.tag_position == "bwt"
        self.parts = parts

    @abstractmethod
    def sa(self) -> Passes: ...

    @abstractmethod
    def lcp(self) -> Passes: ...

    @abstractmethod
    def documents(self) -> Passes:
        """The document of SA[i], whichever position is tagged."""

    @abstractmethod
    def bwt(self) -> Passes: ...

    @abstractmethod
    def bwt_runs(self, check: Callable[[int], None]) -> BwtRuns:
        """`check` is told r before the runs take any memory, and may raise."""

    @abstractmethod
    def tag(self, name: str) -> Passes:
        """A built-in tag or a label, as opposed to a user's tag."""

    def gathered(self, values: Ints, shifted: bool) -> Iterator[Int64s]:
        """A pass over values[SA[i]], or over values[SA[i] - 1], cyclically."""
        values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
        for positions in self.sa()():
            positions -= shifted
            yield gather(values, positions, np.int64)
