"""Where jobs run: in threads of this process, or on a Dask cluster."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from tagbench.grid.processes import machine, sandbox
from tagbench.grid.processes.setup import Setup
from tagbench.grid.scheduling.cluster import cluster
from tagbench.grid.scheduling.pool import Capacity, Pool


@contextmanager
def open_pool(setup: Setup, jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    """No worker process outlives this context."""
    with cluster(scheduler, jobs) if scheduler else _threads(setup, jobs) as pool, _alive(setup):
        yield pool


@contextmanager
def _threads(setup: Setup, jobs: int | None) -> Iterator[Pool]:
    free = 0.9 * machine.free_bytes()
    capacity = Capacity(jobs or min(machine.cores(), 8), free, min(free, machine.process_bytes()))
    try:
        with ThreadPoolExecutor(capacity.jobs) as executor:
            yield Pool(lambda job, _: executor.submit(job), Future.result, lambda: capacity)
    finally:
        sandbox.close_idle(setup)


@contextmanager
def _alive(setup: Setup) -> Iterator[None]:
    """Keeps the heartbeat that workers' guards watch."""
    over = threading.Event()

    def beat() -> None:
        while not over.wait(1):
            with suppress(OSError):
                os.utime(setup.heartbeat)

    setup.heartbeat.touch()
    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        over.set()
        setup.heartbeat.unlink(missing_ok=True)
