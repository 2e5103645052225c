"""Tables of time against memory: which structure to build, each query, and random access."""

from dataclasses import replace
from itertools import compress

import pandas as pd

from tagbench.drawing import costs
from tagbench.drawing.table import Table
from tagbench.drawing.text import listing
from tagbench.drawing.units import BYTES, PER_SYMBOL, Unit
from tagbench.drawing.view import RunView, rows_of
from tagbench.report.tables import last_points

_FRONT = (
    " The Pareto front is in bold. A structure is tied if it is off the front only because its "
    "rounds overlap those of a smaller one."
)


def recommended(view: RunView, dataset: str) -> pd.DataFrame:
    """The ranked costs of each array's usual query that are its smallest or its fastest choices."""
    shares = costs.at_usual_length(costs.of_queries(view, dataset))
    wholes = costs.with_search(view, shares[shares["query"] == shares["usual_query"]])
    rows = costs.ranked(costs.choices(wholes), ["array"])
    groups = rows.groupby(["array", "run"])["fastest"]
    rows = rows.assign(rivals=groups.transform("size"), ties=groups.transform("sum"))
    return rows[rows["smallest"] | rows["fastest"]]


def _merit(is_smallest: bool, is_fastest: bool, rivals: int, ties: int) -> str:
    merits = ["smallest", "joint fastest" if ties > 1 else "fastest"]
    return (
        " and ".join(compress(merits, [is_smallest, is_fastest])) if rivals > 1 else "the only one"
    )


def choices(view: RunView, dataset: str) -> Table:
    rows = recommended(view, dataset)
    if rows.empty:
        return Table("", rows)
    merits = map(_merit, *(rows[key] for key in ("smallest", "fastest", "rivals", "ties")))
    caption = (
        f"{dataset}: the smallest and the fastest choice for each array, on "
        f"{costs.patterns(view, rows)}. Plain packing is no choice, and neither is a time on too "
        "few patterns. Structures whose rounds overlap are joint fastest."
    )
    rows = rows.assign(choice=list(merits), front=False, unbeaten=False)
    table = _of_costs(view, rows, ["array", "query", "choice"], caption, BYTES)
    return replace(table, values=table.values.drop(columns=["low", "high"], errors="ignore"))


def queries(view: RunView, dataset: str, query: str) -> Table:
    shares = costs.of_queries(view, dataset).query("query == @query")
    rows = costs.ranked(costs.with_search(view, shares), ["array", "pattern_length"])
    rows = rows.assign(letters=rows["pattern_length"].astype(int))
    caption = f"{dataset}: the query {query}, on patterns of so many letters.{_FRONT}"
    if silent := set(rows_of(view.verified, [dataset])["codec"]) - set(rows["codec"]):
        caption += f" No times for {listing(view.in_order(silent))}."
    failed = rows_of(view.queries, [dataset]).query(
        "query == @query and status not in ('ok', 'skipped')"
    )
    words = "{codec} on {array} at {pattern_length:.0f} letters ({status})"
    if len(failed):
        caption += f" Failed: {listing(words.format_map(row) for _, row in failed.iterrows())}."
    return _of_costs(view, rows, ["array", "letters"], caption, BYTES)


def access(view: RunView) -> Table:
    rows = costs.ranked(costs.of_access(view, view.main_datasets), ["dataset", "array", "kind"])
    caption = f"Random access to one position.{_FRONT}{view.index_aware(rows)}{last_points(view)}"
    return _of_costs(view, rows, ["dataset", "array"], caption, PER_SYMBOL)


def _of_costs(
    view: RunView, rows: pd.DataFrame, keys: list[str], caption: str, default: Unit
) -> Table:
    """A row for each of these ranked costs. A column that would say nothing is left out."""
    unit = view.unit(default, rows)
    remarks = {
        "few patterns": rows["few_patterns"],
        "per interval": rows["per_interval"],
        "tied": rows["unbeaten"] & ~rows["front"],
    }
    values = unit.typed(unit.of(rows).to_frame("memory")).join(rows[["cache", "ns", "low", "high"]])
    caption += f" Sizes are in memory, in {unit.label}; ns is the time in the median round."
    if (rows["low"] == rows["high"]).all():
        values = values.drop(columns=["low", "high"])
        caption += " These results hold no spread, so close times decide nothing."
    if costs.is_whole(rows):
        values["array's memory"] = unit.typed(unit.of(rows, "added_bytes").to_frame())
        values["array's ns"] = rows["array_ns"]
        caption += " Both count the BWT and its search, beside the array's share."
    elif "query" in rows:
        caption += " These results leave out the search, and the run-length BWT that it needs."
    values["remark"] = [
        ", ".join(compress(remarks, own)) for own in zip(*remarks.values(), strict=True)
    ]
    keys = [*keys, *["run"] * (rows["run"].nunique() > 1), "codec", *["BWT"] * costs.is_whole(rows)]
    values = values.loc[:, (values != "").any()].set_index(
        pd.MultiIndex.from_frame(rows.assign(BWT=rows["bwt"])[keys])
    )
    bold = pd.DataFrame(dict.fromkeys(["memory", "ns"], rows["front"]))
    return Table(caption + costs.warnings(view, rows), values, bold)
