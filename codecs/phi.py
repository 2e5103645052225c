"""The suffix array in O(r) words, as the r-index keeps it (Gagie, Navarro and Prezza).

The function that takes SA[i] to SA[i + 1], phi's inverse, moves whole intervals of the text: a new
one starts only at the SA value that ends a BWT run. The r starts and the order in which the
intervals land take r (log2 n + 2) bits or so, and the SA follows from SA[0].

With `sample=N`, every N-th row's value is kept too, in (n / N) log2 n bits, and access takes N / 2
steps on average. The default keeps at most two samples a run, N = max(n / 2r, 32), and
so stays within O(r) words. `sample=0` keeps none, and offers no access.
"""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.bwt_runs import checked_index
from tagbench.codecs.coders.permutation import Permutation, fill_cycle, rearranging, step, walk
from tagbench.codecs.framework.base import Index, IndexCodec, NotApplicable, Reader
from tagbench.codecs.framework.frame import MAX_LENGTH, Frame, Framed, require
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.codecs.framework.values import checked
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s, Ints, bounds

DENSEST_DEFAULT = 32


@dataclass(frozen=True)
class Phi(Framed, IndexCodec):
    """The suffix array in O(r) words, as in the r-index, with samples for access."""

    name = "phi"
    fields = ("runs", "first", "sample")
    sections = ("starts", "order", "samples")
    counts = ("runs", "sample")

    sample: int | None = None

    def __post_init__(self) -> None:
        if self.sample is not None:
            self.check_parameter("sample", 0, MAX_LENGTH)

    def encode(self, values: Ints, index: Index | None = None) -> bytes:
        values = checked(values)
        n = len(values)
        index, runs = checked_index(index, n, self.name)
        if not np.array_equal(values, index.sa):
            raise NotApplicable("phi stores only the suffix array")
        rows = np.cumsum(runs.lengths) - 1
        rows = rows[np.argsort(values[rows])]
        two_a_run = -(-n // max(2 * len(rows), 1))
        sample = max(two_a_run, DENSEST_DEFAULT) if self.sample is None else self.sample
        return self.pack(
            n,
            runs=len(rows),
            first=values[0] if n else 0,
            sample=sample,
            starts=elias_fano.pack(values[rows], n),
            order=packing.pack(np.argsort(values[(rows + 1) % n])),
            samples=packing.pack(values[::sample]) if sample else b"",
        )

    def _decode(self, frame: Frame) -> Ints:
        successor = _successor(frame)
        sa = np.empty(frame.n, np.int64)
        fill_cycle(successor, frame.fields["first"], sa)
        if sample := frame.fields["sample"]:
            require(np.array_equal(_samples(frame), sa[::sample]), "its samples are not its own")
        return sa

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return _PhiReader(frame) if frame.fields["sample"] else None


def _successor(frame: Frame) -> Permutation:
    count = frame.fields["runs"]
    starts = elias_fano.unpack(elias_fano.load(frame.sections["starts"], count, frame.n))
    order = packing.unpack(packing.load(frame.sections["order"], count))
    return rearranging(np.diff(starts, append=frame.n), order, frame.n)


def _samples(frame: Frame) -> Int64s:
    require(frame.fields["sample"] > 0, "its sampling rate is negative")
    packed = packing.load(frame.sections["samples"], -(-frame.n // frame.fields["sample"]))
    require(packed.width or packed.size <= 1, "its samples repeat")
    samples = packing.unpack(packed)
    low, high = bounds(samples)
    require(low >= 0 and high < max(frame.n, 1), "a sample lies outside the text")
    return samples


class _PhiReader(CheckedReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        self.successor = _successor(frame)
        self.samples = packing.build(_samples(frame))
        self.sample = frame.fields["sample"]

    @property
    def nbytes(self) -> int:
        return self.successor.nbytes + self.samples.nbytes + 16

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.successor, self.samples, self.sample, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        walk(self.successor, int(self.at(np.array([start]))[0]), out)


@kernel
def _gather(
    successor: Permutation, samples: packing.Packed, sample: int, rows: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        value = packing.get(samples, rows[i] // sample)
        for _ in range(rows[i] % sample):
            value = step(successor, value)
        out[i] = value
