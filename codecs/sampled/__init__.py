"""A sample of the tag's runs, and LF steps to reach them.

Along the text, `column` and `graph_pos` mostly rise by one, or fall by one on a reverse strand. So
a row's tag follows from that of the position before it, which LF finds. A run is kept if a tag in
it does not follow so, or if its tag is a multiple of `rate`. All haplotypes are thus sampled at the
same columns, and an interval of rows moves as a whole, in fewer than `rate` steps, to its samples.

Beside the run-length BWT, k kept runs of values in a range of u take k (2 log2(n / k) + log2 u + 2)
bits. k is about the tag's runs over `rate`, and one more for each gap or branch.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

from tagbench.codecs.coders import bwt_coder, bwt_forms, elias_fano, packing
from tagbench.codecs.coders.bwt_forms import BwtForm
from tagbench.codecs.coders.bwt_runs import RunLengthBwt, checked_stream, decline_bwt
from tagbench.codecs.coders.index_streamed import IndexStreamed
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.index import IndexStream
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.sampled.decoding import all_runs
from tagbench.codecs.sampled.reader import SampledReader, SampledRuns
from tagbench.codecs.sampled.selection import select_runs
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream

MAX_RATE = 1 << 16


@dataclass(frozen=True)
class Sampled(IndexStreamed):
    """The tag's runs at every N-th column and where it jumps, reached by LF.

    Parameters
    ----------
    rate
        Runs whose tag is a multiple of this are kept, so a row takes fewer steps of LF than this.
    form
        How the reader keeps the BWT: `compact`, or as a faster and larger `move` table. The bytes
        are the same.
    """

    name = "sampled"
    fields = ("runs", "rate", "samples")
    sections = ("bwt", "edges", "heads", "slopes")
    counts = ("runs", "samples")

    rate: int = 16
    form: BwtForm = "compact"

    def __post_init__(self) -> None:
        self.check_parameter("rate", 1, MAX_RATE)

    def _encode(self, values: Stream, out: BinaryIO, index: IndexStream | None = None) -> None:
        n = values.n
        index = checked_stream(index, n, self.name)
        decline_bwt(values, index.runs, self.name)
        runs = RunLengthBwt(index.runs.heads, index.runs.lengths)
        edges, heads, slopes = select_runs(values, runs, self.rate)
        self.write(
            out,
            n,
            runs=len(runs.heads),
            rate=self.rate,
            samples=len(heads),
            bwt=bwt_coder.encode(runs, n),
            edges=elias_fano.pack(edges, n + 1),
            heads=packing.pack(heads),
            slopes=packing.pack(slopes >> 1),
        )

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        return all_runs(*_load(frame), frame.n).chunks(frame.n)

    def open(self, data: bytes) -> Reader:
        frame = self.unpack(data)
        runs, samples = _load(frame)
        return SampledReader(bwt_forms.build(runs, frame.n, self.form)[0], samples)


def _load(frame: Frame) -> tuple[RunLengthBwt, SampledRuns]:
    n, sections = frame.n, frame.sections
    count, rate = frame.fields["samples"], frame.fields["rate"]
    require(1 <= rate <= MAX_RATE, "its sampling rate is impossible")
    samples = SampledRuns(
        elias_fano.load(sections["edges"], 2 * count, n + 1),
        packing.load(sections["heads"], count),
        packing.load(sections["slopes"], count),
        rate,
    )
    return bwt_coder.decode(sections["bwt"], frame.fields["runs"], n), samples
