"""The rows of a run: which cells are done, under which keys they are kept, and results.csv."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict
from itertools import product
from typing import Any

from tagbench.grid.measuring import dependencies
from tagbench.grid.measuring.fingerprint import digest
from tagbench.grid.measuring.survey import Survey
from tagbench.grid.scheduling.plan import Dataset
from tagbench.queries.answers import METHODS
from tagbench.store.folder import Folder
from tagbench.store.results import CELL, Row, append_queries, append_rows, save_queries, save_rows

Record = dict[str, Any]


class Ledger:
    def __init__(
        self, folder: Folder, survey: Survey, datasets: Collection[Dataset], repeats: int | None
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
        self._queries: dict[tuple[str, str, str], list[Row]] = {}
        self._appending = False
        self.planned_symbols = sum(d.n * len(s) for d in datasets for s in d.cells.values())

    @property
    def planned(self) -> int:
        return len(self._rows)

    def rows(self) -> list[Row]:
        """Those that are done, in the suite's order."""
        return [row for row in self._rows.values() if row]

    def queries(self) -> list[Row]:
        return [row for cell in self._rows for row in self._queries.get(cell, ())]

    def parse_key(self, dataset: Dataset) -> str:
        names = dataset.names if self._survey.tags else None  # only a user's tag can read them
        method = (asdict(dataset.conventions), dataset.info["build"], self._survey.building)
        return digest(dataset.info["digest"], names, method)

    def array_key(self, dataset: Dataset, array: str) -> str:
        asked = (dataset.repetitiveness, dataset.workload.key())
        return digest(array, self.parse_key(dataset), asked, self._survey.tags.get(array))

    def cell_key(self, measures: Record, spec: str) -> str:
        codec = self._survey.codecs[spec]
        index = measures.get("bwt_sha256") if codec["kind"] == "index" else None
        method = (self._survey.measuring, self._repeats, measures.get("intervals_sha256"))
        machine = self._survey.hardware["cpu"]  # times from another would pass for this one's
        return digest(measures["array_sha256"], index, spec, codec, method, machine)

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
                    self.enter(dataset, array, spec, measures, record)

    def missing(self, dataset: Dataset, array: str) -> list[str]:
        return [spec for spec in dataset.cells[array] if not self._rows[dataset.name, array, spec]]

    def enter(self, dataset: Dataset, array: str, spec: str, measures: Record, own: Record) -> None:
        row = {"dataset": dataset.name, "array": array, "codec": spec, **measures, **own}
        row |= {"n": dataset.n, "d": dataset.info["d"], "kind": self._survey.codecs[spec]["kind"]}
        if row["status"] == "ok":
            row["bits_per_symbol"] = 8 * row["bytes"] / row["n"]
            row["bits_per_bwt_run"] = 8 * row["bytes"] / row["r"] if "r" in row else None
        queries = list(_queries_of(row, dataset.workload.lengths))
        if self._appending:  # at once, so that `report` misses nothing even after kill -9
            append_rows(self._folder.path, [row])
            if queries:
                append_queries(self._folder.path, queries)
        self._rows[dataset.name, array, spec] = row
        self._queries[dataset.name, array, spec] = queries

    def save(self) -> None:
        """Writes the rows in the suite's order. Later ones are added as they come."""
        save_queries(self._folder.path, [])  # a query without its cell would not open
        save_rows(self._folder.path, self.rows())
        save_queries(self._folder.path, self.queries())
        self._appending = True


def _queries_of(cell: Row, lengths: Iterable[int]) -> Iterator[Row]:
    timed = {(row["pattern_length"], row["query"]): row for row in cell.get("queries", ())}
    reason = "no pattern is that long" if "access_ns" in cell else "it offers no random access"
    status = "skipped" if cell["status"] == "ok" else cell["status"]
    for length, query in product(lengths, METHODS):
        row = {key: cell[key] for key in CELL} | {"pattern_length": length, "query": query}
        if (length, query) in timed:
            yield row | {"status": "ok"} | timed[length, query]
        else:
            yield row | {"status": status, "reason": cell.get("reason") or reason}
