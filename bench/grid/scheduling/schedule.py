"""Schedules a run. `_measure_cell` is the life of a cell, from top to bottom."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from tagbench.grid.measuring.outcomes import Measured, Outcome, ended_by
from tagbench.grid.processes.setup import Fault
from tagbench.grid.scheduling.dispatch import JobGroups, Reservation
from tagbench.grid.scheduling.plan import PlannedDataset
from tagbench.grid.scheduling.recorder import EndedCell, Recorder
from tagbench.grid.scheduling.scratch import ScratchFiles
from tagbench.grid.scheduling.stages import RunContext, Stages


@dataclass(frozen=True)
class Schedule:
    """Measures the cells that the recorder lacks, each in a coroutine of its own."""

    context: RunContext
    recorder: Recorder
    scratch: ScratchFiles = field(default_factory=ScratchFiles)

    def run(
        self, datasets: Iterable[PlannedDataset], show: Callable[[list[Reservation]], None]
    ) -> None:
        """Start the next dataset only when a core is free and no job is queued.

        Few datasets are then on disk at any time.
        """
        self.context.dispatcher.run(self._cells_by_dataset(datasets), show)

    def _cells_by_dataset(self, datasets: Iterable[PlannedDataset]) -> JobGroups:
        for number, dataset in enumerate(datasets):
            if missing := self.recorder.missing(dataset):
                stages = Stages(self.context, dataset, number, missing)
                yield [self._measure_cell(stages, array, spec) for array, spec in missing]
            else:
                dataset.content = None  # frees its memory

    async def _measure_cell(self, stages: Stages, array: str, spec: str) -> None:
        """Take one cell through its stages. A stage that cells have in common runs only once."""
        facts = described = None
        outcome: Outcome
        with self.scratch.keeping(stages.query_files(array)):
            try:
                with self.scratch.keeping(stages.input_files(array, spec)):
                    facts = await stages.build()
                    described = await stages.describe(facts, array)
                    cell = stages.cell(described, array, spec)
                    encoded = await stages.encode(cell)
                    verified = await stages.verify(cell, encoded)
                queried = await stages.query(cell, encoded, verified)
                searched = await stages.search(queried)
                outcome = Measured(encoded, verified, queried, searched)
            except Fault as fault:  # an error, a mismatch, a timeout, a crash, or a reason to skip
                outcome = ended_by(fault)
            r = facts.r if facts else None
            self.recorder.record(EndedCell(stages.dataset, array, spec, r, described, outcome))
