"""Fair comparisons of codec families. A family's size is that of its smallest member."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tagbench.drawing.specs import MAIN_FAMILIES, Spec
from tagbench.drawing.text import listing
from tagbench.drawing.view import RunView, rows_of
from tagbench.store.rows import CELL


def smallest_members(cells: pd.DataFrame, *by: str) -> pd.DataFrame:
    """For each dataset, array, family and value of `by`, the first cell with the fewest bytes."""
    verified = cells[cells["status"] == "ok"]
    return verified.loc[
        verified.groupby([*by, "dataset", "array", "family"], sort=False)["bytes"].idxmin()
    ]


def comparable(view: RunView, datasets: Sequence[str]) -> pd.DataFrame:
    """The cells of these datasets, in `part`s that each have only codecs which all of it met.

    An array's part 0 has the most main families, and then the most datasets. A further part is
    added for each family that the earlier ones lack.
    """
    cells = rows_of(view.cells, datasets)[[*CELL, "status"]]
    met = cells[cells["status"].isin(["ok", "skipped"])]  # a codec that declines has met the array
    parts = [
        own[own["dataset"].isin(names) & own["codec"].isin(codecs)].assign(part=number)
        for _, own in met.groupby("array", sort=False)
        for number, (names, codecs) in enumerate(_parts(view, own))
    ]
    return (pd.concat(parts) if parts else met.assign(part=0)).merge(view.verified)


def _parts(view: RunView, met: pd.DataFrame) -> list[tuple[list[str], set[str]]]:
    """The datasets and the codecs of each part of one array."""
    pairs = set(zip(met["dataset"], met["codec"], strict=True))
    codecs_of = {name: {c for d, c in pairs if d == name} for name in met["dataset"].unique()}
    verified = met[met["status"] == "ok"]
    family_of = {codec: Spec.parse(spec).family for codec, spec in view.codecs["spec"].items()}
    candidates = []
    for ran in dict.fromkeys(map(frozenset, codecs_of.values())):
        names = [name for name, own in codecs_of.items() if ran <= own]
        candidates.append((names, set(verified["codec"][verified["dataset"].isin(names)]) & ran))

    def families(codecs: set[str]) -> set[str]:
        return {family_of[codec] for codec in codecs}

    def breadth(candidate: tuple[list[str], set[str]]) -> tuple[int, int, int]:
        names, codecs = candidate
        return len(families(codecs) & set(MAIN_FAMILIES)), len(names), len(codecs)

    chosen, shown = [], set[str]()
    for names, codecs in sorted(candidates, key=breadth, reverse=True):
        if families(codecs) - shown:
            chosen.append((names, codecs))
            shown |= families(codecs)
    return chosen


def compared_collections(view: RunView) -> list[str]:
    """The datasets that a summary compares: the real ones if there are any, each source once."""
    counts = view.verified["dataset"].value_counts()
    measured = [name for name in view.main_datasets if name in counts]
    collections = [name for name in measured if name in view.standalone]
    real = [name for name in collections if not view.generator(name)]
    by_source: dict[str, list[str]] = {}
    for name in real or collections or measured:
        source = name if view.generator(name) else view.about(name).get("source", name)
        by_source.setdefault(source, []).append(name)
    return [max(names, key=counts.__getitem__) for names in by_source.values()]


def real_collections(view: RunView) -> list[str]:
    """Those of the compared datasets that no generator made."""
    return [name for name in compared_collections(view) if not view.generator(name)]


def renames_documents(view: RunView, cells: pd.DataFrame) -> "pd.Series[bool]":
    """The cells of a tag with one value for each document, which has `da`'s runs and entropy."""
    da = view.info.get("array_names", {}).get("da", "da")
    measures = view.cells[view.cells["array"] == da].groupby("dataset")[["runs", "entropy"]].first()
    alike = np.isclose(cells[measures.columns], measures.reindex(cells["dataset"]), 1e-12, 0)
    return cells["array"].ne(da) & pd.Series(alike.all(axis=1), cells.index, bool)


def left_out(datasets: Sequence[str]) -> str:
    """Says why a comparison lacks these, to end a caption with."""
    verb = "is" if len(datasets) == 1 else "are"
    return f" {listing(datasets)} ran other codecs, and {verb} left out." if datasets else ""


def ran_other_codecs(view: RunView) -> list[str]:
    """The datasets that are in no array's main comparison, because they ran other codecs."""
    collections = compared_collections(view)
    compared = set(comparable(view, collections).query("part == 0")["dataset"])
    return [name for name in collections if name not in compared]
