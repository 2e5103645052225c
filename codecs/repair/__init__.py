"""RePair (Larsson and Moffat): give the most frequent pair a new symbol, until no pair repeats.

1 2 3 1 2 3 1 2 becomes A -> 1 2, B -> A 3 and the start sequence B B A. With R rules and a start
sequence of length C, that takes under 2R + (R + C) log2(alphabet + R) bits and the distinct values.
Building takes linear expected time. Access descends the grammar, so it takes time in its depth.

`mode=fast` replaces many pairs in each streaming pass, and finishes exactly. It is several times
as fast, for a grammar that is a few per cent larger. `mode=stream` reads the array once, and its
memory follows the grammar's size. `form=compact` changes no byte on disk: its reader is smaller
in memory, and slower.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal

from tagbench.codecs.framework.codec import Breakdown
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.streamed import Streamed
from tagbench.codecs.framework.varint import Bytes
from tagbench.codecs.repair import forest_coder
from tagbench.codecs.repair.access import GrammarReader, GrammarSumReader
from tagbench.codecs.repair.expansion import expand, expand_in_chunks
from tagbench.codecs.repair.forms import FORMS
from tagbench.codecs.repair.grammar import build, depth_of
from tagbench.codecs.repair.stream import build_in_one_pass
from tagbench.kernels.integers import Int64s, Ints
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class RePair(Streamed):
    """RePair: a straight-line program, from replacing the most frequent pair."""

    name = "repair"
    fields = ("alphabet", "rules", "start_length", "summed")
    sections = ("terminals", "repeats", "forest")
    counts = ("alphabet", "rules", "start_length")

    mode: Literal["exact", "fast", "stream"] = "exact"
    form: Literal["plain", "compact"] = "plain"

    @property
    def bounded(self) -> bool:
        return self.mode == "stream"

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        if self.bounded:
            grammar = build_in_one_pass(values)
        else:
            grammar = build(values.whole(), self.mode == "fast")
        self.write(out, values.n, **forest_coder.encode(grammar))

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        return expand_in_chunks(forest_coder.decode(frame), frame.n)

    def _decode(self, frame: Frame) -> Ints:
        return expand(forest_coder.decode(frame), frame.n)

    def breakdown(self, data: Bytes) -> Breakdown:
        own = super().breakdown(data)
        rules, _ = forest_coder.decode_forest(self.unpack(data))
        depth = depth_of(rules, own.counts["alphabet"])
        return Breakdown(own.parts, {**own.counts, "depth": depth})

    def open(self, data: Bytes) -> GrammarReader:
        frame = self.unpack(data)
        return GrammarReader(forest_coder.decode(frame), frame.n, FORMS[self.form])

    def open_sums(self, data: Bytes) -> Reader:
        frame = self.unpack(data)
        return GrammarSumReader(forest_coder.decode(frame), frame.n, FORMS[self.form])
