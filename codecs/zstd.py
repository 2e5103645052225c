"""Zstandard, the general-purpose baseline: LZ77 with entropy-coded phrases.

It gets the narrowest unsigned type and long-distance matching. Its window is as large as the array
up to 2 GiB, the library's limit, so repeats further apart than that go unused. `block=N` compresses
every N values on their own, so that access decodes one block; repeats between blocks go unused too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import zstandard
from numpy.typing import NDArray

from tagbench.codecs.coders import elias_fano
from tagbench.codecs.coders.elias_fano import EliasFano
from tagbench.codecs.coders.narrow import narrowed, narrowest, stored_type, widened
from tagbench.codecs.framework.errors import DecodeError
from tagbench.codecs.framework.frame import Frame, require
from tagbench.codecs.framework.reader import Reader
from tagbench.codecs.framework.scanning import ScanningReader, batches
from tagbench.codecs.framework.spool import IntSpool, Spool
from tagbench.codecs.framework.streamed import Streamed
from tagbench.kernels.compiler import kernel, widen
from tagbench.kernels.integers import CHUNK, Int64s, Ints, spread
from tagbench.kernels.streams import Stream, joined, recut

FORMAT = zstandard.FORMAT_ZSTD1_MAGICLESS
MAX_WINDOW_LOG = zstandard.WINDOWLOG_MAX


@dataclass(frozen=True)
class Zstd(Streamed):
    """Zstandard on the narrowest integer type, with a window of up to 2 GiB."""

    name = "zstd"
    fields = ("base", "width", "block")
    sections = ("offsets", "payload")

    level: int = 19
    block: int = 0

    def __post_init__(self) -> None:
        self.check_parameter("level", 1, 22)
        self.check_parameter("block", 0, 2**30)

    @property
    def bounded(self) -> bool:
        return self.block <= 1 << 26  # a block is held whole

    def _encode(self, values: Stream, out: BinaryIO) -> None:
        kind, base = narrowest(values)
        fields = {"base": base, "width": kind.itemsize, "block": self.block}
        if not self.block:
            self.write(out, values.n, **fields, payload=self._compress_whole(values, kind, base))
            return
        compress = self._compressor(min(self.block, values.n) * kind.itemsize).compress
        with Spool() as payload, IntSpool() as edges:
            edges.append(np.zeros(1, np.int64))
            for chunk in recut(values.chunks(), self.block * -(-CHUNK // self.block)):
                raw = narrowed(chunk, kind, base).data
                blocks = [compress(raw[i : i + self.block]) for i in range(0, len(raw), self.block)]
                edges.append(len(payload) + np.cumsum([*map(len, blocks)]))
                payload.write(b"".join(blocks))
            with Spool(elias_fano.pieces(edges.stream(), len(payload) + 1)) as offsets:
                self.write(out, values.n, **fields, offsets=offsets, payload=payload)

    def _compress_whole(self, values: Stream, kind: np.dtype[Any], base: int) -> Iterator[bytes]:
        size = values.n * kind.itemsize
        compressor = self._compressor(size)
        pieces = (narrowed(chunk, kind, base) for chunk in recut(values.chunks(), CHUNK))
        if size > 1 << MAX_WINDOW_LOG:
            stream = compressor.compressobj(size)
            yield from (stream.compress(piece.data) for piece in pieces)
            yield stream.flush()
        elif size:
            # The window would hold it all anyway, and one call lets the library cut blocks freely.
            yield compressor.compress(joined(pieces, np.empty(values.n, kind)).data)

    def _compressor(self, size: int) -> zstandard.ZstdCompressor:
        parameters = zstandard.ZstdCompressionParameters.from_level(
            self.level,
            source_size=max(size, 1),  # 0 means unknown, and takes the largest tables
            window_log=_window_log(size),
            enable_ldm=not self.block,
            format=FORMAT,
        )
        return zstandard.ZstdCompressor(compression_params=parameters)

    def _chunks(self, frame: Frame) -> Iterator[Int64s]:
        kind = stored_type(frame)
        for raw in _decompressed(frame.sections["payload"], frame.n, kind, CHUNK):
            yield widened(raw, frame.fields["base"])

    def open(self, data: bytes) -> Reader | None:
        frame = self.unpack(data)
        return _ZstdBlockReader(frame) if frame.fields["block"] else None


def _window_log(size: int) -> int:
    return min(max((size - 1).bit_length(), zstandard.WINDOWLOG_MIN), MAX_WINDOW_LOG)


def _decompressed(blocks: memoryview, n: int, kind: np.dtype[Any], chunk: int) -> Iterator[Ints]:
    """The n values of blocks that stand end to end, with one call of the library for a chunk."""
    window = 1 << _window_log(n * kind.itemsize)
    decompressor = zstandard.ZstdDecompressor(max_window_size=window, format=FORMAT)
    try:
        stream = decompressor.stream_reader(blocks, read_across_frames=True)
        for start in range(0, n, chunk):
            raw = np.empty(min(chunk, n - start), kind)
            require(stream.readinto(raw.view(np.uint8).data) == raw.nbytes, "it ends too soon")
            yield raw
        require(not stream.read(1), "it holds more values than it states")
    except zstandard.ZstdError as error:
        raise DecodeError(f"damaged encoding: {error}") from error


class _ZstdBlockReader(ScanningReader):
    def __init__(self, frame: Frame) -> None:
        super().__init__(frame.n)
        self.block, self.base = frame.fields["block"], frame.fields["base"]
        require(self.block > 0, "the block size is impossible")
        self.decoded_together = self.block  # `delta+zstd` keeps one prefix sum for so many values
        self.kind = stored_type(frame)
        self.payload = np.frombuffer(frame.sections["payload"], np.uint8).copy()
        count = -(-frame.n // self.block)
        self.offsets = elias_fano.load(frame.sections["offsets"], count + 1, len(self.payload) + 1)
        self.longest = int(np.diff(elias_fano.unpack(self.offsets)).max(initial=0))

    @property
    def nbytes(self) -> int:
        """The encoding and one decoded block. The library's working memory lasts for a call."""
        block = min(self.block, self.n) * self.kind.itemsize
        return self.payload.nbytes + self.offsets.nbytes + block

    def _fill(self, starts: Int64s, stops: Int64s, out: Int64s) -> None:
        firsts, within = np.divmod(starts, self.block)
        counts = np.where(stops > starts, (stops - 1) // self.block + 1 - firsts, 0)
        lengths = stops - starts
        for batch in batches(counts * min(self.block, self.n)):
            raw, places = self._blocks(spread(firsts[batch], counts[batch]))
            wanted = places[np.cumsum(counts[batch]) - counts[batch]] + within[batch]
            out = out[_copy_ranges(raw, wanted, lengths[batch], self.base, out) :]

    def _blocks(self, blocks: Int64s) -> tuple[Ints, Int64s]:
        """The given blocks, each decoded anew, end to end, and their edges."""
        gathered = np.empty(len(blocks) * self.longest, np.uint8)
        size = _gather_blocks(self.payload, self.offsets, blocks, gathered)
        edges = np.append(0, np.cumsum(np.minimum(self.n - blocks * self.block, self.block)))
        count = int(edges[-1])
        raw = [*_decompressed(gathered[:size].data, count, self.kind, count or 1)]
        return raw[0] if raw else np.empty(0, self.kind), edges


@kernel
def _copy_ranges(raw: Ints, starts: Int64s, lengths: Int64s, base: int, out: Int64s) -> int:
    done = 0
    for k in range(len(starts)):
        for i in range(lengths[k]):
            out[np.uint64(done + i)] = base + widen(raw[np.uint64(starts[k] + i)])
        done += lengths[k]
    return done


@kernel
def _gather_blocks(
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
