"""Reading a parse in place: its values, or their prefix sums."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.coders.elias_fano import locate, next_bit, predecessor, rank, value_at
from tagbench.codecs.framework.checked_reader import window_of_sums
from tagbench.codecs.framework.scanning import ScanningReader
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import Int64s

SAMPLE = 8  # phrases from one kept prefix sum to the next


class PackedPhrases(NamedTuple):
    """Phrase i covers edges[i]..edges[i + 1] - 1, and copies the reference from sources[i] on."""

    edges: elias_fano.EliasFano
    sources: packing.Packed

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.sources.nbytes


class ReferenceSums(NamedTuple):
    """The reference's prefix sums, and the array's before every SAMPLE-th phrase, less `low`."""

    reference: packing.Packed
    samples: packing.Packed
    low: int
    mask: int


class RlzReader(ScanningReader):
    def __init__(self, n: int, phrases: PackedPhrases, reference: packing.Packed) -> None:
        super().__init__(n)
        self.phrases, self.reference = phrases, reference

    @property
    def nbytes(self) -> int:
        return self.phrases.nbytes + self.reference.nbytes

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _gather(self.phrases, self.reference, positions, out)

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        _copy(self.phrases, self.reference, starts, stops, out)


class RlzSumReader(ScanningReader):
    """Keeps the reference as prefix sums, so that any piece of it sums in one subtraction.

    All answers lie within `low`..`low + mask`, so sums are kept modulo mask + 1: for a differential
    SA, in log2 n bits.
    """

    def __init__(self, values: RlzReader) -> None:
        super().__init__(values.n)
        self.phrases = values.phrases
        low, mask = window_of_sums(values)
        sums = np.append(0, np.cumsum(packing.unpack(values.reference)))
        sources = packing.unpack(self.phrases.sources)
        totals = sums[sources + np.diff(elias_fano.unpack(self.phrases.edges))] - sums[sources]
        before = np.cumsum(totals) - totals
        samples = packing.build((before[::SAMPLE] - low) & mask)
        self.sums = ReferenceSums(packing.build(sums & mask), samples, low, mask)

    @property
    def nbytes(self) -> int:
        return self.phrases.nbytes + self.sums.reference.nbytes + self.sums.samples.nbytes + 16

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        _copy_sums(self.phrases, self.sums, starts, stops, out)


@kernel
def _gather(
    phrases: PackedPhrases, reference: packing.Packed, positions: Int64s, out: Int64s
) -> None:
    for i in range(len(out)):
        phrase, start = predecessor(phrases.edges, positions[i])
        out[i] = packing.get(reference, packing.get(phrases.sources, phrase) + positions[i] - start)


@kernel
def _copy(
    phrases: PackedPhrases, reference: packing.Packed, starts: Int64s, stops: Int64s, out: Int64s
) -> None:
    done = 0
    for k in range(len(starts)):
        row = starts[k]
        if row == stops[k]:
            continue
        phrase, edge = predecessor(phrases.edges, row)
        bit = phrase + (edge >> phrases.edges.width)
        while row < stops[k]:
            shift = packing.get(phrases.sources, phrase) - edge
            phrase, bit = phrase + 1, next_bit(phrases.edges, bit)
            edge = value_at(phrases.edges, phrase, bit)
            while row < min(edge, stops[k]):
                out[np.uint64(done)] = packing.get(reference, shift + row)
                row, done = row + 1, done + 1


@kernel
def _copy_sums(
    phrases: PackedPhrases, sums: ReferenceSums, starts: Int64s, stops: Int64s, out: Int64s
) -> None:
    done = 0
    for k in range(len(starts)):
        if starts[k] < stops[k]:
            end = done + stops[k] - starts[k]
            _sums_from(phrases, sums, starts[k], out[done:end])
            done = end


@inline
def _sums_from(phrases: PackedPhrases, sums: ReferenceSums, start: int, out: Int64s) -> None:
    phrase = (rank(phrases.edges, start) - 1) // SAMPLE * SAMPLE
    total, bit = packing.get(sums.samples, phrase // SAMPLE), locate(phrases.edges, phrase)
    edge, done = value_at(phrases.edges, phrase, bit), 0
    while done < len(out):
        source = packing.get(phrases.sources, phrase)
        total -= packing.get(sums.reference, source)
        shift = source - edge
        phrase, bit = phrase + 1, next_bit(phrases.edges, bit)
        edge = value_at(phrases.edges, phrase, bit)
        while done < min(edge - start, len(out)):
            value = total + packing.get(sums.reference, shift + start + done + 1)
            out[np.uint64(done)] = sums.low + (value & sums.mask)
            done += 1
        total += packing.get(sums.reference, shift + edge)
