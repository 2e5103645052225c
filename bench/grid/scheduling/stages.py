"""The stages of a dataset's cells. Each takes its result from the cache, or else runs a job.

Stages with equal keys run once. So a dataset is built once, and equal arrays, such as `da` and
`species` with one genome a species, share their measurements.
"""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from tagbench.grid.measuring.build import BuildJob
from tagbench.grid.measuring.cell import NO_READER, CellJob
from tagbench.grid.measuring.dataset_files import DatasetFiles, save
from tagbench.grid.measuring.describe import DescribeJob
from tagbench.grid.measuring.environment import Environment
from tagbench.grid.measuring.outcomes import (
    CodecStage,
    DatasetFacts,
    Described,
    Encoded,
    Failed,
    NoRoom,
    Queried,
    Searched,
    Skipped,
    Verified,
    ended_by,
)
from tagbench.grid.measuring.search_timing import SearchJob
from tagbench.grid.measuring.user_tag import TagJob
from tagbench.grid.processes.setup import Fault, Setup
from tagbench.grid.scheduling import estimates, jobs
from tagbench.grid.scheduling.dispatch import Dispatcher, Reservation
from tagbench.grid.scheduling.plan import PlannedDataset
from tagbench.grid.scheduling.result_cache import (
    CellKey,
    ResultCache,
    SavedCell,
    needs_shared_search,
)

T = TypeVar("T")
S = TypeVar("S", bound=CodecStage)


@dataclass(frozen=True)
class RunContext:
    """What the stages of all datasets have in common."""

    setup: Setup
    environment: Environment
    dispatcher: Dispatcher
    cache: ResultCache
    repeats: int | None
    job_bytes: float  # the most memory that one job can have
    started: dict[tuple[str, Hashable], asyncio.Task[Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class KeyedCell:
    """A cell whose array is known, and so is its key."""

    job: CellJob
    key: CellKey
    label: str
    memory_bytes: int
    saved: SavedCell  # what an earlier run did of it


def _once(
    context: RunContext, stage: str, key: Hashable, run: Callable[[], Coroutine[Any, Any, T]]
) -> asyncio.Task[T]:
    """The task of this stage and key, which is started by the first cell that asks for it."""
    if (stage, key) not in context.started:
        context.started[stage, key] = asyncio.create_task(run())
    return context.started[stage, key]


class Stages:
    """Runs the stages of one dataset's cells.

    `missing` has the array and the codec spec of each cell that is still to be measured. `number`
    is the dataset's place in the run, and names its scratch folder.
    """

    def __init__(
        self,
        context: RunContext,
        dataset: PlannedDataset,
        number: int,
        missing: list[tuple[str, str]],
    ) -> None:
        self.dataset = dataset
        self._context, self._setup, self._cache = context, context.setup, context.cache
        self._arrays = list(dict.fromkeys(array for array, _ in missing))
        self._answers = {array: self._cache.answers_file(dataset, array) for array in self._arrays}
        self._with_index = any(self._reads_index(spec) for _, spec in missing)
        parse = self._cache.parse_folder(dataset) if dataset.info["build"] == "parse" else None
        folder = self._setup.scratch / str(number)
        tags = frozenset(a for a in self._arrays if self._cache.is_user_tag(dataset, a))
        self._files = DatasetFiles(folder, dataset.n, dataset.conventions, parse, tags)

    def input_files(self, array: str, spec: str) -> list[Path]:
        """What a cell needs until it is verified."""
        files = self._files
        if array in files.user_tags:
            return [files.file(array), files.text_order_file(array), *files.index_files()]
        return [files.file(array), *(files.index_files() if self._reads_index(spec) else [])]

    def query_files(self, array: str) -> list[Path]:
        """What a cell needs until it is recorded."""
        search = [self._files.runs, self._files.patterns] if self.dataset.workload.lengths else []
        return [self._answers[array], *search]

    async def build(self) -> DatasetFacts:
        """Write the dataset's arrays, or its parse, and find its patterns."""

        async def run() -> DatasetFacts:
            files, dataset = self._files, self.dataset
            files.folder.mkdir()
            save(files.content, (dataset.content, dataset.workload))
            dataset.content = None  # frees its memory
            reads_sa = self._with_index or bool(files.user_tags)
            wanted = dict.fromkeys([*self._arrays, "sa"] if reads_sa else self._arrays)
            built_in = [array for array in wanted if array not in files.user_tags]
            job = BuildJob(files, built_in, self._with_index, self._context.job_bytes)
            reservation = Reservation(f"{dataset.name}: building arrays", dataset.build_bytes)
            facts = await self._job(reservation, jobs.build, job)
            if not reads_sa:
                files.content.unlink()
            return facts

        return await _once(self._context, "build", self.dataset.name, run)

    async def describe(self, facts: DatasetFacts, array: str) -> Described:
        """Find an array's checksum and measures, and the answers to its queries.

        A user's tag is built first, and anew in every run that needs it.
        """
        dataset, answers = self.dataset, self._answers[array]
        reservation = partial(Reservation, f"{dataset.name}: {array}", dataset.build_bytes)

        async def run() -> Described:
            saved = self._cache.described(dataset, array) if answers.exists() else None
            if array in self._files.user_tags:
                tag = TagJob(self._files, array, self._context.job_bytes)
                await self._job(reservation(), jobs.build_tag, tag)
                saved = None
            if saved:
                described = replace(saved, dataset=facts)  # this run may need more facts
            else:
                job = DescribeJob(self._files, facts, array, dataset.repetitiveness, answers)
                described = await self._job(reservation(), jobs.describe, job)
            self._cache.save_described(dataset, array, described)
            return described

        return await _once(self._context, f"describe {array}", dataset.name, run)

    def cell(self, described: Described, array: str, spec: str) -> KeyedCell:
        """Look the cell up in the cache. Raises a Fault if it is not to be measured."""
        dataset, environment, r = self.dataset, self._context.environment, described.dataset.r
        if self._reads_index(spec) and r is None:
            raise Fault("skipped", "an array alone has no BWT or SA to read")
        key = self._cache.cell_key(dataset, array, described, spec)
        saved = self._cache.cell(key)
        if saved.skipped:
            raise Fault("skipped", saved.skipped.reason)
        streams = spec in environment.streaming
        too_long = estimates.too_long(dataset.n, self._context.job_bytes)
        if too_long and not streams and not saved.verified:
            raise NoRoom("skipped", too_long)
        job = CellJob(
            spec=spec,
            description=environment.codecs[spec],
            files=self._files,
            array=array,
            bounds=(described.low, described.high),
            r=r if self._reads_index(spec) else None,
            answers=self._answers[array],
            encoding=self._cache.encoding_file(key),
            progress=self._setup.scratch / f"{key.digest}.progress",
            repeats=self._context.repeats,
        )
        from_parse = self._files.is_streamed(array)
        streamed = (r, dataset.build_bytes) if streams and r and from_parse else None
        memory_bytes = estimates.for_cell(dataset.n, streamed)
        return KeyedCell(job, key, f"{dataset.name}: {array}, {spec}", memory_bytes, saved)

    async def encode(self, cell: KeyedCell) -> Encoded:
        """Encode the array into a file."""
        run = partial(self._run_beside_others, cell, jobs.encode, urgent=False)
        return cell.saved.encoded or await _once(self._context, "encode", cell.key, run)

    async def verify(self, cell: KeyedCell, encoded: Encoded) -> Verified:
        """Decode the file in a process that never encoded, and compare it with the array."""
        # It goes before other cells' encodings, so that finished files do not pile up.
        run = partial(self._run_beside_others, cell, jobs.verify, encoded, urgent=True)
        return cell.saved.verified or await _once(self._context, "verify", cell.key, run)

    async def query(
        self, cell: KeyedCell, encoded: Encoded, verified: Verified
    ) -> Queried | Skipped | Failed:
        """Time the codec's reader while no other job runs.

        A fault here, such as a timeout, is returned and not raised, so that the cell keeps its
        verified size. The recorder then decides the row's status.
        """

        async def run() -> Queried | Skipped | Failed:
            if not verified.has_reader:
                return Skipped(NO_READER)
            if reason := estimates.too_large_to_open(encoded.bytes, self._context.job_bytes):
                return Skipped(reason, for_memory=True)
            self._cache.save_cell(cell.key, SavedCell(encoded=encoded, verified=verified))
            peak_bytes = max(encoded.peak_bytes, verified.peak_bytes)
            label, n = f"{cell.label}, queries", self.dataset.n
            reservation = Reservation(label, peak_bytes, alone=True, weight=n)
            try:
                return await self._job(reservation, jobs.query, cell.job, verified)
            except Fault as fault:
                return ended_by(fault)

        return cell.saved.query_outcome() or await _once(self._context, "query", cell.key, run)

    async def search(self, queried: Queried | Skipped | Failed) -> Searched | Failed | None:
        """Time the search that precedes the reader's queries, unless the reader has its own."""
        if not (isinstance(queried, Queried) and needs_shared_search(queried)):
            return None
        dataset, toeholds = self.dataset, queried.takes_toeholds

        async def run() -> Searched | Failed:
            if saved := self._cache.searched(dataset, toeholds):
                return saved
            job = SearchJob(self._files, toeholds, self._context.repeats)
            label = f"{dataset.name}: searching the BWT"
            reservation = Reservation(label, dataset.build_bytes, alone=True, urgent=True)
            try:
                searched = await self._job(reservation, jobs.search, job)
            except Fault as fault:
                return Failed(fault.status, fault.reason)
            self._cache.save_searched(dataset, toeholds, searched)
            return searched

        return await _once(self._context, "search", self._cache.search_key(dataset, toeholds), run)

    async def _run_beside_others(
        self, cell: KeyedCell, job: Callable[..., S], *more: object, urgent: bool
    ) -> S:
        """Run the encoding or the decoding, and note how many jobs shared the machine with it."""
        reservation = Reservation(
            cell.label,
            cell.memory_bytes,
            urgent=urgent,
            weight=self.dataset.n,
            progress=cell.job.progress,
        )
        result = await self._job(reservation, job, cell.job, *more)
        return replace(result, jobs=reservation.most_jobs)

    async def _job(self, reservation: Reservation, job: Callable[..., T], *arguments: object) -> T:
        return await self._context.dispatcher.job(
            partial(job, self._setup, *arguments), reservation
        )

    def _reads_index(self, spec: str) -> bool:
        return bool(self._context.environment.codecs[spec]["kind"] == "index")
