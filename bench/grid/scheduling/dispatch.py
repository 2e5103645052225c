"""Runs tasks as cores and memory allow. Those that must have the machine alone run in batches."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tagbench.grid.processes.setup import Fault
from tagbench.grid.scheduling.pool import Capacity, Pool

_TICK_SECONDS = 0.25
_BATCH_SECONDS = 20  # emptying the machine idles its cores, so it is not done more often


@dataclass
class Task:
    label: str
    run: Callable[[], dict[str, Any]]
    finish: Callable[[dict[str, Any], int], None]  # takes the result, and the most jobs at once
    memory_bytes: int
    progress: Path | None = None  # without it, all of `weight` counts as done
    weight: int = 0  # in the progress bar
    most_jobs: int = 1


class Dispatcher:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._ready: deque[Task] = deque()
        self._alone: deque[Task] = deque()
        self._running: dict[Future[Any], Task] = {}
        self._emptied = time.monotonic()

    def add(self, task: Task, alone: bool = False) -> None:
        (self._alone if alone else self._ready).append(task)

    def run(self, later: Iterator[Task], show: Callable[[list[Task]], None]) -> None:
        """A task of `later` is made only when no other is left to start."""
        next_tick, solo = 0.0, False
        while True:
            if time.monotonic() >= next_tick:
                capacity, next_tick = self._pool.capacity(), time.monotonic() + _TICK_SECONDS
                show([*self._running.values(), *self._alone])
            if not self._running and (solo := bool(self._alone)):
                self._start(self._alone.popleft())
                self._emptied = time.monotonic()
            elif not solo:
                self._fill(later, capacity)
            if not self._running:
                return
            for future in wait(self._running, _TICK_SECONDS, FIRST_COMPLETED).done:
                self._finish(future)

    def _fill(self, later: Iterator[Task], capacity: Capacity) -> None:
        while len(self._running) < capacity.jobs:
            overdue = self._alone and time.monotonic() > self._emptied + _BATCH_SECONDS
            if not self._ready and not overdue and (task := next(later, None)):
                self._ready.append(task)
            if not self._ready:
                return
            in_use = sum(task.memory_bytes for task in self._running.values())
            if self._running and in_use + self._ready[0].memory_bytes > capacity.memory_bytes:
                return
            self._start(self._ready.popleft())

    def _start(self, task: Task) -> None:
        self._running[self._pool.submit(task.run, task.memory_bytes)] = task
        for running in self._running.values():
            running.most_jobs = max(running.most_jobs, len(self._running))

    def _finish(self, future: Future[Any]) -> None:
        task = self._running.pop(future)
        try:
            result = self._pool.result(future)
        except Fault as fault:
            result = {"status": fault.status, "reason": fault.reason}
        task.finish(result, task.most_jobs)
