"""A worker builds a dataset once: its arrays, or the parse from which they stream."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tagbench.arrays import Arrays, choice, measures
from tagbench.arrays.tags import added_tags
from tagbench.datasets import Collection, InputError
from tagbench.grid.measuring.built import Built, load, save
from tagbench.queries import patterns
from tagbench.queries.answers import Examiner

OWN_ARRAY = "values"  # the one array of a dataset that is a user's own


@dataclass(frozen=True)
class Build:
    built: Built
    arrays: list[str]
    with_index: bool  # index-aware codecs read the SA too
    memory_bytes: float


@dataclass(frozen=True)
class Description:
    built: Built
    array: str
    repetitiveness: bool
    exam: Path


def build(job: Build) -> dict[str, Any]:
    """What holds for all arrays and, under `failed`, the reason of each user's tag that raised."""
    built = job.built
    content, workload = load(built.content)
    if not isinstance(content, Collection):
        built.write(OWN_ARRAY, content)
        save(built.intervals, {})
        return {"failed": {}}
    arrays = Arrays(
        content, built.conventions, "parse" if built.parse else "sort", job.memory_bytes
    )
    failed = {}
    if built.parse is None:
        for name in dict.fromkeys([*job.arrays, *["sa"] * job.with_index]):
            try:
                built.write(name, arrays[name])
            except Exception as error:
                if name not in added_tags() or (isinstance(error, OSError) and error.errno):
                    raise
                failed[name] = f"tag {name}: {type(error).__name__}: {error}"
    elif built.parse.exists():  # from a run that was stopped
        arrays = Arrays.open(built.parse)
    else:
        arrays.save(staged := built.folder / "parse")
        try:
            staged.rename(built.parse)
        except OSError:
            if not built.parse.exists():  # or an equal dataset got there first
                raise
            shutil.rmtree(staged)
    for name in added_tags().keys() & job.arrays if built.parse else ():
        try:  # later jobs hold such a tag whole, and know of no limit
            choice.check_extra(content, 8 * content.n, f"the tag {name}", job.memory_bytes)
        except InputError as error:
            failed[name] = str(error)
    facts: dict[str, Any] = {"failed": failed}
    intervals = {}
    if built.parse or job.with_index or workload.lengths:
        runs = arrays.bwt_runs()
        facts["r"] = len(runs.heads)
        intervals = patterns.find(workload, content, runs) if workload.lengths else {}
        if job.with_index:
            save(built.runs, runs)
            facts["bwt_sha256"] = measures.checksum(runs.heads) + measures.checksum(runs.lengths)
    else:  # what is sorted may hardly repeat, and then its runs take more memory than its arrays
        facts["r"] = measures.describe(arrays.chunks("bwt"))["runs"]
    save(built.intervals, intervals)
    return facts | {"intervals_sha256": patterns.checksum(intervals)}


def describe(job: Description) -> dict[str, Any]:
    """An array's measures, from the one pass that also gathers the answers to its queries."""
    built = job.built
    examiner = Examiner(built.n, load(built.intervals))
    record = measures.describe(examiner.watch(built.chunks(job.array)), job.array == "sa")
    save(job.exam, examiner.exam())
    if job.repetitiveness:
        whole = built.stream(job.array, record["low"], record["high"]).whole()
        record["z"], record["delta"] = measures.repetitiveness(whole)
    return record
