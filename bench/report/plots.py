"""Which figures a run has, in what order, and which of them a whole report draws."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from tagbench.drawing import timings
from tagbench.drawing.sheet import Picture, Sheet
from tagbench.drawing.view import View, arrays_of
from tagbench.report import size_plots, time_plots, time_tables
from tagbench.report.leaders import verified

MOST = 8  # figures of one kind


@dataclass(frozen=True)
class Figure:
    draw: Callable[[], Sheet]
    by_default: bool


@dataclass(frozen=True)
class Plots:
    pictures: list[Picture]
    left_out: list[str]  # figures that are drawn only if they are asked for


def plots(view: View) -> Plots:
    found = figures(view)
    return Plots(
        [figure.draw().picture(name) for name, figure in found.items() if figure.by_default],
        [name for name, figure in found.items() if not figure.by_default],
    )


def figures(view: View) -> dict[str, Figure]:
    """By name: size against r and d, then queries, then sizes and access by dataset."""
    found = {}
    measured = [name for name in view.headline if verified(view, [name])]
    featured = [name for name in measured if name in view.featured]
    by_source: dict[str, dict[str, list[str]]] = {}
    for name in (name for name in featured if view.is_real(name) and view.fact(name, "r")):
        by_source.setdefault(view.about(name).get("source", name), {})[name] = [name]
    if len(by_source) > 1:  # a collection is one point, in however many orders it was measured
        real = [name for variants in by_source.values() for name in _broadest(view, variants, 1)]
        found["size-against-r"] = Figure(partial(size_plots.against_r, view, real), True)

    sweeps = [sweep for sweep in view.sweeps if verified(view, sweep.datasets)]
    shown: list[str] = []
    for axis, most in ("r", MOST // 4), ("d", MOST // 4), ("", MOST):  # each axis has its share
        rivals = {
            s.name: s.datasets for s in sweeps if axis in ("", s.axis) and s.name not in shown
        }
        shown += _broadest(view, rivals, min(most, MOST - len(shown)))
    for sweep in sorted(sweeps, key=lambda sweep: "rd".find(sweep.axis) % 3):
        draw = partial(size_plots.along, view, sweep)
        found[view.stem("sweep", sweep.name)] = Figure(draw, sweep.name in shown)

    asked = time_tables.asked(view)
    answered = [name for name in asked if name in featured] or asked
    shown = _broadest(view, {name: [name] for name in answered}, MOST // 2)
    for name in asked:
        length = timings.usual_length(view, name)
        for query in timings.QUERIES:
            if any(
                timings.of_query(view, name, array, query, length) for array in view.cells[name]
            ):
                draw = partial(time_plots.query_sheet, view, name, query)
                found[view.stem(f"queries-{query}", name)] = Figure(draw, name in shown)

    compared = {name for array in arrays_of(view.rows) for name in view.contests(array)}
    if len(side_by_side := [name for name in featured if name in compared]) > 2:
        found["overview"] = Figure(partial(size_plots.overview, view, side_by_side), True)
    shown = _broadest(view, {name: [name] for name in featured}, MOST)
    for name in measured:
        draw = partial(size_plots.of_dataset, view, name)
        found[view.stem("dataset", name)] = Figure(draw, name in shown)

    timed = [name for name in measured if timings.of_access(view.rows_of([name]))]
    # An index asks about intervals, so where those were timed, one figure of access will do.
    candidates = {name: [name] for name in timed if name in featured or not featured}
    shown = _broadest(view, candidates, min(1, MOST) if asked else MOST)
    for name in timed:
        draw = partial(time_plots.access_sheet, view, name)
        found[view.stem("access", name)] = Figure(draw, name in shown)
    return found


def _broadest(view: View, candidates: Mapping[str, Sequence[str]], most: int) -> list[str]:
    """Those whose datasets compare the most arrays and codecs, and then the longest."""

    def breadth(name: str) -> tuple[int, int]:
        rows = verified(view, candidates[name])
        longest = max((row["n"] or 0 for row in rows), default=0)
        return len({(row["array"], row["codec"]) for row in rows}), longest

    return sorted(candidates, key=breadth, reverse=True)[:most]
