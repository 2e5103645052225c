"""The figures of a report: sweeps, single datasets, all datasets side by side, and access."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from tagbench.drawing.growth import column, confounding, curve, of_cell
from tagbench.drawing.marks import marks
from tagbench.drawing.panels import AXES, ROW, dots, guide, handle, lines, log_axis, name_rows
from tagbench.drawing.sheet import LETTER, Picture, Sheet, drawable
from tagbench.drawing.text import compact, stem
from tagbench.drawing.units import BYTES, Unit
from tagbench.drawing.view import CLASSES, Sweep, View, accessible, arrays_of, pareto_front
from tagbench.store.results import Row

MOST = 8  # figures of one kind


@dataclass(frozen=True)
class Plots:
    pictures: list[Picture]
    left_out: list[str]  # sweeps and datasets with no figure of their own


def plots(view: View) -> Plots:
    """Where a kind has too many, those that compare the most arrays and codecs are drawn."""

    def breadth(datasets: Sequence[str]) -> tuple[int, int]:
        rows = _verified(view, datasets)
        return len({(row["array"], row["codec"]) for row in rows}), max(r["n"] or 0 for r in rows)

    def broadest(candidates: Mapping[str, Sequence[str]]) -> list[str]:
        drawn = [name for name, datasets in candidates.items() if _verified(view, datasets)]
        kept = sorted(drawn, key=lambda name: breadth(candidates[name]), reverse=True)[:MOST]
        left_out.update(dict.fromkeys(name for name in drawn if name not in kept))
        return [name for name in drawn if name in kept]

    left_out: dict[str, None] = {}
    drawings: list[Callable[[], Picture]] = []
    featured = [name for name in view.featured if _verified(view, [name])]
    compared = {name for array in arrays_of(view.rows) for name in view.contests(array)}
    if len(side_by_side := [name for name in featured if name in compared]) > 2:
        drawings.append(partial(_overview, view, side_by_side))
    drawings += [partial(_dataset, view, name) for name in broadest({n: [n] for n in featured})]
    sweeps = {sweep.name: sweep for sweep in view.sweeps}
    swept = broadest({name: sweep.datasets for name, sweep in sweeps.items()})
    drawings += [partial(_sweep, view, sweeps[name]) for name in swept]
    timed = [name for name in featured or view.headline if accessible(view.rows_of([name]))]
    drawings += [partial(_access, view, name) for name in broadest({n: [n] for n in timed})]
    return Plots([draw() for draw in drawings], list(left_out))


def _verified(view: View, datasets: Sequence[str], array: str | None = None) -> list[Row]:
    return [row for row in view.rows_of(datasets, array) if row["status"] == "ok" and row["bytes"]]


def _unit(view: View, rows: Sequence[Row]) -> Unit:
    return view.unit if all(view.unit.scale(row) for row in rows) else BYTES


def _legend(view: View, rows: Sequence[Row], joined: bool) -> dict[str, Artist]:
    mark = marks(view.kinds)
    return {
        codec + " (index-aware)" * (view.kinds[codec] == "index"): handle(mark[codec], joined)
        for codec in view.codecs_of(rows)
    }


def _remarks(view: View, datasets: Sequence[str]) -> str:
    notes = dict.fromkeys(note.rstrip(".") for name in datasets for note in view.notes(name))
    return f" Notes: {'; '.join(notes)}." if notes else ""


def _sweep(view: View, sweep: Sweep) -> Picture:
    rows = _verified(view, sweep.datasets)
    unit, mark, arrays = _unit(view, rows), marks(view.kinds), arrays_of(rows)
    legend = _legend(view, rows, joined=True)
    legend |= {f"bytes ∝ {sweep.axis}": guide(), "bytes constant": guide(dotted=True)}
    note = f"{sweep.describe()} {confounding(view, sweep)}".strip()
    if sweep.seeds > 1:
        note += f" Medians of {sweep.seeds} seeds; bands span them all."
    if failed := sum(row["dataset"] in sweep.datasets for row in view.failures):
        note += f" Failed cells, not drawn: {failed}."
    sheet = Sheet(
        f"{sweep.name}: size against {sweep.axis}",
        note + _remarks(view, sweep.datasets),
        arrays,
        legend,
        x=AXES[sweep.axis],
        y=f"size ({unit.label})",
    )
    x = column(view, sweep.axis)
    scale = {row["dataset"]: unit.scale(row) for row in rows}
    for axes, array in zip(sheet.panels, arrays, strict=True):
        curves = {
            mark[codec]: curve(sweep.points, x, of_cell(view, array, codec, unit.size))
            for codec in view.codecs_of(_verified(view, sweep.datasets, array))
        }
        lines(axes, curves)
        # Reference slopes are of bytes, whatever the unit, and leave from the smallest first point.
        per_byte = curve(sweep.points, x, scale.get)
        starts = [points[0] for points in curves.values() if points]
        if starts:
            start = min(starts)
            base = min(per_byte, key=lambda point: abs(point.x - start.x))
            for power in (0, 1):
                ys = [start.y * (p.y / base.y) * (p.x / base.x) ** power for p in per_byte]
                axes.add_line(guide([point.x for point in per_byte], ys, dotted=not power))
    return sheet.picture(stem("sweep", sweep.name))


def _named_rows(
    title: str, note: str, arrays: list[str], names: list[str], legend: dict[str, Artist], x: str
) -> Sheet:
    """Panels whose rows share the names on their left."""
    height = ROW * len(names) + 0.05
    labels = LETTER * 1.1 * max(len(drawable(name, 32)) for name in names)
    sheet = Sheet(title, note, arrays, legend, x=x, height=height, labels=labels, gap=0.14)
    for i, axes in enumerate(sheet.panels):
        name_rows(axes, names, labelled=i % sheet.columns == 0)
    return sheet


def _dataset(view: View, dataset: str) -> Picture:
    rows = _verified(view, [dataset])
    unit, mark, arrays = _unit(view, rows), marks(view.kinds), arrays_of(rows)
    codecs = view.codecs_of(view.rows_of([dataset]))
    general = sum(view.kinds[codec] == "general" for codec in codecs)
    note = f"{view.dimensions(dataset)}. Shorter is smaller; the smallest is in bold."
    if 0 < general < len(codecs):
        note += " Index-aware codecs, a class apart, are on grey."
    note += _remarks(view, [dataset])
    x = f"size ({unit.label}, log scale)"
    sheet = _named_rows(f"{dataset}: size by codec", note, arrays, codecs, {}, x)
    sizes = [size for row in rows if (size := unit.size(row))]
    for axes, array in zip(sheet.panels, arrays, strict=True):
        log_axis(axes, "x", [min(sizes) / 1.3, max(sizes)], after=0.22)
        left = axes.get_xlim()[0]
        if 0 < general < len(codecs):
            axes.axhspan(general - 0.5, len(codecs), color="0.9", linewidth=0, zorder=0)
        for row in view.rows_of([dataset], array):
            y, size, own = codecs.index(row["codec"]), unit.size(row), mark[row["codec"]]
            if size:
                axes.add_line(Line2D([left, size], [y, y], color=own.colour, lw=1.6, alpha=0.45))
                dots(axes, [size], [y], own, 1.15)
            axes.annotate(
                compact(size) if size else drawable(unit.text(row)),
                (size or left, y),
                (4, -0.4),
                textcoords="offset points",
                annotation_clip=False,
                va="center",
                size=7,
                weight="bold" if row["best"] else "normal",
                color="black" if row["best"] else "0.35",
            )
    return sheet.picture(stem("dataset", dataset))


def _overview(view: View, datasets: list[str]) -> Picture:
    rows = _verified(view, datasets)
    unit, mark, arrays = _unit(view, rows), marks(view.kinds), arrays_of(rows)
    sheet = _named_rows(
        "Size of each array, by dataset and codec",
        "Further left is smaller.",
        arrays,
        datasets,
        _legend(view, rows, joined=False),
        f"size ({unit.label}, log scale)",
    )
    for axes, array in zip(sheet.panels, arrays, strict=True):
        cells = _verified(view, datasets, array)
        log_axis(axes, "x", (size for row in cells if (size := unit.size(row))))
        axes.hlines(range(len(datasets)), *axes.get_xlim(), color="0.88", linewidth=0.4, zorder=1)
        for codec in view.codecs_of(cells):
            own = [row for row in cells if row["codec"] == codec]
            ys = [datasets.index(row["dataset"]) for row in own]
            dots(axes, [unit.size(row) or 0 for row in own], ys, mark[codec])
    return sheet.picture("overview")


def _front(x: Sequence[float], y: Sequence[float], kind: str) -> Line2D:
    dashes: Literal["-", "--"] = "-" if kind == "general" else "--"
    return Line2D(x, y, linewidth=0.7, linestyle=dashes, color="0.45", drawstyle="steps-post")


def _access(view: View, dataset: str) -> Picture:
    rows = accessible(view.rows_of([dataset]))
    unit, mark, arrays = _unit(view, rows), marks(view.kinds), arrays_of(rows)
    scale = unit.scale(rows[0]) or 1
    legend = _legend(view, rows, joined=False)
    legend["Pareto front"] = _front([], [], "general")
    if any(row["kind"] == "index" for row in rows):
        legend["index-aware front"] = _front([], [], "index")
    sheet = Sheet(
        f"{dataset}: random access",
        f"{view.dimensions(dataset)}. Lower left is better; the front has larger markers."
        + _remarks(view, [dataset]),
        arrays,
        legend,
        x=f"memory kept to answer ({unit.label})",
        y="time for one position (ns)",
    )
    for axes, array in zip(sheet.panels, arrays, strict=True):
        cells = [row for row in rows if row["array"] == array]
        log_axis(axes, "x", (row["access_bytes"] * scale for row in cells))
        log_axis(axes, "y", (row["access_ns"] for row in cells))
        for kind in CLASSES:
            members = [row for row in cells if row["kind"] == kind]
            front = pareto_front(members)
            if front:
                xs = [row["access_bytes"] * scale for row in front]
                ys = [row["access_ns"] for row in front]
                xs, ys = [xs[0], *xs, axes.get_xlim()[1]], [axes.get_ylim()[1], *ys, ys[-1]]
                axes.add_line(_front(xs, ys, kind))
            for row in members:
                at = [row["access_bytes"] * scale], [row["access_ns"]]
                dots(axes, *at, mark[row["codec"]], 1.45 if row in front else 0.95)
    return sheet.picture(stem("access", dataset))
