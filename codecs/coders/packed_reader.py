"""A Reader of a bit-packed array."""

from tagbench.codecs.coders import packing
from tagbench.codecs.framework.scanning import ScanningReader
from tagbench.kernels.integers import Int64s


class PackedReader(ScanningReader):
    def __init__(self, packed: packing.Packed) -> None:
        super().__init__(packed.size)
        self.packed = packed

    @property
    def nbytes(self) -> int:
        return self.packed.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        packing.gather(self.packed, positions, out)

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        packing.copy_ranges(self.packed, starts, stops, out)
