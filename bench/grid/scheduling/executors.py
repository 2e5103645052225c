"""Where jobs run: in threads of this process, or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import psutil

from tagbench.datasets import InputError
from tagbench.grid.processes import memory, sandbox
from tagbench.grid.processes.setup import Setup

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Capacity:
    jobs: int
    memory_bytes: float


@dataclass(frozen=True)
class Pool:
    executor: Executor
    capacity: Callable[[], Capacity]  # a cluster's changes as its workers come and go


@contextmanager
def open_pool(setup: Setup, jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    """No worker process outlives this context."""
    with _cluster(scheduler, jobs) if scheduler else _threads(setup, jobs) as pool, _alive(setup):
        yield pool


@contextmanager
def _threads(setup: Setup, jobs: int | None) -> Iterator[Pool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = jobs or min(cores or 1, psutil.cpu_count(logical=False) or 1, 8)
    capacity = Capacity(count, 0.9 * memory.available_bytes())
    try:
        with ThreadPoolExecutor(count) as executor:
            yield Pool(executor, lambda: capacity)
    finally:
        sandbox.close_idle(setup)


@contextmanager
def _cluster(address: str, jobs: int | None) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install it: pip install 'dask[distributed]'"
        ) from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: {error}; give the address that `dask scheduler` prints"
        ) from None

    def capacity() -> Capacity:
        workers = client.scheduler_info(n_workers=-1)["workers"].values()
        threads = sum(worker["nthreads"] for worker in workers)
        size = sum(worker["memory_limit"] or float("inf") for worker in workers)
        return Capacity(jobs or max(threads, 1), size)

    with client:
        yield Pool(client.get_executor(pure=False), capacity)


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
