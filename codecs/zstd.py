"""Zstandard, the general-purpose baseline: LZ77 with entropy-coded phrases.

It gets the narrowest unsigned type, long-distance matching, and a window that covers the array (up
to the format's 2 GiB). `block=N` compresses every N values on their own, so that access decodes one
block; repeats between blocks then go unused.
"""

from dataclasses import dataclass

import numpy as np
import zstandard
from numpy.typing import NDArray

from tagbench.codecs.coders import elias_fano
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.narrow import narrowed, stored_type, widened
from tagbench.codecs.framework.base import DecodeError, Reader
from tagbench.codecs.framework.frame import Frame, Framed, require
from tagbench.codecs.framework.reader import CheckedReader
from tagbench.codecs.framework.values import checked
from tagbench.kernels.compiler import kernel
from tagbench.kernels.integers import CHUNK, Int64s, Ints, spread

FORMAT = zstandard.FORMAT_ZSTD1_MAGICLESS


@dataclass(frozen=True)
class Zstd(Framed):
    """Zstandard on the narrowest integer type, with a window that covers the array."""

    name = "zstd"
    fields = ("base", "width", "block")
    sections = ("offsets", "payload")

    level: int = 19
    block: int = 0

    def __post_init__(self) -> None:
        self.check_parameter("level", 1, 22)
        self.check_parameter("block", 0, 2**30)

    def encode(self, values: Ints) -> bytes:
        raw, base = narrowed(checked(values))
        n, block = len(raw), self.block or len(raw) or 1
        size = raw[:block].nbytes
        parameters = zstandard.ZstdCompressionParameters.from_level(
            self.level,
            source_size=max(size, 1),  # 0 means unknown, and takes the largest tables
            window_log=_window_log(size),
            enable_ldm=not self.block,
            format=FORMAT,
        )
        compress = zstandard.ZstdCompressor(compression_params=parameters).compress
        blocks = [compress(raw[start : start + block].data) for start in range(0, n, block)]
        payload, offsets = b"".join(blocks), b""
        if self.block:
            offsets = elias_fano.pack(np.cumsum([0, *map(len, blocks)]), len(payload) + 1)
        return self.pack(
            n, base=base, width=raw.itemsize, block=self.block, offsets=offsets, payload=payload
        )

    def _decode(self, frame: Frame) -> Ints:
        raw = np.empty(frame.n, stored_type(frame))
        _decompress(_decompressor(frame), frame.sections["payload"], raw)
        return widened(raw, frame.fields["base"])

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return _BlockReader(frame) if frame.fields["block"] else None


def _window_log(size: int) -> int:
    return min(max((size - 1).bit_length(), zstandard.WINDOWLOG_MIN), zstandard.WINDOWLOG_MAX)


def _decompressor(frame: Frame) -> zstandard.ZstdDecompressor:
    window = 1 << _window_log(frame.n * frame.fields["width"])
    return zstandard.ZstdDecompressor(max_window_size=window, format=FORMAT)


def _decompress(decompressor: zstandard.ZstdDecompressor, blocks: memoryview, out: Ints) -> None:
    """Fill `out` from blocks that stand end to end, in one call of the library."""
    try:
        stream = decompressor.stream_reader(blocks, read_across_frames=True)
        filled = not len(out) or stream.readinto(out.view(np.uint8).data) == out.nbytes
        require(filled and not stream.read(1), "it holds another number of values than it states")
    except zstandard.ZstdError as error:
        raise DecodeError(f"damaged encoding: {error}") from error


class _BlockReader(CheckedReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        self.block, self.base = frame.fields["block"], frame.fields["base"]
        require(self.block > 0, "the block size is impossible")
        self.kind, self.decompressor = stored_type(frame), _decompressor(frame)
        self.payload = np.frombuffer(frame.sections["payload"], np.uint8).copy()
        count = -(-frame.n // self.block)
        self.offsets = elias_fano.load(frame.sections["offsets"], count + 1, len(self.payload) + 1)
        self.longest = int(np.diff(elias_fano.unpack(self.offsets)).max(initial=0))

    @property
    def nbytes(self) -> int:
        """The encoding and one decoded block, without the library's fixed working memory."""
        block = min(self.block, self.n) * self.kind.itemsize
        return self.payload.nbytes + self.offsets.nbytes + block

    def _at(self, positions: Int64s, out: Int64s) -> None:
        out[:] = self.spans(positions, np.ones(len(out), np.int64))

    def _range(self, start: int, out: Int64s) -> None:
        raw, _ = self._blocks(np.arange(start // self.block, -(-(start + len(out)) // self.block)))
        out[:] = widened(raw[start % self.block :][: len(out)], self.base)

    def spans(self, starts: Int64s, lengths: Int64s) -> Ints:
        batch = -(-4 * CHUNK // self.block)  # so that the decoded blocks stay in cache
        found = []
        for i in range(0, len(starts), batch):
            firsts, within = np.divmod(starts[i : i + batch], self.block)
            counts = (within + lengths[i : i + batch] - 1) // self.block + 1
            raw, places = self._blocks(spread(firsts, counts))
            wanted = spread(places[np.cumsum(counts) - counts] + within, lengths[i : i + batch])
            found.append(raw[wanted])
        return widened(np.concatenate(found), self.base)

    def _blocks(self, blocks: Int64s) -> tuple[Ints, Int64s]:
        """The given blocks, each decoded anew, end to end, and where each begins."""
        gathered = np.empty(len(blocks) * self.longest, np.uint8)
        size = _gather(self.payload, self.offsets, blocks, gathered)
        sizes = np.minimum(self.n - blocks * self.block, self.block)
        raw = np.empty(sizes.sum(), self.kind)
        _decompress(self.decompressor, gathered[:size].data, raw)
        return raw, np.cumsum(sizes) - sizes


@kernel
def _gather(
    payload: NDArray[np.uint8], offsets: EliasFano, blocks: Int64s, out: NDArray[np.uint8]
) -> int:
    size = 0
    for i in range(len(blocks)):
        start = elias_fano.select(offsets, blocks[i])
        length = elias_fano.select(offsets, blocks[i] + 1) - start
        for j in range(length):
            out[np.uint64(size + j)] = payload[np.uint64(start + j)]
        size += length
    return size
