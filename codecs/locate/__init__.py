"""No array in BWT order: locate each row as the r-index does, and look its tag up in text order.

A search yields a toehold, the SA at its interval's last row. phi takes SA[i] to SA[i - 1] and moves
r intervals of the text, so it gives the other rows, one step each (Gagie, Navarro and Prezza). In
text order a tag is a few ramps: one for `sa`, d for `da`, one for each gap for `column`.

Beside the run-length BWT that is r (log2 n + log2 r + 2) bits for phi and the toeholds, and two
numbers a ramp. A row without a toehold is reached from the last row of its run.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tagbench.codecs.coders import bwt_coder, cycle, packing
from tagbench.codecs.coders.bwt_forms import BwtForm
from tagbench.codecs.coders.bwt_runs import RunLengthBwt, checked_stream, decline_bwt
from tagbench.codecs.coders.index_streamed import IndexStreamed
from tagbench.codecs.coders.permutation import IntervalMap, starts_of
from tagbench.codecs.framework.errors import NotApplicable
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.index import BwtRuns, IndexStream
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.locate import packed_ramps, r_index, subsampling, tag_runs
from tagbench.codecs.locate.packed_ramps import PackedRamps
from tagbench.codecs.locate.reader import LocateReader
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream, recut

MAX_REORDERED = 1 << 27  # values that the codec itself puts into text order, all in memory


@dataclass(frozen=True)
class Locate(IndexStreamed):
    """The r-index's phi from a toehold, and the tag in text order.

    Parameters
    ----------
    form
        How the reader keeps the BWT and phi: `compact`, or as faster and larger `move` tables.
        The bytes are the same.
    subsample
        Drop each sample of the SA whose neighbours in the text are at most this far apart, as the
        sr-index does. 1 drops none.
    """

    name = "locate"
    fields = ("runs", "ramps")
    sections = ("bwt", "starts", "order", "toeholds", "array")
    counts = ("runs", "ramps")

    form: BwtForm = "compact"
    subsample: int = 1

    def __post_init__(self) -> None:
        self.check_parameter("subsample", 1, subsampling.MAX_SUBSAMPLE)

    def _encode(self, values: Stream, out: BinaryIO, index: IndexStream | None = None) -> None:
        n = values.n
        index = checked_stream(index, n, self.name)
        runs = index.runs
        decline_bwt(values, runs, self.name)
        count, array = packed_ramps.encode(index.text_order or _in_text_order(values, index.sa))
        if self.subsample == 1:
            starts, order = IntervalMap.from_pairs(runs.first_sa, np.roll(runs.last_sa, 1)).pack(n)
            toeholds = packing.pack(np.argsort(np.argsort(runs.first_sa)))
        else:
            starts, toeholds = subsampling.pack(runs.last_sa, self.subsample, n)
            order = b""  # which tells the decoder that the samples are subsampled
        self.write(
            out,
            n,
            runs=len(runs.heads),
            ramps=count,
            bwt=bwt_coder.encode(RunLengthBwt(runs.heads, runs.lengths), n),
            starts=starts,
            order=order,
            toeholds=toeholds,
            array=array,
        )

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        n, runs, tag = frame.n, _load_runs(frame)[0], _load_tag(frame)
        if found := tag_runs.find(runs, tag, n):
            del runs
            yield from found.chunks(n)
            return
        successor = IntervalMap.from_pairs(runs.last_sa, np.roll(runs.first_sa, -1))
        for chunk in cycle.from_samples(successor, starts_of(runs.lengths, n), runs.first_sa, n):
            packed_ramps.look_up(tag, chunk)
            yield chunk

    def open(self, data: bytes) -> Reader:
        frame = self.unpack(data)
        runs, subsample = _load_runs(frame)
        return LocateReader(r_index.build(runs, frame.n, self.form, subsample), _load_tag(frame))


def _in_text_order(values: Stream, sa: Stream) -> Stream:
    if values.n > MAX_REORDERED:
        raise NotApplicable(
            f"beyond {MAX_REORDERED:,} rows, locate stores only sa, da and the tags"
        )
    moved = np.empty(values.n, np.int64)
    for chunk, positions in zip(*(recut(s.chunks(), CHUNK) for s in (values, sa)), strict=True):
        moved[positions] = chunk
    return Stream.of(moved)


def _load_runs(frame: Frame) -> tuple[BwtRuns, int]:
    """The BWT's runs with all their samples, and the subsample with which they were stored."""
    n, count, sections = frame.n, frame.fields["runs"], frame.sections
    bwt = bwt_coder.decode(sections["bwt"], count, n)
    if not sections["order"]:
        return subsampling.load(sections["starts"], sections["toeholds"], bwt, n)
    phi = IntervalMap.load(sections["starts"], sections["order"], count, n)
    intervals = packing.unpack(packing.load(sections["toeholds"], count))
    require(np.array_equal(np.sort(intervals), np.arange(count)), "it loses a toehold")
    return BwtRuns(*bwt, phi.sources[intervals], np.roll(phi.targets[intervals], -1)), 1


def _load_tag(frame: Frame) -> PackedRamps:
    return packed_ramps.load(frame.sections["array"], frame.fields["ramps"], frame.n)
