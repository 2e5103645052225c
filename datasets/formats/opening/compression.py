"""Decompression piece by piece. The libraries' file objects pass over some kinds of damage."""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain
from typing import Any

import zstandard

from tagbench.datasets.errors import InputError

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda: zlib.decompressobj(wbits=31)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2Decompressor),
    "xz": (rb"\xfd7zXZ\0", lzma.LZMADecompressor),
    "zstd": (
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        lambda: zstandard.ZstdDecompressor(max_window_size=1 << 31).decompressobj(),
    ),
}
_HEADER = 16  # bytes that tell a stream's kind
_STEP = 512  # so few compressed bytes at a time that no step gives much
_MAX_LAYERS = 8
_SHORT_MARKS = ("gzip", "zstd")  # which are also a usual integer
_BY_CHANCE = 1024  # the most bytes that such integers unpack to


def decompressed(pieces: Iterable[bytes], size: int, may_be_raw: bool = False) -> Iterator[bytes]:
    """The content under all layers of compression. Only the last piece is shorter than `size`.

    If it `may_be_raw` integers, what only starts like a layer is content, and not damage.
    """
    for _ in range(_MAX_LAYERS + 1):
        rest = _in_pieces_of(pieces, size)
        first = next(rest, b"")
        pieces = chain([first], rest)
        if not compression_of(first) or (may_be_raw and _is_false_start(first)):
            return pieces
        pieces = _decompress_layer(pieces)
    raise InputError(f"it is compressed more than {_MAX_LAYERS} times over; unpack it")


def compression_of(start: bytes) -> str | None:
    """The name of the compression whose mark these bytes start with."""
    return next(
        (name for name, (magic, _) in _COMPRESSIONS.items() if re.match(magic, start)), None
    )


def _is_false_start(start: bytes) -> bool:
    if compression_of(start) not in _SHORT_MARKS:
        return False
    try:
        for size in accumulate(map(len, _decompress_layer(iter([start])))):
            if size > _BY_CHANCE:
                break
    except InputError:
        return True
    return False


def _in_pieces_of(pieces: Iterable[bytes], size: int) -> Iterator[bytes]:
    held, total = [], 0
    for piece in pieces:
        held.append(piece)
        total += len(piece)
        if total >= size:
            yield b"".join(held)
            held, total = [], 0
    if total:
        yield b"".join(held)


def _decompress_layer(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """One layer: any number of streams, as `cat` joins them."""
    steps = (piece[at : at + _STEP] for piece in pieces for at in range(0, len(piece), _STEP))
    name, step, is_open = "", b"", False
    while step := _next_stream(step, steps):
        if not (found := compression_of(step)):
            raise _damage_error(name)
        name, stream, total = found, _COMPRESSIONS[found][1](), 0
        is_bgzf = name == "gzip" and step[12:14] == b"BC"
        while True:
            content = _decompress_step(name, stream, step)
            total += len(content)
            yield content
            if stream.eof:
                break
            if not (step := next(steps, b"")):
                raise _damage_error(name)
        step, is_open = stream.unused_data, is_bgzf and total > 0  # bgzip ends on an empty block
    if is_open:
        raise _damage_error(name)


def _next_stream(start: bytes, steps: Iterator[bytes]) -> bytes:
    """The first bytes after the zeros that may pad a stream; none at the end of the file."""
    while len(start := start.lstrip(b"\0")) < _HEADER and (more := next(steps, b"")):
        start += more
    return start


def _decompress_step(name: str, stream: Any, step: bytes) -> bytes:
    try:
        return bytes(stream.decompress(step))
    except (OSError, zlib.error, lzma.LZMAError, zstandard.ZstdError) as error:
        raise (
            MemoryError() if "not enough memory" in str(error) else _damage_error(name)
        ) from None


def _damage_error(name: str) -> InputError:
    return InputError(f"the {name} data is truncated or damaged; copy it again")
