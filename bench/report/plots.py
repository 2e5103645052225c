"""Which figures a run has, in what order, and which of them a whole report draws."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from tagbench.drawing import costs
from tagbench.drawing.families import compared_collections, shown_apart
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.view import RunView
from tagbench.report import size_plots, time_plots, time_tables
from tagbench.report.family_figure import family_figure
from tagbench.report.size_plots import LEAST_POINTS

MOST = 10  # figures of one kind


@dataclass(frozen=True)
class PlannedFigure:
    draw: Callable[[], PanelGrid]
    by_default: bool  # otherwise only `--only` draws it
    on_page: bool = True  # a trend of two points gets its files, but no place in report.html
    has_curves: bool = False


def figures(view: RunView) -> dict[str, PlannedFigure]:
    """By name: the summary, size against r and d, size by dataset, and then times."""
    measured = [name for name in view.main_datasets if view.verified([name])]
    found = {}
    if measured:
        found["families"] = PlannedFigure(partial(family_figure, view), True, has_curves=True)
    real = [n for n in compared_collections(view) if view.is_real(n) and view.fact(n, "r")]
    if len(real) > 1:
        draw = partial(size_plots.against_r, view, real)
        found["size-against-r"] = PlannedFigure(draw, True, len(real) >= LEAST_POINTS)
    found |= _sweeps(view)
    found |= _by_dataset(view, measured)
    found |= _queries(view)
    found |= _access(view, measured)
    return found


def _sweeps(view: RunView) -> Iterator[tuple[str, PlannedFigure]]:
    sweeps = [sweep for sweep in view.sweeps if view.verified(sweep.datasets)]
    shown: list[str] = []
    for axis, most in ("r", MOST // 4), ("d", MOST // 4), ("", MOST):  # each axis has its share
        rivals = {
            s.name: s.datasets for s in sweeps if axis in ("", s.axis) and s.name not in shown
        }
        shown += _broadest(view, rivals, min(most, MOST - len(shown)))
    for sweep in sorted(sweeps, key=lambda sweep: "rdn".index(sweep.axis)):
        draw = partial(size_plots.along, view, sweep)
        is_trend = len(sweep.points) >= LEAST_POINTS
        figure = PlannedFigure(draw, sweep.name in shown, on_page=is_trend, has_curves=True)
        yield view.file_name("sweep", sweep.name), figure


def _by_dataset(view: RunView, measured: Sequence[str]) -> Iterator[tuple[str, PlannedFigure]]:
    collections = [name for name in measured if name in view.standalone]
    apart = shown_apart(view)
    compared = [name for name in compared_collections(view) if name not in apart]
    if len(compared) > 2 and set(compared) <= set(collections):
        yield "overview", PlannedFigure(partial(size_plots.overview, view, compared), True)
    shown = _broadest(view, {name: [name] for name in collections}, MOST)
    for name in measured:
        draw = partial(size_plots.of_datasets, view, [name], view.arrays([name]))
        yield view.file_name("dataset", name), PlannedFigure(draw, name in shown)


def _queries(view: RunView) -> Iterator[tuple[str, PlannedFigure]]:
    datasets = time_tables.queried_datasets(view)
    candidates = [name for name in datasets if name in view.standalone] or datasets
    shown = _broadest(view, {name: [name] for name in candidates}, MOST // 2)
    for name in datasets:
        length = costs.usual_length(view, name)
        for query in costs.QUERIES:
            if any(costs.of_query(view, name, array, query, length) for array in view.cells[name]):
                draw = partial(time_plots.query_figure, view, name, query)
                yield view.file_name(f"queries-{query}", name), PlannedFigure(draw, name in shown)


def _access(view: RunView, measured: Sequence[str]) -> Iterator[tuple[str, PlannedFigure]]:
    timed = [name for name in measured if costs.of_access(view.rows_of([name]))]
    candidates = [name for name in timed if name in view.standalone or not view.standalone]
    # An index asks about intervals, so where those were timed, one figure of access will do.
    most = min(1, MOST) if time_tables.queried_datasets(view) else MOST
    shown = _broadest(view, {name: [name] for name in candidates}, most)
    for name in timed:
        draw = partial(time_plots.access_figure, view, name)
        yield view.file_name("access", name), PlannedFigure(draw, name in shown)


def _broadest(view: RunView, candidates: Mapping[str, Sequence[str]], most: int) -> list[str]:
    """Those whose datasets compare the most arrays and codecs, and then the longest."""

    def breadth(name: str) -> tuple[int, int]:
        rows = view.verified(candidates[name])
        longest = max((row["n"] or 0 for row in rows), default=0)
        return len({(row["array"], row["codec"]) for row in rows}), longest

    return sorted(candidates, key=breadth, reverse=True)[:most]
