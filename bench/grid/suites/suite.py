"""A suite says what to run. A TOML file, the command line and `tagbench.run` all become one."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tagbench.arrays.conventions import Conventions
from tagbench.codecs.framework.errors import CodecError
from tagbench.codecs.framework.products import expand
from tagbench.datasets import InputError, Options, catalogue
from tagbench.grid.suites.settings import (
    DATASET_KEYS,
    EXTERNAL_KEYS,
    SHARED_KEYS,
    SUITE_KEYS,
    check_keys,
)
from tagbench.messages.suggestions import suggest_name
from tagbench.queries.reads import ReadSampling

_PAIRED = ("tree", "labels", "reference")  # each SOURCE may have its own
_DISPLACES = {"seed": ("seeds",), "seeds": ("seed",)}
DEFAULT_CODECS = [
    *("packed", "rle", "delta", "repair", "zstd"),
    *("delta+rle", "delta+repair", "delta+zstd", "rle+zstd"),
    *("rle:model=context", "rle+repair"),
]


@dataclass(frozen=True)
class SuiteEntry:
    """One [[dataset]] table with its defaults filled in: a dataset, or a sweep of datasets."""

    place: str  # in the suite file; empty for a SOURCE
    folder: Path  # what relative paths start from
    settings: Mapping[str, Any]
    overruled: frozenset[str]  # the settings that come from the caller and not from the suite

    def path(self, key: str) -> str | None:
        """A setting that may name a file; a suite's files are looked for beside it."""
        return self._located(key, self.settings[key]) if key in self.settings else None

    def sources(self) -> list[str]:
        """The source, and those that join it in one collection."""
        others = [self._located("together", name) for name in self.settings.get("together", [])]
        return [self._located("source", self.settings["source"]), *others]

    def reads(self) -> list[str]:
        """The files of reads, or a `sample:` spec."""
        given = self.settings.get("reads", [])
        names = [given] if isinstance(given, str) else dict.fromkeys(given)
        return [self._located("reads", name) for name in names]

    def options(self, seed: int) -> Options:
        """How to load the source."""
        given: dict[str, Any] = self._given(Options)
        given |= {key: self.path(key) for key in _PAIRED} | {"seed": seed}
        return Options(**given)

    def conventions(self) -> Conventions:
        """How to build its arrays."""
        return Conventions(**self._given(Conventions))

    def codecs(self) -> dict[str, list[str]]:
        """Specs by array name; `default` serves the arrays that are not named."""
        given = self.settings.get("codecs", {})
        by_array = {"default": DEFAULT_CODECS} | (
            given if isinstance(given, dict) else {"default": given}
        )
        try:
            return {
                array: list(dict.fromkeys(spec for written in specs for spec in expand(written)))
                for array, specs in by_array.items()
            }
        except CodecError as error:
            is_own = self.place and "codecs" not in self.overruled
            raise InputError(f"{self.place}: {error}" if is_own else str(error)) from None

    def _located(self, key: str, name: str) -> str:
        """The file of this name beside the suite, unless the name has a meaning of its own."""
        is_reserved = {
            "source": is_built_in,
            "together": is_built_in,
            "tree": "infer".__eq__,
            "reads": ReadSampling.is_spec,
        }
        if key in is_reserved and is_reserved[key](name):
            return name
        beside = key not in self.overruled and self.folder != Path()
        return str(self.folder / name) if beside and os.path.lexists(self.folder / name) else name

    def _given(self, kind: type) -> dict[str, Any]:
        return {f.name: self.settings[f.name] for f in fields(kind) if f.name in self.settings}


@dataclass(frozen=True)
class Suite:
    """All that a run is asked to do."""

    name: str
    folder: Path
    entries: list[SuiteEntry]
    plugins: list[Path]
    external: list[dict[str, Any]]
    repeats: int | None
    claims: bool

    def resolved(self) -> dict[str, Any]:
        """The suite as run.json records it."""
        return {
            "name": self.name,
            "repeats": self.repeats,
            "repetitiveness": any(e.settings.get("repetitiveness") for e in self.entries),
            "claims": self.claims,
            "plugins": [plugin.name for plugin in self.plugins],
            "external": self.external,
            "dataset": [{**entry.settings, "codecs": entry.codecs()} for entry in self.entries],
        }


def is_built_in(source: str) -> bool:
    """Whether a source names a generator or a dataset of the catalogue, and so no file."""
    stem = source.partition(":")[0]
    return any(e.name == (stem if e.kind == "generator" else source) for e in catalogue())


def built_in_suites() -> dict[str, Path]:
    """Each built-in suite's file, by name."""
    folder = Path(__file__).parent
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def find_suite(name: str | Path) -> Path:
    """The suite file at this path, or else the built-in suite of this name."""
    known = built_in_suites()
    if Path(name).is_file():
        return Path(name)
    if str(name) in known:
        return known[str(name)]
    raise InputError(
        f"{name}: no such suite file or built-in suite; {suggest_name(str(name), known)}"
    )


def resolve(
    suite: str | Path | None,
    sources: Sequence[str],
    given: Mapping[str, Any],
    together: bool = False,
    datasets: Sequence[str] = (),
) -> Suite:
    """The suite's datasets and then `sources`, with the settings in `given` overruling its own.

    If `datasets` has patterns, only the suite's entries that match one are kept.
    """
    path = find_suite(suite) if suite else None
    if not path and not sources:
        path = built_in_suites()["quick"]
    folder = path.parent if path else Path()
    table = _read(path) if path else {}
    check_keys(table, SUITE_KEYS, str(path))
    if together and len(sources) < 2:
        raise InputError("--together makes one collection of several SOURCEs; give two or more")
    groups = [sources] if together else [[source] for source in sources]
    given, paired = _unpaired(given, 0 if "dataset" in table else len(groups))
    check_keys(given, SUITE_KEYS, "options")
    defaults = {key: table[key] for key in table if key in SHARED_KEYS}
    overruling = {key: given[key] for key in given if key in SHARED_KEYS}
    entries = []
    for number, own in enumerate(table.get("dataset", []), 1):
        place = f"{path}, dataset {number}"
        check_keys(own, DATASET_KEYS, place, required=["source"])
        settings = _overruled(_overruled(defaults, own), overruling)
        entries.append(SuiteEntry(place, folder, settings, frozenset(overruling)))
    listed = len(entries)
    if datasets:
        entries = _matching(entries, datasets)
    is_whole = len(entries) == listed  # a verdict on a part of the evidence would mislead
    for number, (source, *others) in enumerate(groups):
        own = {key: files[number] for key, files in paired.items()}
        check_keys(own, SHARED_KEYS, "options")
        own |= overruling | {"source": source} | ({"together": others} if others else {})
        entries.append(SuiteEntry("", folder, _overruled(defaults, own), frozenset(own)))
    if not entries:
        raise InputError(f"{path}: no datasets; add a [[dataset]] table, or give a SOURCE")
    external = [*table.get("external", []), *given.get("external", [])]
    for number, program in enumerate(external, 1):
        check_keys(program, EXTERNAL_KEYS, f"{path}, external {number}", list(EXTERNAL_KEYS)[:3])
    plugins = [folder / file for file in table.get("plugins", [])]
    whole = table | dict(given)
    return Suite(
        name=whole.get("name", path.stem if path else "custom"),
        folder=folder,
        entries=entries,
        plugins=plugins + [Path(file) for file in given.get("plugins", [])],
        external=external,
        repeats=whole.get("repeats"),
        claims=is_whole and whole.get("claims", False),
    )


def _overruled(settings: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """The settings with `later` laid over them. A key also displaces others for the same thing."""
    displaced = {other for key in later for other in _DISPLACES.get(key, ())}
    return {key: settings[key] for key in settings if key not in displaced} | later


def _matching(entries: list[SuiteEntry], patterns: Sequence[str]) -> list[SuiteEntry]:
    """The entries whose name or source matches a pattern, in the suite's order."""
    if not entries:
        raise InputError("--dataset chooses among a suite's datasets; add --suite, or drop it")
    names = [[e.settings[k] for k in ("name", "source") if k in e.settings] for e in entries]
    known = [name for own in names for name in own]
    chosen: set[str] = set()
    for pattern in patterns:
        matches = {name for name in known if name == pattern or fnmatchcase(name, pattern)}
        if not matches:
            remedy = suggest_name(pattern, (own[0] for own in names))
            raise InputError(f"--dataset {pattern!r} matches no dataset of the suite; {remedy}")
        chosen |= matches
    return [entry for entry, own in zip(entries, names, strict=True) if chosen.intersection(own)]


def _unpaired(given: Mapping[str, Any], count: int) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """The settings for all datasets, and those that list a file for each of `count` SOURCEs."""
    common, paired = dict(given), {}
    for key in _PAIRED:
        files = common.get(key)
        if isinstance(files, list) and len(files) == 1:
            common[key] = files[0]
        elif isinstance(files, list):
            if len(files) != count:
                raise InputError(
                    f"--{key} is given {len(files)} times; give it once for all datasets, or once "
                    "for each SOURCE, in their order, with no suite and no --together"
                )
            paired[key] = common.pop(key)
    return common, paired


def _read(path: Path) -> dict[str, Any]:
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return tomllib.loads("\n".join(data.decode(encoding).replace("\r\n", "\n").split("\r")))
    except UnicodeError as error:
        raise InputError(f"{path}: {error}; save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not TOML: {error}; `tagbench suites quick` shows one") from None
