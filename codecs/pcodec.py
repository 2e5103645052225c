"""Pcodec, a compressor for numeric columns: optional differences, then entropy-coded bins.

It costs about n * H0 bits of the values or of their differences, and finds no repeats. It gets
int32 when the values fit, else int64, and chooses its own mode. It needs the `pcodec` extra.
"""

from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np

from tagbench.codecs.framework.errors import DecodeError
from tagbench.codecs.framework.frame import Frame, Framed, require
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Ints, bounds


@dataclass(frozen=True)
class Pcodec(Framed):
    """Pcodec, a compressor for numeric columns."""

    name = "pcodec"
    fields = ("wide",)

    level: int = 8

    def __post_init__(self) -> None:
        self.check_parameter("level", 0, 12)

    @staticmethod
    def missing() -> str | None:
        return (
            None if find_spec("pcodec") else "the pcodec codec needs its extra: pip install pcodec"
        )

    def encode(self, values: Ints) -> bytes:
        from pcodec import ChunkConfig, standalone

        values = checked(values)
        low, high = bounds(values)
        wide = low < -(2**31) or high >= 2**31
        numbers = values.astype(np.int64 if wide else np.int32, copy=False)
        payload = standalone.simple_compress(numbers, ChunkConfig(compression_level=self.level))
        return self.pack(len(values), wide=wide, payload=payload)

    def _decode(self, frame: Frame) -> Ints:
        from pcodec import standalone

        out = np.empty(frame.n, np.int64 if frame.fields["wide"] else np.int32)
        try:
            progress = standalone.simple_decompress_into(bytes(frame.sections["payload"]), out)
        except RuntimeError as error:
            raise DecodeError(f"damaged encoding: {error}") from error
        require(progress.finished and progress.n_processed == frame.n, "its size is wrong")
        return out.astype(np.int64, copy=False)
