"""Loads a suite's datasets and lays out its sweeps, so bad input is refused before any work."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from tagbench import datasets
from tagbench.arrays import Conventions, build, measures
from tagbench.arrays.tags import BUILT_IN
from tagbench.datasets import Collection, InputError
from tagbench.datasets.errors import nearest
from tagbench.grid.measuring.build import OWN_ARRAY
from tagbench.grid.processes import memory
from tagbench.grid.suites.suite import Entry, Suite
from tagbench.kernels.integers import Ints
from tagbench.store import array_files

_log = logging.getLogger("tagbench")
_GROWS = {"docs": "d", "copies": "d", "genomes": "d", "species": "d"}


@dataclass
class Dataset:
    name: str
    content: Collection | Ints | None  # None once a worker has it
    conventions: Conventions
    repetitiveness: bool
    info: dict[str, Any]  # for run.json

    @property
    def cells(self) -> dict[str, list[str]]:
        """Codec specs by array."""
        cells: dict[str, list[str]] = self.info["codecs"]
        return cells


@dataclass
class Plan:
    tags: Iterable[str]  # the names of users' tags
    memory_bytes: float  # the most that building one dataset may take
    datasets: dict[str, Dataset] = field(default_factory=dict)
    sweeps: list[dict[str, Any]] = field(default_factory=list)
    _notes: set[str] = field(default_factory=set)

    def add_suite(self, suite: Suite) -> None:
        missing: dict[str, InputError] = {}
        for entry in suite.entries:
            try:
                self._add_entry(entry, missing)
            except InputError as error:
                raise InputError(f"{entry.place}: {error}" if entry.place else str(error)) from None
        for array, why in missing.items():
            if not any(array in dataset.cells for dataset in self.datasets.values()):
                raise why

    def _add_entry(self, entry: Entry, missing: dict[str, InputError]) -> None:
        source = entry.settings["source"]
        values = array_files.read(Path(entry.path("source") or source), entry.settings.get("dtype"))
        if values is not None:
            self._add_own_array(entry, values)
            return
        varied, steps = _sweep_of(entry)
        seeds = list(dict.fromkeys(entry.settings.get("seeds", [entry.settings.get("seed", 0)])))
        points, name = [], ""
        for seed in seeds:
            for value, collection in _collections(entry, varied, steps, seed):
                name = name or self._free_name(entry, collection.name, varied)
                marks = [f"{varied}={value}"] * bool(varied) + [f"seed={seed}"] * (len(seeds) > 1)
                point = f"{name}[{','.join(marks)}]" if marks else name
                self._add_collection(entry, point, collection, seed, missing)
                points.append({"dataset": point, "value": value, "seed": seed})
        if varied:
            parameters = collection.provenance.get("parameters", {})
            fixed = {key: parameters[key] for key in parameters if key not in (varied, "seed")}
            axis = entry.settings.get("axis", _GROWS.get(varied, "r"))
            sweep = {"name": name, "axis": axis, "varied": varied, "source": source}
            self.sweeps.append(sweep | {"fixed": fixed, "points": points})

    def _free_name(self, entry: Entry, usual: str, varied: str | None = None) -> str:
        """Two files of one name are told apart by their paths."""
        taken = {*self.datasets, *(sweep["name"] for sweep in self.sweeps)}
        source = entry.settings["source"]
        choices = [usual, source] if varied in (None, "docs") else [source, f"{source}-{varied}"]
        for name in [entry.settings["name"]] if "name" in entry.settings else choices:
            if name not in taken:
                return str(name)
        raise InputError(f"{name}: two datasets have this name; drop one, or name them in a suite")

    def _add_collection(
        self,
        entry: Entry,
        name: str,
        collection: Collection,
        seed: int,
        missing: dict[str, InputError],
    ) -> None:
        arrays = []
        for array in entry.settings.get("arrays") or build.supported(collection, self.tags):
            try:
                build.require(collection, array, self.tags)
                arrays.append(array)
            except InputError as error:
                if not (entry.place and "arrays" in entry.overruled):
                    raise
                missing.setdefault(array, error)  # --array picks among a suite's datasets
        for note in collection.notes:
            if note not in self._notes:
                self._notes.add(note)
                _log.warning("note: %s", note)
        options = asdict(entry.options(seed))
        info: dict[str, Any] = {
            "n": collection.n,
            "d": collection.d,
            "alphabet": len(collection.alphabet()),
            "digest": collection.digest(),
            "options": options | {key: entry.settings.get(key) for key in ("tree", "labels")},
            "provenance": collection.provenance,
            "notes": list(collection.notes),
        }
        known = [*BUILT_IN, *build.supported(collection, self.tags)]
        self._add(entry, name, collection, info, arrays, known)

    def _add_own_array(self, entry: Entry, values: Ints) -> None:
        source = entry.settings["source"]
        for key in "docs", "sweep", "tree", "labels":
            if key in entry.settings:
                raise InputError(f"{source}: an array has no documents, so no {key}; drop that")
        if entry.settings.get("arrays", [OWN_ARRAY]) != [OWN_ARRAY]:
            raise InputError(f"{source}: its only array is {OWN_ARRAY!r}; drop --array")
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
        self._add(entry, self._free_name(entry, path.stem), values, info, [OWN_ARRAY], BUILT_IN)

    def _add(
        self,
        entry: Entry,
        name: str,
        content: Collection | Ints,
        info: dict[str, Any],
        arrays: list[str],
        known: Iterable[str],
    ) -> None:
        repetitiveness = entry.settings.get("repetitiveness", False)
        memory.require(name, info["n"], repetitiveness, self.memory_bytes)
        specs = entry.codecs()
        for array in specs.keys() - {"default", OWN_ARRAY, *known}:
            raise InputError(f"codecs: no array is named {array!r}; {nearest(array, known)}")
        conventions = entry.conventions()
        cells = {array: specs.get(array, specs["default"]) for array in arrays}
        info |= {"source": entry.settings["source"], "conventions": asdict(conventions)}
        info |= {"arrays": list(cells), "codecs": cells}
        if cells:
            self.datasets[name] = Dataset(name, content, conventions, repetitiveness, info)


def _sweep_of(entry: Entry) -> tuple[str | None, list[Any]]:
    sweep = dict(entry.settings.get("sweep", {}))
    if "docs" in entry.settings:
        sweep["docs"] = entry.settings["docs"]
    if len(sweep) > 1:
        raise InputError(f"a sweep varies one thing, and this has {' and '.join(sweep)}; drop one")
    return next(iter(sweep.items()), (None, []))


def _collections(
    entry: Entry, varied: str | None, steps: list[Any], seed: int
) -> Iterator[tuple[Any, Collection]]:
    source = entry.path("source") or ""
    options = entry.options(seed)
    if "seeds" in entry.settings and re.search(r"[:,]\s*seed\s*=", source):
        raise InputError(f"{source}: has its own seed, so `seeds` would repeat it; drop one")
    if varied is None:
        yield None, datasets.load(source, options)
    elif varied == "docs":
        whole = datasets.load(source, options)
        for d in sorted({whole.d if step == "all" else step for step in steps}):
            yield d, whole.subset(d, seed)
    else:
        generators = [e.name for e in datasets.catalogue() if e.kind == "generator"]
        if source.partition(":")[0] not in generators:
            raise InputError(f"{source}: only a generator has {varied} to sweep; sweep docs")
        stem = source.rstrip(":,") + ("," if "=" in source else ":")
        for value in dict.fromkeys(steps):
            yield value, datasets.load(f"{stem}{varied}={value}", options)
