"""What an entry of a suite names: its collections, one for each point of a sweep, and its reads."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from tagbench import datasets
from tagbench.arrays import choice
from tagbench.datasets import Collection, InputError, loading
from tagbench.datasets.generators.specs import split_sweep
from tagbench.grid.suites.suite import SuiteEntry
from tagbench.queries.patterns import Workload
from tagbench.queries.reads import ReadSampling

_USUAL_MATCH = 20  # the least length of a read's match, if none is given


def workload_of(entry: SuiteEntry) -> Workload:
    """The lengths of an entry's patterns, and its reads, which are loaded here."""
    sources = entry.reads()
    lengths = tuple(
        dict.fromkeys(entry.settings.get("patterns", [_USUAL_MATCH] if sources else []))
    )
    workload = Workload(lengths, text_has_both_strands=entry.settings.get("strands") == "both")
    if not any(map(ReadSampling.is_spec, sources)):
        return replace(workload, read_files=tuple(map(_load_reads, sources)))
    if len(sources) > 1:
        raise InputError("--reads takes either files or one `sample:`; drop the others")
    return replace(workload, read_sampling=ReadSampling.parse(sources[0]))


def _load_reads(file: str) -> Collection:
    if not os.path.lexists(file):  # or it would be taken for a dataset's name
        raise InputError(
            f"--reads {file}: no such file; name a FASTA or FASTQ file, or write {ReadSampling()}"
        )
    return datasets.load(Path(file), datasets.Options(aligned=False, document="record"))


def with_list_as_sweep(entry: SuiteEntry) -> SuiteEntry:
    """The entry, with a list in its generator's spec moved to `sweep`."""
    if not loading.is_generator(written := entry.settings["source"]):
        return entry
    source, sweep = split_sweep(written)
    if not sweep:
        return entry
    if "sweep" in entry.settings:
        raise InputError(f"{written}: a sweep varies one thing; drop the list, or the key sweep")
    return replace(entry, settings={**entry.settings, "source": source, "sweep": sweep})


def sweep_of(entry: SuiteEntry) -> tuple[str | None, list[Any]]:
    """What an entry varies, if anything, and the values that it takes."""
    sweep = dict(entry.settings.get("sweep", {}))
    if "docs" in entry.settings:
        sweep["docs"] = entry.settings["docs"]
    if len(sweep) > 1:
        raise InputError(f"a sweep varies one thing, and this has {' and '.join(sweep)}; drop one")
    return next(iter(sweep.items()), (None, []))


def collections_of(
    entry: SuiteEntry, varied: str | None, steps: list[Any], seed: int, memory_bytes: float
) -> Iterator[tuple[Any, Collection, bool]]:
    """Each point's value and collection, and whether that is a `docs` sweep's whole source."""
    source, *others = entry.sources()
    options = entry.options(seed)
    if "seeds" in entry.settings and (varied == "seed" or re.search(r"[:,]\s*seed\s*=", source)):
        raise InputError(f"{source}: has its own seed, which `seeds` would not vary; drop one")
    if varied == "docs":
        whole = _load([source, *others], options)
        for d in sorted({whole.d if step == "all" else step for step in steps}):
            yield d, whole.subset(d, seed), d == whole.d
        return
    points = {None: source}
    if varied:
        if not loading.is_generator(source):
            raise InputError(f"{source}: only a generator can sweep {varied}; sweep docs instead")
        stem = source.rstrip(":,") + ("," if "=" in source else ":")
        points = {value: f"{stem}{varied}={value}" for value in steps}
    for spec in points.values():  # all before any is generated
        if size := loading.known_size(spec, options):
            choice.require_room(spec, *size, entry.settings.get("build", "auto"), memory_bytes)
    for value, spec in points.items():
        yield value, _load([spec, *others], options), False


def _load(sources: list[str], options: datasets.Options) -> Collection:
    if len(sources) > 1:
        return loading.load_together(sources, options)
    return datasets.load(sources[0], options)
