"""xz's LZMA2: LZ77 with optimal parsing and an adaptive range coder. Slow, and often small.

It gets the narrowest unsigned type, and literal contexts aligned to that type, as xz's manual
advises. Its dictionary is as large as the array up to 256 MiB, so repeats further apart than that
go unused. It needs about 11 times the dictionary in memory to encode.
"""

import lzma
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tagbench.codecs.coders.narrow import narrowed, narrowest, stored_type, widened
from tagbench.codecs.framework.errors import DecodeError
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.streamed import Streamed
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream

MAX_WINDOW = 1 << 28


@dataclass(frozen=True)
class Xz(Streamed):
    """xz (LZMA2) on the narrowest integer type, with a window of up to 256 MiB."""

    name = "xz"
    fields = ("base", "width")

    level: int = 9

    def __post_init__(self) -> None:
        self.check_parameter("level", 0, 9)

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        kind, base = narrowest(values)
        aligned = kind.itemsize.bit_length() - 1
        options = {"preset": self.level, "pb": aligned, "lp": aligned, "lc": min(4 - aligned, 3)}
        filters = [_lzma2(values.n * kind.itemsize) | options]
        compressor = lzma.LZMACompressor(lzma.FORMAT_RAW, filters=filters)
        with self.writing(out, values.n, base=base, width=kind.itemsize) as payload:
            for chunk in values.chunks():
                payload.write(compressor.compress(narrowed(chunk, kind, base).data))
            payload.write(compressor.flush())

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        kind, rest = stored_type(frame), b""
        for piece in _decompressed(frame.sections["payload"], frame.n * kind.itemsize):
            raw = rest + piece
            count = len(raw) // kind.itemsize
            rest = raw[count * kind.itemsize :]
            yield widened(np.frombuffer(raw, kind, count), frame.fields["base"])
        require(not rest, "its size is wrong")


def _decompressed(payload: memoryview, size: int) -> Iterator[bytes]:
    stream = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[_lzma2(size)])
    while not stream.eof:
        fed = CHUNK if stream.needs_input else 0  # the library copies what it has yet to read
        require(payload or not fed, "it ends too soon")
        try:
            yield stream.decompress(payload[:fed], CHUNK)
        except lzma.LZMAError as error:
            raise DecodeError(f"damaged encoding: {error}") from error
        payload = payload[fed:]
    require(not payload and not stream.unused_data, "its size is wrong")


def _lzma2(size: int) -> dict[str, int]:
    return {"id": lzma.FILTER_LZMA2, "dict_size": min(max(size, 1 << 12), MAX_WINDOW)}
