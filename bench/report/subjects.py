"""What the entries of a report are about: which datasets or sweeps, and which part of the run.

A function for datasets or sweeps gives their names, and whether a whole report draws each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from tagbench.drawing.costs import queried_datasets
from tagbench.drawing.specs import MAIN_FAMILIES
from tagbench.drawing.view import RunView, rows_of

MOST = 10  # figures of one kind


def all_sweeps(view: RunView) -> dict[str, bool]:
    return {sweep.name: True for sweep in view.sweeps}


def drawn_sweeps(view: RunView) -> dict[str, bool]:
    shown: list[str] = []
    for axis, most in ("r", MOST // 4), ("d", MOST // 4), ("", MOST):  # each axis has its share
        rivals = {s.name: s.datasets for s in view.sweeps if axis in ("", s.axis)}
        rivals = {name: own for name, own in rivals.items() if name not in shown}
        shown += _broadest(view, rivals, min(most, MOST - len(shown)))
    return {s.name: s.name in shown for s in sorted(view.sweeps, key=lambda s: "rdn".index(s.axis))}


def collections(view: RunView) -> dict[str, bool]:
    shown = _broadest(view, {name: [name] for name in view.standalone}, MOST)
    return {name: name in shown for name in view.main_datasets}


def all_queried(view: RunView) -> dict[str, bool]:
    return dict.fromkeys(queried_datasets(view), True)


def queried(view: RunView) -> dict[str, bool]:
    return _some(view, queried_datasets(view), MOST // 2)


def accessed(view: RunView) -> dict[str, bool]:
    timed = set(view.verified.query("access_ns > 0")["dataset"])
    # An index asks about intervals, so where those were timed, one figure of access will do.
    most = min(1, MOST) if queried_datasets(view) else MOST
    return _some(view, [name for name in view.main_datasets if name in timed], most)


def coded(view: RunView) -> dict[str, bool]:
    """Speed is drawn unasked only for a newcomer, or for a codec with several values given."""
    cells = rows_of(view.cells, view.main_datasets)
    chains = cells["codec"].str.replace(r":[^+]*", "", regex=True)
    written = cells["codec"].where(cells["codec"] != chains)
    settings = written.groupby([cells["dataset"], chains]).transform("nunique")
    wanted = cells.loc[(settings > 1) | _newcomers(view), "dataset"].unique()
    return dict.fromkeys(view.main_datasets, False) | _some(view, list(wanted), MOST // 5)


def _some(view: RunView, datasets: Sequence[str], most: int) -> dict[str, bool]:
    """The ends of generators' sweeps are drawn only if there is nothing else."""
    candidates = [name for name in datasets if name in view.standalone] or datasets
    shown = _broadest(view, {name: [name] for name in candidates}, most)
    return {name: name in shown for name in datasets}


def _broadest(view: RunView, candidates: Mapping[str, Sequence[str]], most: int) -> list[str]:
    """Those with a newcomer, then those that compare the most cells, and then the longest."""
    new = _newcomers(view)

    def breadth(name: str) -> tuple[bool, int, float]:
        cells = rows_of(view.verified, candidates[name])
        count = len(cells.drop_duplicates(["array", "codec"]))
        return bool(new[cells.index].any()), count, max(cells["n"], default=0)

    return sorted(candidates, key=breadth, reverse=True)[:most]


def _newcomers(view: RunView) -> "pd.Series[bool]":
    """The cells of the user's own codecs, or else of the families that a merge added to ours."""
    cells = view.cells
    if cells["is_users"].any() or cells["merged_run"].isna().all():
        return cells["is_users"]
    earlier = cells.loc[cells["merged_run"] == cells["merged_run"].min(), "family"]
    return ~cells["family"].isin([*earlier, *MAIN_FAMILIES])


def _contested(view: RunView) -> "pd.Series[bool]":
    """The cells of the datasets and arrays on which a newcomer has a rival, or all if none does."""
    cells, is_new = view.cells, _newcomers(view)
    is_ok, places = cells["status"] == "ok", [cells["dataset"], cells["array"]]
    new, old = ((is_ok & own).groupby(places).transform("any") for own in (is_new, ~is_new))
    return (new & old) | (not (new & old).any())


def with_newcomers(view: RunView) -> RunView:
    """The part of the run that a report leads with."""
    contested = _contested(view)
    return _part(view, contested) if _is_a_part(view, contested) else view


def without_newcomers(view: RunView) -> RunView | None:
    """The other codecs on everything, if the report leads with only a part."""
    return _part(view, ~_newcomers(view)) if _is_a_part(view, _contested(view)) else None


def _is_a_part(view: RunView, chosen: "pd.Series[bool]") -> bool:
    return not chosen[view.verified.index].all()


def _part(view: RunView, chosen: "pd.Series[bool]") -> RunView:
    return RunView(replace(view.run, table=view.run.table[chosen.to_numpy()]), view.options)
