"""What a reader must know about a dataset before comparing its sizes with others'."""

import re
from dataclasses import asdict
from pathlib import PurePath
from typing import Any

from tagbench.arrays.conventions import Conventions
from tagbench.datasets import Options
from tagbench.drawing.view import RunView

_USUAL = asdict(Conventions()) | asdict(Options())
del _USUAL["max_size"]  # a limit, which changes no figure
_FILES = ("tree", "labels", "reference")


def notes(view: RunView, dataset: str) -> list[str]:
    """The loader's notes, and then the options that are not the defaults."""
    about = view.about(dataset)
    found = list(about.get("notes") or ())
    inferred = (about.get("provenance") or {}).get("tree") == "inferred"
    if inferred and not any("infer" in note for note in found):
        found.append("the tree was inferred from the alignment")
    return found + non_defaults(view, dataset)


def non_defaults(view: RunView, dataset: str) -> list[str]:
    """Each convention and option that is not the default."""
    about = view.about(dataset)
    chosen = {**(about.get("options") or {}), **(about.get("conventions") or {})}
    if chosen.get("tree") == "infer":  # which has a note of its own
        del chosen["tree"]
    if re.search(r"[\[,]seed=\d+\]", dataset):
        chosen.pop("seed", None)
    found = [
        f"{key.replace('_', ' ')}: {_in_words(key, chosen[key])}"
        for key, usual in _USUAL.items()
        if chosen.get(key, usual) not in (usual, None, [])
    ]
    if about.get("reads"):
        # Older results name their reads only by a digest.
        reads = ", ".join(about.get("reads_from", ())) or f"the digest {about['reads'][:8]}"
        found.append(f"patterns: maximal matches of the reads of {reads}")
    return found


def notes_of_all(view: RunView) -> dict[str, list[str]]:
    """By name, for each main dataset that has any."""
    found = {name: notes(view, name) for name in view.main_datasets}
    return {name: own for name, own in found.items() if own}


def _in_words(key: str, value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(_in_words(key, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return PurePath(value).name if key in _FILES else str(value)
