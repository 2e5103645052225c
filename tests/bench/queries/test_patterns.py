"""Intervals and answers against brute force on the sorted suffixes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tagbench.arrays import Arrays, Conventions
from tagbench.codecs.framework.base import BwtRuns
from tagbench.datasets import Collection
from tagbench.queries import patterns
from tagbench.queries.answers import Examiner
from tagbench.queries.patterns import Workload

DOCUMENTS = st.lists(st.text("AACCGTN", max_size=14), min_size=1, max_size=4).filter(any)


def collection_of(documents):
    letters = np.frombuffer("".join(documents).encode(), np.uint8)
    lengths = np.array(list(map(len, documents)))
    return Collection("test", tuple(map(str, range(len(documents)))), letters, lengths)


def found(documents, workload, terminators="shared"):
    """The patterns that the intervals stand for, and the suffixes in order."""
    collection = collection_of(documents)
    arrays = Arrays(collection, Conventions(terminators))
    bwt, sa = arrays["bwt"].astype(np.int64), arrays["sa"].astype(np.int64)
    starts = np.flatnonzero(np.diff(bwt, prepend=-1))
    lengths = np.diff(starts, append=len(bwt))
    runs = BwtRuns(bwt[starts], lengths, sa[starts], sa[starts + lengths - 1])
    (intervals,) = patterns.find(workload, collection, runs).values()
    assert np.array_equal(intervals.toeholds, sa[intervals.stops - 1])
    text = "$".join(documents) + "#"
    return list(zip(intervals.starts, intervals.stops, strict=True)), [text[p:] for p in sa]


def interval(pattern, suffixes):
    rows = [row for row, suffix in enumerate(suffixes) if suffix.startswith(pattern)]
    return rows[0], rows[-1] + 1


@given(DOCUMENTS, st.integers(1, 5), st.sampled_from(["shared", "distinct"]))
def test_drawn_patterns_are_the_windows_of_plain_letters(documents, length, terminators):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(patterns, "MOST_PATTERNS", 600)
        intervals, suffixes = found(documents, Workload((length,)), terminators)
    windows = {s[:length] for s in suffixes if len(s) > length and set(s[:length]) <= set("ACGT")}
    assert set(intervals) == {interval(window, suffixes) for window in windows}


def test_patterns_are_uniform_over_positions_and_follow_the_seed():
    documents = ["A" * 31 + "N" * 50, "C" * 11]
    intervals, suffixes = found(documents, Workload((2,)))
    share = intervals.count(interval("AA", suffixes)) / len(intervals)
    assert share == pytest.approx(0.75, abs=0.03)
    assert (
        intervals == found(documents, Workload((2,)))[0] != found(documents, Workload((2,), 1))[0]
    )


def test_n_is_a_letter_like_others_in_proteins():
    intervals, suffixes = found(["ENN"], Workload((2,)))
    assert set(intervals) == {interval("EN", suffixes), interval("NN", suffixes)}


@given(DOCUMENTS, DOCUMENTS, st.integers(1, 4))
def test_reads_give_their_maximal_exact_matches(documents, reads, least):
    intervals, suffixes = found(documents, Workload((least,), 0, collection_of(reads)))

    def occurs(read, start, stop):
        inside = start >= 0 and stop <= len(read) and "N" not in read[start:stop]
        return inside and any(read[start:stop] in document for document in documents)

    matches = [
        read[i:j]
        for read in reads
        for i in range(len(read))
        for j in range(i + least, len(read) + 1)
        if occurs(read, i, j) and not occurs(read, i - 1, j) and not occurs(read, i, j + 1)
    ]
    assert sorted(intervals) == sorted(interval(match, suffixes) for match in matches)


@pytest.mark.parametrize("size", [1, 7, 100])
def test_answers_are_gathered_from_chunks_of_any_size(size):
    values = np.random.default_rng(0).integers(-3, 4, 50)
    starts, stops = np.array([40, 0, 3, 3, 49]), np.array([50, 50, 4, 9, 50])
    examiner = Examiner(50, {5: patterns.Intervals(starts, stops, starts)})
    assert sum(map(len, examiner.watch(np.split(values, range(size, 50, size))))) == 50
    exam = examiner.exam()
    assert np.array_equal(exam.values, values[exam.positions])
    groups = [values[a:b].tolist() for a, b in zip(starts, stops, strict=True)]
    sets = [sorted(set(group)) for group in groups]
    assert {q.query: [part.tolist() for part in q.answer] for q in exam.questions} == {
        "values": [[value for group in groups for value in group]],
        "distinct": [[v for s in sets for v in s], np.cumsum([0, *map(len, sets)]).tolist()],
        "extremes": [list(map(min, groups)), list(map(max, groups))],
    }
