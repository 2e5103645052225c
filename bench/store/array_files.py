"""Integer arrays as files: a user's own coming in, and ours going out."""

import errno
import hashlib
import os
import shutil
from pathlib import Path
from typing import BinaryIO, Literal

import numpy as np

from tagbench.arrays.build import stored_type
from tagbench.datasets import InputError
from tagbench.kernels.integers import Ints, position_type
from tagbench.kernels.streams import Stream, recut
from tagbench.messages.byte_sizes import format_bytes
from tagbench.store.files import replacing

Format = Literal["npy", "raw", "sdsl"]
_RAW_SUFFIXES = {f".{kind}{8 * size}": f"<{kind}{size}" for kind in "iu" for size in (1, 2, 4, 8)}
_UNTYPED_SUFFIXES = (".raw", ".bin")


def read(path: Path, dtype: str | None) -> Ints | None:
    """The integers in a .npy or raw file, or None if `path` is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        is_npy = file.read(len(np.lib.format.MAGIC_PREFIX)) == np.lib.format.MAGIC_PREFIX
    dtype = dtype or _RAW_SUFFIXES.get(path.suffix)
    if is_npy or path.suffix == ".npy":
        values = _read_npy(path)
    elif dtype:
        values = _read_raw(path, dtype)
    elif path.suffix in _UNTYPED_SUFFIXES:
        raise InputError(
            f"{path}: the type of its integers is unknown; give it, as in --dtype uint32"
        )
    else:
        return None
    if values.ndim != 1 or values.dtype.kind not in "iu":
        raise InputError(f"{path}: holds {values.ndim}-D {values.dtype}; save 1-D integers")
    if not len(values):
        raise InputError(f"{path}: holds no values; check the program that wrote it")
    if values.max() > np.iinfo(np.int64).max:
        raise InputError(f"{path}, index {values.argmax()}: too large; values must fit int64")
    return np.asarray(values, stored_type(values))


def sha256(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_npy(path: Path) -> Ints:
    try:
        values: Ints = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # a damaged header can raise anything that Python's parser does
        raise InputError(f"{path}: not a whole .npy file ({error}); save it again") from None
    return values


def _read_raw(path: Path, dtype: str) -> Ints:
    try:
        kind = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        kind = np.dtype(float)
    if kind.kind not in "iu":
        raise InputError(f"{path}: --dtype {dtype!r} is no integer type; use one such as uint32")
    size = path.stat().st_size
    if size % kind.itemsize:
        raise InputError(
            f"{path}: its {size} bytes are not a whole number of {kind} values; check --dtype"
        )
    return np.memmap(path, kind, mode="r") if size else np.empty(0, kind)


def write(values: Stream | Ints, folder: Path, stem: str, form: Format) -> Path:
    """Saves `values` in `folder`. A raw file's ending gives its type: little-endian i32 or i64."""
    stream = values if isinstance(values, Stream) else Stream.of(values)
    ends = np.array([stream.low, stream.high])
    kind = np.promote_types(position_type(stream.n), stored_type(ends)).newbyteorder("<")
    bits = max(stream.high.bit_length(), 1) if form == "sdsl" else 8 * kind.itemsize
    path = folder / f"{stem}.{f'i{bits}' if form == 'raw' else form}"
    if form == "sdsl" and stream.low < 0:
        raise InputError(f"{path}: sdsl holds no negative values; use --format npy or raw")
    if (size := stream.n * bits // 8) > (free := shutil.disk_usage(folder).free):
        cause = f"{format_bytes(size)} is needed, {format_bytes(free)} free"
        raise OSError(errno.ENOSPC, f"{os.strerror(errno.ENOSPC)}: {cause}", str(path))
    with replacing(path) as file:
        if form == "sdsl":
            _write_sdsl(stream, bits, file)
            return path
        if form == "npy":
            header = {"descr": kind.str, "fortran_order": False, "shape": (stream.n,)}
            np.lib.format.write_array_header_1_0(file, header)
        for chunk in stream.chunks():
            file.write(chunk.astype(kind, copy=False).data)
    return path


def _write_sdsl(stream: Stream, width: int, file: BinaryIO) -> None:
    """sdsl-lite 2's int_vector<>: the length in bits, the width, then bits in 64-bit words."""
    file.write((stream.n * width).to_bytes(8, "little") + bytes([width]))
    for chunk in recut(stream.chunks(), 64 * 1024):  # so that each fills whole words
        octets = chunk.astype("<u8").view(np.uint8).reshape(-1, 8)
        bits = np.unpackbits(octets, axis=1, count=width, bitorder="little")
        packed = np.packbits(bits, bitorder="little").tobytes()
        file.write(packed + bytes(-len(packed) % 8))
