"""What follows what: a dataset is built, each array described, each cell coded and then read."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tagbench.grid.measuring.build import Build, Description
from tagbench.grid.measuring.built import Built, save
from tagbench.grid.measuring.cell import Cell
from tagbench.grid.measuring.survey import Survey
from tagbench.grid.processes.setup import Setup
from tagbench.grid.scheduling import estimates, jobs
from tagbench.grid.scheduling.dispatch import Dispatcher, Task
from tagbench.grid.scheduling.ledger import Ledger, Record
from tagbench.grid.scheduling.plan import Dataset
from tagbench.store.folder import Folder


@dataclass
class Schedule:
    setup: Setup
    tasks: Dispatcher
    folder: Folder
    survey: Survey
    ledger: Ledger
    repeats: int | None
    job_bytes: float  # the most memory that one job can have
    # Equal arrays, such as `da` and `species` with one genome a species, share one measurement.
    _waiting: dict[str, list[Callable[[Record], None]]] = field(default_factory=dict)
    _measured: dict[str, Record] = field(default_factory=dict)
    _readers: Counter[Path] = field(default_factory=Counter)

    def run(self, datasets: Iterable[Dataset], show: Callable[[list[Task]], None]) -> None:
        # A dataset is built only when no cell is left to start, which keeps scratch small.
        builds = (self._build_task(*numbered) for numbered in enumerate(datasets))
        self.tasks.run(filter(None, builds), show)

    def _build_task(self, number: int, dataset: Dataset) -> Task | None:
        content, dataset.content = dataset.content, None
        missing = {a: specs for a in dataset.cells if (specs := self.ledger.missing(dataset, a))}
        if not missing:
            return None
        parsed = dataset.info["build"] == "parse"
        parse = self.folder.kept / f"{self.ledger.parse_key(dataset)}.parse" if parsed else None
        built = Built(self.folder.scratch / str(number), dataset.n, dataset.conventions, parse)
        built.folder.mkdir()
        save(built.content, (content, dataset.workload))
        with_index = any(self._reads_index(spec) for specs in missing.values() for spec in specs)
        job = Build(built, list(missing), with_index, self.job_bytes)
        files = self._hold([*built.index_files(), built.intervals, *map(built.file, missing)])
        return Task(
            f"{dataset.name}: building arrays",
            partial(jobs.build_dataset, self.setup, job),
            self._releasing(files, partial(self._finish_build, dataset, job)),
            dataset.build_bytes,
        )

    def _finish_build(self, dataset: Dataset, job: Build, facts: Record, _: int) -> None:
        failed, used = facts.pop("failed", {}), facts.pop("tags", {})
        for array in job.arrays:
            key = self.ledger.array_key(dataset, array)
            exam = self.folder.kept / f"{key}.exam"
            task = Description(job.built, array, dataset.repetitiveness, exam)
            files = [job.built.file(array), job.built.intervals, exam]
            self._hold(files := files + job.built.index_files() * job.with_index)
            finish = self._releasing(files, partial(self._finish_array, dataset, task, facts))
            if array in failed:
                finish({"status": "error", "reason": failed[array]}, 0)
            elif "reason" in facts:
                finish({}, 0)
            elif exam.exists() and (measures := self.ledger.recall(key)):
                finish(measures, 0)
            else:
                run = partial(jobs.describe_array, self.setup, task, used[array])
                self.tasks.add(Task(f"{dataset.name}: {array}", run, finish, dataset.build_bytes))

    def _finish_array(
        self, dataset: Dataset, task: Description, facts: Record, own: Record, _: int
    ) -> None:
        measures = own | facts  # `own` may be an earlier run's, which had other facts to find
        if "reason" not in measures:
            self.folder.remember(self.ledger.array_key(dataset, task.array), measures)
        for spec in self.ledger.missing(dataset, task.array):
            enter = partial(self.ledger.enter, dataset, task.array, spec, measures)
            if record := self._without_measuring(dataset, spec, measures):
                enter(record)
                continue
            key = self.ledger.cell_key(measures, spec)
            self._waiting.setdefault(key, []).append(enter)
            if len(self._waiting[key]) == 1:
                self._queue_cell(dataset, task, spec, measures)

    def _without_measuring(self, dataset: Dataset, spec: str, measures: Record) -> Record | None:
        if "reason" in measures:
            return {"status": measures["status"]}
        if self._reads_index(spec) and "r" not in measures:
            return {"status": "skipped", "reason": "an array alone has no BWT or SA to read"}
        key = self.ledger.cell_key(measures, spec)
        if record := self._measured.get(key) or self.ledger.recall(key):
            return record
        reason = spec not in self.survey.streaming and estimates.too_long(dataset.n, self.job_bytes)
        return {"status": "skipped", "reason": reason} if reason else None

    def _queue_cell(self, dataset: Dataset, task: Description, spec: str, measures: Record) -> None:
        key, built = self.ledger.cell_key(measures, spec), task.built
        cell = Cell(
            spec,
            self.survey.codecs[spec],
            built,
            task.array,
            (measures["low"], measures["high"]),
            measures["r"] if self._reads_index(spec) else None,
            task.exam,
            self.folder.kept / f"{key}.bytes",
            self.folder.scratch / f"{key}.progress",
            self.repeats,
        )
        label = f"{dataset.name}: {task.array}, {spec}"
        files = [built.file(task.array), cell.exam, cell.encoding, cell.progress]
        self._hold(files := files + built.index_files() * self._reads_index(spec))
        finish = self._releasing(files, partial(self._finish_coding, key, label, cell))
        if cell.encoding.exists() and (coded := self.ledger.recall(f"{key}-coded")):
            return finish(coded, coded["jobs"])
        streams = built.parse and spec in self.survey.streaming
        size = estimates.for_cell(
            built.n, (measures["r"], dataset.build_bytes) if streams else None
        )
        run = partial(jobs.code_cell, self.setup, cell)
        return self.tasks.add(Task(label, run, finish, size, cell.progress, built.n))

    def _finish_coding(self, key: str, label: str, cell: Cell, coded: Record, most: int) -> None:
        coded = coded | {"jobs": most, "cell": key}
        if not coded.get("opens"):
            return self._finish_cell(key, coded, {}, most)
        if reason := estimates.too_large_to_open(coded["bytes"], self.job_bytes):
            return self._finish_cell(key, coded, {"reason": reason}, most)
        self.folder.remember(f"{key}-coded", coded)
        files = self._hold([cell.exam, cell.encoding])
        finish = self._releasing(files, partial(self._finish_cell, key, coded))
        run = partial(jobs.read_cell, self.setup, cell, coded)
        task = Task(f"{label}, queries", run, finish, coded["peak_bytes"], None, cell.built.n)
        return self.tasks.add(task, alone=True)

    def _finish_cell(self, key: str, coded: Record, read: Record, _: int) -> None:
        failed = read.get("status", "ok") != "ok"
        record = read | {"jobs": coded["jobs"], "cell": key} if failed else coded | read
        self._measured[key] = record
        for enter in self._waiting.pop(key):
            enter(record)
        # After its rows, so that results.csv lacks no saved cell. A failure is tried again, and so
        # is a cell whose `reason` says that its reader found no room.
        if record["status"] == "skipped" or (record["status"] == "ok" and "reason" not in record):
            self.folder.remember(key, record)
        self.folder.forget(f"{key}-coded")

    def _hold(self, files: list[Path]) -> list[Path]:
        self._readers.update(files)
        return files

    def _releasing(
        self, files: list[Path], finish: Callable[[Record, int], None]
    ) -> Callable[[Record, int], None]:
        """`finish`, and then the removal of those of a task's files that no other task holds."""

        def release(result: Record, most_jobs: int) -> None:
            finish(result, most_jobs)
            self._readers.subtract(files)
            for file in {file for file in files if not self._readers[file]}:
                shutil.rmtree(file) if file.is_dir() else file.unlink(missing_ok=True)

        return release

    def _reads_index(self, spec: str) -> bool:
        return bool(self.survey.codecs[spec]["kind"] == "index")
