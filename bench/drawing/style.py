"""How figures look: our style, then what the author asks for."""

import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.font_manager import FontProperties, findfont, get_font

from tagbench.datasets import InputError
from tagbench.drawing.text import printable, shorten
from tagbench.messages.suggestions import suggest_name

_log = logging.getLogger("tagbench")
_FONT = "STIXGeneral"  # comes with matplotlib, so every machine draws the same figure
_SIZES = {  # in points; a figure's margins are made for these
    "font.size": 8,
    "legend.fontsize": 8,
    "axes.titlesize": 9,
    "axes.labelsize": 9,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
}
_ROOM = {"axes.titlesize": 12, "axes.labelsize": 10.5}  # which those margins can still hold
_STYLE = {
    "font.family": _FONT,
    "pdf.fonttype": 42,
    "axes.titlepad": 3,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "0.86",
    "grid.linewidth": 0.4,
    "lines.linewidth": 0.9,
    "lines.markersize": 4.2,
    "legend.frameon": False,
    "xtick.major.size": 2,
    "ytick.major.size": 2,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "xtick.major.pad": 1.5,
    "ytick.major.pad": 1.5,
}
_FIXED = {  # names stay text, and a figure keeps its width
    "text.usetex": False,
    "text.parse_math": False,
    "savefig.bbox": "standard",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_PER_INCH = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}
_NARROWEST, _WIDEST = 2, 20


@dataclass(frozen=True)
class FigureOptions:
    bare: bool = False  # no title and no note
    width: float | None = None  # inches
    zoom: float = 1  # how much more room the lettering takes than ours


OPTIONS = ContextVar("figure options", default=FigureOptions())  # noqa: B039, as it is frozen


@contextmanager
def theme(
    bare: bool = False,
    width: float | str | None = None,
    style: str | os.PathLike[str] | None = None,
) -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says, and without changing their session."""
    inches = None if width is None else _inches(width)
    theirs = {} if style is None else _read(os.fspath(style))
    with mpl.rc_context():
        mpl.rcdefaults()
        matplotlib.style.use("seaborn-v0_8-ticks")
        scale = theirs.get("font.size", 8) / 8
        sizes = {key: size * scale for key, size in _SIZES.items()}
        mpl.rcParams.update(_STYLE | sizes | dict(theirs) | _FIXED)  # type: ignore[arg-type]
        token = OPTIONS.set(FigureOptions(bare, inches, _zoom(style) if theirs else 1))
        try:
            yield
        finally:
            OPTIONS.reset(token)


def _inches(width: float | str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(in|cm|mm|pt)?", str(width).strip().lower())
    inches = float(match[1]) / _PER_INCH[match[2] or "in"] if match else 0
    if not _NARROWEST <= inches <= _WIDEST:
        raise InputError(
            f"--width cannot be {width!r}; give {_NARROWEST} to {_WIDEST} inches, "
            "as in 3.4in, 8.6cm, 86mm or 246pt"
        )
    return inches


def _read(style: str) -> Mapping[str, Any]:
    found: Mapping[Any, Any]
    if os.path.isfile(style):  # noqa: PTH113, as Path's raises on a name that is too long
        try:
            Path(style).read_text("utf-8")  # matplotlib would log a line of its own
            found = mpl.rc_params_from_file(style, fail_on_error=True, use_default_template=False)
        except ValueError as error:
            raise InputError(f"{style}: not a matplotlib style ({error}); mend it") from None
        if not found:
            raise InputError(f"{style}: no matplotlib setting here; write one as `font.size: 9`")
    elif style in matplotlib.style.library:
        found = matplotlib.style.library[style]
    else:
        known = suggest_name(style, matplotlib.style.available)
        raise InputError(f"--style {style}: no such file, nor a style of matplotlib's; {known}")
    if found.get("text.usetex"):
        _log.warning("note: %s: text.usetex stays off, as TeX would run names as code", style)
    return {key: found[key] for key in found if not key.startswith(("backend", "interactive"))}


def _zoom(style: object) -> float:
    try:
        font = findfont(FontProperties(), fallback_to_default=False)
    except ValueError:
        family = ", ".join(mpl.rcParams["font.family"])
        raise InputError(f"{style}: matplotlib finds no font {family}; name another") from None
    larger = max(
        FontProperties(size=mpl.rcParams[key]).get_size_in_points() / size  # type: ignore[index]
        for key, size in (_SIZES | _ROOM).items()
    )
    return larger * max(1, _breadth(font) / _breadth(findfont(_FONT)))


def _breadth(path: str) -> int:
    font = get_font(path)
    font.set_size(10, 72)
    font.set_text("delta+repair:mode=fast, in 100k bytes")
    return font.get_width_height()[0]


@cache
def _glyphs(path: str) -> frozenset[int]:
    return frozenset(get_font(path).get_charmap())


def drawable(text: str, width: int = 1000) -> str:
    """Text with the characters that the font lacks spelled out."""
    glyphs = _glyphs(findfont(FontProperties()))
    spelled = (c if ord(c) in glyphs else ascii(c)[1:-1] for c in printable(text))
    return shorten("".join(spelled), width)
