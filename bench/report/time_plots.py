"""Figures of time against size, with a curve for each codec: queries, random access and coding.

Each is a function that makes a tidy frame, and one that draws it. Times of different runs are
drawn in different blocks of panels.
"""

import pandas as pd

from tagbench.drawing import costs
from tagbench.drawing.cost_panels import curve_legend, draw_costs, draw_curves
from tagbench.drawing.curves import with_curves
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.labels import place_labels
from tagbench.drawing.marks import marks
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.units import BYTES, PER_SYMBOL, Unit
from tagbench.drawing.view import RunView, rows_of

_SHOWN = ["dataset", "array", "run", "measure", "size", "unit"]
_AXES = {  # what is measured: the size, and the time
    "whole": ("whole index in memory", "whole query (ns)"),
    "share": ("array in memory", "array's time (ns)"),
    "access": ("size in memory", "access time (ns)"),
    "encode": ("size on disk", "encoding (symbols/µs)"),
    "decode": ("size on disk", "decoding (symbols/µs)"),
}


def query_costs(view: RunView, dataset: str, query: str) -> pd.DataFrame:
    """The whole index and the whole query, and then the array's share of both."""
    shares = costs.at_usual_length(costs.of_queries(view, dataset))
    shares = shares[shares["query"] == query]
    wholes = costs.with_search(view, shares)
    parts = [wholes.assign(measure="whole")] * costs.is_whole(wholes)
    both = pd.concat([*parts, shares.assign(measure="share")])
    frame = costs.ranked(both, ["array", "measure"])
    return _tidy(view, frame, BYTES, [*costs.DRAWN, "pattern_length"])


def draw_queries(view: RunView, frame: pd.DataFrame, dataset: str, query: str) -> ReportFigure:
    return _draw_costs(view, frame, f"{dataset}: {query}, on {costs.patterns(view, frame)}")


def access_costs(view: RunView, dataset: str) -> pd.DataFrame:
    """Index-aware codecs are a class apart, with a front of its own."""
    frame = costs.ranked(costs.of_access(view, [dataset]), ["array", "kind"])
    return _tidy(view, frame.assign(measure="access"), PER_SYMBOL, costs.DRAWN)


def draw_access(view: RunView, frame: pd.DataFrame, dataset: str) -> ReportFigure:
    return _draw_costs(view, frame, f"{dataset}: random access", by_kind=True)


def speeds(view: RunView, dataset: str) -> pd.DataFrame:
    """The `speed` of encoding and of decoding, in symbols a microsecond."""
    cells = rows_of(view.verified, [dataset]).assign(bwt="", per_interval=False)
    frame = pd.concat(
        cells.assign(measure=verb, ns=1e9 * cells[f"{verb}_s"] / cells["n"].where(cells["n"] > 0))
        for verb in ("encode", "decode")
    ).query("ns > 0")
    return _tidy(
        view,
        frame.assign(speed=1000 / frame["ns"]),
        PER_SYMBOL,
        ["codec", "curve", "setting", "on_line", "per_interval", "is_users", "speed"],
    )


def draw_speeds(view: RunView, frame: pd.DataFrame, dataset: str) -> ReportFigure:
    looks, grid = marks(view, frame, "curve"), _grid(view, frame)
    for ax, part in grid:
        draw_curves(ax, part, "speed", looks)
    note = f"{view.dimensions(dataset)}. Upper left is better." + costs.warnings(view, frame)
    figure = grid.finish(f"{dataset}: size against speed", note, curve_legend(frame, looks))
    place_labels(figure)
    return figure


def _tidy(view: RunView, frame: pd.DataFrame, default: Unit, columns: list[str]) -> pd.DataFrame:
    """With sizes in the unit and the columns of the curves, the newest run first."""
    if frame.empty:
        return frame
    frame = frame.reset_index(drop=True).assign(bytes=lambda own: own["bytes"].clip(lower=1))
    unit = view.unit(default, frame)
    frame = with_curves(view, frame, ["array", "run", "measure"])
    blocks = frame.assign(newest=-frame["merged_run"], nth=frame["measure"].map(list(_AXES).index))
    frame = blocks.sort_values(["newest", "nth", "order"], kind="stable")
    frame = frame.assign(size=unit.of(frame), unit=unit.label)
    return frame[[*_SHOWN, *columns]]


def _grid(view: RunView, frame: pd.DataFrame) -> PanelGrid:
    frame = frame.assign(block=frame["measure"] + frame["run"])
    x, y = {}, {}
    for block, measure, run, unit in (
        frame[["block", "measure", "run", "unit"]].drop_duplicates().to_numpy()
    ):
        size, y[block] = _AXES[measure]
        x[block] = f"{size} ({unit})" + f", in {run}" * (frame["run"].nunique() > 1)
    return PanelGrid(view, frame, x, y, block="block")


def _draw_costs(
    view: RunView, frame: pd.DataFrame, title: str, by_kind: bool = False
) -> ReportFigure:
    note = f"{view.dimensions(frame['dataset'].iloc[0])}.{costs.warnings(view, frame)}"
    return draw_costs(_grid(view, frame), frame, marks(view, frame, "curve"), title, note, by_kind)
