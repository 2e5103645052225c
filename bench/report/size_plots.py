"""Figures of size: along a sweep, against r on real data, and by dataset.

Each is a function that makes a tidy frame, and one that draws it.
"""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from tagbench.drawing.families import (
    comparable,
    compared_collections,
    left_out,
    ran_other_codecs,
    real_collections,
    smallest_members,
)
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.growth import LEAST_POINTS, confounding, over_seeds
from tagbench.drawing.lines import draw_bands, draw_lines
from tagbench.drawing.marks import GUIDE, Mark, marks, unjoined
from tagbench.drawing.panel_grid import AXIS_LABELS, PanelGrid, name_rows
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import compact
from tagbench.drawing.units import BYTES, PER_SYMBOL, Unit
from tagbench.drawing.view import RunView, rows_of

_BITS_A_RUN = 32


def family_sizes(view: RunView, cells: pd.DataFrame, default: Unit = PER_SYMBOL) -> pd.DataFrame:
    """A row for each dataset, array and family: its smallest `codec`, its `size` and the `unit`.

    The unit is the user's, or else `default`, or bytes where those are undefined. A cell of 0 bytes
    has no place on a log axis, and is left out. Under `--codec`, each codec is a family of its own.
    """
    cells = cells[cells["bytes"] > 0]
    if view.info.get("all_codecs"):
        cells = cells.assign(family=cells["codec"])
    best, unit = smallest_members(cells), view.unit(default, cells)
    kept = best[["dataset", "array", "family", "codec", "kind", "best", "n", "d", "r"]]
    return kept.assign(size=unit.of(best), unit=unit.label, ranking=view.ranking)


def size_label(frame: pd.DataFrame) -> str:
    """The label of the axis of sizes, for a frame of `family_sizes`."""
    return f"size {frame['ranking'].iloc[0]} ({frame['unit'].iloc[0]})"


def remarks(view: RunView, frame: pd.DataFrame) -> str:
    """What a point is, and how many cells have none, to end a note with."""
    note = "" if view.info.get("all_codecs") else " A family has the size of its smallest codec."
    return note + view.index_aware(frame) + view.failed_on(frame["dataset"].unique())


def incomparable(view: RunView) -> list[str]:
    """The datasets that a comparison of families leaves out. Single codecs compare anywhere."""
    return [] if view.info.get("all_codecs") else ran_other_codecs(view)


def sizes_along(view: RunView, sweep: Sweep) -> pd.DataFrame:
    """Sizes with the `step` of the sweep, its `axis`, and the place `x` on that."""
    frame = family_sizes(view, rows_of(view.cells, sweep.datasets), BYTES)
    frame = frame.join(sweep.points["step"], on="dataset").sort_values("step", kind="stable")
    return frame.assign(axis=sweep.axis, x=frame[sweep.axis])


def draw_along(ax: Axes, frame: pd.DataFrame, looks: dict[str, Mark]) -> None:
    """A line for each family, through the medians of the seeds."""
    medians = over_seeds(frame, ["family"], "x", "size")
    draw_lines(ax, medians, "x", "size", "family", looks)
    draw_bands(ax, medians, "x", "family", looks)


def sweep_sizes(view: RunView, name: str) -> pd.DataFrame:
    return sizes_along(view, view.sweep_named(name))


def draw_sweep(view: RunView, frame: pd.DataFrame, name: str) -> ReportFigure:
    sweep, looks = view.sweep_named(name), marks(view, frame, "family")
    grid = PanelGrid(view, frame, AXIS_LABELS[sweep.axis], size_label(frame))
    for ax, part in grid:
        draw_along(ax, part, looks)
    note = sweep.describe()
    if together := confounding(sweep):
        note += f" {together}."
    if view.options.axis not in (None, sweep.axis):
        note += f" {view.options.axis} is constant along this sweep, so it keeps its own axis."
    if sweep.seeds > 1:
        note += f" Medians of {sweep.seeds} seeds; bands span them all."
    return grid.finish(
        f"{sweep.title}: size against {sweep.axis}", note + remarks(view, frame), looks
    )


def sizes_across(view: RunView, datasets: Sequence[str], axis: str) -> pd.DataFrame:
    """Sizes with their place `x` on the `axis`, on the datasets that met the same codecs."""
    cells = rows_of(view.cells, datasets)
    if not view.info.get("all_codecs"):  # a single codec needs no others in common
        parts = comparable(view, datasets)
        is_first = parts["part"] == parts.groupby(["array", "family"])["part"].transform("min")
        cells = parts[is_first].merge(
            parts.query("part == 0")[["dataset", "array"]].drop_duplicates()
        )
    frame = family_sizes(view, cells[cells[axis] > 0], BYTES)
    return frame.assign(axis=axis, x=frame[axis])


def real_sizes(view: RunView) -> pd.DataFrame:
    frame = sizes_across(view, real_collections(view), "r")
    counts = frame.groupby("array")["dataset"].transform("nunique")
    return frame[counts >= max(2, min(LEAST_POINTS, counts.max()))]


def draw_against_r(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    legend = unjoined(marks(view, frame, "family"))
    grid = PanelGrid(view, frame, AXIS_LABELS["r"], size_label(frame))
    for ax, part in grid:
        draw_lines(ax, part, "x", "size", "family", legend)
    if frame["unit"].iloc[0] == BYTES.label:
        ends = frame["r"].agg(["min", "max"])
        for ax, _ in grid:
            ax.plot(ends, ends * _BITS_A_RUN / 8, **GUIDE)
        legend[f"{_BITS_A_RUN} bits for each BWT run"] = GUIDE
    note = "Each dataset has a point for each family." + remarks(view, frame)
    note += left_out(incomparable(view))
    return grid.finish("Real datasets: size against r", note, legend)


def dataset_sizes(view: RunView, name: str) -> pd.DataFrame:
    return family_sizes(view, rows_of(view.cells, [name]))


def draw_datasets(view: RunView, frame: pd.DataFrame, _: str = "") -> ReportFigure:
    """A panel for each dataset and array, with a row for each family."""
    looks, datasets = unjoined(marks(view, frame, "family")), list(frame["dataset"].unique())
    x = {name: size_label(frame) + f" of {name}" * (len(datasets) > 1) for name in datasets}
    frame = frame.assign(row=frame["family"].map(list(looks).index))
    grid = PanelGrid(view, frame, x, block="dataset", names="family")
    for ax, part in grid:
        draw_lines(ax, part, "size", "row", "family", looks)
        name_rows(ax, list(looks))
        ax.set_xlim(
            frame["size"].min() / 2, frame["size"].max() ** 1.3 / frame["size"].min() ** 0.3 * 3
        )
        for size, row, is_best in part[["size", "row", "best"]].itertuples(index=False):
            look = {"va": "center", "size": "small", "alpha": 1 if is_best else 0.55}
            ax.text(size, row, f"   {compact(size)}", look, in_layout=False)
    facts = " ".join(f"{name}: {view.dimensions(name)}." for name in datasets)
    title = f"Size by {'codec' if view.info.get('all_codecs') else 'family'}"
    return grid.finish(
        title, f"{facts} The smallest number is the darkest.{remarks(view, frame)}", log="x"
    )


def compared_sizes(view: RunView) -> pd.DataFrame:
    """The `family_sizes` of the `compared_collections` that are comparable, if there are a few."""
    apart = incomparable(view)
    compared = [name for name in compared_collections(view) if name not in apart]
    is_worth_it = len(compared) >= LEAST_POINTS and set(compared) <= set(view.standalone)
    return family_sizes(view, rows_of(view.cells, compared if is_worth_it else []))


def draw_overview(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    """A panel for each array, with a row for each dataset."""
    looks, datasets = unjoined(marks(view, frame, "family")), list(frame["dataset"].unique())
    frame = frame.assign(row=frame["dataset"].map(datasets.index))
    grid = PanelGrid(view, frame, size_label(frame), names="dataset")
    for ax, part in grid:
        draw_lines(ax, part, "size", "row", "family", looks)
        name_rows(ax, datasets)
    note = "Each row is a dataset." + remarks(view, frame) + left_out(incomparable(view))
    return grid.finish("Size of each array, by dataset", note, looks, log="x")
