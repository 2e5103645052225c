"""Reading figures off a run's sweeps, and drawing them, in the ways that several claims share."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from tagbench.claims.verdicts import Case, Measure, Spread, spread
from tagbench.drawing.growth import Point, Quantity, curve, fit
from tagbench.drawing.marks import BLACK, COLOURS, MARKERS, Mark
from tagbench.drawing.panels import handle, lines
from tagbench.drawing.view import Sweep, View
from tagbench.store.results import Row

LEAST_POINTS = 3
GROWTH = 1.5  # a ratio that grows by more over the upper half of a sweep is not taken as bounded
GROWS = "by what factor that ratio grows from the middle point of the sweep to the last"


def ratio(top: Quantity, bottom: Quantity) -> Quantity:
    def quotient(dataset: str) -> float | None:
        a, b = top(dataset), bottom(dataset)
        return a / b if a is not None and b else None

    return quotient


def stages(row: Row) -> list[str]:
    return [stage.partition(":")[0].strip() for stage in row["codec"].split("+")]


def least(
    view: View, array: str, admits: Callable[[list[str]], bool], cost: Callable[[Row], float]
) -> Quantity:
    """The best of the codecs whose stages are admitted. It is unknown if one of them failed."""

    def best(dataset: str) -> float | None:
        rows = [row for row in view.rows_of([dataset], array) if admits(stages(row))]
        rows = [row for row in rows if row["status"] != "skipped"]
        return min(map(cost, rows)) if rows and all(r["status"] == "ok" for r in rows) else None

    return best


def has(sweep: Sweep, quantity: Quantity) -> bool:
    return any(quantity(dataset) is not None for dataset in sweep.datasets)


def along(
    sweep: Sweep, quantity: Quantity, reduce: Callable[[list[float]], float | None]
) -> Spread | None:
    """One figure from each seed's values along a sweep. A seed that lacks a point gives none."""
    tracks = ([y for y in map(quantity, track) if y is not None] for track in sweep.tracks)
    whole = max(LEAST_POINTS, len(sweep.points))
    return spread(reduce(values) for values in tracks if len(values) == whole)


def last(values: list[float]) -> float:
    return values[-1]


def growth(values: list[float]) -> float | None:
    middle = values[(len(values) - 1) // 2]
    return values[-1] / middle if middle else None


def exponent(sweep: Sweep, x: Quantity, y: Quantity) -> Spread | None:
    tracks: list[list[Point]] = [curve([[name] for name in track], x, y) for track in sweep.tracks]
    fits = (fit(points) for points in tracks if len(points) == len(sweep.points))
    return spread(found.exponent for found in fits if found)


def case(view: View, name: str, dataset: str, figures: Mapping[Measure, Spread | None]) -> Case:
    return Case(name, figures, view.notes(dataset))


def real_sweeps(view: View) -> list[Sweep]:
    return [s for s in view.sweeps if s.varied == "docs" and view.is_real(s.datasets[0])]


class Series:
    """A line for each sweep, alike in every panel of a figure. Synthetic ones are dashed."""

    def __init__(self, view: View, sweeps: Sequence[Sweep]) -> None:
        looks = zip(sweeps, cycle((*COLOURS, BLACK)), cycle(MARKERS))
        self.marked = [
            (sweep, Mark(colour, marker, () if view.is_real(sweep.datasets[0]) else (3, 1.5)))
            for sweep, colour, marker in looks
        ]

    def legend(self) -> dict[str, Artist]:
        return {sweep.name: handle(mark) for sweep, mark in self.marked}

    def draw(self, axes: Axes, x: Quantity, y: Quantity, also: Sequence[float] = ()) -> None:
        lines(axes, {mark: curve(sweep.points, x, y) for sweep, mark in self.marked}, also)
