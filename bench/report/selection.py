"""A part of a run, chosen by name or pattern."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from tagbench.codecs.framework.products import expand
from tagbench.datasets import InputError
from tagbench.drawing.specs import renamed_spec
from tagbench.messages.suggestions import suggest_name
from tagbench.report import naming
from tagbench.report.versions import version_names, versions
from tagbench.store.results import Run
from tagbench.store.rows import CELL


def select(
    run: Run,
    datasets: Sequence[str] = (),
    arrays: Sequence[str] = (),
    codecs: Sequence[str] = (),
    length: int | None = None,
) -> Run:
    """Choose the part of a run that matches a pattern of each kind given.

    Parameters
    ----------
    run : Run
        The results to choose from.
    datasets, arrays, codecs : sequence of str
        Names, or patterns with `*` and `?`. A sweep's name stands for all its datasets. If
        `codecs` is given, figures draw each of those codecs, and not their families.
    length : int, optional
        Keep only the queries on patterns of this length.

    Returns
    -------
    Run
        The chosen cells. The paper's claims are not judged on a part of the evidence.

    Raises
    ------
    InputError
        If a pattern matches nothing, or no cell matches them all.
    """
    if codecs:
        run = replace(run, info=run.info | {"all_codecs": True})
    if length is not None:
        run = _of_length(run, length)
    table, members = run.table, _members(run)
    for column, patterns in (("dataset", datasets), ("array", arrays), ("codec", codecs)):
        groups = members[column]
        known = [*run.table[column].unique(), *groups]
        patterns = [patterns] if isinstance(patterns, str) else patterns
        if column == "codec":  # a list of values, as `tagbench run` takes it
            patterns = [
                own for text in patterns for own in ([text] if text in known else expand(text))
            ]
        names = [name for pattern in patterns for name in _matches(column, pattern, known)]
        if names:
            wanted = {member for name in names for member in groups.get(name, [name])}
            table = table[table[column].isin(wanted)]
    if len(table) == len(run.table):
        return run
    if table.empty:
        raise InputError("no cell has that dataset, array and codec together; choose fewer")

    kept, specs = set(table["dataset"]), set(table["codec"])
    trimmed = [
        {**sweep, "points": [point for point in sweep["points"] if point["dataset"] in kept]}
        for sweep in run.info["sweeps"]
    ]
    info = {
        **run.info,
        "cells": run.info.get("cells", 0) - (len(run.table) - len(table)),
        # A verdict on a chosen part of the evidence would mislead.
        "suite": {**run.info["suite"], "claims": False},
        "datasets": {
            name: about for name, about in naming.marking_whole(run.info).items() if name in kept
        },
        "codecs": {spec: about for spec, about in run.info["codecs"].items() if spec in specs},
        "sweeps": [sweep for sweep in trimmed if sweep["points"]],
    }
    return Run(table.reset_index(drop=True), info, run.queries.merge(table[list(CELL)]))


def _members(run: Run) -> dict[str, dict[str, list[str]]]:
    """What else a name may stand for: a sweep's points, a codec's versions, a displayed name."""
    sweeps = {s["name"]: [point["dataset"] for point in s["points"]] for s in run.info["sweeps"]}
    datasets = {name: [name, *points] for name, points in sweeps.items()}
    for name, shown in naming.datasets(run.info).items():
        datasets[shown] = [*datasets.get(shown, ()), *sweeps.get(name, [name])]
    codecs = {spec: list(family) for spec, family in versions(run.info).items()}
    codecs |= {shown: [codec] for codec, shown in version_names(run.info).items()}
    for spec in run.table["codec"].unique():
        codecs.setdefault(renamed_spec(spec, run.info.get("codec_names", {})), [spec])
    arrays = {shown: [name] for name, shown in run.info.get("array_names", {}).items()}
    return {"dataset": datasets, "array": arrays, "codec": codecs}


def _of_length(run: Run, length: int) -> Run:
    known = sorted(run.queries["pattern_length"].unique())
    if length not in known:
        remedy = f"choose from {', '.join(map(str, known))}" if known else "run with --patterns"
        raise InputError(f"no query of this run has patterns of {length} letters; {remedy}")
    queries = run.queries[run.queries["pattern_length"] == length].reset_index(drop=True)
    suite = run.info["suite"] | {"claims": False} if len(known) > 1 else run.info["suite"]
    return Run(run.table, run.info | {"suite": suite}, queries)


def _matches(kind: str, pattern: str, known: Collection[str]) -> list[str]:
    if pattern in known:
        return [pattern]
    if names := [name for name in known if fnmatchcase(name, pattern)]:
        return names
    remedy = suggest_name(pattern, known) if known else "the run has no cells yet"
    raise InputError(f"no {kind} of this run matches {pattern!r}; {remedy}")
