"""Hands out cores and memory to the coroutines that measure cells.

A reader must be timed while no other job runs. Waiting for all other jobs to end leaves cores
idle, so these timing jobs are collected, and run one after another in a batch.
"""

import asyncio
import threading
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tagbench.grid.scheduling.executors.base import Executor

T = TypeVar("T")
JobGroups = Iterator[Iterable[Coroutine[Any, Any, None]]]

_TICK_SECONDS = 0.25
_LEAST_SECONDS_BETWEEN_BATCHES = 30
# If the other jobs took t seconds to end before a batch, the next is due t times this much later.
_PAUSE_FACTOR = 10
_SETTLING_TURNS = 5  # turns of the event loop in which a cell gets a result and queues its next job


@dataclass(eq=False)
class Reservation:
    """One job's claim on a core and on memory."""

    label: str
    memory_bytes: int
    alone: bool = False  # no other job may run beside it
    urgent: bool = False  # it goes before all that have not been granted yet
    weight: int = 0  # how much of the progress bar it stands for, in symbols
    progress: Path | None = None  # the job's progress file; with none, the bar counts it as done
    most_jobs: int = 1  # the most that ran at once while it did
    granted: asyncio.Event = field(default_factory=asyncio.Event)


class Dispatcher:
    """Runs coroutines, and starts their jobs on an executor as cores and memory allow."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._capacity = executor.capacity()
        self._queue: deque[Reservation] = deque()
        self._alone: deque[Reservation] = deque()
        self._running: list[Reservation] = []
        self._changed = asyncio.Event()
        self._stopped = threading.Event()
        self._batch_due = time.monotonic() + _LEAST_SECONDS_BETWEEN_BATCHES

    def run(self, groups: JobGroups, show: Callable[[list[Reservation]], None]) -> None:
        """Run all coroutines. A group is made only when a core has nothing else to do."""
        # The loop has its own thread, because a notebook's main thread runs one already, and so
        # that Ctrl-C cannot fall between the steps of recording a cell.
        with ThreadPoolExecutor(1) as thread:
            try:
                thread.submit(asyncio.run, self._run(groups, show)).result()
            except ExceptionGroup as errors:
                raise errors.exceptions[0] from None
            finally:
                self._stopped.set()

    async def job(self, job: Callable[[], T], reservation: Reservation) -> T:
        """Wait for the reservation to be granted, and then for the job's result."""
        async with self._reserved(reservation):
            future = self._executor.submit(job, reservation.memory_bytes)
            await asyncio.gather(asyncio.wrap_future(future), return_exceptions=True)
            return self._executor.result(future)

    @asynccontextmanager
    async def _reserved(self, reservation: Reservation) -> AsyncIterator[None]:
        queue = self._alone if reservation.alone else self._queue
        queue.insert(0 if reservation.urgent else len(queue), reservation)
        self._changed.set()
        await reservation.granted.wait()
        try:
            yield
        finally:
            self._running.remove(reservation)
            self._changed.set()

    async def _run(self, groups: JobGroups, show: Callable[[list[Reservation]], None]) -> None:
        unfinished: set[asyncio.Task[None]] = set()
        next_tick = 0.0
        async with asyncio.TaskGroup() as tasks:
            while not self._stopped.is_set():
                # Otherwise a core that is about to get work would look idle.
                for _ in range(_SETTLING_TURNS):
                    await asyncio.sleep(0)
                self._changed.clear()
                if time.monotonic() >= next_tick:
                    self._capacity = self._executor.capacity()
                    show([*self._running, *self._alone])
                    next_tick = time.monotonic() + _TICK_SECONDS
                self._grant()
                if self._wants_more() and (group := next(groups, None)) is not None:
                    for task in map(tasks.create_task, group):
                        unfinished.add(task)
                        task.add_done_callback(unfinished.discard)
                elif not unfinished:
                    return
                else:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(_TICK_SECONDS):
                            await self._changed.wait()
            for task in unfinished:
                task.cancel()

    def _grant(self) -> None:
        capacity = self._capacity
        if self._alone and not self._running:
            now = time.monotonic()
            pause = _PAUSE_FACTOR * (now - self._batch_due)
            self._batch_due = max(self._batch_due, now + max(pause, _LEAST_SECONDS_BETWEEN_BATCHES))
            self._start(self._alone.popleft())
        while self._queue and self._has_room():
            in_use = sum(running.memory_bytes for running in self._running)
            if self._running and in_use + self._queue[0].memory_bytes > capacity.memory_bytes:
                return
            self._start(self._queue.popleft())

    def _has_room(self) -> bool:
        return len(self._running) < self._capacity.jobs and not any(r.alone for r in self._running)

    def _wants_more(self) -> bool:
        is_batch_due = self._alone and time.monotonic() > self._batch_due
        return self._has_room() and not self._queue and not is_batch_due

    def _start(self, reservation: Reservation) -> None:
        self._running.append(reservation)
        for running in self._running:
            running.most_jobs = max(running.most_jobs, len(self._running))
        reservation.granted.set()
