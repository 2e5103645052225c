"""Labels become numbers, whether a table, a header or a list of files gave them."""

import unicodedata
from collections.abc import Iterable

import numpy as np

from tagbench.datasets.errors import quoted_few
from tagbench.kernels.integers import Int64s


def number_labels(source: str, written: Iterable[str]) -> tuple[Int64s, list[str]]:
    """A number for each label, and a note if two different ones look alike."""
    labels = [unicodedata.normalize("NFC", label) for label in written]
    codes = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    return np.array([codes[label] for label in labels], np.int64), _lookalike_notes(source, codes)


def _lookalike_notes(source: str, labels: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".") or label
        if (other := first.setdefault(key, label)) != label:
            how = "case" if other.casefold() == label.casefold() else "a period or a letter's form"
            both = quoted_few([other, label])
            return [f"{source}: {both} differ only in {how}, but count as two labels"]
    return []
