"""Run-length coding that keeps the start of every b-th run, and walks to the runs in between.

A larger b takes less memory and more time.
"""

import struct

import numpy as np

from tagbench import codecs
from tagbench.codecs import parts

HEADER = struct.Struct("<4Q")


class Runs(codecs.Codec):
    name = "runs"

    def __init__(self, b=16):
        self.b = b

    def encode(self, values):
        is_start = np.ones(len(values), bool)
        is_start[1:] = values[1:] != values[:-1]
        starts = np.flatnonzero(is_start)
        heads, lengths = parts.pack(values[starts]), parts.pack(np.diff(starts, append=len(values)))
        return HEADER.pack(len(values), len(starts), self.b, len(heads)) + heads + lengths

    def decode(self, data):
        reader = self.open(data)
        return np.repeat(unpack(reader.heads, reader.runs), unpack(reader.lengths, reader.runs))

    def open(self, data):
        return RunsReader(data)


class RunsReader(codecs.Reader):
    def __init__(self, data):
        self.n, self.runs, self.b, size = HEADER.unpack_from(data)
        self.heads = parts.load_packed(data[HEADER.size :][:size], self.runs)
        self.lengths = parts.load_packed(data[HEADER.size + size :], self.runs)
        lengths = unpack(self.lengths, self.runs)
        self.starts = (lengths.cumsum() - lengths)[:: self.b].copy()

    @property
    def nbytes(self):
        return self.heads.nbytes + self.lengths.nbytes + self.starts.nbytes

    def at(self, positions):
        return look_up(self.heads, self.lengths, self.starts, self.b, positions)

    def range(self, start, stop):
        return self.at(np.arange(start, stop))


@parts.kernel
def unpack(packed, count):
    out = np.zeros(count, np.int64)
    for i in range(count):
        out[i] = parts.packed_at(packed, i)
    return out


@parts.kernel
def look_up(heads, lengths, starts, b, positions):
    out = np.zeros(len(positions), np.int64)
    for i, position in enumerate(positions):
        sample = np.searchsorted(starts, position, side="right") - 1
        run, end = sample * b, starts[sample] + parts.packed_at(lengths, sample * b)
        while end <= position:
            run += 1
            end += parts.packed_at(lengths, run)
        out[i] = parts.packed_at(heads, run)
    return out
