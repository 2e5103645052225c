"""The names that a reader sees. Results keep theirs, by which they are compared and merged."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tagbench.datasets import InputError
from tagbench.drawing.text import listing
from tagbench.messages.suggestions import suggest_name
from tagbench.store.results import RunRecords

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


def rename(run: RunRecords, names: Mapping[str, str]) -> RunRecords:
    """The run, with a note in its `info` of what to call these datasets or sweeps."""
    if not names:
        return run
    now = datasets(run.info)
    given = dict(run.info.get("names") or {})
    for old, new in names.items():
        meant = old if old in now else next((own for own in now if now[own] == old), None)
        if meant is None:
            raise InputError(f"--rename: no dataset is called {old!r}; {suggest_name(old, [*now])}")
        if not new.strip():
            raise InputError(f"--rename: {old!r} gets an empty name; write OLD=NEW")
        given[meant] = new
    info = run.info | {"names": given}
    for called in _of_sweeps, _wanted:
        for name in sorted(_shared(called(info).values()) - _shared(called(run.info).values())):
            raise InputError(f"--rename: two datasets would be called {name!r}; choose another")
    return replace(run, info=info)


def versions(info: Info) -> dict[str, dict[str, str]]:
    """For each spec that a merge found in several versions, the words that tell them apart."""
    families: dict[str, dict[str, Info]] = {}
    for codec, about in info["codecs"].items():
        families.setdefault(re.sub(r"( \[\d+\])+$", "", codec), {})[codec] = about.get("run") or {}
    found = {}
    for spec, runs in families.items():
        if list(runs) != [spec]:
            found[spec] = {codec: f"version {i}" for i, codec in enumerate(runs, 1)}
            for key, words in (
                ("started", "run of {}"),
                ("tagbench", "tagbench {}"),
                ("label", "{}"),
            ):
                told = {codec: run[key] for codec, run in runs.items() if run.get(key)}
                if len(set(told.values())) == len(runs):
                    found[spec] = {codec: words.format(told[codec]) for codec in runs}
    return found


def codecs(info: Info) -> dict[str, str]:
    return {
        codec: f"{spec} ({words})"
        for spec, family in versions(info).items()
        for codec, words in family.items()
    }


def _differences(info: Info) -> list[str]:
    found, called = [], codecs(info)
    for spec, family in versions(info).items():
        abouts = [info["codecs"][codec] for codec in family]
        kinds = {"source": "source code", "parameters": "parameters", "libraries": "libraries"}
        differ = [kinds[k] for k in kinds if any(a.get(k) != abouts[0].get(k) for a in abouts)]
        if len(family) > 1:
            names = listing(called[codec] for codec in family)
            found.append(f"{names}: versions of {spec} that differ in {listing(differ) or 'size'}.")
    return found


def displayed(run: RunRecords, with_versions: bool = True) -> RunRecords:
    """A copy of the run with the names that a reader sees, for drawing."""
    shown = renamed(run, datasets(run.info), codecs(run.info) if with_versions else {})
    return replace(shown, info=shown.info | {"versions": _differences(run.info)})


def renamed(
    run: RunRecords, of_datasets: Mapping[str, str], of_codecs: Mapping[str, str]
) -> RunRecords:
    """A copy of the run in which these datasets, sweeps and codecs have new names."""
    names = {"dataset": of_datasets, "codec": of_codecs}
    rows, queries = (
        [row | {c: names[c].get(row[c], row[c]) for c in names} for row in own]
        for own in (run.rows, run.queries)
    )
    return RunRecords(rows, queries, _renamed_info(run.info, names))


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
