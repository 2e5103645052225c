"""A question that the paper leaves open: store the tags, sample them, or locate?"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from tagbench.claims.quantities import case
from tagbench.claims.verdicts import Claim, ClaimCase, Measure, spread
from tagbench.drawing import costs
from tagbench.drawing.cost_panels import draw_costs
from tagbench.drawing.curves import with_curves
from tagbench.drawing.figure import ReportFigure
from tagbench.drawing.marks import marks
from tagbench.drawing.panel_grid import PanelGrid
from tagbench.drawing.units import PER_RUN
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


def _contests(view: RunView) -> list[pd.DataFrame]:
    """The costs of each tag that met locate and another design in one run, with its `contest`."""
    found = []
    for dataset in filter(costs.queried_datasets(view).__contains__, view.main_datasets):
        shares = costs.at_usual_length(costs.of_queries(view, dataset))
        shares = shares[(shares["query"] == "distinct") & shares["array"].isin(_TAGS)]
        rivals = costs.ranked(costs.choices(costs.with_search(view, shares)), ["array"])
        for (array, run), own in rivals.groupby(["array", "run"]):
            if "locate" in set(own["design"]) and own["design"].nunique() > 1:
                found.append(own.assign(contest=f"{array} of {dataset}" + f", {run}" * bool(run)))
    return sorted(found, key=lambda own: _TAGS.index(own["array"].iloc[0]))


def _cases(view: RunView) -> Iterator[ClaimCase]:
    for rivals in _contests(view):
        figures = {_ROWS: rivals["mean_rows"], _ANSWERS: rivals["mean_answers"]}
        if costs.is_whole(rivals):
            figures |= {_INDEX: PER_RUN.of(rivals), _QUERY: rivals["ns"] / 1000}
        figures |= {
            _ADDED: PER_RUN.of(rivals, "added_bytes"),
            _ARRAY_TIME: rivals["array_ns"] / 1000,
        }
        for i, cost in rivals.iterrows():
            name = f"{cost['contest']}, under {cost['codec']}"
            if cost["bwt"] == "move" and cost["design"] == "store":
                name += " on a move table"
            spreads = {measure: spread([own.to_dict()[i]]) for measure, own in figures.items()}
            own = case(view, name, cost["dataset"], spreads)
            yield replace(own, group=cost["design"].capitalize())


def _points(view: RunView) -> pd.DataFrame:
    contests = sorted(_contests(view), key=len, reverse=True)
    alike = [own for own in contests if costs.is_whole(own) == costs.is_whole(contests[0])]
    frame = pd.concat(alike[:_MOST_PANELS], ignore_index=True)
    frame = with_curves(view, frame.assign(size=PER_RUN.of(frame)), ["contest"])
    return frame[["contest", "dataset", "size", *costs.DRAWN]].sort_values("contest", kind="stable")


def _draw(view: RunView, frame: pd.DataFrame) -> ReportFigure:
    is_whole, looks = costs.is_whole(frame), marks(view, frame, "curve")
    x = f"{'whole index' if is_whole else 'array'} in memory (bits per BWT run)"
    y = f"{'whole query' if is_whole else 'time'} (ns a pattern)"
    grid = PanelGrid(view, frame, x, y, panel="contest")
    note = "A query lists the distinct tags of one pattern. "
    note += "Both axes count the BWT and its search." if is_whole else "The search is left out."
    return draw_costs(grid, frame, looks, "Store the tags, sample them, or locate?", note)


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
    _points,
    _draw,
)
