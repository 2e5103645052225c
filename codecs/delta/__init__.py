"""Differential coding: each value as its step from the one before, under an entropy code.

Steps are taken modulo the range of the values, the shorter way round: among 0..9, the array
3 4 4 9 0 has the steps +3 +1 0 -5 +1. They cost about n * H0(steps) bits, plus a small table.

`model=context` lets the sizes of the last two steps predict the next, adaptively, and is slower.
`block=N` stores every N-th value whole, so access decodes N / 2 steps on average.
Before a `+`, the next codec gets the plain differences, and `block` spaces the samples for access.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal

from tagbench.codecs.delta import blocks, context_model, static_model, step_codes
from tagbench.codecs.delta.chain import DeltaChain
from tagbench.codecs.framework.codec import Codec
from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.streamed import Streamed
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class Delta(Streamed):
    """Differences, entropy-coded so that small steps cost few bits."""

    name = "delta"
    fields = ("low", "top", "block")
    sections = ("model", "samples", "offsets", "steps")

    model: Literal["static", "context"] = "static"
    block: int = 0

    def __post_init__(self) -> None:
        self.check_parameter("block", 0, 2**30)
        if self.block and self.model == "context":
            raise CodecError("delta: model=context cannot be read in blocks: leave out one of them")

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        fields = {"low": values.low, "top": step_codes.top_of(values), "block": self.block}
        if self.model == "context":
            self.write(out, values.n, **fields, steps=context_model.encode(values))
            return
        fit = static_model.fit(values)
        if self.block:
            with blocks.encoded(values, fit, self.block) as sections:
                self.write(out, values.n, **fields, model=fit.table, **sections)
        else:
            steps = static_model.encode(values, fit)
            self.write(out, values.n, **fields, model=fit.table, steps=steps)

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        if not frame.sections["model"]:
            return context_model.decode(frame)
        return blocks.decode(frame) if frame.fields["block"] else static_model.decode(frame)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return blocks.DeltaBlockReader(frame) if frame.fields["block"] else None

    def then(self, inner: Codec) -> Codec:
        if self.model == "context":
            raise CodecError("delta:model=context gives bytes, so it can only be the last stage")
        return DeltaChain(inner, self.block)
