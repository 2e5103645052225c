"""The run-length BWT, and the array in text order, where a tag is a few runs or ramps.

Walking LF from the BWT's runs visits the rows in text order, so an array of any values costs the
BWT, about r (log2(n / r) + 3) bits, plus a few bytes for each place where it breaks its slope along
the text: none for `sa`, d for `species`, one for each gap for `column`. `bwt`, `da` and the LCP
arrays follow from the BWT, and add nothing. In the breakdown, `bwt` is what an index holds already
and `array` is what the array adds. Decoding takes n LF steps, and there is no random access.
"""

from dataclasses import dataclass

import numpy as np

from tagbench.codecs.coders import bwt_coder, cycle
from tagbench.codecs.coders.bwt_runs import RunLengthBwt, checked_index
from tagbench.codecs.framework.codec import IndexCodec
from tagbench.codecs.framework.frame import Frame, Framed, require
from tagbench.codecs.framework.index import Index
from tagbench.codecs.framework.values import checked
from tagbench.codecs.lf import ramp_coder
from tagbench.codecs.lf.derived import DERIVED, IndexedText, candidates
from tagbench.kernels.integers import Ints, position_type

RAMPS, BWT, FIRST_DERIVED = range(3)  # the forms that an array is stored in


@dataclass(frozen=True)
class LastToFirst(Framed, IndexCodec):
    """The run-length BWT, and the array in text order."""

    name = "lf"
    fields = ("runs", "last_row", "form", "terminators", "ramps")
    sections = ("bwt", "array")
    counts = ("runs", "ramps")

    def encode(self, values: Ints, index: Index | None = None) -> bytes:
        values = checked(values)
        n = len(values)
        index, runs = checked_index(index, n, self.name)
        if n == 0:
            return self.pack(0)
        return self.pack(
            n,
            runs=len(runs.heads),
            last_row=int(np.argmax(index.sa)),
            bwt=bwt_coder.encode(runs, n),
            **_array_fields(values, index, runs),
        )

    def _decode(self, frame: Frame) -> Ints:
        n, form = frame.n, frame.fields["form"]
        if n == 0:
            return np.empty(0, np.int64)
        require(0 <= form < FIRST_DERIVED + len(DERIVED), "its form is unknown")
        runs = bwt_coder.decode(frame.sections["bwt"], frame.fields["runs"], n)
        lf = runs.lf(n)
        if form == BWT:
            return np.repeat(runs.heads, runs.lengths)
        sa, position = np.empty(n, position_type(n)), n - 1
        for rows in cycle.from_first(lf, frame.fields["last_row"], n):
            sa[rows] = np.arange(position, position - len(rows), -1, dtype=sa.dtype)
            position -= len(rows)
        if form == RAMPS:
            return ramp_coder.decode(frame.sections["array"], frame.fields["ramps"], n)[sa]
        text = IndexedText(_text_of(runs, sa), sa, frame.fields["terminators"])
        return DERIVED[form - FIRST_DERIVED](text)[sa].astype(np.int64, copy=False)


def _array_fields(values: Ints, index: Index, runs: RunLengthBwt) -> dict[str, int | bytes]:
    """The fields and sections that give `values` to a decoder that has the BWT."""
    if np.array_equal(values, index.bwt):
        return {"form": BWT}
    along_text = np.empty_like(values)
    along_text[index.sa] = values
    if places := candidates(along_text):
        sa = index.sa.copy()  # writable like the decoder's, so that both use one compiled kernel
        symbols = _text_of(runs, sa)
        # The text ends in its greatest terminator, or in a # below the other documents' $.
        for terminators in [int(symbols[-1]) + 1] if symbols[-1] else [2, 1]:
            text = IndexedText(symbols, sa, terminators)
            for place in places:
                if np.array_equal(DERIVED[place](text), along_text):
                    return {"form": FIRST_DERIVED + place, "terminators": terminators}
    count, ramps = ramp_coder.encode(along_text)
    return {"form": RAMPS, "ramps": count, "array": ramps}


def _text_of(runs: RunLengthBwt, sa: Ints) -> Ints:
    """The text, each symbol as its rank in the alphabet."""
    ranks = np.unique(runs.heads, return_inverse=True)[1].astype(sa.dtype)
    symbols = np.empty_like(sa)
    symbols[sa - 1] = np.repeat(ranks, runs.lengths)
    return symbols
