"""Interval queries in the grid."""

import textwrap
from concurrent.futures import Future

import pytest

from tagbench.grid.runner import Resources
from tagbench.grid.scheduling.dispatch import Dispatcher, Task
from tagbench.grid.scheduling.pool import Capacity, Pool

READER = """
import numpy as np
from tagbench import codecs

class Plain(codecs.Reader):
    def __init__(self, data):
        self.values = self.ranges = np.frombuffer(data, "<i8")  # as released plugins may
    nbytes = property(lambda self: self.values.nbytes)
    def at(self, positions): return self.values[positions]
    def range(self, start, stop): return self.values[start:stop]

class Unsorted(Plain):
    def distinct(self, starts, stops):
        values, offsets = super().distinct(starts, stops)
        return values[::-1], offsets

class Modest(Plain):
    bwt_bytes = 10**6

def codec(reader, base):
    class Made(base):
        name = reader.__name__.lower()
        def encode(self, values, index=None): return values.astype("<i8").tobytes()
        def decode(self, data): return np.frombuffer(data, "<i8")
        def open(self, data): return reader(data)
    return Made

A, B = codec(Plain, codecs.Codec), codec(Unsorted, codecs.Codec)
C = codec(Modest, codecs.IndexCodec)
"""


def test_each_cell_has_a_verified_row_for_each_length_and_query(measured, tmp_path):
    (tmp_path / "readers.py").write_text(textwrap.dedent(READER))
    specs = ["plain", "unsorted", "modest", "zstd", "locate"]
    grid = {"arrays": ["da"], "codecs": specs, "plugins": [str(tmp_path / "readers.py")]}
    run = measured(tmp_path / "out", "toy", patterns=[8, 10], resources=Resources(jobs=2), **grid)
    cells = run.table.set_index("codec")
    assert list(cells["status"]) == ["ok", "mismatch", "error", "ok", "ok"]
    assert "distinct, on patterns of 8" in cells["reason"]["unsorted"]
    assert "bwt_bytes" in cells["reason"]["modest"]
    assert cells["added_bytes"]["plain"] == cells["access_bytes"]["plain"] == 8 * 45
    assert len(run.queries) == len(specs) * 2 * 3
    timed = run.queries[run.queries["status"] == "ok"]
    assert set(zip(timed["codec"], timed["pattern_length"], strict=True)) == {
        ("plain", 8),
        ("locate", 8),
    }
    assert ((timed["ns_low"] <= timed["ns"]) & (timed["ns"] <= timed["ns_high"])).all()
    # Of the five windows of 8 letters, two are GATTAGAT, and the others occur once.
    assert list(timed["mean_rows"]) == [pytest.approx(7 / 5, abs=0.03)] * 6


def test_reads_are_the_patterns_and_other_reads_are_measured_again(measured, tmp_path):
    reads = tmp_path / "reads.fq"
    grid = {"arrays": ["da"], "codecs": ["rle"], "reads": str(reads), "patterns": [4]}
    found = []
    for read in "CCGATTCC", "TACATNGATA":
        reads.write_text(f"@read\n{read}\n+\n{'I' * len(read)}\n")
        queries = measured(tmp_path / "out", "toy", **grid).queries
        found.append((queries["patterns"][0], queries["mean_rows"][0]))
    assert found == [(1, 3), (2, 3)]
    assert (tmp_path / "out/earlier/1/queries.csv").exists()


def test_queries_are_timed_while_nothing_else_runs():
    running, seen = [], {}

    def submit(job, _):
        running.append(job)
        for other in running:
            seen.setdefault(other(), set()).update(each() for each in running)
        future = Future()
        future.set_result(job)
        return future

    def result(future):
        running.remove(future.result())
        return {}

    tasks = Dispatcher(Pool(submit, result, lambda: Capacity(3, 100, 100)))

    def cell(number):
        reading = Task("", lambda: f"read {number}", lambda *_: None, 1)
        return Task("", lambda: f"code {number}", lambda *_: tasks.add(reading, alone=True), 1)

    tasks.run(map(cell, range(7)), lambda _: None)
    assert len(seen["code 0"]) == 3
    assert [seen[f"read {k}"] for k in range(7)] == [{f"read {k}"} for k in range(7)]
