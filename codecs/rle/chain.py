"""`rle+X`: X encodes the heads of the runs and, apart, their lengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, cast

import numpy as np

from tagbench.codecs.coders import elias_fano
from tagbench.codecs.framework.chain import Chain
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.spool import Spool
from tagbench.codecs.rle import runs
from tagbench.codecs.rle.access import RunReader
from tagbench.kernels.integers import Int64s
from tagbench.kernels.streams import Stream


@dataclass(frozen=True)
class RunChain(Chain):
    name = "rle"
    fields = ("runs",)
    sections = ("heads", "lengths")
    counts = ("runs",)

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        with runs.split_runs(values) as (heads, lengths), Spool() as stored_heads:
            self.inner.encode_stream(heads, cast(BinaryIO, stored_heads))
            with self.writing(out, values.n, runs=heads.n, heads=stored_heads) as stored_lengths:
                self.inner.encode_stream(lengths, stored_lengths)

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        return runs.expanded(self._runs(frame), frame.n)

    def _decode(self, frame: Frame) -> Int64s:
        return runs.expanded_whole(self._runs(frame), frame.n)

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        stored_heads = self.payload(frame.sections["heads"])
        heads = self.matching(self.inner.open(stored_heads), runs.count_runs(frame))
        if heads is None:
            return None
        starts = np.concatenate([np.empty(0, np.int64), *self._part(frame, "lengths")])
        total = runs.lengths_to_starts(starts, 0, frame.n)
        require(total == frame.n, "the runs do not add up to the array")
        return RunReader(frame.n, elias_fano.build(starts, frame.n), heads)

    def _runs(self, frame: Frame) -> runs.RunChunks:
        return runs.paired(self._part(frame, "heads"), self._part(frame, "lengths"))

    def _part(self, frame: Frame, section: str) -> Iterator[Int64s]:
        return self.decode_inner(frame.sections[section], runs.count_runs(frame))
