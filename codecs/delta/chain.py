"""`delta+X`: X encodes the differences, the first taken from 0, modulo 2^64."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO, cast

import numpy as np

from tagbench.codecs.coders import packing
from tagbench.codecs.framework.chain import Chain, SupportsSums
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.scanning import ScanningReader, batches
from tagbench.kernels.compiler import inline, kernel, shift_right
from tagbench.kernels.integers import CHUNK, Int64s, spread, unzigzag
from tagbench.kernels.streams import Stream

SAMPLE_INTERVAL = 32


@dataclass(frozen=True)
class DeltaChain(Chain):
    name = "delta"
    sections = ("differences",)

    interval: int  # between the prefix-sum samples of a reader; 0 suits them to X

    @property
    def signed(self) -> bool:
        # `isinstance` with a protocol would add a fifth to the time of decoding a small array.
        return getattr(self.inner, "open_sums", None) is not None

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        low, high = values.limits
        reach = max(high, 0) - min(low, 0)
        limits = (-reach, reach) if self.signed else (0, 2 * reach)
        if limits[1] >= 2**63:
            limits = -(2**63), 2**63 - 1
        differences = Stream.within(values.n, *limits, partial(self._differences, values))
        with self.writing(out, values.n) as section:
            self.inner.encode_stream(differences, section)

    def _differences(self, values: Stream) -> Iterator[Int64s]:
        previous, signed = 0, self.signed
        for chunk in values.chunks():
            previous = _differences_in_place(chunk, previous, signed)
            yield chunk

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        total, signed = 0, self.signed
        for chunk in self.decode_inner(frame.sections["differences"], frame.n):
            total = _prefix_sums(chunk, total, signed)
            yield chunk

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        payload = self.payload(frame.sections["differences"])
        if self.signed:
            return self.matching(cast(SupportsSums, self.inner).open_sums(payload), frame.n)
        codes = self.matching(self.inner.open(payload), frame.n)
        # Where X decodes a whole block for any value, samples inside it would only take memory.
        interval = self.interval or max(getattr(codes, "decoded_together", 0), SAMPLE_INTERVAL)
        return codes and _SampledSumReader(codes, frame.n, interval)


class _SampledSumReader(ScanningReader):
    """Keeps the sum before every `interval`-th difference, and adds the rest on each query."""

    def __init__(self, codes: Reader, n: int, interval: int) -> None:
        super().__init__(n)
        self.codes, self.interval = codes, interval
        sums = np.zeros(n // interval + 2, np.int64)
        stride = interval * -(-CHUNK // interval)
        for start in range(0, n, stride):
            steps = unzigzag(np.asarray(codes.range(start, min(start + stride, n)), np.int64))
            totals = np.add.reduceat(steps, np.arange(0, len(steps), interval))
            sums[start // interval + 1 :][: len(totals)] = totals
        self.samples = packing.build(np.cumsum(sums, out=sums))

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + self.samples.nbytes

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        firsts = np.where(starts < stops, starts - starts % self.interval, stops)
        for batch in batches(stops - firsts):
            codes = self._codes(firsts[batch], stops[batch])
            out = out[_sum(self.samples, self.interval, codes, starts[batch], stops[batch], out) :]

    def _codes(self, starts: Int64s, stops: Int64s) -> Int64s:
        lengths = stops - starts
        if type(self.codes).ranges is Reader.ranges and lengths.max() <= self.interval:
            codes = self.codes.at(spread(starts, lengths))  # one call, and not one for each
        else:
            codes = self.codes.ranges(starts, stops)
        require(np.shape(codes) == (lengths.sum(),), "its stages disagree")
        return np.require(codes, np.int64, ["C", "A", "W"])


@inline
def _unzigzag(code: int) -> int:
    return shift_right(code, 1) ^ -(code & 1)


@kernel
def _differences_in_place(values: Int64s, previous: int, signed: bool) -> int:
    for i in range(len(values)):
        step, previous = values[i] - previous, values[i]
        values[i] = step if signed else (step << 1) ^ (step >> 63)
    return previous


@kernel
def _prefix_sums(codes: Int64s, total: int, signed: bool) -> int:
    for i in range(len(codes)):
        total += codes[i] if signed else _unzigzag(codes[i])
        codes[i] = total
    return total


@kernel
def _sum(
    samples: packing.Packed,
    interval: int,
    codes: Int64s,
    starts: Int64s,
    stops: Int64s,
    out: Int64s,
) -> int:
    """`codes` has each interval's, from the sample before it on. Returns the values written."""
    used = done = 0
    for k in range(len(starts)):
        if starts[k] < stops[k]:
            sample, skip = divmod(starts[k], interval)
            total = packing.get(samples, sample)
            for i in range(used, used + skip):
                total += _unzigzag(codes[np.uint64(i)])
            used += skip
            for _ in range(stops[k] - starts[k]):
                total += _unzigzag(codes[np.uint64(used)])
                out[np.uint64(done)] = total
                used, done = used + 1, done + 1
    return done
