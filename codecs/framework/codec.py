"""The base classes of codecs."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import BinaryIO, ClassVar, Protocol, runtime_checkable

from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.index import Index, IndexStream
from tagbench.codecs.framework.reader import Reader
from tagbench.kernels.integers import Ints
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class Breakdown:
    """What an encoding consists of.

    Parameters
    ----------
    parts
        The bytes of each component. They sum to the length of the encoding.
    counts
        Other figures of the encoding, such as its number of runs or rules.
    """

    parts: Mapping[str, int]
    counts: Mapping[str, int] = field(default_factory=dict)


class Codec(ABC):
    """The base class of codecs, which turn a 1-D integer array into bytes and back.

    A subclass sets `name` and defines `encode` and `decode`. The parameters of its constructor are
    those that a spec such as "mine:level=3" can set.

    Attributes
    ----------
    name
        The codec's name in specs and results.

    Examples
    --------
    >>> import numpy as np
    >>> class Raw(Codec):
    ...     name = "raw"
    ...     def encode(self, values):
    ...         return values.astype("<i8").tobytes()
    ...     def decode(self, data):
    ...         return np.frombuffer(data, "<i8")
    >>> data = Raw().encode(np.array([3, 1, 2]))
    >>> len(data), Raw().decode(data).tolist()
    (24, [3, 1, 2])
    """

    name: ClassVar[str]

    def __init_subclass__(cls, **settings: object) -> None:
        """Keep a parent's streaming methods from bypassing a new `encode` or `decode`."""
        super().__init_subclass__(**settings)
        whole, chunked = {"encode", "decode"}, {"encode_stream", "decode_stream"}
        nearest = next(own for c in cls.__mro__ if (own := vars(c).keys() & (whole | chunked)))
        if not nearest & chunked:
            plain = IndexCodec if issubclass(cls, IndexCodec) else Codec
            for method in chunked:
                setattr(cls, method, getattr(plain, method))

    @abstractmethod
    def encode(self, values: Ints) -> bytes:
        """Compress an array.

        Parameters
        ----------
        values
            A 1-D array of integers that fit int64. It may be empty, and must not be changed.

        Returns
        -------
        bytes
            All that a new codec object, in another process, needs to rebuild the array. Their
            length is the size that tagbench reports.

        Raises
        ------
        NotApplicable
            If the codec is not meant for this array.
        CodecError
            From built-in codecs, if `values` is no such array.
        """

    @abstractmethod
    def decode(self, data: bytes) -> Ints:
        """Rebuild an array from its encoding.

        Parameters
        ----------
        data
            The bytes that `encode` returned.

        Returns
        -------
        numpy.ndarray
            The same values, in any integer type. Built-in codecs give int64.

        Raises
        ------
        DecodeError
            From built-in codecs, if the bytes are truncated, altered or another codec's.
        """

    def breakdown(self, data: bytes) -> Breakdown:
        """Tell what an encoding consists of.

        Parameters
        ----------
        data
            The bytes that `encode` returned.

        Returns
        -------
        Breakdown
            By default it has one part, "payload".

        Raises
        ------
        DecodeError
            From built-in codecs, if the bytes are truncated, altered or another codec's.
        """
        return Breakdown({"payload": len(data)})

    def open(self, data: bytes) -> Reader | None:
        """Prepare an encoding for random access.

        Parameters
        ----------
        data
            The bytes that `encode` returned.

        Returns
        -------
        Reader or None
            None, the default, means that the codec offers no random access.

        Raises
        ------
        DecodeError
            From built-in codecs, if the bytes are truncated, altered or another codec's.
        """
        return None

    @property
    def can_stream(self) -> bool:
        """Whether `encode_stream` and `decode_stream` work without the whole array in memory."""
        return type(self).encode_stream not in (Codec.encode_stream, IndexCodec.encode_stream)

    def encode_stream(self, values: Stream, out: BinaryIO) -> None:
        """Compress an array that comes in chunks. The default gathers it and calls `encode`.

        Parameters
        ----------
        values
            The array. It allows any number of passes.
        out
            Gets the bytes that `encode` would return, however the stream is cut into chunks.

        Raises
        ------
        NotApplicable
            If the codec is not meant for this array.
        """
        out.write(_as_bytes(self.encode(values.whole())))

    def decode_stream(self, data: memoryview) -> Iterator[Ints]:
        """Rebuild an array in chunks. The default calls `decode`, and yields one chunk.

        Parameters
        ----------
        data
            The encoding. It may be a mapped file that is larger than memory.

        Yields
        ------
        numpy.ndarray
            Consecutive chunks of any size.

        Raises
        ------
        DecodeError
            From built-in codecs, if the bytes are truncated, altered or another codec's.
        """
        whole = isinstance(data.obj, bytes) and len(data.obj) == data.nbytes
        yield self.decode(data.obj if whole else bytes(data))  # type: ignore[arg-type]


class IndexCodec(Codec):
    """The base class of codecs that read the BWT and the suffix array while they encode.

    Such a codec still decodes from its own bytes alone. It cannot be part of a chain.
    """

    @abstractmethod
    def encode(self, values: Ints, index: Index | None = None) -> bytes:
        """Compress an array with the help of its index.

        Parameters
        ----------
        values
            A 1-D array of integers that fit int64. It may be empty, and must not be changed.
        index
            The BWT and the suffix array of the text that the array belongs to.

        Returns
        -------
        bytes
            All that a new codec object, in another process, needs to rebuild the array. Their
            length is the size that tagbench reports.

        Raises
        ------
        NotApplicable
            If the codec is not meant for this array.
        CodecError
            From built-in codecs, if the index is missing or is not the array's.
        """

    def encode_stream(
        self, values: Stream, out: BinaryIO, index: IndexStream | None = None
    ) -> None:
        """Compress an array that comes in chunks. The default gathers it and calls `encode`.

        Parameters
        ----------
        values
            The array. It allows any number of passes.
        out
            Gets the bytes that `encode` would return, however the stream is cut into chunks.
        index
            The index of the text that the array belongs to.

        Raises
        ------
        NotApplicable
            If the codec is not meant for this array.
        """
        out.write(_as_bytes(self.encode(values.whole(), index.whole() if index else None)))


@runtime_checkable
class ChainStage(Protocol):
    """A codec that can stand before `+`."""

    def then(self, inner: Codec) -> Codec: ...


def _as_bytes(data: object) -> bytes | bytearray:
    if not isinstance(data, bytes | bytearray):
        raise CodecError(f"encode returned {type(data).__name__}, and must return bytes")
    return data
