"""The base of built-in codecs that work on chunks. A whole array is their simple case.

    @dataclass(frozen=True)
    class Mine(Streamed):                    # with a name, fields and sections, as in `frame`
        def _encode(self, values, out):      # a Stream, and a file
            with Spool() as heads:
                for chunk in values.chunks():
                    heads.write(...)
                self.write(out, values.n, runs=..., heads=heads, lengths=...)

        def _chunks(self, frame):            # the sections may be views of a mapped file
            yield ...                        # fresh int64 arrays, of any size but 0

`encode`, `encode_stream`, `decode` and `decode_stream` follow from those two.
"""

import io
from abc import abstractmethod
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from tagbench.codecs.framework.frame import Frame, Framed, require
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.streams import Stream, joined


class Streamed(Framed):
    @abstractmethod
    def _encode(self, values: Stream, out: BinaryIO) -> None: ...

    @abstractmethod
    def _chunks(self, frame: Frame) -> Iterator[Int64s]: ...

    @property
    def bounded(self) -> bool:
        """Whether those two keep to bounded memory, under this codec's parameters."""
        return True

    @property
    def can_stream(self) -> bool:
        return self.bounded and super().can_stream

    def encode(self, values: Ints) -> bytes:
        out = io.BytesIO()
        self._encode(Stream.of(checked(values)), out)
        return out.getvalue()

    def encode_stream(self, values: Stream, out: BinaryIO) -> None:
        self._encode(values, out)

    def decode_stream(self, data: memoryview) -> Iterator[Ints]:
        frame = self.unpack(data)
        return counted(self._chunks(frame), frame.n)

    def _decode(self, frame: Frame) -> Ints:
        out = np.empty(frame.n, np.int64)  # it takes no memory until it is written
        chunks = counted(self._chunks(frame), frame.n)
        first = next(chunks, out)
        if len(first) == frame.n:
            next(chunks, None)  # the checks that follow the last chunk
            return first
        out[: len(first)] = first
        joined(chunks, out[len(first) :])
        return out


def counted(chunks: Iterator[Int64s], n: int) -> Iterator[Int64s]:
    """The chunks that are not empty, and DecodeError unless they hold n values."""
    for chunk in chunks:
        n -= len(chunk)
        if n < 0:
            break
        if len(chunk):
            yield chunk
    require(n == 0, "it holds another number of values than it states")
