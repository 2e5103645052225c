"""The names that a reader sees. Results keep theirs, by which they are compared and merged."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from tagbench.datasets import InputError
from tagbench.drawing.specs import Spec, renamed_spec
from tagbench.messages.suggestions import suggest_name
from tagbench.report.versions import differences, first_spellings, version_names
from tagbench.store.results import Run
from tagbench.store.rows import CELL, QUERY

Info = Mapping[str, Any]


def whole(info: Info) -> set[str]:
    """The points of `docs` sweeps that have every document."""
    found = {name for name, about in info["datasets"].items() if about.get("whole")}
    for sweep in info["sweeps"]:  # run.json may say so only by the suite's word "all"
        entries = [
            entry
            for entry in info["suite"].get("dataset") or ()
            if entry.get("source") == sweep["source"]
            and entry.get("name", sweep["name"]) == sweep["name"]
        ]
        steps = [entry.get("docs") or entry.get("sweep", {}).get("docs", ()) for entry in entries]
        if sweep["varied"] == "docs" and steps and all("all" in own for own in steps):
            most = max((point["value"] for point in sweep["points"]), default=0)
            if all(most > step for own in steps for step in own if step != "all"):
                found |= {point["dataset"] for point in sweep["points"] if point["value"] == most}
    return found


def marking_whole(info: Info) -> dict[str, Any]:
    """The datasets of run.json, with `whole` set on those that have every document."""
    marked = {name: {"whole": True} for name in whole(info)}
    return {name: about | marked.get(name, {}) for name, about in info["datasets"].items()}


def plain_name(name: str) -> str:
    """The name of a sweep's point, without its number of documents."""
    return re.sub(r"\[docs=\d+\]|(?<=\[)docs=\d+,", "", name)


def _wanted(info: Info) -> dict[str, str]:
    """A name for each dataset; two may be equal. A sweep's new name passes to its points."""
    given, wholes, wanted = info.get("names") or {}, whole(info), {}
    for name in info["datasets"]:
        plain = plain_name(name) if name in wholes else name
        base = max((old for old in given if plain.startswith(old + "[")), key=len, default=None)
        shown = given[base] + plain[len(base) :] if base else plain
        wanted[name] = given.get(name) or given.get(plain, shown)
    return wanted


def _shared(names: Iterable[str]) -> set[str]:
    return {name for name, users in Counter(names).items() if users > 1}


def _of_sweeps(info: Info) -> dict[str, str]:
    given = info.get("names") or {}
    return {sweep["name"]: given.get(sweep["name"], sweep["name"]) for sweep in info["sweeps"]}


def datasets(info: Info) -> dict[str, str]:
    """What each sweep and dataset is called. Those that would share a name keep their own."""
    found: dict[str, str] = {}
    for called in _of_sweeps(info), _wanted(info):
        while shared := _shared(called.values()):
            called |= {name: name for name, shown in called.items() if shown in shared}
        found |= called
    return found


def renamable(run: Run) -> dict[str, dict[str, str]]:
    """For each key of run.json that holds new names, what can be renamed and is now called what."""
    codecs = [name for spec in _specs(run) for name in (str(spec), *spec.stages, spec.family)]
    known = {"array_names": run.table["array"].unique(), "codec_names": codecs}
    return {"names": datasets(run.info)} | {
        key: {name: run.info.get(key, {}).get(name, name) for name in known[key]} for key in known
    }


def _specs(run: Run) -> list[Spec]:
    names = version_names(run.info)
    return [Spec.parse(names.get(text, text)) for text in run.table["codec"].unique()]


def rename(run: Run, names: Mapping[str, str]) -> Run:
    """The run, with a note in its `info` of what to call datasets, sweeps, arrays and codecs."""
    if not names:
        return run
    now, info = renamable(run), dict(run.info)
    meanings = {
        name: (key, own)
        for key, called in reversed(now.items())  # a dataset comes first
        for own, shown in called.items()
        for name in ([own] if shown in called else [own, shown])
    }
    for old, new in names.items():
        if old not in meanings:
            remedy = suggest_name(old, meanings)
            raise InputError(f"--rename: no dataset, array or codec is called {old!r}; {remedy}")
        if not new.strip():
            raise InputError(f"--rename: {old!r} gets an empty name; write OLD=NEW")
        key, own = meanings[old]
        info[key] = (info.get(key) or {}) | {own: new}
    changed = replace(run, info=info)
    for (what, after), before in zip(_called(changed).items(), _called(run).values(), strict=True):
        for name in sorted(_shared(after) - _shared(before)):
            raise InputError(f"--rename: two {what} would be called {name!r}; choose another")
    return changed


def _called(run: Run) -> dict[str, Iterable[str]]:
    """The names that must differ from each other."""
    names, specs = run.info.get("codec_names", {}), _specs(run)
    return {
        "sweeps": _of_sweeps(run.info).values(),
        "datasets": _wanted(run.info).values(),
        "arrays": renamable(run)["array_names"].values(),
        "codecs": [renamed_spec(str(spec), names) for spec in specs],
        "families": [names.get(family, family) for family in {spec.family for spec in specs}],
    }


def latest(rows: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    """Of the rows that share a key, the last verified one, or else the last."""
    rows = rows.reset_index(drop=True)
    merit = rows.index.to_series() + len(rows) * (rows["status"] == "ok")
    chosen = merit.groupby([rows[name] for name in key], sort=False).idxmax()
    return rows.loc[chosen].reset_index(drop=True)


def with_one_spelling(run: Run) -> Run:
    """The run, with one spec and one cell where several spell the same codec."""
    spelled = renamed(run, {}, first_spellings(run))
    table = latest(spelled.table, CELL)
    info = spelled.info | {"cells": run.info.get("cells", 0) - (len(run.table) - len(table))}
    return Run(table, info, latest(spelled.queries, QUERY))


def displayed(run: Run) -> Run:
    """A copy of the run in which datasets, and versions of codecs, have the names to be shown."""
    shown = renamed(with_one_spelling(run), datasets(run.info), version_names(run.info))
    return replace(shown, info=shown.info | {"versions": differences(run.info)})


def renamed(run: Run, of_datasets: Mapping[str, str], of_codecs: Mapping[str, str]) -> Run:
    """A copy of the run in which these datasets, sweeps and codecs have new names."""
    names = {"dataset": of_datasets, "codec": of_codecs}
    table, queries = (
        own.assign(**{key: own[key].replace(dict(names[key])) for key in names})
        for own in (run.table, run.queries)
    )
    return Run(table, _renamed_info(run.info, names), queries)


def _renamed_info(info: Info, names: Mapping[str, Mapping[str, str]]) -> dict[str, Any]:
    def called(column: str, name: str) -> str:
        return names[column].get(name, name)

    sweeps = [
        sweep
        | {"name": called("dataset", sweep["name"])}
        | {"points": [p | {"dataset": called("dataset", p["dataset"])} for p in sweep["points"]]}
        for sweep in info["sweeps"]
    ]
    by_name = {
        f"{c}s": {called(c, old): about for old, about in info[f"{c}s"].items()} for c in names
    }
    return {**info, "sweeps": sweeps, **by_name}
