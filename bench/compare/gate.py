"""Matches the cells of two runs and judges them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from tagbench.compare import sizes, times, tolerance
from tagbench.compare.sizes import FAILING, VERDICTS, Change, Side
from tagbench.compare.times import Timing
from tagbench.datasets import InputError
from tagbench.store import Run, load
from tagbench.store.results import Row

Key = tuple[str, str, str]


@dataclass(frozen=True)
class Comparison:
    changes: list[Change]  # one for each cell, the worst first
    timings: list[Timing]  # one for each codec and operation, the worst first
    gates_time: bool
    notes: list[str]
    new_rows: list[Row]

    @property
    def passed(self) -> bool:
        return not (any(map(self.fails, self.changes)) or any(map(self.fails, self.timings)))

    @property
    def table(self) -> pd.DataFrame:
        """dataset, array, codec, verdict, old, new and cause, the worst first."""
        return pd.DataFrame(map(asdict, self.changes)).astype({"old": "Int64", "new": "Int64"})

    def fails(self, finding: Change | Timing) -> bool:
        return finding.verdict in FAILING or (self.gates_time and finding.verdict == "slower")

    def headline(self) -> str:
        counts = Counter(change.verdict for change in self.changes)
        cells = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
        slower = len({timing.codec for timing in self.timings if timing.verdict == "slower"})
        time = f" Slower codecs: {slower}." if self.gates_time else ""
        return f"{'PASS' if self.passed else 'FAIL'}. Cells: {cells}.{time}"


def compare(
    old: str | Path,
    new: str | Path,
    tolerances: Iterable[str] = (),
    time: bool = False,
    time_tolerance: float = 50,
) -> Comparison:
    """Compares two results folders. With `time`, a codec slower by `time_tolerance` per cent
    fails too."""
    runs = load(old), load(new)
    before, after = map(_rows, runs)
    if not before.keys() & after.keys():
        raise InputError(f"{old} and {new} have no cell in common; run the same suite for both")
    keys = {"/".join(key): key for key in before | after}
    allowed = tolerance.by_cell(tolerances, keys)
    changes = []
    for cell, key in keys.items():
        sides = Side(before.get(key), runs[0].info), Side(after.get(key), runs[1].info)
        changes.append(sizes.judge(key, *sides, allowed[cell]))
    changes.sort(key=lambda change: (VERDICTS.index(change.verdict), -abs(change.growth)))
    comparable = [keys[c.cell] for c in changes if c.old is not None and c.new is not None]
    for folder, rows in ((old, before), (new, after)) if time else ():
        if not all(times.has_repeats(rows[key]) for key in comparable):
            raise InputError(
                f"{folder}: --time needs repeated timings; run with --repeats {times.LEAST_REPEATS}"
            )
    timings = times.judge([(before[key], after[key]) for key in comparable], time_tolerance / 100)
    return Comparison(changes, timings, time, _notes(*runs), list(after.values()))


def _rows(run: Run) -> dict[Key, Row]:
    records = run.table.astype(object).where(run.table.notna(), None).to_dict("records")
    return {(r["dataset"], r["array"], r["codec"]): {str(k): r[k] for k in r} for r in records}


def _notes(old: Run, new: Run) -> list[str]:
    notes = sizes.version_changes(old.info.get("libraries", {}), new.info.get("libraries", {}))
    for name, before in old.info["datasets"].items():
        after = new.info["datasets"].get(name, before)
        if _files(before) != _files(after) and before["digest"] == after["digest"]:
            notes.append(f"{name}: its files' checksums differ, but not what was read from them")
    for age, run in ("old", old), ("new", new):
        if len(run.table) < run.info.get("cells", 0):
            notes.append(f"the {age} run is partial: {len(run.table)} of {run.info['cells']} cells")
    return notes


def _files(dataset: dict[str, Any]) -> list[str]:
    return sorted(dataset["provenance"].get("files", {}).values())
