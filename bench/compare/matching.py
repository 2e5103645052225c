"""Which cell of the old run stands against which of the new."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tagbench.store.results import Row, Run, records
from tagbench.store.specs import same_parameters

Key = tuple[str, str, str]


@dataclass(frozen=True)
class CellInRun:
    """What one run has for a cell."""

    row: Row | None
    queries: dict[tuple[str, int], Row]  # by query and pattern length
    dataset: dict[str, Any]  # from run.json, as is `codec`
    codec: dict[str, Any]

    @property
    def predates_queries(self) -> bool:
        """The first release measured neither queries nor added bytes."""
        return "patterns" not in self.dataset and not self.queries


@dataclass(frozen=True)
class CellPair:
    key: Key
    old: CellInRun
    new: CellInRun

    @property
    def spellings(self) -> set[str]:
        rows = filter(None, (self.old.row, self.new.row))
        return {"/".join(_key(row)) for row in rows}


class _RunCells:
    def __init__(self, run: Run) -> None:
        self._info = run.info
        self.rows = {_key(row): row for row in records(run.table)}
        self._queries: dict[Key, dict[tuple[str, int], Row]] = {}
        for row in records(run.queries):
            self._queries.setdefault(_key(row), {})[row["query"], row["pattern_length"]] = row

    def side(self, key: Key) -> CellInRun:
        about = self._info["datasets"].get(key[0], {}), self._info["codecs"].get(key[2], {})
        return CellInRun(self.rows.get(key), self._queries.get(key, {}), *about)

    def counterpart(self, key: Key, codec: dict[str, Any]) -> Key:
        """The key of another run's cell, with its codec spelled as it is here."""
        if key not in self.rows:
            for spec, about in self._info["codecs"].items():
                if (*key[:2], spec) in self.rows and same_parameters(key[2], codec, spec, about):
                    return *key[:2], spec
        return key


def matches(old: Run, new: Run) -> Iterator[CellPair]:
    before, after = _RunCells(old), _RunCells(new)
    pairs = {(before.counterpart(key, after.side(key).codec), key): key for key in after.rows}
    for key in before.rows:
        pairs.setdefault((key, after.counterpart(key, before.side(key).codec)), key)
    for (was, now), key in pairs.items():
        yield CellPair(key, before.side(was), after.side(now))


def _key(row: Row) -> Key:
    return row["dataset"], row["array"], row["codec"]
