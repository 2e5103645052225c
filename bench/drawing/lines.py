"""Lines and dots that seaborn draws with our marks."""

from collections.abc import Mapping

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from tagbench.drawing.marks import Mark


def draw_lines(
    ax: Axes, frame: pd.DataFrame, x: str, y: str, by: str, marks: Mapping[str, Mark]
) -> None:
    """A line for each value of `by`, through its rows in order, and labelled with that value.

    A mark with no line style gives dots.
    """
    frame = frame.dropna(subset=[x, y])
    names = [name for name in marks if name in set(frame[by])]
    if not names:
        return
    before = len(ax.lines)
    sns.lineplot(
        frame[[x, y, by]],
        x=x,
        y=y,
        hue=by,
        hue_order=names,
        estimator=None,
        sort=False,
        legend=False,
        ax=ax,
    )
    for name, line in zip(names, ax.lines[before:], strict=True):
        line.set(label=name, **marks[name])


def draw_bands(ax: Axes, frame: pd.DataFrame, x: str, by: str, marks: Mapping[str, Mark]) -> None:
    """The range over seeds, from `low` to `high`, of each line that has one."""
    for name, own in frame.groupby(by):
        if (own["low"] < own["high"]).any():
            colour = marks[str(name)]["color"]
            ax.fill_between(own[x], own["low"], own["high"], color=colour, alpha=0.2, linewidth=0)
