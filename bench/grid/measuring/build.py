"""Builds a dataset in a worker: its arrays, or the parse from which they stream."""

import shutil
from dataclasses import dataclass

from tagbench.arrays import Arrays, choice, measures
from tagbench.datasets import Collection
from tagbench.grid.measuring.dataset_files import DatasetFiles, load, save
from tagbench.grid.measuring.outcomes import DatasetFacts
from tagbench.queries import patterns

OWN_ARRAY = "values"  # the one array of a dataset that is a user's own


@dataclass(frozen=True)
class BuildJob:
    """Which built-in arrays of a dataset to build, and in how much memory."""

    files: DatasetFiles
    arrays: list[str]
    with_index: bool  # index-aware codecs read the BWT's runs
    memory_bytes: float


def build(job: BuildJob) -> DatasetFacts:
    """Write the files from which any worker reads the dataset's arrays and patterns."""
    content, workload = load(job.files.content)
    if not isinstance(content, Collection):
        job.files.write(OWN_ARRAY, content)
        return DatasetFacts()
    builder: choice.BuilderName = "parse" if job.files.parse else "sort"
    arrays = Arrays(content, job.files.conventions, builder, job.memory_bytes)
    if job.files.parse:
        arrays = _saved_parse(job, arrays)
    else:
        for name in job.arrays:
            job.files.write(name, arrays[name])
    return _facts(job, arrays, content, workload)


def _saved_parse(job: BuildJob, arrays: Arrays) -> Arrays:
    """Save the parse, or open the one that a stopped run left."""
    parse = job.files.parse
    assert parse
    if parse.exists():
        return Arrays.open(parse)
    arrays.save(staged := job.files.folder / "parse")
    try:
        staged.rename(parse)
    except OSError:
        if not parse.exists():  # if it does, an equal dataset got there first
            raise
        shutil.rmtree(staged)
    return arrays


def _facts(
    job: BuildJob, arrays: Arrays, collection: Collection, workload: patterns.Workload
) -> DatasetFacts:
    """Count the BWT's runs, and save them and the patterns if a later stage needs them."""
    if not (job.files.parse or job.with_index or workload.lengths):
        # A text that is sorted may hardly repeat. Its runs would take more memory than its arrays.
        return DatasetFacts(measures.describe(arrays.chunks("bwt"))["runs"])
    runs = arrays.bwt_runs()
    if job.with_index or workload.lengths:
        save(job.files.runs, runs)
    bwt_sha256 = None
    if job.with_index:
        bwt_sha256 = measures.checksum(runs.heads) + measures.checksum(runs.lengths)
    if not workload.lengths:
        return DatasetFacts(len(runs.heads), bwt_sha256)
    found = patterns.find(workload, collection, runs)
    save(job.files.patterns, found)
    counts = {length: len(own.intervals.starts) for length, own in found.items()}
    return DatasetFacts(len(runs.heads), bwt_sha256, patterns.checksum(found), counts)
