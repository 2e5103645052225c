"""A panel of time against size, with a curve for each codec, and its legend."""

from collections.abc import Mapping

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes

from tagbench.drawing.costs import PER_INTERVAL
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.labels import place_labels
from tagbench.drawing.lettering import drawable
from tagbench.drawing.lines import draw_lines
from tagbench.drawing.marks import GREY, Mark
from tagbench.drawing.panel_grid import PanelGrid

_MOST_LABELS = 6
_FRONT: Mark = {"color": GREY, "alpha": 0.3, "linewidth": 2.5, "zorder": 1}
_RING: Mark = {"marker": "o", "markersize": 9, "fillstyle": "none", "markeredgewidth": 0.4}
_RING |= {"color": GREY, "linestyle": ""}
_HOLLOW: Mark = {"markerfacecolor": "white", "markeredgewidth": 0.7, "linestyle": ""}


def draw_curves(
    ax: Axes, frame: pd.DataFrame, y: str, marks: Mapping[str, Mark], labelled: bool = True
) -> None:
    """`y` against `size`, for a frame of `with_curves`.

    The ends of a curve give their settings, and so does every point of a short one of the user's.
    """
    on_line = frame[frame["on_line"]]
    draw_lines(ax, on_line, "size", y, "curve", marks)
    faint = {name: mark | {"linestyle": "", "alpha": 0.25} for name, mark in marks.items()}
    draw_lines(ax, frame[~frame["on_line"]], "size", y, "curve", faint)
    ax.margins(0.12)
    for name, own in on_line[on_line["setting"] != ""].groupby("curve") if labelled else ():
        look = {"size": "small", "color": marks[str(name)]["color"], "in_layout": False}
        is_short = len(own) <= _MOST_LABELS and own["is_users"].all()
        for _, end in (own if is_short else own.iloc[sorted({0, len(own) - 1})]).iterrows():
            text, place = drawable(end["setting"], 20), (end["size"], end[y])
            ax.annotate(text, place, (0, 0), textcoords="offset points", **look)


def draw_costs(
    grid: PanelGrid,
    frame: pd.DataFrame,
    marks: Mapping[str, Mark],
    title: str,
    note: str,
    by_kind: bool = False,
) -> ReportFigure:
    """Curves of `ns`, with the spread of the rounds, the `cache`, the `bwt` and the `front`.

    With `by_kind`, index-aware codecs have a front of their own.
    """
    legend, fits = curve_legend(frame, marks), frame["cache"] != ""
    note += " Lower left is better."
    if (frame["low"] < frame["high"]).any():
        note += " Bars span the repeated timings; bars that overlap make no step in the front."
    if frame["few_patterns"].any():
        note += " Times on too few patterns are left off the front."
    if (frame["bwt"] == "move").any():
        legend["BWT as a move table"] = _RING
    if fits.all():
        note += " All fit in the processor's cache, which flatters their times."
    elif fits.any():
        legend["hollow: fits in cache"] = {"marker": "o", "color": GREY} | _HOLLOW
    if frame["front"].any():
        legend["Pareto front"] = _FRONT
    for ax, part in grid:
        _draw_points(ax, part if not fits.all() else part.assign(cache=""), marks)
        fronts = part[part["front"]].sort_values("size")
        for _, front in fronts.groupby("kind") if by_kind else [("", fronts)]:
            ax.step(front["size"], front["ns"], where="post", label="_front", **_FRONT)
    figure = grid.finish(title, note, legend)
    place_labels(figure)
    return figure


def _draw_points(ax: Axes, frame: pd.DataFrame, marks: Mapping[str, Mark]) -> None:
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


def curve_legend(frame: pd.DataFrame, marks: Mapping[str, Mark]) -> dict[str, Mark]:
    """An entry for each curve, which has a line only if it has several settings."""
    legend = {}
    for name, mark in marks.items():
        own = frame[frame["curve"] == name]
        label = f"{name} ({PER_INTERVAL})" if own["per_interval"].any() else name
        legend[label] = mark | ({} if own["codec"].nunique() > 1 else {"linestyle": ""})
    return legend
