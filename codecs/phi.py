"""The suffix array in O(r) words, as the r-index keeps it (Gagie, Navarro and Prezza).

The function that takes SA[i] to SA[i + 1], phi's inverse, moves whole intervals of the text: a new
one starts only at the SA value that ends a BWT run. The r starts and the order in which the
intervals land take r (log2 n + 2) bits or so, and the SA follows from SA[0].

With `sample=N`, every N-th row's value is kept too, in (n / N) log2 n bits, and access takes N / 2
steps on average. The default keeps at most two samples a run, N = max(n / 2r, 32), and
so stays within O(r) words. `sample=0` keeps none, and offers no access.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tagbench.codecs.coders import cycle, packing, permutation
from tagbench.codecs.coders.bwt_runs import checked_stream
from tagbench.codecs.coders.index_streamed import IndexStreamed
from tagbench.codecs.coders.permutation import BucketTable, IntervalMap
from tagbench.codecs.framework.errors import NotApplicable
from tagbench.codecs.framework.frame import MAX_LENGTH, Frame, require
from tagbench.codecs.framework.index import IndexStream
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.scanning import ScanningReader
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import CHUNK, Int64s, bounds
from tagbench.kernels.streams import Stream, recut

MIN_DEFAULT_SAMPLE = 32


@dataclass(frozen=True)
class Phi(IndexStreamed):
    """The suffix array in O(r) words, as in the r-index, with samples for access."""

    name = "phi"
    fields = ("runs", "first", "sample")
    sections = ("starts", "order", "samples")
    counts = ("runs", "sample")

    sample: int | None = None

    def __post_init__(self) -> None:
        if self.sample is not None:
            self.check_parameter("sample", 0, MAX_LENGTH)

    def _encode(self, values: Stream, out: BinaryIO, index: IndexStream | None = None) -> None:
        n = values.n
        index = checked_stream(index, n, self.name)
        runs = index.runs
        default = max(-(-n // max(2 * len(runs.heads), 1)), MIN_DEFAULT_SAMPLE)
        sample = default if self.sample is None else self.sample
        samples = _every_nth(sample or MAX_LENGTH, _suffix_array(values, index))
        starts, order = IntervalMap.from_pairs(runs.last_sa, np.roll(runs.first_sa, -1)).pack(n)
        self.write(
            out,
            n,
            runs=len(runs.heads),
            first=samples[0] if n else 0,
            sample=sample,
            starts=starts,
            order=order,
            samples=packing.pack(samples) if sample else b"",
        )

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        successor, first, sample = _successor(frame), frame.fields["first"], frame.fields["sample"]
        if not sample:
            return cycle.from_first(successor, first, frame.n)
        known = _samples(frame)
        require(first == (known[0] if frame.n else 0), "its samples are not its own")
        return cycle.from_samples(successor, np.arange(len(known)) * sample, known, frame.n)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return _PhiReader(frame) if frame.fields["sample"] else None


def _suffix_array(values: Stream, index: IndexStream) -> Iterator[Int64s]:
    """The values' chunks, and NotApplicable at the first that is not the SA's."""
    if values is index.sa:
        yield from values.chunks()
        return
    for chunk, sa in zip(*(recut(s.chunks(), CHUNK) for s in (values, index.sa)), strict=True):
        if not np.array_equal(chunk, sa):
            raise NotApplicable("phi stores only the suffix array")
        yield chunk


def _every_nth(sample: int, chunks: Iterator[Int64s]) -> Int64s:
    kept, row = [np.empty(0, np.int64)], 0
    for chunk in chunks:
        kept.append(chunk[-row % sample :: sample].copy())
        row += len(chunk)
    return np.concatenate(kept)


def _successor(frame: Frame) -> IntervalMap:
    starts, order = frame.sections["starts"], frame.sections["order"]
    return IntervalMap.load(starts, order, frame.fields["runs"], frame.n)


def _samples(frame: Frame) -> Int64s:
    require(frame.fields["sample"] > 0, "its sampling rate is negative")
    packed = packing.load(frame.sections["samples"], -(-frame.n // frame.fields["sample"]))
    require(packed.width or packed.size <= 1, "its samples repeat")
    samples = packing.unpack(packed)
    low, high = bounds(samples)
    require(low >= 0 and high < max(frame.n, 1), "a sample lies outside the text")
    return samples


class _PhiReader(ScanningReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        sources, targets = _successor(frame)
        self.successor = permutation.bucket_table(sources, targets - sources, frame.n)
        self.samples = packing.build(_samples(frame))
        self.sample = frame.fields["sample"]

    @property
    def nbytes(self) -> int:
        return self.successor.nbytes + self.samples.nbytes + 16

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.successor, self.samples, self.sample, positions, out)

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        _read_intervals(self.successor, self.samples, self.sample, starts, stops, out)


@inline
def _value_at(successor: BucketTable, samples: packing.Packed, sample: int, row: int) -> int:
    value = packing.get(samples, row // sample)
    for _ in range(row % sample):
        value = permutation.step(successor, value)
    return value


@kernel
def _gather(
    successor: BucketTable, samples: packing.Packed, sample: int, rows: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        out[i] = _value_at(successor, samples, sample, rows[i])


@kernel
def _read_intervals(
    successor: BucketTable,
    samples: packing.Packed,
    sample: int,
    starts: Int64s,
    stops: Int64s,
    out: Int64s,
) -> None:
    done = 0
    for k in range(len(starts)):
        count = stops[k] - starts[k]
        if count:
            value = out[done] = _value_at(successor, samples, sample, starts[k])
            for i in range(done + 1, done + count):
                value = out[i] = permutation.step(successor, value)
            done += count
