"""Compares what a codec gave with what is right."""

from collections.abc import Iterator

import numpy as np

from tagbench.grid.processes.setup import Fault
from tagbench.kernels.integers import Int64s, Ints


class Verifier:
    """Takes an answer in pieces of any size, and holds it against n values in chunks."""

    def __init__(self, what: str, n: int, expected: Iterator[Ints]) -> None:
        self._what, self._n, self._expected = what, n, expected
        self._ahead: Ints = np.empty(0, np.int64)
        self.done = 0

    def take(self, answer: object) -> None:
        piece = np.asarray(answer)
        if piece.dtype.kind not in "iu":
            raise self._fault(f"values of type {piece.dtype}, not integers")
        if piece.ndim != 1 or self.done + len(piece) > self._n:
            raise self._fault(f"shape {piece.shape} where {self._n - self.done} values were due")
        while len(piece):
            if not len(self._ahead):
                self._ahead = next(self._expected)
            size = min(len(piece), len(self._ahead))
            if (wrong := piece[:size] != self._ahead[:size]).any():
                at = int(wrong.argmax())
                raise self._fault(f"{piece[at]} for {self._ahead[at]}, at index {self.done + at}")
            piece, self._ahead, self.done = piece[size:], self._ahead[size:], self.done + size

    def finish(self) -> None:
        if self.done != self._n:
            raise self._fault(f"{self.done} values for {self._n}")

    def _fault(self, gave: str) -> Fault:
        return Fault("mismatch", f"{self._what} gave {gave}")


def verify(what: str, answer: object, expected: Int64s) -> None:
    verifier = Verifier(what, len(expected), iter([expected]))
    verifier.take(answer)
    verifier.finish()
