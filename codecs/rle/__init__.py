"""Run-length coding: each run as its head, the value that it repeats, and its start.

7 7 7 2 2 7 has the heads 7 2 7, which are bit-packed, and the starts 0 3 5, in Elias-Fano. With k
runs of values in a range of u, that is k * (log2 u + log2(n / k) + 2) bits, read in place.

`model=context` predicts each run from those before it. It is smaller, and offers no access.
Before a `+`, the next codec gets the heads and, apart, the lengths.
"""

from dataclasses import dataclass
from typing import Literal

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.framework.base import Codec, CodecError, Reader
from tagbench.codecs.framework.frame import Frame, Framed
from tagbench.codecs.framework.values import checked
from tagbench.codecs.rle import context_model
from tagbench.codecs.rle.chain import RunChain
from tagbench.codecs.rle.runs import RunReader, RunSumReader, count_runs, run_starts, split_runs
from tagbench.kernels.integers import Ints


@dataclass(frozen=True)
class RunLength(Framed):
    """Run-length coding: packed heads and Elias-Fano starts."""

    name = "rle"
    fields = ("runs",)
    sections = ("starts", "heads", "modelled")
    counts = ("runs",)

    model: Literal["plain", "context"] = "plain"

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        n = len(values)
        if self.model == "context":
            heads, lengths = split_runs(values)
            return self.pack(n, runs=len(heads), modelled=context_model.encode(heads, lengths))
        starts = run_starts(values)
        heads, stored_starts = values[starts], elias_fano.pack(starts, n)
        del starts  # 8 bytes a run, which the copies below can use
        return self.pack(n, runs=len(heads), starts=stored_starts, heads=packing.pack(heads))

    def _decode(self, frame: Frame) -> Ints:
        if reader := _reader(frame, RunReader):
            return reader.range(0, frame.n)
        return context_model.decode(frame.sections["modelled"], count_runs(frame), frame.n)

    def open(self, data: bytes) -> Reader | None:
        return _reader(self.unpack(data), RunReader)

    def open_sums(self, data: bytes) -> Reader | None:
        return _reader(self.unpack(data), RunSumReader)

    def then(self, inner: Codec) -> Codec:
        if self.model == "context":
            raise CodecError("rle:model=context gives bytes, so it can only be the last stage")
        return RunChain(inner)


def _reader(frame: Frame, kind: type[RunReader]) -> RunReader | None:
    if frame.sections["modelled"]:
        return None
    runs = count_runs(frame)
    starts = elias_fano.load(frame.sections["starts"], runs, frame.n)
    return kind(frame.n, starts, packing.load(frame.sections["heads"], runs))
