"""Chains: a stage transforms the array, and the next codec encodes what comes of it.

A codec can stand before `+` if it has `then(inner)`, which returns the chain as one codec.

`delta+X` gives X zigzag-coded differences, and reads through prefix-sum samples and X's `open`.
If X defines `open_sums(data) -> Reader`, it gets signed differences instead (the first taken from
0), and that Reader is the chain's: at i it gives the sum of X's values 0..i, modulo 2^64.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Protocol, cast

import numpy as np

from tagbench.codecs.framework.checked_reader import CheckedReader
from tagbench.codecs.framework.codec import Breakdown, Codec
from tagbench.codecs.framework.frame import Framed, require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.streamed import Streamed, counted
from tagbench.codecs.framework.varint import Bytes
from tagbench.kernels.integers import Int64s, Ints


class SupportsSums(Protocol):
    def open_sums(self, data: bytes) -> Reader | None: ...


@dataclass(frozen=True)
class Chain(Streamed):
    """A frame whose sections are each an encoding by `inner`."""

    inner: Codec
    name: ClassVar[str]

    @property
    def identity(self) -> str:
        inner = self.inner.identity if isinstance(self.inner, Chain) else self.inner.name
        return f"{self.name}+{inner}"

    @property
    def bounded(self) -> bool:
        return self.inner.can_stream

    def payload(self, section: memoryview) -> bytes:
        """A section as `inner` takes it: only a codec that streams expects a view."""
        return cast(bytes, section) if self.inner.can_stream else bytes(section)

    def matching(self, reader: Reader | None, count: int) -> Reader | None:
        """A reader from `inner`, unless it is known to hold another number of values."""
        require(not isinstance(reader, CheckedReader) or reader.n == count, "its stages disagree")
        return reader

    def decode_inner(self, section: memoryview, count: int) -> Iterator[Int64s]:
        """The section's values, in chunks that the caller may change."""
        inner = self.inner
        chunks = (
            inner.decode_stream(section) if inner.can_stream else [inner.decode(bytes(section))]
        )
        return counted(map(self._owned, chunks), count)

    def _owned(self, chunk: Ints) -> Int64s:
        require(np.ndim(chunk) == 1, f"{self.inner.name} gave back no 1-D array")
        if isinstance(self.inner, Framed):
            return np.require(chunk, np.int64, ["C", "A", "W"])
        return np.array(chunk, np.int64)  # a plugin may have returned an array that it keeps

    def breakdown(self, data: Bytes) -> Breakdown:
        own = super().breakdown(data)
        parts, counts = {"frame": own.parts["frame"]}, dict(own.counts)
        for section, view in self.unpack(data).sections.items():
            inner = self.inner.breakdown(self.payload(view))
            prefix = f"{section}." if len(self.sections) > 1 else ""
            for part, size in inner.parts.items():
                key = part if part == "frame" else prefix + part
                parts[key] = parts.get(key, 0) + size
            counts |= {prefix + count: number for count, number in inner.counts.items()}
        return Breakdown(parts, counts)
