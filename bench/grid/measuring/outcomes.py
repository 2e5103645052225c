"""What each stage of a cell finds, and the three ways in which a cell can end.

A field that is named like a column of results.csv or queries.csv holds that column's value.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from tagbench.grid.processes.setup import Fault


@dataclass(frozen=True)
class DatasetFacts:
    """What building a dataset tells about all of its arrays. A user's own array has none of it."""

    r: int | None = None
    bwt_sha256: str | None = None  # only if an index-aware codec will read the BWT
    patterns_sha256: str | None = None
    pattern_counts: dict[int, int] = field(default_factory=dict)  # by length, if there are any


@dataclass(frozen=True, kw_only=True)
class Described:
    """An array's checksum, bounds and measures."""

    dataset: DatasetFacts
    array_sha256: str
    runs: int
    entropy: float
    delta_entropy: float
    low: int
    high: int
    z: int | None = None
    delta: float | None = None


class RoundTimes(NamedTuple):
    """Nanoseconds for one item in the median, the fastest and the slowest round."""

    median: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class CodecStage:
    """What every stage that runs a codec finds."""

    samples: dict[str, list[float]] = field(default_factory=dict)
    peak_bytes: int = 0
    cpu: str = ""
    jobs: int = 1
    written: frozenset[str] = frozenset()  # the files of users' code, in this stage or before


@dataclass(frozen=True, kw_only=True)
class Encoded(CodecStage):
    """The array was encoded into a file."""

    bytes: int
    encode_s: float


@dataclass(frozen=True, kw_only=True)
class Verified(CodecStage):
    """The file was decoded in another process, and gave the array."""

    decode_s: float
    parts: dict[str, int]
    counts: dict[str, int]
    has_reader: bool  # if true, `open` may still give None


@dataclass(frozen=True)
class SearchTiming:
    """Backward search for the patterns of one length, in one form of the BWT."""

    length: int
    bwt_form: str
    bwt_bytes: int
    ns: RoundTimes


@dataclass(frozen=True, kw_only=True)
class QueryTiming:
    """One query on the patterns of one length."""

    length: int
    query: str
    ns: RoundTimes
    patterns: int
    mean_rows: float
    mean_answers: float
    samples: dict[str, list[float]]
    default_methods: list[str]  # those that made a Python call for each interval, as Class.method


@dataclass(frozen=True, kw_only=True)
class Queried(CodecStage):
    """The codec's reader was timed, and its answers were right."""

    access_ns: RoundTimes
    access_bytes: int
    in_cache: str
    queries: list[QueryTiming]
    bwt_bytes: int  # the part of `access_bytes` that is a BWT
    bwt_form: str  # the form that the reader runs on
    takes_toeholds: bool
    own_searches: list[SearchTiming]  # only if its search differs from every other reader's


@dataclass(frozen=True)
class Searched:
    """The search was timed on one dataset, in the forms of the BWT that readers share."""

    timings: list[SearchTiming]
    cpu: str


@dataclass(frozen=True)
class Failed:
    """A cell, or only the timing of its queries, went wrong. The next run tries it again."""

    status: str  # error, mismatch, timeout, memory or crash
    reason: str


@dataclass(frozen=True)
class Skipped:
    """A codec is not meant for an array, or it would not fit in memory."""

    reason: str
    for_memory: bool = False  # then a later run decides afresh


@dataclass(frozen=True)
class Measured:
    """A cell with a verified size."""

    encoded: Encoded
    verified: Verified
    queried: Queried | Skipped | Failed
    searched: Searched | Failed | None = None


Outcome = Measured | Skipped | Failed


class NoRoom(Fault):
    """Skips a cell that would not fit in memory."""


def ended_by(fault: Fault) -> Skipped | Failed:
    """The outcome of a cell, or of one of its stages, that raised this."""
    if fault.status == "skipped":
        return Skipped(fault.reason, for_memory=isinstance(fault, NoRoom))
    return Failed(fault.status, fault.reason)
