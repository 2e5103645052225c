"""The lead figures: size against r and d along sweeps, and bits a run on the real datasets."""

from dataclasses import replace

import pandas as pd

from tagbench.drawing.families import (
    compared_collections,
    left_out,
    ran_other_codecs,
    real_collections,
)
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.growth import LEAST_POINTS
from tagbench.drawing.lines import draw_lines
from tagbench.drawing.marks import marks, unjoined
from tagbench.drawing.panel_grid import AXIS_LABELS, PanelGrid
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import listing
from tagbench.drawing.units import PER_RUN
from tagbench.drawing.view import RunView, rows_of
from tagbench.report import size_plots

# The first four of these that a run has are shown, and then any others.
_PREFERRED = ("da", "sa", "lcp", "column", "graph_pos", "vertex", "species", "phylo")


def summary_sizes(view: RunView) -> pd.DataFrame:
    """A `block` for each chosen sweep, or else one across datasets, or else the plain sizes."""
    blocks = {_label(sweep): size_plots.sizes_along(view, sweep) for sweep in _chosen_sweeps(view)}
    compared, axis = compared_collections(view), view.options.axis or "r"
    if not blocks:
        across = size_plots.sizes_across(view, compared, axis)
        across = across[across.groupby("array")["x"].transform("nunique") >= LEAST_POINTS]
        if across.empty:
            sizes = size_plots.family_sizes(view, rows_of(view.cells, compared[: LEAST_POINTS + 1]))
            return sizes if len(compared) == 1 else _of_arrays(sizes, _arrays(view, sizes))
        kind = "datasets" if view.generator(compared[0]) else "real datasets"
        blocks[f"{AXIS_LABELS[axis]}, across {across['dataset'].nunique()} {kind}"] = across
    arrays = _arrays(view, next(iter(blocks.values())))
    return pd.concat(_of_arrays(own, arrays).assign(block=name) for name, own in blocks.items())


def summary_in_memory(view: RunView) -> pd.DataFrame:
    return summary_sizes(view.in_memory)


def draw_summary(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    if "block" not in frame:
        return size_plots.draw_datasets(view, frame)
    looks, blocks = marks(view, frame, "family"), frame.groupby("block")
    y = {str(name): size_plots.size_label(own) for name, own in blocks}
    grid = PanelGrid(view, frame, {name: name for name in y}, y, block="block")
    for ax, part in grid:
        if "step" in part:
            size_plots.draw_along(ax, part, looks)
        else:
            draw_lines(ax, part, "x", "size", "family", unjoined(looks))
    note = "d counts documents, r BWT runs and n symbols."
    note += size_plots.remarks(view, frame)
    against = " and ".join(frame["axis"].unique())
    title = f"Size of each codec family {frame['ranking'].iloc[0]}, against {against}"
    if "step" in frame:
        return grid.finish(title, note, looks)
    return grid.finish(title, note + left_out(size_plots.incomparable(view)), unjoined(looks))


def bits_per_run(view: RunView) -> pd.DataFrame:
    """Both rankings of every real dataset, with n / r as `x`, if there are a few."""
    real = real_collections(view)
    frame = pd.concat(
        size_plots.family_sizes(own, rows_of(own.cells, real).query("r > 0"), PER_RUN)
        for own in (view, view.in_memory)
    )
    frame = frame[frame.groupby("array")["dataset"].transform("nunique") >= LEAST_POINTS]
    return _of_arrays(frame.assign(x=frame["n"] / frame["r"]), _arrays(view, frame))


def draw_bits_per_run(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    looks = unjoined(marks(view, frame, "family"))
    y = {name: f"{frame['unit'].iloc[0]} {name}" for name in frame["ranking"].unique()}
    grid = PanelGrid(view, frame, "repetitiveness n / r", y, block="ranking")
    for ax, part in grid:
        draw_lines(ax, part, "x", "size", "family", looks)
    note = "In memory, only codecs with random access count."
    if frame["unit"].iloc[0] == PER_RUN.label:
        note += " A level row of points follows r, and a rising one follows n."
    note += size_plots.remarks(view, frame)
    if apart := ran_other_codecs(view):
        note += f" {listing(apart)} ran other codecs."
    title = f"Size of each codec family on {frame['dataset'].nunique()} real datasets"
    return grid.finish(title, note, looks)


def _arrays(view: RunView, cells: pd.DataFrame) -> list[str]:
    present, names = list(cells["array"].unique()), view.info.get("array_names", {})
    preferred = [shown for array in _PREFERRED if (shown := names.get(array, array)) in present]
    return list(dict.fromkeys(preferred + present))[:4]


def _of_arrays(frame: pd.DataFrame, arrays: list[str]) -> pd.DataFrame:
    own = frame[frame["array"].isin(arrays)]
    return own.sort_values("array", key=lambda names: names.map(arrays.index), kind="stable")


def _chosen_sweeps(view: RunView) -> list[Sweep]:
    """The best simulated sweep against r and against d, and then the same of real data.

    Along a real sweep both grow, so one serves for both. The user's axis stands in for the two.
    """
    apart, asked = set(ran_other_codecs(view)), view.options.axis
    cells = {s: rows_of(view.verified, s.datasets) for s in view.sweeps if asked in (None, s.axis)}

    def merit(sweep: Sweep) -> tuple[float, ...]:
        """Prefer more families, then a sweep that holds more fixed, and then a wider one."""
        shown = _of_arrays(cells[sweep], _arrays(view, cells[sweep]))
        return (
            shown["family"].nunique(),
            len(shown.drop_duplicates(["array", "family"])),
            not apart & set(sweep.datasets),
            -len(sweep.growth) if view.generator(sweep.datasets[0]) else 0,
            sweep.growth.get(sweep.axis, 1),
        )

    trends = [s for s, own in cells.items() if len(s.steps) >= LEAST_POINTS and len(own)]
    chosen: list[Sweep] = []
    for is_real in False, True:
        rivals = [s for s in trends if view.datasets["is_real"][s.datasets[0]] == is_real]
        best = {sweep.axis: sweep for sweep in sorted(rivals, key=merit)}
        own = [best[axis] for axis in "rd" if axis in best] or list(best.values())
        if len(own) == 1 and not asked and own[0].axis != "r" and "r" in own[0].growth:
            own.append(replace(own[0], axis="r"))
        chosen += own
    # Every block shows the arrays of the first.
    arrays = _arrays(view, rows_of(view.verified, chosen[0].datasets)) if chosen else []
    return [s for s in chosen if rows_of(view.verified, s.datasets)["array"].isin(arrays).any()]


def _label(sweep: Sweep) -> str:
    """As in "BWT runs r, on pangenome-r, with d and n about fixed"."""
    if sweep.varied == "docs":  # nothing is held fixed there, even if it grows little
        return f"{AXIS_LABELS[sweep.axis]}, on {sweep.parts} {sweep.title}"
    fixed = [name for name in "drn" if name != sweep.axis and name not in sweep.growth]
    label = f"{AXIS_LABELS[sweep.axis]}, on {sweep.title}"
    return f"{label}, with {' and '.join(fixed)} about fixed" if fixed else label
