"""Figures of size: along a sweep, against r on real data, and by dataset."""

from collections.abc import Iterable, Sequence

from tagbench.drawing.families import shown_apart
from tagbench.drawing.growth import column, confounding, curve
from tagbench.drawing.marks import marks
from tagbench.drawing.panel_grid import LETTER, PanelGrid
from tagbench.drawing.panels import AXIS_LABELS, ROW_HEIGHT, Panel, guide
from tagbench.drawing.scales import named_rows
from tagbench.drawing.style import drawable
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import listing
from tagbench.drawing.units import BYTES, Unit
from tagbench.drawing.view import RunView
from tagbench.report import family_panels
from tagbench.report.family_panels import Series

LEAST_POINTS = 3  # two points show no trend
BITS_A_RUN = 32
PER_RUN_GUIDE = f"{BITS_A_RUN} bits for each BWT run"


def explanation(view: RunView, datasets: Sequence[str]) -> str:
    """What a point is, and how many cells have none."""
    note = ""
    if not view.all_codecs:
        note = " A colour is a codec family, drawn at its smallest member, which the marker names."
    if any(row["kind"] == "index" for row in view.verified(datasets)):
        note += " Index-aware codecs are a class apart: they read the BWT and SA to encode."
    if failed := sum(row["dataset"] in datasets for row in view.failures):
        note += f" Failed cells, not drawn: {failed}."
    return note


def non_defaults(view: RunView, datasets: Iterable[str]) -> str:
    """The options that make datasets hard to compare, for a figure of many datasets."""
    said = ((name, ", ".join(view.non_defaults(name))) for name in datasets)
    return "".join(f" {name} has {words}." for name, words in said if words)


def apart_remark(view: RunView) -> str:
    apart = [] if view.all_codecs else shown_apart(view)
    return (
        f" Left to figures of their own, as they ran other codecs: {listing(apart)}."
        if apart
        else ""
    )


def along(view: RunView, sweep: Sweep) -> PanelGrid:
    unit = view.unit_for(view.verified(sweep.datasets))
    by_array = {
        array: family_panels.along_sweep(view, sweep, array, unit)
        for array in view.arrays(sweep.datasets)
    }
    legend = family_panels.legend(view, family_panels.members_of(by_array.values()), joined=True)
    legend |= {f"bytes grow as {sweep.axis}": guide(), "bytes constant": guide(dotted=True)}
    note = f"{sweep.describe()} {confounding(view, sweep)}".strip()
    if sweep.varied == "docs":
        note += view.document_lengths(sweep.datasets[-1:])
    if view.axis not in (None, sweep.axis):
        note += f" {view.axis} is constant along this sweep, so it keeps its own axis."
    if sweep.seeds > 1:
        note += f" Medians of {sweep.seeds} seeds; bands span them all."
    if set(sweep.datasets) & set(shown_apart(view)):
        note += " It ran other codecs than the run's other datasets, and so is shown apart."
    grid = PanelGrid(
        f"{sweep.title}: size against {sweep.axis}",
        note + explanation(view, sweep.datasets) + view.remarks(sweep.datasets),
        list(by_array),
        legend,
        x=AXIS_LABELS[sweep.axis],
        y=f"size ({unit.label})",
        labels=0.25,
        gap=0.12,
    )
    for panel, series in zip(grid.panels, by_array.values(), strict=True):
        family_panels.draw_series(view, panel, series, joined=True)
        _draw_slopes(view, panel, sweep, series, unit)
    grid.share_axes("xy")
    return grid


def _draw_slopes(view: RunView, panel: Panel, sweep: Sweep, series: Series, unit: Unit) -> None:
    """Reference slopes are of bytes, whatever the unit, and start at the smallest first point."""
    scales = {row["dataset"]: unit.scale(row) for row in view.verified(sweep.datasets)}
    per_byte = curve(sweep.points, column(view, sweep.axis), scales.get)
    if starts := [points[0][0] for points in series.values() if points]:
        start = min(starts)
        base = min(per_byte, key=lambda point: abs(point.x - start.x))
        for power in (0, 1):
            ys = [start.y * (p.y / base.y) * (p.x / base.x) ** power for p in per_byte]
            panel.lines.append(guide([point.x for point in per_byte], ys, dotted=not power))


def count_points(series: Series) -> int:
    return max(map(len, series.values()), default=0)


def against_r(view: RunView, datasets: Sequence[str]) -> PanelGrid:
    by_array = {
        array: family_panels.across_datasets(view, datasets, array, BYTES)
        for array in view.arrays(datasets)
    }
    least = min(LEAST_POINTS, max(map(count_points, by_array.values())))
    by_array = {array: own for array, own in by_array.items() if count_points(own) >= least}
    legend = family_panels.legend(view, family_panels.members_of(by_array.values()), joined=False)
    note = "Each dataset has a point for each family, at its own r." + explanation(view, datasets)
    grid = PanelGrid(
        "Real datasets: size against r",
        note + apart_remark(view) + non_defaults(view, datasets),
        list(by_array),
        legend | {PER_RUN_GUIDE: guide()},
        x=AXIS_LABELS["r"],
        y="size (bytes)",
        labels=0.25,
        gap=0.12,
    )
    for panel, series in zip(grid.panels, by_array.values(), strict=True):
        draw_against_r(view, panel, series)
    grid.share_axes("xy")
    return grid


def draw_against_r(view: RunView, panel: Panel, series: Series) -> None:
    family_panels.draw_series(view, panel, series, joined=False)
    runs = 1, 1e15  # past both ends of any axis
    panel.lines.append(guide(runs, [r * BITS_A_RUN / 8 for r in runs]))


def _room_for(names: Iterable[str]) -> float:
    return LETTER * 1.1 * max(len(drawable(name, 32)) for name in names)


def of_datasets(view: RunView, datasets: Sequence[str], arrays: Sequence[str]) -> PanelGrid:
    """A panel for each dataset and array, with a row for each family."""
    rows = [row for array in arrays for row in view.verified(datasets, array)]
    unit, names = view.unit_for(rows), list(family_panels.groups(view, rows))
    cells = [family_panels.on_dataset(view, name, array) for name in datasets for array in arrays]
    drawn = [row for own in cells for row in own.values()]
    headings = [f"{name}: {view.dimensions(name)}" for name in datasets]
    note = "Further left is smaller, and the smallest number is in black."
    if len(datasets) == 1:
        note, headings = f"{view.dimensions(datasets[0])}. {note}", []
    grid = PanelGrid(
        f"{listing(datasets)}: size by {'codec' if view.all_codecs else 'family'}",
        note + explanation(view, datasets) + view.remarks(datasets),
        [*arrays] * len(datasets),
        {} if view.all_codecs else family_panels.legend(view, (r["codec"] for r in drawn), False),
        x=f"size ({unit.label}, log scale)",
        columns=min(4, len(arrays)),
        height=ROW_HEIGHT * len(names) + 0.05,
        labels=_room_for(names),
        gap=0.14,
        headings=headings,
    )
    sizes = [unit.size(row) or 0 for row in drawn]
    for i, (panel, own) in enumerate(zip(grid.panels, cells, strict=True)):
        panel.y = named_rows(names, labelled=i % len(arrays) % grid.columns == 0)
        panel.log_axis("x", sizes, extra_room=0.25)
        family_panels.draw_rows(view, panel, own, names, unit)
    if len(datasets) == 1:
        grid.share_axes("x")
    return grid


def overview(view: RunView, datasets: Sequence[str]) -> PanelGrid:
    """A panel for each array, with a row for each dataset."""
    unit, mark = view.unit_for(view.verified(datasets)), marks(view.kinds)
    by_array = {
        array: [
            row for name in datasets for row in family_panels.on_dataset(view, name, array).values()
        ]
        for array in view.arrays(datasets)
    }
    codecs = [row["codec"] for rows in by_array.values() for row in rows]
    grid = PanelGrid(
        "Size of each array, by dataset",
        "Further left is smaller. Compare along a row, since datasets may have run other codecs."
        + explanation(view, datasets)
        + apart_remark(view)
        + non_defaults(view, datasets),
        list(by_array),
        family_panels.legend(view, codecs, joined=False),
        x=f"size ({unit.label}, log scale)",
        height=ROW_HEIGHT * len(datasets) + 0.05,
        labels=_room_for(datasets),
        gap=0.14,
    )
    for i, (panel, rows) in enumerate(zip(grid.panels, by_array.values(), strict=True)):
        panel.y = named_rows(datasets, labelled=i % grid.columns == 0)
        panel.log_axis("x", (unit.size(row) or 0 for row in rows))
        for codec in view.codecs_of(rows):
            own = [row for row in rows if row["codec"] == codec]
            ys = [datasets.index(row["dataset"]) for row in own]
            panel.add_dots([unit.size(row) or 0 for row in own], ys, mark[codec], 0.9)
    grid.share_axes("x")
    return grid
