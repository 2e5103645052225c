"""Steps under one static model, in one stream or in blocks that can be read on their own."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs.coders import elias_fano, packing, range_coder
from tagbench.codecs.coders.range_coder import Coder
from tagbench.codecs.delta import binning, step_codes
from tagbench.codecs.delta.binning import Bins
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.kernels.compiler import inline, kernel
from tagbench.kernels.integers import CHUNK, Int64s, Ints


def encode(values: Ints, low: int, top: int, block: int) -> dict[str, bytes]:
    width = (top % 2**64).bit_length()
    fit = binning.fit(step_codes.codes(values, low, top), len(values), width)
    bins = binning.load(fit.table)
    samples = values[::block] if block else values[:0]
    offsets = np.zeros(len(samples) + 1, np.int64)
    coder = range_coder.encoder(len(values) * (width + 24) // 8 + 2 * len(samples))
    for number, codes in enumerate(step_codes.codes(values, low, top)):
        _put(coder, bins, fit.bin_of_cell, fit.precision, codes, number * CHUNK, block, offsets)
    steps = range_coder.finish(coder)
    if not block:
        return {"model": fit.table, "steps": steps}
    offsets[-1] = len(steps)
    return {
        "model": fit.table,
        "samples": packing.pack(samples),
        "offsets": elias_fano.pack(offsets, len(steps) + 1),
        "steps": steps,
    }


def decode(frame: Frame) -> Ints:
    if frame.fields["block"]:
        return BlockReader(frame).range(0, frame.n)
    bins = binning.load(frame.sections["model"])
    coder = range_coder.decoder(frame.sections["steps"])
    out = np.empty(frame.n, np.int64)
    _get(coder, bins, frame.fields["low"], frame.fields["top"], out)
    range_coder.check_end(coder)
    return out


class Blocks(NamedTuple):
    """Block b starts with samples[b], and its steps are the bytes offsets[b] to offsets[b + 1]."""

    bins: Bins
    samples: packing.Packed
    offsets: elias_fano.EliasFano
    block: int
    low: int
    top: int


class BlockReader(CheckedReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        fields, sections = frame.fields, frame.sections
        require(fields["block"] > 0, "the block size is impossible")
        count = -(-frame.n // fields["block"])
        self.steps = range_coder.decoder(sections["steps"]).data
        self.blocks = Blocks(
            binning.load(sections["model"]),
            packing.load(sections["samples"], count),
            elias_fano.load(sections["offsets"], count + 1, len(self.steps) + 1),
            fields["block"],
            fields["low"],
            fields["top"],
        )

    @property
    def nbytes(self) -> int:
        bins, samples, offsets, *_ = self.blocks
        return self.steps.nbytes + bins.nbytes + samples.nbytes + offsets.nbytes + 24

    def _at(self, positions: Int64s, out: Int64s) -> None:
        _read(Coder(np.zeros(3, np.int64), self.steps), self.blocks, positions, 1, out)

    def _range(self, start: int, out: Int64s) -> None:
        starts = np.array([start], np.int64)
        starts.flags.writeable = False
        _read(Coder(np.zeros(3, np.int64), self.steps), self.blocks, starts, len(out), out)


@kernel
def _put(
    coder: Coder,
    bins: Bins,
    bin_of_cell: Int64s,
    precision: int,
    codes: Int64s,
    start: int,
    block: int,
    offsets: Int64s,
) -> None:
    boundary = -start % block if block else -1
    for i in range(len(codes)):
        if i == boundary:  # a sample stands in for this step
            boundary += block
            if start + i:
                range_coder.flush(coder)
            offsets[(start + i) // block] = coder.state[range_coder.PLACE]
        else:
            b = bin_of_cell[binning.cell_of(codes[i], precision)]
            binning.put(coder, bins, b, codes[i])


@kernel
def _get(coder: Coder, bins: Bins, low: int, top: int, out: Int64s) -> None:
    value = 0
    for i in range(len(out)):
        value = step_codes.after(value, binning.get(coder, bins), top)
        out[i] = low + value
        if range_coder.exhausted(coder):
            break


@inline
def _read_block(whole: Coder, blocks: Blocks, b: int, skip: int, out: Int64s) -> None:
    bit = elias_fano.locate(blocks.offsets, b)
    start = elias_fano.value_at(blocks.offsets, b, bit)
    stop = elias_fano.value_at(blocks.offsets, b + 1, elias_fano.next_bit(blocks.offsets, bit))
    range_coder.restart(whole, start, stop)
    coder = Coder(whole.state, whole.data[start:stop])
    value = packing.get(blocks.samples, b) - blocks.low
    for i in range(-skip, len(out)):
        if i > -skip:
            value = step_codes.after(value, binning.get(coder, blocks.bins), blocks.top)
        out[max(i, 0)] = blocks.low + value


@kernel
def _read(whole: Coder, blocks: Blocks, starts: Int64s, length: int, out: Int64s) -> None:
    """Read `length` values from each start."""
    done = 0
    for query in range(len(starts)):
        b, skip = divmod(starts[query], blocks.block)
        while done < (query + 1) * length:
            count = min(blocks.block - skip, (query + 1) * length - done)
            _read_block(whole, blocks, b, skip, out[done : done + count])
            b, skip, done = b + 1, 0, done + count
