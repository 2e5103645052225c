"""What the schedule needs from the place where jobs run."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Protocol, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Capacity:
    """How many jobs may run at once, and in how much memory."""

    jobs: int
    memory_bytes: float  # for all jobs together
    job_bytes: float  # for any one of them


class Executor(Protocol):
    """Threads of this process, or a Dask cluster."""

    def submit(self, job: Callable[[], T], memory_bytes: int) -> Future[T]:
        """Start a job that may need this much memory."""

    def result(self, future: Future[T]) -> T:
        """Wait for a job's result. Raises a Fault if the job killed the machines that took it."""

    def capacity(self) -> Capacity:
        """The present capacity. A cluster's changes as its workers come and go."""
