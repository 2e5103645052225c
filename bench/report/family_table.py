"""The size of each array under each family, on disk and in memory, over one or more datasets."""

import pandas as pd

from tagbench.drawing.families import (
    comparable,
    compared_collections,
    left_out,
    ran_other_codecs,
    renames_documents,
    smallest_members,
)
from tagbench.drawing.growth import LEAST_POINTS
from tagbench.drawing.table import Table
from tagbench.drawing.units import PER_RUN, PER_SYMBOL, Unit
from tagbench.drawing.view import IN_MEMORY, ON_DISK, RunView

# The families' ratios grow with n / r, so one median would describe only the choice of datasets.
_REPETITIVE = 15
_CLASSES = {False: f"below {_REPETITIVE}", True: f"{_REPETITIVE} or more"}
_RANKINGS = {ON_DISK: ON_DISK, IN_MEMORY: f"{IN_MEMORY} with random access"}
_ROW = ["size", "part", "array", "n/r"]


def summarise(view: RunView, by_class: bool = True) -> tuple[pd.DataFrame, list[str], Unit]:
    """A row for each family in each comparison, with the datasets and the unit.

    A comparison is one ranking of one part of an array's datasets, within one class of n / r. A row
    has the number of `sets`, the `median`, `least` and `greatest` size on them, the `codecs` that
    were its smallest, most often first, its `wins`, and whether it `is_winner` of its kind.
    """
    cells = pd.concat(map(_compared_cells, (view, view.in_memory)), ignore_index=True)
    datasets = list(cells["dataset"].unique())
    unit = view.unit(PER_RUN if len(datasets) > 1 else PER_SYMBOL, cells)
    classes = (cells["n"] >= _REPETITIVE * cells["r"]).map(_CLASSES).where(cells["r"] > 0, "")
    has_both = len(datasets) >= LEAST_POINTS and set(_CLASSES.values()) <= set(classes)
    cells["n/r"] = classes if by_class and has_both else ""
    best = smallest_members(cells, "size", "part")
    best = best.sort_values(["size", "part", "first", "n/r"], ascending=[False, True, True, False])
    of_family = best.groupby([*_ROW, "family"])["dataset"].transform("nunique")
    # A median over only some of the datasets would be unfair.
    best = best[of_family == best.groupby(_ROW)["dataset"].transform("nunique")]
    least = best.groupby([*_ROW, "kind", "dataset"])["bytes"].transform("min")
    best = best.assign(value=unit.of(best), is_win=best["bytes"] == least)
    rows = best.groupby([*_ROW, "family", "kind", "is_yardstick"], sort=False).agg(
        sets=("dataset", "size"),
        wins=("is_win", "sum"),
        codecs=("codec", lambda codecs: list(codecs.value_counts().index)),
        median=("value", "median"),
        least=("value", "min"),
        greatest=("value", "max"),
        renames=("renames", "all"),
    )
    rows, contest = rows.reset_index(), [*_ROW, "kind"]
    most = rows[rows["wins"] == rows.groupby(contest)["wins"].transform("max")]
    winners = most.index[most["median"] == most.groupby(contest)["median"].transform("min")]
    return rows.assign(is_winner=rows.index.isin(winners)), datasets, unit


def _compared_cells(view: RunView) -> pd.DataFrame:
    """A tag counts only where it does more than rename the documents, if it does so anywhere."""
    cells = comparable(view, compared_collections(view))
    cells = cells.assign(size=view.ranking, renames=renames_documents(view, cells))
    cells["first"] = cells.groupby("array", sort=False).ngroup()
    return cells[~cells["renames"] | cells.groupby("array")["renames"].transform("all")]


def winners(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    rows = rows.query("is_winner and part == 0 and kind == 'general' and not renames")
    if len(datasets) < LEAST_POINTS or rows.empty:
        return Table("", pd.DataFrame())
    rows = rows.assign(
        group=rows["size"] + (", n/r " + rows["n/r"]).where(rows["n/r"] != "", ""),
        wins=rows["wins"].astype(str) + " of " + rows["sets"].astype(str),
    )
    groups = {}
    for group, own in rows.groupby("group", sort=False):
        found = own.groupby("array", sort=False).agg(
            family=("family", ", ".join), median=("median", "first"), wins=("wins", "first")
        )
        groups[group] = found.assign(median=unit.typed(found[["median"]])["median"])
    values = pd.concat(groups, axis=1).reindex(rows["array"].unique())
    caption = (
        f"The family that is smallest on the most datasets, its median size in {unit.label}, and "
        "its wins. In memory, only codecs with random access count. Index-aware codecs are left "
        "out, and so is a tag where it only renames the documents."
    )
    wins = [(group, "wins") for group in groups]
    return Table(caption + _absent(view, datasets), values, right=wins)


def families(view: RunView, ranking: str = ON_DISK) -> Table:
    rows, datasets, unit = summarise(view)
    rows = rows[rows["size"] == ranking]
    if rows.empty:
        return Table("", pd.DataFrame())
    keys = [*_ROW, "sets"]
    order = pd.MultiIndex.from_frame(rows[keys].drop_duplicates())
    values, bold = (
        rows.assign(bold=rows["is_winner"] & ~rows["is_yardstick"])
        .pivot(index=keys, columns="family", values=column)
        .reindex(order, columns=view.families(rows["codecs"].explode()))
        .droplevel([key for key in keys if key not in _shown_keys(rows, datasets)])
        for column in ("median", "bold")
    )
    winner = "the smallest" if len(datasets) == 1 else "the one that is most often smallest"
    caption = _scope(view, datasets, unit, _RANKINGS[ranking]) + (
        f" A family has the size of its smallest codec. Bold marks {winner}, unless that is plain "
        "packing."
    )
    if (rows["part"] > 0).any():
        caption += " An array's further rows add codecs that ran on fewer datasets."
    caption += view.index_aware(rows) + _absent(view, datasets)
    return Table(caption, unit.typed(values), bold)


def members(view: RunView) -> Table:
    rows, datasets, unit = summarise(view)
    rows = rows.assign(codecs=rows["codecs"].map(", ".join))
    rows = rows.set_index(["size", *_shown_keys(rows, datasets), "family", "codecs"])
    sizes = rows[["median", "least", "greatest"] if len(datasets) > 1 else ["median"]]
    caption = " The codecs are those that were their family's smallest, the most often first."
    bold = (rows["is_winner"] & ~rows["is_yardstick"]).to_frame("median")
    scope = _scope(view, datasets, unit, ", and ".join(_RANKINGS.values()))
    return Table(scope + caption, unit.typed(sizes), bold)


def _shown_keys(rows: pd.DataFrame, datasets: list[str]) -> list[str]:
    has_classes = bool((rows["n/r"] != "").any())
    return ["array", *["n/r"] * has_classes, *["sets"] * (len(datasets) > 1)]


def _scope(view: RunView, datasets: list[str], unit: Unit, ranking: str) -> str:
    what = f"{ranking}, in {unit.label}"
    if len(datasets) == 1:
        return f"{datasets[0]} ({view.dimensions(datasets[0])}): size {what}."
    return (
        f"Size {what}: the median over those of {len(datasets)} datasets that have the array and "
        "ran the same codecs."
    )


def _absent(view: RunView, datasets: list[str]) -> str:
    apart = [name for name in ran_other_codecs(view) if name not in datasets]
    return view.failed_on(datasets) + left_out(apart)
