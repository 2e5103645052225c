"""Plain bit-packing, the yardstick: each value less the minimum, in the width of the largest.

It takes n * ceil(log2(max - min + 1)) bits, so 5 7 6 5 becomes 00 10 01 00. Access is one read.
"""

from dataclasses import dataclass

from tagbench.codecs.coders import packing
from tagbench.codecs.framework.base import Reader
from tagbench.codecs.framework.frame import Frame, Framed
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Int64s, Ints


@dataclass(frozen=True)
class BitPacking(Framed):
    """Plain bit-packing, the yardstick."""

    name = "packed"
    sections = ("values",)

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        return self.pack(len(values), values=packing.pack(values))

    def _decode(self, frame: Frame) -> Ints:
        return packing.unpack(packing.load(frame.sections["values"], frame.n))

    def open(self, data: bytes) -> Reader:
        frame = self.unpack(data)
        return _PackedReader(packing.load(frame.sections["values"], frame.n))


class _PackedReader(CheckedReader):
    def __init__(self, packed: packing.Packed) -> None:
        super().__init__(packed.size)
        self.packed = packed

    @property
    def nbytes(self) -> int:
        return self.packed.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        packing.gather(self.packed, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        packing.copy_range(self.packed, start, out)
