"""What is drawn inside a panel: lines with their spread, dots, and log axes."""

import math
from collections.abc import Iterable, Mapping, Sequence

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from tagbench.drawing.growth import Point
from tagbench.drawing.marks import Mark
from tagbench.drawing.style import LOOK, drawable
from tagbench.drawing.text import brief

AXES = {"r": "BWT runs r", "d": "documents d", "n": "symbols n"}
ROW = 0.125  # inches, for a named row
_SIZES = {"*": 6.8, "s": 3.7, "D": 3.6, "o": 4.2}  # shapes fill their box differently


def _dress(
    line: Line2D, mark: Mark, joined: bool, scale: float = 1, hollow: bool = False
) -> Line2D:
    line.set(
        color=mark.colour,
        marker=mark.marker,
        markersize=_SIZES.get(mark.marker, 4.8) * scale * mpl.rcParams["lines.markersize"] / 4.2,
        markeredgewidth=0.3,
        linestyle=((0, mark.dashes) if mark.dashes else "-") if joined else "",
    )
    if hollow:
        line.set(markerfacecolor="none", markeredgecolor=mark.colour, markeredgewidth=0.7)
    return line


def handle(mark: Mark, joined: bool = True, hollow: bool = False) -> Line2D:
    """For a legend."""
    return _dress(Line2D([], []), mark, joined, hollow=hollow)


def guide(x: Sequence[float] = (), y: Sequence[float] = (), dotted: bool = False) -> Line2D:
    """A reference line, for a panel or, with no points, for a legend."""
    dashes = (1, 1.5) if dotted else (5, 2)
    return Line2D(x, y, color="0.45", linewidth=0.6, linestyle=(0, dashes), zorder=1.5)


def level(axes: Axes, y: float) -> None:
    axes.add_line(guide(axes.get_xlim(), (y, y)))


def dots(
    axes: Axes,
    x: Sequence[float],
    y: Sequence[float],
    mark: Mark,
    scale: float = 1,
    hollow: bool = False,
) -> None:
    axes.add_line(_dress(Line2D(x, y, zorder=3), mark, False, scale, hollow))


def uncover(axes: Axes) -> None:
    """Where a marker lies under a later one, draw it larger, so that it shows round the other."""
    marked = [line for line in axes.lines if line.get_marker() not in ("", "None")]
    above = np.empty((0, 2))
    for line in reversed(marked):
        places = np.asarray(line.get_xydata())
        points = axes.transData.transform(places) * 72 / axes.figure.dpi
        distances = np.linalg.norm(points[:, None] - above, axis=2)
        depths = np.minimum((distances < 0.4 * line.get_markersize()).sum(axis=1), 3)
        for depth in set(depths.tolist()) - {0}:
            larger = Line2D(*places[depths == depth].T)
            larger.update_from(line)
            size = line.get_markersize() * (1 + 0.6 * depth)
            larger.set(linestyle="", markersize=size, markevery=None, zorder=1.9 - depth / 100)
            axes.add_line(larger)
        if depths.any():
            line.set_markevery((depths == 0).tolist())
        if line.get_markerfacecolor() != "none":
            above = np.concatenate([above, points])


def lines(axes: Axes, curves: Mapping[Mark, Sequence[Point]], also: Iterable[float] = ()) -> None:
    """Medians on log axes, in a band that spans the seeds. The y axis holds `also` as well."""
    curves = {mark: along for mark, along in curves.items() if along}
    points = [point for along in curves.values() for point in along]
    log_axis(axes, "x", (point.x for point in points))
    log_axis(axes, "y", [*also, *(y for point in points for y in (point.low, point.high))])
    if not points:
        return
    sns.lineplot(
        x=[point.x for point in points],
        y=[point.y for point in points],
        units=[i for i, along in enumerate(curves.values()) for _ in along],
        estimator=None,
        sort=False,
        legend=False,
        ax=axes,
    )
    for line, (mark, along) in zip(axes.lines[-len(curves) :], curves.items(), strict=True):
        _dress(line, mark, joined=True)
        x, _, low, high = zip(*along, strict=True)
        if low != high:
            axes.fill_between(x, low, high, color=mark.colour, alpha=0.25, linewidth=0)


def name_rows(axes: Axes, names: Sequence[str], labelled: bool = True) -> None:
    """Row i, from the top, is at y = i."""
    axes.set_ylim(len(names) - 0.4, -0.6)
    shown = [drawable(name, 32) for name in names] if labelled else []
    axes.set_yticks(range(len(shown)), shown)
    axes.tick_params(axis="y", length=0, pad=3)
    axes.grid(False, axis="y")


def log_axis(axes: Axes, which: str, values: Iterable[float], after: float = 0) -> None:
    """A log axis that holds `values`, with a few round ticks. `after` is extra room at the end.

    There are no minor ticks, which are slow to draw.
    """
    logs = [math.log10(value) for value in values] or [0]
    low, high = min(logs), max(logs)
    pad = max(0.07 * (high - low), (0.5 - (high - low)) / 2)
    low, high = low - pad, high + pad + after * (high - low + 2 * pad)
    axes.set(**{f"{which}scale": "log", f"{which}lim": (10**low, 10**high)})
    axis = axes.xaxis if which == "x" else axes.yaxis
    inches = axes.bbox.width / axes.figure.dpi / LOOK.get().zoom
    most = 3 if which == "x" and inches < 1.1 else 5
    axis.set_major_locator(FixedLocator(_ticks(low, high, most)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: brief(value)))
    axis.set_minor_locator(NullLocator())


def _ticks(low: float, high: float, most: int) -> list[float]:
    powers = range(math.floor(low), math.ceil(high) + 1)
    for multiples in ((1,), (1, 3), (1, 2, 5), (1, 2, 3, 5, 7)):
        ticks = [m * 10.0**p for p in powers for m in multiples if low <= p + math.log10(m) <= high]
        if len(ticks) >= 3:
            break
    return ticks[:: math.ceil(len(ticks) / most)]
