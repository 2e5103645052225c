"""The one place that reads a file: it decompresses, checks the size and decodes."""

import atexit
import codecs
import errno
import hashlib
import mmap
import os
import re
import stat
import sys
import tempfile
from collections.abc import Generator, Hashable, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO

from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.opening import seven_zip
from tagbench.datasets.formats.opening.compression import decompressed
from tagbench.datasets.formats.opening.unsupported import explain_unsupported, is_binary
from tagbench.datasets.options import check_size
from tagbench.messages.suggestions import suggest_name
from tagbench.messages.ulimit import ulimit_note

STANDARD_INPUT = Path("-")

_PIECE = 1 << 18
_WIDE_ENCODINGS = {  # by byte-order mark, or by the zero bytes of ASCII characters
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){4}": "utf-16-le",
    rb"(\0[\t-~]){4}": "utf-16-be",
}
_WINDOWS_1252 = {
    0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)
}

# What came through each pipe, which gives it only once. The copies have no name on the disk.
_pipe_copies: dict[Hashable, IO[bytes]] = {}


class _NamedFileError(InputError):
    """An error that names its file already."""


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
    """Put the file's name before whatever goes wrong."""
    place = "standard input" if path == STANDARD_INPUT else path
    try:
        yield
    except _NamedFileError:
        raise
    except InputError as error:
        raise _NamedFileError(f"{place}: {error}") from None
    except MemoryError:
        raise _NamedFileError(
            f"{place}: memory ran out while reading it{ulimit_note()}; find more memory, or give "
            "a smaller input"
        ) from None


class InputFile:
    """A file, a pipe or standard input, which can be read from its start any number of times.

    `spent` bytes of `max_size` went to earlier files of the dataset. A file that `may_be_raw`
    integers can start like compressed data by chance.
    """

    def __init__(self, path: Path, max_size: int, spent: int = 0, may_be_raw: bool = False) -> None:
        self.path, self.max_size, self._spent, self._may_be_raw = path, max_size, spent, may_be_raw
        self.size = 0  # decompressed; known once the end was reached

    @cached_property
    def head(self) -> bytes:
        """Enough of the decompressed content to tell its format."""
        return next(self.pieces())[:_PIECE]

    @cached_property
    def sha256(self) -> str:
        """Of the file as stored."""
        digest = hashlib.sha256()
        with self._stored() as file:
            for piece in _read_pieces(file):
                digest.update(piece)
        return digest.hexdigest()

    def pieces(self) -> Iterator[bytes]:
        """The decompressed content."""
        size = 0
        with self._stored() as file:
            read = seven_zip.unpacked if seven_zip.can_unpack(file) else _read_pieces
            with closing(read(file)) as stored:
                for piece in decompressed(stored, _PIECE, self._may_be_raw):
                    size += len(piece)
                    check_size("the decompressed input", self._spent + size, self.max_size)
                    yield piece
        self.size = size

    @cached_property
    def is_compressed(self) -> bool:
        with self._stored() as file:
            return next(_read_pieces(file), b"") != self.head

    def mapped(self) -> mmap.mmap:
        """The decompressed content, which must not be empty. It stays on the disk."""
        if not self.is_compressed:
            with self._stored() as file:
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        with tempfile.TemporaryFile() as copy, self._naming_faults():
            for piece in self.pieces():
                write_temporary(copy, piece)
            return mmap.mmap(copy.fileno(), 0, access=mmap.ACCESS_READ)

    def text(self) -> Iterator[bytes]:
        """The content as `plain_text` gives it, in pieces that end where lines do."""
        pieces = self.pieces()
        if encoding := _wide_encoding(self.head):
            pieces = map(str.encode, codecs.iterdecode(pieces, encoding, errors="replace"))
        held: list[bytes] = []
        for piece in pieces:
            # A last CR may yet be followed by LF.
            if end := piece.rfind(b"\n") + 1 or piece.rstrip(b"\r").rfind(b"\r") + 1:
                lines, held = b"".join([*held, piece[:end]]), []
                yield _normalize_text(lines)
            held.append(piece[end:])
        if last := _normalize_text(b"".join(held)):
            yield last

    def lines(self) -> Iterator[bytes]:
        """The lines of the text, without their ends."""
        for piece in self.text():
            yield from piece.removesuffix(b"\n").split(b"\n")

    @contextmanager
    def _stored(self) -> Iterator[IO[bytes]]:
        with self._naming_faults(), self._open() as file:
            self._check_stored(os.fstat(file.fileno()).st_size)
            yield file

    @contextmanager
    def _naming_faults(self) -> Iterator[None]:
        with naming_file(self.path):
            try:
                yield
            except FileNotFoundError:
                raise InputError(f"no such file; {suggest_path(self.path)}") from None
            except OSError as error:
                if error.errno == errno.ENOMEM:
                    raise MemoryError from None
                raise InputError(f"cannot be read ({error.strerror}); check the path") from None

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        if self.path != STANDARD_INPUT and stat.S_ISREG(self.path.stat().st_mode):
            with self.path.open("rb") as file:
                yield file
        else:
            yield _pipe_copies.get(self._identity()) or self._copy()

    def _identity(self) -> Hashable:
        """A pipe's name and even its inode may be used again, for one that is written later."""
        if self.path == STANDARD_INPUT:
            return sys.stdin
        status = self.path.stat()
        return status.st_dev, status.st_ino, status.st_mtime_ns

    def _copy(self) -> IO[bytes]:
        is_standard = self.path == STANDARD_INPUT
        if is_standard and (sys.stdin is None or sys.stdin.isatty()):
            raise InputError("nothing is piped into it; pipe the data in, or name a file")
        with nullcontext(sys.stdin.buffer) if is_standard else self.path.open("rb") as pipe:
            copy = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts as long as the process
            atexit.register(copy.close)
            try:
                while piece := pipe.read(_PIECE):
                    self._check_stored(copy.tell() + len(piece))
                    write_temporary(copy, piece)
            except BaseException:
                copy.close()
                raise
        _pipe_copies[self._identity()] = copy
        return copy

    def _check_stored(self, size: int) -> None:
        check_size("the input", self._spent + size, self.max_size)


def _read_pieces(file: IO[bytes]) -> Generator[bytes, None, None]:
    at = 0
    while piece := os.pread(file.fileno(), _PIECE, at):  # readers may share a pipe's copy
        at += len(piece)
        yield piece


def write_temporary(file: IO[bytes], content: bytes) -> None:
    try:
        file.write(content)
        file.flush()
    except OSError as error:
        with suppress(OSError):  # closing flushes, which fails again on a full disk
            file.close()
        raise InputError(
            f"cannot keep a copy in {tempfile.gettempdir()} ({error.strerror}); "
            "set TMPDIR to a disk with room"
        ) from None


@dataclass(frozen=True)
class WholeFile:
    path: Path
    content: bytes  # decompressed
    sha256: str  # of the file as stored


def read_whole(path: Path, max_size: int) -> WholeFile:
    """A whole file at once, for trees and tables."""
    source = InputFile(path, max_size)
    with naming_file(path):
        return WholeFile(path, b"".join(source.pieces()), source.sha256)


def suggest_path(path: Path) -> str:
    """The remedy for a path that leads to no file."""
    for link in path, *path.parents:
        if os.path.islink(link) and not os.path.exists(link):  # noqa: PTH110, PTH114 - never raise
            target = quoted(str(link.readlink()), 200)
            return f"{quoted(link.name)} is a broken link to {target}; restore that, or link again"
    try:
        remedy = suggest_name(path.name, (sibling.name for sibling in path.parent.iterdir()))
    except OSError:
        remedy = ""
    return remedy if remedy.endswith("?") else "check the path"


def plain_text(content: bytes) -> bytes:
    """Text with LF line ends and no byte-order mark, in an encoding that extends ASCII."""
    if encoding := _wide_encoding(content):
        content = content.decode(encoding, errors="replace").encode()
    return _normalize_text(content)


def _wide_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _WIDE_ENCODINGS.items() if re.match(mark, start)), None)


def _normalize_text(content: bytes) -> bytes:
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")  # `cat` leaves marks inside, too
    if b"\r" in content:
        content = re.sub(rb"\r+\n", b"\n", content) if b"\r\r\n" in content else content
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a")  # DOS's end-of-file mark


def is_blank(content: bytes) -> bool:
    """Whether a file with this content, or this head, has nothing but white space."""
    return len(content) < _PIECE and not plain_text(content).strip()


def check_text(path: Path, content: bytes) -> None:
    """Refuse a file whose content, or the start of it, is blank or known to be something else."""
    text = plain_text(content[:_PIECE])
    if is_blank(content):
        raise InputError("the file is empty; check the step that wrote it")
    if refusal := explain_unsupported(path, content if is_binary(text) else text):
        raise InputError(refusal)


def checked_text(file: WholeFile) -> bytes:
    """The `plain_text` content of a file that holds text."""
    with naming_file(file.path):
        check_text(file.path, file.content)
        if is_binary(text := plain_text(file.content)):
            raise InputError("this is binary data, not text; check the path")
        return text


def decode(text: bytes) -> str:
    """UTF-8, with each byte that is no part of it as Windows-1252, which has Latin-1's letters.

    Rows pasted in from another file may differ from the rest, so no one encoding is chosen for all.
    """
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode(errors="surrogateescape").translate(_WINDOWS_1252)
