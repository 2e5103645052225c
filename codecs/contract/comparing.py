"""Compares what a codec gave with what is right, in a run and in the contract test alike."""

from collections.abc import Iterator

import numpy as np

from tagbench.codecs.framework.errors import CodecError
from tagbench.kernels.integers import Ints


class Mismatch(CodecError):
    """A codec decoded, or answered a query, wrongly."""


class Verifier:
    """Compares an answer that arrives in pieces with n expected values that arrive in chunks.

    `what` names the call that gave the answer, for the message of a Mismatch.
    """

    def __init__(self, what: str, n: int, expected: Iterator[Ints]) -> None:
        self._what, self._n, self._expected = what, n, expected
        self._ahead: Ints = np.empty(0, np.int64)
        self.done = 0

    def take(self, answer: object) -> None:
        """Checks the next piece, which may have any length."""
        piece = np.asarray(answer)
        if piece.size and piece.dtype.kind not in "iu":
            raise self._mismatch(f"values of type {piece.dtype}, not integers")
        if piece.ndim != 1 or self.done + len(piece) > self._n:
            due = self._n - self.done
            raise self._mismatch(f"shape {piece.shape} where {due} values were due")
        while len(piece):
            if not len(self._ahead):
                self._ahead = next(self._expected)
            size = min(len(piece), len(self._ahead))
            if (wrong := piece[:size] != self._ahead[:size]).any():
                i = int(wrong.argmax())
                raise self._mismatch(f"{piece[i]} for {self._ahead[i]}, at index {self.done + i}")
            piece, self._ahead, self.done = piece[size:], self._ahead[size:], self.done + size

    def finish(self) -> None:
        """Checks that no value is missing."""
        if self.done != self._n:
            raise self._mismatch(f"{self.done} values for {self._n}")

    def _mismatch(self, gave: str) -> Mismatch:
        return Mismatch(f"{self._what} gave {gave}")


def verify(what: str, answer: object, expected: Ints) -> None:
    """Raises Mismatch unless `answer` is a 1-D array of the expected integers."""
    verifier = Verifier(what, len(expected), iter([expected]))
    verifier.take(answer)
    verifier.finish()
