"""`delta+X`: X encodes the differences, the first taken from 0, modulo 2^64."""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.codecs.framework.base import Reader
from tagbench.codecs.framework.chain import Chain, Summing
from tagbench.codecs.framework.frame import Frame
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.codecs.framework.values import checked
from tagbench.kernels.integers import CHUNK, Int64s, Ints, bounds, chunks, spread, unzigzag, zigzag


@dataclass(frozen=True)
class DeltaChain(Chain):
    name = "delta"
    sections = ("differences",)

    interval: int  # between the prefix-sum samples of a reader

    @property
    def signed(self) -> bool:
        return isinstance(self.inner, Summing)

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        low, high = bounds(values)
        narrow = max(high, 0) - min(low, 0) < 2**30
        differences: Ints = np.empty(len(values), np.int32 if narrow else np.int64)
        previous = 0
        for number, chunk in enumerate(chunks(values)):
            steps, previous = np.diff(chunk, prepend=previous), chunk[-1]
            differences[number * CHUNK :][:CHUNK] = steps if self.signed else zigzag(steps)
        return self.pack(len(values), differences=self.encode_inner(differences))

    def _decode(self, frame: Frame) -> Ints:
        out = self.decode_inner(frame.sections["differences"], frame.n)
        if not self.signed:
            for start in range(0, frame.n, CHUNK):
                out[start : start + CHUNK] = unzigzag(out[start : start + CHUNK])
        return np.cumsum(out, out=out)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        payload = bytes(frame.sections["differences"])
        if isinstance(self.inner, Summing):
            return self.matching(self.inner.open_sums(payload), frame.n)
        codes = self.matching(self.inner.open(payload), frame.n)
        return codes and _SampledSums(codes, frame.n, self.interval)


class _SampledSums(CheckedReader):
    """Keeps the sum before every `interval`-th difference, and adds the rest on each query."""

    def __init__(self, codes: Reader, n: int, interval: int) -> None:
        super().__init__(n)
        self.codes, self.interval = codes, interval
        sums = np.zeros(n // interval + 2, np.int64)
        stride = interval * -(-CHUNK // interval)
        for start in range(0, n, stride):
            steps = self._steps(start, min(start + stride, n))
            totals = np.add.reduceat(steps, np.arange(0, len(steps), interval))
            sums[start // interval + 1 :][: len(totals)] = totals
        self.samples = packing.build(np.cumsum(sums, out=sums))

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + self.samples.nbytes

    def _steps(self, start: int, stop: int) -> Int64s:
        return unzigzag(np.asarray(self.codes.range(start, stop), np.int64))

    def _at(self, positions: Int64s, out: Int64s) -> None:
        blocks, within = np.divmod(positions, self.interval)
        blocks.flags.writeable = False
        packing.gather(self.samples, blocks, out)
        batch = -(-CHUNK // self.interval)
        for i in range(0, len(out), batch):
            starts, lengths = blocks[i : i + batch] * self.interval, within[i : i + batch] + 1
            if isinstance(self.codes, CheckedReader):
                codes = self.codes.spans(starts, lengths)
            else:
                codes = self.codes.at(spread(starts, lengths))
            steps = unzigzag(np.asarray(codes, np.int64))
            out[i : i + batch] += np.add.reduceat(steps, np.cumsum(lengths) - lengths)

    def _range(self, start: int, out: Int64s) -> None:
        steps = self._steps(start, start + len(out))
        steps[0] = self.at(np.array([start]))[0]
        np.cumsum(steps, out=out)
