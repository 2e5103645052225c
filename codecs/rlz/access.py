"""Reading a parse in place: its values, or their prefix sums."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.elias_fano import locate, next_bit, predecessor, rank, value_at
from tagbench.codecs.framework.reader import CheckedReader, window_of_sums
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import Int64s

SAMPLE = 8  # phrases from one kept prefix sum to the next


class Phrases(NamedTuple):
    """Phrase i covers edges[i]..edges[i + 1] - 1, and copies the reference from sources[i] on."""

    edges: elias_fano.EliasFano
    sources: packing.Packed

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.sources.nbytes


class ValueReader(CheckedReader):
    def __init__(self, n: int, phrases: Phrases, reference: packing.Packed) -> None:
        super().__init__(n)
        self.phrases, self.reference = phrases, reference

    @property
    def nbytes(self) -> int:
        return self.phrases.nbytes + self.reference.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.phrases, self.reference, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        _copy(self.phrases, self.reference, start, False, out)


class SumReader(CheckedReader):
    """Keeps the reference as prefix sums, so that any piece of it sums in one subtraction.

    All answers lie within `low`..`low + mask`, so sums are kept modulo mask + 1: for a differential
    SA, in log2 n bits.
    """

    def __init__(self, values: ValueReader) -> None:
        super().__init__(values.n)
        self.phrases = values.phrases
        self.low, self.mask = window_of_sums(values)
        sums = np.append(0, np.cumsum(packing.unpack(values.reference)))
        sources = packing.unpack(self.phrases.sources)
        totals = sums[sources + np.diff(elias_fano.unpack(self.phrases.edges))] - sums[sources]
        before = np.cumsum(totals) - totals
        self.sums = packing.build(sums & self.mask)
        self.samples = packing.build((before[::SAMPLE] - self.low) & self.mask)

    @property
    def nbytes(self) -> int:
        return self.phrases.nbytes + self.sums.nbytes + self.samples.nbytes + 16

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather_sums(self.phrases, self.sums, self.samples, self.low, self.mask, positions, out)

    def _range(self, start: int, out: Int64s) -> None:
        _copy(self.phrases, self.sums, start, True, out)
        out[:1] = self.at(np.array([start])) - self.low
        np.cumsum(out, out=out)
        out &= self.mask
        out += self.low


@kernel
def _gather(phrases: Phrases, reference: packing.Packed, positions: Int64s, out: Int64s) -> None:
    for i in range(len(out)):
        phrase, start = predecessor(phrases.edges, positions[i])
        out[i] = packing.get(reference, packing.get(phrases.sources, phrase) + positions[i] - start)


@kernel
def _copy(phrases: Phrases, table: packing.Packed, start: int, summed: bool, out: Int64s) -> None:
    """Copy values from `table`, which is the reference or, if `summed`, its prefix sums."""
    phrase, edge = predecessor(phrases.edges, start)
    bit, done = locate(phrases.edges, phrase), 0
    while done < len(out):
        shift = packing.get(phrases.sources, phrase) + start - edge
        phrase, bit = phrase + 1, next_bit(phrases.edges, bit)
        edge = value_at(phrases.edges, phrase, bit)
        for i in range(done, min(edge - start, len(out))):
            value = packing.get(table, shift + i)
            out[i] = packing.get(table, shift + i + 1) - value if summed else value
        done = edge - start


@kernel
def _gather_sums(
    phrases: Phrases,
    sums: packing.Packed,
    samples: packing.Packed,
    low: int,
    mask: int,
    positions: Int64s,
    out: Int64s,
) -> None:
    for i in range(len(out)):
        last = rank(phrases.edges, positions[i]) - 1
        first = last - last % SAMPLE
        total, bit = packing.get(samples, first // SAMPLE), locate(phrases.edges, first)
        start = value_at(phrases.edges, first, bit)
        for phrase in range(first, last + 1):
            bit = next_bit(phrases.edges, bit)
            stop = min(value_at(phrases.edges, phrase + 1, bit), positions[i] + 1)
            source = packing.get(phrases.sources, phrase)
            total += packing.get(sums, source + stop - start) - packing.get(sums, source)
            start = stop
        out[i] = low + (total & mask)
