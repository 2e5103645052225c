"""What a codec is."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from tagbench.kernels.integers import Ints


class CodecError(ValueError):
    """A codec was named, configured or called wrongly."""


class DecodeError(CodecError):
    """The bytes are truncated, altered, or not this codec's."""


class NotApplicable(CodecError):
    """The codec is not meant for this array. Its cell is skipped, and has not failed."""


@dataclass(frozen=True)
class Index:
    """What an index-aware codec may read while it encodes.

    `sa` sorts the suffixes of a text T, and `bwt[i]` is T[sa[i] - 1], cyclically. Symbols are
    small non-negative integers in the order that sorted the suffixes.
    """

    bwt: Ints
    sa: Ints


@dataclass(frozen=True)
class Breakdown:
    """An encoding's bytes by component, which sum to its length, and counts such as its rules."""

    parts: Mapping[str, int]
    counts: Mapping[str, int] = field(default_factory=dict)


class Reader(ABC):
    """Reads values from an encoding without decoding all of it."""

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """All that stays in memory to answer queries."""

    @abstractmethod
    def at(self, positions: Ints) -> Ints:
        """The value at each position, each looked up on its own, in the order given."""

    @abstractmethod
    def range(self, start: int, stop: int) -> Ints:
        """The values from `start` up to, and without, `stop`."""


class Codec(ABC):
    """Turns a 1-D integer array into bytes, and back. Its parameters are its constructor's."""

    name: ClassVar[str]

    @abstractmethod
    def encode(self, values: Ints) -> bytes: ...

    @abstractmethod
    def decode(self, data: bytes) -> Ints: ...

    def breakdown(self, data: bytes) -> Breakdown:
        return Breakdown({"payload": len(data)})

    def open(self, data: bytes) -> Reader | None:
        """Random access to `data`, or None if this codec offers none."""
        return None


class IndexCodec(Codec):
    """A codec that reads the BWT and SA to encode, yet decodes from its own bytes alone."""

    @abstractmethod
    def encode(self, values: Ints, index: Index | None = None) -> bytes: ...
