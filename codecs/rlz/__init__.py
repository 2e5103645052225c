"""Relative Lempel-Ziv: the array as z phrases, each a copy of a piece of one short reference.

The reference is made of the array's own segments that cover its frequent k-mers, as Puglisi and
Zhukova choose it for suffix and document arrays. With m reference values of w bits, the cost is
m w + z (log2 m + log2(n / z) + 2) bits. Against 1 2 3 4, the array 3 4 1 2 3 is 3 4 | 1 2 3.
`reference=M` asks for about M values; the default searches for the size that encodes smallest.

Access is one predecessor search among the phrases. `delta+rlz` is the RLZ suffix array: it adds up
the few phrases since a kept prefix sum.
"""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders import elias_fano, packing
from tagbench.codecs.framework.frame import MAX_LENGTH, Frame, Framed, require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.values import checked
from tagbench.codecs.rlz.access import PackedPhrases, RlzReader, RlzSumReader
from tagbench.codecs.rlz.parse import RlzParse, parse
from tagbench.codecs.rlz.reference import choose_reference
from tagbench.kernels.integers import Ints


@dataclass(frozen=True)
class RelativeLempelZiv(Framed):
    """Relative Lempel-Ziv, against a reference drawn from the array."""

    name = "rlz"
    fields = ("phrases", "reference_length")
    sections = ("reference", "starts", "sources")
    counts = fields

    reference: int | None = None

    def __post_init__(self) -> None:
        if self.reference is not None:
            self.check_parameter("reference", 1, MAX_LENGTH)

    def encode(self, values: Ints) -> bytes:
        values = checked(values)
        n = len(values)
        reference, starts, sources = self._parse(values)
        return self.pack(
            n,
            phrases=len(starts),
            reference_length=len(reference),
            reference=packing.pack(reference),
            starts=elias_fano.pack(np.append(starts, n), n + 1),
            sources=packing.pack(sources),
        )

    def _parse(self, values: Ints) -> RlzParse:
        reference = choose_reference(values, self.reference) if len(values) else values
        if len(reference) < len(values):
            return parse(values, reference)
        whole = np.zeros(min(len(values), 1), np.int64)
        return RlzParse(values, whole, whole)

    def _decode(self, frame: Frame) -> Ints:
        return _read(frame).range(0, frame.n)

    def open(self, data: bytes) -> Reader:
        return _read(self.unpack(data))

    def open_sums(self, data: bytes) -> Reader:
        return RlzSumReader(_read(self.unpack(data)))


def _read(frame: Frame) -> RlzReader:
    count, size = frame.fields["phrases"], frame.fields["reference_length"]
    require(size <= frame.n, "its reference is longer than the array")
    reference = packing.load(frame.sections["reference"], size)
    phrases = PackedPhrases(
        elias_fano.load(frame.sections["starts"], count + 1, frame.n + 1),
        packing.load(frame.sections["sources"], count),
    )
    edges, sources = elias_fano.unpack(phrases.edges), packing.unpack(phrases.sources)
    require(edges[0] == 0 and edges[-1] == frame.n, "its phrases do not cover the array")
    inside = (sources >= 0) & (sources <= size - np.diff(edges))
    require(inside.all(), "a phrase lies outside the reference")
    return RlzReader(frame.n, phrases, reference)
