"""How a check says that a codec broke a promise."""

from typing import Any

import numpy as np

from tagbench.kernels.integers import Ints


class Broken(Exception):
    """The codec broke a promise, in the way that the message says."""


def compare(what: str, answer: Any, expected: Ints) -> None:
    got = np.asarray(answer)
    if got.shape != expected.shape:
        raise Broken(f"{what} gave shape {got.shape}, not {expected.shape}")
    if len(got) and got.dtype.kind not in "iu":
        raise Broken(f"{what} gave {got.dtype}, not integers")
    if len(wrong := np.flatnonzero(got != expected)):
        raise Broken(f"{what} gave {got[wrong[0]]} at {wrong[0]}, not {expected[wrong[0]]}")
