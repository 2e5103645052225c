"""A run's rows, arranged for looking things up: by dataset, array and codec, and by sweep."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import PurePath
from statistics import median
from typing import Any

from tagbench.arrays.conventions import Conventions
from tagbench.datasets import Options
from tagbench.drawing.sweep import Sweep
from tagbench.drawing.text import brief, counted, slugs
from tagbench.drawing.units import BYTES, Unit
from tagbench.store.results import Row, RunRecords

CLASSES = {"general": "General", "index": "Index-aware"}
_USUAL = asdict(Conventions()) | asdict(Options())
del _USUAL["max_size"]  # a limit, which changes no figure
_FILES = ("tree", "labels", "reference")


class RunView:
    """A run, indexed for drawing.

    Rows are dicts, with None for what is absent and `best` for the smallest of a class. A verified
    row's `queries` are its rows of queries.csv, by query and pattern length.

    Attributes
    ----------
    cells
        Rows by dataset, array and codec.
    kinds
        For each codec, "general" or "index".
    main_datasets
        Every dataset outside a sweep, and the last point of each sweep.
    standalone
        The same, without the sweeps of a generator's parameter.
    """

    def __init__(self, run: RunRecords, unit: Unit, axis: str | None = None) -> None:
        self.info = run.info
        self.unit = unit
        self.axis = axis  # what sweeps are drawn against, if not each against its own
        self.all_codecs = bool(run.info.get("all_codecs"))  # figures show codecs, not families
        self.rows = run.rows
        self.cells: dict[str, dict[str, dict[str, Row]]] = {}
        self.kinds = {row["codec"]: "general" for row in self.rows}
        for row in self.rows:
            arrays = self.cells.setdefault(row["dataset"], {})
            arrays.setdefault(row["array"], {})[row["codec"]] = row
            if "index" in (row["kind"], run.info["codecs"].get(row["codec"], {}).get("kind")):
                self.kinds[row["codec"]] = "index"
        for row in self.rows:
            row["kind"] = self.kinds[row["codec"]]
            row["best"] = False
            row["queries"] = {}
        for asked in run.queries:
            row = (
                self.cells.get(asked["dataset"], {}).get(asked["array"], {}).get(asked["codec"], {})
            )
            if row.get("status") == "ok":
                row["queries"][asked["query"], asked["pattern_length"]] = asked
        for arrays in self.cells.values():
            for cells in arrays.values():
                for kind in CLASSES:
                    for row in smallest(row for row in cells.values() if row["kind"] == kind):
                        row["best"] = True
        self.failures = [row for row in self.rows if row["status"] not in ("ok", "skipped")]
        self.missing = max(0, run.info.get("cells", 0) - len(self.rows))

        self.sweeps = [s for s in map(self._sweep, run.info["sweeps"]) if len(s.points) > 1]
        swept = {name for sweep in self.sweeps for name in sweep.datasets}
        ends = {sweep.points[-1][0] for sweep in self.sweeps}
        self.main_datasets = [name for name in self.cells if name not in swept or name in ends]
        whole = {sweep.points[-1][0] for sweep in self.sweeps if sweep.varied == "docs"}
        self.standalone = [name for name in self.cells if name not in swept or name in whole]
        self._slugs = slugs([*self.main_datasets, *(sweep.name for sweep in self.sweeps)])

    def _sweep(self, sweep: Mapping[str, Any]) -> Sweep:
        points: dict[Any, list[str]] = {}
        seeds: dict[Any, set[str]] = {}
        for point in sweep["points"]:
            if point["dataset"] in self.cells:
                points.setdefault(point["value"], []).append(point["dataset"])
                seeds.setdefault(point["seed"], set()).add(point["dataset"])
        axis = sweep["axis"]
        ordered = sorted(
            points.values(), key=lambda point: median(self.fact(name, axis) or 0 for name in point)
        )
        tracks = [[name for p in ordered for name in p if name in own] for own in seeds.values()]
        if self.axis and len({self.fact(point[0], self.axis) for point in ordered}) > 1:
            axis = self.axis
        values = [value for value in points if isinstance(value, int | float)]
        return Sweep(
            sweep["name"],
            axis,
            sweep["varied"],
            sweep["source"],
            sweep["fixed"] or {},
            (min(values), max(values)) if values else None,
            ordered,
            tracks,
        )

    def file_name(self, kind: str, name: str) -> str:
        """The file name of a table or figure of a sweep, or of a main dataset."""
        return f"{kind}-{self._slugs[name]}"

    def label(self, codec: str) -> str:
        return f"{codec} (index-aware)" if self.kinds[codec] == "index" else codec

    def unit_for(self, rows: Iterable[Row]) -> Unit:
        """Bytes, if the unit is undefined for some of the rows."""
        return self.unit if all(self.unit.scale(row) for row in rows) else BYTES

    def sweep_remark(self) -> str:
        return " A sweep is shown at its last point." if self.sweeps else ""

    def merge_warning(self) -> str:
        """For the caption of any times."""
        warning = " Merged: rounds show the spread within a run, and not between runs."
        return warning if len(self.info.get("merged") or ()) > 1 else ""

    def about(self, dataset: str) -> Mapping[str, Any]:
        return self.info["datasets"].get(dataset) or {}

    def fact(self, dataset: str, column: str, array: str | None = None) -> Any:
        """A column that all rows of the dataset, or of one of its arrays, have in common."""
        rows = self.rows_of([dataset], array)
        return next((row[column] for row in rows if row[column] is not None), None)

    def rows_of(self, datasets: Iterable[str], array: str | None = None) -> Iterable[Row]:
        for dataset in datasets:
            for name, cells in self.cells[dataset].items():
                if array in (None, name):
                    yield from cells.values()

    def verified(self, datasets: Iterable[str], array: str | None = None) -> list[Row]:
        """The cells that have a size which a log axis can show."""
        rows = self.rows_of(datasets, array)
        return [row for row in rows if row["status"] == "ok" and row["bytes"]]

    def arrays(self, datasets: Iterable[str]) -> list[str]:
        """Those with a verified cell, in the order of the run."""
        return arrays_of(self.verified(datasets))

    def codecs_of(self, rows: Iterable[Row]) -> list[str]:
        """In the order of the run, with the index-aware class last."""
        present = {row["codec"] for row in rows}
        return sorted(
            (codec for codec in self.kinds if codec in present),
            key=lambda codec: self.kinds[codec] == "index",
        )

    def parameters(self, dataset: str, generator: str) -> Mapping[str, Any]:
        """Empty unless that generator made the dataset."""
        provenance = self.about(dataset).get("provenance") or {}
        return provenance["parameters"] if provenance.get("generator") == generator else {}

    def is_real(self, dataset: str) -> bool:
        return not (self.about(dataset).get("provenance") or {}).get("generator")

    def dimensions(self, dataset: str) -> str:
        facts = ((column, self.fact(dataset, column)) for column in "ndr")
        return ", ".join(
            f"{column} = {brief(value) if value >= 10_000 else value}"
            for column, value in facts
            if value is not None
        )

    def document_lengths(self, datasets: Iterable[str]) -> str:
        """A sentence for a caption, so that nobody takes a megabase for a whole genome."""
        lengths = {
            name: brief(self.fact(name, "n") / d, 2)
            for name in datasets
            if (d := self.fact(name, "d"))
        }
        each = ", ".join(f"{length} in {name}" for name, length in lengths.items())
        return f" Symbols in an average document: {each}." if lengths else ""

    def cell_counts(self) -> str:
        skipped = sum(row["status"] == "skipped" for row in self.rows)
        counts = {"skipped": skipped, "failed": len(self.failures), "not run": self.missing}
        verified = len(self.rows) - skipped - len(self.failures)
        others = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
        return f"{counted(verified, 'cell')} verified{others}"

    def notes(self, dataset: str) -> tuple[str, ...]:
        """What a reader must know before comparing this dataset's figures with others'."""
        about = self.about(dataset)
        notes = list(about.get("notes") or ())
        inferred = (about.get("provenance") or {}).get("tree") == "inferred"
        if inferred and not any("infer" in note for note in notes):
            notes.append("the tree was inferred from the alignment")
        return (*notes, *self.non_defaults(dataset))

    def non_defaults(self, dataset: str) -> list[str]:
        """Each convention and option that is not the default."""
        about = self.about(dataset)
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

    def remarks(self, datasets: Iterable[str]) -> str:
        """The notes, to end a caption with."""
        notes = dict.fromkeys(note.rstrip(".") for name in datasets for note in self.notes(name))
        return f" Notes: {'; '.join(notes)}." if notes else ""


def _in_words(key: str, value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(_in_words(key, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return PurePath(value).name if key in _FILES else str(value)


def arrays_of(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(row["array"] for row in rows))


def stage_names(codec: str) -> tuple[str, ...]:
    """The names in a spec, without parameters, or the words that tell versions apart."""
    return tuple(re.split(r"[: ]", stage.strip())[0] for stage in codec.split(" (")[0].split("+"))


def smallest(rows: Iterable[Row]) -> list[Row]:
    """All the verified cells that tie for fewest bytes."""
    verified = [row for row in rows if row["status"] == "ok"]
    least = min((row["bytes"] for row in verified), default=None)
    return [row for row in verified if row["bytes"] == least]
