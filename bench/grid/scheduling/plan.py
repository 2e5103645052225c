"""Loads a suite's datasets and lays out its sweeps, so bad input is refused before any work."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from tagbench.arrays import Conventions, build, choice, measures
from tagbench.arrays.own.reading import OwnArray, read_array
from tagbench.datasets import Collection, InputError
from tagbench.datasets.array_table import ARRAYS
from tagbench.grid.measuring.build import OWN_ARRAY
from tagbench.grid.measuring.fingerprint import digest
from tagbench.grid.scheduling import estimates
from tagbench.grid.scheduling.inputs import (
    collections_of,
    sweep_of,
    with_list_as_sweep,
    workload_of,
)
from tagbench.grid.scheduling.series import Point, Series
from tagbench.grid.suites.suite import Suite, SuiteEntry, is_built_in
from tagbench.kernels.integers import Ints
from tagbench.messages.suggestions import suggest_name
from tagbench.queries.patterns import Workload

_log = logging.getLogger("tagbench")
_USUAL_AXIS = dict.fromkeys(
    ("docs", "copies", "documents", "genomes", "species", "haplotypes"), "d"
)


@dataclass
class PlannedDataset:
    """A loaded dataset, and what to measure on it."""

    name: str
    content: Collection | Ints | None  # None once it is on disk for the workers
    conventions: Conventions
    repetitiveness: bool
    info: dict[str, Any]  # for run.json
    workload: Workload
    build_bytes: int
    names_digest: str  # of the documents' names

    @property
    def n(self) -> int:
        """The length of its arrays."""
        return int(self.info["n"])

    @property
    def codecs(self) -> dict[str, list[str]]:
        """Codec specs by array."""
        codecs: dict[str, list[str]] = self.info["codecs"]
        return codecs

    def cells(self) -> list[tuple[str, str]]:
        """The array and the spec of each cell."""
        return [(array, spec) for array, specs in self.codecs.items() for spec in specs]


@dataclass
class Plan:
    """The datasets of a run, by name, and its sweeps as run.json lists them."""

    user_tags: Callable[[], Iterable[str]]  # waits for a worker, so it is called as late as can be
    memory_bytes: float  # the most that building one dataset may take
    datasets: dict[str, PlannedDataset] = field(default_factory=dict)
    sweeps: list[dict[str, Any]] = field(default_factory=list)
    _notes: set[str] = field(default_factory=set)

    def add_suite(self, suite: Suite) -> None:
        """Load every dataset of the suite. Raises InputError for the first that is not sound."""
        missing: dict[str, InputError] = {}  # for each array, why some dataset lacks it
        series: dict[str, Series] = {}
        for entry in suite.entries:
            try:
                points = self._add_entry(with_list_as_sweep(entry), missing)
                if name := entry.settings.get("series"):
                    series.setdefault(name, Series(name)).add(points, entry.settings.get("axis"))
            except InputError as error:
                raise InputError(f"{entry.place}: {error}" if entry.place else str(error)) from None
        for name, own in series.items():
            if name in self._names():
                raise InputError(f"series {name!r}: a dataset has this name too; rename one")
            if sweep := own.sweep({key: dataset.info for key, dataset in self.datasets.items()}):
                self.sweeps.append(sweep)
        for array, why in missing.items():
            if not any(array in dataset.codecs for dataset in self.datasets.values()):
                raise why

    def _add_entry(self, entry: SuiteEntry, missing: dict[str, InputError]) -> list[Point]:
        """Add an entry's datasets and any sweep of its own, and give its points."""
        source, notes = entry.settings["source"], []
        if not is_built_in(source):
            path, dtype = Path(entry.sources()[0]), entry.settings.get("dtype")
            options = entry.options(seed := entry.settings.get("seed", 0))
            if array := read_array(path, dtype, options):
                return [{"dataset": self._add_own_array(entry, array), "value": None, "seed": seed}]
            if dtype and not path.is_dir():
                notes.append(
                    f"{path.name}: is plainly no raw array, so --dtype is ignored for it; if it is "
                    "one, give it an ending such as .u8 or .u32"
                )
        (varied, steps), workload = sweep_of(entry), workload_of(entry)
        seeds = list(dict.fromkeys(entry.settings.get("seeds", [entry.settings.get("seed", 0)])))
        points: list[Point] = []
        name = ""
        for seed in seeds:
            collections = collections_of(entry, varied, steps, seed, self.memory_bytes)
            for value, collection, is_whole in collections:
                name = name or self._free_name(entry, collection.name, varied)
                marks = [f"{varied}={value}"] if varied else []
                if len(seeds) > 1:
                    marks.append(f"seed={seed}")
                point = f"{name}[{','.join(marks)}]" if marks else name
                noted = replace(collection, notes=(*collection.notes, *notes))
                self._add_collection(entry, point, noted, replace(workload, seed=seed), missing)
                if is_whole and point in self.datasets:
                    self.datasets[point].info["whole"] = True
                points.append({"dataset": point, "value": value, "seed": seed})
        if varied and "series" not in entry.settings:
            parameters = collection.provenance.get("parameters", {})
            fixed = {key: parameters[key] for key in parameters if key not in (varied, "seed")}
            axis = entry.settings.get("axis", _USUAL_AXIS.get(varied, "r"))
            sweep = {"name": name, "axis": axis, "varied": varied, "source": source}
            self.sweeps.append(sweep | {"fixed": fixed, "points": points})
        return points

    def _names(self) -> set[str]:
        return {*self.datasets, *(sweep["name"] for sweep in self.sweeps)}

    def _print_new(self, notes: Iterable[str]) -> None:
        for note in notes:
            if note not in self._notes:
                self._notes.add(note)
                _log.warning("note: %s", note)

    def _free_name(self, entry: SuiteEntry, usual: str, varied: str | None = None) -> str:
        """A name that no other dataset has. Two files of one name are told apart by their paths."""
        taken, source = self._names(), entry.settings["source"]
        choices = [usual, source] if varied in (None, "docs") else [source, f"{source}-{varied}"]
        for name in [entry.settings["name"]] if "name" in entry.settings else choices:
            if name not in taken:
                return str(name)
        raise InputError(f"{name}: two datasets have this name; drop one, or name them in a suite")

    def _add_collection(
        self,
        entry: SuiteEntry,
        name: str,
        collection: Collection,
        workload: Workload,
        missing: dict[str, InputError],
    ) -> None:
        arrays = []
        for array in entry.settings.get("arrays") or build.supported(collection, self.user_tags()):
            try:
                build.require(collection, array, self.user_tags())
                arrays.append(array)
            except InputError as error:
                if not (entry.place and "arrays" in entry.overruled):
                    raise
                missing.setdefault(array, error)  # --array picks among a suite's datasets
        self._print_new(collection.notes)
        options = asdict(entry.options(workload.seed))
        info: dict[str, Any] = {
            "n": collection.n,
            "d": collection.d,
            "alphabet": len(collection.alphabet()),
            "digest": collection.digest(),
            "options": options
            | {key: entry.settings.get(key) for key in ("tree", "labels", "reference")},
            "provenance": collection.provenance,
            "notes": list(collection.notes),
        }
        known = [*ARRAYS, *build.supported(collection, self.user_tags())]
        self._add(entry, name, collection, info, arrays, known, workload)

    def _add_own_array(self, entry: SuiteEntry, array: OwnArray) -> str:
        source, values = entry.settings["source"], array.values
        for key in "docs", "sweep", "tree", "labels", "together":
            if key in entry.settings:
                raise InputError(f"{source}: a file of integers has no documents; drop {key}")
        if entry.settings.get("arrays", [OWN_ARRAY]) != [OWN_ARRAY]:
            raise InputError(
                f"{source}: a file of integers is one array, named {OWN_ARRAY!r}; drop --array"
            )
        self._print_new(array.notes)
        info: dict[str, Any] = {
            "n": len(values),
            "d": None,
            "alphabet": None,
            "digest": measures.checksum(values),
            "options": {},
            "provenance": {"files": {array.file: array.sha256}},
            "notes": array.notes,
        }
        if workload_of(entry).lengths:
            _log.warning("note: %s: a file of integers has no text, so no query is timed", source)
        name = self._free_name(entry, array.name)
        self._add(entry, name, values, info, [OWN_ARRAY], ARRAYS, Workload())
        return name

    def _add(
        self,
        entry: SuiteEntry,
        name: str,
        content: Collection | Ints,
        info: dict[str, Any],
        arrays: list[str],
        known: Iterable[str],
        workload: Workload,
    ) -> None:
        repetitiveness = entry.settings.get("repetitiveness", False)
        specs = entry.codecs()
        for array in specs.keys() - {"default", OWN_ARRAY, *known}:
            raise InputError(f"codecs: no array is named {array!r}; {suggest_name(array, known)}")
        conventions = entry.conventions()
        cells = {array: specs.get(array, specs["default"]) for array in arrays}
        info |= {
            "source": " + ".join([entry.settings["source"], *entry.settings.get("together", [])]),
            "conventions": asdict(conventions),
        }
        info |= {"arrays": list(cells), "codecs": cells}
        if not cells:
            return
        if isinstance(content, Collection):
            asked = entry.settings.get("build", "auto")
            chosen = choice.choose(content, asked, self.memory_bytes, repetitiveness)
        else:
            chosen = choice.Choice(
                "sort", estimates.for_own_array(name, info["n"], repetitiveness, self.memory_bytes)
            )
        info |= {"build": chosen.build, "patterns": list(workload.lengths)}
        info["reads"] = workload.reads_digest()
        if info["reads"]:
            info["reads_from"] = [Path(source).name for source in entry.reads()]
        names = digest(content.names) if isinstance(content, Collection) else ""
        self.datasets[name] = PlannedDataset(
            name, content, conventions, repetitiveness, info, workload, chosen.memory_bytes, names
        )
