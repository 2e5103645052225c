"""The base of built-in codecs that work on chunks and read the index."""

import io
from abc import abstractmethod
from typing import BinaryIO

from tagbench.codecs.coders.bwt_runs import as_stream
from tagbench.codecs.framework.codec import IndexCodec
from tagbench.codecs.framework.index import Index, IndexStream
from tagbench.codecs.framework.streamed import Streamed
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Ints
from tagbench.kernels.streams import Stream


class IndexStreamed(Streamed, IndexCodec):
    """A `Streamed` codec that reads the index."""

    @abstractmethod
    def _encode(self, values: Stream, out: BinaryIO, index: IndexStream | None = None) -> None: ...

    def encode(self, values: Ints, index: Index | None = None) -> bytes:
        values, out = checked(values), io.BytesIO()
        self._encode(Stream.of(values), out, as_stream(values, index, self.name))
        return out.getvalue()

    def encode_stream(
        self, values: Stream, out: BinaryIO, index: IndexStream | None = None
    ) -> None:
        self._encode(values, out, index)
