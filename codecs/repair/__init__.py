"""RePair (Larsson and Moffat): give the most frequent pair a new symbol, until no pair repeats.

1 2 3 1 2 3 1 2 becomes A -> 1 2, B -> A 3 and the start sequence B B A. With R rules and a start
sequence of length C, that takes under 2R + (R + C) log2(alphabet + R) bits and the distinct values.
Building takes linear expected time. Access descends the grammar, so it takes time in its depth.

`mode=fast` replaces many pairs in each streaming pass, and finishes exactly. It is several times
as fast, for a grammar that is a few per cent larger.
"""

from dataclasses import dataclass
from typing import Literal

from tagbench.codecs.framework.base import Breakdown, Reader
from tagbench.codecs.framework.frame import Frame, Framed
from tagbench.codecs.framework.values import checked
from tagbench.codecs.repair import forest_coder
from tagbench.codecs.repair.access import SumReader, ValueReader
from tagbench.codecs.repair.grammar import build, depth_of, expand
from tagbench.kernels.integers import Ints


@dataclass(frozen=True)
class RePair(Framed):
    """RePair: a straight-line program, from replacing the most frequent pair."""

    name = "repair"
    fields = ("alphabet", "rules", "start_length", "summed")
    sections = ("terminals", "repeats", "forest")
    counts = ("alphabet", "rules", "start_length")

    mode: Literal["exact", "fast"] = "exact"

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        return self.pack(len(values), **forest_coder.encode(build(values, self.mode == "fast")))

    def _decode(self, frame: Frame) -> Ints:
        return expand(forest_coder.decode(frame), frame.n)

    def breakdown(self, data: bytes) -> Breakdown:
        own = super().breakdown(data)
        depth = depth_of(forest_coder.decode(self.unpack(data)))
        return Breakdown(own.parts, {**own.counts, "depth": depth})

    def open(self, data: bytes) -> ValueReader:
        frame = self.unpack(data)
        return ValueReader(forest_coder.decode(frame), frame.n)

    def open_sums(self, data: bytes) -> Reader:
        return SumReader(self.open(data))
