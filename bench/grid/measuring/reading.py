"""Times a reader's access and interval queries, in rounds that take turns, and verifies each."""

import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tagbench.codecs import Reader
from tagbench.grid.measuring.timing import CLOCK, reference_seconds, rounded
from tagbench.grid.measuring.verifying import verify
from tagbench.grid.processes import machine
from tagbench.grid.processes.setup import Fault
from tagbench.queries.answers import METHODS, STRETCH, Exam, Question

_ROUNDS = 5
_MOST_POSITIONS = 1 << 18
_BYTES_A_RUN = 24  # three words, which is more than any run-length BWT with LF needs
_TABLE_BYTES = 16 << 10


def time_reader(exam: Exam, r: int | None, repeats: int | None, reader: Reader) -> dict[str, Any]:
    """`r` is given for an index-aware codec, which alone gets toeholds and may hold the BWT."""
    with_toeholds = r is not None and reader.takes_toeholds
    trials = [_access(reader, exam)]
    trials += [partial(_ask, reader, question, with_toeholds) for question in exam.questions]
    for trial in trials[1:]:
        trial()  # compiles, and brings into the cache what fits there
    size, caches = int(reader.nbytes), machine.caches()
    in_cache = next((level for level in caches if size <= caches[level]), "")
    rounds: list[list[float]] = [[] for _ in trials]
    reference = []
    for _ in range(repeats or _ROUNDS):
        for trial, times in zip(trials, rounds, strict=True):
            if caches and not in_cache:  # or the same patterns would find their lines still there
                np.ones(2 * max(caches.values()), np.uint8).sum()
            times.append(trial())
        reference += [reference_seconds()] if repeats else []
    access, *of_queries = rounds
    queries = [
        {"pattern_length": question.length, "query": question.query, **question.describe()}
        | _spread("ns", times)
        | {"samples": {"rounds": rounded(times), "reference": rounded(reference)}}
        for question, times in zip(exam.questions, of_queries, strict=True)
    ]
    samples = {"access": rounded(access), "access_reference": rounded(reference)}
    return _spread("access_ns", access) | {
        "in_cache": in_cache,
        "added_bytes": int(reader.nbytes) - (0 if r is None else _bwt_bytes(reader, r)),
        "samples": samples if repeats else {},
        "queries": queries,
    }


def _spread(name: str, times: list[float]) -> dict[str, Any]:
    return {name: statistics.median(times), f"{name}_low": min(times), f"{name}_high": max(times)}


def _access(reader: Reader, exam: Exam) -> Callable[[], float]:
    """A round's nanoseconds for one position, in a batch so large that Python's call is nothing.

    Each batch has new positions: repeated ones would be answered from the processor's cache.
    """
    start, values = int(exam.positions[0]), exam.values[:STRETCH]
    verify("range", reader.range(start, start + len(values)), values)
    ends = [exam.positions.argmin(), exam.positions.argmax()]
    verify("access", reader.at(exam.positions[ends]), exam.values[ends])
    draws = np.random.PCG64(0)

    def seconds_for(count: int) -> float:
        picks = (draws.random_raw(count) % len(exam.positions)).astype(np.int64)
        positions = exam.positions[picks]
        answers, seconds = CLOCK.time(partial(reader.at, positions))
        verify("access", answers, exam.values[picks])
        return seconds

    long_enough = min(max(len(exam.positions) * 1e-8, 0.0003), 0.01)
    count = 16
    while seconds_for(count) < long_enough and count < _MOST_POSITIONS:
        count *= 2
    return lambda: seconds_for(count) / count * 1e9


def _ask(reader: Reader, question: Question, with_toeholds: bool) -> float:
    """Nanoseconds for one pattern."""
    # A plugin's reader may have had an attribute of this name before the base class did.
    method = getattr(type(reader), METHODS[question.query])
    arguments = [column.copy() for column in question.intervals[: 3 if with_toeholds else 2]]
    answer, seconds = CLOCK.time(partial(method, reader, *arguments))
    what = f"{METHODS[question.query]}, on patterns of {question.length},"
    parts = [answer] if len(question.answer) == 1 else answer
    if not isinstance(parts, tuple | list) or len(parts) != len(question.answer):
        raise Fault("mismatch", f"{what} gave {type(answer).__name__}, and must give two arrays")
    for part, right in zip(parts, question.answer, strict=True):
        verify(what, part, right)
    return seconds / len(arguments[0]) * 1e9


def _bwt_bytes(reader: Reader, r: int) -> int:
    claimed, most = int(reader.bwt_bytes), min(reader.nbytes, _BYTES_A_RUN * r + _TABLE_BYTES)
    if not 0 <= claimed <= most:
        raise Fault(
            "error",
            f"its reader counts {claimed:,} bytes as the BWT of {r:,} runs; `bwt_bytes` must be "
            f"a part of `nbytes`, and here at most {most:,}",
        )
    return claimed
