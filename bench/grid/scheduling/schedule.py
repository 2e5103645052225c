"""Hands out builds and cells as cores and memory allow, and files each result as it comes."""

import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from tagbench.grid.measuring.build import Build
from tagbench.grid.measuring.cell import Cell
from tagbench.grid.measuring.survey import Survey
from tagbench.grid.processes import memory
from tagbench.grid.processes.setup import Setup
from tagbench.grid.scheduling import jobs
from tagbench.grid.scheduling.executors import Pool
from tagbench.grid.scheduling.ledger import Ledger, Record
from tagbench.grid.scheduling.plan import Dataset
from tagbench.store.files import replacing
from tagbench.store.folder import Folder

_TICK_SECONDS = 0.25


@dataclass
class _Task:
    label: str
    run: Callable[[], Any]
    finish: Callable[[Any, int], None]  # takes the result, and how many jobs ran at once
    memory_bytes: int
    most_jobs: int = 1


@dataclass
class Schedule:
    setup: Setup
    pool: Pool
    folder: Folder
    survey: Survey
    ledger: Ledger
    repeats: int | None
    _ready: deque[_Task] = field(default_factory=deque)
    _running: dict[Future[Any], _Task] = field(default_factory=dict)
    # Equal arrays, such as `da` and `species` with one genome a species, share one measurement.
    _waiting: dict[str, list[Callable[[Record], None]]] = field(default_factory=dict)
    _measured: dict[str, Record] = field(default_factory=dict)
    _readers: Counter[Path] = field(default_factory=Counter)

    def run(self, datasets: Iterable[Dataset], show: Callable[[str], None]) -> None:
        # A dataset is built only when no cell is left to start, which keeps scratch small.
        builds = filter(None, (self._build_task(*numbered) for numbered in enumerate(datasets)))
        next_tick = 0.0
        while True:
            if time.monotonic() >= next_tick:
                capacity, next_tick = self.pool.capacity(), time.monotonic() + _TICK_SECONDS
                show(next((task.label for task in self._running.values()), ""))
            while len(self._running) < capacity.jobs:
                task = self._ready.popleft() if self._ready else next(builds, None)
                if task is None or not self._start(task, capacity.memory_bytes):
                    break
            if not self._running:
                return
            for future in wait(self._running, _TICK_SECONDS, FIRST_COMPLETED).done:
                task = self._running.pop(future)
                task.finish(self.pool.result(future), task.most_jobs)
            self.ledger.save_if_due()

    def _start(self, task: _Task, memory_bytes: float) -> bool:
        in_use = sum(running.memory_bytes for running in self._running.values())
        if self._running and in_use + task.memory_bytes > memory_bytes:
            self._ready.appendleft(task)
            return False
        self._running[self.pool.submit(task.run, task.memory_bytes)] = task
        for running in self._running.values():
            running.most_jobs = max(running.most_jobs, len(self._running))
        return True

    def _build_task(self, number: int, dataset: Dataset) -> _Task | None:
        content, dataset.content = dataset.content, None
        missing = {a: specs for a in dataset.cells if (specs := self.ledger.missing(dataset, a))}
        if not missing:
            return None
        with_index = any(self._reads_index(spec) for specs in missing.values() for spec in specs)
        folder = self.folder.scratch / str(number)
        job = Build(folder, dataset.conventions, list(missing), with_index, dataset.repetitiveness)
        folder.mkdir()
        with replacing(job.content) as file:
            pickle.dump(content, file, protocol=5)
        return _Task(
            f"{dataset.name}: building arrays",
            partial(jobs.build_arrays, self.setup, job),
            partial(self._finish_build, dataset, job),
            memory.bytes_to_build(dataset.info["n"], dataset.repetitiveness),
        )

    def _finish_build(self, dataset: Dataset, job: Build, built: dict[str, Record], _: int) -> None:
        for array, measures in built.items():
            if "reason" not in measures:
                self.folder.remember(self.ledger.array_key(dataset, array), measures)
            for spec in self.ledger.missing(dataset, array):
                self._queue_cell(dataset, job, array, spec, measures)
        self._remove_unread(job.folder.iterdir())

    def _queue_cell(
        self, dataset: Dataset, job: Build, array: str, spec: str, measures: Record
    ) -> None:
        def enter(record: Record) -> None:
            self.ledger.enter(dataset, array, spec, measures | record)

        if "reason" in measures:
            return enter({"status": measures.get("status", "error")})
        if self._reads_index(spec) and "r" not in measures:
            return enter({"status": "skipped", "reason": "an array alone has no BWT or SA to read"})
        key = self.ledger.cell_key(measures, spec)
        if record := self._measured.get(key) or self.folder.recall(key):
            return enter(record)
        if key not in self._waiting:
            index = (job.file("bwt"), job.file("sa")) if self._reads_index(spec) else None
            encoding = self.folder.scratch / f"{key}.bytes"
            description = self.survey.codecs[spec]
            cell = Cell(spec, description, job.file(array), index, encoding, self.repeats)
            self._readers.update([cell.values, *(cell.index or ())])
            run = partial(jobs.measure_cell, self.setup, cell)
            finish = partial(self._finish_cell, key, cell)
            size = memory.bytes_for_cell(dataset.info["n"])
            self._ready.append(_Task(f"{dataset.name}: {array}, {spec}", run, finish, size))
        return self._waiting.setdefault(key, []).append(enter)

    def _finish_cell(self, key: str, cell: Cell, record: Record, most_jobs: int) -> None:
        record = self._measured[key] = record | {"jobs": most_jobs, "cell": key}
        if record["status"] in ("ok", "skipped"):  # a failure is tried again by the next run
            self.folder.remember(key, record)
        for enter in self._waiting.pop(key):
            enter(record)
        inputs = [cell.values, *(cell.index or ())]
        self._readers.subtract(inputs)
        self._remove_unread([cell.encoding, *inputs])

    def _remove_unread(self, files: Iterable[Path]) -> None:
        for file in list(files):
            if not self._readers[file]:
                file.unlink(missing_ok=True)

    def _reads_index(self, spec: str) -> bool:
        return bool(self.survey.codecs[spec]["kind"] == "index")
