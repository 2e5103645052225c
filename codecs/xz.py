"""xz's LZMA2: LZ77 with optimal parsing and an adaptive range coder. Slow, and often small.

It gets the narrowest unsigned type, a dictionary that covers the array (up to 256 MiB), and literal
contexts aligned to that type, as xz's manual advises. It needs about 11 times the dictionary in
memory to encode.
"""

import lzma
from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders.narrow import narrowed, stored_type, widened
from tagbench.codecs.framework.base import DecodeError
from tagbench.codecs.framework.frame import Frame, Framed, require
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Ints


@dataclass(frozen=True)
class Xz(Framed):
    """xz (LZMA2) on the narrowest integer type."""

    name = "xz"
    fields = ("base", "width")

    level: int = 9

    def __post_init__(self) -> None:
        self.check_parameter("level", 0, 9)

    def encode(self, values: Ints) -> bytes:
        raw, base = narrowed(checked(values))
        aligned = raw.itemsize.bit_length() - 1
        options = {"preset": self.level, "pb": aligned, "lp": aligned, "lc": min(4 - aligned, 3)}
        payload = lzma.compress(raw.data, lzma.FORMAT_RAW, filters=[_lzma2(raw.nbytes) | options])
        return self.pack(len(raw), base=base, width=raw.itemsize, payload=payload)

    def _decode(self, frame: Frame) -> Ints:
        kind = stored_type(frame)
        size = frame.n * kind.itemsize
        stream = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[_lzma2(size)])
        try:
            raw = stream.decompress(frame.sections["payload"], size + 1)
        except lzma.LZMAError as error:
            raise DecodeError(f"damaged encoding: {error}") from error
        require(len(raw) == size and stream.eof and not stream.unused_data, "its size is wrong")
        return widened(np.frombuffer(raw, kind), frame.fields["base"])


def _lzma2(size: int) -> dict[str, int]:
    return {"id": lzma.FILTER_LZMA2, "dict_size": min(max(size, 1 << 12), 1 << 28)}
