"""`rle+X`: X encodes the heads of the runs and, apart, their lengths."""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders import elias_fano
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.framework.base import Reader
from tagbench.codecs.framework.chain import Chain
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.codecs.framework.values import checked
from tagbench.codecs.rle.runs import check_lengths, count_runs, split_runs
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s, Ints


@dataclass(frozen=True)
class RunChain(Chain):
    name = "rle"
    fields = ("runs",)
    sections = ("heads", "lengths")
    counts = ("runs",)

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        heads, lengths = split_runs(values)
        return self.pack(
            len(values),
            runs=len(heads),
            heads=self.encode_inner(heads),
            lengths=self.encode_inner(lengths),
        )

    def _decode(self, frame: Frame) -> Ints:
        lengths = self._lengths(frame)
        return np.repeat(self.decode_inner(frame.sections["heads"], len(lengths)), lengths)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        heads = self.matching(self.inner.open(bytes(frame.sections["heads"])), count_runs(frame))
        if heads is None:
            return None
        lengths = self._lengths(frame)
        starts = elias_fano.build(np.cumsum(lengths) - lengths, frame.n)
        return _ChainReader(frame.n, starts, heads)

    def _lengths(self, frame: Frame) -> Int64s:
        lengths = self.decode_inner(frame.sections["lengths"], count_runs(frame))
        check_lengths(lengths, frame.n)
        return lengths


class _ChainReader(CheckedReader):
    def __init__(self, n: int, starts: EliasFano, heads: Reader) -> None:
        super().__init__(n)
        self.starts, self.heads = starts, heads

    @property
    def nbytes(self) -> int:
        return self.starts.nbytes + self.heads.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        out[:] = positions
        _to_runs(self.starts, out)
        out[:] = self.heads.at(out)

    def _range(self, start: int, out: Int64s) -> None:
        runs = np.arange(start, start + len(out))
        _to_runs(self.starts, runs)
        out[:] = self.heads.range(int(runs[0]), int(runs[-1]) + 1)[runs - runs[0]]


@kernel
def _to_runs(starts: EliasFano, positions: Int64s) -> None:
    for i in range(len(positions)):
        positions[i] = elias_fano.rank(starts, positions[i]) - 1
