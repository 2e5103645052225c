"""Jobs in threads of this process. Each thread only waits for a worker process."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from tagbench.grid.processes import machine, sandbox
from tagbench.grid.processes.setup import Setup
from tagbench.grid.scheduling.executors.base import Capacity, Executor, T


@contextmanager
def start(setup: Setup, jobs: int | None) -> Iterator[Executor]:
    """An executor for `jobs` at a time, or else for one on each core, up to 8."""
    free = 0.9 * machine.free_bytes()
    jobs = jobs or min(machine.cores(), 8)
    capacity = Capacity(jobs, free, min(free, machine.process_bytes()))
    try:
        with ThreadPoolExecutor(jobs) as pool:
            yield _Threads(pool, capacity)
    finally:
        sandbox.close_idle(setup)


@dataclass(frozen=True)
class _Threads:
    pool: ThreadPoolExecutor
    fixed_capacity: Capacity

    def submit(self, job: Callable[[], T], memory_bytes: int) -> Future[T]:
        return self.pool.submit(job)

    def result(self, future: Future[T]) -> T:
        return future.result()

    def capacity(self) -> Capacity:
        return self.fixed_capacity
