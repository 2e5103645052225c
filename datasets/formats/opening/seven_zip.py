"""The one file of a 7z archive, piece by piece. Wikimedia packs its longest dumps this way."""

import os
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec
from types import SimpleNamespace
from typing import IO, Any

from tagbench.datasets.errors import InputError

_MAGIC = b"7z\xbc\xaf'\x1c"
_PIECE = 1 << 18


def can_unpack(file: IO[bytes]) -> bool:
    """Whether this is a 7z archive of one file, and py7zr is there to read it."""
    if os.pread(file.fileno(), len(_MAGIC), 0) != _MAGIC or not find_spec("py7zr"):
        return False
    with _archive(file) as archive:
        return sum(not member.is_directory for member in archive.list()) == 1


def unpacked(file: IO[bytes]) -> Generator[bytes, None, None]:
    """The content, in pieces.

    py7zr can only write it all out, so a thread has it write into a pipe. If we stop reading, the
    pipe breaks, and that ends the thread.
    """
    reading, writing = os.pipe()
    with ThreadPoolExecutor(1) as thread, os.fdopen(reading, "rb") as pipe:
        extraction = thread.submit(_extract, file, writing)
        while len(piece := pipe.read(_PIECE)) == _PIECE:
            yield piece
        extraction.result()
        yield piece


def _extract(file: IO[bytes], descriptor: int) -> None:
    with os.fdopen(descriptor, "wb") as pipe, _archive(file) as archive:
        # The pipe must outlive py7zr's use of it, in which it would be rewound and closed.
        writer = SimpleNamespace(write=pipe.write, seek=lambda *_: 0, close=lambda: None)
        archive.extractall(factory=SimpleNamespace(create=lambda _: writer))


@contextmanager
def _archive(file: IO[bytes]) -> Iterator[Any]:
    import py7zr  # slow to import

    try:
        file.seek(0)
        with py7zr.SevenZipFile(file) as archive:
            yield archive
    except (py7zr.PasswordRequired, py7zr.UnsupportedCompressionMethodError):
        raise InputError(
            "this 7z archive needs a password or a rare method; unpack it with `7z x`"
        ) from None
    except MemoryError:
        raise
    except Exception:  # each of py7zr's parsers and decompressors has errors of its own
        raise InputError("the 7z data is truncated or damaged; copy it again") from None
