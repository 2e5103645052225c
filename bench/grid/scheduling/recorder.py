"""Turns each cell's outcome into its rows, and keeps results.csv and queries.csv up to date."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from tagbench.grid.measuring.cell import NO_READER
from tagbench.grid.measuring.outcomes import (
    CodecStage,
    Described,
    Failed,
    Measured,
    Outcome,
    Queried,
    QueryTiming,
    Searched,
    Skipped,
)
from tagbench.grid.scheduling.plan import PlannedDataset
from tagbench.grid.scheduling.result_cache import CellKey, ResultCache, SavedCell
from tagbench.queries.answers import METHODS
from tagbench.queries.patterns import LEAST_PATTERNS
from tagbench.store.results import Row, append_queries, append_rows, save_queries, save_rows
from tagbench.store.rows import CellRow, QueryRow

_log = logging.getLogger("tagbench")
_GRAMMAR_COUNTS = ("rules", "start_length", "depth")  # a codec's counts that have their own column
_LIMITS = ("timeout", "memory")  # faults that say nothing against a reader's answers


class EndedCell(NamedTuple):
    """A cell, what became known of its input, and how it ended."""

    dataset: PlannedDataset
    array: str
    spec: str
    r: int | None
    described: Described | None  # None if the array could not be built
    outcome: Outcome


class Recorder:
    """The rows of a run, in the suite's order. It starts with those that earlier runs finished."""

    def __init__(self, cache: ResultCache, datasets: Collection[PlannedDataset]) -> None:
        self._cache, self._folder = cache, cache.folder.path
        self._planned = [(d.name, array, spec) for d in datasets for array, spec in d.cells()]
        self._rows: dict[tuple[str, str, str], CellRow] = {}
        self._queries: dict[tuple[str, str, str], list[QueryRow]] = {}
        self._notes: set[str] = set()
        self._default_methods: defaultdict[str, set[str]] = defaultdict(set)  # by codec
        self.planned_cells = len(self._planned)
        self.planned_symbols = sum(dataset.n * len(dataset.cells()) for dataset in datasets)
        self.recorded_cells = self.recorded_symbols = 0
        self.resumes_user_code = False
        for dataset in datasets:
            self._add_finished(dataset)

    def missing(self, dataset: PlannedDataset) -> list[tuple[str, str]]:
        """The array and the spec of each of the dataset's cells that has no row yet."""
        return [cell for cell in dataset.cells() if (dataset.name, *cell) not in self._rows]

    def rows(self) -> list[Row]:
        """The rows of results.csv."""
        return [vars(self._rows[cell]) for cell in self._planned if cell in self._rows]

    def queries(self) -> list[Row]:
        """The rows of queries.csv."""
        return [vars(row) for cell in self._planned for row in self._queries.get(cell, ())]

    def record(self, cell: EndedCell) -> None:
        """Append a cell's rows at once, so that even `kill -9` loses none, and then cache it."""
        row, queries = self._add(cell)
        append_rows(self._folder, [vars(row)])
        if queries:
            append_queries(self._folder, map(vars, queries))
        if key := self._key(cell):
            self._cache.finish(key, cell.outcome)

    def save(self) -> None:
        """Write both files anew, in the suite's order."""
        save_queries(self._folder, [])  # a query without its cell would not open
        save_rows(self._folder, self.rows())
        save_queries(self._folder, self.queries())

    def note_slow_readers(self) -> None:
        """Tell the author of each codec whose queries ran in a loop of Python what to write."""
        for codec, methods in sorted(self._default_methods.items()):
            if methods:
                self._note(
                    f"{codec}: its query times include one Python call for each interval; to "
                    f"answer a whole batch at once, write {', '.join(sorted(methods))}"
                )

    def _add_finished(self, dataset: PlannedDataset) -> None:
        for array, described, spec, key in self._cache.saved_cells(dataset):
            saved = self._cache.cell(key)
            self.resumes_user_code |= key.has_user_code and saved != SavedCell()
            if outcome := self._cache.finished(dataset, saved):
                self._add(EndedCell(dataset, array, spec, described.dataset.r, described, outcome))

    def _key(self, cell: EndedCell) -> CellKey | None:
        dataset, array, spec, _, described, _ = cell
        return self._cache.cell_key(dataset, array, described, spec) if described else None

    def _add(self, cell: EndedCell) -> tuple[CellRow, list[QueryRow]]:
        dataset, array, spec, r, described, outcome = cell
        status, reason = _status(outcome)
        row = CellRow(
            dataset=dataset.name,
            array=array,
            codec=spec,
            status=status,
            reason=reason,
            n=dataset.n,
            d=dataset.info["d"],
            r=r,
            kind=self._cache.environment.codecs[spec]["kind"],
        )
        if described and (key := self._key(cell)):
            row = _with_array(row, described, key.digest)
        if isinstance(outcome, Measured):
            row = _with_measurements(row, outcome)
            for timing in outcome.queried.queries if isinstance(outcome.queried, Queried) else ():
                self._default_methods[re.sub(r":[^+]*", "", spec)].update(timing.default_methods)
        queries = [
            _query_row(cell, row.kind, length, query)
            for length, query in product(dataset.workload.lengths, METHODS)
        ]
        self._rows[dataset.name, array, spec] = row
        self._queries[dataset.name, array, spec] = queries
        self.recorded_cells += 1
        self.recorded_symbols += dataset.n
        if described:
            for length in set(dataset.workload.lengths) - described.dataset.pattern_counts.keys():
                self._note(
                    f"{dataset.name}: {_no_patterns(dataset, length)}, so no query was timed"
                )
        if status == "ok" and reason:
            self._note(f"{dataset.name}: {array}, {spec} has a size but no query times; {reason}")
        return row, queries

    def _note(self, note: str) -> None:
        if note not in self._notes:
            self._notes.add(note)
            _log.warning("note: %s", note)


def _status(outcome: Outcome) -> tuple[str, str | None]:
    """A reader that is wrong or broken fails its cell. One that only passes a limit does not."""
    if isinstance(outcome, Skipped):
        return "skipped", outcome.reason
    if isinstance(outcome, Failed):
        return outcome.status, outcome.reason
    queried = outcome.queried
    if isinstance(queried, Failed):
        return "ok" if queried.status in _LIMITS else queried.status, queried.reason
    if isinstance(queried, Skipped) and queried.reason != NO_READER:
        return "ok", queried.reason
    return "ok", None


def _with_array(row: CellRow, described: Described, key: str) -> CellRow:
    return replace(
        row,
        runs=described.runs,
        entropy=described.entropy,
        delta_entropy=described.delta_entropy,
        z=described.z,
        delta=described.delta,
        array_sha256=described.array_sha256,
        cell=key,
    )


def _with_measurements(row: CellRow, measured: Measured) -> CellRow:
    encoded, verified, queried = measured.encoded, measured.verified, measured.queried
    stages: list[CodecStage] = [encoded, verified]
    if isinstance(queried, Queried):
        stages.append(queried)
        row = replace(
            row,
            access_ns=queried.access_ns.median,
            access_ns_low=queried.access_ns.low,
            access_ns_high=queried.access_ns.high,
            access_bytes=queried.access_bytes,
            added_bytes=queried.access_bytes - queried.bwt_bytes,
            in_cache=queried.in_cache,
        )
    processors = [stage.cpu for stage in stages]
    if isinstance(measured.searched, Searched):
        processors.append(measured.searched.cpu)
    return replace(
        row,
        bytes=encoded.bytes,
        bits_per_symbol=8 * encoded.bytes / row.n,
        bits_per_bwt_run=8 * encoded.bytes / row.r if row.r else None,
        encode_s=encoded.encode_s,
        decode_s=verified.decode_s,
        peak_bytes=max(stage.peak_bytes for stage in stages),
        jobs=max(encoded.jobs, verified.jobs),
        rules=verified.counts.get("rules"),
        start_length=verified.counts.get("start_length"),
        depth=verified.counts.get("depth"),
        parts=verified.parts,
        counts={name: n for name, n in verified.counts.items() if name not in _GRAMMAR_COUNTS},
        samples={name: times for stage in stages for name, times in stage.samples.items()},
        cpu=" + ".join(dict.fromkeys(processors)),
    )


def _query_row(cell: EndedCell, kind: str, length: int, query: str) -> QueryRow:
    dataset, described, outcome = cell.dataset, cell.described, cell.outcome
    row = QueryRow(
        dataset=dataset.name,
        array=cell.array,
        codec=cell.spec,
        pattern_length=length,
        query=query,
        status="skipped",
    )
    queried = outcome.queried if isinstance(outcome, Measured) else outcome
    if isinstance(queried, Skipped):
        return replace(row, reason=queried.reason)
    if isinstance(queried, Failed):
        return replace(row, status=queried.status, reason=queried.reason)
    assert described and isinstance(outcome, Measured)
    if length not in described.dataset.pattern_counts:
        return replace(row, reason=_no_patterns(dataset, length))
    timing = next(t for t in queried.queries if (t.length, t.query) == (length, query))
    row = _with_query(row, timing, described.dataset.pattern_counts[length])
    if isinstance(outcome.searched, Failed):
        return replace(row, status=outcome.searched.status, reason=outcome.searched.reason)
    return _with_search(row, queried, outcome.searched, kind)


def _with_query(row: QueryRow, timing: QueryTiming, available: int) -> QueryRow:
    if timing.patterns < available:
        row = replace(row, reason=f"too slow to time on all {available} patterns")
    return replace(
        row,
        status="ok",
        ns=timing.ns.median,
        ns_low=timing.ns.low,
        ns_high=timing.ns.high,
        patterns=timing.patterns,
        mean_rows=timing.mean_rows,
        mean_answers=timing.mean_answers,
        samples=timing.samples,
        few_patterns=int(timing.patterns < LEAST_PATTERNS),
        per_interval=int(bool(timing.default_methods)),
    )


def _with_search(row: QueryRow, queried: Queried, shared: Searched | None, kind: str) -> QueryRow:
    timings = shared.timings if shared else queried.own_searches
    by_form = {timing.bwt_form: timing for timing in timings if timing.length == row.pattern_length}
    search = by_form[queried.bwt_form]
    row = replace(
        row,
        bwt_form=search.bwt_form,
        # A plugin may hold a BWT of its own, in which we cannot search. The larger one counts.
        bwt_bytes=max(search.bwt_bytes, queried.bwt_bytes),
        search_ns=search.ns.median,
        search_ns_low=search.ns.low,
        search_ns_high=search.ns.high,
    )
    if kind == "index":
        return row
    move = by_form["move"]
    return replace(
        row,
        move_bwt_bytes=move.bwt_bytes,
        move_search_ns=move.ns.median,
        move_search_ns_low=move.ns.low,
        move_search_ns_high=move.ns.high,
    )


def _no_patterns(dataset: PlannedDataset, length: int) -> str:
    if dataset.info["reads"]:
        return f"no read matched the text over {length} letters or more"
    return f"the text gives no pattern of {length} letters"
