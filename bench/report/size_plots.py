"""Figures of size: against r on real data, along a sweep, and by dataset."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from tagbench.drawing.growth import column, confounding, curve, of_cell
from tagbench.drawing.marks import marks
from tagbench.drawing.panels import (
    AXES,
    ROW,
    dots,
    guide,
    handle,
    lines,
    log_axis,
    name_rows,
    uncover,
)
from tagbench.drawing.sheet import LETTER, Sheet
from tagbench.drawing.style import LOOK, drawable
from tagbench.drawing.text import compact
from tagbench.drawing.units import unit_named
from tagbench.drawing.view import CLASSES, Sweep, View, arrays_of
from tagbench.report.leaders import leaders, verified
from tagbench.store.results import Row

_SIDES = [(0, 6), (0, -7), (6, 2), (-6, 2), (6, -5), (-6, -5), (0, 12), (0, -13)]  # in points


def _legend(view: View, codecs: Iterable[str], joined: bool) -> dict[str, Artist]:
    mark = marks(view.kinds)
    ordered = view.codecs_of({"codec": codec} for codec in codecs)
    return {view.label(codec): handle(mark[codec], joined) for codec in ordered}


def _chosen(view: View, datasets: Sequence[str], methods: int = 2) -> dict[str, list[str]]:
    arrays = arrays_of(verified(view, datasets))
    return {array: leaders(view, datasets, array, methods) for array in arrays}


def _omissions(view: View, datasets: Sequence[str], chosen: Mapping[str, Sequence[str]]) -> str:
    hidden = any(row["codec"] not in chosen[row["array"]] for row in verified(view, datasets))
    failed = sum(row["dataset"] in datasets for row in view.failures)
    note = " Only the leading codecs are drawn; the tables have all." * hidden
    return note + f" Failed cells, not drawn: {failed}." * bool(failed)


def _unusual(view: View, datasets: Iterable[str]) -> str:
    """Where there are many datasets, only what makes them hard to compare."""
    said = ((name, ", ".join(view.unusual(name))) for name in datasets)
    return "".join(f" {name} has {words}." for name, words in said if words)


def against_r(view: View, datasets: Sequence[str]) -> Sheet:
    unit, mark = unit_named("bits-per-run"), marks(view.kinds)
    winners = {a: _winners(view, datasets, a) for a in arrays_of(verified(view, datasets))}
    rows = [row for rows in winners.values() for row in rows]
    ordered = dict.fromkeys(row["dataset"] for row in sorted(rows, key=lambda row: row["r"]))
    numbers = {name: str(i) for i, name in enumerate(ordered, 1)}
    note = "A point for each dataset, numbered by r, with the marker of its smallest codec."
    if any(
        verified(view, [name], a) and name not in {row["dataset"] for row in own}
        for a, own in winners.items()
        for name in datasets
    ):
        note += " A dataset is left out where it tried at most half of the codecs that others did."
    if any(row["kind"] == "index" for row in rows):
        note += " Index-aware codecs are a class apart, and their sizes include the BWT."
    sheet = Sheet(
        "Real datasets: size against r",
        note + _unusual(view, numbers),
        list(winners),
        _legend(view, (row["codec"] for row in rows), joined=False),
        x=AXES["r"],
        y=f"smallest size ({unit.label})",
        key=[f"{number} {name}" for name, number in numbers.items()],
    )
    for axes, own in zip(sheet.panels, winners.values(), strict=True):
        log_axis(axes, "x", (row["r"] * factor for row in rows for factor in (0.9, 1.1)))
        sizes = [unit.size(row) or 0 for row in own]
        log_axis(axes, "y", sizes, after=0.08)
        pairs = [(a, b) for a, b in pairwise(own) if a["dataset"] == b["dataset"]]
        spans = [[(row["r"], unit.size(row) or 0) for row in pair] for pair in pairs]
        axes.add_collection(LineCollection(spans, colors="0.8", linewidths=0.4), autolim=False)
        for codec in view.codecs_of(own):
            won = [(r["r"], s) for r, s in zip(own, sizes, strict=True) if r["codec"] == codec]
            dots(axes, [x for x, _ in won], [y for _, y in won], mark[codec])
        uncover(axes)
        # A dataset's two classes share their r, so one number serves both.
        places = {numbers[r["dataset"]]: (r["r"], unit.size(r) or 0) for r in reversed(own)}
        _number(axes, places, [(row["r"], size) for row, size in zip(own, sizes, strict=True)])
    return sheet


def _winners(view: View, datasets: Sequence[str], array: str) -> list[Row]:
    """Each class's smallest cell, where it had rivals enough to stand for the dataset."""
    tried = [verified(view, [name], array) for name in datasets]
    return [
        row
        for rows in tried
        if 2 * len(rows) > max(map(len, tried))
        for kind in CLASSES
        for row in [row for row in rows if row["best"] and row["kind"] == kind][:1]
    ]


def _number(
    axes: Axes, places: Mapping[str, tuple[float, float]], markers: Sequence[tuple[float, float]]
) -> None:
    """Each number goes on the side of its point that is furthest from all else."""
    zoom = LOOK.get().zoom
    points = 72 / axes.figure.dpi / zoom
    taken = axes.transData.transform(markers) * points
    for text, place in places.items():
        spots = axes.transData.transform(place) * points + np.array(_SIDES)
        room = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1)
        side = int(np.minimum(room, 6).round(1).argmax())
        taken = np.concatenate([taken, spots[[side]]])
        dx, dy = (zoom * offset for offset in _SIDES[side])
        label = axes.annotate(text, place, (dx, dy), textcoords="offset points")
        label.set(ha="center", va="center", size=6 * zoom, alpha=0.75, zorder=2.5)
        label.set_bbox({"facecolor": axes.get_facecolor(), "linewidth": 0, "pad": 0})


def along(view: View, sweep: Sweep) -> Sheet:
    rows, chosen = verified(view, sweep.datasets), _chosen(view, sweep.datasets)
    unit, mark = view.unit_for(rows), marks(view.kinds)
    legend = _legend(view, (codec for codecs in chosen.values() for codec in codecs), joined=True)
    legend |= {f"bytes grow as {sweep.axis}": guide(), "bytes constant": guide(dotted=True)}
    note = f"{sweep.describe()} {confounding(view, sweep)}".strip()
    if sweep.seeds > 1:
        note += f" Medians of {sweep.seeds} seeds; bands span them all."
    sheet = Sheet(
        f"{sweep.name}: size against {sweep.axis}",
        note + _omissions(view, sweep.datasets, chosen) + view.remarks(sweep.datasets),
        list(chosen),
        legend,
        x=AXES[sweep.axis],
        y=f"size ({unit.label})",
    )
    x = column(view, sweep.axis)
    scale = {row["dataset"]: unit.scale(row) for row in rows}
    for axes, (array, codecs) in zip(sheet.panels, chosen.items(), strict=True):
        curves = {
            mark[codec]: curve(sweep.points, x, of_cell(view, array, codec, unit.size))
            for codec in codecs
        }
        lines(axes, curves)
        uncover(axes)
        # Reference slopes are of bytes, whatever the unit, and leave from the smallest first point.
        per_byte = curve(sweep.points, x, scale.get)
        starts = [points[0] for points in curves.values() if points]
        if starts:
            start = min(starts)
            base = min(per_byte, key=lambda point: abs(point.x - start.x))
            for power in (0, 1):
                ys = [start.y * (p.y / base.y) * (p.x / base.x) ** power for p in per_byte]
                axes.add_line(guide([point.x for point in per_byte], ys, dotted=not power))
    return sheet


def _room_for(names: Iterable[str]) -> float:
    return LETTER * 1.1 * max(len(drawable(name, 32)) for name in names)


def of_dataset(view: View, dataset: str) -> Sheet:
    rows, chosen = verified(view, [dataset]), _chosen(view, [dataset], methods=4)
    unit, mark = view.unit_for(rows), marks(view.kinds)
    shown = [row for row in rows if row["codec"] in chosen[row["array"]]]
    note = f"{view.dimensions(dataset)}. Shorter is smaller; the smallest is in bold."
    if any(row["kind"] == "index" for row in shown):
        note += " Index-aware codecs, a class apart, are on grey."
    most = max(map(len, chosen.values()))
    sheet = Sheet(
        f"{dataset}: size by codec",
        note + _omissions(view, [dataset], chosen) + view.remarks([dataset]),
        list(chosen),
        {},
        x=f"size ({unit.label}, log scale)",
        height=ROW * most + 0.05,
        gap=0.1 + _room_for(row["codec"] for row in shown),
    )
    sizes = [unit.size(row) or 0 for row in shown]
    for axes, array in zip(sheet.panels, chosen, strict=True):
        cells = [row for row in shown if row["array"] == array]
        cells.sort(key=lambda row: (row["kind"] == "index", row["bytes"]))
        name_rows(axes, [row["codec"] for row in cells])
        axes.set_ylim(most - 0.4, -0.6)
        log_axis(axes, "x", [min(sizes) / 1.3, max(sizes)], after=0.3)
        left = axes.get_xlim()[0]
        for y, row in enumerate(cells):
            size, own = unit.size(row) or 0, mark[row["codec"]]
            if row["kind"] == "index":
                axes.axhspan(y - 0.5, y + 0.5, color="0.9", linewidth=0, zorder=0)
            axes.add_line(Line2D([left, size], [y, y], color=own.colour, lw=1.6, alpha=0.45))
            dots(axes, [size], [y], own, 1.15)
            axes.annotate(
                compact(size),
                (size, y),
                (4, -0.4),
                textcoords="offset points",
                annotation_clip=False,
                va="center",
                size="small",
                weight="bold" if row["best"] else "normal",
                alpha=1 if row["best"] else 0.7,
            )
    return sheet


def overview(view: View, datasets: list[str]) -> Sheet:
    unit, mark = view.unit_for(verified(view, datasets)), marks(view.kinds)
    chosen = _chosen(view, datasets)
    sheet = Sheet(
        "Size of each array, by dataset and codec",
        "Further left is smaller." + _omissions(view, datasets, chosen) + _unusual(view, datasets),
        list(chosen),
        _legend(view, (codec for codecs in chosen.values() for codec in codecs), joined=False),
        x=f"size ({unit.label}, log scale)",
        height=1.3 * ROW * len(datasets) + 0.05,
        labels=_room_for(datasets),
        gap=0.14,
    )
    for i, (axes, (array, codecs)) in enumerate(zip(sheet.panels, chosen.items(), strict=True)):
        name_rows(axes, datasets, labelled=i % sheet.columns == 0)
        cells = [row for row in verified(view, datasets, array) if row["codec"] in codecs]
        log_axis(axes, "x", (unit.size(row) or 0 for row in cells))
        axes.hlines(range(len(datasets)), *axes.get_xlim(), color="0.88", linewidth=0.4, zorder=1)
        places: dict[str, list[tuple[float, float]]] = {codec: [] for codec in codecs}
        for y, name in enumerate(datasets):
            own = [(unit.size(r) or 0, r["codec"]) for r in cells if r["dataset"] == name]
            own.sort()
            lanes = _lanes(axes, [size for size, _ in own])
            for (size, codec), lane in zip(own, lanes, strict=True):
                places[codec].append((size, y + lane))
        for codec, points in places.items():
            dots(axes, [x for x, _ in points], [y for _, y in points], mark[codec], 0.9)
        uncover(axes)
    return sheet


def _lanes(axes: Axes, xs: Sequence[float]) -> list[float]:
    """How far off its row each marker goes: those that would touch take turns above and below."""
    points = [axes.transData.transform((x, 0))[0] * 72 / axes.figure.dpi for x in xs]
    close = [False, *(np.diff(points) < 4.5), False]
    return [0.19 * (-1) ** i * (close[i] or close[i + 1]) for i in range(len(xs))]
