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

from tagbench.codecs.coders import bwt_coder, packing
from tagbench.codecs.coders.bwt_runs import Runs, checked_stream, decline_bwt, expand
from tagbench.codecs.coders.chains import cycle_chunks
from tagbench.codecs.coders.index_streamed import IndexStreamed
from tagbench.codecs.coders.permutation import Moves, starts_of
from tagbench.codecs.framework.base import BwtRuns, IndexStream, NotApplicable, Reader
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.locate import ramps, tag_runs
from tagbench.codecs.locate.reader import LocateReader
from tagbench.kernels.integers import CHUNK, Int64s
from tagbench.kernels.streams import Stream, recut

MOST_MOVED = 1 << 27  # values that the codec itself puts into text order, all in memory


@dataclass(frozen=True)
class Locate(IndexStreamed):
    """The r-index's phi from a toehold, and the tag in text order."""

    name = "locate"
    fields = ("runs", "ramps")
    sections = ("bwt", "starts", "order", "toeholds", "array")
    counts = ("runs", "ramps")

    def _encode(self, values: Stream, out: BinaryIO, index: IndexStream | None = None) -> None:
        n = values.n
        index = checked_stream(index, n, self.name)
        runs = index.runs
        decline_bwt(values, runs, self.name)
        count, array = ramps.encode(index.text_order or _in_text_order(values, index.sa))
        starts, order = Moves.of(runs.first_sa, np.roll(runs.last_sa, 1)).pack(n)
        self.write(
            out,
            n,
            runs=len(runs.heads),
            ramps=count,
            bwt=bwt_coder.encode(Runs(runs.heads, runs.lengths), n),
            starts=starts,
            order=order,
            toeholds=packing.pack(np.argsort(np.argsort(runs.first_sa))),
            array=array,
        )

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        n, (runs, tag) = frame.n, _load(frame)
        if found := tag_runs.find(runs, tag, n):
            del runs
            yield from expand(*found, n)
            return
        successor = Moves.of(runs.last_sa, np.roll(runs.first_sa, -1))
        for chunk in cycle_chunks(successor, starts_of(runs.lengths, n), runs.first_sa, n):
            ramps.look_up(tag, chunk)
            yield chunk

    def open(self, data: bytes) -> Reader:
        frame = self.unpack(data)
        return LocateReader(frame.n, *_load(frame))


def _in_text_order(values: Stream, sa: Stream) -> Stream:
    if values.n > MOST_MOVED:
        raise NotApplicable(f"beyond {MOST_MOVED:,} rows, locate stores only sa, da and the tags")
    moved = np.empty(values.n, np.int64)
    for chunk, positions in zip(*(recut(s.chunks(), CHUNK) for s in (values, sa)), strict=True):
        moved[positions] = chunk
    return Stream.of(moved)


def _load(frame: Frame) -> tuple[BwtRuns, ramps.Ramps]:
    n, count, sections = frame.n, frame.fields["runs"], frame.sections
    phi = Moves.load(sections["starts"], sections["order"], count, n)
    intervals = packing.unpack(packing.load(sections["toeholds"], count))
    require(np.array_equal(np.sort(intervals), np.arange(count)), "it loses a toehold")
    heads, lengths = bwt_coder.decode(sections["bwt"], count, n)
    runs = BwtRuns(heads, lengths, phi.sources[intervals], np.roll(phi.targets[intervals], -1))
    return runs, ramps.load(sections["array"], frame.fields["ramps"], n)
