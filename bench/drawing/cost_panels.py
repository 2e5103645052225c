"""A panel of time against size, with a curve for each codec, and its legend."""

from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from tagbench.drawing.costs import PER_INTERVAL
from tagbench.drawing.lines import draw_lines
from tagbench.drawing.marks import GREY, Mark
from tagbench.drawing.lettering import drawable

_FRONT: Mark = {"color": GREY, "alpha": 0.3, "linewidth": 2.5, "zorder": 1}
_RING: Mark = {"marker": "o", "markersize": 9, "fillstyle": "none", "markeredgewidth": 0.4}
_RING |= {"color": GREY, "linestyle": ""}
_HOLLOW: Mark = {"markerfacecolor": "white", "markeredgewidth": 0.7, "linestyle": ""}


def draw_curves(
    ax: Axes, frame: pd.DataFrame, y: str, marks: Mapping[str, Mark], labelled: bool = True
) -> None:
    """`y` against `size`, for a frame of `with_curves`. The ends of a curve give their settings."""
    on_line = frame[frame["on_line"]]
    draw_lines(ax, on_line, "size", y, "curve", marks)
    faint = {name: mark | {"linestyle": "", "alpha": 0.25} for name, mark in marks.items()}
    draw_lines(ax, frame[~frame["on_line"]], "size", y, "curve", faint)
    ax.margins(0.12)
    for name, own in on_line[on_line["setting"] != ""].groupby("curve") if labelled else ():
        _label_ends(ax, own[["size", y]].to_numpy(), list(own["setting"]), marks[str(name)])


def _label_ends(ax: Axes, points: np.ndarray, settings: list[str], mark: Mark) -> None:
    """The higher end is labelled above its point, and the lower one below."""
    for end, other in {0: -1, len(points) - 1: 0}.items():
        is_above = points[end, 1] >= points[other, 1]
        ax.annotate(
            drawable(settings[end], 30),
            points[end],
            xytext=(0, 4 if is_above else -4),
            textcoords="offset points",
            ha="center",
            va="bottom" if is_above else "top",
            size="small",
            color=mark["color"],
            in_layout=False,
        )


def draw_costs(
    ax: Axes, frame: pd.DataFrame, marks: Mapping[str, Mark], by_kind: bool = False
) -> None:
    """Curves of `ns`, with the spread of the rounds, the `cache`, the `bwt` and the `front`.

    With `by_kind`, index-aware codecs have a front of their own.
    """
    is_moved = (frame["bwt"] == "move") & (frame["kind"] == "general")
    draw_curves(ax, frame[~is_moved], "ns", marks)
    draw_curves(ax, frame[is_moved], "ns", marks, labelled=False)
    shown = frame[frame["on_line"]]
    colours = [marks[name]["color"] for name in shown["curve"]]
    ax.vlines(shown["size"], shown["low"], shown["high"], colours, linewidth=0.6, zorder=1.2)
    inside = {"markerfacecolor": mpl.rcParams["axes.facecolor"], "label": "_in cache"}
    for name, own in shown[shown["cache"] != ""].groupby("curve"):
        ax.plot(own["size"], own["ns"], **marks[str(name)] | _HOLLOW | inside)
    if len(moved := shown[shown["bwt"] == "move"]):
        ax.plot(moved["size"], moved["ns"], label="_move table", **_RING)
    fronts = frame[frame["front"]].sort_values("size")
    for _, front in fronts.groupby("kind") if by_kind else [("", fronts)]:
        ax.step(front["size"], front["ns"], where="post", label="_front", **_FRONT)


def curve_legend(frame: pd.DataFrame, marks: Mapping[str, Mark]) -> dict[str, Mark]:
    """An entry for each curve, which has a line only if it has several settings."""
    legend = {}
    for name, mark in marks.items():
        own = frame[frame["curve"] == name]
        label = f"{name} ({PER_INTERVAL})" if own["per_interval"].any() else name
        legend[label] = mark | ({} if own["codec"].nunique() > 1 else {"linestyle": ""})
    return legend


def cost_legend(frame: pd.DataFrame, marks: Mapping[str, Mark]) -> dict[str, Mark]:
    """The curves, and what else `draw_costs` has drawn."""
    legend = curve_legend(frame, marks)
    if (frame["bwt"] == "move").any():
        legend["BWT as a move table"] = _RING
    if (frame["cache"] != "").any():
        legend["hollow: fits in cache"] = {"marker": "o", "color": GREY} | _HOLLOW
    if frame["front"].any():
        legend["Pareto front"] = _FRONT
    return legend
