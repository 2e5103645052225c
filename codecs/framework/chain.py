"""Chains: a stage transforms the array, and the next codec encodes what comes of it.

A codec can stand before `+` if it has `then(inner)`, which returns the chain as one codec.

`delta+X` gives X zigzag-coded differences, and reads through prefix-sum samples and X's `open`.
If X defines `open_sums(data) -> Reader`, it gets signed differences instead (the first taken from
0), and that Reader is the chain's: at i it gives the sum of X's values 0..i, modulo 2^64.
"""

from dataclasses import dataclass
from typing import ClassVar, Protocol, runtime_checkable

import numpy as np

from tagbench.codecs.framework.base import Breakdown, Codec, Reader
from tagbench.codecs.framework.frame import Framed, require
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.kernels.integers import Int64s, Ints


@runtime_checkable
class Summing(Protocol):
    def open_sums(self, data: bytes) -> Reader | None: ...


@dataclass(frozen=True)
class Chain(Framed):
    """A frame whose sections are each an encoding by `inner`."""

    inner: Codec
    name: ClassVar[str]

    @property
    def identity(self) -> str:
        inner = self.inner.identity if isinstance(self.inner, Chain) else self.inner.name
        return f"{self.name}+{inner}"

    def encode_inner(self, values: Ints) -> bytes:
        values.flags.writeable = False  # as the runner's arrays are
        return bytes(self.inner.encode(values))

    def matching(self, reader: Reader | None, count: int) -> Reader | None:
        """A reader from `inner`, unless it is known to hold another number of values."""
        require(not isinstance(reader, CheckedReader) or reader.n == count, "its stages disagree")
        return reader

    def decode_inner(self, section: memoryview, count: int) -> Int64s:
        values = np.require(self.inner.decode(bytes(section)), np.int64, ["C", "A", "W"])
        require(values.shape == (count,), f"{self.inner.name} gave back another number of values")
        # The caller works in place, and a plugin may have returned an array that it keeps.
        return values if isinstance(self.inner, Framed) else values.copy()

    def breakdown(self, data: bytes) -> Breakdown:
        own = super().breakdown(data)
        parts, counts = {"frame": own.parts["frame"]}, dict(own.counts)
        for section, payload in self.unpack(data).sections.items():
            inner = self.inner.breakdown(bytes(payload))
            prefix = f"{section}." if len(self.sections) > 1 else ""
            for part, size in inner.parts.items():
                key = part if part == "frame" else prefix + part
                parts[key] = parts.get(key, 0) + size
            counts |= {prefix + count: number for count, number in inner.counts.items()}
        return Breakdown(parts, counts)
