"""Loads a suite's datasets and lays out its sweeps, so bad input is refused before any work."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from tagbench.arrays import Conventions, build, choice, measures
from tagbench.arrays.tags import BUILT_IN
from tagbench.datasets import Collection, InputError
from tagbench.grid.measuring.build import OWN_ARRAY
from tagbench.grid.measuring.fingerprint import digest
from tagbench.grid.scheduling import estimates
from tagbench.grid.scheduling.inputs import collections_of, sweep_of, workload_of
from tagbench.grid.suites.suite import Suite, SuiteEntry, is_built_in
from tagbench.kernels.integers import Ints
from tagbench.messages.suggestions import suggest_name
from tagbench.queries.patterns import Workload
from tagbench.store import array_files

_log = logging.getLogger("tagbench")
_USUAL_AXIS = {"haplotypes": "d", "docs": "d", "copies": "d", "genomes": "d", "species": "d"}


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
        for entry in suite.entries:
            try:
                self._add_entry(entry, missing)
            except InputError as error:
                raise InputError(f"{entry.place}: {error}" if entry.place else str(error)) from None
        for array, why in missing.items():
            if not any(array in dataset.codecs for dataset in self.datasets.values()):
                raise why

    def _add_entry(self, entry: SuiteEntry, missing: dict[str, InputError]) -> None:
        source = entry.settings["source"]
        if not is_built_in(source):
            values = array_files.read(Path(entry.sources()[0]), entry.settings.get("dtype"))
            if values is not None:
                self._add_own_array(entry, values)
                return
        (varied, steps), workload = sweep_of(entry), workload_of(entry)
        seeds = list(dict.fromkeys(entry.settings.get("seeds", [entry.settings.get("seed", 0)])))
        points, name = [], ""
        for seed in seeds:
            collections = collections_of(entry, varied, steps, seed, self.memory_bytes)
            for value, collection, is_whole in collections:
                name = name or self._free_name(entry, collection.name, varied)
                marks = [f"{varied}={value}"] if varied else []
                if len(seeds) > 1:
                    marks.append(f"seed={seed}")
                point = f"{name}[{','.join(marks)}]" if marks else name
                self._add_collection(
                    entry, point, collection, replace(workload, seed=seed), missing
                )
                if is_whole and point in self.datasets:
                    self.datasets[point].info["whole"] = True
                points.append({"dataset": point, "value": value, "seed": seed})
        if varied:
            parameters = collection.provenance.get("parameters", {})
            fixed = {key: parameters[key] for key in parameters if key not in (varied, "seed")}
            axis = entry.settings.get("axis", _USUAL_AXIS.get(varied, "r"))
            sweep = {"name": name, "axis": axis, "varied": varied, "source": source}
            self.sweeps.append(sweep | {"fixed": fixed, "points": points})

    def _free_name(self, entry: SuiteEntry, usual: str, varied: str | None = None) -> str:
        """A name that no other dataset has. Two files of one name are told apart by their paths."""
        taken = {*self.datasets, *(sweep["name"] for sweep in self.sweeps)}
        source = entry.settings["source"]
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
        for note in collection.notes:
            if note not in self._notes:
                self._notes.add(note)
                _log.warning("note: %s", note)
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
        known = [*BUILT_IN, *build.supported(collection, self.user_tags())]
        self._add(entry, name, collection, info, arrays, known, workload)

    def _add_own_array(self, entry: SuiteEntry, values: Ints) -> None:
        source = entry.settings["source"]
        for key in "docs", "sweep", "tree", "labels", "together":
            if key in entry.settings:
                raise InputError(f"{source}: a file of integers has no documents; drop {key}")
        if entry.settings.get("arrays", [OWN_ARRAY]) != [OWN_ARRAY]:
            raise InputError(
                f"{source}: a file of integers is one array, named {OWN_ARRAY!r}; drop --array"
            )
        path = Path(entry.path("source") or source)
        info: dict[str, Any] = {
            "n": len(values),
            "d": None,
            "alphabet": None,
            "digest": measures.checksum(values),
            "options": {},
            "provenance": {"files": {path.name: array_files.sha256(path)}},
            "notes": [],
        }
        if workload_of(entry).lengths:
            _log.warning("note: %s: a file of integers has no text, so no query is timed", source)
        name = self._free_name(entry, path.stem)
        self._add(entry, name, values, info, [OWN_ARRAY], BUILT_IN, Workload())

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
