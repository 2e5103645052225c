"""Decides whether a file is an array, and in which format.

Raw integers have no mark, and can start like anything else. So an ending such as .u32 is always
believed, while --dtype, which serves all sources of a command, gives way to what is plainly
something else. Every doubt gets a note.
"""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tagbench.arrays.build import stored_type
from tagbench.arrays.own import binary
from tagbench.arrays.own.binary import IntegerType
from tagbench.arrays.own.decimal import is_mostly_numbers, read_decimal
from tagbench.datasets import InputError, Options
from tagbench.datasets.formats.detection import read_records, sequence_format
from tagbench.datasets.formats.file_lists import is_list
from tagbench.datasets.formats.file_names import is_sequence_name, unpacked_name
from tagbench.datasets.formats.opening.compression import compression_of
from tagbench.datasets.formats.opening.files import (
    STANDARD_INPUT,
    InputFile,
    naming_file,
    plain_text,
)
from tagbench.datasets.formats.opening.unsupported import explain_unsupported, is_binary
from tagbench.kernels.integers import Ints

_TYPE_OF_ENDING = {
    **{f".{kind}{8 * size}": f"<{kind}{size}" for kind in "iu" for size in (1, 2, 4, 8)},
    **dict.fromkeys((".u40", ".sa5", ".lcp5"), "uint40"),
}
_ARRAY_ENDINGS = (".npy", ".sdsl", *_TYPE_OF_ENDING)
_UNTYPED_ENDINGS = (".raw", ".bin")
_CONTROL = re.compile(rb"[\0\x02-\x08\x0e-\x1f](?!(?<=\x1a)\Z)")  # DOS ends a text with \x1a
_BY_CHANCE = 3  # a mark of so few bytes is also the start of a usual integer

_Found = tuple[Ints, list[str]]  # the values, and notes


@dataclass(frozen=True)
class OwnArray:
    """A user's array, with its file's name and checksum, and what was assumed in reading it."""

    name: str
    file: str
    sha256: str
    values: Ints
    notes: list[str]


def read_array(path: Path, dtype: str | None, options: Options) -> OwnArray | None:
    """The integers in a file or a pipe, or None if it holds something else."""
    is_piped = path == STANDARD_INPUT
    if not is_piped and (os.path.isdir(path) or not os.path.exists(path)):  # noqa: PTH110, PTH112
        return None
    file = "stdin" if is_piped else path.name
    inner = Path(unpacked_name(file))
    ending = inner.suffix.lower()
    wants_text = options.document == "bytes" or options.separator is not None
    # What lies unpacked on the disk is only mapped, so needs no limit.
    limit = max(options.max_size, 0 if is_piped else path.stat().st_size)
    source = InputFile(path, limit, may_be_raw=bool(dtype) or ending in _ARRAY_ENDINGS)
    with naming_file(path):
        if inner.name != file and compression_of(source.head) and not source.is_compressed:
            source = InputFile(path, limit)  # it is called compressed, so report the damage
        if found := _read(source, ending, dtype, wants_text):
            values, notes = _checked(found[0]), found[1]
        elif ending in _UNTYPED_ENDINGS and not (dtype or wants_text):
            raise InputError(
                f"the type of its integers is unknown; give --dtype with it ({binary.TYPES}), or "
                "--document bytes if the file is a text"
            )
        else:
            return None
    if wants_text:
        notes.append("is an array, so is not read as a text")
    return OwnArray(inner.stem, file, source.sha256, values, [f"{file}: {note}" for note in notes])


def _checked(values: Ints) -> Ints:
    if not len(values):
        raise InputError("holds no values; check the program that wrote it")
    if values.max() > np.iinfo(np.int64).max:
        raise InputError(f"index {values.argmax()} holds too large a value; it must fit int64")
    return np.asarray(values, stored_type(values))


def _read(source: InputFile, ending: str, dtype: str | None, wants_text: bool) -> _Found | None:
    is_declared = bool(dtype) or ending in _ARRAY_ENDINGS
    if not source.head:
        return (np.zeros(0, np.int32), []) if is_declared else None
    if source.head.startswith(binary.NPY_MAGIC) or ending == ".npy":
        return binary.read_npy(source.mapped()), []
    if ending in _TYPE_OF_ENDING:
        return _read_as_named(source, ending, dtype)
    if wants_text and not is_declared:
        return None
    kind = binary.integer_type(dtype) if dtype else None
    text = _as_text(source.head, may_be_raw=bool(kind))
    if is_mostly_numbers(text) and not sequence_format(text) and not is_list(source):
        return None if wants_text else read_decimal(source)
    is_text = _is_plainly_text(source, text, kind) if kind else bool(text)
    if ending != ".sdsl" and (is_text or sequence_format(source.head) == "VCF"):
        return None
    return _read_binary(source, ending, dtype)


def _read_as_named(source: InputFile, ending: str, dtype: str | None) -> _Found:
    named = binary.integer_type(_TYPE_OF_ENDING[ending])
    kind = binary.integer_type(dtype) if dtype else named
    if kind.size != named.size:
        raise InputError(
            f"its name says {named}, but --dtype {dtype} means {kind}, so the two disagree; "
            "leave out --dtype, or rename the file"
        )
    data = source.mapped()
    doubt = "has the header of an sdsl int_vector" if binary.int_vector(data, kind) else ""
    return binary.read_raw(data, kind), _assumed(doubt or _resemblance(source), kind)


def _read_binary(source: InputFile, ending: str, dtype: str | None) -> _Found | None:
    """An int_vector, or else raw integers if there is a `dtype`."""
    kind = binary.integer_type(dtype) if dtype else None
    refusal = explain_unsupported(source.path, source.head)
    if refusal and not explain_unsupported(Path(), source.head[:_BY_CHANCE]):
        escape = ", or give it an ending such as .u32 if it does hold raw integers"
        raise InputError(refusal + escape if kind else refusal)
    data = source.mapped()
    if header := binary.int_vector(data, kind):
        doubt = "read it as an sdsl int_vector; if it has no header, give it an ending such as .u32"
        return binary.read_int_vector(data, header, kind), [] if ending == ".sdsl" else [doubt]
    if ending == ".sdsl":
        raise InputError(
            "its length is not what an sdsl int_vector's header says; check that it is whole, and "
            "that any --dtype is right"
        )
    if not kind:
        return None
    notes = _assumed(_resemblance(source), kind)
    if dtype in ("u8", "i8"):
        notes.append(f"--dtype {dtype} means {kind}, as in NumPy; single bytes are uint8 or int8")
    return binary.read_raw(data, kind), notes


def _as_text(head: bytes, may_be_raw: bool = True) -> bytes:
    """The head as `plain_text`, or nothing if it is binary."""
    text = plain_text(head)
    if not may_be_raw:
        return b"" if is_binary(text) else text
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):  # without this mark, UTF-16 is just uint16
        is_legible, head = 2 * len(text.decode("ascii", "ignore")) > len(text), text
    else:  # UTF-8, but for a few letters in another encoding
        is_legible = 10 * len(head.decode(errors="ignore").encode()) > 9 * len(head)
    return text if is_legible and not _CONTROL.search(head) else b""


def _is_plainly_text(source: InputFile, text: bytes, kind: IntegerType) -> bool:
    """Wide integers are hardly ever all letters. But single bytes often are, as in a BWT."""
    if b"\n" not in text:
        return False
    if kind.size > 1:
        return True
    if is_sequence_name(source.path.name) or explain_unsupported(source.path, text):
        return True
    if (found := sequence_format(text)) in (None, "lines"):
        return is_list(source, may_be_text=True)
    try:
        return found in ("VCF", "MediaWiki") or any(row for _, row in read_records(source).rows)
    except InputError:
        return False


def _resemblance(source: InputFile) -> str:
    """What else a file that is read as raw integers may be, if anything."""
    if name := compression_of(source.head):
        return f"starts like {name} data, but does not unpack"
    if explain_unsupported(source.path, source.head):
        return "starts like an archive or a file of another format"
    return "looks like a text" if b"\n" in _as_text(source.head) else ""


def _assumed(doubt: str, kind: IntegerType) -> list[str]:
    return [f"{doubt}; assumed that it holds raw {kind} values"] if doubt else []
