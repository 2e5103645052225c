"""The gate on queries and added bytes, with a released folder and what it would be today."""

import copy
from pathlib import Path

import pytest

from tagbench.compare import compare
from tagbench.datasets import InputError
from tagbench.store import Run, load
from tagbench.store.results import CELL, queries_of, records, table_of

FORMAT_1 = Path(__file__).parents[1] / "results-format-1"
ROUNDS = [100, 101, 102, 103, 104]


class Today:
    def __init__(self):
        released = load(FORMAT_1)
        self.info, self.rows, self.queries = released.info, records(released.table), []
        for dataset in self.info["datasets"].values():
            dataset |= {"patterns": [4, 8], "reads": None}
        for row in self.rows:
            if row["access_bytes"]:
                row["added_bytes"] = row["added_bytes"] or 10
                row["samples"] |= {"access": ROUNDS, "access_reference": [1] * 5}
                self.queries += [
                    {name: row[name] for name in CELL}
                    | {"pattern_length": length, "query": "distinct", "status": "ok", "ns": 102.0}
                    | {"samples": {"rounds": ROUNDS, "reference": [1] * 5}}
                    for length in (4, 8)
                ]

    def save(self, folder):
        folder.mkdir(exist_ok=True)
        Run(table_of(self.rows), self.info, queries_of(self.queries)).save(folder)
        return folder


@pytest.fixture
def new():
    return Today()


@pytest.fixture
def gate(new, tmp_path):
    old = copy.deepcopy(new).save(tmp_path / "old")
    return lambda **options: compare(old, new.save(tmp_path / "new"), **options)


def failures(comparison):
    return [(c.verdict, c.cause) for c in comparison.changes if comparison.fails(c)]


def slower(comparison):
    return [(t.codec, t.operation) for t in comparison.timings if comparison.fails(t)]


def test_a_released_folder_compares_in_both_directions(new, tmp_path):
    for pair in (FORMAT_1, new.save(tmp_path)), (tmp_path, FORMAT_1):
        comparison = compare(*pair, time=True)
        assert comparison.passed
        assert set(comparison.table["verdict"]) == {"same"}
        assert {timing.operation for timing in comparison.timings} == {"encode", "decode"}
        assert ["without queries" in note for note in comparison.notes] == [True]


@pytest.mark.parametrize("kind", ["general", "index"])
def test_one_added_byte_more_fails(kind, new, gate):
    next(r for r in new.rows if r["kind"] == kind and r["added_bytes"])["added_bytes"] += 1
    assert failures(gate()) == [("grew", "in added_bytes")]
    assert gate(tolerances=["1B"]).passed


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        ("skipped", ("missing", "no distinct (4 letters) any more")),
        ("timeout", ("failed", "distinct (4 letters): timeout: why")),
    ],
)
def test_a_query_that_is_no_longer_ok_fails(status, expected, new, gate):
    new.queries[0] |= {"status": status, "reason": "why", "ns": None}
    assert failures(gate()) == [expected]


def test_dropped_queries_fail(new, gate):
    cells = len(new.queries) // 2
    new.queries.clear()
    assert [verdict for verdict, _ in failures(gate())] == ["missing"] * cells


def test_a_baseline_that_stopped_before_its_queries_is_partial(new, gate, tmp_path):
    del new.queries[:2]
    gate()
    assert "partial" in compare(tmp_path / "new", tmp_path / "old").headline()
    assert compare(tmp_path / "new", tmp_path / "old", allow_partial=True).passed


def test_a_slower_query_fails_only_when_asked_and_not_on_a_slower_machine(new, gate):
    chosen = [q for q in new.queries if (q["codec"], q["pattern_length"]) == ("rle", 8)]
    for query in chosen:
        query["samples"]["rounds"] = [2 * ns for ns in ROUNDS]
    assert gate().passed
    assert slower(gate(time=True)) == [("rle", "distinct (8 letters)")]
    for query in chosen:
        query["samples"]["reference"] = [2] * 5
    assert gate(time=True).passed


def test_slower_access_fails(new, gate):
    for row in new.rows:
        if row["codec"] == "rle":
            row["samples"]["access"] = [2 * ns for ns in ROUNDS]
    assert slower(gate(time=True)) == [("rle", "access")]


@pytest.mark.parametrize("rounds", [ROUNDS[:3], [float("nan")] * 5, [0] * 5])
def test_the_time_gate_needs_sound_rounds(rounds, new, gate):
    new.queries[0]["samples"]["rounds"] = rounds
    assert gate().passed
    with pytest.raises(InputError, match="new: --time needs"):
        gate(time=True)


def test_times_on_other_patterns_are_not_compared(new, gate):
    for dataset in new.info["datasets"].values():
        dataset["reads"] = "other"
    assert gate().passed
    comparison = gate(time=True)
    assert not comparison.passed
    assert {timing.operation for timing in comparison.timings} == {"encode", "decode", "access"}
