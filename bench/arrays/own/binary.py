"""Binary arrays: raw integers, NumPy's .npy, and sdsl's int_vector."""

import io
import math
import re
from mmap import mmap
from typing import NamedTuple

import numpy as np

from tagbench.datasets.errors import InputError, count_of, quoted
from tagbench.kernels.integers import CHUNK, Ints

NPY_MAGIC = np.lib.format.MAGIC_PREFIX
TYPES = "uint8, uint16, uint32, uint40 or uint64"
_LONGEST_NPY_HEADER = 1 << 17


class IntegerType(NamedTuple):
    """How raw integers are stored."""

    size: int  # in bytes
    dtype: np.dtype[np.integer]  # which holds them; wider than `size` only for uint40

    def __str__(self) -> str:
        return "uint40" if self.size == 5 else self.dtype.name


def integer_type(name: str) -> IntegerType:
    """The type that NumPy calls so, or that has the width in bits, as in u32 or uint40.

    NumPy counts bytes in u1, u2, u4 and u8, so u8 is uint64.
    """
    spelled = name
    if bits := re.fullmatch(r"(u?)(?:int(8)|(?:int|(?<=u)|i)(16|32|40|64))(?:_t)?", name.lower()):
        spelled = f"{bits[1]}int{bits[2] or bits[3]}"
    if spelled == "uint40":
        return IntegerType(5, np.dtype("<u8"))
    try:
        dtype = np.dtype(spelled)
    except (TypeError, ValueError, SyntaxError):
        dtype = np.dtype(float)
    if dtype.kind not in "iu":
        raise InputError(f"--dtype {quoted(name)} is no integer type; use one such as {TYPES}")
    return IntegerType(dtype.itemsize, dtype)


def read_raw(data: mmap, kind: IntegerType) -> Ints:
    """Integers that stand end to end."""
    if len(data) % kind.size:
        raise InputError(
            f"its {len(data):,} bytes are not a whole number of {kind} values; check that it is "
            f"whole, and that its type is {kind}"
        )
    return _integers(data, 0, len(data) // kind.size, kind)


def _integers(data: mmap, start: int, count: int, kind: IntegerType) -> Ints:
    if kind.size == kind.dtype.itemsize:
        return np.frombuffer(data, kind.dtype, count, start)
    return _unpack(data, start, count, 8 * kind.size)


def _unpack(data: mmap, start: int, count: int, width: int) -> Ints:
    """Unsigned integers of `width` bits each, with the lowest bit first."""
    values: Ints = np.empty(count, np.uint32 if width <= 32 else np.uint64)
    step = CHUNK // 8 * 8  # so that each chunk starts at a byte
    for first in range(0, count, step):
        size = min(step, count - first)
        at = start + first * width // 8
        packed = np.frombuffer(data, np.uint8, math.ceil(size * width / 8), at)
        bits = np.unpackbits(packed, count=size * width, bitorder="little").reshape(size, width)
        octets = np.zeros((size, 8), np.uint8)
        octets[:, : math.ceil(width / 8)] = np.packbits(bits, axis=1, bitorder="little")
        values[first : first + size] = octets.view("<u8").ravel()
    return values


def read_npy(data: mmap) -> Ints:
    """A .npy file of one dimension, one row or one column."""
    header, npy = io.BytesIO(data[:_LONGEST_NPY_HEADER]), np.lib.format
    try:
        is_first = npy.read_magic(header) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, _, dtype = read_header(header)
        values: Ints = np.frombuffer(data, dtype, math.prod(shape), header.tell()).reshape(shape)
    except MemoryError:
        raise
    except Exception as error:  # a damaged header can raise anything that Python's parser does
        raise InputError(f"not a whole .npy file of integers ({error}); save it again") from None
    if dtype.kind not in "iu" or sum(size > 1 for size in shape) > 1:
        raise InputError(f"holds {len(shape)}-D {dtype}; save one row or column of integers")
    return values.ravel()


class IntVector(NamedTuple):
    """The header of an sdsl::int_vector."""

    start: int  # of the values, in bytes
    bits: int
    width: int | None  # sdsl-lite 2 does not store a fixed width


def int_vector(data: mmap, kind: IntegerType | None) -> IntVector | None:
    """The header, if the file has one that gives its very length. There is no other mark."""
    first = int.from_bytes(data[:8], "little")
    fixed_width = 8 * kind.size if kind else 1
    layouts = [
        IntVector(8, first, None),
        IntVector(9, first, int.from_bytes(data[8:9])),
        IntVector(8, first % 2**56, first >> 56),  # sdsl-lite 3, whether the width is fixed or not
    ]
    for start, bits, width in layouts:
        each = fixed_width if width is None else width
        fits = 1 <= each <= 64 and bits % each == 0
        if bits and fits and len(data) == start + 8 * ((bits + 63) // 64):
            return IntVector(start, bits, width)
    return None


def read_int_vector(data: mmap, header: IntVector, kind: IntegerType | None) -> Ints:
    """Its values. `kind` is needed if the header lacks their width."""
    if header.width:
        return _unpack(data, header.start, header.bits // header.width, header.width)
    if not kind:
        raise InputError(
            f"this is an sdsl int_vector of {count_of(header.bits, 'bit')}, which does not store "
            "its fixed width; give --dtype with the type of its values, which is uint32 for an "
            "int_vector<32>"
        )
    return _integers(data, header.start, header.bits // (8 * kind.size), kind)
