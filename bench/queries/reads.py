"""Reads, from files or sampled from the text, and random windows of the text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets import InputError
from tagbench.datasets.alphabet import NUCLEOTIDES, complements
from tagbench.datasets.randomness import RandomStream

if TYPE_CHECKING:  # it loads numba, which reading a suite does not need
    from tagbench.datasets import Collection

Letters = NDArray[np.uint8]

_BASES = b"ACGTU"
_BATCHES = 32  # of windows; so the drawing ends even if nearly every window holds an N
_BATCH_WINDOWS = 8192
_BATCH_LETTERS = 1 << 28


@dataclass(frozen=True)
class ReadSampling:
    """Reads of `length` letters, each of which is substituted with probability `error`."""

    length: int = 150
    error: float = 0.01

    @staticmethod
    def is_spec(text: str) -> bool:
        """Whether `text` asks for sampled reads, and so names no file."""
        return text.partition(":")[0] == "sample"

    @classmethod
    def parse(cls, spec: str) -> "ReadSampling":
        """Read a spec such as `sample:length=150,error=0.01`."""
        forms = {"length": r"0*[1-9]\d{0,8}", "error": r"0?\.\d+|0|1(\.0*)?|\d(\.\d+)?e-0*[1-9]\d?"}
        given: dict[str, str] = {}
        for setting in filter(None, spec.partition(":")[2].replace(" ", "").split(",")):
            key, _, value = setting.partition("=")
            if key not in forms or key in given or not re.fullmatch(forms[key], value):
                raise InputError(
                    f"--reads {spec}: cannot take {setting!r}; give a length from 1 and an error "
                    f"rate from 0 to 1, each at most once, as in {cls()}"
                )
            given[key] = value
        return cls(int(given.get("length", cls.length)), float(given.get("error", cls.error)))

    def __str__(self) -> str:
        return f"sample:length={self.length},error={self.error}"

    def draw(self, text: "Collection", stream: RandomStream) -> Iterator[Letters]:
        """Uniform windows of the text with substitutions. In DNA, half are reverse complements."""
        letters, has_strands = searchable_letters(text), is_dna(text)
        for window in random_windows(text, self.length, stream):
            read = window.copy()
            wrong = stream.below(1 << 53, self.length) < self.error * (1 << 53)
            if len(letters) > 1:
                steps = 1 + stream.below(len(letters) - 1, int(wrong.sum()))
                read[wrong] = letters[(letters.searchsorted(read[wrong]) + steps) % len(letters)]
            yield reverse_complement(read) if has_strands and stream.below(2, 1)[0] else read


def shuffled_reads(files: Sequence["Collection"], stream: RandomStream) -> Iterator[Letters]:
    """The reads of all files in a seeded order, so that the first ones stand for them all."""
    firsts = np.cumsum([0, *(file.d for file in files)])
    for number in stream.shuffle(int(firsts[-1])):
        file = int(np.searchsorted(firsts, number, "right")) - 1
        yield files[file].document(int(number - firsts[file]))


def random_windows(text: "Collection", length: int, stream: RandomStream) -> Iterator[Letters]:
    """Windows drawn uniformly from those that lie in a document and hold searchable letters."""
    is_searchable = np.isin(np.arange(256), searchable_letters(text))
    counts = np.maximum(text.lengths - min(length, text.n) + 1, 0)
    ends = np.cumsum(counts)
    batch = max(min(_BATCH_WINDOWS, _BATCH_LETTERS // length), 1)
    for _ in range(_BATCHES if ends[-1] else 0):
        places = stream.below(int(ends[-1]), batch)
        documents = np.searchsorted(ends, places, "right")
        places -= (ends - counts)[documents]
        windows = np.empty((batch, length), np.uint8)
        for document in np.unique(documents):  # so that each is spelled once
            own = documents == document
            letters = text.document(int(document))
            windows[own] = np.lib.stride_tricks.sliding_window_view(letters, length)[places[own]]
        yield from windows[is_searchable[windows].all(axis=1)]


def is_dna(text: "Collection") -> bool:
    """Whether all letters are nucleotide codes. RNA counts as DNA."""
    return set(text.alphabet().tolist()) <= set(NUCLEOTIDES)


def searchable_letters(text: "Collection") -> Letters:
    """The text's letters in ASCII order, without DNA's codes for ambiguity, such as N."""
    letters = np.sort(text.alphabet()).astype(np.uint8)
    return letters[np.isin(letters, list(_BASES))] if is_dna(text) else letters


def reverse_complement(read: Letters) -> Letters:
    """The other strand of a read."""
    letters = read.tobytes()
    return np.frombuffer(letters[::-1].translate(complements(letters)), np.uint8)
