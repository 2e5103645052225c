"""Patterns and their intervals against brute force on the sorted suffixes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tagbench.arrays import Arrays, Conventions
from tagbench.codecs.framework.index import BwtRuns
from tagbench.datasets import Collection
from tagbench.queries import patterns
from tagbench.queries.patterns import Workload
from tagbench.queries.reads import ReadSampling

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
    none = (None, patterns.Intervals(*np.empty((3, 0), np.int64)))
    intervals = patterns.find(workload, collection, runs).get(workload.lengths[0], none)[1]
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


@given(DOCUMENTS, DOCUMENTS, DOCUMENTS, st.integers(1, 4), st.booleans())
def test_reads_give_their_maximal_exact_matches(documents, first, second, least, has_both):
    files = collection_of(first), collection_of(second)
    intervals, suffixes = found(documents, Workload((least,), 0, files, None, has_both))
    reads = first + second
    if not has_both:
        reads += [read[::-1].translate(str.maketrans("ACGT", "TGCA")) for read in reads]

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


@pytest.mark.parametrize("text", ["GATTACAGG", "GAUUACAGG"])
@pytest.mark.parametrize("read", ["ATTACA", "AUUACA", "TGTAAT", "UGUAAU"])
def test_u_matches_t_on_either_strand(text, read):
    intervals, suffixes = found([text], Workload((6,), 0, (collection_of([read]),)))
    assert intervals == [interval(text[1:7], suffixes)]


def test_a_protein_has_one_strand():
    assert found(["EGATT"], Workload((4,), 0, (collection_of(["AATC"]),)))[0] == []


def test_sampled_reads_without_errors_match_whole():
    text = "GATTACAGGCTTAACC"
    intervals, suffixes = found([text], Workload((9,), read_sampling=ReadSampling(9, 0)))
    assert set(intervals) == {interval(text[i : i + 9], suffixes) for i in range(8)}


@pytest.mark.parametrize(
    ("rows", "limits", "count"),
    [
        (10, {}, 4096),
        (1000, {}, 2000),
        (20_000, {}, 256),
        (20_000, {"MOST_ROWS": 1_000_000}, 50),
        (20_000, {"MOST_ROWS_OF_ONE": 19_999}, 0),
    ],
)
def test_there_are_256_patterns_wherever_that_is_possible(rows, limits, count, monkeypatch):
    for name, limit in limits.items():
        monkeypatch.setattr(patterns, name, limit)
    text = collection_of(["A" * rows])
    pattern_sets = patterns.find(Workload((1,)), text, Arrays(text).bwt_runs())
    assert sum(len(own.intervals.starts) for own in pattern_sets.values()) == count
