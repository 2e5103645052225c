"""The right answers to access and to interval queries, gathered in one pass over an array.

They come from plain NumPy, and share no code with any reader.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from tagbench.kernels.integers import Int64s, spread
from tagbench.queries.patterns import Intervals

METHODS = {"values": "ranges", "distinct": "distinct", "extremes": "extremes"}  # of a Reader

STRETCH = 1000
_MOST_POSITIONS = 1 << 20


@dataclass(frozen=True)
class Question:
    """One query on all the intervals of one pattern length."""

    length: int
    query: str
    intervals: Intervals
    answer: tuple[Int64s, ...]

    def describe(self) -> dict[str, float]:
        count = len(self.intervals.starts)
        answers = 2 * count if self.query == "extremes" else len(self.answer[0])
        rows = int((self.intervals.stops - self.intervals.starts).sum())
        return {"patterns": count, "mean_rows": rows / count, "mean_answers": answers / count}


@dataclass(frozen=True)
class Exam:
    positions: Int64s  # all, or else STRETCH in a row, a uniform sample, and both ends
    values: Int64s
    questions: list[Question]


class Examiner:
    """Pass an array through `watch`; `exam` then has the answers."""

    def __init__(self, n: int, intervals: dict[int, Intervals]) -> None:
        self._intervals = {length: own for length, own in intervals.items() if len(own.starts)}
        self._positions = _positions(n)
        inside = [spread(own.starts, own.stops - own.starts) for own in self._intervals.values()]
        self._cuts = np.cumsum([len(self._positions), *map(len, inside)])[:-1]
        rows = np.concatenate([self._positions, *inside])
        self._order = np.argsort(rows, kind="stable")
        self._rows = rows[self._order]
        self._values = np.empty(len(rows), np.int64)

    def watch(self, chunks: Iterable[Int64s]) -> Iterator[Int64s]:
        row = done = 0
        for chunk in chunks:
            reach = int(np.searchsorted(self._rows, row + len(chunk)))
            self._values[self._order[done:reach]] = chunk[self._rows[done:reach] - row]
            row, done = row + len(chunk), reach
            yield chunk

    def exam(self) -> Exam:
        at_positions, *inside = np.split(self._values, self._cuts)
        questions = [
            Question(length, query, intervals, answer)
            for (length, intervals), values in zip(self._intervals.items(), inside, strict=True)
            for query, answer in _answers(values, intervals.stops - intervals.starts).items()
        ]
        return Exam(self._positions, at_positions, questions)


def _positions(n: int) -> Int64s:
    if n <= _MOST_POSITIONS:
        return np.arange(n)
    drawn = (np.random.PCG64(0).random_raw(_MOST_POSITIONS) % n).astype(np.int64)
    return np.concatenate([n // 3 + np.arange(STRETCH), drawn, [0, n - 1]])


def _answers(values: Int64s, sizes: Int64s) -> dict[str, tuple[Int64s, ...]]:
    ends = np.cumsum(sizes)
    ordered = np.concatenate([np.sort(group) for group in np.split(values, ends[:-1])])
    is_new = np.append(True, ordered[1:] != ordered[:-1])
    is_new[ends - sizes] = True
    return {
        "values": (values,),
        "distinct": (ordered[is_new], np.append(0, np.cumsum(is_new)[ends - 1])),
        "extremes": (ordered[ends - sizes], ordered[ends - 1]),
    }
