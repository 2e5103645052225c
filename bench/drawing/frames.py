"""Draws panels' grids, borders, ticks and titles, following rcParams. Coordinates are inches."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from tagbench.drawing.panels import Panel
from tagbench.drawing.style import OPTIONS

Place = tuple[float, float]
Segment = tuple[Place, Place]

SUBTITLE_HEIGHT = 0.24  # inches
_POINT = 1 / 72  # inches
_OUTWARD_SHARE = {"out": 1, "inout": 0.5, "in": 0}  # of a tick's length, by its direction
_SETTINGS: Any = mpl.rcParams


def frames(panels: Sequence[Panel]) -> Iterator[Artist]:
    """Backgrounds, grids, borders, ticks and titles."""
    corners = [panel.box.corners()[[0, 1, 3, 2]] for panel in panels]
    yield PolyCollection(corners, facecolor=_SETTINGS["axes.facecolor"], linewidth=0, zorder=-1)
    if _SETTINGS["axes.grid"]:
        look = {name: _SETTINGS[f"grid.{name}"] for name in ("color", "linewidth", "linestyle")}
        grid = (segment for panel in panels for segment in _grid(panel))
        yield _segments(grid, **look, alpha=_SETTINGS["grid.alpha"], zorder=0.5)
    yield _segments(
        (segment for panel in panels for segment in _borders(panel)),
        color=_SETTINGS["axes.edgecolor"],
        linewidth=_SETTINGS["axes.linewidth"],
        solid_capstyle="projecting",
    )
    for which in "xy":
        labelled = [panel for panel in panels if getattr(panel, which).labelled]
        yield _segments(
            (segment for panel in labelled for segment in _ticks(panel, which)),
            color=_SETTINGS[f"{which}tick.color"],
            linewidth=_SETTINGS[f"{which}tick.major.width"],
            zorder=2.4,  # under the borders
        )
        for panel in labelled:
            yield from _tick_labels(panel, which)
    for panel in panels:
        yield from _titles(panel)


def _segments(segments: Iterable[Segment], **look: Any) -> Line2D:
    """All the segments as one line with gaps, which is far quicker to draw than a line for each."""
    gap = (math.nan, math.nan)
    x, y = np.reshape([place for segment in segments for place in (*segment, gap)], (-1, 2)).T
    plain: dict[str, Any] = {
        "linestyle": "-",
        "marker": "",
        "solid_capstyle": "butt",
        "zorder": 2.5,
    }
    return Line2D(x, y, **plain | look)


def _positions(panel: Panel, which: str) -> list[float]:
    """Where the ticks of the "x" or the "y" axis are."""
    scale, (start, end) = getattr(panel, which), getattr(panel.box, f"interval{which}")
    return list(start + (end - start) * scale.fractions(list(scale.ticks)))


def _grid(panel: Panel) -> Iterator[Segment]:
    left, bottom, right, top = panel.box.extents
    yield from (((x, bottom), (x, top)) for x in _positions(panel, "x"))
    yield from (((left, y), (right, y)) for y in _positions(panel, "y"))


def _borders(panel: Panel) -> list[Segment]:
    left, bottom, right, top = panel.box.extents
    sides = {
        "left": ((left, bottom), (left, top)),
        "right": ((right, bottom), (right, top)),
        "bottom": ((left, bottom), (right, bottom)),
        "top": ((left, top), (right, top)),
    }
    return [segment for side, segment in sides.items() if _SETTINGS[f"axes.spines.{side}"]]


def _tick_reach(which: str) -> tuple[float, float]:
    """How far a tick reaches out of its panel, and into it."""
    length = _SETTINGS[f"{which}tick.major.size"] * _POINT
    outward = length * _OUTWARD_SHARE[_SETTINGS[f"{which}tick.direction"]]
    return outward, length - outward


def _ticks(panel: Panel, which: str) -> Iterator[Segment]:
    left, bottom, right, top = panel.box.extents
    outward, inward = _tick_reach(which)
    if which == "x":
        spans = {
            "bottom": (bottom - outward, bottom + inward),
            "top": (top - inward, top + outward),
        }
    else:
        spans = {
            "left": (left - outward, left + inward),
            "right": (right - inward, right + outward),
        }
    for side, (start, end) in spans.items():
        if _SETTINGS[f"{which}tick.{side}"]:
            for at in _positions(panel, which):
                yield ((at, start), (at, end)) if which == "x" else ((start, at), (end, at))


def _tick_labels(panel: Panel, which: str) -> Iterator[Text]:
    distance = _tick_reach(which)[0] + _SETTINGS[f"{which}tick.major.pad"] * _POINT
    colour = _SETTINGS[f"{which}tick.labelcolor"]
    look = {
        "size": _SETTINGS[f"{which}tick.labelsize"],
        "color": _SETTINGS[f"{which}tick.color"] if colour == "inherit" else colour,
    }
    labels = getattr(panel, which).ticks.values()
    for at, label in zip(_positions(panel, which), labels, strict=True):
        if which == "x":
            yield Text(at, panel.box.y0 - distance, label, ha="center", va="top", **look)
        else:
            yield Text(panel.box.x0 - distance, at, label, ha="right", va="center_baseline", **look)


def _titles(panel: Panel) -> Iterator[Text]:
    left, bottom, right, top = panel.box.extents
    middle, zoom = (left + right) / 2, OPTIONS.get().zoom
    side, colour = _SETTINGS["axes.titlelocation"], _SETTINGS["axes.titlecolor"]
    above = _SETTINGS["axes.titlepad"] * _POINT + (
        0 if panel.subtitle is None else SUBTITLE_HEIGHT * zoom
    )
    yield Text(
        {"left": left, "center": middle, "right": right}[side],
        top + above,
        panel.title,
        ha=side,
        size=_SETTINGS["axes.titlesize"],
        weight=_SETTINGS["axes.titleweight"],
        color=None if colour == "auto" else colour,
    )
    if panel.subtitle:
        y = top + 0.02 * panel.box.height
        yield Text(
            middle, y, panel.subtitle, ha="center", va="bottom", size="small", linespacing=1.15
        )
    if panel.x_label:
        look = {name: _SETTINGS[f"axes.label{name}"] for name in ("color", "weight")}
        yield Text(middle, bottom - 0.19 * zoom, panel.x_label, ha="center", va="top", **look)
