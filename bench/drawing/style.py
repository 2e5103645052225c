"""How figures look: our style, and over it the author's."""

import logging
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.rcsetup import cycler

from tagbench.datasets import InputError
from tagbench.messages.suggestions import suggest_name

_log = logging.getLogger("tagbench")
_DRAWING = threading.RLock()  # rcParams belong to the whole process, so threads take turns
# Okabe and Ito's colour-blind-safe palette, and then some of Tol's.
_PALETTE = "0072b2 e69f00 009e73 cc79a7 d55e00 882255 56b4e9 332288 999933 44aa99 8c613c"
_OURS = {
    "font.family": "STIXGeneral",  # comes with matplotlib, so every machine draws the same figure
    "font.size": 8,
    "mathtext.fontset": "stix",
    "text.hinting": "none",  # so that a PNG has the layout of its PDF
    "axes.prop_cycle": cycler(color=[f"#{own}" for own in _PALETTE.split()]),
    "axes.titlesize": "large",
    "axes.titley": 1.0,  # which spares working out a place for each title
    "axes.titlepad": 3,
    "axes.labelpad": 2,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "0.88",
    "grid.linewidth": 0.4,
    "lines.linewidth": 0.9,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.borderaxespad": 0.1,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.25,
    "figure.titlesize": "x-large",
    "figure.dpi": 150,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "tagbench",  # the same figure gives the same file
    **{
        f"{axis}tick.major.{key}": value
        for axis in "xy"
        for key, value in {"size": 2, "width": 0.5, "pad": 1.5}.items()
    },
}
# Names stay text, and a figure keeps its width.
_FIXED = {"text.usetex": False, "text.parse_math": True, "savefig.bbox": "standard"}
_FIXED |= {"figure.autolayout": False, "figure.constrained_layout.use": False}


def settings(style: str | Path | None) -> dict[str, Any]:
    """The rcParams of our style under the author's, which is a file or one of matplotlib's."""
    if style is None:
        return _OURS | _FIXED
    theirs = _read(os.fspath(style))
    if theirs.get("text.usetex"):
        _log.warning("note: %s: text.usetex stays off, as TeX would run names as code", style)
    found = _OURS | {k: theirs[k] for k in theirs if not k.startswith(("backend", "interactive"))}
    with themed(found):
        try:
            findfont(FontProperties(), fallback_to_default=False)
        except ValueError:
            family = ", ".join(mpl.rcParams["font.family"])
            raise InputError(f"{style}: matplotlib finds no font {family}; name another") from None
    return found | _FIXED


@contextmanager
def themed(rc: Mapping[str, Any]) -> Iterator[None]:
    """These rcParams, whatever the user's matplotlibrc says. Theirs come back afterwards."""
    with _DRAWING, matplotlib.style.context(["default", dict(rc)]):
        yield


def _read(style: str) -> Mapping[Any, Any]:
    if os.path.isfile(style):  # noqa: PTH113, as Path's raises on a name that is too long
        try:
            Path(style).read_text("utf-8")  # matplotlib would log a line of its own
            found = mpl.rc_params_from_file(style, fail_on_error=True, use_default_template=False)
        except ValueError as error:
            raise InputError(f"{style}: not a matplotlib style ({error}); mend it") from None
        if not found:
            raise InputError(f"{style}: no matplotlib setting here; write one as `font.size: 9`")
        return found
    if style not in matplotlib.style.library:
        known = suggest_name(style, matplotlib.style.available)
        raise InputError(f"--style {style}: no such file, nor a style of matplotlib's; {known}")
    named: Mapping[Any, Any] = matplotlib.style.library[style]
    return {key: named[key] for key in named if not key.endswith(".fonttype")}
