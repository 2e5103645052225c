"""Run-length coding: each run as its head, the value that it repeats, and its start.

7 7 7 2 2 7 has the heads 7 2 7, which are bit-packed, and the starts 0 3 5, in Elias-Fano. With k
runs of values in a range of u, that is k * (log2 u + log2(n / k) + 2) bits, read in place.

`model=context` predicts each run from those before it. It is smaller, and offers no access.
Before a `+`, the next codec gets the heads and, apart, the lengths.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.spool import Spool
from tagbench.codecs.framework.streamed import Streamed
from tagbench.codecs.rle import context_model, runs
from tagbench.codecs.rle.access import PackedRunReader, RunSumReader
from tagbench.codecs.rle.chain import RunChain
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class RunLength(Streamed):
    """Run-length coding: packed heads and Elias-Fano starts."""

    name = "rle"
    fields = ("runs",)
    sections = ("starts", "heads", "modelled")
    counts = ("runs",)

    model: Literal["plain", "context"] = "plain"

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        n = values.n
        with runs.split_runs(values) as (heads, lengths):
            if self.model == "context":
                self.write(out, n, runs=heads.n, modelled=context_model.encode(heads, lengths))
                return
            starts = Stream.within(heads.n, 0, n, lambda: runs.starts_of(lengths.chunks(), n))
            with Spool(elias_fano.pieces(starts, n)) as edges, Spool(packing.pieces(heads)) as bits:
                self.write(out, n, runs=heads.n, starts=edges, heads=bits)

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        return runs.expanded(_stored_runs(frame), frame.n)

    def _decode(self, frame: Frame) -> Int64s:
        return runs.expanded_whole(_stored_runs(frame), frame.n)

    def open(self, data: bytes) -> PackedRunReader | None:
        frame = self.unpack(data)
        if frame.sections["modelled"]:
            return None
        count = runs.count_runs(frame)
        starts = elias_fano.load(frame.sections["starts"], count, frame.n)
        return PackedRunReader(frame.n, starts, packing.load(frame.sections["heads"], count))

    def open_sums(self, data: bytes) -> Reader | None:
        reader = self.open(data)
        return reader and RunSumReader(reader)

    def then(self, inner: Codec) -> Codec:
        if self.model == "context":
            raise CodecError("rle:model=context gives bytes, so it can only be the last stage")
        return RunChain(inner)


def _stored_runs(frame: Frame) -> runs.RunChunks:
    n, count, sections = frame.n, runs.count_runs(frame), frame.sections
    if sections["modelled"]:
        return context_model.decode(sections["modelled"], count)
    lengths = runs.lengths_of(elias_fano.unpack_chunks(sections["starts"], count, n), n)
    return runs.paired(packing.unpack_chunks(sections["heads"], count), lengths)
