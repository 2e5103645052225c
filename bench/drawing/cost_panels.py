"""A panel of time against memory, with its Pareto front, and its legend."""

from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from tagbench.drawing import costs
from tagbench.drawing.costs import DESIGNS, Cost
from tagbench.drawing.marks import Mark
from tagbench.drawing.panels import Panel, legend_handle
from tagbench.drawing.view import RunView

_GREY = "0.45"
_BEYOND = 1e15  # past the end of any axis


def cost_legend(
    view: RunView, drawn: Sequence[Cost], mark: Mapping[str, Mark], by_design: bool
) -> dict[str, Artist]:
    design_of = {cost.codec: cost.design for cost in drawn}
    uncached = {cost.codec for cost in drawn if not cost.cache}
    legend: dict[str, Artist] = {}
    for design in DESIGNS:
        for codec in (codec for codec in view.kinds if design_of.get(codec) == design):
            label = view.label(codec)
            if by_design:
                label = codec if codec.startswith(design) else f"{design}: {codec}"
            legend[label] = legend_handle(mark[codec], joined=False, hollow=codec not in uncached)
    if any(cost.bwt == "move" for cost in drawn):
        legend["ringed: BWT as a move table"] = _ring([], [])
    if any(cost.cache for cost in drawn):
        legend["hollow: in cache"] = legend_handle(Mark(_GREY, "o"), joined=False, hollow=True)
    if by_design or "store" in design_of.values():
        legend["Pareto front"] = _front([], [])
    if not by_design and set(design_of.values()) != {"store"}:
        legend["index-aware front"] = _front([], [], apart=True)
    return legend


def _front(x: Sequence[float], y: Sequence[float], apart: bool = False) -> Line2D:
    return Line2D(x, y, lw=0.7, ls="--" if apart else "-", color=_GREY, drawstyle="steps-post")


def _ring(x: Sequence[float], y: Sequence[float]) -> Line2D:
    return Line2D(x, y, ls="", marker="o", ms=9.5, mfc="none", mec=_GREY, mew=0.5, zorder=2.5)


def draw_costs(
    panel: Panel, groups: Sequence[Sequence[Cost]], mark: Mapping[str, Mark], scale: float
) -> None:
    def x(cost: Cost) -> float:
        return max(cost.bytes, 1) * scale  # a log axis has no place for 0

    drawn = [cost for rivals in groups for cost in rivals]
    panel.log_axis("x", map(x, drawn))
    panel.log_axis("y", (ns for cost in drawn for ns in (cost.low, cost.high)))
    for apart, rivals in enumerate(groups):
        if front := costs.front(rivals):
            xs = [x(front[0]), *map(x, front), _BEYOND]
            ys = [_BEYOND, *(cost.ns for cost in front), front[-1].ns]
            panel.lines.append(_front(xs, ys, bool(apart)))
    for cost in drawn:
        own = mark[cost.codec]
        if cost.low < cost.high:
            panel.lines.append(
                Line2D([x(cost)] * 2, [cost.low, cost.high], color=own.colour, lw=0.7)
            )
        panel.add_dots([x(cost)], [cost.ns], own, hollow=bool(cost.cache))
    if moved := [cost for cost in drawn if cost.bwt == "move"]:
        panel.lines.append(_ring([x(cost) for cost in moved], [cost.ns for cost in moved]))
