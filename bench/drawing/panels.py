"""What a panel shows: curves with their spread, dots, plain lines and numbers.

A panel only records these, in the units of its data. It is not a matplotlib Axes, because one of
those for each panel would double a report's time. `painting` draws a figure's panels at once.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

from tagbench.drawing.growth import Point
from tagbench.drawing.marks import Mark
from tagbench.drawing.scales import Scale, log_range, log_scale
from tagbench.drawing.style import OPTIONS

AXIS_LABELS = {"r": "BWT runs r", "d": "documents d", "n": "symbols n"}
ROW_HEIGHT = 0.125  # inches for each row of a panel whose y axis lists names
_NARROW_INCHES = 1.1  # a narrower panel gets fewer ticks
# In points. Smaller markers go on top, so that codecs with equal results all stay visible.
_MARKER_SIZES = {"*": 6.8, "s": 4.9, "o": 4.8, "^": 4.7, "v": 3.5, "D": 2.9}
_USUAL_MARKER_SIZE = 4.2  # a style with another `lines.markersize` scales them all


class DotStyle(NamedTuple):
    mark: Mark
    size_factor: float = 1
    hollow: bool = False


@dataclass
class Panel:
    """One plot of a figure. `box` is its place there, in inches."""

    box: Bbox
    title: str
    subtitle: str | None = None  # up to two short lines
    x_label: str = ""
    x: Scale = field(default_factory=Scale)
    y: Scale = field(default_factory=Scale)
    curves: list[tuple[Mark, Sequence[Point]]] = field(default_factory=list)
    dots: dict[DotStyle, list[tuple[float, float]]] = field(default_factory=dict)
    lines: list[Line2D] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    shaded_rows: list[int] = field(default_factory=list)
    is_visible: bool = True

    def log_axis(self, which: str, values: Iterable[float], extra_room: float = 0) -> None:
        """Make "x" or "y" a log axis that holds `values`, with the ends that `log_range` gives."""
        self.set_log_range(which, *log_range(values, extra_room))

    def set_log_range(self, which: str, start: float, end: float) -> None:
        is_narrow = which == "x" and self.box.width / OPTIONS.get().zoom < _NARROW_INCHES
        setattr(self, which, log_scale(start, end, most_ticks=3 if is_narrow else 5))

    def add_curves(
        self, curves: Sequence[tuple[Mark, Sequence[Point]]], extra_y: Iterable[float] = ()
    ) -> None:
        """Each curve joins medians, in a band from the lowest seed to the highest.

        Both axes become log axes that hold the curves. The y axis holds `extra_y` too.
        """
        self.curves += [(mark, points) for mark, points in curves if points]
        points = [point for _, along in self.curves for point in along]
        self.log_axis("x", (point.x for point in points))
        self.log_axis("y", [*extra_y, *(y for point in points for y in (point.low, point.high))])

    def add_dots(
        self,
        x: Sequence[float],
        y: Sequence[float],
        mark: Mark,
        size_factor: float = 1,
        hollow: bool = False,
    ) -> None:
        self.dots.setdefault(DotStyle(mark, size_factor, hollow), []).extend(zip(x, y, strict=True))

    def add_horizontal_guide(self, y: float) -> None:
        self.lines.append(guide((self.x.start, self.x.end), (y, y)))

    def in_inches(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """Where these points are in the figure, with a row for each."""
        left, bottom, width, height = self.box.bounds
        across, up = self.x.fractions(x), self.y.fractions(y)
        return np.column_stack([left + width * across, bottom + height * up])


def line_style(
    mark: Mark, joined: bool, size_factor: float = 1, hollow: bool = False
) -> dict[str, Any]:
    """The properties of a Line2D that shows this mark."""
    size_factor *= mpl.rcParams["lines.markersize"] / _USUAL_MARKER_SIZE
    style = {
        "color": mark.colour,
        "marker": mark.marker,
        "markersize": _MARKER_SIZES.get(mark.marker, 4.6) * size_factor,
        "markeredgewidth": 0,
        "linestyle": ((0, mark.dashes) if mark.dashes else "-") if joined else "",
    }
    if hollow:
        style |= {"markerfacecolor": "none", "markeredgecolor": mark.colour, "markeredgewidth": 0.7}
    return style


def legend_handle(mark: Mark, joined: bool = True, hollow: bool = False) -> Line2D:
    return Line2D([], [], **line_style(mark, joined, hollow=hollow))


def guide(x: Sequence[float] = (), y: Sequence[float] = (), dotted: bool = False) -> Line2D:
    """A reference line, for a panel or, with no points, for a legend."""
    dashes = (1, 1.5) if dotted else (5, 2)
    return Line2D(x, y, color="0.45", linewidth=0.6, linestyle=(0, dashes), zorder=1.5)
