"""The one place that reads a file: it decompresses, checks the size and decodes."""

import bz2
import codecs
import hashlib
import io
import lzma
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import zstandard

from tagbench.datasets.errors import InputError, nearest
from tagbench.datasets.options import check_size

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda: zlib.decompressobj(wbits=31)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2Decompressor),
    "xz": (rb"\xfd7zXZ\0", lzma.LZMADecompressor),
    "zstd": (
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        lambda: zstandard.ZstdDecompressor(max_window_size=1 << 31).decompressobj(),
    ),
}
_PIECE = 512  # so few compressed bytes at a time that no step goes far past the size limit
_BGZF_END = bytes.fromhex("1b0003000000000000000000")

_WIDE_ENCODINGS = {  # by byte-order mark, or by the zero bytes of ASCII characters
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\0){4}": "utf-16-le",
    rb"(\0[\t-~]){4}": "utf-16-be",
}
_STRAY_BYTES = {
    0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)
}
LFS_POINTER = b"version https://git-lfs"
_IMPOSTORS = {
    LFS_POINTER: "a Git LFS pointer, not the data; run `git lfs pull`",
    rb"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|error)\b": (
        "an HTML page, not the data; download the raw file again"
    ),
    rb"[45]\d\d: [A-Z][a-z]+ [A-Za-z ]+\s*\Z": "a server's error message; download the file again",
    rb"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it and name the folder",
}


@dataclass(frozen=True)
class File:
    path: Path
    content: bytes  # decompressed
    sha256: str  # of the file as stored


def read(path: Path, max_size: int, spent: int = 0) -> File:
    """Read a file or a pipe. `spent` bytes of `max_size` went to earlier files of the dataset."""
    stored = io.BytesIO()
    try:
        check_size(str(path), spent + path.stat().st_size, max_size)
        with path.open("rb") as stream:
            while piece := stream.read(1 << 22):
                stored.write(piece)
                check_size(str(path), spent + stored.tell(), max_size)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; {suggest_path(path)}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    content = stored.getvalue()
    sha256 = hashlib.sha256(content).hexdigest()
    for compression, (magic, _) in _COMPRESSIONS.items():
        if re.match(magic, content):
            return File(path, _decompress(path, content, compression, max_size, spent), sha256)
    return File(path, content, sha256)


def suggest_path(path: Path) -> str:
    try:
        remedy = nearest(path.name, (sibling.name for sibling in path.parent.iterdir()))
    except OSError:
        remedy = ""
    return remedy if remedy.endswith("?") else "check the path"


def _decompress(path: Path, stored: bytes, compression: str, max_size: int, spent: int) -> bytes:
    """All streams of the file. The libraries' file objects pass over some kinds of damage."""
    damaged = InputError(f"{path}: the {compression} data is truncated or damaged; copy it again")
    if compression == "gzip" and stored[12:14] == b"BC" and not stored.endswith(_BGZF_END):
        raise damaged
    start_stream, what = _COMPRESSIONS[compression][1], f"{path}, decompressed,"
    content, at = io.BytesIO(), 0
    while next_stream := re.compile(rb"[^\0]").search(stored, at):  # zeros may pad a stream
        stream, at = start_stream(), next_stream.start()
        while not stream.eof:
            if not (piece := stored[at : at + _PIECE]):
                raise damaged
            try:
                content.write(stream.decompress(piece))
            except (OSError, zlib.error, lzma.LZMAError, zstandard.ZstdError):
                raise damaged from None
            check_size(what, spent + content.tell(), max_size)
            at += len(piece)
        at -= len(stream.unused_data)
    return content.getvalue()


def plain(content: bytes) -> bytes:
    """Text with LF line ends and no byte-order mark, in an encoding that extends ASCII."""
    for mark, encoding in _WIDE_ENCODINGS.items():
        if re.match(mark, content):
            content = content.decode(encoding, errors="replace").encode()
            break
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")  # `cat` leaves marks inside, too
    if b"\r" in content:
        content = re.sub(rb"\r+\n", b"\n", content) if b"\r\r\n" in content else content
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a")  # DOS's end-of-file mark


def text_of(file: File) -> bytes:
    """`plain` content, unless the file is empty or something that a failed download leaves."""
    text = plain(file.content)
    if not text or text.isspace():
        raise InputError(f"{file.path}: the file is empty; check the step that wrote it")
    for mark, cause in _IMPOSTORS.items():
        if re.match(mark, text):
            raise InputError(f"{file.path}: this is {cause}")
    return text


def decode(text: bytes) -> str:
    """UTF-8, with each byte that is no part of it as Windows-1252, which has Latin-1's letters.

    Rows pasted in from another file may differ from the rest, so no one encoding is chosen for all.
    """
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode(errors="surrogateescape").translate(_STRAY_BYTES)
