"""What a panel shows: curves with their spread, dots, plain lines and numbers.

A panel only records these, in the units of its data. It is no matplotlib Axes, because making and
drawing one of those for each panel would double a report's time. `painting` draws them all at once.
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

AXES = {"r": "BWT runs r", "d": "documents d", "n": "symbols n"}
ROW = 0.125  # inches, for a named row
# In points. Smaller markers are drawn over larger ones, so that equal sizes hide none of them.
_SIZES = {"*": 6.8, "s": 4.9, "o": 4.8, "^": 4.7, "v": 3.5, "D": 2.9}


class DotStyle(NamedTuple):
    mark: Mark
    scale: float = 1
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

    def log_axis(self, which: str, values: Iterable[float], after: float = 0) -> None:
        """Make "x" or "y" a log axis that holds `values`. `after` is extra room at its end."""
        self.set_log_range(which, *log_range(values, after))

    def set_log_range(self, which: str, start: float, end: float) -> None:
        is_narrow = which == "x" and self.box.width / OPTIONS.get().zoom < 1.1
        setattr(self, which, log_scale(start, end, most_ticks=3 if is_narrow else 5))

    def add_curves(
        self, curves: Sequence[tuple[Mark, Sequence[Point]]], also: Iterable[float] = ()
    ) -> None:
        """Medians on log axes, in a band that spans the seeds. The y axis holds `also` too."""
        self.curves += [(mark, points) for mark, points in curves if points]
        points = [point for _, along in self.curves for point in along]
        self.log_axis("x", (point.x for point in points))
        self.log_axis("y", [*also, *(y for point in points for y in (point.low, point.high))])

    def add_dots(
        self,
        x: Sequence[float],
        y: Sequence[float],
        mark: Mark,
        scale: float = 1,
        hollow: bool = False,
    ) -> None:
        self.dots.setdefault(DotStyle(mark, scale, hollow), []).extend(zip(x, y, strict=True))

    def add_horizontal_guide(self, y: float) -> None:
        self.lines.append(guide((self.x.start, self.x.end), (y, y)))

    def in_inches(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """Where these points are in the figure, with a row for each."""
        left, bottom, width, height = self.box.bounds
        across, up = self.x.fractions(x), self.y.fractions(y)
        return np.column_stack([left + width * across, bottom + height * up])


def line_style(mark: Mark, joined: bool, scale: float = 1, hollow: bool = False) -> dict[str, Any]:
    """The properties of a Line2D that shows this mark."""
    style = {
        "color": mark.colour,
        "marker": mark.marker,
        "markersize": _SIZES.get(mark.marker, 4.6) * scale * mpl.rcParams["lines.markersize"] / 4.2,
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
