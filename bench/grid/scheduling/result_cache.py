"""What a results folder remembers for resuming, and the keys under which it does.

A key is a hash of all that decides a result of tagbench's own code, so such a result is reused for
as long as it holds. No key can cover all that users' code may read. So its results lie among the
files of the unfinished run, and go with them.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

import msgspec

from tagbench.grid.measuring.environment import Environment
from tagbench.grid.measuring.fingerprint import digest
from tagbench.grid.measuring.outcomes import (
    Described,
    Encoded,
    Measured,
    Outcome,
    Queried,
    Searched,
    Skipped,
    Verified,
)
from tagbench.grid.scheduling.plan import PlannedDataset
from tagbench.store.files import replacing
from tagbench.store.folder import ResultsFolder

T = TypeVar("T")


class CellKey(NamedTuple):
    """Equal for cells that must have the same result."""

    digest: str
    has_user_code: bool  # a plugin's codec or tag, or an external program


@dataclass(frozen=True, kw_only=True)
class SavedCell:
    """The stages of a cell that need not be done again. Failures are never among them."""

    skipped: Skipped | None = None
    encoded: Encoded | None = None
    verified: Verified | None = None
    queried: Queried | None = None
    not_queried: Skipped | None = None

    def query_outcome(self) -> Queried | Skipped | None:
        """None if the query stage is still to do."""
        return self.queried or self.not_queried


def needs_shared_search(queried: Queried) -> bool:
    """Whether a reader's queries follow a search that is timed once for the whole dataset."""
    return bool(queried.queries) and not queried.own_searches


@dataclass(frozen=True)
class ResultCache:
    """Finished stages, each in a small JSON file, and the large files of unfinished ones."""

    folder: ResultsFolder
    environment: Environment
    repeats: int | None
    rerun: bool  # no saved cell is used

    def is_user_tag(self, dataset: PlannedDataset, array: str) -> bool:
        """Whether a user's code computes the array. A file of integers has no tags."""
        return array in self.environment.tags and dataset.info["d"] is not None

    def cell_key(
        self, dataset: PlannedDataset, array: str, described: Described, spec: str
    ) -> CellKey:
        """From the array, the patterns, the codec and its code, and the way of timing."""
        codec, facts = self.environment.codecs[spec], described.dataset
        index = facts.bwt_sha256 if codec["kind"] == "index" else None
        inputs = (described.array_sha256, index, facts.patterns_sha256)
        has_user_code = spec not in self.environment.built_in or self.is_user_tag(dataset, array)
        users_code = self.environment.users_code if has_user_code else None
        return CellKey(digest(inputs, spec, codec, self._timing(), users_code), has_user_code)

    def search_key(self, dataset: PlannedDataset, toeholds: bool) -> str:
        """A hash of the text, the patterns, the search's code, and the way of timing."""
        inputs = (self._dataset_key(dataset), dataset.workload.key())
        return digest(inputs, toeholds, self.environment.searching, self._timing())

    def _array_key(self, dataset: PlannedDataset, array: str) -> str:
        asked = (dataset.repetitiveness, dataset.workload.key())
        tag = (self.environment.users_code, dataset.names_digest)  # only users' tags see names
        is_tag = self.is_user_tag(dataset, array)
        return digest(array, self._dataset_key(dataset), asked, tag if is_tag else None)

    def _dataset_key(self, dataset: PlannedDataset) -> str:
        method = (asdict(dataset.conventions), dataset.info["build"], self.environment.building)
        return digest(dataset.info["digest"], method)

    def _timing(self) -> tuple[object, ...]:
        """With the processor, or times from another one would pass for this one's."""
        hardware = self.environment.hardware
        return self.environment.measuring, self.repeats, hardware["cpu"], hardware["python"]

    def parse_folder(self, dataset: PlannedDataset) -> Path:
        """Where the dataset's prefix-free parse is kept."""
        return self.folder.unfinished / f"{self._dataset_key(dataset)}.parse"

    def answers_file(self, dataset: PlannedDataset, array: str) -> Path:
        """Where the answers to an array's queries are kept."""
        return self.folder.unfinished / f"{self._array_key(dataset, array)}.answers"

    def encoding_file(self, key: CellKey) -> Path:
        """Where a cell's encoding is kept until the cell is recorded."""
        return self.folder.unfinished / f"{key.digest}.bytes"

    def described(self, dataset: PlannedDataset, array: str) -> Described | None:
        """An array's description from an earlier run."""
        return _read(self._array_record(dataset, array), Described)

    def save_described(self, dataset: PlannedDataset, array: str, described: Described) -> None:
        """Remember an array's description."""
        _write(self._array_record(dataset, array), described)

    def searched(self, dataset: PlannedDataset, toeholds: bool) -> Searched | None:
        """The timings of a dataset's shared searches, from an earlier run."""
        record = self._record(self.search_key(dataset, toeholds))
        return None if self.rerun else _read(record, Searched)

    def save_searched(self, dataset: PlannedDataset, toeholds: bool, searched: Searched) -> None:
        """Remember the timings of a dataset's shared searches."""
        _write(self._record(self.search_key(dataset, toeholds)), searched)

    def cell(self, key: CellKey) -> SavedCell:
        """What earlier runs did of a cell, as far as it can be gone on with."""
        saved = None if self.rerun else _read(self._record(*key), SavedCell)
        if saved and (saved.skipped or saved.query_outcome() or self.encoding_file(key).exists()):
            return saved
        return SavedCell()

    def save_cell(self, key: CellKey, saved: SavedCell) -> None:
        """Remember the stages of a cell that are done."""
        _write(self._record(*key), saved)

    def saved_cells(self, dataset: PlannedDataset) -> Iterator[tuple[str, Described, str, CellKey]]:
        """The array, its description, the spec and the key of each cell that may be saved."""
        for array, specs in dataset.codecs.items():
            if described := self.described(dataset, array):
                for spec in specs:
                    yield array, described, spec, self.cell_key(dataset, array, described, spec)

    def forget(self, dataset: PlannedDataset) -> None:
        """Drop the dataset's planned cells, so that a rerun can be interrupted and go on."""
        for *_, key in self.saved_cells(dataset):
            self._record(*key).unlink(missing_ok=True)
        for toeholds in False, True:
            self._record(self.search_key(dataset, toeholds)).unlink(missing_ok=True)

    def finished(self, dataset: PlannedDataset, saved: SavedCell) -> Outcome | None:
        """A cell's outcome, if earlier runs finished every stage of it."""
        queried, searched = saved.query_outcome(), None
        if not (saved.encoded and saved.verified and queried):
            return saved.skipped
        if saved.queried and needs_shared_search(saved.queried):
            searched = self.searched(dataset, saved.queried.takes_toeholds)
            if searched is None:
                return None
        return Measured(saved.encoded, saved.verified, queried, searched)

    def finish(self, key: CellKey, outcome: Outcome) -> None:
        """Remember a cell's outcome unless it failed or lacked memory, and remove its encoding."""
        if isinstance(outcome, Skipped) and not outcome.for_memory:
            self.save_cell(key, SavedCell(skipped=outcome))
        elif isinstance(outcome, Measured):
            saved = SavedCell(encoded=outcome.encoded, verified=outcome.verified)
            queried = outcome.queried
            if isinstance(queried, Queried):
                self.save_cell(key, replace(saved, queried=queried))
            elif isinstance(queried, Skipped) and not queried.for_memory:
                self.save_cell(key, replace(saved, not_queried=queried))
        self.encoding_file(key).unlink(missing_ok=True)

    def _array_record(self, dataset: PlannedDataset, array: str) -> Path:
        return self._record(self._array_key(dataset, array), self.is_user_tag(dataset, array))

    def _record(self, key: str, has_user_code: bool = False) -> Path:
        return (self.folder.user_records if has_user_code else self.folder.finished) / f"{key}.json"


def _read(record: Path, kind: type[T]) -> T | None:
    try:
        return msgspec.json.decode(record.read_bytes(), type=kind)
    except (FileNotFoundError, msgspec.DecodeError):
        return None


def _write(record: Path, result: object) -> None:
    # There is no fsync, which would take longer than a small cell. A file that a power cut damages
    # is not read, and its stage is done again.
    with replacing(record) as file:
        file.write(json.dumps(msgspec.to_builtins(result)).encode())
