"""Several runs as one. What has one name but is not one thing is kept apart, as `name [2]`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, zip_longest
from typing import Any

from tagbench.datasets import InputError
from tagbench.report.naming import marking_whole, plain_name, renamed
from tagbench.store.results import CELL, RESULTS, Row, Run, RunRecords, workload

Info = dict[str, Any]
Key = tuple[str, str, str]
Cells = dict[Key, Row]
_MACHINE = ("tagbench", "started", "hardware", "libraries", "settings")


def merge(runs: Sequence[Run], labels: Sequence[str] = ()) -> Run:
    """Merge several runs into one.

    A cell that several runs hold is taken from the last of them that verified it. Datasets or
    codecs that have one name but differ are kept apart, as `name` and `name [2]`.

    Parameters
    ----------
    runs : sequence of Run
        The results, as `tagbench.store.load` gives them.
    labels : sequence of str
        One for each run. A report uses them to tell versions of one codec apart.

    Returns
    -------
    Run

    Raises
    ------
    InputError
        If there is no run, or the labels are not one for each run.
    """
    merged = merge_records(list(map(RunRecords.of, runs)), labels)
    return runs[0] if len(runs) == 1 else merged.to_run()


def merge_records(runs: Sequence[RunRecords], labels: Sequence[str]) -> RunRecords:
    """`merge`, for plain rows."""
    if not runs:
        raise InputError("no run to merge; name at least one results folder")
    if labels and len(labels) != len(runs):
        raise InputError(f"{len(labels)} labels for {len(runs)} runs; give one for each")
    if len(runs) == 1:
        return runs[0]
    info: Info = {**runs[0].info, "datasets": {}, "codecs": {}, "sweeps": [], "merged": []}
    cells: Cells = {}
    for run, label in zip_longest(_with_common_names(runs), labels):
        rows = run.rows
        asked: dict[Key, list[Row]] = {}
        for query in run.queries:
            asked.setdefault(_key(query), []).append(query)
        for row in rows:  # before the cell is renamed
            row["queries"] = asked.get(_key(row), [])
        datasets = _assign_aliases(
            "dataset", marking_whole(run.info), rows, info["datasets"], cells, _same_input
        )
        origin = {"label": label} | {key: run.info.get(key) for key in ("tagbench", "started")}
        codecs = {spec: {"run": origin} | about for spec, about in run.info["codecs"].items()}
        _assign_aliases("codec", codecs, rows, info["codecs"], cells, _same_codec)
        for row in rows:
            if row["status"] == "ok" or cells.get(_key(row), {}).get("status") != "ok":
                cells[_key(row)] = _keep_queries(cells.get(_key(row)), row)
        for sweep in run.info["sweeps"]:
            _add_sweep(info["sweeps"], sweep, datasets)
        if given := run.info.get("names"):
            info["names"] = info.get("names", {}) | {datasets.get(k, k): given[k] for k in given}
        info["merged"] += run.info.get("merged") or [{key: run.info.get(key) for key in _MACHINE}]
    suites = [run.info["suite"] for run in runs]
    info["suite"] = {
        "name": " + ".join(dict.fromkeys(suite.get("name") or "run" for suite in suites)),
        "claims": any(suite.get("claims") for suite in suites),
    }
    # What one run left undone another may have done, so only the largest plan is sure.
    info["cells"] = max(len(cells), *(run.info.get("cells", 0) for run in runs))
    queries = [
        query | {name: row[name] for name in CELL}
        for row in cells.values()
        for query in row["queries"]
    ]
    return RunRecords(list(map(RESULTS.completed, cells.values())), queries, info)


def _with_common_names(runs: Sequence[RunRecords]) -> Iterator[RunRecords]:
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


def _keep_queries(old: Row | None, new: Row) -> Row:
    """`new`, with the answered queries that only `old` has, if both timed one structure."""
    if old and old["added_bytes"] == new["added_bytes"]:
        queries = {(q["pattern_length"], q["query"]): q for q in old["queries"]}
        for query in new["queries"]:
            asked = query["pattern_length"], query["query"]
            if query["status"] == "ok" or queries.get(asked, {}).get("status") != "ok":
                queries[asked] = query
        new["queries"] = list(queries.values())
    return new


def _key(row: Row) -> Key:
    return row["dataset"], row["array"], row["codec"]


def _alias(name: str, i: int) -> str:
    return name if i == 1 else f"{name} [{i}]"


def _assign_aliases(
    column: str,
    described: Mapping[str, Info],
    rows: list[Row],
    known: dict[str, Info],
    cells: Cells,
    same: Callable[[Info, Info, list[Row], Cells], bool],
) -> dict[str, str]:
    """Give each dataset or codec of a run the first alias that is free or means the same thing."""
    members: dict[str, list[Row]] = {name: [] for name in described}
    for row in rows:
        members.setdefault(row[column], []).append(row)
    aliases: dict[str, str] = {}
    for name, own in members.items():
        about = dict(described.get(name, {}))
        for alias in (_alias(name, i) for i in count(1)):
            if alias != name and alias in members:
                continue
            for row in own:
                row[column] = alias
            if alias not in known or same(known[alias], about, own, cells):
                break
        if alias != name and column == "dataset":
            about["notes"] = [*about.get("notes", ()), f"not the same input as {name}"]
        first = known.setdefault(alias, about)
        if about.get("whole"):
            first["whole"] = True
        if column == "dataset" and about.get("patterns"):
            lengths = sorted({*(first.get("patterns") or ()), *about["patterns"]})
            first |= {"patterns": lengths, "reads": about.get("reads")}
        aliases[name] = alias
    return aliases


def _same_input(old: Info, new: Info, rows: list[Row], cells: Cells) -> bool:
    if any(old.get(key) != new.get(key) for key in ("digest", "conventions")):
        return False
    if old.get("patterns") and new.get("patterns") and workload(old) != workload(new):
        return False
    sums = {
        (r["dataset"], r["array"]): r["array_sha256"] for r in cells.values() if r["array_sha256"]
    }
    return all(
        sums.get((row["dataset"], row["array"])) in (None, row["array_sha256"])
        for row in rows
        if row["array_sha256"]
    )


def _same_codec(old: Info, new: Info, rows: list[Row], cells: Cells) -> bool:
    """Sizes decide where the runs overlap. Elsewhere, only the same source can be trusted."""
    pairs = [(row, cells[_key(row)]) for row in rows if _key(row) in cells]
    agree = [a["bytes"] == b["bytes"] for a, b in pairs if a["status"] == b["status"] == "ok"]
    return all(agree) if agree else all(old.get(k) == new.get(k) for k in ("source", "parameters"))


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
