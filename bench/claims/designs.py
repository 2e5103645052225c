"""A question that the paper leaves open: store the tags, sample them, or locate?"""

from collections.abc import Iterator
from dataclasses import replace

from tagbench.claims.quantities import case
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, spread
from tagbench.drawing import costs
from tagbench.drawing.cost_panels import cost_legend, draw_costs
from tagbench.drawing.costs import Cost
from tagbench.drawing.marks import marks
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.view import RunView

_TAGS = ("column", "graph_pos", "species", "da")
_MOST_PANELS = 9
_ROWS = Measure("rows", "occurrences of a pattern, on average")
_ANSWERS = Measure("tags", "distinct tags among them")
_INDEX = Measure("index bits", "the whole index in memory, for each BWT run", leads=True)
_QUERY = Measure(
    "query µs", "microseconds to search for a pattern and list its distinct tags", leads=True
)
_ADDED = Measure("added bits", "the array's share of the index", leads=True)
_ARRAY_TIME = Measure("array µs", "the array's share of the query", leads=True)


def _contests(view: RunView) -> Iterator[tuple[str, str, list[Cost]]]:
    """Each tag that met locate and another design, with the costs of all its structures."""
    for array in _TAGS:
        for dataset in filter(lambda name: costs.lengths(view, name), view.main_datasets):
            length = costs.usual_length(view, dataset)
            rivals = costs.choices(costs.of_query(view, dataset, array, "distinct", length))
            designs = {cost.design for cost in rivals}
            if "locate" in designs and len(designs) > 1:
                yield dataset, array, rivals


def _cases(view: RunView) -> Iterator[ClaimCase]:
    for dataset, array, rivals in _contests(view):
        bits, length = 8 / view.fact(dataset, "r"), costs.usual_length(view, dataset)
        for cost in rivals:
            row = view.cells[dataset][array][cost.codec]["queries"]["distinct", length]
            share = cost.share or cost
            figures = {_ROWS: row["mean_rows"], _ANSWERS: row["mean_answers"]}
            if cost.share:
                figures |= {_INDEX: cost.bytes * bits, _QUERY: cost.ns / 1000}
            figures |= {_ADDED: share.bytes * bits, _ARRAY_TIME: share.ns / 1000}
            name = f"{array} of {dataset}, under {cost.codec}"
            if cost.bwt == "move" and cost.design == "store":
                name += " on a move table"
            spreads = {measure: spread([value]) for measure, value in figures.items()}
            yield replace(case(view, name, dataset, spreads), group=cost.design.capitalize())


def _draw(view: RunView) -> PanelGrid:
    contests = sorted(_contests(view), key=lambda contest: -len(contest[2]))[:_MOST_PANELS]
    drawn, mark = [cost for *_, rivals in contests for cost in rivals], marks(view.kinds)
    is_whole = all(cost.share for cost in drawn)
    grid = PanelGrid(
        "Store the tags, sample them, or locate?",
        "Lower left is better. A query lists the distinct tags of one pattern. "
        + ("Both axes count the BWT and its search." if is_whole else "The search is left out.")
        + view.document_lengths(dataset for dataset, _, _ in contests),
        [f"{array} of {dataset}" for dataset, array, _ in contests],
        cost_legend(view, drawn, mark, by_design=True),
        columns=min(3, len(contests)),
        height=1.3,
        x=f"{'whole index' if is_whole else 'added memory'} (bits per BWT run)",
        y=f"{'whole query' if is_whole else 'time'} (ns a pattern)",
    )
    for panel, (dataset, _, rivals) in zip(grid.panels, contests, strict=True):
        shown = rivals if is_whole else costs.shares(rivals)
        draw_costs(panel, [shown], mark, 8 / view.fact(dataset, "r"))
    return grid


DESIGNS = Claim(
    8,
    "Storing tags, sampling them, or locating",
    "This is no claim of the paper's. An index can store its tag array, keep a sample of it, or do "
    "without it: what does each cost?",
    "Each case is one structure for a tag of a collection at its largest, where locate and another "
    "design were both timed. The patterns have the middle one of the lengths that were asked.",
    [_ROWS, _ANSWERS, _INDEX, _QUERY, _ADDED, _ARRAY_TIME],
    "The times are those of our readers, on one machine. locate is charged for phi and the "
    "toeholds, which an index that must locate anyway has already. Older results have only the "
    "array's share.",
    _cases,
    _draw,
)
