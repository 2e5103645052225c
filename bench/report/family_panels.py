"""Panels of size by family: along a sweep, across datasets, and on one dataset.

A family gives the colour, and the member that was smallest gives each point's marker.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import mode

from matplotlib.artist import Artist
from matplotlib.text import Text

from tagbench.drawing.families import comparable_sets, group_by_family, smallest_member
from tagbench.drawing.growth import Point, column, curve
from tagbench.drawing.marks import marks
from tagbench.drawing.panels import Panel, legend_handle
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import compact
from tagbench.drawing.units import Unit
from tagbench.drawing.view import RunView
from tagbench.store.results import Row

Series = dict[str, list[tuple[Point, str]]]  # for each family, its points with their members


def groups(view: RunView, rows: Iterable[Row]) -> dict[str, list[str]]:
    """The codecs behind each line: a family's members, or one codec if `--codec` named them."""
    return _split_if_asked(view, group_by_family(view, (row["codec"] for row in rows)))


def _split_if_asked(view: RunView, families: Mapping[str, list[str]]) -> dict[str, list[str]]:
    if view.all_codecs:
        return {codec: [codec] for members in families.values() for codec in members}
    return dict(families)


def along_sweep(view: RunView, sweep: Sweep, array: str, unit: Unit) -> Series:
    return {
        name: _points(view, sweep.points, array, members, sweep.axis, unit)
        for name, members in groups(view, view.verified(sweep.datasets, array)).items()
    }


def across_datasets(view: RunView, datasets: Sequence[str], array: str, unit: Unit) -> Series:
    """Size against r, on the datasets that met the same codecs."""
    if view.all_codecs:  # each line is one codec, so the datasets need no others in common
        parts = [(datasets, groups(view, view.verified(datasets, array)))]
    else:
        parts = [(part.datasets, part.families) for part in comparable_sets(view, datasets, array)]
    series: Series = {}
    for names, families in parts:
        shown = [[name] for name in names if name in parts[0][0]]
        for family, members in families.items():
            series.setdefault(family, _points(view, shown, array, members, "r", unit))
    return {family: points for family, points in series.items() if points}


def _points(
    view: RunView,
    seeded: Sequence[Sequence[str]],
    array: str,
    members: Sequence[str],
    axis: str,
    unit: Unit,
) -> list[tuple[Point, str]]:
    """For each group of seeds, the median size and the member that was most often smallest."""
    found = []
    for datasets in seeded:
        rows = filter(None, (smallest_member(view, name, array, members) for name in datasets))
        by_dataset = {row["dataset"]: row for row in rows}
        sizes = {name: unit.size(row) for name, row in by_dataset.items()}
        for point in curve([datasets], column(view, axis), sizes.get):
            found.append((point, mode(row["codec"] for row in by_dataset.values())))
    return found


def members_of(all_series: Iterable[Series]) -> set[str]:
    return {member for series in all_series for points in series.values() for _, member in points}


def legend(view: RunView, codecs: Iterable[str], joined: bool) -> dict[str, Artist]:
    """An entry for each codec, after its family's name."""
    mark, entries = marks(view.kinds), {}
    for family, members in group_by_family(view, codecs).items():
        for codec in members:
            is_plain = view.all_codecs or family == codec or view.kinds[codec] == "index"
            label = view.label(codec) if is_plain else f"{family}: {codec}"
            entries[label] = legend_handle(mark[codec], joined)
    return dict(entries)


def draw_series(view: RunView, panel: Panel, series: Series, joined: bool) -> None:
    mark = marks(view.kinds)
    drawn = [points for points in series.values() if points]
    if joined:
        unmarked = [replace(mark[points[0][1]], marker="") for points in drawn]
        curves = [[point for point, _ in points] for points in drawn]
        panel.add_curves(list(zip(unmarked, curves, strict=True)))
    else:
        panel.log_axis("x", (point.x for points in drawn for point, _ in points))
        panel.log_axis("y", (point.y for points in drawn for point, _ in points))
    for codec in sorted(members_of([series])):
        own = [point for points in drawn for point, member in points if member == codec]
        xs, ys = [point.x for point in own], [point.y for point in own]
        panel.add_dots(xs, ys, mark[codec], 1 if joined else 0.85)


def on_dataset(view: RunView, dataset: str, array: str) -> dict[str, Row]:
    """Each family's smallest cell."""
    families = groups(view, view.verified([dataset], array))
    rows = {name: smallest_member(view, dataset, array, families[name]) for name in families}
    return {name: row for name, row in rows.items() if row}


def draw_rows(
    view: RunView, panel: Panel, cells: Mapping[str, Row], names: Sequence[str], unit: Unit
) -> None:
    """A row for each of `names`, with its size as a dot and a number."""
    mark = marks(view.kinds)
    for name, row in cells.items():
        size, y = unit.size(row) or 0, names.index(name)
        if row["kind"] == "index":
            panel.shaded_rows.append(y)
        panel.add_dots([size], [y], mark[row["codec"]])
        alpha = 1 if row["best"] else 0.55
        label = f"  {compact(size)}"
        panel.texts.append(Text(size, y, label, va="center_baseline", size="small", alpha=alpha))
