"""What the schedule needs of the place where jobs run."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Capacity:
    jobs: int
    memory_bytes: float  # for all jobs together
    job_bytes: float  # for any one of them


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Callable[[], Any], int], Future[Any]]  # a job, and the memory that it needs
    result: Callable[[Future[Any]], Any]  # raises a Fault if the job took its machines with it
    capacity: Callable[[], Capacity]  # a cluster's changes as its workers come and go
