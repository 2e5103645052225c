"""plots/families: the one summary figure, of size against d and against r."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tagbench.drawing.families import YARDSTICK, compared_collections, family_of, shown_apart
from tagbench.drawing.growth import growth_factors
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.panels import AXIS_LABELS, guide
from tagbench.drawing.style import drawable
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import brief
from tagbench.drawing.units import BYTES
from tagbench.drawing.view import RunView
from tagbench.report import family_panels, size_plots
from tagbench.report.family_panels import Series
from tagbench.report.size_plots import LEAST_POINTS

# The first four of these that a run has are shown, and then any others.
_PREFERRED = ("da", "sa", "lcp", "column", "graph_pos", "vertex", "species", "phylo")
_TITLES = {
    "da": "documents (da)",
    "sa": "suffix array (sa)",
    "lcp": "LCP array (lcp)",
    "column": "column tags (column)",
}


@dataclass(frozen=True)
class _FigureRow:
    heading: str
    axis: str
    datasets: Sequence[str]
    sweep: Sweep | None = None  # without one, the datasets are unrelated


def family_figure(view: RunView) -> PanelGrid:
    """A row against d and one or two against r. A run with no trend to show gets its sizes."""
    rows = _rows(view)
    if not rows:
        datasets = compared_collections(view)[: LEAST_POINTS + 1]
        return size_plots.of_datasets(view, datasets, _arrays(view, datasets))
    datasets = [name for row in rows for name in row.datasets]
    arrays = _arrays(view, rows[0].datasets)
    contents = [(row, _series(view, row, array)) for row in rows for array in arrays]
    members = family_panels.members_of(series for _, series in contents)
    legend = family_panels.legend(view, members, joined=True)
    if any(row.sweep is None for row in rows):
        legend[size_plots.PER_RUN_GUIDE] = guide()
    ends = dict.fromkeys(row.datasets[-1] for row in rows if row.sweep)
    grid = PanelGrid(
        "Size of each codec family against d and r",
        "Lower is smaller. d is the number of documents, r of BWT runs, and n of symbols."
        + (" Only alignments have column tags." if "column" in arrays else "")
        + size_plots.explanation(view, datasets)
        + size_plots.apart_remark(view)
        + size_plots.non_defaults(
            view, [*ends, *(rows[-1].datasets if not rows[-1].sweep else ())]
        ),
        [_TITLES.get(array, array) for array in arrays] * len(rows),
        legend,
        y="size (bytes)",
        columns=len(arrays),
        height=1.2,
        below=0.1,
        headings=[row.heading for row in rows],
        subtitles=[_verdict(view, row, series) for row, series in contents],
    )
    for panel, (row, series) in zip(grid.panels, contents, strict=True):
        panel.x_label = AXIS_LABELS[row.axis]
        if not series:
            panel.is_visible = False
        elif row.sweep:
            family_panels.draw_series(view, panel, series, joined=True)
        else:
            size_plots.draw_against_r(view, panel, series)
    return grid


def _arrays(view: RunView, datasets: Sequence[str]) -> list[str]:
    present = view.arrays(datasets)
    return list(dict.fromkeys([array for array in _PREFERRED if array in present] + present))[:4]


def _series(view: RunView, row: _FigureRow, array: str) -> Series:
    if row.sweep:
        return family_panels.along_sweep(view, row.sweep, array, BYTES)
    series = family_panels.across_datasets(view, row.datasets, array, BYTES)
    return series if size_plots.count_points(series) >= LEAST_POINTS else {}


def _rows(view: RunView) -> list[_FigureRow]:
    apart = set(shown_apart(view))

    def merit(sweep: Sweep) -> tuple[float, ...]:
        """Prefer more families. Break ties by real data for d, and for r by holding d and n."""
        cells = {
            (array, family_of(row["codec"]))
            for array in _arrays(view, sweep.datasets)
            for row in view.verified(sweep.datasets, array)
        }
        factors = growth_factors(view, sweep)
        return (
            len({family for _, family in cells}),
            len(cells),
            not apart & set(sweep.datasets),
            view.is_real(sweep.datasets[0]) if sweep.axis == "d" else -len(factors),
            factors.get(sweep.axis, 1),
        )

    sweeps = [s for s in view.sweeps if len(s.points) >= LEAST_POINTS and view.verified(s.datasets)]
    best = {}
    for sweep in sorted(sweeps, key=merit):
        best[sweep.axis] = sweep
    chosen = [best[axis] for axis in "dr" if axis in best] or list(best.values())
    # Every row shows the arrays of the first.
    chosen = [
        s for s in chosen if {*view.arrays(s.datasets)} & {*_arrays(view, chosen[0].datasets)}
    ]
    if len(chosen) == 1 and chosen[0].axis != "r" and _varies(view, chosen[0], "r"):
        chosen.append(replace(chosen[0], axis="r"))
    rows = [
        _FigureRow(_heading(view, sweep), sweep.axis, sweep.datasets, sweep) for sweep in chosen
    ]

    compared = [name for name in compared_collections(view) if view.fact(name, "r")]
    row = _FigureRow("", "r", compared)
    arrays = _arrays(view, rows[0].datasets if rows else compared)
    if count := max((size_plots.count_points(_series(view, row, a)) for a in arrays), default=0):
        kind = "real datasets" if view.is_real(compared[0]) else "datasets"
        rows.append(replace(row, heading=f"Against r, across {count} {kind}"))
    return rows


def _varies(view: RunView, sweep: Sweep, axis: str) -> bool:
    return len({view.fact(point[0], axis) for point in sweep.points}) >= LEAST_POINTS


def _heading(view: RunView, sweep: Sweep) -> str:
    factors = growth_factors(view, sweep)
    moves = [
        f"{name} grows {brief(factors[name], 2)}-fold"
        if name in factors
        else f"{name} is about fixed"
        for name in sorted("drn", key=lambda name: name != sweep.axis)
    ]
    what = "subsets of " if sweep.varied == "docs" else "simulated "
    return f"Against {sweep.axis}, on {what}{sweep.title}: {', '.join(moves)}"


def _verdict(view: RunView, row: _FigureRow, series: Series) -> str:
    """Which general family is smallest: at the end of a sweep, or on most datasets."""
    sizes = {
        name: {point.x: point.y for point, _ in points}
        for name, points in series.items()
        if points and view.kinds[points[0][1]] == "general"
    }
    if len(sizes) < 2:
        return ""
    # Only points that every family has are compared.
    common = sorted(set.intersection(*map(set, sizes.values())))
    rankings = [sorted((own[x], name) for name, own in sizes.items()) for x in common]
    winners = [
        first if least < runner_up and first != YARDSTICK else None
        for (least, first), (runner_up, _), *_ in rankings
    ]
    if row.sweep is None:
        for name, count in Counter(filter(None, winners)).most_common(1):
            return f"{drawable(name, 14)} is smallest\non {count} of {len(common)} datasets"
    elif winners and (winner := winners[-1]):
        (least, _), (runner_up, _), *_ = rankings[-1]
        lead = f"{1 - least / runner_up:.0%}" if least < 0.99 * runner_up else "<1%"
        growth = brief(least / sizes[winner][common[0]], 2)
        return f"{drawable(winner, 14)} ends {lead} below the next,\nand grows {growth}-fold"
    return ""
