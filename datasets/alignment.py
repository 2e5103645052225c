"""Where the letters of each row stand among an alignment's columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Alignment:
    """One bit for each cell: set for a letter, clear for a gap."""

    width: int
    bits: NDArray[np.uint8]

    @classmethod
    def from_masks(cls, masks: Iterable[NDArray[np.bool_]], rows: int, width: int) -> Self:
        bits = np.zeros((rows, (width + 7) // 8), np.uint8)
        for row, mask in zip(bits, masks, strict=True):
            row[: (len(mask) + 7) // 8] = np.packbits(mask)
        return cls(width, bits)

    @classmethod
    def gapless(cls, rows: int, width: int) -> Self:
        return cls(width, np.tile(np.packbits(np.ones(width, bool)), (rows, 1)))

    def mask(self, row: int) -> NDArray[np.bool_]:
        return np.unpackbits(self.bits[row], count=self.width).view(bool)

    def select(self, rows: NDArray[np.int64]) -> "Alignment":
        return Alignment(self.width, self.bits[rows])
