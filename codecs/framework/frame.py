"""The base of built-in codecs, and the frame around their bytes.

    version | n | fields | sizes of all sections but the last | sections | CRC-32

Numbers are varints. The CRC starts from the codec's name, so identity costs no byte.

    @dataclass(frozen=True)
    class Mine(Framed):                      # or (Framed, IndexCodec)
        '''The first line is the summary that `tagbench codecs` prints.'''
        name = "mine"
        fields = ("runs", "base")            # any int64
        sections = ("heads", "lengths")      # bytes; the breakdown's parts
        counts = ("runs",)                   # the fields that the breakdown reports
        level: int = 3                       # a parameter

        def encode(self, values):
            values = checked(values)
            return self.pack(len(values), runs=..., base=..., heads=..., lengths=...)

        def _decode(self, frame):            # has n, fields["runs"], sections["heads"], ...
            require(0 <= frame.fields["runs"] <= frame.n, "more runs than values")

A checksum can be recomputed, so `require` whatever a kernel's indexing relies on. A codec
that can work on chunks derives from `Streamed` instead.
"""

import io
import zlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO, ClassVar, cast

from tagbench.codecs.framework import varint
from tagbench.codecs.framework.codec import Breakdown, Codec
from tagbench.codecs.framework.errors import CodecError, DecodeError
from tagbench.kernels.integers import Ints

MAX_LENGTH = 2**48

# Bytes, or their pieces. Any section but the last must know its `len`, as a Spool does.
Section = varint.Bytes | Iterable[varint.Bytes]


class TooLong(DecodeError, MemoryError):
    """The bytes claim more values than memory holds: they are damaged, or memory is short."""


@dataclass(frozen=True)
class Frame:
    n: int
    fields: dict[str, int]
    sections: dict[str, memoryview]


def require(condition: object, otherwise: str) -> None:
    """Raise DecodeError unless `condition` holds."""
    if not condition:
        raise DecodeError(f"damaged encoding: {otherwise}")


class _ChecksumWriter(io.BufferedIOBase):
    def __init__(self, out: BinaryIO, crc: int) -> None:
        self.out, self.crc = out, crc

    def writable(self) -> bool:
        return True

    def write(self, piece: Any) -> int:
        self.crc = zlib.crc32(piece, self.crc)
        return self.out.write(piece)


class Framed(Codec):
    version: ClassVar[int] = 1
    fields: ClassVar[tuple[str, ...]] = ()
    sections: ClassVar[tuple[str, ...]] = ("payload",)
    counts: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def _decode(self, frame: Frame) -> Ints:
        """The frame's n values, as int64."""

    @property
    def identity(self) -> str:
        """What the checksum starts from. Bytes of another identity are refused."""
        return self.name

    def decode(self, data: bytes) -> Ints:
        frame = self.unpack(data)
        try:
            values = self._decode(frame)
        except MemoryError as error:
            raise TooLong(f"{frame.n:,} encoded values do not fit in memory") from error
        require(len(values) == frame.n, "it holds another number of values than it states")
        return values

    def breakdown(self, data: varint.Bytes) -> Breakdown:
        frame = self.unpack(data)
        parts = {name: len(section) for name, section in frame.sections.items() if len(section)}
        return Breakdown(
            {"frame": len(data) - sum(parts.values()), **parts},
            {name: frame.fields[name] for name in self.counts},
        )

    def pack(self, n: int, **items: int | Section) -> bytes:
        """Frame the named fields and sections. Those left out are 0 and empty."""
        out = io.BytesIO()
        self.write(out, n, **items)
        return out.getvalue()

    def write(self, out: BinaryIO, n: int, **items: int | Section) -> None:
        """As `pack`, into a file."""
        with self.writing(out, n, **items):
            pass

    @contextmanager
    def writing(self, out: BinaryIO, n: int, **items: int | Section) -> Iterator[BinaryIO]:
        """As `write`, with a file whose bytes go straight to the end of the last section."""
        if not items.keys() <= {*self.fields, *self.sections}:
            raise TypeError(f"{self.name} does not declare all of {', '.join(items)}")
        given: dict[str, Any] = items
        sections = [given.get(name, b"") for name in self.sections]
        header = [
            varint.unsigned(self.version),
            varint.unsigned(n),
            *(varint.signed(int(given.get(name, 0))) for name in self.fields),
            *(varint.unsigned(len(section)) for section in sections[:-1]),
        ]
        body = _ChecksumWriter(out, self._first_crc)
        for section in b"".join(header), *sections:
            body.writelines([section] if isinstance(section, bytes | memoryview) else section)
        yield cast(BinaryIO, body)
        out.write(body.crc.to_bytes(4, "little"))

    def unpack(self, data: varint.Bytes) -> Frame:
        try:
            view = memoryview(data).cast("B")
        except TypeError:
            raise DecodeError(f"an encoding is bytes, not {type(data).__name__}") from None
        if view[-4:] != zlib.crc32(view[:-4], self._first_crc).to_bytes(4, "little"):
            raise DecodeError(
                f"these bytes are truncated, altered, or not encoded by {self.identity}"
            )
        cursor = varint.Cursor(view[:-4])
        if (version := cursor.unsigned()) != self.version:
            raise DecodeError(
                f"these bytes have {self.identity} format {version}, and this tagbench reads "
                f"format {self.version}: use the tagbench that wrote them"
            )
        n = cursor.unsigned()
        require(n <= MAX_LENGTH, "its length is impossible")
        fields = {name: cursor.signed() for name in self.fields}
        sizes = [cursor.unsigned() for _ in self.sections[:-1]]
        sections = [*map(cursor.take, sizes), cursor.rest]
        return Frame(n, fields, dict(zip(self.sections, sections, strict=True)))

    @property
    def _first_crc(self) -> int:
        return zlib.crc32(self.identity.encode())

    def check_parameter(self, parameter: str, low: int, high: int) -> None:
        """For `__post_init__`: refuse an integer parameter outside low..high."""
        if not low <= (value := getattr(self, parameter)) <= high:
            raise CodecError(f"{self.name}: {parameter} must be from {low} to {high}, not {value}")
