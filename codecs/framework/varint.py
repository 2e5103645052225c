"""Integers in as few bytes as they need: seven bits a byte, the lowest first."""

from tagbench.codecs.framework.errors import DecodeError

Bytes = bytes | memoryview
_LONGEST = 10  # bytes, for 64 bits


def unsigned(number: int) -> bytes:
    out = bytearray()
    while number > 0x7F:
        out.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*out, number])


def signed(number: int) -> bytes:
    return unsigned(2 * number if number >= 0 else -2 * number - 1)


class Cursor:
    """Reads bytes from left to right, and raises DecodeError at their end."""

    def __init__(self, data: Bytes) -> None:
        self.rest = memoryview(data)

    def take(self, size: int) -> memoryview:
        if size > len(self.rest):
            raise DecodeError("damaged encoding: it ends too soon")
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def unsigned(self) -> int:
        number = 0
        for i, byte in enumerate(self.rest[:_LONGEST]):
            number |= (byte & 0x7F) << 7 * i
            if byte < 0x80 and number < 2**64:
                self.rest = self.rest[i + 1 :]
                return number
        self.take(_LONGEST)  # raises if the bytes ended first
        raise DecodeError("damaged encoding: a number passes 64 bits")

    def signed(self) -> int:
        code = self.unsigned()
        return (code >> 1) ^ -(code & 1)
