"""RePair (Larsson and Moffat): give the most frequent pair a new symbol, until no pair repeats.

1 2 3 1 2 3 1 2 becomes A -> 1 2, B -> A 3 and the start sequence B B A. With R rules and a start
sequence of length C, that takes under 2R + (R + C) log2(alphabet + R) bits and the distinct values.
Building takes linear expected time. Access descends the grammar, so it takes time in its depth.

`mode=fast` replaces many pairs in each streaming pass, and finishes exactly. It is several times
as fast, for a grammar that is a few per cent larger.
"""

from dataclasses import dataclass
from typing import Literal

from tagbench.codecs import _repair_forest
from tagbench.codecs._base import Breakdown, Ints, Reader
from tagbench.codecs._frame import Frame, Framed
from tagbench.codecs._repair_access import SumReader, ValueReader
from tagbench.codecs._repair_grammar import build, depth_of, expand
from tagbench.codecs._values import checked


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
        return self.pack(len(values), **_repair_forest.encode(build(values, self.mode == "fast")))

    def _decode(self, frame: Frame) -> Ints:
        return expand(_repair_forest.decode(frame), frame.n)

    def breakdown(self, data: bytes) -> Breakdown:
        own = super().breakdown(data)
        depth = depth_of(_repair_forest.decode(self.unpack(data)))
        return Breakdown(own.parts, {**own.counts, "depth": depth})

    def open(self, data: bytes) -> ValueReader:
        frame = self.unpack(data)
        return ValueReader(_repair_forest.decode(frame), frame.n)

    def open_sums(self, data: bytes) -> Reader:
        return SumReader(self.open(data))
