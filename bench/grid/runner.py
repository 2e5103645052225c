"""Sets up the place where a suite's cells run, with its limits, and measures the suite there."""

import math
from dataclasses import dataclass

from tagbench.datasets import InputError
from tagbench.grid.processes import machine, sandbox
from tagbench.grid.processes.setup import Setup
from tagbench.grid.scheduling.executors import open_executor
from tagbench.grid.suites.settings import parse_size
from tagbench.grid.suites.suite import Suite
from tagbench.store.folder import ResultsFolder


@dataclass(frozen=True)
class Resources:
    """Where cells run, and within which limits. None leaves the default, or sets no limit."""

    jobs: int | None = None
    timeout: float | None = None
    memory_limit: int | None = None
    scheduler: str | None = None

    @classmethod
    def of(
        cls,
        jobs: int | None,
        timeout: float | None,
        memory: int | str | None,
        scheduler: str | None,
    ) -> "Resources":
        """From a user's values, in which the memory limit may be text such as 4G."""
        limit = None if memory is None else parse_size(memory, "--memory-limit")
        return cls(jobs, timeout, limit, scheduler)

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs cannot be {self.jobs}; give 1 or more")
        if self.timeout is not None and not 0 < self.timeout < math.inf:
            raise InputError(f"--timeout cannot be {self.timeout}; give seconds above 0")


def measure(suite: Suite, folder: ResultsFolder, resources: Resources, rerun: bool = False) -> None:
    """Measure the cells that the folder lacks, or all with `rerun`, and write the results."""
    setup = Setup.of(
        suite,
        folder.scratch,
        timeout=resources.timeout,
        memory_limit=resources.memory_limit,
        on_cluster=resources.scheduler is not None,
        user_records=folder.user_records,
        free_bytes=math.inf if resources.scheduler else machine.free_bytes(),
    )
    with open_executor(setup, resources.jobs, resources.scheduler) as executor:
        if not setup.on_cluster:
            sandbox.start_fork_servers(setup)
        from tagbench.grid.scheduling import suite_run  # it loads numba, as they do meanwhile

        suite_run.measure(suite, folder, setup, executor, resources.scheduler, rerun)
