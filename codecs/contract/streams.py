"""The promises of a codec that streams, and of a reader's answers about intervals.

Each check takes a codec, an array, its index if the codec reads one, and the bytes that `encode`
gave. It raises Broken, or NotApplicable if the codec makes no such promise.
"""

import io
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any, BinaryIO, cast

import numpy as np

from tagbench.codecs.contract.cases import draw
from tagbench.codecs.contract.comparing import Broken, compare
from tagbench.codecs.framework.base import (
    BwtRuns,
    Codec,
    Index,
    IndexCodec,
    IndexStream,
    NotApplicable,
    Reader,
)
from tagbench.kernels.integers import Int64s, Ints, bounds
from tagbench.kernels.streams import Stream

# Sizes of chunks, which repeat. They fall beside the edges of words and of likely blocks.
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
    """A stream with no array behind it."""

    def chunks() -> Iterator[Int64s]:
        start, size = 0, cycle(sizes)
        while start < len(values):
            chunk = values[start : start + next(size)].astype(np.int64)
            start += len(chunk)
            yield chunk

    return Stream(len(values), *bounds(values), chunks)


def check_streaming(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    if not codec.can_stream:
        raise NotApplicable("it does not stream")
    for label, sizes in CUTS.items():
        out = _WriteOnly()
        if isinstance(codec, IndexCodec) and index:
            streamed = _cut_index(values, index, sizes)
            codec.encode_stream(cut(values, sizes), cast(BinaryIO, out), streamed)
        else:
            codec.encode_stream(cut(values, sizes), cast(BinaryIO, out))
        if out.data != data:
            raise Broken(f"encode_stream, given {label}, wrote other bytes than encode")
    view = memoryview(bytearray(data)).toreadonly()  # like a mapped file, it has no bytes behind it
    chunks = [np.array(chunk) for chunk in codec.decode_stream(view) if len(chunk)]
    compare("decode_stream", np.concatenate(chunks or [values[:0]]), values)
    if codec.breakdown(cast(bytes, view)) != codec.breakdown(data):
        raise Broken("breakdown differs between bytes and a memoryview of them")
    if reader := codec.open(cast(bytes, view)):
        compare("range, from a memoryview,", reader.range(0, len(values)), values)


def _cut_index(values: Ints, index: Index, sizes: Sequence[int]) -> IndexStream:
    bwt, sa = index.bwt.astype(np.int64), index.sa.astype(np.int64)
    firsts = np.flatnonzero(np.diff(bwt, prepend=-1))
    lengths = np.diff(firsts, append=len(bwt))
    runs = BwtRuns(bwt[firsts], lengths, sa[firsts], sa[firsts + lengths - 1])
    return IndexStream(runs, cut(sa, sizes), cut(values[np.argsort(sa)], sizes))


def check_queries(codec: Codec, values: Ints, index: Index | None, data: bytes) -> None:
    reader = codec.open(data)
    if reader is None:
        raise NotApplicable("it offers no access")
    if reader.takes_toeholds and index is None:
        raise Broken("its reader takes toeholds, which only an IndexCodec's is given")
    n = len(values)
    starts = draw(24, n + 1, n)
    stops = np.minimum(starts + draw(24, 2**9, n + 1) // 2 ** draw(24, 9, n + 2), n)
    edges = [(0, 0), (0, n), (n, n), (0, min(n, 1)), (max(n - 1, 0), n), (n // 2, n // 2)]
    drawn = list(zip(starts.tolist(), stops.tolist(), strict=True))
    for intervals in [], [(n, n)], [*edges, *drawn, *drawn[:2] * 2]:
        _check_batch(reader, values, index, intervals)


def _check_batch(
    reader: Reader, values: Ints, index: Index | None, intervals: list[tuple[int, int]]
) -> None:
    def ask(query: str, wanted: list[tuple[int, int]]) -> Any:
        starts, stops = (np.array([pair[end] for pair in wanted], np.int64) for end in (0, 1))
        method = getattr(type(reader), query)  # the reader may have an attribute of this name
        if reader.takes_toeholds and index:
            return method(reader, starts, stops, index.sa[stops - 1].astype(np.int64))
        return method(reader, starts, stops)

    rows = [values[start:stop] for start, stop in intervals]
    compare("ranges", ask("ranges", intervals), np.concatenate([values[:0], *rows]))
    sets = [np.unique(row) for row in rows]
    found, offsets = ask("distinct", intervals)
    compare("distinct, as offsets,", offsets, np.cumsum([0, *map(len, sets)]))
    compare("distinct", found, np.concatenate([values[:0], *sets]))
    least, greatest = ask("extremes", [(start, stop) for start, stop in intervals if start < stop])
    compare("extremes, as the least,", least, np.array([s[0] for s in sets if len(s)]))
    compare("extremes, as the greatest,", greatest, np.array([s[-1] for s in sets if len(s)]))
