"""Which codecs of a report are one, and the words that tell the versions of a codec apart."""

import re
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import pandas as pd

from tagbench.drawing.specs import Spec
from tagbench.drawing.text import listing
from tagbench.store.results import Run
from tagbench.store.specs import same_parameters

Info = Mapping[str, Any]
_TELLING = {
    "started": "run of {}",
    "tagbench": "tagbench {}",
    "label": "{}",
}  # the last is the best


def versions(info: Info) -> dict[str, dict[str, str]]:
    """For each spec that a merge found in several versions, the words that tell them apart."""
    families: dict[str, dict[str, Info]] = {}
    for codec, about in info["codecs"].items():
        families.setdefault(re.sub(r"( \[\d+\])+$", "", codec), {})[codec] = about.get("run") or {}
    found = {}
    for spec, runs in families.items():
        if list(runs) != [spec]:
            found[spec] = {codec: f"version {i}" for i, codec in enumerate(runs, 1)}
            for key, words in _TELLING.items():
                told = {codec: run[key] for codec, run in runs.items() if run.get(key)}
                if len(set(told.values())) == len(runs):
                    found[spec] = {codec: words.format(told[codec]) for codec in runs}
    return found


def version_names(info: Info) -> dict[str, str]:
    """As in "rle (monday)", for each codec that has several versions."""
    return {
        codec: f"{spec} ({words})"
        for spec, family in versions(info).items()
        for codec, words in family.items()
    }


def differences(info: Info) -> list[str]:
    """A sentence for each codec that has several versions."""
    found, called = [], version_names(info)
    for spec, family in versions(info).items():
        abouts = [info["codecs"][codec] for codec in family]
        kinds = {"source": "source code", "parameters": "parameters", "libraries": "libraries"}
        differ = [kinds[k] for k in kinds if any(a.get(k) != abouts[0].get(k) for a in abouts)]
        if len(family) > 1:
            names = listing(called[codec] for codec in family)
            found.append(f"{names}: versions of {spec} that differ in {listing(differ) or 'size'}.")
    return found


def is_same_code(old: Info, new: Info, ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    """Whether two codecs, with these entries of run.json and these cells, give the same bytes.

    Sizes decide where the cells overlap. Elsewhere, only the same source can be trusted.
    """
    sizes = [
        own.loc[own["status"] == "ok", ["dataset", "array", "bytes"]] for own in (ours, theirs)
    ]
    both = sizes[0].merge(sizes[1], on=["dataset", "array"])
    if len(both):
        return bool((both["bytes_x"] == both["bytes_y"]).all())
    return all(old.get(key) == new.get(key) for key in ("source", "parameters"))


def first_spellings(run: Run) -> dict[str, str]:
    """For each later spec of a codec, as `zstd:level=19` is of `zstd`, the first."""
    cells, about = dict(iter(run.table.groupby("codec", sort=False))), run.info["codecs"]
    first: dict[str, str] = {}
    chains = {spec: Spec.parse(spec).stages for spec in about if not Spec.parse(spec).version}
    for old, new in combinations([spec for spec in chains if spec in cells], 2):
        if (
            chains[old] == chains[new]
            and not first.keys() & {old, new}
            and same_parameters(old, about[old], new, about[new])
            and is_same_code(about[old], about[new], cells[old], cells[new])
        ):
            first[new] = old
    return first
