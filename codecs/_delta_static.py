"""Steps under one static model, in one stream or in blocks that can be read on their own."""

from typing import NamedTuple

import numpy as np

from tagbench.codecs import _bits, _delta_bins, _delta_steps, _elias_fano, _range_coder
from tagbench.codecs._base import Ints
from tagbench.codecs._delta_bins import Bins
from tagbench.codecs._frame import Frame, require
from tagbench.codecs._kernel import inline, kernel
from tagbench.codecs._range_coder import Coder
from tagbench.codecs._reader import CheckedReader
from tagbench.codecs._values import CHUNK, Int64s


def encode(values: Ints, low: int, top: int, block: int) -> dict[str, bytes]:
    width = (top % 2**64).bit_length()
    fit = _delta_bins.fit(_delta_steps.codes(values, low, top), len(values), width)
    bins = _delta_bins.load(fit.table)
    samples = values[::block] if block else values[:0]
    offsets = np.zeros(len(samples) + 1, np.int64)
    coder = _range_coder.encoder(len(values) * (width + 24) // 8 + 2 * len(samples))
    for number, codes in enumerate(_delta_steps.codes(values, low, top)):
        _put(coder, bins, fit.bin_of_cell, fit.precision, codes, number * CHUNK, block, offsets)
    steps = _range_coder.finish(coder)
    if not block:
        return {"model": fit.table, "steps": steps}
    offsets[-1] = len(steps)
    return {
        "model": fit.table,
        "samples": _bits.pack(samples),
        "offsets": _elias_fano.pack(offsets, len(steps) + 1),
        "steps": steps,
    }


def decode(frame: Frame) -> Ints:
    if frame.fields["block"]:
        return BlockReader(frame).range(0, frame.n)
    bins = _delta_bins.load(frame.sections["model"])
    coder = _range_coder.decoder(frame.sections["steps"])
    out = np.empty(frame.n, np.int64)
    _get(coder, bins, frame.fields["low"], frame.fields["top"], out)
    _range_coder.check_end(coder)
    return out


class Blocks(NamedTuple):
    """Block b starts with samples[b], and its steps are the bytes offsets[b] to offsets[b + 1]."""

    bins: Bins
    samples: _bits.Packed
    offsets: _elias_fano.EliasFano
    block: int
    low: int
    top: int


class BlockReader(CheckedReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        fields, sections = frame.fields, frame.sections
        require(fields["block"] > 0, "the block size is impossible")
        count = -(-frame.n // fields["block"])
        self.steps = _range_coder.decoder(sections["steps"]).data
        self.blocks = Blocks(
            _delta_bins.load(sections["model"]),
            _bits.load(sections["samples"], count),
            _elias_fano.load(sections["offsets"], count + 1, len(self.steps) + 1),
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
                _range_coder.flush(coder)
            offsets[(start + i) // block] = coder.state[_range_coder.PLACE]
        else:
            b = bin_of_cell[_delta_bins.cell_of(codes[i], precision)]
            _delta_bins.put(coder, bins, b, codes[i])


@kernel
def _get(coder: Coder, bins: Bins, low: int, top: int, out: Int64s) -> None:
    value = 0
    for i in range(len(out)):
        value = _delta_steps.after(value, _delta_bins.get(coder, bins), top)
        out[i] = low + value
        if _range_coder.exhausted(coder):
            break


@inline
def _read_block(whole: Coder, blocks: Blocks, b: int, skip: int, out: Int64s) -> None:
    bit = _elias_fano.locate(blocks.offsets, b)
    start = _elias_fano.value_at(blocks.offsets, b, bit)
    stop = _elias_fano.value_at(blocks.offsets, b + 1, _elias_fano.next_bit(blocks.offsets, bit))
    _range_coder.restart(whole, start, stop)
    coder = Coder(whole.state, whole.data[start:stop])
    value = _bits.get(blocks.samples, b) - blocks.low
    for i in range(-skip, len(out)):
        if i > -skip:
            value = _delta_steps.after(value, _delta_bins.get(coder, blocks.bins), blocks.top)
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
