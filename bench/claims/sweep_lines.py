"""The figure of most claims: a line for each sweep, and a point for each other dataset."""

from collections.abc import Mapping, Sequence

import pandas as pd

from tagbench.claims.quantities import Quantity
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.growth import over_seeds
from tagbench.drawing.lines import draw_bands, draw_lines
from tagbench.drawing.marks import GUIDE, in_turn
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView


def sweep_points(
    sweeps: Sequence[Sweep], x: Quantity, panels: Mapping[str, Quantity], lone: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each `panel` and `dataset`, with its `series`, its `step`, and `x` and `y`."""
    points = pd.concat(
        [
            *(sweep.points[["step"]].assign(series=sweep.name) for sweep in sweeps),
            pd.DataFrame({"step": 0, "series": lone}, list(lone)),
        ]
    ).rename_axis("dataset")
    frame = pd.concat(points.assign(panel=title, x=x, y=y) for title, y in panels.items())
    return frame.reset_index().dropna().query("0 < x < inf and 0 < y < inf")


def draw_sweep_points(
    view: RunView,
    frame: pd.DataFrame,
    title: str,
    note: str,
    labels: tuple[str, str],
    levels: Mapping[str, float] | None = None,
    log: str = "xy",
) -> ReportFigure:
    """Each panel has a dotted line at its level, or at 1."""
    marks = in_turn(frame["series"])
    for name, own in frame.groupby("series"):
        if own["step"].nunique() == 1:
            marks[str(name)] |= {"linestyle": "", "zorder": 3}
        elif view.generator(own["dataset"].iloc[0]):
            marks[str(name)] |= {"linestyle": "--"}
    grid = PanelGrid(view, frame, *labels, panel="panel")
    for ax, part in grid:
        medians = over_seeds(part, ["series"], "x", "y")
        draw_lines(ax, medians, "x", "y", "series", marks)
        draw_bands(ax, medians, "x", "series", marks)
        ax.axhline((levels or {}).get(part["panel"].iloc[0], 1), **GUIDE)
    if any(mark["linestyle"] == "--" for mark in marks.values()):
        note += " Dashed lines are synthetic, with bands that span the seeds."
    return grid.finish(title, note, marks, log)
