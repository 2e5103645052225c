"""The files of a built dataset, through which any worker reads its arrays."""

import hashlib
import mmap
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from tagbench.arrays import Arrays, Conventions
from tagbench.codecs import IndexStream, Stream
from tagbench.datasets.array_table import OF_THE_SUFFIX
from tagbench.grid.measuring.timing import CLOCK
from tagbench.kernels.integers import Int64s, Ints, chunks
from tagbench.store import array_files
from tagbench.store.files import replacing


@dataclass(frozen=True)
class DatasetFiles:
    """A sorted dataset has a file for each array. A parsed one makes its arrays on each pass.

    The array of a user's tag has a file in either case.
    """

    folder: Path
    n: int
    conventions: Conventions
    parse: Path | None
    user_tags: frozenset[str] = frozenset()

    @property
    def content(self) -> Path:
        """The collection or the user's array, and the workload."""
        return self.folder / "content.pickle"

    @property
    def patterns(self) -> Path:
        """The patterns of each length, and their intervals."""
        return self.folder / "patterns.pickle"

    @property
    def runs(self) -> Path:
        """The runs of the BWT."""
        return self.folder / "runs.pickle"

    def file(self, array: str) -> Path:
        """What holds the array: its own file, or the parse."""
        if self.parse and array not in self.user_tags:
            return self.parse
        return _array_file(self.folder, array)

    def is_streamed(self, array: str) -> bool:
        """Whether each pass makes the array from the parse."""
        return self.file(array) == self.parse

    def text_order_file(self, tag: str) -> Path:
        """A user's tag in text order."""
        return _array_file(self.folder, tag).with_suffix(".text")

    def index_files(self) -> list[Path]:
        """What an index-aware codec reads beside its array."""
        return [self.file("sa"), self.runs, self.content]

    def write(self, array: str, values: Ints | Stream) -> None:
        """Save an array. It has no header, which would be slow to parse."""
        file = self.file(array)
        array_files.write(values, self.folder, file.stem, "raw").rename(file)

    def chunks(self, array: str) -> Iterator[Int64s]:
        """One pass over an array."""
        if self.is_streamed(array):
            return self._arrays.chunks(array)
        return chunks(self.mapped(self.file(array)))

    def stream(self, array: str, low: int, high: int) -> Stream:
        """An array for a codec, whose clock is paused while chunks are made."""
        if not self.is_streamed(array):
            return Stream.of(self.mapped(self.file(array)))
        return Stream(self.n, low, high, partial(CLOCK.aside, partial(self.chunks, array)))

    def index(self, array: str, values: Stream) -> IndexStream:
        """The index for a codec that encodes this array."""
        sa = values if array == "sa" else self.stream("sa", 0, self.n - 1)
        if array != "sa" and array in OF_THE_SUFFIX:
            return IndexStream(load(self.runs), sa)
        passes = partial(CLOCK.aside, partial(self._text_order, array))
        return IndexStream(load(self.runs), sa, Stream(self.n, values.low, values.high, passes))

    def mapped(self, path: Path) -> Ints:
        """The n integers in a file of this dataset."""
        with path.open("rb", buffering=0) as file:
            mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        values = np.frombuffer(mapping, f"<i{len(mapping) // self.n}")
        values[::512].sum()  # brings every page in before a clock starts
        return values

    @cached_property
    def _arrays(self) -> Arrays:
        if self.parse:
            return Arrays.open(self.parse)
        return Arrays(load(self.content)[0], self.conventions)

    def _text_order(self, array: str) -> Iterator[Int64s]:
        if array in self.user_tags:
            return chunks(self.mapped(self.text_order_file(array)))
        return self._arrays.text_order(array)


@lru_cache(256)
def _array_file(folder: Path, array: str) -> Path:
    """Named by a hash, since names may differ only in case, which some disks ignore."""
    stem = hashlib.sha256(array.encode(errors="backslashreplace")).hexdigest()[:16]
    return folder / f"{stem}.raw"


def save(path: Path, content: object) -> None:
    """Pickle `content` for another process of this run."""
    with replacing(path) as file:
        pickle.dump(content, file, protocol=5)


def load(path: Path) -> Any:
    """Read what `save` wrote."""
    with path.open("rb") as file:
        return pickle.load(file)
