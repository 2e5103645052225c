"""Differential coding: each value as its step from the one before, under an entropy code.

Steps are taken modulo the range of the values, the shorter way round: among 0..9, the array
3 4 4 9 0 has the steps +3 +1 0 -5 +1. They cost about n * H0(steps) bits, plus a small table.

`model=context` lets the sizes of the last two steps predict the next, adaptively, and is slower.
`block=N` stores every N-th value whole, so access decodes N / 2 steps on average.
Before a `+`, the next codec gets the plain differences, and `block` spaces the samples for access.
"""

from dataclasses import dataclass
from typing import Literal

from tagbench.codecs.delta import context_model, static_model
from tagbench.codecs.delta.chain import DeltaChain
from tagbench.codecs.framework.base import Codec, CodecError, Reader
from tagbench.codecs.framework.frame import Frame, Framed
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import Ints, bounds

SAMPLE_INTERVAL = 32


@dataclass(frozen=True)
class Delta(Framed):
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

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        low, high = bounds(values)
        top = (high - low + 2**63) % 2**64 - 2**63
        if self.model == "context":
            sections = context_model.encode(values, low, top)
        else:
            sections = static_model.encode(values, low, top, self.block)
        return self.pack(len(values), low=low, top=top, block=self.block, **sections)

    def _decode(self, frame: Frame) -> Ints:
        static = len(frame.sections["model"]) > 0
        return static_model.decode(frame) if static else context_model.decode(frame)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return static_model.BlockReader(frame) if frame.fields["block"] else None

    def then(self, inner: Codec) -> Codec:
        if self.model == "context":
            raise CodecError("delta:model=context gives bytes, so it can only be the last stage")
        return DeltaChain(inner, self.block or SAMPLE_INTERVAL)
