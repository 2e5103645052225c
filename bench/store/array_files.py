"""Saves an array as a file that other tools can read."""

import errno
import os
import shutil
from pathlib import Path
from typing import BinaryIO, Literal

import numpy as np

from tagbench.arrays.build import stored_type
from tagbench.datasets import InputError
from tagbench.kernels.integers import Ints, position_type
from tagbench.kernels.streams import Stream, recut
from tagbench.store.files import replacing

Format = Literal["npy", "raw", "sdsl"]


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
        cause = f"{size:,} bytes are needed, and {free:,} are free"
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
