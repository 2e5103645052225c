"""The colour, marker and dashes that stand for a codec in every figure."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from tagbench.drawing.view import stages

# Okabe and Ito's colour-blind-safe palette, with Tol's wine and indigo in place of its pale yellow.
GREY, BLACK = "#8c8c8c", "#000000"
ORANGE, SKY, GREEN, BLUE, RED, PINK, WINE, INDIGO = COLOURS = (
    "#e69f00",
    "#56b4e9",
    "#009e73",
    "#0072b2",
    "#d55e00",
    "#cc79a7",
    "#882255",
    "#332288",
)
MARKERS = "osD^v<>PXph*d"

# The default codecs differ in both colour and marker; a codec's variants share its colour.
_BUILT_IN = {
    "packed": (GREY, "s"),
    "rle": (ORANGE, "o"),
    "rle:model=context": (ORANGE, "*"),
    "delta+rle": (INDIGO, "p"),
    "delta": (GREEN, "^"),
    "delta:model=context": (GREEN, "v"),
    "repair": (BLUE, "D"),
    "repair:mode=fast": (BLUE, "h"),
    "delta+repair": (SKY, "P"),
    "delta+repair:mode=fast": (SKY, "d"),
    "zstd": (RED, "v"),
    "zstd:level=3": (RED, "s"),
    "delta+zstd": (PINK, "X"),
    "rle+zstd": (WINE, "<"),
    "xz": (INDIGO, ">"),
    "delta+xz": (INDIGO, "^"),
    "rlz": (WINE, "h"),
    "delta+rlz": (WINE, "d"),
    "zstd:block=4096": (RED, "o"),
    "delta+zstd:block=4096": (PINK, "o"),
    "delta:block=64": (GREEN, "o"),
    "pcodec": (GREY, "p"),
    "phi:sample=0": (BLACK, "o"),
    "phi:sample=16": (BLACK, "^"),
    "lf": (BLACK, "*"),
    "phi": (BLACK, "d"),
    "locate": (BLACK, "X"),
    "sampled": (BLACK, "v"),
}
_STAGES = {stage for codec in _BUILT_IN for stage in stages(codec)}
_FREE = [pair for pair in product((*COLOURS, BLACK), MARKERS) if pair not in _BUILT_IN.values()]


@dataclass(frozen=True)
class Mark:
    colour: str
    marker: str
    dashes: tuple[float, ...] = ()


def is_built_in(codec: str) -> bool:
    return _STAGES.issuperset(stages(codec))


def marks(kinds: dict[str, str]) -> dict[str, Mark]:
    """Other specs take a mark from their hash, or the next free one if two of a run would meet."""
    pairs = {codec: _BUILT_IN[codec] for codec in kinds if codec in _BUILT_IN}
    for codec in sorted(kinds.keys() - pairs.keys()):
        choices = list(_choices(codec))
        pairs[codec] = next((pair for pair in choices if pair not in pairs.values()), choices[0])
    return {
        codec: Mark(*pairs[codec], (3, 1.5) if kinds[codec] == "index" else ()) for codec in kinds
    }


def _choices(codec: str) -> Iterable[tuple[str, str]]:
    start = int.from_bytes(hashlib.sha256(ascii(codec).encode()).digest()[:4]) % len(_FREE)
    free = _FREE[start:] + _FREE[:start]
    colour, _ = _BUILT_IN.get("+".join(stages(codec)), ("", ""))
    # A variant keeps its codec's colour, and black is for the built-in index-aware codecs.
    return sorted(free, key=lambda pair: (pair[0] != colour, pair[0] == BLACK))
