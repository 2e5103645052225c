"""Users' text in the font of the current style, and the room that it takes.

A `size` is the name of one of matplotlib's settings, such as "legend.fontsize".
"""

import textwrap
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties, findfont, get_font

from tagbench.drawing.text import printable, shorten

_SAMPLE = "Size of delta+repair:mode=fast on BWT runs, from 100k"


def em(size: Any = "axes.labelsize") -> float:
    """That size of font, in inches."""
    return float(FontProperties(size=mpl.rcParams[size]).get_size_in_points()) / 72


def letter(size: str = "axes.labelsize") -> float:
    """The width of an average letter, in inches."""
    return em(size) * _letter_in_ems(findfont(FontProperties()))


def drawable(text: str, letters: int = 1000) -> str:
    """At most that many letters, and no mathematics. Letters that the font lacks are spelled."""
    glyphs = _glyphs(findfont(FontProperties()))
    spelled = (c if ord(c) in glyphs else ascii(c)[1:-1] for c in printable(text))
    return shorten("".join(spelled), letters).replace("$", r"\$")


def wrapped(text: str, inches: float, size: str = "axes.labelsize") -> str:
    """Drawable text in lines of that length."""
    lines = textwrap.wrap(printable(text), max(int(inches / letter(size)), 4))
    return "\n".join(map(drawable, lines))


@cache
def _glyphs(path: str) -> frozenset[int]:
    return frozenset(get_font(path).get_charmap())


@cache
def _letter_in_ems(path: str) -> float:
    font = get_font(path)
    font.set_size(100, 72)
    font.set_text(_SAMPLE)
    return font.get_width_height()[0] / 64 / 100 / len(_SAMPLE)
