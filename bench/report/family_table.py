"""The size of each array under each family, on one dataset or across many."""

import pandas as pd

from tagbench.drawing.families import (
    comparable,
    compared_collections,
    left_out,
    ran_other_codecs,
    smallest_members,
)
from tagbench.drawing.table import Table
from tagbench.drawing.units import PER_RUN, PER_SYMBOL, Unit
from tagbench.drawing.view import RunView

_ROW = ["part", "array"]


def summarise(view: RunView) -> tuple[pd.DataFrame, list[str], Unit]:
    """A row for each family in each part of an array's comparison, with the datasets and the unit.

    A row has the number of `sets`, the `median`, `least` and `greatest` size on them, the `codecs`
    that were its smallest, most often first, and whether it `is_smallest` of its kind.
    """
    cells = comparable(view, compared_collections(view))
    datasets = list(cells["dataset"].unique())
    unit = view.unit(PER_RUN if len(datasets) > 1 else PER_SYMBOL, cells)
    best = smallest_members(cells, "part").sort_values("part", kind="stable")
    best = best.assign(size=unit.of(best), of=best.groupby(_ROW)["dataset"].transform("nunique"))
    rows = best.groupby([*_ROW, "family", "kind", "is_yardstick", "of"], sort=False).agg(
        sets=("dataset", "size"),
        codecs=("codec", lambda codecs: list(codecs.value_counts().index)),
        median=("size", "median"),
        least=("size", "min"),
        greatest=("size", "max"),
    )
    rows = rows.reset_index().query("sets == of")  # a median over only some would be unfair
    is_least = rows["median"] == rows.groupby([*_ROW, "kind"])["median"].transform("min")
    return rows.assign(is_smallest=is_least & ~rows["is_yardstick"]), datasets, unit


def families(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    keys, hidden = [*_ROW, "sets"], ["part"] if len(datasets) > 1 else ["part", "sets"]
    order = pd.MultiIndex.from_frame(rows[keys].drop_duplicates())
    values, bold = (
        rows.pivot(index=keys, columns="family", values=column)
        .reindex(order, columns=view.families(rows["codecs"].explode()))
        .droplevel([*hidden])
        for column in ("median", "is_smallest")
    )
    caption = _scope(view, datasets, unit) + (
        " A family has the size of its smallest codec. Bold marks the smallest, unless that is "
        "plain packing."
    )
    if (rows["part"] > 0).any():
        caption += " An array's further rows add codecs that ran on fewer datasets."
    caption += view.index_aware(rows) + view.failed_on(datasets)
    caption += left_out([name for name in ran_other_codecs(view) if name not in datasets])
    return Table(caption, unit.typed(values), bold)


def members(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    rows = rows.assign(codecs=rows["codecs"].map(", ".join))
    rows = rows.set_index(["array", "sets", "family", "codecs"])
    sizes = rows[["median", "least", "greatest"] if len(datasets) > 1 else ["median"]]
    caption = " The codecs are those that were their family's smallest, the most often first."
    bold = rows["is_smallest"].to_frame("median")
    return Table(_scope(view, datasets, unit) + caption, unit.typed(sizes), bold)


def _scope(view: RunView, datasets: list[str], unit: Unit) -> str:
    if len(datasets) == 1:
        return f"{datasets[0]} ({view.dimensions(datasets[0])}): size on disk in {unit.label}."
    return (
        f"Size on disk in {unit.label}: the median over those of {len(datasets)} datasets that "
        "have the array and ran the same codecs."
    )
