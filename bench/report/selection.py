"""A part of a run, chosen by name or pattern."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from operator import itemgetter
from typing import TYPE_CHECKING

from tagbench.datasets import InputError
from tagbench.messages.suggestions import suggest_name
from tagbench.report import naming
from tagbench.store.results import CELL, Row, Run, RunRecords
from tagbench.store.rows import QUERY

if TYPE_CHECKING:
    import pandas as pd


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
    chosen = select_records(RunRecords.of(run), datasets, arrays, codecs, length)
    return Run(
        _only(run.table, chosen.rows, CELL), chosen.info, _only(run.queries, chosen.queries, QUERY)
    )


def _only(table: "pd.DataFrame", rows: Sequence[Row], key: tuple[str, ...]) -> "pd.DataFrame":
    """These rows of a table, with any columns that the user added to it."""
    wanted = set(map(itemgetter(*key), rows))
    kept = [own in wanted for own in table[list(key)].itertuples(index=False, name=None)]
    return table.loc[kept].reset_index(drop=True)


def select_records(
    run: RunRecords,
    datasets: Sequence[str],
    arrays: Sequence[str],
    codecs: Sequence[str],
    length: int | None,
) -> RunRecords:
    """`select`, for plain rows."""
    if codecs:
        run = replace(run, info=run.info | {"all_codecs": True})
    if length is not None:
        run = _of_length(run, length)
    rows, members = run.rows, _members(run)
    for column, patterns in (("dataset", datasets), ("array", arrays), ("codec", codecs)):
        groups = members.get(column, {})
        known = [*dict.fromkeys(row[column] for row in run.rows), *groups]
        patterns = [patterns] if isinstance(patterns, str) else patterns
        names = [name for pattern in patterns for name in _matches(column, pattern, known)]
        if names:
            wanted = {member for name in names for member in groups.get(name, [name])}
            rows = [row for row in rows if row[column] in wanted]
    if len(rows) == len(run.rows):
        return run
    if not rows:
        raise InputError("no cell has that dataset, array and codec together; choose fewer")

    kept, specs = {row["dataset"] for row in rows}, {row["codec"] for row in rows}
    trimmed = [
        {**sweep, "points": [point for point in sweep["points"] if point["dataset"] in kept]}
        for sweep in run.info["sweeps"]
    ]
    info = {
        **run.info,
        "cells": run.info.get("cells", 0) - (len(run.rows) - len(rows)),
        # A verdict on a chosen part of the evidence would mislead.
        "suite": {**run.info["suite"], "claims": False},
        "datasets": {
            name: about for name, about in naming.marking_whole(run.info).items() if name in kept
        },
        "codecs": {spec: about for spec, about in run.info["codecs"].items() if spec in specs},
        "sweeps": [sweep for sweep in trimmed if sweep["points"]],
    }
    cell_of = itemgetter(*CELL)
    cells = set(map(cell_of, rows))
    return RunRecords(rows, [query for query in run.queries if cell_of(query) in cells], info)


def _members(run: RunRecords) -> dict[str, dict[str, list[str]]]:
    """What else a name may stand for: a sweep's points, a codec's versions, a displayed name."""
    sweeps = {s["name"]: [point["dataset"] for point in s["points"]] for s in run.info["sweeps"]}
    datasets = {name: [name, *points] for name, points in sweeps.items()}
    for name, shown in naming.datasets(run.info).items():
        datasets[shown] = [*datasets.get(shown, ()), *sweeps.get(name, [name])]
    codecs = {spec: list(family) for spec, family in naming.versions(run.info).items()}
    codecs |= {shown: [codec] for codec, shown in naming.codecs(run.info).items()}
    return {"dataset": datasets, "codec": codecs}


def _of_length(run: RunRecords, length: int) -> RunRecords:
    known = sorted({query["pattern_length"] for query in run.queries})
    if length not in known:
        remedy = f"choose from {', '.join(map(str, known))}" if known else "run with --patterns"
        raise InputError(f"no query of this run has patterns of {length} letters; {remedy}")
    queries = [query for query in run.queries if query["pattern_length"] == length]
    suite = run.info["suite"] | {"claims": False} if len(known) > 1 else run.info["suite"]
    return RunRecords(run.rows, queries, run.info | {"suite": suite})


def _matches(kind: str, pattern: str, known: Collection[str]) -> list[str]:
    if pattern in known:
        return [pattern]
    if names := [name for name in known if fnmatchcase(name, pattern)]:
        return names
    remedy = suggest_name(pattern, known) if known else "the run has no cells yet"
    raise InputError(f"no {kind} of this run matches {pattern!r}; {remedy}")
