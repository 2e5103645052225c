"""The rows of a run: which cells are done, under which keys they are kept, and results.csv."""

import time
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from tagbench.grid.measuring import dependencies
from tagbench.grid.measuring.fingerprint import digest
from tagbench.grid.measuring.survey import Survey
from tagbench.grid.scheduling.plan import Dataset
from tagbench.store.folder import Folder
from tagbench.store.results import Row, save_rows

Record = dict[str, Any]


class Ledger:
    def __init__(
        self, folder: Folder, survey: Survey, datasets: Iterable[Dataset], repeats: int | None
    ) -> None:
        self._folder = folder
        self._survey = survey
        self._repeats = repeats
        self._rows: dict[tuple[str, str, str], Row | None] = {
            (dataset.name, array, spec): None
            for dataset in datasets
            for array, specs in dataset.cells.items()
            for spec in specs
        }
        self._next_save = 0.0
        self._unsaved = True

    @property
    def planned(self) -> int:
        return len(self._rows)

    def rows(self) -> list[Row]:
        """Those that are done, in the suite's order."""
        return [row for row in self._rows.values() if row]

    def array_key(self, dataset: Dataset, array: str) -> str:
        made_from = (dataset.info["digest"], asdict(dataset.conventions), dataset.repetitiveness)
        return digest(array, made_from, self._survey.building, self._survey.tags.get(array))

    def cell_key(self, measures: Record, spec: str) -> str:
        codec = self._survey.codecs[spec]
        index = measures.get("bwt_sha256") if codec["kind"] == "index" else None
        method = (self._survey.measuring, self._repeats)
        return digest(measures["array_sha256"], index, spec, codec, method)

    def recall(self, key: str) -> Record | None:
        """What an earlier run finished, if it still holds."""
        record = self._folder.recall(key)
        return record if record and dependencies.still_hold(record) else None

    def take_over(self, dataset: Dataset) -> None:
        """Enters the cells that earlier runs in this folder finished."""
        for array, specs in dataset.cells.items():
            measures = self.recall(self.array_key(dataset, array))
            for spec in specs if measures else ():
                assert measures
                if record := self.recall(self.cell_key(measures, spec)):
                    self.enter(dataset, array, spec, measures | record)

    def missing(self, dataset: Dataset, array: str) -> list[str]:
        return [spec for spec in dataset.cells[array] if not self._rows[dataset.name, array, spec]]

    def enter(self, dataset: Dataset, array: str, spec: str, record: Record) -> None:
        row = {"dataset": dataset.name, "array": array, "codec": spec, **record}
        row.pop(dependencies.FIELD, None)
        row |= {"n": dataset.info["n"], "d": dataset.info["d"]}
        row["kind"] = self._survey.codecs[spec]["kind"]
        if row["status"] == "ok":
            row["bits_per_symbol"] = 8 * row["bytes"] / row["n"]
            row["bits_per_bwt_run"] = 8 * row["bytes"] / row["r"] if "r" in row else None
        self._rows[dataset.name, array, spec] = row
        self._unsaved = True

    def save(self) -> None:
        began = time.monotonic()
        save_rows(self._folder.path, self.rows())
        self._unsaved = False
        self._next_save = began + 50 * (time.monotonic() - began)

    def save_if_due(self) -> None:
        """Keeps results.csv current for `report`, at no more than a fiftieth of the time."""
        if self._unsaved and time.monotonic() >= self._next_save:
            self.save()
