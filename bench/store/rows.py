"""The columns of `results.csv` and of `queries.csv`, in order, with their types.

To add a column, add a last field that defaults to `_added_later()`, fill it in
`grid/scheduling/recorder.py`, and describe it in docs/results.md.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

STATUSES = ("ok", "skipped", "error", "mismatch", "timeout", "memory", "crash")
CELL = ("dataset", "array", "codec")  # the columns that identify a row of results.csv
QUERY = (*CELL, "pattern_length", "query")  # and of queries.csv


def _added_later(in_older_files: Callable[[Mapping[str, Any]], Any] = lambda row: None) -> Any:
    """A column that older results lack. `in_older_files` gives its value for one of their rows."""
    return field(default=None, metadata={"in_older_files": in_older_files})


def _all_of_a_general_reader(row: Mapping[str, Any]) -> Any:
    return None if row["kind"] == "index" else row["access_bytes"]


@dataclass(frozen=True, kw_only=True)
class CellRow:
    """A row of results.csv. None is an empty field: not measured, or not applicable."""

    dataset: str
    array: str
    codec: str
    status: str
    n: int
    d: int | None = None
    r: int | None = None
    runs: int | None = None
    bytes: int | None = None
    bits_per_symbol: float | None = None
    bits_per_bwt_run: float | None = None
    encode_s: float | None = None
    decode_s: float | None = None
    access_ns: float | None = None
    access_bytes: int | None = None
    peak_bytes: int | None = None
    jobs: int | None = None
    kind: str
    reason: str | None = None
    rules: int | None = None
    start_length: int | None = None
    depth: int | None = None
    entropy: float | None = None
    delta_entropy: float | None = None
    z: int | None = None
    delta: float | None = None
    parts: dict[str, int] | None = None
    counts: dict[str, int] | None = None
    samples: dict[str, list[float]] | None = None
    array_sha256: str | None = None
    cell: str | None = None
    added_bytes: int | None = _added_later(_all_of_a_general_reader)
    access_ns_low: float | None = _added_later()
    access_ns_high: float | None = _added_later()
    in_cache: str | None = _added_later()
    cpu: str | None = _added_later()
    merged_run: int | None = _added_later()


@dataclass(frozen=True, kw_only=True)
class QueryRow:
    """A row of queries.csv: one query, on the patterns of one length, of one cell."""

    dataset: str
    array: str
    codec: str
    pattern_length: int
    query: str
    status: str
    reason: str | None = None
    ns: float | None = None
    ns_low: float | None = None
    ns_high: float | None = None
    patterns: int | None = None
    mean_rows: float | None = None
    mean_answers: float | None = None
    samples: dict[str, list[float]] | None = None
    bwt_bytes: int | None = _added_later()
    search_ns: float | None = _added_later()
    search_ns_low: float | None = _added_later()
    search_ns_high: float | None = _added_later()
    bwt_form: str | None = _added_later()
    move_bwt_bytes: int | None = _added_later()
    move_search_ns: float | None = _added_later()
    move_search_ns_low: float | None = _added_later()
    move_search_ns_high: float | None = _added_later()
    few_patterns: int | None = _added_later()
    per_interval: int | None = _added_later()
    merged_run: int | None = _added_later()
