"""A worker builds a dataset's arrays into scratch files, and measures each."""

import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tagbench.arrays import Arrays, Conventions, measures
from tagbench.arrays.tags import added_tags
from tagbench.datasets import Collection
from tagbench.kernels.integers import Ints
from tagbench.store import array_files

OWN_ARRAY = "values"  # the one array of a dataset that is a user's own


@dataclass(frozen=True)
class Build:
    folder: Path
    conventions: Conventions
    arrays: list[str]
    with_index: bool  # index-aware codecs need the BWT and SA as files too
    repetitiveness: bool

    @property
    def content(self) -> Path:
        """The pickled collection, or user's array."""
        return self.folder / "content.pickle"

    def file(self, array: str) -> Path:
        return self.folder / f"{array}.npy"


def build(job: Build) -> dict[str, dict[str, Any]]:
    """The measures of each array or, for a user's tag that raised, the reason."""
    with job.content.open("rb") as file:
        content = pickle.load(file)
    if not isinstance(content, Collection):
        return {OWN_ARRAY: _save(job, OWN_ARRAY, content)}
    arrays = Arrays(content, job.conventions)
    of_dataset = _describe_bwt(arrays["bwt"])
    records = {}
    for name in job.arrays:
        try:
            values = arrays[name]
        except Exception as error:
            if name not in added_tags():
                raise
            records[name] = {"reason": f"tag {name}: {type(error).__name__}: {error}"}
        else:
            records[name] = of_dataset | _save(job, name, values)
            del values
    for name in {"bwt", "sa"} - set(job.arrays) if job.with_index else ():
        array_files.write(arrays[name], job.folder, name, "npy")
    return records


def _describe_bwt(bwt: Ints) -> dict[str, Any]:
    return {"r": measures.runs(bwt), "bwt_sha256": measures.checksum(bwt)}


def _save(job: Build, name: str, values: Ints) -> dict[str, Any]:
    array_files.write(values, job.folder, name, "npy")
    record = {
        "array_sha256": measures.checksum(values),
        "runs": measures.runs(values),
        "entropy": measures.entropy(values),
        "delta_entropy": measures.delta_entropy(values),
    }
    if job.repetitiveness:
        record["z"], record["delta"] = measures.repetitiveness(values)
    return record
