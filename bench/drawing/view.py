"""A run's rows, arranged for looking things up: by dataset, array and codec, and by sweep."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from statistics import median
from typing import Any

from tagbench.arrays.conventions import Conventions
from tagbench.datasets import Options
from tagbench.drawing.text import brief
from tagbench.drawing.units import Unit
from tagbench.store.results import Row, Run

CLASSES = {"general": "General", "index": "Index-aware"}
_USUAL = asdict(Conventions()) | {"order": Options.order, "strands": Options.strands}


@dataclass(frozen=True)
class Sweep:
    """`points` has the datasets of each value of the varied parameter: one for each seed."""

    name: str
    axis: str
    varied: str
    source: str
    fixed: Mapping[str, Any]
    points: list[list[str]]
    tracks: list[list[str]]  # the same datasets, for each seed in the order of the points

    @property
    def datasets(self) -> list[str]:
        return [name for point in self.points for name in point]

    @property
    def seeds(self) -> int:
        return len(self.tracks)

    def describe(self) -> str:
        fixed = ", ".join(f"{key} = {value}" for key, value in self.fixed.items())
        if self.varied == "docs":
            varied = f"Nested subsets of the documents of {self.source}."
        else:
            varied = f"Varied: {self.varied} of {self.source.partition(':')[0]}."
        return f"{varied} Held fixed: {fixed or 'all else'}."


class View:
    """Rows are dicts, with None for what is absent and `best` for the smallest of a class."""

    def __init__(self, run: Run, unit: Unit) -> None:
        self.info = run.info
        self.unit = unit
        table = run.table.astype(object).where(run.table.notna(), None)
        self.rows: list[Row] = [
            dict(zip(table.columns, values, strict=True)) for values in table.to_numpy()
        ]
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
        # What stands for the run where it cannot all be shown; `featured` has no generator's sweep.
        self.headline = [name for name in self.cells if name not in swept or name in ends]
        whole = {sweep.points[-1][0] for sweep in self.sweeps if sweep.varied == "docs"}
        self.featured = [name for name in self.cells if name not in swept or name in whole]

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
        fixed = sweep["fixed"] or {}
        return Sweep(sweep["name"], axis, sweep["varied"], sweep["source"], fixed, ordered, tracks)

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

    def codecs_of(self, rows: Iterable[Row]) -> list[str]:
        """In the order of the run, with the index-aware class last."""
        present = {row["codec"] for row in rows}
        return sorted(
            (codec for codec in self.kinds if codec in present),
            key=lambda codec: self.kinds[codec] == "index",
        )

    def contests(self, array: str) -> list[str]:
        """The datasets that tried the most codecs on an array: a win among few says little."""
        tried = {name: len(self.cells[name].get(array, ())) for name in self.featured}
        if not any(tried.values()):
            tried = {name: len(self.cells[name].get(array, ())) for name in self.headline}
        return [name for name, count in tried.items() if count == max(1, *tried.values())]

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

    def tally(self) -> str:
        skipped = sum(row["status"] == "skipped" for row in self.rows)
        counts = {"skipped": skipped, "failed": len(self.failures), "not run": self.missing}
        verified = len(self.rows) - skipped - len(self.failures)
        others = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
        return f"{verified:,} cell{'s' * (verified != 1)} verified{others}"

    def notes(self, dataset: str) -> tuple[str, ...]:
        """What a reader must know before comparing this dataset's figures with others'."""
        about = self.about(dataset)
        notes = list(about.get("notes") or ())
        inferred = (about.get("provenance") or {}).get("tree") == "inferred"
        if inferred and not any("infer" in note for note in notes):
            notes.append("the tree was inferred from the alignment")
        chosen = {**(about.get("options") or {}), **(about.get("conventions") or {})}
        notes += [
            f"{key.replace('_', ' ')}: {chosen[key]}"
            for key, usual in _USUAL.items()
            if chosen.get(key, usual) != usual
        ]
        return tuple(notes)


def arrays_of(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(row["array"] for row in rows))


def smallest(rows: Iterable[Row]) -> list[Row]:
    """All the verified cells that tie for fewest bytes."""
    verified = [row for row in rows if row["status"] == "ok"]
    least = min((row["bytes"] for row in verified), default=None)
    return [row for row in verified if row["bytes"] == least]


def accessible(rows: Iterable[Row]) -> list[Row]:
    return [
        row for row in rows if row["status"] == "ok" and row["access_ns"] and row["access_bytes"]
    ]


def pareto_front(rows: Iterable[Row]) -> list[Row]:
    """The cells, smallest first, that no other beats in memory or time while matching the other."""
    front: list[Row] = []
    for row in sorted(accessible(rows), key=_cost):
        if not front or row["access_ns"] < front[-1]["access_ns"] or _cost(row) == _cost(front[-1]):
            front.append(row)
    return front


def _cost(row: Row) -> tuple[int, float]:
    return row["access_bytes"], row["access_ns"]
