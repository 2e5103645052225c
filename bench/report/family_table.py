"""The size of each array under each family, on one dataset or across many, and the winners."""

import pandas as pd

from tagbench.drawing import costs
from tagbench.drawing.families import (
    comparable,
    compared_collections,
    shown_apart,
    smallest_members,
)
from tagbench.drawing.specs import YARDSTICK
from tagbench.drawing.table import Table
from tagbench.drawing.text import counted, listing
from tagbench.drawing.units import PER_RUN, PER_SYMBOL, Unit
from tagbench.drawing.view import RunView, on

_ROW = ["part", "array"]


def summarise(view: RunView) -> tuple[pd.DataFrame, list[str], Unit]:
    """A row for each family in each part of an array's comparison, with the datasets and the unit.

    A row has the number of `datasets`, the `median`, `least` and `greatest` size on them, the
    `members` that were smallest, most often first, and whether it `is_smallest` of its kind.
    """
    cells = comparable(view, compared_collections(view))
    datasets = list(cells["dataset"].unique())
    unit = view.unit(PER_RUN if len(datasets) > 1 else PER_SYMBOL, cells)
    parts = [smallest_members(own) for _, own in cells.groupby("part")]
    best = pd.concat(parts) if parts else cells
    best = best.assign(size=unit.of(best), all=best.groupby(_ROW)["dataset"].transform("nunique"))
    rows = best.groupby([*_ROW, "family", "kind", "all"], sort=False).agg(
        datasets=("dataset", "size"),
        median=("size", "median"),
        least=("size", "min"),
        greatest=("size", "max"),
        members=("codec", lambda codecs: list(codecs.value_counts().index)),
    )
    # A median over only some of the datasets would not be comparable.
    rows = rows.reset_index().query("datasets == all")
    is_least = rows["median"] == rows.groupby([*_ROW, "kind"])["median"].transform("min")
    return (
        rows.assign(
            is_smallest=is_least
            & ~_is_yardstick(view, rows["members"].str[0] if len(rows) else rows["members"])
        ),
        datasets,
        unit,
    )


def _is_yardstick(view: RunView, codecs: "pd.Series[str]") -> "pd.Series[bool]":
    return codecs.map(view.codecs["spec"]) == YARDSTICK


def families(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    keys = ["part", "array", "datasets"]
    order = {
        "index": pd.MultiIndex.from_frame(rows[keys].drop_duplicates()),
        "columns": view.families(rows["members"].explode()),
    }
    values, bold = (
        rows.pivot(index=keys, columns="family", values=column)
        .reindex(**order)  # type: ignore[call-overload]
        .droplevel(["part"] if len(datasets) > 1 else ["part", "datasets"])
        .rename_axis(index={"datasets": "sets"} if len(datasets) > 1 else "array")
        for column in ("median", "is_smallest")
    )
    caption = _scope(view, datasets, unit) + (
        " A family has the size of its smallest codec. Bold marks the smallest, unless that is "
        "plain packing."
    )
    if aware := rows.query("kind == 'index'")["family"].unique().tolist():
        caption += f" Index-aware, and so ranked apart: {listing(aware)}."
    if (rows["part"] > 0).any():
        caption += " An array's further rows add codecs that ran on fewer datasets."
    if apart := [name for name in shown_apart(view) if name not in datasets]:
        caption += f" Other codecs ran on {listing(apart)}, which is left out."
    if failed := len(on(view.failures, datasets)):
        caption += f" {counted(failed, 'failed cell')} left out."
    return Table(caption, unit.typed(values), bold)


def members(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    rows = rows.assign(codecs=rows["members"].map(", ".join)).set_index(["array", "family"])
    sizes = rows[["median", "least", "greatest"] if len(datasets) > 1 else ["median"]]
    values = pd.concat([rows[["codecs", "datasets"]], unit.typed(sizes)], axis=1)
    caption = " The codecs are those that were their family's smallest, the most often first."
    return Table(
        _scope(view, datasets, unit) + caption,
        values,
        rows[["is_smallest"]].set_axis(["median"], axis=1),
    )


def _scope(view: RunView, datasets: list[str], unit: Unit) -> str:
    if len(datasets) == 1:
        return f"{datasets[0]} ({view.dimensions(datasets[0])}): size on disk in {unit.label}."
    return (
        f"Size on disk in {unit.label}: the median over those of {len(datasets)} datasets that "
        "have the array and ran the same codecs."
    )


def wins(view: RunView) -> Table:
    """For each array, how often each codec is the smallest or the fastest of those that all met."""
    cells = comparable(view, compared_collections(view))
    cells = cells[cells["part"] == 0]
    least = cells.groupby(["dataset", "array", "kind"])["bytes"].transform("min")
    smallest = cells[(cells["bytes"] == least) & ~_is_yardstick(view, cells["codec"])]
    access = costs.of_access(view, list(cells["dataset"].unique()))
    access = access.merge(cells[["dataset", "array", "codec"]])
    access = access[access.groupby(["dataset", "array"])["run"].transform("nunique") == 1]
    contests = {
        "smallest on disk": smallest.query("kind == 'general'"),
        "smallest index-aware": smallest.query("kind == 'index'"),
        "fastest random access": costs.ranked(
            costs.choices(view, access), ["dataset", "array"]
        ).query("fastest"),
    }
    values = cells.groupby("array", sort=False).agg(datasets=("dataset", "nunique"))
    is_one = (values["datasets"] == 1).all()

    def tally(codecs: "pd.Series[str]") -> str:
        counts = codecs.value_counts().items()
        return ", ".join(str(codec) if is_one else f"{codec} ({count})" for codec, count in counts)

    for title, winners in contests.items():
        if len(winners):
            values[title] = winners.groupby("array")["codec"].agg(tally)
    caption = (
        "The best codecs for each array, and on how many datasets. Plain packing is the yardstick, "
        "and wins nothing. Codecs whose rounds overlap share the fastest place."
    )
    return Table(caption, values)
