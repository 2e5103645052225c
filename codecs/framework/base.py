"""What a codec is."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import BinaryIO, ClassVar, NamedTuple, Protocol, runtime_checkable

import numpy as np

from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.streams import Stream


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


class BwtRuns(NamedTuple):
    """Each run of the BWT: its symbol, its length, and the SA at its first and its last row."""

    heads: Int64s
    lengths: Int64s
    first_sa: Int64s
    last_sa: Int64s


@dataclass(frozen=True)
class IndexStream:
    """An `Index` of a text that need not fit in memory.

    `text_order` holds t such that row i of the array is t[sa[i]]. The BWT and the LCP arrays come
    without it.
    """

    runs: BwtRuns
    sa: Stream
    text_order: Stream | None = None

    def whole(self) -> Index:
        return self._whole

    @cached_property
    def _whole(self) -> Index:
        sa = self.sa.whole()
        bwt = np.repeat(self.runs.heads.astype(sa.dtype), self.runs.lengths)
        bwt.flags.writeable = False
        return Index(bwt, sa)


@dataclass(frozen=True)
class Breakdown:
    """An encoding's bytes by component, which sum to its length, and counts such as its rules."""

    parts: Mapping[str, int]
    counts: Mapping[str, int] = field(default_factory=dict)


class Reader(ABC):
    """Reads values from an encoding without decoding all of it.

    `ranges`, `distinct` and `extremes` answer batches of intervals, each from `starts[k]` up to,
    and without, `stops[k]`. A reader that sets `takes_toeholds` gets a third argument too: the SA
    at each interval's last row, as the r-index's search yields it.
    """

    takes_toeholds = False
    bwt_bytes = 0  # the part of `nbytes` that is the run-length BWT, which an index holds anyway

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

    def ranges(self, starts: Ints, stops: Ints) -> Ints:
        """The values of all intervals, end to end."""
        return np.concatenate([np.empty(0, np.int64), *_each_range(self, starts, stops)])

    def distinct(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        """The sorted sets of values, end to end, and offsets: set k is from k's up to k + 1's."""
        sets = [np.unique(values) for values in _each_range(self, starts, stops)]
        return np.concatenate([np.empty(0, np.int64), *sets]), np.cumsum([0, *map(len, sets)])

    def extremes(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        """The least and the greatest value of each interval, none of which may be empty."""
        both = [(values.min(), values.max()) for values in _each_range(self, starts, stops)]
        least, greatest = np.array(both, np.int64).reshape(-1, 2).T
        return least, greatest


def _each_range(reader: Reader, starts: Ints, stops: Ints) -> Iterator[Int64s]:
    for start, stop in zip(starts, stops, strict=True):
        yield np.array(reader.range(int(start), int(stop)), np.int64)


class Codec(ABC):
    """Turns a 1-D integer array into bytes, and back. Its parameters are its constructor's."""

    name: ClassVar[str]

    def __init_subclass__(cls, **settings: object) -> None:
        """A new `encode` or `decode` would be bypassed by a parent's way of streaming."""
        super().__init_subclass__(**settings)
        whole, chunked = {"encode", "decode"}, {"encode_stream", "decode_stream"}
        nearest = next(own for c in cls.__mro__ if (own := vars(c).keys() & (whole | chunked)))
        if not nearest & chunked:
            plain = IndexCodec if issubclass(cls, IndexCodec) else Codec
            for method in chunked:
                setattr(cls, method, getattr(plain, method))

    @abstractmethod
    def encode(self, values: Ints) -> bytes: ...

    @abstractmethod
    def decode(self, data: bytes) -> Ints: ...

    def breakdown(self, data: bytes) -> Breakdown:
        return Breakdown({"payload": len(data)})

    def open(self, data: bytes) -> Reader | None:
        """Random access to `data`, or None if this codec offers none."""
        return None

    @property
    def can_stream(self) -> bool:
        """Whether the two methods below work without the whole array in memory."""
        return type(self).encode_stream not in (Codec.encode_stream, IndexCodec.encode_stream)

    def encode_stream(self, values: Stream, out: BinaryIO) -> None:
        """Write to `out` the bytes that `encode` gives, however the stream is cut."""
        out.write(_as_bytes(self.encode(values.whole())))

    def decode_stream(self, data: memoryview) -> Iterator[Ints]:
        """The values in chunks of any size. `data` may be a mapped file larger than memory."""
        whole = isinstance(data.obj, bytes) and len(data.obj) == data.nbytes
        yield self.decode(data.obj if whole else bytes(data))  # type: ignore[arg-type]


class IndexCodec(Codec):
    """A codec that reads the BWT and SA to encode, yet decodes from its own bytes alone."""

    @abstractmethod
    def encode(self, values: Ints, index: Index | None = None) -> bytes: ...

    def encode_stream(
        self, values: Stream, out: BinaryIO, index: IndexStream | None = None
    ) -> None:
        out.write(_as_bytes(self.encode(values.whole(), index.whole() if index else None)))


@runtime_checkable
class Stage(Protocol):
    """A codec that can stand before `+`."""

    def then(self, inner: Codec) -> Codec: ...


def _as_bytes(data: object) -> bytes | bytearray:
    if not isinstance(data, bytes | bytearray):
        raise CodecError(f"encode returned {type(data).__name__}, and must return bytes")
    return data
