"""From a suite to a results folder."""

import logging
import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from importlib import metadata
from typing import Any

from tagbench.datasets import InputError
from tagbench.grid.measuring.survey import Survey
from tagbench.grid.processes import machine
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.scheduling import jobs
from tagbench.grid.scheduling.dispatch import Dispatcher
from tagbench.grid.scheduling.executors import open_pool
from tagbench.grid.scheduling.ledger import Ledger
from tagbench.grid.scheduling.plan import Plan
from tagbench.grid.scheduling.pool import Pool
from tagbench.grid.scheduling.progress_bar import progress_bar
from tagbench.grid.scheduling.schedule import Schedule
from tagbench.grid.suites.suite import Suite
from tagbench.store.folder import Folder
from tagbench.store.results import FORMAT, save_info

_log = logging.getLogger("tagbench")


@dataclass(frozen=True)
class Resources:
    jobs: int | None = None
    timeout: float | None = None
    memory_limit: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs cannot be {self.jobs}; give 1 or more")
        if self.timeout is not None and not 0 < self.timeout < math.inf:
            raise InputError(f"--timeout cannot be {self.timeout}; give seconds above 0")


def measure(suite: Suite, folder: Folder, resources: Resources, rerun: bool = False) -> None:
    """Measures the cells that the folder lacks, or all with `rerun`, and writes the results."""
    setup = Setup.of(
        suite,
        folder.scratch,
        timeout=resources.timeout,
        memory_limit=resources.memory_limit,
        on_cluster=resources.scheduler is not None,
        kept=folder.kept,
        free_bytes=math.inf if resources.scheduler else machine.free_bytes(),
    )
    lists = [specs for entry in suite.entries for specs in entry.codecs().values()]
    specs = list(dict.fromkeys(spec for specs in lists for spec in specs))
    with open_pool(setup, resources.jobs, resources.scheduler) as pool:
        if not pool.capacity().memory_bytes:
            _log.warning("note: waiting for a worker to join %s", resources.scheduler)
        try:
            survey = pool.result(pool.submit(partial(jobs.take_survey, setup, specs), 0))
        except Fault as fault:
            doing = "while loading plugins and codecs, " if fault.status == "crash" else ""
            raise InputError(doing + fault.reason) from None
        plan = Plan(survey.tags, min(pool.capacity().job_bytes, setup.memory_limit or math.inf))
        plan.add_suite(suite)
        if rerun:
            folder.forget_all()
        folder.kept.mkdir(exist_ok=True)
        ledger = Ledger(folder, survey, plan.datasets.values(), suite.repeats)
        for dataset in plan.datasets.values():
            ledger.take_over(dataset)
        if reused := len(ledger.rows()):
            _log.warning("note: %d of %d cells were already measured", reused, ledger.planned)
        if earlier := folder.make_way(ledger.rows(), ledger.queries()):
            _log.warning("note: the results that were in %s are now in %s", folder.path, earlier)
        save_info(folder.path, _info(suite, plan, survey, ledger.planned, resources, pool))
        ledger.save()
        tasks, most = Dispatcher(pool), plan.memory_bytes
        schedule = Schedule(setup, tasks, folder, survey, ledger, suite.repeats, most)
        try:
            with progress_bar(ledger) as show:
                schedule.run(plan.datasets.values(), show)
        except KeyboardInterrupt as stop:
            stop.add_note(f"the same command{', without --rerun,' * rerun} goes on from here")
            raise
        finally:
            ledger.save()
    folder.clear_kept()


def _info(
    suite: Suite, plan: Plan, survey: Survey, cells: int, resources: Resources, pool: Pool
) -> dict[str, Any]:
    used = {s for data in plan.datasets.values() for specs in data.cells.values() for s in specs}
    return {
        "format": FORMAT,
        "tagbench": metadata.version("tagbench"),
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "cells": cells,
        "suite": suite.resolved(),
        "datasets": {name: dataset.info for name, dataset in plan.datasets.items()},
        "sweeps": [s for s in plan.sweeps if s["points"][0]["dataset"] in plan.datasets],
        "codecs": {spec: codec for spec, codec in survey.codecs.items() if spec in used},
        "libraries": survey.libraries,
        "hardware": survey.hardware,
        "settings": {
            "jobs": pool.capacity().jobs,
            "timeout": resources.timeout,
            "memory_limit": resources.memory_limit,
            "executor": "dask" if resources.scheduler else "local",
        },
    }
