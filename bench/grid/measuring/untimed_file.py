"""The file that an encoder writes to. The disk's speed is not the codec's, so it is not timed."""

import io
from typing import Any, BinaryIO

from tagbench.grid.measuring.timing import CLOCK

_MOST_HELD_BYTES = 16 << 10


class UntimedFile(io.RawIOBase):
    """Writes to `file` with the clock paused.

    Small pieces are gathered first, since a pause would add more to a codec's time than they do.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._held = bytearray()
        self._written = 0

    def start_over(self) -> None:
        """Forget what was written, for another timing of the same call."""
        self._held.clear()
        if self._written:
            with CLOCK.paused():
                self._written = self._file.seek(0)

    def finish(self) -> int:
        """Write what is held, and give the size of the file."""
        self._file.write(self._held)
        # Truncate only here: emptying the file in `start_over` would make ext4 flush it to disk.
        return self._file.truncate()

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._written + len(self._held)

    def write(self, data: Any) -> int:
        piece = memoryview(data)
        if len(self._held) + piece.nbytes <= _MOST_HELD_BYTES:
            self._held += piece
        else:
            with CLOCK.paused():
                self._written += self._file.write(self._held) + self._file.write(piece)
                self._held.clear()
        return piece.nbytes
