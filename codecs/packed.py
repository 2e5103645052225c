"""Plain bit-packing, the yardstick: each value less the minimum, in the width of the largest.

It takes n * ceil(log2(max - min + 1)) bits, so 5 7 6 5 becomes 00 10 01 00. Access is one read.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

from tagbench.codecs.coders import packing
from tagbench.codecs.coders.packed_reader import PackedReader
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.streamed import Streamed
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class BitPacking(Streamed):
    """Plain bit-packing, the yardstick."""

    name = "packed"
    sections = ("values",)

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        self.write(out, values.n, values=packing.pieces(values))

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        return packing.unpack_chunks(frame.sections["values"], frame.n)

    def _decode(self, frame: Frame) -> Int64s:
        # Joining chunks would take half as long again.
        return packing.unpack(packing.load(frame.sections["values"], frame.n))

    def open(self, data: bytes) -> Reader:
        frame = self.unpack(data)
        return PackedReader(packing.load(frame.sections["values"], frame.n))
