"""plots/families: the one summary figure, of size against d and against r."""

from dataclasses import replace

import pandas as pd

from tagbench.drawing.families import compared_collections, ran_other_codecs
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.growth import LEAST_POINTS
from tagbench.drawing.lines import draw_lines
from tagbench.drawing.marks import marks, unjoined
from tagbench.drawing.panel_grid import AXIS_LABELS, PanelGrid
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.view import RunView, rows_of
from tagbench.report import size_plots

# The first four of these that a run has are shown, and then any others.
_PREFERRED = ("da", "sa", "lcp", "column", "graph_pos", "vertex", "species", "phylo")


def summary_sizes(view: RunView) -> pd.DataFrame:
    """A `block` against d and one or two against r. A run with no trend to show gets its sizes."""
    compared, axis = compared_collections(view), view.options.axis or "r"
    blocks = {_label(sweep): size_plots.sizes_along(view, sweep) for sweep in _chosen_sweeps(view)}
    across = size_plots.sizes_across(view, compared, axis)
    arrays = _arrays(view, next(iter(blocks.values()), across))
    across = across[across["array"].isin(arrays)]
    across = across[across.groupby("array")["x"].transform("nunique") >= LEAST_POINTS]
    if len(across):
        kind = "datasets" if view.generator(compared[0]) else "real datasets"
        blocks[f"{AXIS_LABELS[axis]}, across {across['dataset'].nunique()} {kind}"] = across
    if not blocks:
        sizes = size_plots.family_sizes(view, rows_of(view.cells, compared[: LEAST_POINTS + 1]))
        return sizes if len(compared) == 1 else _of_arrays(sizes, _arrays(view, sizes))
    return pd.concat(_of_arrays(own, arrays).assign(block=name) for name, own in blocks.items())


def draw_summary(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    if "block" not in frame:
        return size_plots.draw_datasets(view, frame)
    looks, blocks = marks(view, frame, "family"), frame.groupby("block")
    y = {str(name): size_plots.size_label(own) for name, own in blocks}
    grid = PanelGrid(view, frame, {name: name for name in y}, y, block="block")
    for ax, part in grid:
        if "step" in part and part["step"].notna().all():
            size_plots.draw_along(ax, part, looks)
        else:
            draw_lines(ax, part, "x", "size", "family", unjoined(looks))
    note = "d counts documents, r BWT runs and n symbols."
    note += size_plots.remarks(view, frame) + size_plots.apart_remark(view)
    title = f"Size of each codec family against {' and '.join(frame['axis'].unique())}"
    return grid.finish(title, note, looks if "step" in frame else unjoined(looks))


def _arrays(view: RunView, cells: pd.DataFrame) -> list[str]:
    present, names = list(cells["array"].unique()), view.info.get("array_names", {})
    preferred = [shown for array in _PREFERRED if (shown := names.get(array, array)) in present]
    return list(dict.fromkeys(preferred + present))[:4]


def _of_arrays(frame: pd.DataFrame, arrays: list[str]) -> pd.DataFrame:
    own = frame[frame["array"].isin(arrays)]
    return own.sort_values("array", key=lambda names: names.map(arrays.index), kind="stable")


def _chosen_sweeps(view: RunView) -> list[Sweep]:
    """The best sweep against d and the best against r, or the best against the user's axis."""
    apart, asked = set(ran_other_codecs(view)), view.options.axis
    cells = {s: rows_of(view.verified, s.datasets) for s in view.sweeps if asked in (None, s.axis)}

    def merit(sweep: Sweep) -> tuple[float, ...]:
        """Prefer more families. Break ties by real data for d, and for r by holding d and n."""
        shown = _of_arrays(cells[sweep], _arrays(view, cells[sweep]))
        return (
            shown["family"].nunique(),
            len(shown.drop_duplicates(["array", "family"])),
            not apart & set(sweep.datasets),
            not view.generator(sweep.datasets[0]) if sweep.axis == "d" else -len(sweep.growth),
            sweep.growth.get(sweep.axis, 1),
        )

    trends = [s for s, own in cells.items() if len(s.steps) >= LEAST_POINTS and len(own)]
    best = {sweep.axis: sweep for sweep in sorted(trends, key=merit)}
    chosen = [best[axis] for axis in "dr" if axis in best] or list(best.values())
    # Every block shows the arrays of the first.
    chosen = [s for s in chosen if cells[s]["array"].isin(_arrays(view, cells[chosen[0]])).any()]
    if len(chosen) == 1 and not asked and chosen[0].axis != "r" and "r" in chosen[0].growth:
        chosen.append(replace(chosen[0], axis="r"))
    return chosen


def _label(sweep: Sweep) -> str:
    """As in "BWT runs r, on pangenome-r, with d and n about fixed"."""
    fixed = [name for name in "drn" if name != sweep.axis and name not in sweep.growth]
    what = f"{sweep.parts} " if sweep.varied == "docs" else ""
    label = f"{AXIS_LABELS[sweep.axis]}, on {what}{sweep.title}"
    return f"{label}, with {' and '.join(fixed)} about fixed" if fixed else label
