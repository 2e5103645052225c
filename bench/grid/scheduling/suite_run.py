"""Runs a suite: loads its datasets, measures their cells, and writes the results folder."""

import logging
import math
from concurrent.futures import Future
from datetime import UTC, datetime
from functools import partial
from importlib import import_module, metadata
from typing import Any

from tagbench.datasets import InputError
from tagbench.grid.measuring.environment import Environment
from tagbench.grid.measuring.fingerprint import version_of
from tagbench.grid.processes import imported_modules
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.scheduling import first_run, jobs
from tagbench.grid.scheduling.dispatch import Dispatcher
from tagbench.grid.scheduling.executors.base import Executor
from tagbench.grid.scheduling.plan import Plan
from tagbench.grid.scheduling.progress_bar import progress_bar
from tagbench.grid.scheduling.recorder import Recorder
from tagbench.grid.scheduling.result_cache import ResultCache
from tagbench.grid.scheduling.schedule import Schedule
from tagbench.grid.scheduling.stages import RunContext
from tagbench.grid.suites.suite import Suite
from tagbench.store.folder import ResultsFolder
from tagbench.store.results import FORMAT, save_info

_log = logging.getLogger("tagbench")


def measure(
    suite: Suite,
    folder: ResultsFolder,
    setup: Setup,
    executor: Executor,
    scheduler: str | None,
    rerun: bool,
) -> None:
    """A run from top to bottom. `scheduler` is the address of the executor's cluster, if any."""
    lists = [specs for entry in suite.entries for specs in entry.codecs().values()]
    specs = list(dict.fromkeys(spec for specs in lists for spec in specs))
    inspection = executor.submit(partial(jobs.inspect_environment, setup, specs), 0)
    with first_run.compiling(suite, setup, executor) as await_kernels:
        import_module("pandas")  # for the results; now, while the first worker is still starting
        plan, environment = _load(suite, setup, executor, scheduler, inspection)
        cache = ResultCache(folder, environment, suite.repeats, rerun)
        recorder = _resume(cache, plan)
        if earlier := folder.set_aside_other_results(recorder.rows(), recorder.queries()):
            _log.warning("note: the results that were in %s are now in %s", folder.path, earlier)
        save_info(folder.path, _info(suite, plan, environment, setup, executor))
        recorder.save()
        dispatcher = Dispatcher(executor)
        context = RunContext(
            setup, environment, dispatcher, cache, suite.repeats, plan.memory_bytes
        )
        try:
            with progress_bar(recorder) as show:
                if recorder.recorded_cells < recorder.planned_cells:
                    await_kernels()
                Schedule(context, recorder).run(plan.datasets.values(), show)
        except KeyboardInterrupt as stop:
            command = "the same command, without --rerun," if rerun else "the same command"
            stop.add_note(f"{command} goes on from here")
            raise
        finally:
            recorder.save()
    folder.clear_unfinished()
    recorder.note_slow_readers()


def _resume(cache: ResultCache, plan: Plan) -> Recorder:
    """Take over what still holds of earlier runs, and say so."""
    folder = cache.folder
    if cache.rerun:
        folder.clear_unfinished()
        for dataset in plan.datasets.values():
            cache.forget(dataset)
    folder.open_cache(keep_user_records=imported_modules.are_unchanged(folder.user_records))
    recorder = Recorder(cache, plan.datasets.values())
    if recorder.recorded_cells:
        counts = recorder.recorded_cells, recorder.planned_cells
        _log.warning("note: %d of %d cells were already measured", *counts)
    if recorder.resumes_user_code:
        _log.warning(
            "note: resuming an interrupted run with its results of plugins or external programs; "
            "their code is unchanged, but if anything else that they read has changed, give --rerun"
        )
    return recorder


def _load(
    suite: Suite,
    setup: Setup,
    executor: Executor,
    scheduler: str | None,
    inspection: Future[Environment],
) -> tuple[Plan, Environment]:
    """Load the datasets here, while a worker starts and loads the plugins and codecs."""

    def environment() -> Environment:
        try:
            return executor.result(inspection)
        except Fault as fault:
            doing = "while loading plugins and codecs, " if fault.status == "crash" else ""
            raise InputError(doing + fault.reason) from None

    if not executor.capacity().memory_bytes:
        _log.warning("note: waiting for a worker to join %s", scheduler)
        environment()
    memory_bytes = min(executor.capacity().job_bytes, setup.memory_limit or math.inf)
    plan = Plan(lambda: environment().tags, memory_bytes)
    try:
        plan.add_suite(suite)
    except InputError:
        environment()  # a bad codec or plugin is refused first, and not as a dataset's fault
        raise
    return plan, environment()


def _info(
    suite: Suite, plan: Plan, environment: Environment, setup: Setup, executor: Executor
) -> dict[str, Any]:
    """The content of run.json."""
    cells = [cell for dataset in plan.datasets.values() for cell in dataset.cells()]
    specs = {spec for _, spec in cells}
    libraries = dict(environment.libraries)
    if any(s.partition(":")[0] == "population" for e in suite.entries for s in e.sources()):
        libraries["msprime"] = version_of("msprime")  # it ran here, and not in a worker
    return {
        "format": FORMAT,
        "tagbench": metadata.version("tagbench"),
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "cells": len(cells),
        "suite": suite.resolved(),
        "datasets": {name: dataset.info for name, dataset in plan.datasets.items()},
        "sweeps": [s for s in plan.sweeps if s["points"][0]["dataset"] in plan.datasets],
        "codecs": {spec: codec for spec, codec in environment.codecs.items() if spec in specs},
        "libraries": libraries,
        "hardware": environment.hardware,
        "settings": {
            "jobs": executor.capacity().jobs,
            "timeout": setup.timeout,
            "memory_limit": setup.memory_limit,
            "executor": "dask" if setup.on_cluster else "local",
        },
    }
