"""Several runs as one. What has one name but is not one thing is kept apart, as `name [2]`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, zip_longest
from typing import Any

import pandas as pd

from tagbench.datasets import InputError
from tagbench.report.naming import latest, marking_whole, plain_name, renamed
from tagbench.report.versions import is_same_code
from tagbench.store.results import Run, workload
from tagbench.store.rows import CELL, QUERY

Info = dict[str, Any]
_MACHINE = ("tagbench", "started", "hardware", "libraries", "settings")
_STRUCTURE = [*CELL, "added_bytes"]  # a query's time holds for every cell that agrees in these


def merge(runs: Sequence[Run], labels: Sequence[str] = ()) -> Run:
    """Merge several runs into one.

    A cell that several runs hold is taken from the last of them that verified it. Datasets or
    codecs that have one name but differ are kept apart, as `name` and `name [2]`. The
    column `merged_run` says which run a row came from, so that a report never ranks times across
    runs.

    Parameters
    ----------
    runs : sequence of Run
        The results, as `tagbench.store.load` gives them.
    labels : sequence of str
        One for each run. A report uses them to tell runs, and versions of one codec, apart.

    Returns
    -------
    Run

    Raises
    ------
    InputError
        If there is no run, or the labels are not one for each run.
    """
    if not runs:
        raise InputError("no run to merge; name at least one results folder")
    if labels and len(labels) != len(runs):
        raise InputError(f"{len(labels)} labels for {len(runs)} runs; give one for each")
    if len(runs) == 1:
        return runs[0]
    info: Info = {**runs[0].info, "datasets": {}, "codecs": {}, "sweeps": [], "merged": []}
    table, queries = runs[0].table.iloc[:0], []
    for given, label in zip_longest(_with_common_names(runs), labels):
        run = _numbered(_told_apart(given, label, info, table), len(info["merged"]))
        table = latest(pd.concat([table, run.table]) if len(table) else run.table, CELL)
        queries.append(run.queries.merge(run.table[_STRUCTURE]))
        for key in "names", "array_names", "codec_names":
            if run.info.get(key):
                info[key] = info.get(key, {}) | run.info[key]
        own = {key: run.info.get(key) for key in _MACHINE} | {"label": label}
        info["merged"] += run.info.get("merged") or [own]
    suites = [run.info["suite"] for run in runs]
    info["suite"] = {
        "name": " + ".join(dict.fromkeys(suite.get("name") or "run" for suite in suites)),
        "claims": any(suite.get("claims") for suite in suites),
    }
    # What one run left undone another may have done, so only the largest plan is sure.
    info["cells"] = max(len(table), *(run.info.get("cells", 0) for run in runs))
    asked = pd.concat(queries).merge(table[_STRUCTURE]).drop(columns="added_bytes")
    return Run(table, info, latest(asked, QUERY))


def _numbered(run: Run, earlier: int) -> Run:
    """The run with `merged_run` counted on from the earlier runs. It may be a merge itself."""

    def numbered(rows: pd.DataFrame) -> pd.DataFrame:
        own = rows.reindex(columns=["merged_run"])["merged_run"].astype("Int64")
        return rows.assign(merged_run=earlier + (own if run.info.get("merged") else own.fillna(1)))

    return Run(numbered(run.table), run.info, numbered(run.queries))


def _told_apart(run: Run, label: str | None, info: Info, table: pd.DataFrame) -> Run:
    """The run under the names that it has in the merge. Adds what it describes to `info`."""
    described = marking_whole(run.info)
    datasets = _aliases("dataset", described, run.table, info, table, _is_same_input)
    for name, alias in datasets.items():
        _add_dataset(info["datasets"], alias, name, described.get(name, {}))
    for sweep in run.info["sweeps"]:
        _add_sweep(info["sweeps"], sweep, datasets)
    run = renamed(run, datasets, {})
    codecs = _aliases("codec", run.info["codecs"], run.table, info, table, is_same_code)
    origin = {"label": label} | {key: run.info.get(key) for key in ("tagbench", "started")}
    for spec, alias in codecs.items():
        info["codecs"].setdefault(alias, {"run": origin} | run.info["codecs"].get(spec, {}))
    names = {datasets.get(old, old): new for old, new in run.info.get("names", {}).items()}
    return renamed(replace(run, info=run.info | {"names": names}), {}, codecs)


def _with_common_names(runs: Sequence[Run]) -> Iterator[Run]:
    """Give one name to `ebola-362` and `ebola-362[docs=362]`, if they are the same input."""
    first_names: dict[tuple[str, str], str] = {}
    for run in runs:
        described, names = marking_whole(run.info), {}
        for name, about in described.items():
            content = json.dumps([about.get("digest"), about.get("conventions")], sort_keys=True)
            plain = plain_name(name) if about.get("whole") else name
            first = first_names.setdefault((plain, content), name)
            if first not in described:
                names[name] = first
        own = renamed(replace(run, info=run.info | {"datasets": described}), names, {})
        # A sweep may have the name of its whole dataset, and keeps it.
        for sweep, before in zip(own.info["sweeps"], run.info["sweeps"], strict=True):
            sweep["name"] = before["name"]
        yield own


def _alias(name: str, i: int) -> str:
    return name if i == 1 else f"{name} [{i}]"


def _aliases(
    column: str,
    described: Mapping[str, Info],
    rows: pd.DataFrame,
    info: Info,
    table: pd.DataFrame,
    is_same: Callable[[Info, Info, pd.DataFrame, pd.DataFrame], bool],
) -> dict[str, str]:
    """For each dataset or codec of a run, the first alias that is free or means the same thing."""
    known, names = info[f"{column}s"], dict.fromkeys([*described, *rows[column].unique()])

    def fits(name: str, alias: str) -> bool:
        if alias != name and alias in names:
            return False
        if alias not in known:
            return True
        cells = table[table[column] == alias], rows[rows[column] == name]
        return is_same(known[alias], described.get(name, {}), *cells)

    return {
        name: next(alias for i in count(1) if fits(name, alias := _alias(name, i)))
        for name in names
    }


def _is_same_input(old: Info, new: Info, ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    if any(old.get(key) != new.get(key) for key in ("digest", "conventions")):
        return False
    if old.get("patterns") and new.get("patterns") and workload(old) != workload(new):
        return False
    sums = [own.loc[own["array_sha256"] != "", ["array", "array_sha256"]] for own in (ours, theirs)]
    both = sums[0].drop_duplicates().merge(sums[1].drop_duplicates(), on="array")
    return bool((both["array_sha256_x"] == both["array_sha256_y"]).all())


def _add_dataset(known: dict[str, Info], alias: str, name: str, about: Info) -> None:
    about = dict(about)
    if alias != name:
        about["notes"] = [*about.get("notes", ()), f"not the same input as {name}"]
    first = known.setdefault(alias, about)
    if about.get("whole"):
        first["whole"] = True
    if about.get("patterns"):
        lengths = sorted({*(first.get("patterns") or ()), *about["patterns"]})
        first |= {"patterns": lengths, "reads": about.get("reads")}


def _add_sweep(sweeps: list[Info], sweep: Info, datasets: Mapping[str, str]) -> None:
    """Two sweeps are one if they hold the same things fixed and agree on their common points."""
    points = [{**p, "dataset": datasets.get(p["dataset"], p["dataset"])} for p in sweep["points"]]
    for name in (_alias(sweep["name"], i) for i in count(1)):
        old = next((old for old in sweeps if old["name"] == name), None)
        if old is None:
            sweeps.append({**sweep, "name": name, "points": points})
            return
        placed = {(point["value"], point["seed"]): point["dataset"] for point in old["points"]}
        if all(old[key] == sweep[key] for key in ("axis", "varied", "source", "fixed")) and all(
            placed.get((point["value"], point["seed"])) in (None, point["dataset"])
            for point in points
        ):
            old["points"] += [point for point in points if point not in old["points"]]
            return
