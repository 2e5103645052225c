"""Figures of time against memory, with the Pareto front: each query, and random access."""

from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tagbench.drawing import timings
from tagbench.drawing.marks import Mark, is_built_in, marks
from tagbench.drawing.panels import dots, handle, log_axis, uncover
from tagbench.drawing.sheet import Sheet
from tagbench.drawing.timings import DESIGNS, Timing
from tagbench.drawing.view import CLASSES, View

_FEW = 8  # points in a panel, above which the beaten ones are left to the table
_FRAMES = {"sample": "o", "locate": "s", "other": "D"}  # round a point, to tell its design
_GREY = "0.45"
Races = Mapping[str, Sequence[Sequence[Timing]]]  # by array, the groups that have a front each


def query_sheet(view: View, dataset: str, query: str) -> Sheet:
    length = timings.usual_length(view, dataset)
    races = {a: [timings.of_query(view, dataset, a, query, length)] for a in view.cells[dataset]}
    patterns = timings.patterns(view, dataset, length)
    x, y = "bytes added to the index", f"time for {query} (ns a pattern)"
    return _sheet(view, dataset, f"{query}, on {patterns}", races, x, y, 1, designs=True)


def access_sheet(view: View, dataset: str) -> Sheet:
    races = {
        array: [
            timings.of_access(cell for cell in cells.values() if cell["kind"] == kind)
            for kind in CLASSES
        ]
        for array, cells in view.cells[dataset].items()
    }
    rows = [row for row in view.rows_of([dataset]) if row["status"] == "ok"]
    unit = view.unit_for(rows)
    x, y = f"memory kept to answer ({unit.label})", "time for one position (ns)"
    return _sheet(view, dataset, "random access", races, x, y, unit.scale(rows[0]) or 1)


def _sheet(
    view: View,
    dataset: str,
    title: str,
    races: Races,
    x: str,
    y: str,
    scale: float,
    designs: bool = False,
) -> Sheet:
    shown = {a: [_few(view, race) for race in groups] for a, groups in races.items() if any(groups)}
    drawn = [timing for groups in shown.values() for race in groups for timing in race]
    mark = marks(view.kinds)
    note = f"{view.dimensions(dataset)}. Lower left is better."
    if any(timing.low < timing.high for timing in drawn):
        note += " Bars span the rounds; the front steps down only where they do not overlap."
    note += view.timed_apart()
    if caches := sorted({timing.cache for timing in drawn} - {""}):
        note += f" Hollow ones sit in the processor's cache ({', '.join(caches)})."
    if len(drawn) < sum(len(race) for groups in races.values() for race in groups):
        note += " The table has the beaten codecs that are not drawn."
    legend = _legend(view, drawn, mark, designs)
    sheet = Sheet(f"{dataset}: {title}", note + view.remarks([dataset]), [*shown], legend, x=x, y=y)
    for axes, groups in zip(sheet.panels, shown.values(), strict=True):
        _panel(axes, groups, mark, scale, designs)
    return sheet


def _few(view: View, race: Sequence[Timing]) -> Sequence[Timing]:
    """The unbeaten, each design at its smallest and its fastest, and the user's own codecs."""
    if view.all_codecs or len(race) <= _FEW:
        return race
    kept = {*timings.unbeaten(race), *(own for own in race if not is_built_in(own.codec))}
    for design in DESIGNS:
        own = [timing for timing in race if timing.design == design]
        kept |= {*timings.leanest(own), *timings.fastest(own)[:1]}
    return [timing for timing in race if timing in kept]


def _legend(
    view: View, drawn: Sequence[Timing], mark: Mapping[str, Mark], designs: bool
) -> dict[str, Artist]:
    design_of = {timing.codec: timing.design for timing in drawn}
    uncached = {timing.codec for timing in drawn if not timing.cache}
    legend: dict[str, Artist] = {}
    for design in DESIGNS:
        for codec in (codec for codec in view.kinds if design_of.get(codec) == design):
            legend[f"{design}: {codec}" if designs else view.label(codec)] = handle(
                mark[codec], joined=False, hollow=codec not in uncached
            )
    if designs:
        framed = (design for design in _FRAMES if design in design_of.values())
        legend |= {f"design: {design}": _frame([], [], design) for design in framed}
    if any(timing.cache for timing in drawn):
        legend["hollow: in cache"] = handle(Mark(_GREY, "o"), joined=False, hollow=True)
    if designs or "store" in design_of.values():
        legend["Pareto front"] = _front([], [])
    if not designs and set(design_of.values()) != {"store"}:
        legend["index-aware front"] = _front([], [], apart=True)
    return legend


def _front(x: Sequence[float], y: Sequence[float], apart: bool = False) -> Line2D:
    return Line2D(x, y, lw=0.7, ls="--" if apart else "-", color=_GREY, drawstyle="steps-post")


def _frame(x: Sequence[float], y: Sequence[float], design: str) -> Line2D:
    shape = _FRAMES[design]
    return Line2D(x, y, ls="", marker=shape, ms=9.5, mfc="none", mec="black", mew=0.5, zorder=2.5)


def _panel(
    axes: Axes,
    groups: Sequence[Sequence[Timing]],
    mark: Mapping[str, Mark],
    scale: float,
    designs: bool,
) -> None:
    def x(timing: Timing) -> float:
        return max(timing.bytes, 1) * scale  # a log axis has no place for nothing

    drawn = [timing for race in groups for timing in race]
    log_axis(axes, "x", map(x, drawn))
    log_axis(axes, "y", (ns for timing in drawn for ns in (timing.low, timing.high)))
    for apart, race in enumerate(groups):
        if front := timings.front(race):
            xs = [x(front[0]), *map(x, front), axes.get_xlim()[1]]
            ys = [axes.get_ylim()[1], *(timing.ns for timing in front), front[-1].ns]
            axes.add_line(_front(xs, ys, bool(apart)))
    for timing in drawn:
        own = mark[timing.codec]
        if timing.low < timing.high:
            bar = Line2D([x(timing)] * 2, [timing.low, timing.high], color=own.colour, lw=0.7)
            axes.add_line(bar)
        dots(axes, [x(timing)], [timing.ns], own, hollow=bool(timing.cache))
    uncover(axes)
    for timing in drawn:
        if designs and timing.design in _FRAMES:
            axes.add_line(_frame([x(timing)], [timing.ns], timing.design))
