"""Builds the array of a user's tag, in a job of its own, so that a fault costs no other array."""

from dataclasses import dataclass

import numpy as np

from tagbench.arrays import Arrays, choice
from tagbench.grid.measuring.dataset_files import DatasetFiles, load
from tagbench.grid.processes import memory
from tagbench.kernels.integers import bounds
from tagbench.kernels.streams import Stream
from tagbench.store.files import replacing


@dataclass(frozen=True)
class TagJob:
    """Which tag to build, and in how much memory."""

    files: DatasetFiles
    name: str
    memory_bytes: float


def compute(job: TagJob) -> int:
    """Run the user's code, and save its values in text order. Gives the peak of memory."""
    collection = load(job.files.content)[0]
    choice.check_extra(collection, 8 * collection.n, f"the tag {job.name}", job.memory_bytes)
    memory.reset_peak()
    chunks = Arrays(collection, job.files.conventions).text_order(job.name)
    with replacing(job.files.text_order_file(job.name)) as file:
        file.writelines(chunk.astype("<i8").data for chunk in chunks)
    return memory.peak_bytes()


def put_in_bwt_order(job: TagJob) -> None:
    """Write the tag's array, from the values that `compute` saved."""
    files = job.files
    tag = files.mapped(files.text_order_file(job.name)).view(np.int64)
    array = Stream(files.n, *bounds(tag), lambda: (tag[rows] for rows in files.chunks("sa")))
    files.write(job.name, array)
