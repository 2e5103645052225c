"""`rle+X`: X encodes the heads of the runs and, apart, their lengths."""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs import _elias_fano
from tagbench.codecs._base import Ints, Reader
from tagbench.codecs._chain import Chain
from tagbench.codecs._elias_fano import EliasFano
from tagbench.codecs._frame import Frame
from tagbench.codecs._kernel import kernel
from tagbench.codecs._reader import CheckedReader
from tagbench.codecs._rle_runs import check_lengths, count_runs, split_runs
from tagbench.codecs._values import Int64s, checked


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
        starts = _elias_fano.build(np.cumsum(lengths) - lengths, frame.n)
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
        positions[i] = _elias_fano.rank(starts, positions[i]) - 1
