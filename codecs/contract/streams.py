"""Checks that a codec which streams gives the same bytes and values as one that does not."""

import io
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any, BinaryIO, cast

import numpy as np

from tagbench.codecs.contract.comparing import verify
from tagbench.codecs.framework.codec import Codec, IndexCodec
from tagbench.codecs.framework.errors import CodecError, NotApplicable
from tagbench.codecs.framework.index import BwtRuns, Index, IndexStream
from tagbench.kernels.integers import Int64s, Ints, bounds
from tagbench.kernels.streams import Stream

# The sizes of chunks. They end just before, at and just after the edges of words and likely blocks.
CUTS = {
    "one chunk": (2**62,),
    "chunks of uneven sizes": (1, 1, 2, 3, 1, 63, 64, 65, 7, 1, 1023, 2**16 + 1),
}


class _WriteOnly(io.BufferedIOBase):
    def __init__(self) -> None:
        self.data = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, piece: Any) -> int:
        self.data += memoryview(piece)
        return memoryview(piece).nbytes


def cut(values: Ints, sizes: Sequence[int]) -> Stream:
    """`values` as a stream whose chunks have these sizes, in a cycle."""

    def chunks() -> Iterator[Int64s]:
        start, size = 0, cycle(sizes)
        while start < len(values):
            chunk = values[start : start + next(size)].astype(np.int64)
            start += len(chunk)
            yield chunk

    return Stream(len(values), *bounds(values), chunks)


def check_streaming(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    """Raises CodecError, or NotApplicable if the codec does not stream."""
    if not codec.can_stream:
        raise NotApplicable("it does not stream")
    values = values.astype(np.int64)
    for label, sizes in CUTS.items():
        out = _WriteOnly()
        if isinstance(codec, IndexCodec) and index:
            streamed = _cut_index(values, index, sizes)
            codec.encode_stream(cut(values, sizes), cast(BinaryIO, out), streamed)
        else:
            codec.encode_stream(cut(values, sizes), cast(BinaryIO, out))
        if out.data != data:
            raise CodecError(f"encode_stream, given {label}, wrote other bytes than encode")
    view = memoryview(bytearray(data)).toreadonly()  # like a mapped file, it views no bytes object
    chunks = [np.array(chunk) for chunk in codec.decode_stream(view) if len(chunk)]
    verify("decode_stream", np.concatenate(chunks or [values[:0]]), values)
    if codec.breakdown(cast(bytes, view)) != codec.breakdown(data):
        raise CodecError("breakdown differs between bytes and a memoryview of them")
    if reader := codec.open(cast(bytes, view)):
        verify("range, from a memoryview,", reader.range(0, len(values)), values)


def _cut_index(values: Ints, index: Index, sizes: Sequence[int]) -> IndexStream:
    bwt, sa = index.bwt.astype(np.int64), index.sa.astype(np.int64)
    firsts = np.flatnonzero(np.diff(bwt, prepend=-1))
    lengths = np.diff(firsts, append=len(bwt))
    runs = BwtRuns(bwt[firsts], lengths, sa[firsts], sa[firsts + lengths - 1])
    return IndexStream(runs, cut(sa, sizes), cut(values[np.argsort(sa)], sizes))
