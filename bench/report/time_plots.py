"""Figures of time against memory, with the Pareto front: each query, and random access."""

from collections.abc import Mapping, Sequence

from tagbench.drawing import costs
from tagbench.drawing.cost_panels import cost_legend, draw_costs
from tagbench.drawing.costs import Cost
from tagbench.drawing.marks import marks
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.view import CLASSES, RunView

Panels = Mapping[str, Sequence[Sequence[Cost]]]  # by title, the groups that have a front each


def query_figure(view: RunView, dataset: str, query: str) -> PanelGrid:
    """The whole index and the whole query, and under them the array's share."""
    length = costs.usual_length(view, dataset)
    by_array = {a: costs.of_query(view, dataset, a, query, length) for a in view.cells[dataset]}
    by_array = {array: rivals for array, rivals in by_array.items() if rivals}
    title = f"{query}, on {costs.patterns(view, dataset, length)}"
    y = f"time for {query} (ns a pattern)"
    if not all(cost.share for rivals in by_array.values() for cost in rivals):
        panels = {array: [costs.shares(rivals)] for array, rivals in by_array.items()}
        return _figure(view, dataset, title, [panels], "bytes added to the index", y)
    whole = {array: [rivals] for array, rivals in by_array.items()}
    shares = {array: [costs.shares(rivals)] for array, rivals in by_array.items()}
    headings = ["The whole index and the whole query, with the search", "The array's share of both"]
    return _figure(view, dataset, title, [whole, shares], "memory (bytes)", y, headings=headings)


def access_figure(view: RunView, dataset: str) -> PanelGrid:
    panels = {
        array: [
            costs.of_access(cell for cell in cells.values() if cell["kind"] == kind)
            for kind in CLASSES
        ]
        for array, cells in view.cells[dataset].items()
    }
    panels = {array: groups for array, groups in panels.items() if any(groups)}
    rows = [row for row in view.rows_of([dataset]) if row["status"] == "ok"]
    unit = view.unit_for(rows)
    x, y = f"memory kept to answer ({unit.label})", "time for one position (ns)"
    scale = unit.scale(rows[0]) or 1
    grid = _figure(view, dataset, "random access", [panels], x, y, scale, by_design=False)
    grid.share_axes("xy")
    return grid


def _figure(
    view: RunView,
    dataset: str,
    title: str,
    parts: Sequence[Panels],
    x: str,
    y: str,
    scale: float = 1,
    by_design: bool = True,
    headings: Sequence[str] = (),
) -> PanelGrid:
    panels = [groups for part in parts for groups in part.values()]
    drawn = [cost for groups in panels for rivals in groups for cost in rivals]
    mark = marks(view.kinds)
    note = f"{view.dimensions(dataset)}. Lower left is better."
    if any(cost.low < cost.high for cost in drawn):
        note += " Bars span the rounds; the front steps down only where they do not overlap."
    if caches := sorted({cost.cache for cost in drawn} - {""}):
        note += f" Hollow ones fit in the processor's cache ({', '.join(caches)})."
    if any(cost.few_patterns for cost in drawn):
        note += " There were too few patterns to trust the times, so no front is drawn."
    grid = PanelGrid(
        f"{dataset}: {title}",
        note + view.merge_warning() + view.remarks([dataset]),
        [name for part in parts for name in part],
        cost_legend(view, drawn, mark, by_design),
        x=x,
        y=y,
        columns=min(4, len(parts[0])) if headings else None,
        headings=headings,
    )
    for panel, groups in zip(grid.panels, panels, strict=True):
        draw_costs(panel, groups, mark, scale)
    return grid
