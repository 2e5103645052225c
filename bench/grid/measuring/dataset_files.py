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
from tagbench.arrays.tags import OF_THE_SUFFIX
from tagbench.codecs import IndexStream, Stream
from tagbench.grid.measuring.timing import CLOCK
from tagbench.kernels.integers import Int64s, Ints, chunks
from tagbench.store import array_files
from tagbench.store.files import replacing


@dataclass(frozen=True)
class DatasetFiles:
    """A sorted dataset has a file for each array. A parsed one makes its arrays on each pass."""

    folder: Path
    n: int
    conventions: Conventions
    parse: Path | None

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
        return self.parse or _array_file(self.folder, array)

    def index_files(self) -> list[Path]:
        """What an index-aware codec reads beside its array."""
        return [self.file("sa"), self.runs, self.content]

    def write(self, array: str, values: Ints) -> None:
        """Save an array of a sorted dataset. It has no header, which would be slow to parse."""
        file = self.file(array)
        array_files.write(values, self.folder, file.stem, "raw").rename(file)

    def chunks(self, array: str) -> Iterator[Int64s]:
        """One pass over an array."""
        return self._arrays.chunks(array) if self.parse else chunks(self._mapped(array))

    def stream(self, array: str, low: int, high: int) -> Stream:
        """An array for a codec, whose clock is paused while chunks are made."""
        if not self.parse:
            return Stream.of(self._mapped(array))
        return Stream(self.n, low, high, partial(CLOCK.aside, partial(self.chunks, array)))

    def index(self, array: str, values: Stream) -> IndexStream:
        """The index for a codec that encodes this array."""
        sa = values if array == "sa" else self.stream("sa", 0, self.n - 1)
        if array != "sa" and array in OF_THE_SUFFIX:
            return IndexStream(load(self.runs), sa)
        passes = partial(CLOCK.aside, lambda: self._arrays.text_order(array))
        return IndexStream(load(self.runs), sa, Stream(self.n, values.low, values.high, passes))

    @cached_property
    def _arrays(self) -> Arrays:
        if self.parse:
            return Arrays.open(self.parse)
        return Arrays(load(self.content)[0], self.conventions)

    def _mapped(self, array: str) -> Ints:
        with self.file(array).open("rb", buffering=0) as file:
            mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        values = np.frombuffer(mapping, f"<i{len(mapping) // self.n}")
        values[::512].sum()  # brings every page in before a clock starts
        return values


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
